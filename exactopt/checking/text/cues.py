"""The cues in prose, in the languages that we know them in. A cue suggests a reading, and settles nothing."""

import re
from collections.abc import Sequence
from functools import lru_cache

from exactopt.methods.registry import METHODS, Feature, has, methods_with
from exactopt.patterns import lazy_pattern
from exactopt.problems.keys import Key


def any_of(*patterns: str) -> re.Pattern[str]:
    return lazy_pattern("|".join(patterns))


# Patterns are for lower-case text. The order matters: a phrase that is matched is taken out of the text.
# These come before the methods' own cues: the name of a family, and phrases that name no method.
_QUASI_NEWTON = any_of(r"[qc]uasi.{0,2}newton|квазиньютон|拟牛顿|準ニュートン|variable metric")
_NO_METHOD = any_of(r"(?:newton|steepest[- ]descent)(?:'s)? point")
_SEARCHES = (
    ("strong-wolfe", any_of(r"strong wolfe|wolfe fort|starke\w* wolfe")),
    ("wolfe", any_of(r"wolfe|вольф")),
    ("armijo", any_of(r"armijo|backtrack|sufficient decrease|армихо|回溯")),
    ("open", any_of(r"inexact|goldstein|golden|fibonacci|grid search|barzilai|secant method|inesatt")),
    (
        "exact",
        any_of(
            r"\bexact(?:ly)?[- ](?:line|step|search|minimi[sz](?!er)|one-d|1-?d)|line.?search\w* (?:is |are )?exact",
            r"optimal step|for (?:the )?optimal ?(?:\n|$)|line minimi[sz]ation|minimi[sz]\w+ (?:\w+ ){0,2}along",
            r"(?<!soluzione )(?<!minimo )\besatt[ao]\b|(?<!solution )(?<!solución )\bexact[ae]\b",
            r"(?<!solução )\bexata\b|\bexakte(?!\w* (?:minim|lösung|wert))",
            r"pas optimal|pass?o [oó]p?t+im|точн\w+ (?:\w+ )?поиск|精确(?!解|值)|厳密(?!解)|optimale\w* schritt",
        ),
    ),
    (
        "unit",
        any_of(r"(?:unit|natural|full)[- ](?:newton )?step|pure newton|step.{0,8} (?:of |is )?(?:one|1)\b(?![./,]\d)"),
    ),
    (
        "given",
        any_of(
            r"(?:fixed|constant|given)[- ]step|learning rate|pas (?:fixe|constant)|pass?o (?:fi|co)|学习率|固定",
            r"(?:fest|konstant)\w* schritt|постоянн\w+ шаг|lernrate|tasa de aprendizaje",
        ),
    ),
)

