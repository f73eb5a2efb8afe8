"""What the user has said about how to read."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from netcenter._base.checks import number
from netcenter._base.errors import InputError
from netcenter._base.units import split_quantity
from netcenter._base.wording import option

Join: TypeAlias = Literal["touching", "ends", "crossings"]
Attach: TypeAlias = Literal["edge", "vertex"]
Where: TypeAlias = Mapping[str, object] | Sequence[str]
"""For each column, a value or a list of values; or rules such as "diameter>=150"."""


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, which explains them."""

    source: str | None = None
    target: str | None = None
    length: str | None = None
    id: str | None = None
    demand: str | None = None
    exact: bool = False
    unit_lengths: bool = False
    unit_demand: bool = False
    sheet: str | None = None
    node_sheet: str | None = None
    layer: str | None = None
    node_layer: str | None = None
    snap: float | str = 0
    crs: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    where: Where | None = None
    join: Join = "touching"
    attach: Attach = "edge"
    reach: float | str | None = None
    nodes_crs: str | None = None
    directed: bool = False
    costs: bool = False
    straight_line: bool = False
    serve_edges: bool = False
    unweighted: bool = False
    length_unit: str | None = None
    demand_unit: str | None = None
    speed: float | str | None = None

    def __post_init__(self) -> None:
        for keyword, choices in (
            ("decimal", (".", ",")),
            ("join", get_args(Join)),
            ("attach", get_args(Attach)),
        ):
            if (value := getattr(self, keyword)) is not None and value not in choices:
                listed = " or ".join(map(repr, choices))
                raise InputError(f"{option(keyword)} takes {listed}; got {value!r}.")
        for keyword in "snap", "reach":
            value = getattr(self, keyword)
            quantity = split_quantity(value) if isinstance(value, str) else None
            if value is None or (quantity and quantity[1].measures == "distance"):
                continue
            if (bare := number(value, False)) is None or bare < 0:
                raise InputError(f"{option(keyword)} takes a distance, 0 or more; got {value!r}.")
            object.__setattr__(self, keyword, bare if isinstance(value, str) else value)
        kinds = [
            x for x in ("costs", "straight_line", "directed", "serve_edges") if getattr(self, x)
        ]
        if len(kinds) > 1:
            raise InputError(
                f"{option(kinds[0], True)} and {option(kinds[1], True)} are different kinds of "
                "travel or demand. Give one."
            )
        if self.exact and (self.costs or self.straight_line or self.directed):
            raise InputError(
                "Exact arithmetic works only on trees whose edges go both ways. Leave out "
                f"{option('exact', True)}."
            )
        for keyword in "length_unit", "demand_unit":
            if not isinstance(getattr(self, keyword), str | None):
                raise InputError(f"{option(keyword)} takes a name, such as 'km'.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        are_rules = isinstance(self.where, Sequence) and all(isinstance(x, str) for x in self.where)
        if not (are_rules or isinstance(self.where, Mapping | None)):
            raise InputError(
                "where= takes rules, as in ['status!=closed'], or maps each column to its values, "
                "as in {'status': ['open']}."
            )
        for keyword, rival in ("length", "unit_lengths"), ("demand", "unit_demand"):
            if getattr(self, keyword) is not None and getattr(self, rival):
                raise InputError(
                    f"{option(keyword)} and {option(rival, True)} contradict each other. Give one."
                )


def _check_encoding(name: str) -> None:
    try:
        codecs.lookup(name)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{option('encoding')} names the unknown encoding {name!r}. Try "
            f"{option('encoding', 'cp1252')}."
        ) from None
