import json
from html.parser import HTMLParser

import pytest

from exactopt.page.jobs import answer


class Parsed(HTMLParser):
    """Each element as its attributes and its tag, and all the text."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append({"tag": tag, **dict(attributes)})

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [element[attribute] for element in self.elements if attribute in element]


@pytest.fixture
def parsed():
    return Parsed


@pytest.fixture
def ask():
    return lambda job, text="", **request: answer(json.dumps({"job": job, **request}), text.encode())


@pytest.fixture
def bowl():
    """By hand: g₀ = (1, 1), α₀ = 2/10, x₁ = (−1/5, −1/5), g₁ = (2/5, −2/5), β₀ = 4/25."""
    return {"A": "[2 1; 1 6]", "b": "(1, 1)", "x0": "0", "method": "cg"}
