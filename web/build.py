"""Build the page from this checkout: python web/build.py FOLDER [--serve]. It needs pip, Node.js and npm."""

import argparse
import gzip
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import webbrowser
import zipfile
from contextlib import suppress
from functools import partial
from html import escape
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

WEB = Path(__file__).resolve().parent
MODULES, CACHE = WEB / "node_modules", WEB / ".cache"
PYODIDE, FONT = MODULES / "pyodide", MODULES / "@fontsource" / "stix-two-math"
EXAMPLE = WEB.parent / "docs" / "samples" / "homework.tex"
BUNDLES = tomllib.loads((WEB / "bundles.toml").read_text(encoding="utf-8"))

_INTERPRETER = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide-lock.json")
_UNUSED = re.compile(r"(^|/)(tests?|benchmarks|include)/|\.(dist-info|data)/|\.(pyi|pxd|pyx|a|h|so\.[\d.]+)$")
_LICENCE = re.compile(r"\.dist-info/(licenses/.*[^/]$|LICEN[CS]E|COPYING)")
# Libraries inside a wheel that ships no text of its licence.
_STANDARD_LICENCES = {"MPL-2.0": "Pyodide", "Python-2.0.1": "Python, within Pyodide", "MIT": "Z3, Emscripten"}
_OUR_FOLDER = re.compile(r"(app|runtime)-[0-9a-f]{12}")


class BuildError(Exception):
    pass


def build(folder: Path) -> None:
    """An earlier build in the folder is replaced, and other files stay."""
    index = folder / "index.html"
    if index.exists() and b'name="generator" content="exactopt"' not in index.read_bytes():
        raise BuildError(f"{index} is some other page, and would be lost; give another folder")
    folder.mkdir(parents=True, exist_ok=True)
    _run("Installing the pinned npm packages", "npm", "ci", "--loglevel=error")
    runtime = _runtime()
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        shutil.copytree(runtime, site / runtime.name)
        (site / runtime.name / "licences.txt").rename(site / "licences.txt")
        _add_app(site, runtime.name, Path(scratch, "stage"))
        shutil.copytree(site, folder, dirs_exist_ok=True)
        for old in folder.iterdir():
            if _OUR_FOLDER.fullmatch(old.name) and not (site / old.name).exists():
                shutil.rmtree(old)


def _runtime() -> Path:
    """Pyodide and the libraries, which take a minute to compile and so are kept until a pin changes."""
    recipe = [WEB / name for name in ("build.py", "bundles.toml", "package-lock.json", "building/bytecode.py")]
    runtime = CACHE / f"runtime-{_digest(recipe)}"
    if runtime.exists():
        return runtime
    shutil.rmtree(CACHE, ignore_errors=True)
    stage, made = CACHE / "stage", CACHE / "unfinished"
    made.mkdir(parents=True)
    licences = _own_licences()
    for name, bundle in BUNDLES.items():
        for wheel in _wheels(bundle, CACHE / "wheels" / name):
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(stage / name, [path for path in archive.namelist() if not _UNUSED.search(path)])
                texts = filter(_LICENCE.search, archive.namelist())
                licences |= {path: archive.read(path).decode(errors="replace") for path in texts}
    shutil.unpack_archive(PYODIDE / "python_stdlib.zip", stage / "python_stdlib")
    _in_pyodide("Compiling the libraries", "bytecode.py", stage)
    for part in stage.iterdir():
        _pack(part, made / f"{part.name}.zip")
    for name in _INTERPRETER:
        shutil.copy(PYODIDE / name, made)
    # Many web spaces neither compress WebAssembly nor know its type.
    (made / "interpreter.bin").write_bytes(gzip.compress((PYODIDE / "pyodide.asm.wasm").read_bytes(), mtime=0))
    shutil.copy(FONT / "files" / "stix-two-math-latin-400-normal.woff2", made / "maths.woff2")
    sections = (f"{'=' * 79}\n{owner}\n{'=' * 79}\n\n{text.strip()}\n" for owner, text in licences.items())
    (made / "licences.txt").write_text("\n\n".join(sections), encoding="utf-8-sig")
    shutil.rmtree(stage)
    return made.rename(runtime)


