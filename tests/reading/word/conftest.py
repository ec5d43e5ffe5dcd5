import pytest
from word_files import word_file

from exactopt.reading.document import Notice, Statement, Table
from exactopt.reading.formats import document_from
from exactopt.terms.text import term_text


def _chain(statement):
    return " ".join(f"{s.relation} {term_text(s.term) if s.term else '?'}".strip() for s in statement.sides)


@pytest.fixture
def word():
    """A body's statements and table rows as typed text, with ? for a side that is unread."""

    def run(*blocks, **parts):
        found = []
        for item in document_from(word_file("".join(blocks), **parts), "work.docx").items:
            if isinstance(item, Statement):
                found.append(_chain(item))
            elif isinstance(item, Notice):
                found.append(f"lost: {item.text}" if item.hides_work else "notice")
            elif isinstance(item, Table):
                found += [[cell and _chain(cell) for cell in row] for row in item.rows]
        return found

    return run
