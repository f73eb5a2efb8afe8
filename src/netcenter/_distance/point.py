"""A place on a network: a vertex, or a point along an edge."""

from collections.abc import Iterable
from typing import NamedTuple, SupportsInt

from netcenter._base.numbers import Array, Number


class Point(NamedTuple):
    """A point on the edge between `u` and `v`, or a vertex if they are the same.

    Both distances are kept: a point very near one end of a long edge would lose its digits
    if it were measured from the other.
    """

    u: int
    v: int
    to_u: Number
    to_v: Number

    @classmethod
    def at(cls, vertex: SupportsInt) -> "Point":
        """Return the point that lies at a vertex."""
        return cls(int(vertex), int(vertex), 0, 0)

    @property
    def is_vertex(self) -> bool:
        """Tell whether the point is a vertex, and not inside a loop, whose ends are equal too."""
        return self.u == self.v and not self.to_u

    def renamed(self, name: Array) -> "Point":
        """Return the point with each end vertex `v` renumbered to `name[v]`."""
        return self._replace(u=int(name[self.u]), v=int(name[self.v]))

    def reversed(self) -> "Point":
        """Return the same point with the two ends of its edge swapped."""
        return Point(self.v, self.u, self.to_v, self.to_u)

    def nearer_end_first(self) -> "Point":
        return self if self.to_u <= self.to_v else self.reversed()


def vertices_under(points: Iterable[Point]) -> list[int]:
    """Return the vertices at which points lie, even those written as the end of an edge."""
    return [x.u if x.to_u == 0 else x.v for x in points if 0 in (x.to_u, x.to_v)]
