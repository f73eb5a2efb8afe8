"""How the names of columns are compared, and which of them come in pairs."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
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

ID = [
    "(node|vertex|bus|junction|station|stop)(id|name|no|number)?|knoten",
    "id|osmid",
    "name|label|site|city",
]
"""From the surest to the least sure."""

_PARENT = "parent(id|node|nodeid|bus|name)?|(to|down|downstream|next|ds)id|nextdown|downstream"
_DUPLICATE = re.compile(r" \(column \d+\)$")


def distinct(names: Sequence[str | None]) -> list[str]:
    """Return the names trimmed, with the column's number added to a blank or a repeat."""
    seen: dict[str, None] = {}
    for i, name in enumerate(names, 1):
        text = " ".join((name or "").split())
        seen[f"{text} (column {i})" if not text or text in seen else text] = None
    return list(seen)


@lru_cache(2**14)
def key(name: str) -> str:
    """Return a name without case, accents, spacing or brackets: "Length (ft.)" is "length"."""
    bare = unicodedata.normalize("NFKD", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", name[:200]))
    return "".join(filter(str.isalnum, bare)).casefold()


def words(name: str) -> list[str]:
    """Split a name into words in lower case: "speedKm/h_2" gives speed, km, /, h and 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return re.findall(r"[^\W_]+|/", spaced.lower())


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """Return the names whose key fits the first pattern that any of them fits."""
    keys = {name: key(name) for name in names}
    for pattern in patterns:
        if found := [name for name, bare in keys.items() if re.fullmatch(pattern, bare)]:
            return found
    return []


def like(names: Iterable[str], wanted: str) -> list[str]:
    """Return the names that the user may mean by `wanted`."""
    names = list(names)
    same = [name for name in names if wanted in (name, _DUPLICATE.sub("", name))]
    signs = set(re.findall(r"[!~^*$%&|?+<>=]", wanted))  # These may be a mistyped operator.
    return same or [x for x in names if key(x) == key(wanted) != "" and signs <= set(x)]


def end_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Return the pairs of names that could be an edge's two ends, the likeliest first."""
    by_key = {key(name): name for name in reversed(list(names))}
    return [(by_key[a], by_key[b]) for a, b in _ENDS if a in by_key and b in by_key]


def tree_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Return the pairs of names for a row's own vertex and its parent or next downstream."""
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
    """Return the columns of x and y at an edge's start, and then at its end, if there are any."""
    by_key = {key(name): name for name in names}
    for axes in "x y", "lon lat", "lng lat", "long lat", "longitude latitude", "easting northing":
        if sum(axes.split()[1] in each for each in by_key) < 2:
            continue
        for ends, form in product(f"{_LETTERS} {_WORDS}".split(), ("{0}{1}", "{1}{0}")):
            keys = [form.format(end, axis) for end in ends.split("/") for axis in axes.split()]
            if all(each in by_key for each in keys):
                return [by_key[each] for each in keys]
    return None


_PLACE_WORD = "point|pt|centroid|cent|center|centre|coord|coords|pos|position|loc|location|utm|gps"
_PLACE_WORD += "|map|geo|grid|node|site|stop|station|customer|home"


def axis_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Return the pairs that differ only in their axis, as stop_lon and stop_lat do.

    A bare x or y counts only beside a word for a place, since pandas marks merged columns so.
    """
    by_key = {key(name): name for name in names if re.search("(?i)[xy]|l[aon]|ing", name)}
    pairs = []
    for own, name in by_key.items():
        if found := re.fullmatch("(.*)lat(?:itude)?(|dd|deg|wgs84|[0-9]+)|lat(?:itude)?(.+)", own):
            before = found[1] or ""
            after = found[2] or found[3] or ""
            twins = [before + axis + after for axis in ("lon", "lng", "long", "longitude")]
        elif found := re.fullmatch("(.*)northing(.*)", own):
            twins = [f"{found[1]}easting{found[2]}"]
        elif re.fullmatch(f"({_PLACE_WORD})y|y({_PLACE_WORD}|m|ft)", own):
            twins = [own[:-1] + "x" if own.endswith("y") else "x" + own[1:]]
        else:
            continue
        pairs += [(by_key[twin], name) for twin in twins if twin in by_key][:1]
    return pairs


def is_latitude(name: str) -> bool:
    return bool(re.search("^lat|latitude|lat(dd|deg|wgs84|[0-9]*)$", key(name)))


def reverse_column(column: str, names: Iterable[str]) -> str | None:
    """Return the column that gives the same for the other direction, as TF does for FT."""
    by_key = {key(name): name for name in names}
    own = key(column)
    others = [f"{prefix}{own}" for prefix in ("reverse", "rev", "r")]
    for there, back in ("ft", "tf"), ("ab", "ba"), ("forward", "backward"), ("fwd", "bwd"):
        others += [back + own[len(there) :]] if own.startswith(there) else []
        others += [own[: -len(there)] + back] if own.endswith(there) else []
    return next((by_key[other] for other in others if other in by_key), None)
