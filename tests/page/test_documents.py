from pathlib import Path

import pytest

SAMPLE = (Path(__file__).parents[2] / "docs" / "samples" / "homework.tex").read_text(encoding="utf-8")
HOSTILE = '<img src=x onerror=alert(1)>" style="color:red'


def test_each_finding_has_a_mark_that_opens_its_own_note(ask, parsed):
    reply = ask("check", SAMPLE)
    page = parsed(reply["html"])
    assert page.values("data-verdict") == [*5 * ["correct"], "wrong", "carried"]
    assert page.values("aria-controls") == page.values("id")
    assert "β₀ = 4: wrong" in page.text
    assert page.values("aria-label") == []
    assert "7 of 7 calculations checked" in reply["overview"]


def test_a_note_gives_the_hint_then_the_witness_then_the_value(ask, parsed):
    note = ask("check", SAMPLE)["html"].split('class="note wrong"')[1]
    hint, witness, value = (parsed(f"<i {part}").text for part in note.split("</details>")[0].split("<details"))
    assert "the ratio upside down" in hint
    assert "Fletcher–Reeves" in witness
    assert "should be 14" in value  # the fraction 1/4
    assert "14" not in hint + witness


def test_a_witness_cites_its_premises_and_nothing_else(ask, parsed):
    html = ask("check", SAMPLE)["html"]
    cites = set(parsed(html).values("data-cites")[0].split())
    spans = [parsed(f"<span data-cited{part.split('</math>')[0]}") for part in html.split("<span data-cited")[1:]]
    cited = [span.text.split("\n")[0] for span in spans if cites & set(span.values("data-cited")[0].split())]
    assert cited == ["Conjugate gradients", "f(x)", "x0", "g1"]


def test_hints_only_sends_no_right_value(ask, bowl):
    assert "<mn>25</mn>" in ask("check", "beta0 = 6", problem=bowl)["html"]
    held_back = ask("check", "beta0 = 6", problem=bowl, hints=True)["html"]
    assert 'data-verdict="wrong"' in held_back
    assert "25" not in held_back


def test_a_query_is_unchecked_and_no_slip(ask, parsed):
    reply = ask("check", "Let $f(x) = x^3 + x$. Then $f(7) = 1234$.")
    assert parsed(reply["html"]).values("data-verdict") == ["unchecked"]
    assert "1 query" in reply["overview"]
    assert "Nothing could be checked" in reply["overview"]


def test_a_file_that_is_not_there_gets_a_mark_too(ask, parsed):
    page = parsed(ask("check", "\\section{One}\n\\input{missing}\n$1 + 1 = 2$")["html"])
    assert sorted(page.values("data-verdict")) == ["correct", "unchecked"]


@pytest.mark.parametrize("name", ["", f"{HOSTILE}.md", "a.tex"])
def test_hostile_text_stays_text(ask, parsed, name):
    text = f"# {HOSTILE}\n\n\\section{{{HOSTILE}}} {HOSTILE} $1 + 1 = 3$, $2 + 2 = \\text{{{HOSTILE}}}$"
    page = parsed(ask("check", text, name=name)["html"])
    assert "wrong" in page.values("data-verdict")
    assert "img" not in page.values("tag")
    assert page.values("onerror") == page.values("style") == page.values("data-style") == []


def test_an_error_names_the_field_or_the_file(ask, bowl):
    assert ask("check", "x1 = 1", problem=bowl | {"x0": "(1, 2, 3)"}) == {
        "key": "x0",
        "error": "has 3 entries, but A's size needs 2",
    }
    assert ask("check", "GIF89a", name="folder/scan.gif")["error"].startswith("scan.gif: a photo")


@pytest.mark.parametrize("text", ["1 + 1 = 2\nthe minimum is 3", "1 + 1 = 3"])
def test_the_overview_says_that_unmarked_values_were_not_checked(ask, parsed, text):
    overview = parsed(ask("check", text)["overview"])
    assert "Only marked values were checked" in overview.text
    assert "progress" not in overview.values("tag")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("so a = 1, b = 2", "soa=1,b=2"),
        ("a = 1; b = 2, hence c = 3\nd = 4", "a=1,b=2,hencec=3d=4"),
        ("Take $a = 1 \\quad b = 2$, $c = 3$ and $d = 4$", "Takea=1,b=2,c=3andd=4"),
        ("So $a = 1 \\implies b = 2$", "Soa=1⟹b=2"),
    ],
)
def test_neighbouring_statements_are_parted_by_one_comma(ask, parsed, text, shown):
    assert "".join(parsed(ask("check", text)["html"]).text.split()) == shown
