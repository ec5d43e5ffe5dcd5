"""What checking a file gives. It is plain data: `render` draws it."""

from collections import Counter
from pathlib import Path
from typing import Literal, NamedTuple

from exactopt.reading.document import Document, Place
from exactopt.records import record, replace
from exactopt.terms.text import term_text
from exactopt.terms.tree import Term

Verdict = Literal["correct", "rounded", "carried", "wrong", "unchecked"]
VERDICTS: tuple[Verdict, ...] = ("correct", "rounded", "carried", "wrong", "unchecked")


class Citation(NamedTuple):
    """A premise as a reader can look it up. It has no place if it is supplied, or `is_ours`: how we read the text."""

    place: Place | None
    text: str
    is_ours: bool = False


@record(slots=True)
class Witness:
    """Why a value should be another: the `steps` are equal to each other, and lead from the premises to that value.

    `lead` says in words what the first step is. It never holds the answer, and nor do the premises.
    """

    ground: str
    premises: tuple[Citation, ...] = ()
    lead: str = ""
    steps: tuple[Term, ...] = ()

    @property
    def working(self) -> str:
        return ": ".join(filter(None, [self.lead, " = ".join(map(term_text, self.steps))]))


@record(slots=True)
class Finding:
    """A verdict on one written value.

    `name` is the author's name for it, and `quantity` ours, such as "alpha_0", if it belongs to a run. `reason`
    says why it is unchecked, or which entry differs. `decimal` is `expected` rounded, if the author
    writes decimals. `follows` is what the author's own earlier values give, where that is not `expected`.
    `hint` holds no answer, unless it `is_repair`. A `query` is an unchecked value that disagrees with `expected`, on
    premises that nothing corroborates. A `notice` is about the file, such as a comment that cannot be used, and is no
    calculation, unless it `hides_work`. A finding that is `past_limit` was left unchecked because of one of our limits.
    """

    place: Place
    verdict: Verdict
    written: str
    name: str = ""
    quantity: str = ""
    expected: str = ""
    decimal: str = ""
    follows: str = ""
    reason: str = ""
    hint: str = ""
    because: Witness | None = None
    is_repair: bool = False
    query: bool = False
    notice: bool = False
    hides_work: bool = False
    past_limit: bool = False


@record(slots=True)
class Explanation:
    """How one statement was judged. `evidence` has the text of a side, what a ground expects of it, and the outcome."""

    place: Place
    text: str
    scope: str
    role: str
    facts: tuple[Citation, ...] = ()
    evidence: tuple[tuple[str, Witness, str], ...] = ()


class Coverage(NamedTuple):
    calculations: int
    checked: int


class Skipped(NamedTuple):
    """A file of a class that has no report of its own."""

    path: str
    reason: str


@record(slots=True)
class Assumption:
    """How one worked example was read. `keys` holds the same as problem keys; it is empty if no reading fits."""

    place: Place
    text: str
    keys: tuple[tuple[str, str], ...] = ()


@record(slots=True)
class FileReport:
    """`error` is set if the file could not be read. `trivial` says how a slip made the rest of the work trivial.

    `included` are the other files that were read as part of it. `explanations` are there only if asked for.
    """

    path: str
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    trivial: str = ""
    error: str = ""
    document: Document | None = None
    included: tuple[Path, ...] = ()
    explanations: tuple[Explanation, ...] = ()

    @property
    def coverage(self) -> Coverage:
        calculations = [finding for finding in self.findings if finding.hides_work or not finding.notice]
        return Coverage(len(calculations), sum(finding.verdict != "unchecked" for finding in calculations))

    @property
    def counts(self) -> dict[Verdict, int]:
        tally = Counter(finding.verdict for finding in self.findings)
        return {verdict: tally[verdict] for verdict in VERDICTS}

    @property
    def first_slip(self) -> Finding | None:
        return next((finding for finding in self.findings if finding.verdict == "wrong"), None)

    @property
    def status(self) -> Literal["unreadable", "slip", "clean", "unchecked"]:
        if self.error:
            return "unreadable"
        if self.first_slip:
            return "slip"
        return "clean" if any(finding.verdict != "unchecked" for finding in self.findings) else "unchecked"

    def without_answers(self) -> "FileReport":
        """The report for a student who wants to try again: places and hints, but no right values."""

        def held_back(finding: Finding) -> Finding:
            reason = finding.reason if finding.verdict == "unchecked" else ""
            because = finding.because and replace(finding.because, steps=())
            hint = "one sign, number, letter or term is off" if finding.is_repair else finding.hint
            return replace(finding, expected="", decimal="", follows="", reason=reason, because=because, hint=hint)

        return replace(self, findings=tuple(map(held_back, self.findings)), explanations=())
