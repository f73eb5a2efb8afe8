"""A network as inner code sees it: checked once, then never changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import NamedTuple, ParamSpec

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice, with_notices
from netcenter._base.numbers import INDEX, Array, Number, is_exact
from netcenter._base.wording import counted
from netcenter._distance.graph import Graph, simple_edges
from netcenter._model.labels import Labels
from netcenter._model.places import Places, Shapes

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Origin:
    """What was read: the files, the column taken for each role, and the notices given."""

    files: tuple[str, ...] = ()
    columns: Mapping[str, str | None] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    line_vertices: int = 0
    """How many vertices, from the first, come from a layer of lines."""
    new_rules: tuple[str, ...] = ()
    """The keywords of `read` whose defaults made this another network than in the first release."""
    reach: float | None = None
    nodes_crs: str | None = None
    """These two also hold for points that are added later."""


@dataclass(frozen=True, eq=False)
class Draft:
    """A network before its loops and repeated edges are set aside."""

    source: Array
    target: Array
    length: Array
    demand: Array
    labels: Labels
    places: Places | None = None


class Spare(NamedTuple):
    """Loops, and repeats of an edge. No route needs them, but a point may lie on one."""

    source: Array
    target: Array
    length: Array
    start: Array
    stop: Array
    """Their courses, among the points of the network's `Shapes`."""

    def take(self, edges: Array) -> "Spare":
        return Spare(*(each[edges] for each in self))


@dataclass(frozen=True, eq=False)
class NetworkRecord:
    space: Graph
    labels: Labels
    places: Places | None
    origin: Origin
    totals: Mapping[str, Number]
    """Figures that tell networks apart, whatever the order of their rows."""
    spare: Spare | None = None

    def draft(self) -> Draft:
        """With its spare edges back among the others."""
        space, places, spare = self.space, self.places, self.spare
        if spare is None:
            return Draft(
                space.source, space.target, space.length, space.demand, self.labels, places
            )
        if places is not None and places.shapes is not None:
            points, start, stop = places.shapes
            shapes = Shapes(points, np.append(start, spare.start), np.append(stop, spare.stop))
            places = replace(places, shapes=shapes)
        source, target = (
            np.append(space.source, spare.source),
            np.append(space.target, spare.target),
        )
        length = np.append(space.length, spare.length)
        return Draft(source, target, length, space.demand, self.labels, places)


def keeps_notices(make: Callable[Arguments, NetworkRecord]) -> Callable[Arguments, NetworkRecord]:
    """Decorates a constructor: its notices are issued if it succeeds, and stay with the network."""

    @wraps(make)
    def made(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> NetworkRecord:
        network, notices = with_notices(lambda: make(*arguments, **keywords))
        for message in notices:
            notice(message)
        origin = replace(network.origin, notices=network.origin.notices + notices)
        return replace(network, origin=origin)

    return made


def assemble(draft: Draft, origin: Origin | None = None) -> NetworkRecord:
    """Where every constructor ends: set loops and repeats aside, and check the range."""
    demand, length, places, spare = draft.demand, draft.length, draft.places, None
    if len(demand) == 0:
        raise InputError("The network is empty. Give at least one edge.")
    source, target = draft.source.astype(INDEX, copy=False), draft.target.astype(INDEX, copy=False)
    space = Graph.of(source, target, length, demand)
    if space.tree is None and len(kept := simple_edges(source, target, length, False)) < len(
        source
    ):
        if loops := int(np.count_nonzero(source == target)):
            notice(f"Dropped {counted(loops, 'loop')} from a vertex to itself.")
        if repeats := len(source) - loops - len(kept):
            notice(f"Merged {counted(repeats, 'repeated edge')}, keeping the shortest of each.")
        space = Graph.of(source[kept], target[kept], length[kept], demand)
        start = stop = np.zeros(len(source), INDEX)
        if places is not None:
            if places.shapes is not None:
                _, start, stop = places.shapes
            places = places.take(slice(None), kept)
        spare = Spare(source, target, length, start, stop).take(
            np.delete(np.arange(len(source)), kept)
        )
    totals = totals_of(space)
    checks.check_range(totals["total_length"], demand)
    return NetworkRecord(space, draft.labels, places, origin or Origin(), totals, spare)


def totals_of(space: Graph) -> dict[str, Number]:
    with np.errstate(over="ignore"):
        length, demand = space.length.sum(), space.demand.sum()
    if not is_exact(space.demand):
        length, demand = float(length), float(demand)
    size = {"vertices": len(space), "edges": len(space.length)}
    return {**size, "total_length": length, "total_demand": demand}
