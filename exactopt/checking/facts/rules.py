"""A general rule at one index."""

from functools import lru_cache

from exactopt.checking.facts.premises import Rule
from exactopt.checking.facts.view import Facts
from exactopt.checking.literal import entry_term
from exactopt.checking.text.letters import family_of, running_index
from exactopt.records import replace
from exactopt.terms.tree import Call, Power, Symbol, Term, as_integer, integer, rewrite, symbols


def formulas_for(name: Symbol, facts: Facts) -> list[tuple[Rule, Term]]:
    """What the author's formulas for this very name, and their rules in k, say that it is. The latest comes first."""
    return facts.once(("formulas", name), lambda: _formulas_for(name, facts))


def _formulas_for(name: Symbol, facts: Facts) -> list[tuple[Rule, Term]]:
    found = [(rule, rule.body) for rule in facts.rules(name)]
    index, entry = as_integer(name.index), as_integer(name.entry)
    if index is None:
        return found
    for own_entry in dict.fromkeys((entry, None)):
        for rule in facts.rules((family_of(name), own_entry)):
            # ω_k = ω₀ + kπ says nothing of ω₀.
            if (running := running_index(rule.name.index)) and index >= running[1] and name not in symbols(rule.body):
                body = _at_index(rule, running[0], index - running[1])
                found.append((rule, body if entry is None or own_entry else entry_term(body, entry - 1)))
    return found


@lru_cache(maxsize=256)
def _at_index(general: Rule, counter: Symbol, k: int) -> Term:
    def named(name: Symbol) -> Symbol:
        running = running_index(name.index)
        return replace(name, index=integer(k + running[1])) if running and running[0] == counter else name

    def rule(node: Term) -> Term | None:
        match node:
            case Symbol():
                return integer(k) if node == counter else named(node)
            case Call(function, arguments):
                return Call(named(function), tuple(rewrite(argument, rule) for argument in arguments))
            case Power(base, Symbol() as exponent) if exponent == counter:
                return Power(rewrite(base, rule), integer(k))
        return None

    return rewrite(general.body, rule)
