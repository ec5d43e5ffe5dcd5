"""Which quantity of a run each of the author's letters may stand for, and from which index it counts."""

from collections.abc import Mapping

from exactopt.algebra.shapes import Shape
from exactopt.checking.facts.premises import Standing
from exactopt.checking.runs.options import Cast, Cost, Option
from exactopt.checking.runs.survey import Survey
from exactopt.checking.runs.usages import Usage
from exactopt.checking.text import cues, letters
from exactopt.checking.text.letters import Family, derivative_of, family_of
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.records import cached_property, record
from exactopt.terms.tree import Symbol

AFTER_THE_STEP = ("beta", "s", "y")
_WRITTEN_FOR_ANY = ("f", "g", "z", "B", "H", "pU", "pN", "p", "alpha", "s", "y", "beta")
# A direction or step may be counted by the iterate that it leads to, and these by the one that they come from.
_SHIFTABLE = ("p", "alpha", "beta", "s", "y", "t", "tpath", "rho", "pU", "pN", "pC", "B", "H")
_COSTS = list(Cost)

# The quantities that a family may stand for, and whether it surely stands for one of them.
Meanings = tuple[tuple[str, ...], bool]
_NONE: Meanings = (), False


@record()
class Casting:
    """The parts open to each family, for one method and one index of the first iterate."""

    survey: Survey
    usages: dict[Family, Usage]
    method: str
    base: int
    size: int

    @property
    def own(self) -> Mapping[str, Shape]:
        return METHODS[self.method].quantities

    @cached_property
    def updates(self) -> bool:
        return self.survey.updates_matrix(self.method)

    @cached_property
    def meanings(self) -> dict[Family, Meanings]:
        return {family: self._meanings(family, usage) for family, usage in self.usages.items()}

    def options(self) -> dict[Family, list[Option[Cast | None]]]:
        return {family: self._options(family) for family in self.usages if self.meanings[family][0]}

    def _options(self, family: Family) -> list[Option[Cast | None]]:
        (meanings, sure), usage = self.meanings[family], self.usages[family]
        rivals = ((other, *self.meanings[other]) for other in self.meanings if other != family)
        taken = {others[0] for other, others, is_sure in rivals if others and is_sure and self.usages[other].valued}
        # Ascent is descent with the signs of both the direction and the step turned.
        ascends = has(self.method, Feature.DOWNHILL) and self.survey.ascends
        standing = Standing.STATED if sure else Standing.ASSUMED
        options: list[Option[Cast | None]] = [] if sure else [Option(None)]
        for rank, meaning in enumerate(meanings):
            quantity, sign = meaning.lstrip("-"), -1 if meaning[0] == "-" else 1
            is_doubtful = rank and (meaning == "-g" or (meaning in taken and quantity not in "BH"))
            for shift, extra in self._shifts(quantity, usage).items():
                cost = max(extra, Cost.UNLIKELY if is_doubtful else Cost.NONE, key=_COSTS.index)
                signs = [sign, -sign] if quantity in ("p", "beta") and usage.is_subtracted else [sign]
                signs = [-sign, sign] if quantity in ("p", "alpha") and ascends else signs
                options += (Option(Cast(quantity, self.base + shift, each), cost, standing) for each in signs)
        return options

    def _shifts(self, quantity: str, usage: Usage) -> dict[int, Cost]:
        """How far the indices may run ahead of the iterate's, the likelier first."""
        if notation := self.survey.keys.notation:
            return {notation.shifts.get(quantity, 0): Cost.NONE}
        if quantity not in _SHIFTABLE or not usage.indices:
            return {0: Cost.NONE, 1: Cost.UNLIKELY} if quantity == "g" and usage.indices else {0: Cost.NONE}
        least = min(index for index, _ in usage.indices)
        if self.survey.is_answer_sheet and quantity != "beta":
            # One value under another index is a slip, but several are a convention.
            return {0: Cost.NONE, 1: Cost.UNLIKELY} if least > 0 else {0: Cost.NONE}
        if least <= self.base:
            return {least - self.base if least >= self.base - 1 else 0: Cost.NONE}
        index, latest = usage.indices[0]
        is_ahead = latest is not None and index == latest + (quantity not in AFTER_THE_STEP)
        first = int(is_ahead and quantity not in "BH" and not self.survey.is_typed)
        return {first: Cost.NONE, 1 - first: Cost.UNUSUAL}

    def _meanings(self, family: Family, usage: Usage) -> Meanings:
        name, label, _ = family
        if named := self._by_notation(family):
            return (named,), True
        if has(self.method, Feature.VARIES) and (meanings := self._of_a_variant(family)):
            return meanings
        height, width = next(iter(usage.shapes.most_common(1)), ((0, 0), 0))[0]
        is_vector = height in (0, self.size) and width <= 1
        if has(self.method, Feature.ONE_VARIABLE):
            return self._in_one_variable(family)
        if name in self.survey.iterate_letters and not label:
            return _NONE
        if label and label.lower() != self.method:
            corners = letters.CORNERS.get(label, ()) if has(self.method, Feature.TRUST_REGION) and is_vector else ()
            if name in self.survey.iterate_letters:
                return tuple(f"x{corner[1]}" for corner in corners if corner in ("pU", "pN")), False
            if corners and name in letters.VECTORS:
                return corners, True
            return ("p",) if name in ("p", "d") and is_vector else (), False
        name = (
            name.lower()
            if name.lower() in (*letters.STEPS, "beta", "grad", "gradient") and len(name) > 1 and name != "Delta"
            else name
        )
        if is_vector and name in letters.VECTORS and (usage.valued or name not in (*letters.STEPS, "c") or name == "s"):
            return self._vector(name, usage)
        is_hessian = derivative_of(Symbol(name)).order == 2 or name == "F"
        if width in (0, self.size) and height == width and (name in letters.MATRICES or is_hessian):
            return self._matrix(name, usage, is_hessian)
        return self._scalar(name, usage) if height <= 1 else _NONE

    def _by_notation(self, family: Family) -> str | None:
        """The quantity that a problem file's notation, or our own, gives this name."""
        if notation := self.survey.keys.notation:
            shared = () if has(self.method, Feature.ONE_VARIABLE) else _WRITTEN_FOR_ANY
            for quantity in dict.fromkeys((*shared, *self.own)):
                if family_of(notation.symbol(quantity)) == family:
                    return quantity
        return family.name if family.name in ("pU", "pN", "radius") else None

    def _of_a_variant(self, family: Family) -> Meanings | None:
        """The method's own letters mean here what they do not elsewhere, and those of its constants nothing."""
        method, name = METHODS[self.method], family.name
        if name in self.own and name not in ("B", "H"):
            return (name,), self.survey.is_answer_sheet
        constant = next((each for key in method.keys.values() for each in key.letters if self._is_stated(each)), None)
        return _NONE if name in (constant, *method.scratch) or (name in ("B", "H") and name not in self.own) else None

    def _is_stated(self, letter: str) -> bool:
        return self.survey.value(Symbol(letter)) is not None

    def _in_one_variable(self, family: Family) -> Meanings:
        if family.name in letters.INTERVAL_ENDS and has(self.method, Feature.INTERVAL):
            return (letters.INTERVAL_ENDS[family.name],), True
        if family.name in letters.INNER_POINTS and has(self.method, Feature.INNER_POINTS):
            place = letters.INNER_POINTS.index(family.name)
            has_partner = Family(letters.INNER_POINTS[place ^ 1]) in self.usages
            return (("u", "v"), ("v", "u"))[place % 2], has_partner or family.name in "uv"
        if family.name in letters.MIDPOINTS and has(self.method, Feature.MIDPOINT):
            return ("middle",), False
        return (("g",), True) if family.name in ("g", "f'") else (("f",), True) if family.name == "f" else _NONE

    def _vector(self, name: str, usage: Usage) -> Meanings:
        meanings = letters.VECTORS[name]
        if name == "g" and self.updates and self.usages.get(Family("nabla f"), Usage()).valued:
            meanings = (*meanings, "y")
        if "s" in meanings and (usage.is_direction or not self.updates):
            meanings = (
                ("p", "s")
                if usage.is_direction or name != "Delta x" or has(self.method, Feature.NEWTON_STEP)
                else ("s", "p")
            )
        sure = (
            name in letters.SURE_VECTORS
            or (self.updates and name in ("delta", "gamma", "q") and bool(usage.indices))
            or (name == "z" and "preconditioner" in self.survey.keys.settings)
        )
        # In one variable every number has the shape of a vector.
        sure &= self.size > 1 or self.survey.is_answer_sheet or name in ("nabla f", "f'", "g") or not usage.valued
        sure &= self.updates or name not in ("y", "Delta g")
        return meanings, sure and (bool(usage.indices) or not usage.valued or name not in ("r", "S", "y"))

    def _matrix(self, name: str, usage: Usage, is_hessian: bool) -> Meanings:
        if self.survey.is_answer_sheet and name in ("B", "H"):
            return (name, "B") if name == "H" and not self.updates else (name,), True
        if not self.updates:
            return ("B",) if is_hessian else ("B", "H"), is_hessian or name in ("H", "B")
        if is_hessian or (usage.valued and not usage.indices and name != "B"):
            return ("hessian", "H", "B")[: 1 if is_hessian else 3], is_hessian
        meanings = ("B", "H") if name in ("B", "A", "G", "Q") or usage.is_solved_with else ("H", "B")
        return meanings, name in ("H", "B") or bool(usage.indices)

    def _scalar(self, name: str, usage: Usage) -> Meanings:
        others = {family.name: other for family, other in self.usages.items() if other is not usage}
        if name in (
            "f",
            *(each.name.name for each in self.survey.definitions if each.may_be_objective and each.name.name != "g"),
        ):
            return ("f",), bool(usage.indices)
        if has(self.method, Feature.TRUST_REGION):
            radius = ("radius",) if name == "Delta" or "Delta" not in others else ()
            along = ("t", "tpath", "tau") if "t" in self.own else ("tau",)
            table = {"Delta": radius, "delta": radius, "rho": ("rho",), "gamma": ("gamma",), "t": along, "tau": along}
            return table.get(name, along if name in letters.STEPS else ()), name in table and name != "gamma"
        if name == "beta" or (name == "gamma" and "beta" in self.own and not usage.is_step):
            return ("beta",) if "beta" in self.own else (), name == "beta"
        if name not in (*letters.STEPS, "step") or usage.is_counter:
            return _NONE
        has_rival = any(other.is_step or (each == "alpha" and other.valued) for each, other in others.items())
        is_only = bool(usage.indices) and not any(
            each in letters.STEPS and other.indices and other.shapes[1, 1] for each, other in others.items()
        )
        text = self.survey.example.text
        is_taken = name == "lambda" and (cues.EIGENVALUES.search(text) or cues.MULTIPLIERS.search(text))
        is_usual = (name in letters.USUAL_STEPS or (is_only and name in ("gamma", "sigma", "h", "mu"))) and not is_taken
        return ("alpha",), usage.is_step or (is_usual and not has_rival) or (name == "alpha" and bool(usage.indices))
