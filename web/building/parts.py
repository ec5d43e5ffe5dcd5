"""Runs in Pyodide. Writes the parts of the page that come from the package, which needs no installing for that."""

import sys
from pathlib import Path

sys.path += ["app", "core"]

from exactopt.page.form import form_fields
from exactopt.render.maths.mathml import MATH_CSS
from exactopt.render.paper.html import PAPER_CSS

Path("fields.html").write_text(form_fields(), encoding="utf-8")
Path("package.css").write_text(MATH_CSS + PAPER_CSS, encoding="utf-8")
