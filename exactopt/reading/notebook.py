"""Jupyter notebooks: the Markdown cells."""

import json

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.files import unix_text
from exactopt.reading.document import Item
from exactopt.reading.markdown.reader import read_markdown
from exactopt.reading.sources import Page
from exactopt.reading.tex.files import Submission
from exactopt.terms.latex.commas import writes_decimal_commas


def read_notebook(text: str, name: str, submission: Submission) -> list[Item]:
    cells = {number: source for number, cell in enumerate(_cells(text, name), 1) if (source := _markdown(cell))}
    habit = any(map(writes_decimal_commas, cells.values()))
    pages = (Page(source, name, cell=number, decimal_commas=habit) for number, source in cells.items())
    return [item for page in pages for item in read_markdown(page, submission)]


def _cells(text: str, name: str) -> list[object]:
    if sum(map(text.count, "[{:")) > limits.NOTEBOOK_MARKS:
        cause = f"the notebook's JSON is past the limit of {limits.NOTEBOOK_MARKS:,} brackets and colons"
        raise LimitError(f"{name}: {cause}; clear its outputs and save it again; {limits.HOW_TO_RAISE}")
    try:
        notebook = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}:{error.colno}: the notebook's JSON is damaged: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: the notebook's JSON is past the limit on nesting or digits") from None
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list):
        raise InputError(f"{name}: this notebook has no list of cells; open it in Jupyter and save it again")
    return cells


def _markdown(cell: object) -> str:
    if not isinstance(cell, dict) or cell.get("cell_type") != "markdown":
        return ""
    source = cell.get("source")
    lines = source if isinstance(source, list) else [source]
    # JSON can spell half a surrogate pair, which no terminal can print.
    return unix_text("".join(line for line in lines if isinstance(line, str)).encode(errors="replace").decode())
