"""Networks from plain Python: a list of edges, or arrays."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._model.labels import Labels
from netcenter._model.network import Draft, NetworkRecord, assemble, keeps_notices
from netcenter._read.demand import demand_by_label, demand_in_order, is_labelled


@keeps_notices
def from_edges(
    edges: Iterable[Any], demand: Mapping[Any, Any] | None, exact: bool
) -> NetworkRecord:
    if demand is not None and not is_labelled(demand):
        raise InputError("demand must map labels to numbers, as in {'a': 2.5}.")
    edges = list(edges)
    lone = () if edges or demand is None else dict(demand)
    return assemble(number_edges(lone, edges, demand, exact))


@keeps_notices
def from_arrays(
    source: ArrayLike, target: ArrayLike, length: ArrayLike, demand: ArrayLike | None
) -> NetworkRecord:
    u, v = checks.vector(source, "source"), checks.vector(target, "target")
    lengths = checks.vector(length, "length")
    if not len(u) == len(v) == len(lengths):
        raise InputError(
            "source, target and length need one entry for each edge, but have "
            f"{len(u):,}, {len(v):,} and {len(lengths):,}."
        )
    lengths = checks.amounts(lengths, False, "length[{}]".format)
    demands = None
    if demand is not None and _is_in_order(demand):
        demands = demand_in_order(demand, False)
    limit = checks.MOST_VERTICES if demands is None else len(demands)
    u, v = checks.vertex_numbers(u, "source", limit), checks.vertex_numbers(v, "target", limit)
    if demands is None:
        demands = _demand_beside_edges(u, v, demand)
    return assemble(Draft(u, v, lengths, demands, Labels(range(len(demands)))))


def _demand_beside_edges(u: Array, v: Array, demand: Any) -> Array:
    """For as many vertices as the edges name: 1 each, or what a mapping or a Series gives."""
    count = int(max(u.max(), v.max())) + 1 if len(u) else 0
    listed = 0 if demand is None else len(demand)
    if count > 2 * len(u) + listed:
        raise InputError(
            f"Vertices must be numbered from 0 without gaps, but {counted(len(u), 'edge')} "
            f"cannot reach {count:,} of them. For other labels, use Network.from_edges."
        )
    if demand is None:
        return np.ones(count)
    return demand_by_label(demand, Labels(range(max(count, listed))), False)


def _is_in_order(demand: Any) -> bool:
    """A pandas Series goes by its index, unless that just counts from 0."""
    if not is_labelled(demand):
        return True
    return hasattr(demand, "index") and np.array_equal(demand.index, np.arange(len(demand)))


def number_edges(
    vertices: Iterable[Hashable], edges: list[Any], demand: Mapping[Any, Any] | None, exact: bool
) -> Draft:
    """From Python objects. `vertices` come first, and need no edge."""
    number = {label: i for i, label in enumerate(vertices)}
    ends, lengths = np.zeros((2, len(edges)), np.int64), []
    for i, edge in enumerate(edges):
        try:
            u, v, length = edge
            ends[:, i] = number.setdefault(u, len(number)), number.setdefault(v, len(number))
        except (TypeError, ValueError):
            raise InputError(f"Edge {i} is {edge!r}; it must be (u, v, length).") from None
        lengths.append(length)
    labels = Labels(list(number))
    if any(x is None or (isinstance(x, float) and np.isnan(x)) for x in number):
        raise InputError("An edge has None or NaN for an end. Give both ends a label.")
    length = checks.amounts(lengths, exact, lambda i: f"The length of edge {tuple(edges[i])[:2]}")
    if demand is None:
        demands = checks.ones(len(labels), exact)
    else:
        demands = demand_by_label(demand, labels, exact)
    return Draft(ends[0], ends[1], length, demands, labels)
