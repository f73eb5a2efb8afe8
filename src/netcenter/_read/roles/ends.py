"""The labels at each edge's ends, where some cells mark a root or an outlet and name no vertex."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table

_OUTLETS = ["-1", "-9", "-99", "-999", "-9999", "-99999", "-1.0"]


class Ends(NamedTuple):
    source: pl.Series
    target: pl.Series
    is_root: pl.Series
    """The rows that give a vertex and no edge. Both their ends are that vertex."""
    own: int | None
    """Which end, 0 or 1, is the row's own vertex, if each row stands for one."""

    @property
    def owners(self) -> pl.Series | None:
        return None if self.own is None else (self.source, self.target)[self.own]


def lacks_an_end(table: Table, pair: tuple[str, str]) -> pl.Series:
    """Whether a row has a blank or a dash for an end, or the same word for both."""
    source, target = (cells.text(table, column) for column in pair)
    lacking = [each.is_null() | (each == "-") for each in (source, target)]
    if (own := _own_end(pair)) is not None:  # A root lacks its parent, and is no total for that.
        says_total = (source, target)[own].str.contains(names.TOTAL).fill_null(False)
        return lacking[own] | (lacking[1 - own] & says_total)
    return (lacking[0] | lacking[1] | (source == target)).fill_null(True)


def read_ends(table: Table, pair: tuple[str, str], has_length: Callable[[], pl.Series]) -> Ends:
    own = _own_end(pair)
    ends = [
        cells.labels(table, column) if own in (None, i) else cells.text(table, column)
        for i, column in enumerate(pair)
    ]
    is_root = pl.repeat(False, len(table.rows), eager=True)
    for far in (1, 0) if own is None else (1 - own,):
        near, column = ends[1 - far], pair[far]
        marked = _marks(ends[far], near, column, own is not None)
        if not marked.any():
            continue
        if own is not None:
            is_root = marked if names.is_parent(column) else marked & ~has_length()
            if (unused := is_root & has_length()).any():
                inform(f"{table.place(unused.arg_true()[0])} is a root, so its length is not used.")
        outlets = marked & ~is_root
        if outlets.any():
            mark = ends[far].filter(outlets)[0]
            notice(
                f"{table.name}: took {repr(mark) if mark else 'a blank'} in column {column!r} for "
                f"the mark of {counted(int(outlets.sum()), 'outlet')}, and not for one vertex."
            )
        ends[far] = near.zip_with(is_root, ("outlet of " + near).zip_with(outlets, ends[far]))
    return Ends(ends[0], ends[1], is_root, own)


def _own_end(pair: tuple[str, str]) -> int | None:
    trees = names.tree_pairs(pair)
    return pair.index(trees[0][0]) if trees else None


def _marks(far: pl.Series, near: pl.Series, column: str, is_tree: bool) -> pl.Series:
    """The cells of the `far` end that name no vertex. A mark is never at the `near` end."""
    zero = ["0", "0.0"] if is_tree and not names.is_parent(column) else []
    marked = far.is_in(_OUTLETS + zero).fill_null(False)
    if marked.any():
        labels = pl.concat([near, far.filter(~marked)])
        if labels.str.contains(r"^-\d").any():  # Then -1 is a label like the others.
            marked = far.is_in(zero).fill_null(False)
        marked &= ~far.is_in(near.implode()).fill_null(False)
    if not is_tree:  # One edge to a mark joins nothing, so the mark may stay as its label.
        return marked if marked.sum() > 1 else marked & False
    is_blank = far.str.to_lowercase().is_in([*cells.BLANKS, "nan"]) & ~far.is_in(near.implode())
    return (marked | is_blank).fill_null(True)
