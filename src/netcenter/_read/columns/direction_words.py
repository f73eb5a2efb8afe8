"""Translates the cells of a one-way column into directions of travel."""

import re

import polars as pl

from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table

FORWARD, BOTH, BACKWARD, CLOSED = 1, 0, -1, 2

TWO_WAY = "(is)?(twoway|bidirectional|bothways)"
"""Under such a header, yes and no have opposite meanings."""

_SPELT_OUT = {
    BOTH: "b both twoway 2way tw bothways bothdirections bidirectional undirected",
    FORWARD: "ft fromto forward oneway 1way directed indirection",
    BACKWARD: "tf tofrom reverse reversed backward inoppositedirection",
}
_ANSWERS = {
    BOTH: "no n false 0 nein non reversible alternating",
    FORWARD: "yes y true 1 ja oui with",
    BACKWARD: "-1 against",
}
"""These are directions only under a header that asks for one."""


def _meanings(*spellings: dict[int, str]) -> dict[str, int]:
    """Map each word to the direction that it stands for."""
    return {
        word: direction
        for each in spellings
        for direction in each
        for word in each[direction].split()
    }


def _bare(text: pl.Series) -> pl.Series:
    """Normalise cells for lookup, so that "Two-Way" is "twoway" and -1.0 is "-1"."""
    lower = text.fill_null("").str.to_lowercase().str.strip_suffix(".0")
    lower = lower.str.replace(r"^one.?way \(against.*", "backward").str.replace(r" \(.*\)$", "")
    return lower.str.replace_all(r"\b[\s_-]+|_", "")


def directions(table: Table, column: str) -> pl.Series:
    """Return each row's direction of travel, with null where its cell does not clearly give one."""
    if (
        re.fullmatch(TWO_WAY, names.key(column))
        and (both := cells.flags(table, column)) is not None
    ):
        return (~both.fill_null(True)).cast(pl.Int8)
    written = cells.text(table, column)
    said = _bare(written)
    meaning = _meanings(_SPELT_OUT, _ANSWERS)
    meaning |= dict.fromkeys(cells.BLANKS, BOTH)
    found = set(said.unique())
    if "b" in found:  # Geofabrik's letters: from, to and both.
        meaning |= {"f": FORWARD, "t": BACKWARD}
    elif not written.is_in(["F", "T"]).any():  # PostgreSQL's false and true.
        meaning |= {"f": BOTH, "t": FORWARD}
    if _is_order_of_points(table, column):
        meaning["-1"] = FORWARD
    if found & {"ft", "tf"}:  # ArcGIS's letter for neither direction.
        meaning["n"] = CLOSED
    return said.replace_strict(meaning, default=None, return_dtype=pl.Int8)


def _is_order_of_points(table: Table, column: str) -> bool:
    """Tell whether a column is GMNS's `dir_flag`, which says how a shape is drawn.

    There a link runs from its from-node, even where the flag is -1.
    """
    return names.key(column) == "dirflag" and "fromnodeid" in map(names.key, table.frame.columns)


def spells_out_directions(table: Table, column: str) -> bool:
    """Tell whether a column's words are directions of travel, whatever it is called."""
    said = set(_bare(cells.sample(table, column).unique()))
    spelt_out = said & _meanings(_SPELT_OUT).keys()
    # Alone, "B" may be a class of road, and "ft" a unit.
    is_telling = len(spelt_out) > 1 or any("way" in x or "direct" in x for x in spelt_out)
    return is_telling and said <= spelt_out | {"n"}


def mostly_directions(table: Table, column: str) -> bool:
    """Tell whether most of a column's values are directions of travel, not of the compass."""
    said = _bare(cells.sample(table, column).unique())
    return bool(2 * said.is_in([*_meanings(_SPELT_OUT, _ANSWERS), "f", "t"]).sum() > len(said))
