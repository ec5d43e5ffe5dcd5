"""A content stream as operators with their operands. pypdf's own parser takes several times as long as all the rest."""

import re
from collections.abc import Iterator
from typing import Any

from exactopt import limits
from exactopt.errors import LimitError

_PLAIN = rb"[^()\\]++|\\."
_STRING = rb"\((?:%s|\((?:%s|\((?:%s)*+\))*+\))*+\)" % (_PLAIN, _PLAIN, _PLAIN)
_TOKEN = re.compile(
    rb"""([-+]?(?:\d++\.?\d*+|\.\d++))
    |(%s)
    |(BI\s.*?(?:\sEI(?!\S)|\Z))
    |([A-Za-z'"][A-Za-z*01]*+)
    |/([^\s/\[\]()<>%%]*+)
    |<<|<([\dA-Fa-f\s]*+)>
    |%%[^\r\n]*+
    |(\()"""
    % _STRING,
    re.VERBOSE | re.DOTALL,
)
_NUMBER, _LITERAL, _IMAGE, _OPERATOR, _NAME, _HEX, _UNCLOSED = range(1, 8)
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|\r\n|(.))", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", None: b""}
_NAME_ESCAPE = re.compile(r"#([0-9A-Fa-f]{2})")
_BYTES_A_TOKEN = 30


class Allowance:
    """The tokens that a page, and the whole file, may still spend."""

    def __init__(self) -> None:
        self.file = limits.PDF_OPERATIONS
        self.page = 0

    def turn_page(self) -> None:
        self.page = limits.PAGE_OPERATIONS

    def unpack(self, stream: Any) -> bytes:
        data: bytes = stream.get_object().get_data()
        self.spend(len(data) // _BYTES_A_TOKEN)
        return data

    def spend(self, count: int) -> None:
        self.page -= count
        self.file -= count
        if self.page < 0 or self.file < 0:
            raise LimitError(f"its drawing is past the limit of {limits.PAGE_OPERATIONS:,} operations")


def operations(stream: bytes, allowance: Allowance) -> Iterator[tuple[bytes, list[Any]]]:
    """Operands are numbers, names as text and strings as bytes. Arrays and dictionaries are flattened."""
    operands: list[Any] = []
    for token in _TOKEN.finditer(stream):
        kind = token.lastindex
        if kind == _NUMBER:
            operands.append(float(token[kind]))
        elif kind == _LITERAL:
            text = token[kind][1:-1]
            operands.append(_ESCAPE.sub(_unescaped, text) if b"\\" in text else text)
        elif kind in (_OPERATOR, _IMAGE):
            allowance.spend(len(operands) + 1)
            yield token[kind] if kind == _OPERATOR else b"BI", operands
            operands = []
            continue
        elif kind == _NAME:
            operands.append("/" + _NAME_ESCAPE.sub(lambda code: chr(int(code[1], 16)), token[kind].decode("latin-1")))
        elif kind == _HEX:
            digits = b"".join(token[kind].split()).decode()
            operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
        elif kind == _UNCLOSED:
            raise ValueError("a string is never closed")
        else:
            allowance.spend(1)
        if len(operands) > allowance.page:
            allowance.spend(len(operands))


def _unescaped(escape: re.Match[bytes]) -> bytes:
    return bytes([int(escape[1], 8) % 256]) if escape[1] else _ESCAPED.get(escape[2], escape[2])
