import pytest
from typeset import SETTINGS, compiled, written

from exactopt.reading import read_document
from exactopt.reading.document import Statement, Table
from exactopt.terms.text import term_text


@pytest.fixture(scope="session")
def typeset(program, tmp_path_factory):
    """The source with this body, and its PDF."""

    def run(body, title="Computer Modern", preamble=""):
        setting = SETTINGS[title]
        program(setting.engine)
        setting = setting._replace(preamble=setting.preamble + preamble)
        source = written(body, setting, tmp_path_factory.mktemp("typeset") / "work.tex")
        return source, compiled(source, setting.engine)

    return run


def _spelt(statement):
    return " ".join(f"{side.relation} {term_text(side.term) if side.term else '?'}".strip() for side in statement.sides)


@pytest.fixture(scope="session")
def statements():
    """A file's statements and table rows as typed text, with ? for a side that is unread."""

    def run(path):
        found = []
        for item in read_document(path).items:
            if isinstance(item, Statement):
                found.append(_spelt(item))
            elif isinstance(item, Table):
                found += [[cell and _spelt(cell) for cell in row] for row in item.rows]
        return found

    return run
