import re
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pytest

import exactopt

SVG = "{http://www.w3.org/2000/svg}"


def picture(reply):
    return ElementTree.fromstring(b64decode(re.search(r'base64,(.*?)"', reply["html"])[1]))


@pytest.mark.parametrize("kind", ["tex", "html"])
def test_a_download_is_what_derive_writes(ask, bowl, kind):
    reply = ask("handout", problem=bowl, format=kind)
    assert reply == {"name": f"solution.{kind}", "data": exactopt.derive(**bowl).text(kind).encode()}


def test_the_solution_has_no_inline_style_and_its_title_stays_text(ask, parsed, bowl):
    page = parsed(ask("solution", problem=bowl | {"title": "<script>", "notation": "chong-zak"})["html"])
    assert "<script>" in page.text
    assert page.values("style") == []
    assert "font-weight:bold" in page.values("data-style")


def test_the_contours_of_a_round_bowl_are_circles_about_the_last_iterate(ask):
    problem = {"f": "(x - 1)^2 + (y + 2)^2", "x0": "(3, 1)", "method": "newton"}
    plot = picture(ask("solution", problem=problem, plot=True)).find(f"{SVG}svg")
    end = [float(plot.find(f"{SVG}circle").get(key)) for key in ("cx", "cy")]
    *contours, path = (
        np.array(re.findall(r"([-\d.]+) ([-\d.]+)", each.get("d")), float) for each in plot.iter(f"{SVG}path")
    )
    assert len(contours) > 8
    assert all(np.ptp(np.linalg.norm(contour - end, axis=1)) < 0.5 for contour in contours)
    across, down = path[0] - path[1]
    assert across > 0 and down / across == pytest.approx(-3 / 2, abs=0.01)


def test_one_variable_gets_a_graph_that_skips_what_is_outside_the_domain(ask):
    problem = {"f": "x - log(x)", "x0": "0.05", "method": "newton", "steps": "6"}
    graph = picture(ask("solution", problem=problem, plot=True)).find(f"{SVG}svg/{SVG}path").get("d")
    assert graph.count("M") == 1
    assert float(graph[1:].split()[0]) > 10


def test_three_variables_get_the_solution_and_a_reason_for_no_plot(ask):
    html = ask("solution", problem={"f": "x^2 + y^2 + z^2", "x0": "1", "method": "cg"}, plot=True)["html"]
    assert "<math" in html
    assert "one or two variables" in html


@pytest.mark.parametrize(("notation", "names"), [("standard", "x₀ x₁ x₂"), ("chong-zak", "x⁽⁰⁾ x⁽¹⁾ x⁽²⁾")])
def test_the_plot_comes_first_and_names_each_iterate_beside_its_dot(ask, bowl, notation, names):
    reply = ask("solution", problem=bowl | {"notation": notation}, plot=True)
    assert reply["html"].index("<figure>") < reply["html"].index("<h4>")
    labels, (*later, start) = picture(reply).findall(f"{SVG}g/{SVG}text"), picture(reply).iter(f"{SVG}circle")
    assert [label.text for label in labels] == names.split()
    for label, dot in zip(labels, [start, *later], strict=True):
        assert np.hypot(*(float(label.get(axis)) - float(dot.get(f"c{axis}")) for axis in "xy")) < 25


def test_a_header_of_maths_alone_has_text_too(ask, parsed, bowl):
    headers = re.findall("<th .*?</th>", ask("solution", problem=bowl)["html"])
    texts = [parsed(re.sub("<math.*?</math>", "", header)).text for header in headers]
    assert texts[:2] == ["k", "x_k"]
    assert all(texts)
