"""What our HTML pages share. They need no script, no font and no network."""

from html import escape

from exactopt.render.maths.mathml import MATH_CSS
from exactopt.render.terminal import printable

_PAGE_CSS = """\
body { max-width: 46em; margin: 2em auto; padding: 0 1em; color: #1a1a1a; background: #fff;
  font: 17px/1.5 "Latin Modern Roman", Cambria, Georgia, serif; }
h1 { text-align: center; font-size: 1.6em; line-height: 1.25; }
h2 { font-size: 1.2em; margin-top: 1.8em; }
"""


def html_text(text: str) -> str:
    return escape(printable(text))


def html_page(title: str, css: str, body: str, *, fragment: bool = False) -> str:
    """A `fragment` is the body with its own styles, for a notebook or another page."""
    if fragment:
        return f"<style>\n{MATH_CSS}{css}</style>\n{body}\n"
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html_text(title)}</title>\n<style>\n{_PAGE_CSS}{MATH_CSS}{css}</style>\n</head>\n"
        f"<body>\n{body}\n</body>\n</html>\n"
    )
