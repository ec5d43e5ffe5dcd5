from pathlib import Path
from typing import Annotated

import typer

from exactopt.errors import InputError
from exactopt.files import read_text, write_whole
from exactopt.library import problem_file, problem_files
from exactopt.problems.settings import parse_toml
from exactopt.render.terminal import printable


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The problem to copy out.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file or a folder. Default: NAME.toml, here.")
    ] = None,
) -> None:
    """List the worked problems that come with exactopt, or copy one out to edit.

    \b
    Examples:
      exactopt examples
      exactopt examples quadratic-dfp
      exactopt derive quadratic-dfp.toml -o handout.pdf
    """
    if name is None:
        files = problem_files()
        for known, path in files.items():
            print(f"{known:{max(map(len, files))}}  {parse_toml(read_text(path), str(path))['title']}")
        return
    source = problem_file(name)
    target, text = output or Path(source.name), read_text(source)
    target = target / source.name if target.is_dir() else target
    if target.is_file() and read_text(target) != text:
        raise InputError(f"{target}: this file exists already; give another name with -o")
    write_whole(target, text)
    print(printable(f"Wrote {target}. Next: exactopt derive {target} -o {target.with_suffix('.pdf')}"))
