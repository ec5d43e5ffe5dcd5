"""Runs in Pyodide. Puts bytecode in place of each source file, which a browser would compile at each visit."""

import py_compile
import warnings
from pathlib import Path

warnings.simplefilter("ignore", SyntaxWarning)
for source in list(Path().rglob("*.py")):
    name = str(Path(*source.parts[1:]))
    py_compile.compile(
        str(source), f"{source}c", name, doraise=True, invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH
    )
    source.unlink()
