"""The cues in prose that say what an equation is for."""

from exactopt.checking.text.cues import any_of
from exactopt.patterns import lazy_pattern
from exactopt.terms.latex.vocabulary import word_set

SUBJECT_TO = any_of(
    r"(?:(?:subject(?:ed)? to|under)(?: the)?(?: \w+)? (?:constraints?|conditions?)|subject(?:ed)? to|\bs\. ?t\b|\bst\b"
    r"|constrained (?:to|by)|unter de[rn] nebenbedingung\w*|u\. ?d\. ?n|sujet[oa]s? a|sujeit[oa] a|soggett[oa] a"
    r"|\bs\. ?[ac]\b|sous (?:la|les) contraintes?|при услови\w+|при ограничени\w+|约束(?:条件)?)\W*$"
)
# These bring in a constraint only in a sentence that asks for an optimum.
CONFINING = any_of(
    r"(?:constraints?(?: is| are| that)?|such that|with|given(?: that)?|nebenbedingung\w*|restri\w+|vincol[oi]"
    r"|\bon the (?:unit )?(?:circle|ellips\w+|sphere|line|plane|curve|surface|parabola|dis[ck]))\W*$"
)
OPTIMISING = any_of(r"\b(?:m[iaíá][nx]|m[iaíá][nx]im\w+|massim\w+|extrem\w+|optimi[sz]e|largest|smallest)\b")
ALTERNATIVE = any_of(r"\b(?:or|either|oder|ou|o|или)\b|或")
JOINING = any_of(r"^\W*(?:(?:and|or|either|und|oder|et|ou|e|y|o|и|или|和|或)\W*)?$")
ALONG_WITH = any_of(r"^\W*(?:with|(?:with|and)(?: \w+){0,2} multipliers?)\W*$")
CONCLUDING = any_of(
    r"\b(?:so|thus|hence|therefore|then|gives?|giving|yield\w*|impl(?:y|ies|ying)|get|obtain\w*|finds?|follows|means"
    r"|leads? to|leaves|becomes?|reduces to|simplif\w+|rearrang\w+|substitut\w+ (?:\w+ )?in\w*|i\.e|that is|whence"
    r"|active|binds|binding|solutions?|solving|see|conclude|from|we have|somit|daher|folgt|ergibt"
    r"|liefert|de la \w+ ecuaci\w+|sustitu\w+|despej\w+|sostitu\w+|einsetz\w+|aus der|donc|d'où|obtient"
    r"|quindi|da cui|ottiene|otteniamo|entonces|luego|obtenemos|portanto|logo|откуда|получ\w+)\b"
    r"|\b(?:m(?:in|ax)imi[sz]ers?|optimum|candidates?|(?:stationary|critical|kkt|optimal) points?)\b"
    r"(?: (?:is |are )?at)?|[得则故]|所以|因此"
)
# These end as a supposition does, but bring in a result.
GOING_ON = any_of(r"\bsolv\w+ (?:\w+ ){0,3}for\W*$|\bin (?:this|that|which) case\W*$")
# What comes after these words is a list of equations, which need not follow from one another.
LISTING = any_of(
    r"\b(?:system\w*|conditions?|equations|following|constraints|sistema|système|систем\w+)(?: is| are)?\W*$"
)
# These bring in an equation or a value from elsewhere.
ADDING = any_of(
    r"\b(?:also|but|since|because|as|where|given|know|recall|second|other|another|similarly|likewise|new|now|instead"
    r"|guess|estimate|approximat\w+|round\w*|about|say|e\.g|example|boundary|end.?points?|corner|must"
    r"|(?:root|zero)s? of)\b"
)
AT = any_of(r"\b(?:at|point|near|around|from|to|by|substitut\w+|plug\w*(?: in)?|put\w*|sett?(?:ing)?|\w+ing)\W*$")
BOUNDED = any_of(r"inequalit|\bbound|active|slack|non-?negative|integer|interval|region|corner|ungleich|desigual")
STATIONARY = any_of(
    r"stationar|critical|first.order|\bfocs?\b|\bkkt\b|lagrang|derivative|partials?\b|gradient|stationär|kritisch"
    r"|cr[ií]tic|stazionar|estacionari|ableitung|d[eé]riv|стационар|驻点"
)
MODULAR = any_of(r"\b[bp]?mod(?:ulo|ular)?(?![a-z])|congruen|同余")

# The words in which people speak of rearranging and solving. Any other may bring in something that we cannot see.
_PLAIN_WORDS = word_set(
    """
    a above again all also an and answer are as at back be becomes both but by can case clearly condition conditions
    constraint constraints critical directly each easily easy either eq eqs equal equation equations equivalently
    exactly expression final finally first follows following for former from fourth further has have hence here i.e
    immediately in into is it its just kkt lagrange lagrangian last latter leads leaves left like linear local
    maximiser maximizer maximum means method minimiser minimizer minimum multiplier multipliers necessarily now of on
    one only optimal optimum or order other our out point points positive negative previous quadratic real relation
    respectively rest result right root roots second see set side sides since so solution solutions stationarity
    stationary system term terms that the their them then there therefore these they third this those three thus to
    together two unique us value values we whence where which with zero active binds binding candidate candidates
    gradient derivative derivatives partial partials foc focs formula budget global
    also aus daher damit dann das dem der die ein ergibt erhalten es folgt gleichung liefert man sich somit und wir
    alors ce d'où de donc donne en et la le obtient on qui équation
    da cui dalla di e equazione la nella otteniamo ottiene prima quindi seconda si
    ecuación el entonces es las lo luego obtenemos por primera que se segunda tanto tenemos y logo portanto temos
    и из откуда получаем получим тогда
    """
)
_PLAIN_STEMS = lazy_pattern(
    r"(?:add|cancel|collect|combin|conclud|despej|divid|eliminat|equat|expand|factor|find|get|giv|impl|insert|isolat"
    r"|multipl|obtain|plug|put|rearrang|reduc|sett|simplif|solv|sostitu|squar|substitut|subtract|sustitu|us|yield"
    r"|einsetz)\w{0,5}$|\W|[\u4e00-\u9fff]{1,6}$"
)
_WORD = lazy_pattern(r"\([^()]{1,5}\)|\w+(?:['.]\w+)?")


def is_plain(words: str) -> bool:
    """Whether they say no more than that one line leads to the next."""
    return all(word in _PLAIN_WORDS or _PLAIN_STEMS.match(word) for word in _WORD.findall(words))
