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
        return cls(int(vertex), int(vertex), 0, 0)

    @property
    def is_vertex(self) -> bool:
        """A point on a loop has `u` for both ends too."""
        return self.u == self.v and not self.to_u

    def renamed(self, name: Array) -> "Point":
        return self._replace(u=int(name[self.u]), v=int(name[self.v]))

    def reversed(self) -> "Point":
        return Point(self.v, self.u, self.to_v, self.to_u)

    def nearer_end_first(self) -> "Point":
        return self if self.to_u <= self.to_v else self.reversed()


def vertices_under(points: Iterable[Point]) -> list[int]:
    """Of those points that lie at a vertex, even if they are written as the end of an edge."""
    return [x.u if x.to_u == 0 else x.v for x in points if 0 in (x.to_u, x.to_v)]
