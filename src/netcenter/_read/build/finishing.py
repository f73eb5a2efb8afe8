"""The last step of every reading: from a draft and its tables to a network."""

from collections.abc import Sequence
from dataclasses import replace

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._model.assembly import assemble
from netcenter._model.network import Draft, NetworkRecord, Origin
from netcenter._read.build.unit_names import demand_unit
from netcenter._read.options import Options
from netcenter._read.roles.interpretation import Interpretation
from netcenter._read.roles.points import Points
from netcenter._read.usage import mark


def finished(
    draft: Draft, origin: Origin, tables: Sequence[Interpretation], options: Options
) -> NetworkRecord:
    """Record what was read in the origin, and assemble the network.

    `tables` start with the network's own. At most one of them gives demand.
    """
    if draft.places is not None and draft.places.crs == options.crs:
        mark("crs")
    if options.unweighted:
        draft = replace(
            draft, demand=checks.ones(len(draft.demand), options.exact) * (draft.demand > 0)
        )
    origin = replace(
        origin,
        nodes_crs=options.nodes_crs,
        demand_unit=demand_unit(next((x for x in tables if x.demand), None), options),
        tables=tuple(each.summary() for each in tables),
    )
    try:
        return assemble(draft, origin)
    except InputError as error:
        raise InputError(f"{origin.files[0]}: {error}") from None


def main_columns(
    ends: Sequence[str] | None,
    length: str | None,
    label: str | None,
    with_demand: Interpretation,
    points: Points | None,
) -> dict[str, str | None]:
    """Return the columns that `Origin.columns` lists."""
    source, target = ends or (None, None)
    x, y = (None, None) if points is None else points.axes
    demand = None if with_demand.demand is None else with_demand.demand.column
    return {
        "source": source,
        "target": target,
        "length": length,
        "id": label,
        "demand": demand,
        "x": x,
        "y": y,
    }