# Methods and variations whose steps are not those of any that we run, though the first may agree.
_OTHER_METHODS = (
    r"project(?:ed|ion)|proximal|damp|modified|regulari[sz]|levenberg",
    r"stochastic|\badam\b|adagrad|rmsprop|coordinate|barzilai|frank.{1,3}wolfe",
    r"subgradient|broyden(?!.{1,3}fletcher)|double.dog|gedämpft|amorti|проекци|демпфир|投影|阻尼",
    r"fibonacci|dichotom|дихотом|二分|nelder|hooke|powell.s|\bsgd\b|mini.?batch|projizier|proyect|projet[éa]|clip",
    r"weight decay|lanczos|normal equations|marquardt|shifted|jacobi\b(?!.{1,3}(?:matri|precond))|seidel|relax",
    r"\bs?sor\b|richardson|fixed.point|simple iteration|regula falsi|false position|steffensen|halley",
    r"(?:finite|forward|central).differen|in the\s+norm|\bin turn\b|\bsamples?\b|ridge|lasso|new variables",
    r"precondition|barrier|penalt|conjugate.direction|restart|scal(?:e|ed|ing)\b|change of variables|weighted least",
)
_OF_A_METHOD = any_of(
    r"\b(?:us(?:e|ing)|appl|method|algorithm|step|iterat|updat|optimi[sz]|descent|gradient|newton|regression|run\b)",
    r"verfahren|m[ée]t[h]?od|метод|法",
)
CONSTRAINED = any_of(
    r"(?<!un)constrain|subject to|s\.t\.|\bkkt\b|lagrang|feasible|vincol|restric|contrainte|ограничен|约束",
    r"nebenbedingung|\bbound(?:s|ary)?\b|\bactive\b|end.?point|restri[çc]|sujet[oa] a",
)
SUBJECT_TO = any_of(r"subject to|\bs\.t\.|\bkkt\b|lagrang|nebenbedingung|sujet[oa] a|sous (?:la |les )?contrainte")
ROOTS = any_of(r"\broots?\b|\bzeros?\b|nullstelle|racine|ra[íi]z|radice|корн|корень|raphson|to solve|求根")
ASCENT = any_of(r"ascen[ts]|maximi[sz]|massimi|aufstieg|salita|上升|подъ[её]м")
_EXERCISE = (
    r"problem|exercise|question|example|task|aufgabe|beispiel|esercizio|esempio|ejercicio|ejemplo|exercice|exemple"
    r"|exercício|quest[aã]o|zadanie|örnek|soru|bài tập|ví dụ"
    r"|задач|задани|пример|упражнени|第.{1,3}[题題]|[问問][题題]|[习例][题題]"
)
EXERCISE = any_of(rf"^\W*(?:(?:first|second|third|next|another|[\d.]+) )?(?:{_EXERCISE}|q\d|\d+(?:\.\d+)?\W*$)")
# Headings and environments that go on with the work above them.
GOING_ON = any_of(
    r"^\W*(?:(?:begin|end|first|second|third|next|\d+\w{0,2}\W*) )?(?:it[eé]ra|step|round|schritt|pass?o|étape"
    r"|итерац|шаг)",
    r"^\W*(?:(?:begin|end) )?(?:sol|answer|ans\b|lösung|loesung|proof|subprob|resp|risp|решени|解)",
    r"^\W*(?:part )?\W*[a-h]\W*$",
)
# A few words and a full stop or colon, as in "(b) Conjugate gradients:".
LEAD_IN = any_of(r"^\W*(?:\w{1,3}\))?\W*((?:[^\s.:]+ ){0,3}[^\s.:]+)[*_]*[.:：]")
PART = any_of(r"\W*(?:[a-h]|i+v?)\)|\W*(?:now|next|repeat|instead|part)\b")
ITEM_LABEL = any_of(r"[•◦]|[(（]?(?:\d{1,3}|[a-h]|[iv]{1,3})(?:[)）．]|\.(?!\S))")
CASE = any_of(
    r"^\W*(?:case|fall|cas|caso|случай|情况|情形)\s*(?:\d|[a-d]\b|[iv]+\b|[:.]|$)",
    r"^\W*in the (?:first|second|third|fourth|last|other) case",
)
SUPPOSING = any_of(
    r"\b(?:if|when|suppose|assum\w+|case|for|try|wenn|falls|für|si|se|если|при)\W*(?:that\W*)?$|[若当]\W*$"
)
GIVING = any_of(
    r"\b(?:let|take|set|choose|pick|given|suppose|if|try|with|use|using|consider|define|sei|soit|sea|sia)\W*$"
)
TRYING = any_of(r"\b(?:try|tried|trial|attempt|test|versuch|probe|prova|prueba|essa|suppose)\w*\W*(?:\w+\W*)?$")
# What stands around an equation that is written down in order to be met or denied.
DENIAL = any_of(
    r"^[^.]{0,40}?(?:contrad[di]|false|impossible|absurd|not (?:true|possible|hold|satisf)|fails|no solution"
    r"|widerspruch|противореч|矛盾)",
    r"^\W*(?:\?|no\b)",
)
DEMAND = any_of(
    r"\b(?:if|whether|suppose|assum\w+|unless|until|want|need|require\w*|wrong\w*|incorrect\w*)\W*(?:that\W*)?$",
    r"\bwould \w+\W*$",
)
UNIT = any_of(r"^[ ~]*(?:%|(?!and\b|so\b|is\b)[^\W\d])")
PROVISO = any_of(
    r"^\W*(?:if|when|whenever|provided|unless|wenn|falls|si|se|lorsque|cuando|если|при)\b|^\W*[若当]",
    r"^\W*(?:for|für|pour|para|per)\W*$",
)
REASON = any_of(r"\b(?:since|because|da|weil|puisque|poiché|como|так как)\W*$|(?:由于|因为)\W*$")
SUBSTITUTING = any_of(r"substitut|plug|insert|einsetz|sustitu|sostitu|rempla[cç]|подстав|代入")
CONDITION = any_of(
    r"\b(?:so that|such that|subject to|s\.t|at which|for which|satisf\w+|sett?(?:ing)?|solv\w+)\W*$",
    r"(?:condi[tzcç]\w+(?: ini\w+)?|bedingung\w*|услови\w+|条件)\W*$",
)
REWRITING = any_of(
    r"expand|simplif|factor|multiply(?:ing)? out|complet\w+ the square|ausmultipl|vereinfach|développ|desarroll"
)
DICTATING = any_of(r"(?:along|given|in the|search|use the|using the|prescribed)(?: \w+){0,2} direction\W*$|\balong\W*$")
EIGENVALUES = any_of(r"eigen|autoval|propre|собственн|特征值|固有値|własn")
ESTIMATING = any_of(r"estim|approxim|guess|iterat|power method|rayleigh|näherung|aproxim|прибли|近似|迭代|幂法")
MULTIPLIERS = any_of(r"multipli(?:er|kator|cateur|cador)|lagrang|\bkkt\b")
HALVING = any_of(r"halv|halb|dimezz|mitad|пополам")
ORIGIN = any_of(
    r"(?:from|at|start\w*|is) the origin|zero (?:vector|start|initial)|dall'origine|desde el origen|ursprung"
)
MINIMISE = any_of(
    r"(?:m(?:in|ax)imi[sz]\w*|minimum of|work with|function|objective|funzione|función|fonction|funktion)\W*$"
)
STARTING = any_of(
    r"start|initial|begin|\bfrom\b|départ|depuis|desde|partendo|partir|inizial|inicial|ausgehend|начальн|初始|初期"
)
AT_A_POINT = any_of(r"\b(?:at|point|punkte?|stelle|punto|ponto|en|bei|in|from|when|for|точке)\W*$|[在点]\W*$")
THERE = any_of(r"\b(?:there|here|at (?:this|that|the (?:same|current|start\w*)) point|dort|allí|là)\b")
ELSEWHERE = any_of(r"^\W*(?:at|on|along|when|for|near|everywhere)\b(?! (?:this|that|the (?:same|current)))")
GRADIENT, HESSIAN = (
    any_of(r"gradient|градиент|梯度"),
    any_of(r"hess|second derivatives|zweiten ableitungen|гесс|[海黑][森塞]"),
)
_IS = r"(?: (?:is|of|be|equals))?\W{0,3}$"
_COMES_TO = r"(?: there| here| at (?:this|that) point)? (?:is|equals|becomes|comes to|are)(?: then| now| thus)?\W*$"
STEP_SIZE = any_of(r"(?:step.?(?:size|length)|learning rate|(?:fixed|with|with a) step|schrittweite|步长|шаг)" + _IS)
# Words that stand for a first side, as a name and a label.
NAMING_WORDS = (
    (any_of(r"\bradius" + _IS), "Delta", ""),
    (STEP_SIZE, "alpha", ""),
    (any_of(r"\b(?:the|its) gradient" + _COMES_TO), "nabla f", ""),
    (any_of(r"\b(?:the|its) hessian(?: matrix)?" + _COMES_TO), "nabla^2 f", ""),
    (any_of(r"\b(?:new|next|updated) (?:point|iterate|estimate|guess)" + _COMES_TO), "x", "new"),
    (any_of(r"\b(?:search|newton|descent) direction" + _COMES_TO), "p", ""),
    (any_of(r"\b(?:function|objective) value" + _COMES_TO), "f", ""),
    (any_of(r"\beigenvalues?(?: (?:is|are))?\W*$"), "lambda", ""),
    (any_of(r"\b(?:stationary|critical) points? (?:is|are)(?: at| therefore| thus)?\W*$"), "x", "*"),
)
DEFINITENESS = lazy_pattern(
    r"^\W*(?:(?:which|and|this matrix|it) )?is (?:(?:clearly|symmetric|and),? )*"
    r"(?P<kind>(?:positive|negative)[- ](?:semi-?)?definite|indefinite)"
    r"(?! (?:if|iff|when|only|for|as long|provided|on|in|over|along|with)\b)"
)
COLUMN_WORDS = (
    (any_of(r"step.?(?:size|length)|schrittweite"), "alpha", ""),
    (any_of(r"^\W*(?:gradient|grad)\W*(?:\(.*\))?$"), "nabla f", ""),
    (any_of(r"^\W*(?:search )?direction\W*$"), "p", ""),
    (any_of(r"^\W*(?:iterate|point|x value|current x)\W*$"), "x", ""),
    (any_of(r"^\W*(?:new|next|updated) (?:x|point|iterate)\W*$"), "x", "new"),
    (any_of(r"^\W*(?:function value|objective(?: value)?)\W*$"), "f", ""),
)
COUNTER_COLUMN = any_of(r"^\W*(?:it(?:er\w*)?|step|schritt|passo?|étape|итерац\w*|迭代\w*|no?|k|#)\W*(?:\w\W*)?$")
SENTENCE_END = any_of(r"[.!?。！？](?:(?<![.!?])|(?<!\bi\.e.)(?<!\be\.g.)(?<!\bs\.t.)(?:\s|$))")
WORD = lazy_pattern(r"\b(?!and\b)[^\W\d]\w+")
LISTING = lazy_pattern(r"(?:\W|\band\b)+$")
PLAIN_NUMBER = lazy_pattern(r"(?<![\w.])\d+(?:[./]\d+)?(?![\w)%/]|[.,]\d)")
TYPED_GIVEN = lazy_pattern(r"(?<![\w^])(?:f\((?:x|[a-z](?:_?\d)?(?:, ?[a-z](?:_?\d)?)+)\)|x_?0|x₀|[AQbc]) ?=")
PLAIN_TUPLE = lazy_pattern(r"[(\[]\s*-?[\d./]+(?:\s*[,;]\s*-?[\d./]+)+\s*[)\]]")


