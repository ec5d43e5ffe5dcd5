"""Recognising an iterate, whole or coordinate by coordinate: (x₁, y₁) is x₁, and a scalar y₁ is its second entry."""

from typing import NamedTuple

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import is_zero, shape
from exactopt.checking.runs.options import Goal
from exactopt.checking.runs.survey import Survey
from exactopt.checking.text import letters
from exactopt.records import replace
from exactopt.terms.tree import Symbol, as_integer, integer


class Iterate(NamedTuple):
    """`name` carries its index and label."""

    name: Symbol
    entry: int | None = None


def iterate_in(names: tuple[Symbol, ...], value: Value | None, survey: Survey, goal: Goal) -> Iterate | None:
    variables, size = goal.objective.variables, len(goal.objective.variables)
    if not names or names[0].accent or names[0].label not in letters.LATEST + letters.NEXT:
        return None
    first = names[0]
    if len(names) > 1:
        if tuple(replace(name, label="") for name in names) == variables:
            return Iterate(Symbol("x", label=first.label))
        by_letter = [name.name for name in names] == [variable.name for variable in variables]
        is_whole = by_letter and all(name.index == first.index for name in names)
        return Iterate(Symbol("x", first.index, first.label)) if is_whole else None
    if first.entry is not None:
        entry = (as_integer(first.entry) or 0) - 1
        return (
            Iterate(replace(first, entry=None), entry)
            if first.name in survey.iterate_letters and 0 <= entry < size
            else None
        )
    is_origin = value is not None and is_zero(value) and first.index in (None, integer(0)) and first.name != "y"
    if size == 1 or value is None or shape(value) != (1, 1) or (is_origin and (first.index or variables[0].index)):
        fits = value is None or shape(value) == (size, 1) or (is_origin and shape(value) == (1, 1))
        return Iterate(first) if first.name in (*survey.iterate_letters, variables[0].name) and fits else None
    if replace(first, label="") in variables:
        return Iterate(Symbol("x", label=first.label), variables.index(replace(first, label="")))
    plain = Symbol(first.name)
    is_by_coordinates = plain in variables and any(
        name.name == variables[0].name and shape(chain.stated) == (1, 1) for name, chain in survey.values.items()
    )
    return Iterate(Symbol("x", first.index), variables.index(plain)) if is_by_coordinates else None
