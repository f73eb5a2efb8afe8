"""Location set covering with so many sites that row generation would take too much memory.

Tabu search shrinks a cover on a sample of the sites, while the other core finds a packing on a
sample of the clients, which gives the bound. Both samples grow from round to round. If they come to
hold everything, HiGHS can finish the proof.
"""

import math
from contextlib import suppress

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import PROVEN, Array
from netcenter._base.threads import both
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.feasibility import decide_by_highs
from netcenter._solvers.search.cover.instance import SparseInstance
from netcenter._solvers.search.cover.packing import Packing
from netcenter._solvers.search.cover.samples import Sampler
from netcenter._solvers.search.cover.tabu_search import TabuSearch

FIRST_DEPTH = 8
"""How deeply the balls of the first samples overlap. Each round doubles it."""

_MOST_ENTRIES = 15 * 10**6
"""The depth grows until the vertices lie in so many balls in all. More take more memory."""

_MOST_FOR_HIGHS = 10**6
"""The most entries to give HiGHS. On more, it spends its time before its first bound."""

_SLICES, _STEPS = 10, 15
"""A turn is so many slices of tabu search, and steps of the packing. Ctrl-C waits for its end."""


class LargeCover:
    """The new `sites` of the smallest cover so far, and a `lower` bound on their number."""

    def __init__(self, problem: Problem, radius: float, sites: Array) -> None:
        self.problem = problem
        self.sampler = Sampler(problem, radius)
        self.sites = sites
        self.lower = 1
        self.witness: list[int] = []
        self.rounds = 0

    @property
    def is_open(self) -> bool:
        return self.lower < len(self.sites) and not self.problem.clock.expired()

    def run(self, patience: int) -> None:
        """Go on until the bounds meet, the time is up, or so many rounds in a row gain nothing."""
        idle = 0
        with self.problem.clock.catching_ctrl_c(), suppress(TimeoutError):
            while self.is_open and idle < patience:
                gap = len(self.sites) - self.lower
                self._run_round()
                idle = idle + 1 if len(self.sites) - self.lower == gap else 0
                self.rounds += 1

    def _run_round(self) -> None:
        """Draw new samples, and work on both for longer than in the last round."""
        problem = self.problem
        sampler = self.sampler
        growth = 2 ** min(self.rounds, 8)
        depth = min(FIRST_DEPTH * growth, max(_MOST_ENTRIES // len(problem.space), FIRST_DEPTH))
        some_clients = sampler.for_bounds(depth)
        packing = Packing(some_clients)
        packing.improve(_STEPS, problem.clock)
        self._take_bound(packing.bound(), some_clients)
        # Each site is drawn by its part in the fractional cover, which keeps the overlap bounded.
        is_drawn = sampler.rng.random(len(packing.opened)) < depth / 2 * packing.opened
        some_sites = sampler.for_plans(self.sites, some_clients.sites[is_drawn], depth)
        # Remote clients start out heavy, or the search would keep dropping their sites first.
        shares = Packing(some_sites).shares
        weights = np.sqrt(shares / shares.min()).round().astype(np.int64)
        tabu = TabuSearch(some_sites, len(self.sites), np.arange(len(self.sites)), weights)
        for turn in range(2 * growth):
            if not self.is_open:
                return
            size = some_clients.size
            both(size, lambda: self._shrink(tabu), lambda: packing.improve(_STEPS, problem.clock))
            if turn % 2:
                self._take_bound(packing.bound(), some_clients)
        is_whole = problem.allowed is not None and len(some_sites.sites) == len(problem.allowed)
        if is_whole and some_sites.size <= _MOST_FOR_HIGHS:
            self._ask_highs(some_sites, seconds=4.0**self.rounds)

    def _shrink(self, tabu: TabuSearch) -> None:
        """Run the tabu search for one turn, and keep each cover that it finds."""
        slices = 0
        while slices < _SLICES and self.is_open:
            if not tabu.run_slice():
                slices += 1
            elif (cover := tabu.cover) is not None:
                self.sites = cover
                tabu.drop_site()

    def _take_bound(self, bound: float, instance: SparseInstance) -> None:
        """Keep a lower bound that the clients of this instance force, if it is the best so far."""
        if (whole := math.ceil(bound * (1 - PROVEN))) > self.lower:
            self.witness = instance.clients.tolist()
            self.lower = whole
        existing = len(self.problem.existing)
        progress.gap(existing + len(self.sites), existing + self.lower)

    def _ask_highs(self, instance: SparseInstance, seconds: float) -> None:
        """Let HiGHS find smaller covers of a whole instance, until it proves that there is none."""
        while self.is_open:
            start = np.flatnonzero(np.isin(instance.sites, self.sites))
            tabu = TabuSearch(instance, len(self.sites) - 1, start)
            verdict = decide_by_highs(instance, tabu, seconds, self.problem.clock, is_integer=True)
            if verdict.blocking is not None:
                self._take_bound(len(self.sites), instance)
            if verdict.sites is None:
                return
            self.sites = verdict.sites
