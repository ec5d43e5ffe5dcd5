import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq

from exactopt.arithmetic.operations import entries, rows
from exactopt.errors import InputError, LimitError
from exactopt.problems.keys import KEYS
from exactopt.problems.matrix_files import read_matrix
from exactopt.problems.problem import read_values
from exactopt.problems.settings import Setting

MEANT = [[fmpq(9, 2), -1], [-1, fmpq(1, 10)]]
COORDINATE = "%%MatrixMarket matrix coordinate real symmetric\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def from_file(content, name="m.csv"):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_matrix(Path(name))

    return from_file


@pytest.mark.parametrize(
    "content",
    [
        "4.5,-1\n-1,0.1\n",
        "4.5, -1\r\n\r\n-1, .1",
        "4,5;-1\n-1;0,1\n",
        "sep=;\n4,5;-1;;\n-1;0,1;;\n;;;\n",
        '"4,5","-1"\n"-1","0,1"\n',
        "4.5\t−1\n−1\t0.1\n".encode("utf-16"),
        "9/2,-1\n-1,1/10\n".encode("utf-8-sig"),
        "# from NumPy\n4.500e+00 -1.0e+00\n-1.0e+00 1.0e-01\n",
        "   4.5D0  -1\n  -1   1D-1\n",
        "Matrice élémentaire 1\nx,y\n4.5,-1\n-1,0.1\n".encode("cp1252"),
        ",0,1\n0,4.5,-1\n1,-1,0.1\n",
        '"","V1","V2"\n"1",4.5,-1\n"2",-1,0.1\n',
        "name,a,b\na,4.5,-1\nb,-1,0.1\n",
    ],
)
def test_csv_as_people_and_programs_save_it(read, content):
    assert rows(read(content)) == MEANT


@pytest.mark.parametrize("content", ["1\n2.5\n", "x0\n1\n2.5\n", "1,2.5", ",b\n0,1\n1,2.5\n"])
def test_a_vector_is_a_row_or_a_column(read, content):
    assert entries(read(content)) == [1, fmpq(5, 2)]


def test_one_entry_is_a_number(read):
    assert read("0.25\n") == fmpq(1, 4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n\n3,x\n", "m.csv:3: column 2: 'x' is not an integer"),
        ("NaN,2\n2,1\n", "m.csv:1: column 1: 'NaN'"),
        ("about 1.5\n2\n3\n", "m.csv:2: this row has 1 entries, but the first has 2"),
        ("1,,3\n1,2,3\n", "m.csv:1: column 2: a cell is empty"),
        ("1,2\n3\n4,5\n", "m.csv:2: this row has 1 entries, but the first has 2"),
        ("1,200;0\n0;1\n", "m.csv:1: column 1: the comma in '1,200' may mark decimals or thousands"),
        ("1.200;0,5\n0,5;1\n", "the point in '1.200' may mark decimals or thousands"),
        ("1/0,1\n1,1\n", "'1/0' is not"),
        ("", "no numbers found"),
    ],
)
def test_a_faulty_csv_names_the_line_and_cause(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content)


@pytest.mark.parametrize("stored", [np.array, scipy.sparse.coo_matrix])
@pytest.mark.parametrize("table", [[[4, 1, 0], [1, 3, -2], [0, -2, 5]], [[1.5, 0], [2, 3], [0, -0.25]]])
def test_matrix_market_as_scipy_writes_it(tmp_path, stored, table):
    scipy.io.mmwrite(tmp_path / "m.mtx", stored(table), comment="two\nlines")
    assert [list(map(float, row)) for row in rows(read_matrix(tmp_path / "m.mtx"))] == table


@pytest.mark.parametrize("stored", [np.array, scipy.sparse.coo_matrix])
@pytest.mark.parametrize("kind", ["uint8", "uint32", "uint64", "int8", "int64", "float32"])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "hermitian"])
def test_every_real_type_and_symmetry_that_scipy_writes(tmp_path, stored, kind, symmetry):
    scipy.io.mmwrite(tmp_path / "m.mtx", stored(np.array([[4, 1], [1, 3]], dtype=kind)), symmetry=symmetry)
    assert rows(read_matrix(tmp_path / "m.mtx")) == [[4, 1], [1, 3]]


def test_a_pattern_has_ones(read):
    assert rows(read("%%MATRIXMARKET MATRIX COORDINATE PATTERN SYMMETRIC\n2 2 1\n2 1\n", "m.txt")) == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2 2 1\n1 1 1\n", "m.mtx:1: expected a first line such as"),
        (COORDINATE.replace("real", "complex"), "m.mtx:1: a 'complex' file cannot be used"),
        (COORDINATE + "2 2\n", "m.mtx:2: expected the numbers of rows and columns and entries"),
        (COORDINATE + "2 3 0\n", "must be square"),
        (COORDINATE + "2 2 2\n1 1 1\n", "the file ends after 1 of its 2 entries"),
        (COORDINATE + "2 2 1\n1 1 1\n2 2 1\n", "m.mtx:4: more than the 1 entries"),
        (COORDINATE + "2 2 1\n0 1 1\n", "m.mtx:3: entry (0, 1) is outside"),
        (COORDINATE + "2 2 2\n2 1 1\n1 2 1\n", "m.mtx:4: entry (1, 2) is given twice"),
        (COORDINATE + "2 2 1\n1 1\n", "m.mtx:3: expected a row, a column and a value"),
    ],
)
def test_a_faulty_matrix_market_file_names_the_line_and_cause(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content, "m.mtx")


@pytest.mark.parametrize(
    "content",
    [
        COORDINATE + "1000000000 1000000000 1\n1 1 1\n",
        COORDINATE + "2000 2000 1\n1 1 1e-900\n",
        "1e999999999,1\n1,1\n",
        "1\n" * 2001,
    ],
)
def test_a_small_file_cannot_ask_for_a_huge_matrix(read, content):
    with pytest.raises(LimitError, match="limit"):
        read(content)


def test_a_spreadsheet_is_told_how_to_save(read):
    with pytest.raises(InputError, match="save the matrix as CSV"):
        read(b"PK", "m.xlsx")


def test_a_name_is_relative_to_the_problem_file(tmp_path, cli):
    (tmp_path / "A.csv").write_text("2,1\n1,6\n")
    (tmp_path / "b.txt").write_text("1 1\n")
    (tmp_path / "p.toml").write_text('A = "A.csv"\nb = "b.txt"\nx0 = 0\nmethod = "cg"\n')
    assert cli("solve", tmp_path / "p.toml", "--json").json["iterations"][-1]["x"] == ["-5/11", "-1/11"]


@pytest.mark.parametrize("key", [name for name, key in KEYS.items() if key.in_file])
def test_a_comment_cannot_name_a_file(tmp_path, key):
    (tmp_path / "marks.csv").write_text("1\n")
    with pytest.raises(InputError, match="a comment cannot name a file"):
        read_values({key: Setting(str(tmp_path / "marks.csv"), "hw.tex:1")})
