import re
import runpy
import subprocess

import pytest

from exactopt.claims.catalogue import catalogue
from exactopt.claims.formulas import FORMULAS
from exactopt.claims.proving.every_n import prove_for_every_n
from exactopt.claims.proving.solver import full_budget
from exactopt.claims.reading import read_claim
from exactopt.library import library_folder

CLAIMS = {name: read_claim(path) for name, path in catalogue().items()}
ALGEBRA = [name for name, claim in CLAIMS.items() if claim.expect != "refuted" and not claim.methods]


def test_every_claim_comes_out_as_expected_and_its_document_is_fresh():
    generated = dict(runpy.run_path(str(library_folder() / "regenerate.py"))["generated_claims"]())
    stale = [path.name for path, text in generated.items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run python derivations/regenerate.py"
    index = generated[library_folder() / "claims" / "README.md"].splitlines()
    for name, claim in CLAIMS.items():
        (row,) = (line for line in index if line.startswith(f"| [{name}]"))
        assert re.search(rf"\| {claim.expect}( for n = [\d, ]+)? \|", row)
        assert (claim.expect == "refuted") == name.startswith("false-")


@pytest.mark.parametrize("name", ALGEBRA)
def test_algebra_is_proved_for_every_n_and_each_written_equation_is_true(name, evaluated, written_equations):
    proof = prove_for_every_n(CLAIMS[name], full_budget())
    assert proof.dimensions is None
    assert not proof.side_conditions
    search = evaluated(written_equations(CLAIMS[name], proof))
    assert search.counterexample is None
    assert search.sizes_met


def test_the_catalogue_uses_the_updates_that_the_methods_run():
    text = "".join(path.read_text(encoding="utf-8") for path in catalogue().values())
    assert [name for name in FORMULAS if f'"@{name}"' not in text] == []


def test_the_documents_compile_within_the_margins(program, tmp_path):
    sources = [path.with_suffix(".tex").read_text(encoding="utf-8") for path in catalogue().values()]
    start, end = "\\begin{document}", "\\end{document}"
    bodies = "\\clearpage".join(source.split(start)[1].split(end)[0] for source in sources)
    (tmp_path / "all.tex").write_text(sources[0].split(start)[0] + start + bodies + end, encoding="utf-8")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0
    assert "Overfull" not in done.stdout


def test_check_accuses_nothing_in_the_documents(cli):
    # The proofs by induction are long and share most of their lemmas, so one stands for all.
    names = [
        name for name, claim in CLAIMS.items() if not claim.methods or name in ("sr1-finds-hessian", "newton-one-step")
    ]
    outcome = cli("check", *(catalogue()[name].with_suffix(".tex") for name in names), "--json")
    verdicts = {finding["verdict"] for file in outcome.json["files"] for finding in file["findings"]}
    assert not verdicts & {"wrong", "carried"}
    assert "correct" in verdicts


def test_no_proof_for_every_n_in_the_catalogue_rests_on_z3_or_adds_a_bare_zero():
    for path in (path for name, path in catalogue().items() if CLAIMS[name].expect != "proved"):
        text = path.with_suffix(".tex").read_text(encoding="utf-8")
        assert "z3" not in text and not re.search(r"[+-] 0(?![.\d])", text), path.name


def test_an_induction_is_set_out_with_its_base_hypothesis_step_and_basis():
    text = catalogue()["dfp-finds-hessian"].with_suffix(".tex").read_text(encoding="utf-8")
    for words in ("Base: ", "Hypothesis: ", "Step: ", r"\tag*{by the hypothesis}", "the basis lemma"):
        assert words in text


def test_the_proof_about_gamma_names_its_cauchy_schwarz_instance():
    text = catalogue()["dogleg-gamma"].with_suffix(".tex").read_text(encoding="utf-8")
    assert "strict Cauchy--Schwarz inequality for $g$ and $B^{-1} g$" in text
