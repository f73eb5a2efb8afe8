"""A table of costs has the same columns as a table of edges. Only its pairs tell the two apart."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._distance.graph import simple_edges
from netcenter._model.network import Draft
from netcenter._read.tables.table import Table

_FEWEST_ROWS = 6


@contextmanager
def suggesting_costs(table: Table, pair: tuple[str, str] | None) -> Iterator[None]:
    """Reword an error in the body to suggest `costs`, if the table holds every pair."""
    try:
        yield
    except InputError as error:
        if pair is None or len(table.rows) < _FEWEST_ROWS:
            raise
        ends = table.frame[list(pair)].drop_nulls()
        sources, targets = (column.n_unique() for column in ends)
        if not _is_full(ends.n_unique(), sources, targets):
            raise
        fault = str(error).partition(". ")[0].rstrip(".")  # Its remedy is one for edges.
        raise InputError(
            f"{table.name} holds every pair of {pair[0]!r} and {pair[1]!r}, like a table of costs. "
            f"If it is one, add {offer('costs', True)}. As edges it cannot be read: {fault}."
        ) from None


def _is_full(count: int, sources: int, targets: int) -> bool:
    """Tell whether so many rows are every pair, with or without those of a place and itself."""
    is_rectangle = count == sources * targets and min(sources, targets) > 1
    return is_rectangle or (count >= max(9, sources * (targets - 1)) and min(sources, targets) > 1)


def note_cost_table(table: Table, draft: Draft) -> None:
    """Give a notice if a table that was read as edges looks like one of costs.

    Its rows then go from one set of places to another, or join every place to every other.
    """
    count = len(draft.source)
    if count < max(_FEWEST_ROWS, len(draft.labels)) or table.geometry is not None:
        return
    is_source, is_target = (
        np.bincount(x, minlength=len(draft.labels)) > 0 for x in (draft.source, draft.target)
    )
    sources, targets = int(is_source.sum()), int(is_target.sum())
    is_each_pair_once = 2 * count == len(draft.labels) * (len(draft.labels) - 1) and count == len(
        simple_edges(draft.source, draft.target, draft.length, directed=False)
    )
    if (
        _is_full(count, sources, targets)
        or is_each_pair_once
        or (not (is_source & is_target).any() and count >= 1.5 * max(sources, targets))
    ):
        notice(
            f"{table.name} looks like a table of costs, but was read as a network, in which a "
            "route may pass through other places.",
            f"If it is a table, add {offer('costs', True)}.",
        )
