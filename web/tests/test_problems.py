import io
from urllib.parse import urlencode

import pypdf
from driving import settle, verdicts
from playwright.sync_api import expect

import exactopt

BOWL = {"A": "[2 1; 1 6]", "b": "(1, 1)", "x0": "0", "method": "cg"}


def follow(page, **keys):
    page.goto(f"{page.home}#{urlencode(keys)}")
    settle(page)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_text(encoding="utf-8")


def test_boxes_are_judged_as_they_are_filled_with_follow_through(page):
    follow(page, f="x^2", x0="1", method="newton")
    page.get_by_label("A and b").check()
    for label, key in [("Matrix A", "A"), ("Vector b", "b"), ("Start", "x0")]:
        page.get_by_label(label, exact=True).fill(BOWL[key])
    page.get_by_label("Method", exact=True).select_option("cg")
    settle(page)
    page.get_by_label("g_0, the gradient").focus()
    for answer, verdict in [("1, 1", "correct"), ("-1, -1", "correct"), ("1/4", "wrong"), ("-1/4, -1/4", "carried")]:
        page.keyboard.type(f"{answer}\n")
        settle(page)
        assert verdicts(page)[-1] == verdict
    expect(page.get_by_label("g_1, the gradient")).to_be_focused()


def test_the_form_follows_the_method(page):
    follow(page, residuals="x - 1; 2y", x0="(3, 1)", method="steepest", line_search="armijo", shrink="1/3")
    expect(page.get_by_label("momentum")).to_be_hidden()
    page.get_by_label("Method", exact=True).select_option("heavy-ball")
    expect(page.get_by_label("Line search", exact=True)).to_be_hidden()
    page.get_by_label("Momentum").fill("1/2")
    page.get_by_label("Given step length").fill("1/4")
    settle(page)
    page.get_by_label("x_2, ").fill("(15/8, -1/2)")
    settle(page)
    assert verdicts(page) == ["correct"]
    assert "shrink" not in page.url


def test_the_matrix_to_update_is_in_view_and_changing_it_keeps_the_answers(page):
    follow(page, **BOWL | {"method": "bfgs", "x0": "x0 = (0, 0)"})
    matrix = page.get_by_label("Matrix to update")
    assert matrix.evaluate("list => list.selectedOptions[0].label") == "Default: inverse Hessian (often H)"
    page.get_by_label("g_0, ").fill("(1, 1")
    settle(page)
    expect(page.get_by_label("g_0, ")).to_have_attribute("aria-invalid", "true")
    matrix.select_option("direct")
    settle(page)
    expect(page.get_by_label("B_1, ")).to_be_visible()
    expect(page.get_by_label("g_0, ")).to_have_value("(1, 1")


def test_settings_with_no_effect_are_left_out(page):
    follow(page, **BOWL, restart="5")
    for label in ("Constraints", "Norm for the tolerance", "Grid spacing", "Matrix to update"):
        expect(page.get_by_label(label)).to_be_hidden()
    page.get_by_label("Tolerance", exact=True).fill("0.1")
    expect(page.get_by_label("Norm for the tolerance")).to_be_visible()
    follow(page, view="check", f="x^2", subject_to="x >= 1")
    expect(page.get_by_label("Constraints")).to_be_visible()


def test_a_bad_field_is_named_and_marked(page):
    follow(page, **BOWL | {"A": "[1 2; 3 4]"})
    expect(page.get_by_role("alert")).to_contain_text("Matrix A: must be symmetric")
    expect(page.get_by_label("Matrix A")).to_have_attribute("aria-invalid", "true")


def test_the_solution_has_its_plot_on_request_and_downloads(page):
    follow(page, view="solution", **BOWL)
    expect(page.get_by_role("heading", name="Conjugate gradients with exact line search")).to_be_visible()
    assert not [path for path in page.sent if path.endswith("plot.zip")]
    assert downloaded(page, "Download LaTeX") == exactopt.derive(**BOWL).text("tex")
    page.get_by_label("Contour plot").check()
    settle(page)
    expect(page.locator("figure img")).to_be_in_viewport()
    assert page.locator("figure img").evaluate("image => image.naturalWidth") > 400
    assert "<figure>" in downloaded(page, "Download HTML")
    page.get_by_label("Contour plot").uncheck()


