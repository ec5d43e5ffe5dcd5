"""The output that `analyse` and `compare` share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactopt.cli.shared import print_json

if TYPE_CHECKING:
    from exactopt.render.studies.files import Sheet

Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Also write a file: .csv, .json, .tex, .pdf, .md or .html.")
]
Fragment = Annotated[bool, typer.Option("--fragment", help="Leave out the preamble of a .tex or .html file.")]


def sheet_writer(output: Path | None, fragment: bool, as_json: bool, inputs: list[Path]) -> Callable[["Sheet"], None]:
    """Ask for it before the long work: a name with no format is refused at once."""
    from exactopt.render.studies.files import check_name, write_sheet
    from exactopt.render.studies.terminal import paper_terminal
    from exactopt.render.terminal import console

    if output is not None:
        check_name(output, fragment)

    def write(sheet: "Sheet") -> None:
        # Printing comes first, so that a file that cannot be written does not lose the result.
        if as_json:
            print_json(sheet.data)
        else:
            console().print(paper_terminal(sheet.summary or sheet.paper))
        if output is not None:
            write_sheet(sheet, output, fragment, inputs)

    return write