@lru_cache
def _variants(of: str | None, known: tuple[str, ...]) -> re.Pattern[str]:
    own = METHODS[of].keys if of else None
    ours = (METHODS[name].cue for name in known if has(name, Feature.VARIES) and METHODS[name].keys is not own)
    return any_of(*_OTHER_METHODS, *filter(None, ours))


def names_a_variant(text: str, *, beside_maths: bool = False, of: str | None = None) -> bool:
    """A surname, or "last modified", is no method: the sentence must speak of one, or hold the maths itself.

    A method is no variant `of` itself, nor of one that is written with the same keys.
    """
    variants = _variants(of, tuple(METHODS))
    sentences = filter(WORD.search, SENTENCE_END.split(text.lower()))
    return any((beside_maths or _OF_A_METHOD.search(sentence)) and variants.search(sentence) for sentence in sentences)


def _mentions(text: str, table: Sequence[tuple[object, re.Pattern[str]]]) -> list[int]:
    """The rows of the table that a lower-case text mentions, in the order of the text."""
    found: list[tuple[int, int]] = []
    for row, (_, pattern) in enumerate(table if WORD.search(text) else ()):
        for match in pattern.finditer(text) if pattern.search(text) else ():
            found.append((match.start(), row))
            text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return [row for _, row in sorted(found)]


