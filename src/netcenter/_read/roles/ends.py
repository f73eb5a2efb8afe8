"""The labels at each edge's ends, where some cells mark a root or an outlet and name no vertex."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer
from netcenter._read.roles.totals import says_total
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table

_OUTLETS = ["-1", "-9", "-99", "-999", "-9999", "-99999", "-1.0"]
_ZEROS = ["0", "0.0"]


class Ends(NamedTuple):
    source: pl.Series
    target: pl.Series
    is_root: pl.Series
    """The rows that give a vertex and no edge. Both their ends are that vertex."""
    own: int | None
    """Which end, 0 or 1, is the row's own vertex, if each row stands for one."""

    @property
    def owners(self) -> pl.Series | None:
        """Return the label of each row's own vertex, or None if the rows are plain edges."""
        return None if self.own is None else (self.source, self.target)[self.own]


def own_end(table: Table, pair: tuple[str, str], are_chosen: bool) -> int | None:
    """Return which end, 0 or 1, is each row's own vertex, as in a table of reaches or of children.

    Names such as from_id and to_id suit plain edges as well. They mean reaches only if no vertex
    has two rows, and if the user has not chosen them for the two ends.
    """
    trees = names.tree_pairs(pair)
    if not trees:
        return None
    own = trees[0][0]
    if names.end_pairs(pair) and not names.is_parent(trees[0][1]):
        ids = cells.text(table, own).drop_nulls()
        far = cells.text(table, trees[0][1])
        if not ids.is_unique().all() or (are_chosen and not far.null_count()):
            return None
    return pair.index(own)


def unidentified_rows(table: Table, pair: tuple[str, str], own: int | None) -> pl.Series:
    """Mark the rows that are no edge, and name no vertex that an edge has."""
    source, target = (cells.text(table, column) for column in pair)
    lacks = [each.is_null() | (each == "-") for each in (source, target)]
    is_no_edge = (lacks[0] | lacks[1] | (source == target)).fill_null(True)
    if own is not None:  # A root lacks its parent, and is a place all the same.
        is_no_edge &= lacks[own] | says_total((source, target)[own])
    if not is_no_edge.any():
        return is_no_edge
    vertex_labels = pl.concat([source.filter(~is_no_edge), target.filter(~is_no_edge)]).implode()
    return is_no_edge & ~(source.is_in(vertex_labels) | target.is_in(vertex_labels)).fill_null(
        False
    )


def read_ends(
    table: Table, pair: tuple[str, str], own: int | None, has_length: Callable[[], pl.Series]
) -> Ends:
    """Return the labels of each row's two ends, with roots and outlets resolved."""
    ends = [
        cells.labels(table, column) if own in (None, i) else cells.text(table, column)
        for i, column in enumerate(pair)
    ]
    is_root = pl.repeat(False, len(table.rows), eager=True)
    for far in (1, 0) if own is None else (1 - own,):
        near = ends[1 - far]
        column = pair[far]
        marked = _marks(ends[far], near, column, own is not None)
        if not marked.any():
            continue
        if own is not None:
            is_root = marked if names.is_parent(column) else marked & ~has_length()
            if (unused := is_root & has_length()).any():
                row = unused.arg_true()[0]
                say = inform if ends[far][row] is None else notice  # "NA" may be a place.
                say(f"{table.cite(row)} is a root, so its length is not used.")
        outlets = marked & ~is_root
        if outlets.any():
            mark = ends[far].filter(outlets)[0]
            notice(
                f"{table.name}: took {repr(mark) if mark else 'a blank'} in column {column!r} to "
                f"mark {counted(int(outlets.sum()), 'outlet')}, and not to be one shared vertex.",
                _to_make_a_vertex(pair, mark) if own is not None else "",
            )
        ends[far] = near.zip_with(is_root, ("outlet of " + near).zip_with(outlets, ends[far]))
    return Ends(ends[0], ends[1], is_root, own)


def _to_make_a_vertex(pair: tuple[str, str], mark: str | None) -> str:
    """Return the advice for reading a 0 as one vertex, if some option would do that."""
    if mark not in _ZEROS or not names.end_pairs(pair):
        return ""
    return f"If it is one, add {offer('source', pair[0])} and {offer('target', pair[1])}."


def _marks(far: pl.Series, near: pl.Series, column: str, is_tree: bool) -> pl.Series:
    """Mark the cells of the `far` end that stand for a root or an outlet, and name no vertex.

    Such a mark is never at the `near` end.
    """
    zero = _ZEROS if is_tree and not names.is_parent(column) else []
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
