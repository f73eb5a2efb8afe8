"""The connected components of a network."""

from collections.abc import Callable

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import INDEX, Array
from netcenter._base.wording import counted, either, some_of
from netcenter._model.assembly import record_of
from netcenter._model.network import Draft, NetworkRecord

FRAGMENT = 0.1
"""A component with less than this share of the longest component's length is a stray fragment."""


def components(network: NetworkRecord) -> list[NetworkRecord]:
    """Each component as a network of its own, the one with most vertices first."""
    return split(network, np.argsort(-np.bincount(network.space.components), kind="stable"))


def split(network: NetworkRecord, wanted: Array) -> list[NetworkRecord]:
    """The `wanted` connected components."""
    space, places, spare = network.space, network.places, network.spare
    if not space.components.any():
        return [network]
    count = space.components.max() + 1

    def by_component(source: Array, target: Array) -> list[Array]:
        """An arc from one component to another is in neither."""
        part = np.where(
            space.components[source] == space.components[target], space.components[source], count
        )
        return np.split(part.argsort(kind="stable"), np.bincount(part, minlength=count).cumsum())

    vertices_of, edges_of = (
        by_component(*[np.arange(len(space))] * 2),
        by_component(space.source, space.target),
    )
    spares_of = [] if spare is None else by_component(spare.source, spare.target)
    number, parts = np.zeros(len(space), INDEX), []
    for part in wanted:
        vertices, edges = vertices_of[part], edges_of[part]
        number[vertices] = np.arange(len(vertices))
        ends = number[space.source[edges]], number[space.target[edges]]
        own_places = None if places is None else places.take(vertices, edges)
        own_spare, every = None, edges
        if spare is not None:
            own = spare.take(spares_of[part])
            own_spare = own._replace(source=number[own.source], target=number[own.target])
            every = np.append(edges, len(space.source) + spares_of[part])
        labels = network.labels.take(vertices)
        streets = network.streets and network.streets.take(every)
        draft = Draft(
            *ends,
            space.length[edges],
            space.demand[vertices],
            labels,
            own_places,
            space.kind,
            streets=streets,
        )
        parts.append(record_of(draft, network.origin, own_spare))
    return parts


def connected(
    network: NetworkRecord,
    *,
    quietly: bool = False,
    gap: Callable[[NetworkRecord], str] | None = None,
) -> NetworkRecord:
    """The one component that has demand. Two are refused, and `gap` may say where they part.

    With one-way travel nothing is refused here: a site may reach demand that cannot reach it.
    """
    space = network.space
    if network.origin.is_extract and (main := _main_component(network, quietly)):
        return main
    if space.tree or not space.is_metric or not space.components.any():
        return network
    sizes, loaded = np.bincount(space.components), np.unique(space.components[space.demand > 0])
    if len(loaded) > 1:
        remedy = either(
            "--component largest or --component each", "solve a piece from network.components()"
        )
        sentences = [
            f"The network is not connected: {describe_components(network, 5)}.",
            _stranded(network, loaded[sizes[loaded].argmax()]),
            "" if gap is None else gap(network),
            f"Add the missing edges, or {remedy}.{network.labels.lookalikes()}",
        ]
        raise InputError(" ".join(filter(None, sentences)))
    part = split(network, loaded if len(loaded) else np.array([sizes.argmax()]))[0]
    if not quietly:
        left = counted(len(space) - len(part.space), "vertex", "vertices")
        inform(
            f"Set aside {counted(len(sizes) - 1, 'disconnected piece')} without demand ({left})."
        )
    return part


def _main_component(network: NetworkRecord, quietly: bool) -> NetworkRecord | None:
    """The longest component, if there are others and they are only stray fragments."""
    space, length = network.space, network.space.length.astype(float)
    if not space.components.any():
        return None
    start, end, count = (
        space.components[space.source],
        space.components[space.target],
        space.components.max() + 1,
    )
    main = np.bincount(start, length * (start == end), count).argmax()
    # An arc between two components counts for the one that is not the main component.
    size = np.bincount(np.where(start == main, end, start), length, count)
    others = np.delete(size, main)
    if others.max() >= FRAGMENT * size[main] or others.sum() >= size[main]:
        return None
    if not quietly:
        cannot = "cannot be both reached and left" if space.kind == "one-way" else "lead nowhere"
        notice(
            f"Solved the main network, without {counted(len(others), 'stray fragment')} that "
            f"{cannot} ({100 * others.sum() / size.sum():.2g}% of the roads)."
        )
    return split(network, np.array([main]))[0]


def _stranded(network: NetworkRecord, main: int) -> str:
    cut_off = np.where(network.space.components == main, 0, network.space.demand.astype(float))
    share = cut_off.sum() / float(network.totals["total_demand"])
    return (
        f"{100 * share:.3g}% of the demand is cut off from the rest, at "
        f"{heaviest(network, cut_off)}."
    )


def heaviest(network: NetworkRecord, demand: Array) -> str:
    """The vertices that have some of this demand, the heaviest first."""
    vertices = np.argsort(-demand, kind="stable")[: np.count_nonzero(demand)]
    return some_of([network.labels[v] for v in vertices[:5]], len(vertices))


def describe_components(network: NetworkRecord, most: int = 20) -> str:
    """How many components there are and how big, with a label from each."""
    _, first, sizes = np.unique(network.space.components, return_index=True, return_counts=True)
    shown = [
        f"{counted(sizes[i], 'vertex', 'vertices')} with {network.labels[first[i]]!r}"
        for i in np.argsort(-sizes, kind="stable")[:most]
    ]
    more = f"; and {len(sizes) - most:,} more" if len(sizes) > most else ""
    return f"{counted(len(sizes), 'piece')} ({'; '.join(shown)}{more})"
