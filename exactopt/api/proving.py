"""`exactopt.prove`, and the methods' own updates for comparing with one's own."""

from pathlib import Path
from typing import Any

from exactopt.arithmetic.matrices import identity
from exactopt.arithmetic.operations import shape
from exactopt.arithmetic.precision import in_turn
from exactopt.claims import verdicts
from exactopt.claims.catalogue import claim_files
from exactopt.claims.formulas import formula_term
from exactopt.claims.prover import settle
from exactopt.claims.reading import build_claim, read_claim
from exactopt.errors import InputError
from exactopt.methods.directions.updates import MATRIX, UPDATES
from exactopt.problems import readers
from exactopt.problems.settings import Setting, located
from exactopt.render.paper.formats import paper_text, write_paper
from exactopt.render.proofs.paper import proof_paper
from exactopt.render.proofs.text import side_conditions, verdict_report
from exactopt.terms.evaluation import evaluate
from exactopt.terms.tree import Symbol


def _text_format(format: str) -> str:
    with located("format"):
        kind: str = readers.one_of(("tex", "md", "html"))(format)
    return kind


class Verdict:
    """What `prove` returns. `verdict` is "proved", "held", "refuted" or "undecided".

    A proof's `dimensions` are "all" or a list, and it rests on its `side_conditions`. `cases` counts the exact cases
    that met the assumptions.
    """

    def __init__(self, found: verdicts.Verdict, sources: list[Path]) -> None:
        self._found, self._sources = found, sources
        self.verdict, self.cases, self.side_conditions = found.word, len(found.sizes), side_conditions(found)
        self.dimensions = found.proof and (list(found.proof.dimensions or ()) or "all")

    @property
    @in_turn
    def counterexample(self) -> dict[str, Any] | None:
        """The given names' values as SymPy objects, and the indices as integers."""
        from exactopt.arithmetic.symbolic import matrix_to_sympy, scalar_to_sympy

        claim, example = self._found.claim, self._found.counterexample
        if example is None:
            return None
        values = {
            name: (scalar_to_sympy if claim.given[name] == "scalar" else matrix_to_sympy)(value)
            for name, value in example.case.values.items()
        }
        return {claim.spelling(name): value for name, value in {**values, **example.indices}.items()}

    @in_turn
    def text(self, format: str = "tex", *, fragment: bool = False) -> str:
        """The proof or the counterexample, as source in "tex", "md" or "html"."""
        return paper_text(proof_paper([self._found]), _text_format(format), fragment=fragment)

    @in_turn
    def save(self, path: str | Path, *, fragment: bool = False) -> None:
        """Write the proof or the counterexample as .tex, .pdf, .md or .html."""
        write_paper(proof_paper([self._found]), Path(path), fragment=fragment, inputs=self._sources)

    @in_turn
    def __repr__(self) -> str:
        return verdict_report(self._found)

    def _repr_html_(self) -> str:
        return self.text("html", fragment=True)


@in_turn
def prove(source: str | Path | None = None, /, *, seed: int = 0, **keys: Any) -> Verdict:
    """Settle one claim: a file, a built-in name, or the keys of a claim file as keywords.

    >>> prove(given={"B": "spd", "x": "vector"}, claim="x'*B*x >= 0").verdict
    'proved'
    """
    if source is None:
        claim = build_claim({key: Setting(raw, key) for key, raw in keys.items() if raw is not None}, "claim", "prove")
        return Verdict(settle(claim, seed), [])
    if keys:
        raise InputError("prove: give either a file or a name, or keywords, not both")
    if len(paths := claim_files(str(source))) > 1:
        raise InputError(f"{source}: this folder holds several claims; prove takes one at a time")
    return Verdict(settle(read_claim(paths[0]), seed), paths)


@in_turn
def update(method: str, matrix: Any, s: Any, y: Any, *, form: str = "direct") -> Any:
    """One DFP, BFGS or SR1 update of B, or of H if `form` is "inverse", by the formula that `solve` runs.

    >>> update("sr1", [[1, 0], [0, 1]], [1, 0], [2, 1])
    Matrix([
    [2, 1],
    [1, 2]])
    """
    from exactopt.arithmetic.symbolic import matrix_to_sympy

    with located("update"):
        method = readers.one_of(dict.fromkeys(name for name, _ in UPDATES))(method)
        form = readers.one_of(MATRIX)(form)
        values = {
            MATRIX[form]: readers.read_symmetric(matrix),
            "s": readers.read_vector(s),
            "y": readers.read_vector(y),
        }
        if len(sizes := {shape(value)[0] for value in values.values()}) > 1:
            raise InputError("the matrix, s and y differ in size")
        named = {Symbol(name): value for name, value in {**values, "I": identity(*sizes)}.items()}
        return matrix_to_sympy(evaluate(formula_term(f"{method}-{form}", {}), named))
