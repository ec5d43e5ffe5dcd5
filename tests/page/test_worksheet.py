import re

import pytest

from exactopt.methods.registry import METHODS, Feature
from exactopt.page.worksheet import MOST_STEPS, Worksheet
from exactopt.problems.notation import PRESETS
from exactopt.problems.settings import gather
from exactopt.terms.text import value_text


@pytest.fixture
def verdicts(ask, parsed, bowl):
    def judge(**answers):
        results = ask("paper", problem=bowl, answers=answers)["results"]
        return {key: "".join(parsed(html).values("data-verdict")) for key, html in results.items()}

    return judge


def test_the_boxes_are_empty_and_in_the_order_of_the_work(ask, parsed, bowl):
    page = parsed(ask("paper", problem=bowl)["html"])
    assert page.values("name")[:7] == ["g_0", "p_0", "alpha_0", "x_1", "g_1", "beta_0", "p_1"]
    assert page.values("value") == page.values("data-verdict") == []


def test_a_slip_is_followed_through(verdicts):
    assert verdicts(g_0="1, 1", p_0="(-1, -1)", alpha_0="1/4", x_1="-0.25 -0.25", g_1="[1/4; -3/4]") == {
        "g_0": "correct",
        "p_0": "correct",
        "alpha_0": "wrong",
        "x_1": "carried",
        "g_1": "carried",
    }


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [("0.2", "correct"), (r"\frac{1}{5}", "correct"), ("2/10 = 1/5", "correct"), ("2/10 = 1/4", "wrong")],
)
def test_a_box_takes_decimals_latex_and_working(verdicts, answer, verdict):
    assert verdicts(alpha_0=answer) == {"alpha_0": verdict}


@pytest.mark.parametrize("answer", ["(1,", "1/", "1/5\nx1 = (9, 9)", '1 # exactopt: b = "7"', "<b>", "$$", "\\["])
def test_what_cannot_be_read_has_no_verdict_and_upsets_no_other_box(verdicts, answer):
    assert verdicts(alpha_0=answer, x_1="(-1/5, -1/5)") == {"alpha_0": "", "x_1": "correct"}


def test_a_beta_is_judged_by_its_label_and_not_by_another_books_count(verdicts):
    assert verdicts(beta_0="4/25") == {"beta_0": "correct"}
    assert verdicts(beta_1="4/25") == {"beta_1": "wrong"}


def test_the_statement_gives_the_constants(ask, bowl):
    assert "Given step length: 0.1." in ask("paper", problem=bowl | {"method": "steepest", "alphas": "0.1"})["html"]


@pytest.mark.parametrize(
    ("keys", "box", "role"),
    [
        ({"method": "bfgs"}, "H_1, the BFGS update", "the inverse of the Hessian"),
        ({"method": "bfgs", "form": "direct"}, "B_1, the BFGS update", "the Hessian"),
        ({"method": "dfp", "notation": "coursework"}, "H_1, the DFP update", "the Hessian"),
    ],
)
def test_an_update_says_which_matrix_it_is(ask, parsed, bowl, keys, box, role):
    page = parsed(ask("paper", problem=bowl | keys)["html"])
    assert f"{box}, which approximates {role}" in page.values("aria-label")
    assert f"{box[0]} approximates {role}. If your course" in page.text


def test_what_is_not_read_is_counted_and_gives_its_cause(ask, parsed, bowl):
    reply = ask("paper", problem=bowl, answers={"g_0": "(-1,0"})
    assert "Not read: expected ')' but found the end." in parsed(reply["results"]["g_0"]).text
    assert "1 not read" in reply["overview"]


def test_a_box_may_repeat_its_name(verdicts):
    assert verdicts(g_0="g0 = (1, 1)", alpha_0="alpha_0 = 1/4") == {"g_0": "correct", "alpha_0": "wrong"}


def test_iterations_are_numbered_as_in_the_solution(ask, bowl):
    paper, solution = (
        re.findall(r">(Iteration \d+)<", ask(job, problem=bowl)["html"]) for job in ("paper", "solution")
    )
    assert paper == solution == ["Iteration 0", "Iteration 1"]


def test_a_long_run_is_cut_short(ask, bowl):
    html = ask("paper", problem=bowl | {"method": "steepest", "steps": "1000000"})["html"]
    assert html.count("<fieldset>") == MOST_STEPS
    assert f"Only the first {MOST_STEPS} steps" in html


@pytest.mark.parametrize(
    ("method", "notation"), [*((method, "standard") for method in METHODS), *(("bfgs", name) for name in PRESETS)]
)
def test_the_checker_reads_every_box_of_every_method(parsed, method, notation):
    is_scalar = Feature.ONE_VARIABLE in METHODS[method].features
    keys = {"f": "x^4 - 3x", "bracket": "0, 2"} if is_scalar else {"f": "(x + y - 3)^2 + (2y - 1)^2", "x0": "0"}
    keys |= {key: "1/8" for key in ("momentum", "alphas") if key in METHODS[method].keys}
    sheet = Worksheet(gather(None, keys | {"method": method, "notation": notation, "steps": 2}))
    slots = {box.key: box.key.split("_") for box in sheet.boxes}
    answers = {key: value_text(sheet.run.value(name, int(k))) for key, (name, k) in slots.items()}
    results, _ = sheet.judged(answers, hints_only=False)
    assert "x_1" in results
    doubted = [key for key in slots if parsed(results[key]).values("data-verdict") not in (["correct"], ["rounded"])]
    assert doubted == []