@lru_cache(maxsize=1)
def _method_cues(known: tuple[str, ...]) -> list[tuple[tuple[str, ...], re.Pattern[str]]]:
    own = [((name,), lazy_pattern(cue)) for name in reversed(known) if (cue := METHODS[name].cue)]
    return [(methods_with(Feature.UPDATES), _QUASI_NEWTON), ((), _NO_METHOD), *own]


def methods_in(text: str) -> tuple[str, ...]:
    return _methods_in(text, tuple(METHODS))


@lru_cache(maxsize=4096)
def _groups_in(line: str, known: tuple[str, ...]) -> list[tuple[str, ...]]:
    table = _method_cues(known)
    return [table[row][0] for row in _mentions(line, table)]


@lru_cache(maxsize=4096)
def _methods_in(text: str, known: tuple[str, ...]) -> tuple[str, ...]:
    # Line by line, since a passage is made of pieces that have been looked at before.
    named = [group for line in text[:5000].lower().split("\n") for group in _groups_in(line.strip(), known)]
    if any(len(group) == 1 and has(group[0], Feature.UPDATES) for group in named):
        named = [group for group in named if len(group) == 1]
    return tuple(dict.fromkeys(method for group in named for method in group))


def searches_in(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_SEARCHES[row][0] for row in _mentions(text[:20000].lower(), _SEARCHES)))


def choices_in(text: str, key: Key) -> tuple[str, ...]:
    return tuple(choice for choice, cue in key.cues.items() if re.search(cue, text))


def turns_from(method: str, text: str, *, beside_maths: bool = False, is_heading: bool = False) -> bool:
    """Whether the words bring in a variant, or another method."""
    is_direct = beside_maths or (is_heading and len(text.split()) <= 2)
    kin = methods_with(Feature.UPDATES) if has(method, Feature.UPDATES) else ()
    for sentence in SENTENCE_END.split(text.lower()):
        if (is_direct or len(_OF_A_METHOD.findall(sentence)) > 1) and set(methods_in(sentence)) - {method, *kin}:
            return True
    return names_a_variant(text, beside_maths=is_direct, of=method)
