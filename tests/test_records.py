"""Records share their code, and must still behave as dataclasses do."""

import inspect
from dataclasses import field, replace

import pytest

from exactopt.patterns import lazy_pattern
from exactopt.records import record


@record(slots=True)
class Interval:
    low: int
    high: int = 1


@record()
class Basket:
    owner: str
    fruit: list = field(default_factory=list)


def test_fields_are_taken_by_position_name_or_default():
    assert Interval(0) == Interval(high=1, low=0) == replace(Interval(0, 5), high=1)
    assert str(inspect.signature(Interval)) == "(low, high=1)"
    with pytest.raises(TypeError, match=r"Interval\.__init__\(\) missing .* 'low'"):
        Interval()


def test_each_record_gets_its_own_default_from_a_factory():
    assert Basket("a").fruit == []
    assert Basket("a").fruit is not Basket("b").fruit


def test_a_lazy_pattern_is_compiled_only_when_used():
    broken = lazy_pattern("(")
    with pytest.raises(Exception, match="unterminated"):
        broken.search("")
    assert lazy_pattern("a+").sub("b", "caat") == "cbt"
