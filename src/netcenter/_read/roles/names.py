"""The usual names of columns."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import product

_NOUNS = ["", "id", "node", "nodeid", "bus", "vertex", "junction", "station", "stop", "stopid"]
_NOUNS += ["manhole", "mh", "point", "site", "city", "name", "knoten"]
_NOUNS += ["nodename", "busname", "nodeno", "junctionid", "vertexid"]
_WORDS = (
    "source/target from/to u/v start/end begin/end beginning/ending src/dst src/dest src/tgt "
    "source/destination origin/destination orig/dest tail/head parent/child upstream/downstream "
    "inlet/outlet sending/receiving init/term von/nach origen/destino"
)
_LETTERS = "0/1 1/2 a/b i/j f/t us/ds up/down"
"""Too short to trust without a noun."""

_ENDS = list(
    dict.fromkeys(
        pair
        for words, nouns in ((_WORDS, _NOUNS), (_LETTERS, [*_NOUNS[1:], "end"]))
        for (a, b), noun in product((each.split("/") for each in words.split()), nouns)
        for pair in ((a + noun, b + noun), (noun + a, noun + b))
    )
)

_UNIT = "(km|kilomet(er|re)s?|met(er|re)s?|miles?|feet|ft|kft)"
_LENGTH = "(length|len|lenght|dist|distance|lange|laenge|longueur|longitud)"
_DEMAND = "(demand|loads?|population|pop|weight|customers|households|bedarf)"

# For each role, patterns from the surest to the least sure.
LENGTH = [
    "length",
    f"(edge|line|link|pipe|segment|section|cable|road|arc)?{_LENGTH}(in)?({_UNIT}|m|mi)?|{_UNIT}",
]
MEASURED = ["(shape|st)(st)?len(g(th)?)?"]
"""What a GIS adds by itself. It counts only where the lines are not there to be measured."""
OTHER_COST = [
    "(travel|drive|driving|freeflow)?(time|minutes|seconds|cost)(s|sec|min|h|minutes|seconds)?"
]
DEMAND = ["demand", f"(base|peak|total)?{_DEMAND}(in)?(kw|mw|kva|lps|gpm)?|p?(kw|mw)|kva"]
OWN_DEMAND = ["demand(in)?(kw|mw|kva|lps|gpm)?"]
"""Among the edges, only this is taken unasked."""
_PEOPLE = "residents|inhabitants|homes|dwellings|connections|consumers|einwohner|kunden"
LIKELY_DEMAND = [f"(num|n|no|numberof)?({_DEMAND}|{_PEOPLE})(count|served|[0-9]+)?"]
ID = [
    "(node|vertex|bus|junction|station|stop)(id|name|no|number)?|knoten",
    "id|osmid",
    "name|label|site|city",
]
CANDIDATE = "candidates?"
"""Names the vertices in a file of candidates, but in a node table may be a yes-or-no column."""
_MEASURE = "(units?(ofmeasure(ment)?)?|uom|(mass|langen)?einheit|unite|unidade?|unita|eenheid)"
UNITS = [f"({_LENGTH}|{_DEMAND})?{_MEASURE}|{_MEASURE}(of)?({_LENGTH}|{_DEMAND})"]
POINT_NAME = [
    "name|label|title",
    "(site|lot|parcel|home|place|facility|station)(name)?|address",
    *ID,
]
GEOMETRY = ["geometry|(the)?geom|wkt.*|shape|geom(etry)?wkt"]
IS_ON = ["(is)?(inservice|active|enabled|inuse|inoperation|operational|inbetrieb|aktiv)"]
IS_OFF = ["(is)?(outofservice|inactive|disabled|abandoned|deleted|retired|decommissioned)"]
STATUS = [
    "(line|link|pipe|switch|valve|initial|lifecycle|operating|normal|service)?(status|state)"
    "|(is|normally)?(open|closed|energi[sz]ed)|zustand"
]
ONE_WAY = ["(is)?oneway(street)?|einbahn(strasse)?", "(travel|flow)?dir(ection)?|directed"]
REVERSE_COST = ["(reverse|rev|r)(cost|length)(s|m)?"]
TOTAL = r"(?i)^(grand |sub-? ?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale|somme)\b.{0,20}$"

PLANE = ["x|xcoord|xcoordinate|coordx|easting"], ["y|ycoord|ycoordinate|coordy|northing"]
GLOBE = ["lon|long|lng|longitude"], ["lat|latitude"]
BOOKKEEPING = ["|id|key|index|fid|objectid|unnamed0|column[0-9]+|edgeid|no|row|rowid"]

_PARENT = "parent(id|node|nodeid|bus|name)?|(to|down|downstream|next|ds)id|nextdown|downstream"
_DUPLICATE = re.compile(r" \(column \d+\)$")


def distinct(names: Sequence[str | None]) -> list[str]:
    """Trimmed, with the column's number added to a name that is blank or repeated."""
    seen: dict[str, None] = {}
    for i, name in enumerate(names, 1):
        text = " ".join((name or "").split())
        seen[f"{text} (column {i})" if not text or text in seen else text] = None
    return list(seen)


def key(name: str) -> str:
    """Without case, accents, spacing or a unit in brackets: "Length (ft.)" is "length"."""
    bare = unicodedata.normalize("NFKD", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", name[:200]))
    return "".join(filter(str.isalnum, bare)).casefold()


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """The names that fit the first pattern that any fits."""
    keys = {name: key(name) for name in names}
    for pattern in patterns:
        if found := [name for name, bare in keys.items() if re.fullmatch(pattern, bare)]:
            return found
    return []


def like(names: Iterable[str], wanted: str) -> list[str]:
    """The names that the user may mean by `wanted`."""
    names = list(names)
    same = [name for name in names if _DUPLICATE.sub("", name) == wanted]
    return same or [name for name in names if key(name) == key(wanted) != ""]


def end_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of names that could be an edge's two ends, the likeliest first."""
    by_key = {key(name): name for name in reversed(list(names))}
    return [(by_key[a], by_key[b]) for a, b in _ENDS if a in by_key and b in by_key]


def tree_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs in which a row names its own vertex, and then its parent or the next downstream."""
    by_key = {key(name): name for name in reversed(list(names))}
    pairs = [
        (by_key[a], by_key[b]) for a in by_key for b in (f"to{a}", f"ds{a}") if a and b in by_key
    ]
    for parent in matching(by_key.values(), [_PARENT]):
        others = [name for name in by_key.values() if name != parent]
        pairs += [
            (own, parent) for own in matching(others, ["child(id|node|bus|name)?", *ID, ".+id"])
        ]
    return list(dict.fromkeys(pairs))


def is_parent(name: str) -> bool:
    return "parent" in key(name)


def end_points(names: Iterable[str]) -> list[str] | None:
    """The columns of x and y at an edge's start, and then at its end."""
    by_key = {key(name): name for name in names}
    for axes in "x y", "lon lat", "lng lat", "long lat", "longitude latitude", "easting northing":
        if sum(axes.split()[1] in each for each in by_key) < 2:
            continue
        for ends, form in product(f"{_LETTERS} {_WORDS}".split(), ("{0}{1}", "{1}{0}")):
            keys = [form.format(end, axis) for end in ends.split("/") for axis in axes.split()]
            if all(each in by_key for each in keys):
                return [by_key[each] for each in keys]
    return None
