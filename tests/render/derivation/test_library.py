import runpy

import pytest

from exactopt.library import library_folder, problem_files

DERIVATIONS = [path.with_suffix(".tex") for path in problem_files().values()]


def test_no_generated_file_is_stale():
    generated = dict(runpy.run_path(str(library_folder() / "regenerate.py"))["generated"]())
    stale = [path.name for path, text in generated.items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run python derivations/regenerate.py"
    assert set(library_folder().glob("*.tex")) <= set(generated)


def test_every_derivation_compiles_and_fits(complaints):
    """As one document, since starting TeX takes longer than setting a derivation."""
    sources = [path.read_text(encoding="utf-8").partition(r"\begin{document}") for path in DERIVATIONS]
    bodies = (body.replace(r"\end{document}", r"\clearpage") for _, _, body in sources)
    assert complaints("".join([*sources[0][:2], *bodies, r"\end{document}"])) == []


@pytest.mark.parametrize("path", DERIVATIONS, ids=lambda path: path.stem)
def test_check_confirms_every_derivation(cli, path):
    verdicts = [finding["verdict"] for finding in cli("check", path, "--json").json["files"][0]["findings"]]
    assert not {"wrong", "carried"} & set(verdicts)
    # Where a table's iterates round to the minimiser, any step length would fit, so none is confirmed.
    at_rest = 5 if path.stem == "rosenbrock-cg-wolfe" else 0
    assert verdicts.count("unchecked") - at_rest < 0.1 * len(verdicts)


@pytest.mark.parametrize("name", ["quadratic-dfp", "quartic-dfp", "quartic-steepest", "valley-cg"])
def test_a_derivation_is_not_accused_without_its_comments(cli, name, tmp_path):
    """Each ends with a table of its iterates, and all but the first leave steps out."""
    lines = (library_folder() / f"{name}.tex").read_text(encoding="utf-8").splitlines()
    (bare := tmp_path / "bare.tex").write_text("\n".join(line for line in lines if "exactopt:" not in line), "utf-8")
    findings = cli("check", bare, "--json").json["files"][0]["findings"]
    assert not [each for each in findings if each["verdict"] in ("wrong", "carried") or "failed" in str(each["reason"])]
    assert sum(each["verdict"] != "unchecked" for each in findings) > 100
