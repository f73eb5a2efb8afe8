"""Nested groups of nearby sites, for bounds that hold for every site of a group at once."""

from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import Array
from netcenter._distance.space import Space

_BRANCHING = 4
"""A group splits into about so many. More take fewer levels, but waste more on each split."""


class SiteGroups(NamedTuple):
    """Sites in an order in which every group is one range, and begins with its seed."""

    sites: Array
    cut: Array
    """The coarsest level at which each site begins a group. Level 0 has the largest groups."""

    @classmethod
    def of(cls, space: Space, sites: Array, fewest: int, clock: Clock) -> "SiteGroups":
        """Group the sites in Voronoi cells of random seeds, those seeds likewise, and so on.

        The top level has at least the `fewest` groups. Raise `TimeoutError` if time runs out.
        """
        shuffled = np.random.default_rng(0).permutation(sites)
        rank = np.full(space.site_count + 1, len(sites))
        rank[shuffled] = np.arange(len(sites))
        levels = [shuffled]
        count = len(sites) // _BRANCHING
        while count >= fewest:
            if clock.expired():
                raise TimeoutError
            seeds = space.cells(levels[-1], shuffled[:count])
            levels.append(np.where(seeds < 0, shuffled[0], seeds))
            count //= _BRANCHING
        keys = rank[np.array(levels)]
        order = np.lexsort(keys)
        is_new = np.diff(keys[::-1, order], prepend=-1) != 0
        return cls(shuffled[order], is_new.argmax(axis=0))

    def top_level(self) -> tuple[Array, Array]:
        """Return where each of the largest groups begins and ends."""
        begin = np.flatnonzero(self.cut == 0)
        return begin, np.append(begin[1:], len(self.sites))

    def split(self, begin: Array, end: Array) -> tuple[Array, Array]:
        """Return the ranges into which these groups split. Each must have two sites or more."""
        sizes = end - begin
        first = sizes.cumsum() - sizes
        position = np.repeat(begin - first, sizes) + np.arange(sizes.sum())
        cut = self.cut[position]
        cut[first] = self.cut.max()
        is_begin = cut == np.repeat(np.minimum.reduceat(cut, first), sizes)
        is_begin[first] = True
        return position[is_begin], position[np.roll(is_begin, -1)] + 1

    def only(self, is_kept: Array) -> "SiteGroups":
        """Return the groups with only the sites that `is_kept` marks, in the order of `sites`."""
        kept = np.flatnonzero(is_kept)
        after_previous = np.append(0, kept[:-1] + 1)
        return SiteGroups(
            self.sites[kept], np.minimum.reduceat(self.cut[: kept[-1] + 1], after_previous)
        )
