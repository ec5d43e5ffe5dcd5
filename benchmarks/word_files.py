"""Word files written from scraps of XML, for tests and for fuzzing."""

from io import BytesIO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

_OPEN = "http://schemas.openxmlformats.org"
NAMESPACES = (
    f'xmlns:w="{_OPEN}/wordprocessingml/2006/main" xmlns:m="{_OPEN}/officeDocument/2006/math" '
    f'xmlns:mc="{_OPEN}/markup-compatibility/2006" xmlns:w14="http://schemas.microsoft.com/office/word/2010/wordml" '
    'mc:Ignorable="w14"'
)


def zipped(files: dict[str, str | bytes]) -> bytes:
    output = BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def _relations(targets: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="{kind}" Type="{_OPEN}/officeDocument/2006/relationships/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{_OPEN}/package/2006/relationships">{listed}</Relationships>'


def word_parts(body: str, **parts: str) -> dict[str, str | bytes]:
    """`parts` are the insides of "styles", "comments" and their like."""
    kinds = {"document": "document.main", **{name: name for name in parts}}
    types = "".join(
        f'<Override PartName="/word/{name}.xml" '
        f'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    types += '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    insides = {"document": f"<w:body>{body}</w:body>", **parts}
    return {
        "[Content_Types].xml": f'<Types xmlns="{_OPEN}/package/2006/content-types">{types}</Types>',
        "_rels/.rels": _relations({"officeDocument": "word/document.xml"}),
        "word/_rels/document.xml.rels": _relations({name: f"{name}.xml" for name in parts}),
        **{f"word/{name}.xml": f"<w:{name} {NAMESPACES}>{inside}</w:{name}>" for name, inside in insides.items()},
    }


def word_file(body: str, **parts: str) -> bytes:
    return zipped(word_parts(body, **parts))


def run(text: str, look: str = "") -> str:
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def paragraph(*parts: str, settings: str = "") -> str:
    """A part that is no XML is text."""
    return f"<w:p><w:pPr>{settings}</w:pPr>{''.join(part if part[:1] == '<' else run(part) for part in parts)}</w:p>"


def table(*rows: list[str]) -> str:
    cells = ([cell if cell.startswith(("<w:p>", "<w:t")) else paragraph(cell) for cell in row] for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr><w:tc>{'</w:tc><w:tc>'.join(row)}</w:tc></w:tr>" for row in cells) + "</w:tbl>"


def signs(text: str, settings: str = "", look: str = "") -> str:
    return f'<m:r><m:rPr>{settings}</m:rPr><w:rPr>{look}</w:rPr><m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def box(tag: str, *parts: str, **settings: str) -> str:
    """An element of an equation. A part that is no XML is text."""
    listed = "".join(f'<m:{name} m:val="{value}"/>' for name, value in settings.items())
    inside = "".join(part if part[:1] == "<" else signs(part) for part in parts)
    return f"<m:{tag}>{f'<m:{tag}Pr>{listed}</m:{tag}Pr>' * bool(listed)}{inside}</m:{tag}>"


def equation(*parts: str) -> str:
    return box("oMath", *parts)
