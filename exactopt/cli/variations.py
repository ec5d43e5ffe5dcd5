"""The options with which `compare` and `plot` run one problem in several versions."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactopt.cli.shared import Flags, settings_from, warn_of_ignored_keys

if TYPE_CHECKING:
    from exactopt.studies.cases import Variant

Methods = Annotated[str | None, typer.Option("--methods", metavar="LIST", help="Several methods, as in steepest,cg.")]
Vary = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="KEY=LIST", help="Several values of a key, as in max_radius=0.5,1,10. May repeat."),
]


def cases_from(path: Path | None, flags: Flags, methods: str | None, vary: list[str] | None) -> list["Variant"]:
    from exactopt.studies.cases import cases_of

    if methods is None and "," in flags.get("method", ""):
        methods = flags["method"]
    pairs = [(key, values) for key, _, values in (text.partition("=") for text in vary or ())]
    cases = cases_of(settings_from(path, flags), str(path or "the problem"), methods, pairs)
    warn_of_ignored_keys([case.settings for case in cases])
    return cases
