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
    """Return each component as a network of its own, the one with most vertices first."""
    return split(network, np.argsort(-np.bincount(network.space.components), kind="stable"))


def split(network: NetworkRecord, wanted: Array) -> list[NetworkRecord]:
    """Return a network for each connected component whose number is in `wanted`."""
    space = network.space
    places = network.places
    spare = network.spare
    if not space.components.any():
        return [network]
    count = space.components.max() + 1

    def by_component(source: Array, target: Array) -> list[Array]:
        """Group edge numbers by component. An arc between two components is in neither."""
        part = np.where(
            space.components[source] == space.components[target], space.components[source], count
        )
        return np.split(part.argsort(kind="stable"), np.bincount(part, minlength=count).cumsum())

    vertices_of = by_component(*[np.arange(len(space))] * 2)
    edges_of = by_component(space.source, space.target)
    spares_of = [] if spare is None else by_component(spare.source, spare.target)
    number = np.zeros(len(space), INDEX)
    parts = []
    for part in wanted:
        vertices = vertices_of[part]
        edges = edges_of[part]
        number[vertices] = np.arange(len(vertices))
        ends = number[space.source[edges]], number[space.target[edges]]
        own_places = None if places is None else places.take(vertices, edges)
        own_spare = None
        every = edges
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
    """Return the one component that has demand, or raise `InputError` if several have.

    `gap` may add a sentence to the error on where the components come closest.

    With one-way travel nothing is refused here: a site may reach demand that cannot reach it.
    """
    space = network.space
    if network.origin.is_extract and (main := _main_component(network, quietly)):
        return main
    if space.tree or not space.is_metric or not space.components.any():
        return network
    sizes = np.bincount(space.components)
    loaded = np.unique(space.components[space.demand > 0])
    if len(loaded) > 1:
        remedy = either(
            "--component largest or --component each", "solve a piece from network.components()"
        )
        sentences = [
            f"The network is not connected: {describe_components(network, 5)}.",
            _describe_stranded_demand(network, loaded[sizes[loaded].argmax()]),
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
    """Return the longest component if all others are stray fragments, and otherwise None.

    A connected network gives None too.
    """
    space = network.space
    length = network.space.length.astype(float)
    if not space.components.any():
        return None
    start = space.components[space.source]
    end = space.components[space.target]
    count = space.components.max() + 1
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


def _describe_stranded_demand(network: NetworkRecord, main: int) -> str:
    """Return a sentence on how much demand lies outside component `main`, and where."""
    cut_off = np.where(network.space.components == main, 0, network.space.demand.astype(float))
    share = cut_off.sum() / float(network.totals["total_demand"])
    return (
        f"{100 * share:.3g}% of the demand is cut off from the rest, at "
        f"{heaviest(network, cut_off)}."
    )


def heaviest(network: NetworkRecord, demand: Array) -> str:
    """List, for a message, the labels of the vertices with the most of this demand."""
    vertices = np.argsort(-demand, kind="stable")[: np.count_nonzero(demand)]
    return some_of([network.labels[v] for v in vertices[:5]], len(vertices))


def describe_components(network: NetworkRecord, most: int = 20) -> str:
    """Describe how many components there are and how big, with a label from each."""
    _, first, sizes = np.unique(network.space.components, return_index=True, return_counts=True)
    shown = [
        f"{counted(sizes[i], 'vertex', 'vertices')} with {network.labels[first[i]]!r}"
        for i in np.argsort(-sizes, kind="stable")[:most]
    ]
    more = f"; and {len(sizes) - most:,} more" if len(sizes) > most else ""
    return f"{counted(len(sizes), 'piece')} ({'; '.join(shown)}{more})"
