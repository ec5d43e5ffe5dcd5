from dataclasses import replace

import pytest

from exactopt.arithmetic.scalars import precision
from exactopt.claims.reading import build_claim
from exactopt.claims.testing.cases import WORKING_DIGITS, ClaimEvaluator
from exactopt.claims.testing.search import Search
from exactopt.claims.verdicts import Working
from exactopt.problems.settings import Setting
from exactopt.terms.tree import Array, Relation, Symbol, walk

SQUARED, WEAKER = (Symbol("w"), Symbol("v")), {"<": "<=", ">": ">="}


@pytest.fixture(scope="session")
def claim_of():
    return lambda **keys: build_claim({key: Setting(raw, key) for key, raw in keys.items()}, "claim", "test")


@pytest.fixture(scope="session")
def evaluated():
    """The search after plain evaluation on small integers, which no prover has a part in."""

    def run(claim):
        search = Search(ClaimEvaluator(claim), seed=1)
        with precision(WORKING_DIGITS):
            search.try_small_integers()
        return search

    return run


@pytest.fixture(scope="session")
def written_equations():
    """The equations and bounds that a written proof displays, as one claim under the same assumptions."""

    def gather(claim, proof):
        chains = [part for passage in proof.write() for part in passage if isinstance(part, Working)]
        named = {
            chain.first: chain.links[0][1] for chain in chains if chain.first in SQUARED and not claim.owns(chain.first)
        }
        links = [Relation(sign, chain.first, side) for chain in chains for sign, side in chain.links]
        # The strict form of a lemma is about a vector that is not zero, or two that are not parallel.
        links = [replace(link, operator=WEAKER.get(link.operator, link.operator)) for link in links]
        links = [link for link in links if not any(isinstance(node, Array) for node in walk(link.right))]
        given = {Symbol("z"): "vector", **claim.given}
        return replace(claim, given=given, lets={**claim.lets, **named}, conclusions=tuple(links))

    return gather
