"""Branch and bound that adds clients lazily at its leaves, and never restarts.

On a ring-like network nearly every client decides some plan, so restarting for each would take as
many runs as there are clients. This pass also serves where not every best tuple will do: for sites
that must be apart, and for the runners-up. A tuple that was pruned stays pruned, because adding
clients never lowers its objective.
"""

from netcenter._solvers.search.bounds import Bounds
from netcenter._solvers.search.boxes import Boxes
from netcenter._solvers.search.branch_and_bound import Batch, BranchAndBound
from netcenter._solvers.search.candidate_sites import CandidateSites, kd_sorted
from netcenter._solvers.search.scan import close_by_scan, suits_a_scan
from netcenter._solvers.search.separation import Separation

_MOST_EDGE_TUPLES = 96
"""Tuples of edges solved together. More batch better, but all are solved again for new clients."""

_MOST_EXTRA = 128
"""The most extra clients that a scenario adds at once; the number grows with the witness.

More save evaluations of plans, but each takes a Dijkstra run.
"""


def close_in_one_pass(bounds: Bounds) -> None:
    """Close the gap in `bounds` by one run of branch and bound, or hand over to a scan of pairs."""
    problem = bounds.problem
    clients = bounds.clients
    if not bounds.is_open:
        return
    boxes = Boxes(
        bounds.objective, kd_sorted(CandidateSites.of(problem), clients.costs), clients.rows()
    )
    any_optimum_will_do = bounds.count == 1 and not problem.apart
    separation = Separation(problem, boxes.sites) if problem.apart else None
    search = BranchAndBound(
        problem, boxes, bounds.upper, in_order=any_optimum_will_do, separation=separation
    )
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
    if bounds.is_open and suits_a_scan(bounds):
        close_by_scan(bounds)


def _settle(bounds: Bounds, search: BranchAndBound, batch: Batch) -> None:
    """Evaluate a batch's best tuples, adding their worst clients, while any may beat the limit."""
    boxes = search.boxes
    clients = bounds.clients
    is_stale = True
    while len(batch.bounds) and bounds.is_open:
        if is_stale:
            batch = Batch(batch.levels, *boxes.prune(batch.levels, batch.boxes, search.cutoff))
        if not len(batch.bounds) or (found := search.best_among(batch)) is None:
            return
        extra = min(
            len(clients.witness) // 4, _MOST_EXTRA, 2**20 // bounds.problem.space.site_count
        )
        worst = bounds.evaluate_and_keep(
            found.sites, boxes.clients, extra * (len(clients.witness) > 32)
        )
        search.limit = bounds.upper
        search.has_plan = bool(bounds.plans)
        is_stale = bool(worst)
        if worst:
            boxes.add(clients.fetch(worst))
        if boxes.sites.length is None:
            left = batch.bounds < search.cutoff
            left[batch.bounds.argmin()] = False
            batch = batch.take(left)
        elif not worst:
            return
