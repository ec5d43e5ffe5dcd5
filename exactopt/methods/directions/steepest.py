"""Steepest descent."""

from collections.abc import Iterator

from exactopt.methods import invariants
from exactopt.methods.directions.descent import STEEPEST, search_and_move
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work


def steepest_descent(work: Work) -> Iterator[None]:
    while True:
        yield
        work.let(STEEPEST)
        search_and_move(work)


STEEPEST_DESCENT = Method(
    name="steepest",
    title="steepest descent",
    aliases=("steepest-descent", "gradient-descent"),
    steps=steepest_descent,
    features=(Feature.LINE_SEARCH, Feature.DOWNHILL, Feature.USUAL),
    idea="Each step goes along the negative gradient, the direction in which $f$ falls fastest.",
    cue=r"steepest|gradient[- ](?:descent|ascent|method|algorithm)|cauchy'?s method"
    r"|m[eé]t(?:odo|hode) d\w+ gradient"
    r"|m[aá]xim[oa] (?:descens|descida|pendiente)|desc\w+ (?:d\w+|por) gradient|plus (?:forte|grande) pente"
    r"|steilsten? abstieg|gradienten(?:verfahren|abstieg|methode)|ripida discesa|najszybszego spadku"
    r"|gradient à pas|gradiente? desc|наискорейш|градиентн\w+ (?:спуск|метод)|最速下降|梯度下降|最急降下|경사",
    is_memoryless=lambda _: True,
    recurrence=lambda _: (STEEPEST,),
    theory=lambda *_: invariants.of("steepest").STEEPEST_DESCENT,
)
