"""A paper as a file, in the format that the file's ending names."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from exactopt.errors import InputError, suggestion
from exactopt.files import write_whole
from exactopt.render.paper.blocks import Figure, Paper
from exactopt.render.paper.html import paper_html
from exactopt.render.paper.latex import paper_latex
from exactopt.render.paper.markdown import paper_markdown
from exactopt.render.paper.scripts import foreign_characters, what_is_needed

FORMATS = ("tex", "pdf", "md", "html")
_ALIASES = {"htm": "html", "markdown": "md"}
_PICTURES = {"tex": "pdf", "md": "png"}
_TEX_SECONDS = 300
_UNICODE_ENGINES = ("xelatex", "lualatex")
_INSTALL_TEX = (
    "Install TeX Live (Debian and Ubuntu: apt install texlive-latex-recommended), MacTeX or MiKTeX; "
    "or upload it to Overleaf; or write .html, which needs no TeX"
)


def format_of(path: Path, *, fragment: bool = False) -> str:
    """The format of an output file. Ask before long work, so that a bad name is refused at once."""
    ending = path.suffix.lower().removeprefix(".")
    if (kind := _ALIASES.get(ending, ending)) not in FORMATS:
        hint = suggestion(path.suffix, (f".{known}" for known in FORMATS))
        raise InputError(f"{path}: the file's ending must name a format. {hint}")
    if fragment and kind == "pdf":
        raise InputError(f"{path}: a PDF cannot be a fragment; write .tex")
    return kind


def paper_text(paper: Paper, kind: str, *, fragment: bool = False, stem: str = "figure") -> str:
    """The source in "tex", "md" or "html". The first two refer to figures in files whose names start with `stem`."""

    def figure_file(figure: Figure) -> str:
        return _figure_file(stem, figure, kind)

    if kind == "html":
        return paper_html(paper, fragment=fragment)
    return paper_latex(paper, figure_file, fragment=fragment) if kind == "tex" else paper_markdown(paper, figure_file)


def write_paper(paper: Paper, path: Path, *, fragment: bool = False, inputs: Sequence[Path] = ()) -> None:
    """Write the paper, and beside a .tex or .md file its figures."""
    if (kind := format_of(path, fragment=fragment)) == "pdf":
        write_whole(path, _compiled(paper, path, inputs), inputs=inputs)
        return
    figures = [block for block in paper.blocks if isinstance(block, Figure) and kind in _PICTURES]
    pictures = {_figure_file(path.stem, figure, kind): figure.draw(_PICTURES[kind]) for figure in figures}
    write_whole(path, paper_text(paper, kind, fragment=fragment, stem=path.stem), inputs=inputs)
    for name, picture in pictures.items():
        write_whole(path.with_name(name), picture, inputs=inputs)


def _figure_file(stem: str, figure: Figure, kind: str) -> str:
    """A name that means nothing to TeX or Markdown."""
    return re.sub(r"[^A-Za-z0-9]+", "-", f"{stem}-{figure.name}") + f".{_PICTURES[kind]}"


def _compiled(paper: Paper, path: Path, inputs: Sequence[Path]) -> bytes:
    foreign = foreign_characters(paper_text(paper, "tex"))
    engines = _UNICODE_ENGINES if foreign else ("pdflatex",)
    failure = f"a PDF needs {' or '.join(engines)}, which was not found"
    if program := next(filter(None, map(shutil.which, engines)), None):
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "paper.tex")
            write_paper(paper, source)
            if not (complaint := _run_tex(program, source)):
                return source.with_suffix(".pdf").read_bytes()
        failure = f"{Path(program).stem} failed: {complaint}"
    advice = what_is_needed(foreign) if foreign else _INSTALL_TEX
    raise InputError(f"{path}: {failure}. The LaTeX is in {_kept(paper, path, inputs)}. {advice}.")


def _run_tex(program: str, source: Path) -> str:
    """TeX's complaint, if it has one. A long table needs a second run to settle its columns."""
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", source.name]
    for _ in range(2):
        try:
            done = subprocess.run(
                command, cwd=source.parent, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TEX_SECONDS
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            return str(error)
        log = done.stdout.decode(errors="replace")
        if done.returncode:
            complaint = re.search(r"^! ?(.*)", log, re.MULTILINE)
            return complaint[1].strip(". \r") if complaint else f"exit status {done.returncode}"
        if "Rerun" not in log:
            break
    return ""


def _kept(paper: Paper, path: Path, inputs: Sequence[Path]) -> Path:
    """Save the LaTeX in place of the PDF. Nobody asked for this file, so it replaces no other."""
    target, count = path.with_suffix(".tex"), 1
    while target.exists() and not _holds(target, paper):
        count += 1
        target = path.with_name(f"{path.stem}-{count}.tex")
    write_paper(paper, target, inputs=inputs)
    return target


def _holds(path: Path, paper: Paper) -> bool:
    return path.is_file() and path.read_bytes() == paper_text(paper, "tex", stem=path.stem).encode(errors="replace")