def test_the_solution_prints_alone(page):
    follow(page, view="solution", **BOWL)
    page.evaluate("() => { window.print = () => window.printed = true }")  # no one is there to close the dialog
    page.get_by_role("button", name="Print or save as PDF").click()
    assert page.evaluate("window.printed")
    text = "".join(sheet.extract_text() for sheet in pypdf.PdfReader(io.BytesIO(page.pdf())).pages)
    assert "Iteration 1" in text
    assert [words for words in ("Download", "Share", "More settings", "Licences") if words in text] == []


def test_just_what_scrolls_takes_the_focus(page):
    follow(page, view="solution", **BOWL)
    size, stops = page.viewport_size, page.locator("#solution-body [tabindex]")
    page.set_viewport_size({"width": 360, "height": 740})
    expect(page.locator(".wide:has(table)").first).to_have_attribute("tabindex", "0")
    assert stops.evaluate_all("all => all.every(it => it.scrollWidth > it.clientWidth)")
    page.set_viewport_size(size)
    expect(stops).to_have_count(0)


def test_a_solution_with_a_parameter_is_the_packages_own(page):
    problem = {"f": "a*x^2 + y^2", "x0": "(1, 1)", "method": "steepest", "steps": "1", "parameters": "a=positive"}
    follow(page, view="solution", **problem)
    assert downloaded(page, "Download LaTeX") == exactopt.derive(**problem).text("tex")


def test_a_link_is_an_exercise(page, newcomer):
    follow(page, **BOWL)
    page.get_by_label("Notation", exact=True).select_option("chong-zak")
    page.get_by_role("button", name="Share as a link").click()
    page.get_by_role("checkbox", name="Hints only").check()
    link = page.get_by_role("textbox", name="Link").input_value()
    page.get_by_role("button", name="Done").click()
    expect(page.get_by_role("tab", name="Worked solution")).to_be_visible()
    expect(page.get_by_role("button", name="Hints only")).to_be_hidden()
    assert "hints" not in page.url

    newcomer.goto(link.replace(page.home, newcomer.home))
    settle(newcomer)
    expect(newcomer.get_by_role("tab", name="Worked solution")).to_have_count(0)
    newcomer.get_by_label("d^{(0)}, the direction").fill("(1, 1)")
    settle(newcomer)
    assert verdicts(newcomer) == ["wrong"]
    expect(newcomer.get_by_text("Hint:")).to_be_visible()
    assert "should be" not in newcomer.content()
    assert newcomer.evaluate("document.documentElement.scrollWidth") == 360
    newcomer.reload()
    expect(newcomer.get_by_label("d^{(0)}, the direction")).to_have_value("(1, 1)", timeout=60_000)

    newcomer.get_by_role("button", name="Hints only").click()
    newcomer.get_by_role("button", name="Keep hints only").click()
    assert "hints=only" in newcomer.url
    newcomer.get_by_role("button", name="Hints only").click()
    expect(newcomer.get_by_role("dialog")).to_contain_text("held back")
    newcomer.get_by_role("button", name="Turn it off").click()
    expect(newcomer.get_by_role("tab", name="Worked solution")).to_be_visible()
    expect(newcomer.get_by_text("should be")).to_be_attached()
    assert "hints" not in newcomer.url


def test_a_link_can_set_the_problem_for_bare_answers(page):
    follow(page, view="check", **BOWL)
    editor = page.get_by_role("textbox", name="Your work")
    expect(editor).to_be_empty()
    editor.fill("alpha0 = 1/4")
    settle(page)
    assert verdicts(page) == ["wrong"]


def test_a_hostile_link_stays_text(page):
    hostile = "<img src=x onerror=window.hacked=1>"
    follow(page, view="solution", title=hostile, **BOWL, **{hostile: hostile})
    expect(page.get_by_role("heading", name=hostile)).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text(f"could not be used: {hostile}")
    follow(page, f=hostile, x0="__import__('os')", method="cg")
    expect(page.get_by_role("alert")).to_be_visible()
    assert page.locator("main img").count() == 0
    assert page.evaluate("window.hacked") is None


def test_a_long_job_can_be_stopped_while_typing_goes_on(page):
    endless = {"f": "rosenbrock(1000000)", "x0": "(-1.2, 1)", "method": "steepest", "steps": "1000000"}
    page.goto(f"{page.home}#{urlencode({'view': 'solution', **endless})}")
    stop = page.get_by_role("button", name="Stop")
    stop.wait_for()
    page.get_by_role("tab", name="Check").click()
    page.get_by_role("textbox", name="Your work").fill("2 + 2 = 5")
    stop.click()
    settle(page)
    assert verdicts(page) == ["wrong"]
