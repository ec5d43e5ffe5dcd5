import csv
import subprocess

import pytest
import sympy

import exactopt
from exactopt.errors import InputError
from exactopt.studies.isolation import isolated

QUARTIC = "x + y + x^2/4 - y^2 + (y^2 - x/2)^2"
# So that a busy machine changes no result.
PATIENT = 600


def test_radicals_of_a_textbook_quartic():
    found, root = exactopt.analyse(f=QUARTIC, seconds=PATIENT), sympy.cbrt(2)
    (point,) = found["points"]
    x, y = found["variables"]
    assert list(point["x"]) == [root**-2 - 1, -1 / root]
    assert point["f"] == -3 * root**2 / 8 - sympy.S.Half
    assert point["hessian"] == sympy.Matrix([[1, root**2], [root**2, 5 * root]])
    assert point["inverse_hessian"] == sympy.Matrix([[5 * root, -(root**2)], [-(root**2), 1]]) / (3 * root)
    assert found["gradient"].expand() == sympy.Matrix([1 + x - y**2, 1 - 2 * y - 2 * x * y + 4 * y**3])


def test_json_of_a_quadratic(cli):
    found = cli("analyse", "--spectrum", "1, 9", "--size", 4, "--seconds", PATIENT, "--json").json
    assert (found["eigenvalues"], found["condition_number"], found["rate_bound"]) == (list("1199"), "9", "16/25")


def test_a_search_is_never_called_complete(cli):
    text = cli("analyse", "--f", "exp(x) + x^2", "--seconds", PATIENT).out
    assert "There may be others" in text
    assert "x ≈ -0.3517337112" in text


def test_the_time_limit_is_reported(cli):
    found = cli("analyse", "--f", "x^17*y + y^16*z^3 + z^18*w + w^19*x - x^2 - 3*y + z*w^2", "--seconds", 0.5, "--json")
    assert not found.json["complete"]
    assert "time limit of 0.5 s" in found.json["gap"]


def test_an_endless_calculation_is_stopped_and_a_finite_one_is_whole():
    assert isolated(filter, callable, range(10**15), seconds=0.3) == ([], False)
    assert isolated(range, 3) == ([0, 1, 2], True)


def test_a_module_in_the_current_folder_is_not_run(tmp_path, monkeypatch):
    (tmp_path / "flint.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    assert isolated(range, 1) == ([0], True)


def test_an_error_in_the_other_process_names_the_key():
    with pytest.raises(InputError, match=r"^f: abs\(x\) is not made of"):
        exactopt.analyse(f="abs(x)^3", seconds=PATIENT)


def test_csv_keeps_fractions_from_becoming_dates(cli, tmp_path):
    cli("analyse", "--A", "[2 1; 1 6]", "--b", "-1, -1", "--digits", 4, "--seconds", PATIENT, "-o", tmp_path / "a.csv")
    assert ["point 1", "x_1", "'5/11", "0.4545"] in list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))


def test_latex_compiles(cli, tmp_path, program):
    assert cli("analyse", "--f", QUARTIC, "-o", tmp_path / "a.tex").status == 0
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    assert b"Overfull" not in subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout


def test_output_never_replaces_a_matrix_file(cli, tmp_path):
    (path := tmp_path / "A.csv").write_text("2,1\n1,6\n")
    assert cli("analyse", "--A", path, "-o", path).status == 2
    assert path.read_text() == "2,1\n1,6\n"


def test_json_of_closed_forms_reads_back_in_sympy(cli):
    (point,) = cli("analyse", "--f", "log(x)/x", "--seconds", PATIENT, "--json").json["points"]
    assert (sympy.S(point["x"][0]), sympy.S(point["f"]), point["exact"]) == (sympy.E, 1 / sympy.E, True)


def test_a_quadratic_with_a_parameter_in_python():
    found, a = (
        exactopt.analyse(A="[a 1; 1 2]", b=1, parameters="a > 0", seconds=PATIENT),
        sympy.Symbol("a", positive=True),
    )
    (point,) = found["points"]
    assert (sympy.Matrix([[a, 1], [1, 2]]) * point["x"]).applyfunc(sympy.cancel) == sympy.Matrix([-1, -1])
    assert (found["assumptions"], point["minimum_if"]) == ([sympy.Ne(a, sympy.S.Half)], [a > sympy.S.Half])


def test_json_with_constraints(cli, tmp_path):
    (path := tmp_path / "p.toml").write_text('f = "x^2 + 3y^2"\nsubject_to = ["x + 2y = 7", "x >= 4"]\n')
    found = cli("analyse", path, "--seconds", PATIENT, "--json", "-o", tmp_path / "p.csv").json
    (point,) = found["points"]
    assert (point["x"], point["multipliers"], point["active"]) == (["4", "3/2"], ["-9/2", "7/2"], [1, 2])
    assert (point["kind"], point["global"], found["complete"]) == ("minimum", True, True)
    values = dict(zip(found["variables"] + found["multipliers"], point["x"] + point["multipliers"], strict=True))
    assert [sympy.S(found["lagrangian"]).diff(name).subs(values) for name in found["variables"]] == [0, 0]
    assert ["point 1", "lambda_2", "'7/2"] in [
        row[:3] for row in csv.reader((tmp_path / "p.csv").read_text().splitlines())
    ]
