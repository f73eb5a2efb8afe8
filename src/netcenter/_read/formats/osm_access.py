"""Who may use a way of OpenStreetMap, in which direction, and which barriers stop them.

The rules are those of OSRM's car and foot profiles, but that a private road is closed.
"""

import polars as pl

from netcenter._read.columns.speeds import ROADS

_MODES = {"drive": ["motorcar", "motor_vehicle", "vehicle"], "walk": ["foot"]}
"""Each layer's access tags, most specific first. The general `access` comes after them all."""

_CLOSED = "no|private|agricultural|forestry|emergency|psv|bus|taxi|military|restricted"
_OPEN = ["yes", "designated", "permissive"]
_NOT_BUILT = "construction|proposed|planned|abandoned|razed|no"
_NOT_FOR_WALKING = f"motorway(_link)?|cycleway|busway|bus_guideway|raceway|{_NOT_BUILT}"
_CARS_PASS = (
    "no|entrance|arch|.*gate|cattle_grid|toll_booth|border_control|sally_port|height_restrictor"
)
_GATES_FOR_WALKERS = ["kissing_gate", "wicket_gate", "horse_gate"]

_EVERY_MODE = ["access", *_MODES["drive"], *_MODES["walk"]]
WAY_TAGS = [
    *(mode + suffix for mode in _EVERY_MODE for suffix in ("", ":forward", ":backward")),
    *(f"oneway:{mode}" for mode in _EVERY_MODE[1:]),
    *("highway", "route", "service", "area", "oneway", "junction", "bicycle", "motorroad"),
    *("impassable", "status", "smoothness"),
]
BARRIER_TAGS = [*_EVERY_MODE, "barrier", "bollard", "kerb", "highway", "locked"]

IS_FERRY = pl.col("highway").is_null() & pl.col("route").is_in(["ferry", "shuttle_train"])


def _matches(tag: str | pl.Expr, pattern: str) -> pl.Expr:
    """Return an expression for whether a tag's whole value matches `pattern`.

    In a list such as "agricultural;forestry", every item must match. A missing tag does not match.
    """
    value = pl.col(tag) if isinstance(tag, str) else tag
    return value.str.contains(f"^({pattern})(; ?({pattern}))*$").fill_null(False)


def _is_closed(layer: str, suffix: str = "") -> pl.Expr:
    """Return an expression for whether the most specific access tag bars the `layer`'s traffic.

    `suffix` is ":forward" or ":backward" to ask about one direction.
    """
    modes = [*_MODES[layer], "access"]
    tags = [tag for mode in modes for tag in dict.fromkeys((mode + suffix, mode))]
    return _matches(pl.coalesce(tags), _CLOSED)


def is_open_to(layer: str) -> pl.Expr:
    """Return an expression for whether a way belongs in the `layer`: drive, walk or all."""
    if layer == "all":
        return pl.col("highway").is_not_null()
    own = pl.coalesce(_MODES[layer])
    is_permitted = own.is_in(_OPEN).fill_null(False) & ~_matches("highway", _NOT_BUILT)
    if layer == "walk":
        suits = ~_matches("highway", _NOT_FOR_WALKING) & ~_matches("motorroad", "yes")
        ferry_suits = pl.lit(True)
    else:
        suits = _matches("highway", "|".join(ROADS)) & ~_matches("service", "emergency_access")
        # A ferry that speaks only of walkers and cyclists takes no cars.
        ferry_suits = own.is_not_null() | pl.coalesce("foot", "bicycle").is_null()
    is_road = pl.col("highway").is_not_null() & (suits | is_permitted)
    if layer == "drive":
        is_road &= ~_matches("area", "yes") & ~_is_unroutable()
    is_open = ~(_is_closed(layer, ":forward") & _is_closed(layer, ":backward"))
    return (is_road | (IS_FERRY & ferry_suits)).fill_null(False) & is_open


def _is_unroutable() -> pl.Expr:
    """Return an expression for whether a road is impassable or reversible.

    A reversible road changes its direction by the hour, so no route can rely on it.
    """
    oneway = pl.coalesce(*(f"oneway:{mode}" for mode in _MODES["drive"]), "oneway")
    is_impassable = _matches("status", "impassable") | _matches("smoothness", "impassable")
    return _matches(oneway, "reversible") | _matches("impassable", "yes") | is_impassable


def direction(layer: str) -> pl.Expr:
    """Return an expression for the direction of travel: 1 along the way, -1 against, 0 both."""
    tags = [f"oneway:{mode}" for mode in _MODES.get(layer, [])]
    oneway = pl.coalesce(tags if layer == "walk" else [*tags, "oneway"])
    is_implied = pl.lit(False)
    if layer != "walk":
        is_implied = _matches("junction", "roundabout|circular") | _matches("highway", "motorway")
    forward = _matches(oneway, "yes|true|1") | (oneway.is_null() & is_implied)
    backward = _matches(oneway, "-1|reverse")
    if layer != "all":
        forward = forward | _is_closed(layer, ":backward")
        backward = backward | _is_closed(layer, ":forward")
    return pl.when(backward).then(-1).when(forward).then(1).otherwise(0).alias("direction")


def blocks(layer: str) -> pl.Expr:
    """Return an expression for whether a barrier node stops the `layer`'s traffic.

    Its access tags decide, if it has any. Otherwise its type does, or a lock.
    """
    access = pl.coalesce(*_MODES[layer], "access")
    by_type = _matches("barrier", "wall|fence")
    if layer == "drive":
        is_low_kerb = _matches("kerb", "lowered|flush") | _matches("highway", "crossing")
        is_gate = _matches("barrier", _CARS_PASS) & ~pl.col("barrier").is_in(_GATES_FOR_WALKERS)
        by_type = ~(
            is_gate | _matches("bollard", "rising") | (_matches("barrier", "kerb") & is_low_kerb)
        )
    return (
        pl.when(access.is_null())
        .then(by_type | _matches("locked", "yes"))
        .otherwise(_matches(access, _CLOSED))
    )
