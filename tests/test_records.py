"""Records share their code, and must still behave as dataclasses do."""

import dataclasses
import inspect
import pickle
from dataclasses import dataclass, field

import pytest

from exactopt.patterns import lazy_pattern
from exactopt.records import cached_property, record, replace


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


def order(decorator, **options):
    @decorator(**options)
    class Order:
        item: str
        count: int = 1
        extras: tuple = field(default_factory=tuple)
        note: str = field(default="", compare=False, repr=False)

    return Order


def outcome(action, *arguments, **keywords):
    try:
        return action(*arguments, **keywords)
    except TypeError:
        return TypeError


def behaviour(made, replace):
    one = made(item="tea", note="hot")
    calls = [((), {}), (("tea", 2), {}), (("tea", 2, (3,), ""), {}), (("tea",), {"item": "tea"}), ((), {"size": 1})]
    changes = [{}, {"count": 2}, {"item": "milk", "extras": (1,)}, {"size": 1}]
    built = [outcome(made, *arguments, **keywords) for arguments, keywords in calls]
    built += [outcome(replace, one, **change) for change in changes]
    others = [made(item="tea"), made(item="tea", count=2), ("tea", 1, ())]
    return (
        [each if each is TypeError else dataclasses.astuple(each) for each in built],
        [one == other for other in others],
        outcome(lambda: len({one, others[0]})),
        repr(one).rpartition(".")[2],
        made.__match_args__,
        hasattr(one, "__dict__"),
        dataclasses.astuple(one),
    )


@pytest.mark.parametrize("slots", [False, True])
@pytest.mark.parametrize("kw_only", [False, True])
@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("eq", [False, True])
def test_a_record_behaves_as_a_dataclass(eq, frozen, kw_only, slots):
    options = {"eq": eq, "frozen": frozen, "kw_only": kw_only, "slots": slots}
    ours = order(record, **options)
    expected = behaviour(order(dataclass, **options), dataclasses.replace)
    assert behaviour(ours, replace) == behaviour(ours, dataclasses.replace) == expected


def test_a_subclass_keeps_its_parents_fields_and_defaults():
    @record(kw_only=True)
    class Urgent(order(record, kw_only=True)):
        hours: int

    assert dataclasses.astuple(replace(Urgent(item="tea", hours=2), hours=1)) == ("tea", 1, (), "", 1)


def test_defaults_stay_on_the_class_only_on_request():
    assert order(record, class_defaults=True).count == 1
    assert not hasattr(order(record), "count")


def test_a_record_of_one_field_is_replaced():
    @record()
    class Box:
        content: tuple

    assert replace(Box((1, 2))) == Box((1, 2)) != replace(Box((1, 2)), content=())


def test_a_record_that_is_not_frozen_can_change():
    made = order(record, frozen=False)
    changed = made("tea")
    changed.count += 1
    assert changed == made("tea", 2)


@pytest.mark.parametrize("original", [Interval(0, 5), Basket("a", ["fig"])])
def test_records_are_pickled(original):
    assert pickle.loads(pickle.dumps(original)) == original


@pytest.mark.parametrize(
    "members",
    [{"__post_init__": print}, {"b": field(init=False)}, {"b": field(kw_only=True)}, {"a": 1}],
    ids=["post_init", "no argument", "one keyword", "default first"],
)
def test_what_a_record_cannot_do_is_refused(members):
    with pytest.raises(TypeError, match="Odd"):
        record()(type("Odd", (), {"__annotations__": {"a": int, "b": int}, **members}))


def test_a_cached_property_is_computed_once_for_each_instance():
    @record()
    class Tally:
        calls: list

        @cached_property
        def length(self):
            self.calls.append(None)
            return len(self.calls)

    first, second = Tally([]), Tally([None])
    assert (first.length, first.length, second.length, first.calls) == (1, 1, 2, [None])


def test_a_lazy_pattern_is_compiled_only_when_used():
    broken = lazy_pattern("(")
    with pytest.raises(Exception, match="unterminated"):
        broken.search("")
    assert lazy_pattern("a+").sub("b", "caat") == "cbt"
