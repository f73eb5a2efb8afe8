"""One question of set cover, and how to make it smaller without changing its answer."""

from typing import Any, cast

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array


class Instance:
    """Which sites serve which clients, and how many different sites each client needs."""

    def __init__(self, serves: Array, needs: Array, clients: Array, sites: Array) -> None:
        from scipy.sparse import csr_array

        self.serves, self.needs = serves, needs
        self.clients, self.sites = clients, sites
        """The numbers of the rows and the columns, in the instance that this one came from."""
        first = np.append(0, np.count_nonzero(serves, axis=1).cumsum())
        columns = np.flatnonzero(serves) % max(len(sites), 1)
        entries = (
            np.ones(len(columns), np.float32),
            columns.astype(np.int32),
            first.astype(np.int32),
        )
        self.by_client = csr_array(entries, shape=serves.shape)
        self.by_site = self.by_client.T.tocsr()

    @classmethod
    def of(cls, serves: Array, needs: Array) -> "Instance":
        """Without the clients that need nothing."""
        clients = np.flatnonzero(needs > 0)
        return cls(serves[clients], needs[clients], clients, np.arange(serves.shape[1]))

    @property
    def size(self) -> int:
        return int(self.by_client.nnz)

    def stranded(self) -> Array:
        """The clients that all the sites together do not satisfy."""
        stranded: Array = self.clients[np.diff(self.by_client.indptr) < self.needs]
        return stranded

    def reduced(self) -> "Instance":
        """Without sites that others can stand in for, and clients that follow from others."""
        small = self
        while True:
            size = small.size
            spare = small.spare_sites(small.needs.max())
            small = small.only(np.ones(len(small.clients), bool), ~spare)
            implied = _dominated(small.by_client, small.by_site, small.serves, 0, small.needs)
            small = small.only(~implied, np.ones(len(small.sites), bool))
            if small.size > 0.9 * size:
                return small

    def spare_sites(self, enough: int) -> Array:
        """Marks each site that has so many others which serve all of its clients."""
        return _dominated(self.by_site, self.by_client, self.serves.T, enough)

    def only(self, clients: Array, sites: Array) -> "Instance":
        serves = self.serves[clients].compress(sites, axis=1)
        return Instance(serves, self.needs[clients], self.clients[clients], self.sites[sites])


def _dominated(
    sets: Any, holders: Any, contains: Array, enough: int, needs: Array | None = None
) -> Array:
    """Marks each set that lies in `enough` others; or, given `needs`, each that holds a needier."""
    size, popularity = np.diff(sets.indptr), np.diff(holders.indptr)
    dropped = size == 0
    order = np.argsort(size if needs is None else -size, kind="stable")[::-1].copy()
    lists = sets.indptr, sets.indices, holders.indptr, holders.indices
    needs = np.zeros(0, np.int64) if needs is None else needs
    contains = np.ascontiguousarray(contains)
    _drop(order, *lists, popularity, contains, int(enough), needs, dropped, steps=sets.nnz // 4)
    return cast(Array, dropped)


@Kernel
def _drop(
    order: Array,
    first_member: Array,
    member: Array,
    first_holder: Array,
    holder: Array,
    popularity: Array,
    contains: Array,
    enough: int,
    needs: Array,
    dropped: Array,
) -> None:
    """A set can lie only in those that hold its rarest member."""
    for own in order:
        if dropped[own]:
            continue
        start, stop = first_member[own], first_member[own + 1]
        rarest, found = member[start], 0
        for i in range(start, stop):
            if popularity[member[i]] < popularity[rarest]:
                rarest = member[i]
        for j in range(first_holder[rarest], first_holder[rarest + 1]):
            other, i = holder[j], stop - 1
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
