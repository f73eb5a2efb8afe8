"""Demand that a program passes in: by label, or in the order of the vertices."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array, is_exact
from netcenter._model.assembly import distance_bound, totals_of
from netcenter._model.labels import Labels
from netcenter._model.network import NetworkRecord


def demand_by_label(demand: Mapping[Any, Any], labels: Labels, exact: bool) -> Array:
    """Return each vertex's demand from a mapping or pandas Series. An unlisted vertex has 0."""
    items = list(demand.items())
    names = [name for name, _ in items]
    values = [value for _, value in items]
    vertices = labels.numbers(names, "Demand at")
    if len(set(vertices)) < len(vertices):
        twice = labels[Counter(vertices).most_common(1)[0][0]]
        raise InputError(f"demand lists {twice!r} more than once. Sum its entries first.")
    result = checks.ones(len(labels), exact) * 0
    result[vertices] = checks.amounts(values, exact, lambda i: f"The demand of {names[i]!r}")
    return result


def demand_in_order(demand: Any, exact: bool) -> Array:
    """Check a sequence with one demand for each vertex, and return it as an array."""
    return checks.amounts(checks.vector(demand, "demand"), exact, "demand[{}]".format)


def is_labelled(demand: Any) -> bool:
    """Tell whether the entries of `demand` have labels, as in a mapping or a pandas Series."""
    return hasattr(demand, "items")


def demand_for(demand: Any, labels: Labels, exact: bool) -> Array:
    """Return each vertex's demand, whether given by label or by position. None gives each 1."""
    if demand is None:
        return checks.ones(len(labels), exact)
    values = (
        demand_by_label(demand, labels, exact)
        if is_labelled(demand)
        else demand_in_order(demand, exact)
    )
    if len(values) != len(labels):
        raise InputError(
            f"demand needs one entry for each of the {len(labels):,} vertices, but has "
            f"{len(values):,}. To list only some, map their labels to numbers."
        )
    return values


def with_demand(network: NetworkRecord, demand: Any) -> NetworkRecord:
    """Return a copy of the network with its demand replaced."""
    if network.space.kind == "served-edges":
        raise InputError(
            "Every point of every edge has demand 1 here. Build it without serve_edges."
        )
    values = demand_for(demand, network.labels, is_exact(network.space.demand))
    checks.check_range(distance_bound(network), values)
    space = network.space.with_demand(values)
    columns = {**network.origin.columns, "demand": None}
    origin = replace(network.origin, columns=columns, demand_unit=None, is_extract=False)
    return replace(network, space=space, origin=origin, totals=totals_of(space))