def _wheels(bundle: dict[str, Any], folder: Path) -> list[Path]:
    info = json.loads((PYODIDE / "pyodide-lock.json").read_bytes())["info"]
    _run(
        f"Downloading {', '.join(bundle['wheels'])}",
        *(sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:", "--dest", folder),
        *("--platform", f"pyemscripten_{info['abi_version']}_wasm32", "--python-version", info["python"]),
        *bundle["wheels"],
    )
    return sorted(folder.glob("*.whl"))


def _own_licences() -> dict[str, str]:
    files = {"exactopt": WEB.parent / "LICENSE", "STIX Two Math": FONT / "LICENSE"}
    standard = MODULES / "spdx-license-list" / "licenses"
    return {owner: path.read_text(encoding="utf-8") for owner, path in files.items()} | {
        owner: json.loads((standard / f"{name}.json").read_bytes())["licenseText"]
        for name, owner in _STANDARD_LICENCES.items()
    }


def _add_app(site: Path, runtime: str, stage: Path) -> None:
    """Its folder is named for its content, so that no browser mixes two versions."""
    app = site / "app"
    shutil.copytree(WEB.parent / "exactopt", stage / "app" / "exactopt", ignore=shutil.ignore_patterns("__pycache__"))
    for script in (WEB / "src" / "workers").glob("*.py"):
        shutil.copy(script, stage / "app")
    _in_pyodide("Compiling exactopt", "bytecode.py", stage)
    shutil.unpack_archive(site / runtime / "core.zip", stage / "core")
    _in_pyodide("Writing the form", "parts.py", stage)
    for project in ("src", "src/workers"):
        _run(f"Compiling {project}", "node", MODULES / "typescript" / "bin" / "tsc", "-p", project, "--outDir", app)
    # A service worker serves only the folder that it stands in.
    (app / "workers" / "service.js").rename(site / "service.js")
    _pack(stage / "app", app / "exactopt.zip")
    shutil.copy(WEB / "src" / "icon.svg", app)
    styles = (stage / "package.css").read_text(encoding="utf-8") + _filled("page.css", runtime=runtime)
    (app / "page.css").write_text(styles, encoding="utf-8")
    app = app.rename(site / f"app-{_digest(_files(app))}")
    manifest = {
        "app": app.name,
        "runtime": runtime,
        "sizes": {path.relative_to(site).as_posix(): path.stat().st_size for path in _files(site)},
        "optional": [
            {"path": f"{runtime}/{name}.zip", "label": bundle["label"], "modules": bundle["modules"]}
            for name, bundle in BUNDLES.items()
            if bundle["modules"]
        ],
    }
    page = _filled(
        "index.html",
        app=app.name,
        manifest=escape(json.dumps(manifest)),
        example=escape(EXAMPLE.read_text(encoding="utf-8")),
        fields=(stage / "fields.html").read_text(encoding="utf-8"),
    )
    (site / "index.html").write_text(page, encoding="utf-8")


def _filled(template: str, **values: str) -> str:
    return re.sub(r"\{\{(\w+)\}\}", lambda gap: values[gap[1]], (WEB / "src" / template).read_text(encoding="utf-8"))


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def _digest(files: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def _pack(folder: Path, target: Path) -> None:
    """With no dates, so that the same content gives the same bytes."""
    with zipfile.ZipFile(target, "w") as archive:
        for path in _files(folder):
            entry = zipfile.ZipInfo(path.relative_to(folder).as_posix())
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)


def _in_pyodide(doing: str, script: str, folder: Path) -> None:
    _run(doing, "node", "building/in_pyodide.js", f"building/{script}", folder)


def _run(doing: str, program: str, *arguments: str | Path) -> None:
    print(f"{doing}...", flush=True)
    if not (found := shutil.which(program)):
        raise BuildError(f"{program} was not found; install Node.js 20 or later, which includes npm")
    done = subprocess.run([found, *arguments], cwd=WEB, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise BuildError(f"{doing} failed:\n{(done.stdout + done.stderr)[-3000:]}")


class Handler(SimpleHTTPRequestHandler):
    # Some systems' own tables lack these, and a browser refuses a module of another type.
    extensions_map = {".js": "text/javascript", ".mjs": "text/javascript"}  # noqa: RUF012

    def log_message(self, format: str, *args: Any) -> None:
        pass


def server(folder: Path, port: int = 0, handler: type[Handler] = Handler) -> ThreadingHTTPServer:
    """On loopback alone. Port 0 is any free one."""
    return ThreadingHTTPServer(("127.0.0.1", port), partial(handler, directory=str(folder)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write the static site")
    parser.add_argument("--serve", action="store_true", help="then serve it on loopback, and open it")
    parser.add_argument("--port", type=int, default=8314, help="for --serve (default: %(default)s)")
    arguments = parser.parse_args()
    try:
        build(arguments.folder)
        print(f"Wrote {arguments.folder / 'index.html'}.")
        if arguments.serve:
            _serve(arguments.folder, arguments.port)
    except (BuildError, OSError) as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")


def _serve(folder: Path, port: int) -> None:
    try:
        serving = server(folder, port)
    except (OSError, OverflowError) as error:
        raise BuildError(f"cannot serve on port {port}: {error}; choose another with --port") from None
    with serving, suppress(KeyboardInterrupt):
        address = f"http://127.0.0.1:{serving.server_port}/"
        print(f"Serving at {address} until Ctrl-C.", flush=True)
        webbrowser.open(address)
        serving.serve_forever()


if __name__ == "__main__":
    main()
