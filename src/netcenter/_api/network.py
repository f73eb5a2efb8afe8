"""Network. Whatever needs Polars is imported late, so that `import netcenter` stays quick."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from netcenter._api.pickles import network_from_state, network_state
from netcenter._ask import request
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._model.assembly import kind_of_edges, reverse_arcs
from netcenter._model.components import components
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site
from netcenter._read.objects import arrays
from netcenter._read.objects.demand import with_demand
from netcenter._read.options import Options

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Vertices with demand, joined by edges with lengths; or a table of costs, or plain points.

    Make one with `read` or a `from_` method. With no demand given, every vertex has demand 1;
    otherwise a vertex that is not listed has 0. Of repeated edges the shortest is kept.

    >>> nc.Network.from_edges([("a", "b", 4), ("b", "c", 2)])
    <Network: 3 vertices, 2 edges, a tree>
    """

    _record: NetworkRecord

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Hashable, Hashable, Any]],
        demand: Mapping[Any, Any] | None = None,
        *,
        exact: bool = False,
        directed: bool = False,
        serve_edges: bool = False,
    ) -> "Network":
        """From `(u, v, length)` with any hashable labels. `exact` computes in Fractions.

        With `directed`, each edge goes only from `u` to `v`. With `serve_edges`, every point of
        every edge has demand 1. The other constructors of edges take these two as well.

        >>> network = nc.Network.from_edges([("a", "b", 1)], {"a": 1, "b": 2}, exact=True)
        >>> nc.center(network).objective
        Fraction(2, 3)
        """
        return cls(arrays.from_edges(edges, demand, exact, kind_of_edges(directed, serve_edges)))

    @classmethod
    def from_arrays(
        cls,
        source: ArrayLike,
        target: ArrayLike,
        length: ArrayLike,
        demand: ArrayLike | None = None,
        *,
        directed: bool = False,
        serve_edges: bool = False,
    ) -> "Network":
        """From arrays over vertices 0..n-1, which are copied. The quickest way for a large network.

        A pandas Series of demand goes by its index.

        >>> nc.Network.from_arrays([0, 1], [1, 2], [4.0, 2.0], demand=[1, 0, 5])
        <Network: 3 vertices, 2 edges, a tree>
        """
        return cls(
            arrays.from_arrays(source, target, length, demand, kind_of_edges(directed, serve_edges))
        )

    @classmethod
    def from_costs(
        cls,
        costs: ArrayLike,
        demand: ArrayLike | Mapping[Any, Any] | None = None,
        *,
        clients: Iterable[Hashable] | None = None,
        sites: Iterable[Hashable] | None = None,
    ) -> "Network":
        """From a matrix with a row for each client and a column for each site.

        Infinity means that there is no route. The clients are the network's vertices. Both sets are
        labelled from 0, unless `clients` and `sites` or a pandas table name them.

        >>> table = nc.Network.from_costs([[1, 5], [9, 4], [2, 3]], sites=["north", "south"])
        >>> nc.center(table).sites[0].vertex
        'south'
        """
        return cls(arrays.from_costs(costs, demand, clients, sites))

    @classmethod
    def from_points(
        cls, xy: ArrayLike, demand: ArrayLike | str | None = None, *, lonlat: bool = False
    ) -> "Network":
        """From points 0..n-1, between which travel is straight. No matrix is built.

        With `lonlat` they are longitudes and latitudes, and distances are metres on a sphere.
        A GeoSeries or GeoDataFrame brings its own coordinate system and labels, and then `demand`
        may name a column.

        >>> nc.center(nc.Network.from_points([(0, 0), (3, 4), (6, 8)])).objective
        5.0
        """
        return cls(arrays.from_points(xy, demand, lonlat))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        length: str = "length",
        demand: str | Mapping[Any, Any] | None = None,
        directed: bool = False,
        serve_edges: bool = False,
    ) -> "Network":
        """From any NetworkX graph. `length` names an edge attribute, and `demand` a node's.

        >>> import networkx
        >>> graph = networkx.Graph([("a", "b", {"km": 4}), ("b", "c", {"km": 2})])
        >>> nc.center(nc.Network.from_networkx(graph, length="km")).objective
        3.0
        """
        from netcenter._read.objects.networkx_graphs import from_networkx

        return cls(from_networkx(graph, length, demand, kind_of_edges(directed, serve_edges)))

    @classmethod
    def from_frame(cls, edges: Any, nodes: Any = None, **options: Any) -> "Network":
        """From pandas, Polars or GeoPandas tables, with the rules and keywords of `read`.

        >>> import polars
        >>> nc.Network.from_frame(polars.DataFrame({"from": [1], "to": [2], "km": [0.4]}))
        <Network: 2 vertices, 1 edge, a tree>
        """
        from netcenter._read.objects.frames import from_frame

        return cls(from_frame(edges, nodes, Options(**options)))

    def vertices(self) -> "polars.DataFrame":
        """A table of `vertex` and `demand`, with `x` and `y` if there are coordinates.

        >>> nc.Network.from_edges([("a", "b", 4)], {"b": 5}).vertices().rows()
        [('a', 0.0), ('b', 5.0)]
        """
        from netcenter._write.network import vertex_table

        return vertex_table(self._record)

    def edges(self) -> "polars.DataFrame":
        """A table of `source`, `target` and `length`. For a table of costs: site, client and cost.

        >>> nc.Network.from_edges([("a", "b", 4)]).edges().rows()
        [('a', 'b', 4.0)]
        """
        from netcenter._write.network import edge_table

        return edge_table(self._record)

    def distances(self, site: Hashable | Site) -> Array:
        """From a label or a `Site` to each of `vertices()`; infinite where there is no route.

        >>> nc.Network.from_edges([("a", "b", 4), ("b", "c", 2), ("x", "y", 1)]).distances("a")
        array([ 0.,  4.,  6., inf, inf])
        """
        return self._record.space.distances(request.points(self._record, [site], "Site"))

    def with_demand(self, demand: Mapping[Any, Any] | ArrayLike) -> "Network":
        """The same network with other demand: by label, or in the order of `vertices()`.

        A pandas Series goes by its index. A vertex that is not listed has demand 0.

        >>> road = nc.Network.from_edges([("a", "b", 8)])
        >>> nc.center(road.with_demand({"a": 3, "b": 1})).objective
        6.0
        """
        return Network(with_demand(self._record, demand))

    def with_points(self, points: Any) -> "Network":
        """The same network with a vertex, without demand, for each point of a file or a table.

        Each lies at the nearest point of the nearest edge, and has the name that its row gives.

        >>> import polars, warnings
        >>> warnings.simplefilter("ignore", nc.NetcenterWarning)
        >>> feeder = nc.read("examples/lines.csv", nodes="examples/loads.csv")
        >>> lots = polars.DataFrame({"name": ["Lot 3"], "x": [5150], "y": [3500]})
        >>> nc.center(feeder.with_points(lots), at=["Lot 3"]).sites[0].vertex
        'Lot 3'
        """
        from netcenter._read.build.sites import with_points

        return Network(with_points(self._record, points))

    def reversed(self) -> "Network":
        """With every arc turned round, so that demand travels to the facilities.

        >>> nc.Network.from_edges([("a", "b", 4)], directed=True).reversed().edges().rows()
        [('b', 'a', 4.0)]
        """
        return Network(reverse_arcs(self._record))

    def to_networkx(self) -> Any:
        """A NetworkX graph: nodes have `demand`, `x` and `y`, and edges `length` and `geometry`.

        Coordinates are there where known. A `geometry` is the WKT text of an edge that bends.

        >>> nc.Network.from_edges([("a", "b", 4)]).to_networkx()["a"]["b"]
        {'length': 4.0}
        """
        from netcenter._write.network import networkx_graph

        return networkx_graph(self._record)

    def components(self) -> list["Network"]:
        """Each connected piece as a network of its own, the one with most vertices first.

        With one-way travel, every vertex of a piece can reach every other.

        >>> nc.Network.from_edges([(1, 2, 5), (3, 4, 5), (4, 5, 5)]).components()
        [<Network: 3 vertices, 2 edges, a tree>, <Network: 2 vertices, 1 edge, a tree>]
        """
        return [Network(component) for component in components(self._record)]

    def __repr__(self) -> str:
        space = self._record.space
        if space.kind == "costs":
            return (
                f"<Network: costs for {counted(len(space), 'client')} and "
                f"{counted(space.site_count, 'site')}>"
            )
        if space.kind == "points":
            return f"<Network: {counted(len(space), 'point')}>"
        noun = {"one-way": "arc", "served-edges": "served edge"}.get(space.kind, "edge")
        size = (
            f"{counted(len(space), 'vertex', 'vertices')}, "
            f"{counted(int(self._record.totals['edges']), noun)}"
        )
        return f"<Network: {size}{', a tree' if space.tree else ''}>"

    def __getstate__(self) -> dict[str, Any]:
        return network_state(self._record)

    def __setstate__(self, state: dict[str, Any]) -> None:
        object.__setattr__(self, "_record", network_from_state(state))


def network_record(network: Network) -> NetworkRecord:
    """Return the internal record of a public `Network`, refusing any other object."""
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, got {type(network).__name__}. Make one with netcenter.read, "
            "Network.from_edges or Network.from_networkx."
        )
    return network._record
