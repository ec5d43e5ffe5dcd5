import random
import re

import pytest
import typst
from formulas import formula
from typeset import SETTINGS

FORMULAS = [
    r"f(x) = \frac12 x^TAx - b^\top x",
    r"\hat x_0 = (1, -2.5)^T",
    r"x^{(k+1)}_1 = e^{\frac12} + \sqrt[3]{8}",
    r"\alpha_0 = -\frac{\begin{bmatrix} 0 & 3 \end{bmatrix} \begin{pmatrix} \frac12 \\ \frac{11}{12} \end{pmatrix}}"
    r"{\sqrt{2^2 + \frac13}}",
    r"c = \begin{bmatrix} 1 \\ 2 \\ 3 \\ 4 \\ 5 \\ 6 \end{bmatrix}",
    r"s = \sum_{i=1}^{3} i^2 + \left|\frac{1}{2}\right| + \underbrace{1 + 2}_{a}",
    r"\|g_0\|^2 \approx 1.25 \times 10^{-3}",
    r"\nabla^2 f(x_0) \neq \begin{pmatrix} 2 & -1 \\ -1 & 6 \end{pmatrix}",
    r"\phi'(0) = \frac{\partial f}{\partial x_1} \le \det(A) \cos t",
    r"\boxed{y = 2} \implies \bar z = 1\,000",
    r"\begin{cases} x + y = 1 \\ x - y = 3 \\ 2x = 4 \end{cases}",
    r"\dbinom{4}{2} = \overline{x}",
]


def by_case(statements):
    """The formulas are parted by statements such as q = 7."""
    return re.split(r"\bq = \d+\b", " ; ".join(statements))[1:]


@pytest.mark.parametrize("title", SETTINGS)
def test_formulas_are_read_as_their_source_is(typeset, statements, title):
    dice = random.Random(title)
    drawn = [f"z = {formula(dice)}" for _ in range(40)]
    frames = (r"Let $q = %d$ and display \[ %s \] here.", "Let $q = %d$ and write $%s$ here.")
    cases = [(frame, each) for each in FORMULAS + drawn for frame in frames]
    source, made = typeset("\n\n".join(frame % (number, each) for number, (frame, each) in enumerate(cases)), title)
    pairs = list(zip(by_case(statements(source)), by_case(statements(made)), strict=True))
    assert [got for _, got in pairs[: 2 * len(FORMULAS)]] == [want for want, _ in pairs[: 2 * len(FORMULAS)]]
    misread = [(want, got) for want, got in pairs if want != got]
    assert all("?" in got for _, got in misread), "a formula is read right, or not at all"
    assert len(misread) <= 2


def test_typst(tmp_path, statements):
    text = r"""Let $f(x) = 1/2 x^T A x - b^top x$, where $A = mat(delim: "[", 2, 1; 1, 6)$ and $hat(x)_0 = (1, -2.5)^T$.
    $ alpha_0 &= -(mat(0, 3) vec(1/2, 11/12, 3, 4, 5))/sqrt(2^2 + 1/3) + root(3, 8) \
      &= sum_(i=1)^3 i^2 + underbrace(1 + 2, a) + norm(mat(delim: "[", 1; 2; 3)) $
    and $ cases(x + y = 1, x - y = 2, 2 x = 3) $"""
    (tmp_path / "work.pdf").write_bytes(typst.compile(text.encode()))
    (tmp_path / "work.tex").write_text(
        r"""Let $f(x) = \frac12 x^TAx - b^\top x$, where $A = \begin{bmatrix} 2 & 1 \\ 1 & 6 \end{bmatrix}$ and
        $\hat x_0 = (1, -2.5)^T$. \[ \alpha_0 = -\frac{(0, 3) \begin{pmatrix} \frac12 \\ \frac{11}{12} \\ 3 \\ 4 \\ 5
        \end{pmatrix}}{\sqrt{2^2 + \frac13}} + \sqrt[3]{8} = \sum_{i=1}^3 i^2 + 1 + 2 + \|\begin{bmatrix} 1 \\ 2 \\ 3
        \end{bmatrix}\| \] and $x + y = 1$, $x - y = 2$, $2x = 3$"""
    )
    assert statements(tmp_path / "work.pdf") == statements(tmp_path / "work.tex")


def test_what_is_in_doubt_is_left_unread(typeset, statements):
    doubtful = [
        r"a = \begin{matrix} 1 \\ 2 \end{matrix}",
        r"b = {3 \atop 4}",
        r"c = 2 \surd 3 + 1",
        r"d = \widehat{x + y}",
        r"e = 3 + \cancel{2} + 5",
    ]
    body = " ".join(rf"Next \[ {each} \]" for each in doubtful)
    cancel = r"\newcommand\cancel[1]{\rlap{\pdfliteral{0 -1 m 6 8 l S}}#1}"
    found = statements(typeset(body, preamble=cancel)[1])
    assert [each for each in found if "=" in each] == [f"{name} = ?" for name in "abcde"]


@pytest.mark.parametrize(
    "body",
    [
        r"So $\alpha = 0,25$ and $2 \cdot 0,5 + 1 = 2$.",
        r"So $\lambda = 25, 4$ and $y = 0.5$, up to 1,05.",
        r"So $x = (0, 125)$ and $y = 0.5$, with $k = 0, 1, 2$, and $z = (0{,}5) \cdot 2$.",
    ],
)
def test_a_comma_follows_the_documents_habit(typeset, statements, body):
    source, made = typeset(body)
    assert statements(made) == statements(source) != []
