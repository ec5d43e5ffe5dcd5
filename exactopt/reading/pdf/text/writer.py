"""A transcript that remembers where on its pages each part stands."""

from collections.abc import Iterable

from exactopt.reading.document import Document, Layout, Region
from exactopt.reading.pdf.boxes import Span
from exactopt.reading.pdf.maths.commas import as_decimal
from exactopt.reading.transcripts import Transcript


class Writer:
    def __init__(self, name: str, keys: Iterable[str], *, decimal_commas: bool) -> None:
        self._decimal_commas = decimal_commas
        self._transcript = Transcript(name)
        for key in keys:
            self._transcript.direct(key)
        self._pages: list[int] = []
        self._regions: list[list[tuple[int, Region]]] = []
        self._line_start = 0

    def start_line(self, page: int, *, opens_paragraph: bool = False) -> None:
        for _ in range(1 + (opens_paragraph and bool(self._pages))):
            self._transcript.write("\n" * bool(self._pages))
            self._pages.append(page)
            self._regions.append([])
        self._line_start = self._transcript.length

    def write(self, latex: str) -> None:
        self._transcript.write(latex)

    def spell(self, spans: Iterable[Span]) -> None:
        transcript, page, regions = self._transcript, self._pages[-1], self._regions[-1]
        for latex, extent, doubt in map(as_decimal, spans) if self._decimal_commas else spans:
            if extent:
                regions.append((transcript.length - self._line_start + 1, Region(page, *extent)))
            if doubt:
                transcript.doubt(doubt)
            transcript.write(latex)

    def lose(self, page: int, cause: str) -> None:
        self.start_line(page, opens_paragraph=True)
        self._transcript.lose(f"page {page}", cause)

    def document(self) -> Document:
        return self._transcript.document(Layout(tuple(self._pages), tuple(map(tuple, self._regions))))
