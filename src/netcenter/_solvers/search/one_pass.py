"""One search that adds clients at its leaves, and never starts again.

On a round network nearly every client decides some plan, so starting again for each would take
as many searches as there are clients. This pass also serves where not every best tuple will do:
for sites that must be apart, and for the runners-up.
"""

from netcenter._solvers.search.bounds import Bounds
from netcenter._solvers.search.boxes import Boxes
from netcenter._solvers.search.branch_and_bound import Batch, Search
from netcenter._solvers.search.scan import close_by_scan, suits_a_scan
from netcenter._solvers.search.separation import Separation
from netcenter._solvers.search.sites import Sites, kd_sorted

_MOST_EDGE_TUPLES = 96
"""Those of a batch are solved again whenever clients are added, so they are taken in parts."""

_MOST_EXTRA = 128
"""Each scenario adds its worst clients: more as more prove to be needed, up to this many."""


def close_in_one_pass(bounds: Bounds) -> None:
    problem, clients = bounds.problem, bounds.clients
    if not bounds.open:
        return
    boxes = Boxes(bounds.objective, kd_sorted(Sites.of(problem), clients.costs), clients.rows())
    is_plain = bounds.count == 1 and not problem.apart
    separation = Separation(problem, boxes.sites) if problem.apart else None
    search = Search(problem, boxes, bounds.upper, in_order=is_plain, separation=separation)
    search.has_plan = bool(bounds.plans)
    try:
        for batch in search.leaves():
            boxes.drop_spare_blocks()
            if separation is not None:
                batch = batch.take(separation.allows(batch.boxes))
            step = _MOST_EDGE_TUPLES if problem.allowed is None else len(batch.bounds) + 1
            for start in range(0, len(batch.bounds), step):
                _settle(bounds, search, batch.take(slice(start, start + step)))
            bounds.raise_lower(search.bound)
            if suits_a_scan(bounds):
                break
    finally:
        bounds.raise_lower(search.bound)
    if bounds.open and suits_a_scan(bounds):
        close_by_scan(bounds)


def _settle(bounds: Bounds, search: Search, batch: Batch) -> None:
    """Price the best of these tuples, until none is left that might beat the limit."""
    boxes, clients, is_stale = search.boxes, bounds.clients, True
    while len(batch.bounds) and bounds.open:
        if is_stale:
            batch = Batch(
                batch.levels, *boxes.bounded(batch.levels, batch.boxes, search.worthwhile)
            )
        if not len(batch.bounds) or (found := search.best_among(batch)) is None:
            return
        extra = min(
            len(clients.witness) // 4, _MOST_EXTRA, 2**20 // bounds.problem.space.site_count
        )
        worst = bounds.price(found.sites, boxes.clients, extra * (len(clients.witness) > 32))
        search.limit = bounds.upper
        search.has_plan = bool(bounds.plans)
        is_stale = bool(worst)
        if worst:
            boxes.add(clients.fetch(worst))
        if boxes.sites.length is None:
            left = batch.bounds < search.worthwhile
            left[batch.bounds.argmin()] = False
            batch = batch.take(left)
        elif not worst:
            return
