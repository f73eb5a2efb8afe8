"""Who may use a way of OpenStreetMap, in which direction, and which barriers stop them.

The rules are those of OSRM's car and foot profiles, but that a private road is closed.
"""

import polars as pl

from netcenter._read.columns.speeds import ROADS

_MODES = {"drive": ["motorcar", "motor_vehicle", "vehicle"], "walk": ["foot"]}
"""The most particular first. Plain `access` comes after all of them."""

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
    *(mode + way for mode in _EVERY_MODE for way in ("", ":forward", ":backward")),
    *(f"oneway:{mode}" for mode in _EVERY_MODE[1:]),
    *("highway", "route", "service", "area", "oneway", "junction", "bicycle", "motorroad"),
    *("impassable", "status", "smoothness"),
]
BARRIER_TAGS = [*_EVERY_MODE, "barrier", "bollard", "kerb", "highway", "locked"]

IS_FERRY = pl.col("highway").is_null() & pl.col("route").is_in(["ferry", "shuttle_train"])


def _is(tag: str | pl.Expr, pattern: str) -> pl.Expr:
    """Whether the value fits; of a list such as "agricultural;forestry", each one."""
    value = pl.col(tag) if isinstance(tag, str) else tag
    return value.str.contains(f"^({pattern})(; ?({pattern}))*$").fill_null(False)


def _is_closed(layer: str, way: str = "") -> pl.Expr:
    tags = [tag for mode in [*_MODES[layer], "access"] for tag in dict.fromkeys((mode + way, mode))]
    return _is(pl.coalesce(tags), _CLOSED)


def is_for(layer: str) -> pl.Expr:
    if layer == "all":
        return pl.col("highway").is_not_null()
    own = pl.coalesce(_MODES[layer])
    is_invited = own.is_in(_OPEN).fill_null(False) & ~_is("highway", _NOT_BUILT)
    if layer == "walk":
        suits = ~_is("highway", _NOT_FOR_WALKING) & ~_is("motorroad", "yes")
        ferry_suits = pl.lit(True)
    else:
        suits = _is("highway", "|".join(ROADS)) & ~_is("service", "emergency_access")
        # A ferry that speaks only of walkers and cyclists takes no cars.
        ferry_suits = own.is_not_null() | pl.coalesce("foot", "bicycle").is_null()
    is_road = pl.col("highway").is_not_null() & (suits | is_invited)
    if layer == "drive":
        is_road &= ~_is("area", "yes") & ~_is_unroutable()
    is_open = ~(_is_closed(layer, ":forward") & _is_closed(layer, ":backward"))
    return (is_road | (IS_FERRY & ferry_suits)).fill_null(False) & is_open


def _is_unroutable() -> pl.Expr:
    """A reversible road changes its direction by the hour, so no route can rely on it."""
    oneway = pl.coalesce(*(f"oneway:{mode}" for mode in _MODES["drive"]), "oneway")
    is_impassable = _is("status", "impassable") | _is("smoothness", "impassable")
    return _is(oneway, "reversible") | _is("impassable", "yes") | is_impassable


def direction(layer: str) -> pl.Expr:
    """1 along the way, -1 against it, and 0 for both."""
    tags = [f"oneway:{mode}" for mode in _MODES.get(layer, [])]
    oneway, is_implied = pl.coalesce(tags if layer == "walk" else [*tags, "oneway"]), pl.lit(False)
    if layer != "walk":
        is_implied = _is("junction", "roundabout|circular") | _is("highway", "motorway")
    forward = _is(oneway, "yes|true|1") | (oneway.is_null() & is_implied)
    backward = _is(oneway, "-1|reverse")
    if layer != "all":
        forward, backward = (
            forward | _is_closed(layer, ":backward"),
            backward | _is_closed(layer, ":forward"),
        )
    return pl.when(backward).then(-1).when(forward).then(1).otherwise(0).alias("direction")


def blocks(layer: str) -> pl.Expr:
    """For a barrier. Its access tags decide, if it has any."""
    access = pl.coalesce(*_MODES[layer], "access")
    by_itself = _is("barrier", "wall|fence")
    if layer == "drive":
        is_low_kerb = _is("kerb", "lowered|flush") | _is("highway", "crossing")
        is_gate = _is("barrier", _CARS_PASS) & ~pl.col("barrier").is_in(_GATES_FOR_WALKERS)
        by_itself = ~(is_gate | _is("bollard", "rising") | (_is("barrier", "kerb") & is_low_kerb))
    return (
        pl.when(access.is_null())
        .then(by_itself | _is("locked", "yes"))
        .otherwise(_is(access, _CLOSED))
    )
