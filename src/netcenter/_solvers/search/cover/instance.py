"""An instance of set multicover, and the dominance reductions that preserve its answer."""

from typing import Any, cast

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array


class SparseInstance:
    """Which sites serve which clients, and how many different sites each client needs."""

    def __init__(self, by_client: Any, needs: Array, clients: Array, sites: Array) -> None:
        self.by_client = by_client
        self.by_site = by_client.T.tocsr()
        """The coverage matrix in compressed sparse rows, and its transpose."""
        self.needs = needs
        self.clients = clients
        self.sites = sites
        """The numbers of the rows and the columns, in the instance that this one came from."""

    @property
    def size(self) -> int:
        """Return the number of nonzero entries in the coverage matrix."""
        return int(self.by_client.nnz)


class Instance(SparseInstance):
    """An instance that also has its coverage matrix in full, which makes reductions quick."""

    def __init__(self, serves: Array, needs: Array, clients: Array, sites: Array) -> None:
        from scipy.sparse import csr_array

        self.serves = serves
        first = np.append(0, np.count_nonzero(serves, axis=1).cumsum())
        columns = np.flatnonzero(serves) % max(len(sites), 1)
        entries = (
            np.ones(len(columns), np.float32),
            columns.astype(np.int32),
            first.astype(np.int32),
        )
        super().__init__(csr_array(entries, shape=serves.shape), needs, clients, sites)

    @classmethod
    def of(cls, serves: Array, needs: Array) -> "Instance":
        """Build an instance from a client x site matrix, leaving out clients that need no site."""
        clients = np.flatnonzero(needs > 0)
        return cls(serves[clients], needs[clients], clients, np.arange(serves.shape[1]))

    def uncoverable(self) -> Array:
        """Return the clients that too few sites serve, even if every site is open."""
        uncoverable: Array = self.clients[np.diff(self.by_client.indptr) < self.needs]
        return uncoverable

    def reduced(self) -> "Instance":
        """Return an equivalent instance without dominated sites and clients that others imply."""
        small = self
        while True:
            size = small.size
            spare = small.spare_sites(small.needs.max())
            small = small.restricted_to(np.ones(len(small.clients), bool), ~spare)
            implied = _dominated(small.by_client, small.by_site, small.serves, 0, small.needs)
            small = small.restricted_to(~implied, np.ones(len(small.sites), bool))
            if small.size > 0.9 * size:
                return small

    def spare_sites(self, enough: int) -> Array:
        """Return a mask of the sites that serve no client, or that `enough` kept sites dominate.

        One site dominates another if it serves all of that site's clients.
        """
        return _dominated(self.by_site, self.by_client, self.serves.T, enough)

    def restricted_to(self, clients: Array, sites: Array) -> "Instance":
        """Return the sub-instance of the clients and sites that these two masks select."""
        serves = self.serves[clients].compress(sites, axis=1)
        return Instance(serves, self.needs[clients], self.clients[clients], self.sites[sites])


def _dominated(
    sets: Any, holders: Any, contains: Array, enough: int, needs: Array | None = None
) -> Array:
    """Return a mask of the sets that are empty or lie within `enough` other sets that are kept.

    Given `needs` and `enough` = 0, mark instead each set that contains another with at least its
    need. `sets` is a CSR matrix of sets x members, `holders` its transpose, and `contains` its
    dense form.
    """
    size = np.diff(sets.indptr)
    frequency = np.diff(holders.indptr)
    dropped = size == 0
    order = np.argsort(size if needs is None else -size, kind="stable")[::-1].copy()
    lists = sets.indptr, sets.indices, holders.indptr, holders.indices
    needs = np.zeros(0, np.int64) if needs is None else needs
    contains = np.ascontiguousarray(contains)
    _mark_dominated(
        order, *lists, frequency, contains, int(enough), needs, dropped, steps=sets.nnz // 4
    )
    return cast(Array, dropped)


@Kernel
def _mark_dominated(
    order: Array,
    first_member: Array,
    member: Array,
    first_holder: Array,
    holder: Array,
    frequency: Array,
    contains: Array,
    enough: int,
    needs: Array,
    dropped: Array,
) -> None:
    """Mark dominated sets in `dropped`, by the rules of `_dominated`, visiting them in `order`.

    `first_member` and `member` are the CSR lists of each set's members, and `first_holder` and
    `holder` those of the sets that hold each member. `frequency` counts those sets, and `contains`
    is the dense matrix of sets x members. A set can lie only within those that hold its rarest
    member.
    """
    for own in order:
        if dropped[own]:
            continue
        start, stop = first_member[own], first_member[own + 1]
        rarest = member[start]
        found = 0
        for i in range(start, stop):
            if frequency[member[i]] < frequency[rarest]:
                rarest = member[i]
        for j in range(first_holder[rarest], first_holder[rarest + 1]):
            other = holder[j]
            i = stop - 1
            if (
                other == own
                or dropped[other]
                or first_member[other + 1] - first_member[other] < stop - start
            ):
                continue
            while i >= start and contains[other, member[i]]:
                i -= 1
            if i < start and not enough:
                dropped[other] = needs[other] <= needs[own]
            elif i < start:
                found += 1
                if found == enough:
                    dropped[own] = True
                    break
