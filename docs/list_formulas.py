"""Rewrite the tables at the end of `docs/methods.md` from the formulas that the methods run."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from exactopt.methods.formulas import Condition, Formula

PAGE = Path(__file__).with_name("methods.md")
MARK = "<!-- All that follows is written by `python docs/list_formulas.py`. -->\n"
# A formula is listed under the first module that has it, so a module comes after those that it imports.
SECTIONS = {
    "Every method": ("point",),
    "Steepest descent, and the move along a line": ("directions.descent",),
    "Newton's method": ("directions.newton",),
    "Conjugate gradients": ("directions.conjugate",),
    "DFP, BFGS and SR1": ("directions.updates", "directions.quasi_newton"),
    "L-BFGS": ("directions.lbfgs",),
    "The heavy ball and Nesterov's method": ("directions.momentum",),
    "Gauss–Newton": ("directions.gauss_newton",),
    "Exact, unit and given steps": ("line_searches.exact", "line_searches.fixed"),
    "Armijo backtracking": ("line_searches.shared", "line_searches.armijo"),
    "Wolfe and strong Wolfe": ("line_searches.wolfe",),
    "Grid search": ("line_searches.grid",),
    "Cauchy point and dogleg": ("regions.model_steps",),
    "The trust region's radius": ("regions.loop",),
    "One variable": ("one_variable",),
}


def formulas_in(holder: object) -> Iterator[Formula | Condition]:
    if isinstance(holder, Condition) or (isinstance(holder, Formula) and holder.right_side):
        yield holder
    elif isinstance(holder, dict | tuple):
        for part in holder.values() if isinstance(holder, dict) else holder:
            yield from formulas_in(part)


def formulas_of(module: str) -> Iterator[Formula | Condition]:
    names = vars(import_module(f"exactopt.methods.{module}"))
    return formulas_in({name: value for name, value in names.items() if name.isupper()})


def tables() -> str:
    lines, listed = [], set()
    for title, modules in SECTIONS.items():
        lines += ["", f"### {title}", "", "| | Formula |", "|---|---|"]
        for formula in (formula for module in modules for formula in formulas_of(module)):
            if formula not in listed:
                listed.add(formula)
                about = f"test: {formula.about}" if isinstance(formula, Condition) else formula.about
                lines.append(f"| {about} | `{formula.text}` |")
    return "\n".join(lines) + "\n"


def fresh_page() -> str:
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + tables()


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), encoding="utf-8")
