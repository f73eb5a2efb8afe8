"""Demand from a table of nodes that name their vertices."""

from dataclasses import replace
from typing import NamedTuple

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import inform, issue
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._model.assembly import assemble
from netcenter._model.network import Draft, NetworkRecord, Origin
from netcenter._read.build.demand import listed_demand, row_demands
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table
from netcenter._read.usage import mark, mark_columns

Taken = dict[str, str | None]
"""The column that plays each role."""


class Listing(NamedTuple):
    """A table of nodes, the column that may name vertices, and each row's vertex or -1."""

    table: Table
    id: str | None
    vertex: Array


def with_listed_demand(
    draft: Draft, listing: Listing, taken: Taken, options: Options, *, required: bool
) -> Draft:
    nodes, id, vertex = listing
    if id is None:
        raise InputError(f"{nodes.name} cannot be placed, as no vertex has coordinates.")
    cells.labels(nodes, id)  # Refuses a blank.
    for each in () if options.unit_demand else nodes.caveats:
        issue(each)
    column = choice.demand(nodes, options, [id], required=required)
    taken.update(id=id, demand=column)
    mark_columns(nodes, id)
    if column is not None:
        values = row_demands(nodes, column, options)
        return replace(draft, demand=listed_demand(nodes, id, values, vertex, draft.labels))
    if strays := int((vertex < 0).sum()):
        inform(f"{nodes.name}: ignored {counted(strays, 'row')} for vertices not in the network.")
    return draft


def finished(draft: Draft, origin: Origin, options: Options) -> NetworkRecord:
    """The last step for whatever is read."""
    if draft.places is not None:
        mark("crs", draft.places.crs)
    if options.unweighted:
        draft = replace(
            draft, demand=checks.ones(len(draft.demand), options.exact) * (draft.demand > 0)
        )
    try:
        return assemble(draft, origin)
    except InputError as error:
        raise InputError(f"{origin.files[0]}: {error}") from None
