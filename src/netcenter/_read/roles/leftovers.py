"""Names, at the end of a reading, whatever was not used and could have mattered."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

import numpy as np

from netcenter._base.notices import issue, notice
from netcenter._base.wording import option
from netcenter._read import usage
from netcenter._read.columns import kinds
from netcenter._read.options import SCOPES, Options
from netcenter._read.roles.rows import can_be_chosen
from netcenter._read.tables import filters
from netcenter._read.tables.table import Table


@contextmanager
def accounting(options: Options) -> Iterator[None]:
    """The body is one reading. If it is part of a larger one, that names what is left."""
    if usage.is_open():
        yield
        return
    filters.readings_of(options.where)  # Refuses a bad rule before any file is read.
    # Absurd numbers may overflow on the way. The network's own checks then refuse them.
    with usage.keeping(kept := usage.Account()), np.errstate(over="ignore", invalid="ignore"):
        yield
        _refuse_rules(options, kept)
        _name_options(options, kept)
        _name_columns(options, kept)


def _refuse_rules(options: Options, kept: usage.Account) -> None:
    for number, readings in enumerate(filters.readings_of(options.where)):
        if number not in kept.rules:
            raise filters.no_such_column(readings[0], kept.tables[0][1])


def _name_options(options: Options, kept: usage.Account) -> None:
    defaults = Options()
    for keyword, scope in SCOPES.items():
        value = getattr(options, keyword)
        is_given = value != getattr(defaults, keyword)
        if is_given and scope.purpose and (keyword, value) not in kept.options:
            notice(
                f"The choice of {keyword.replace('_', ' ')} has no effect here.",
                f"{option(keyword, value)} {scope.purpose}.",
            )


def _name_columns(options: Options, kept: usage.Account) -> None:
    nodes = next((table for holding, table in kept.tables[::-1] if holding == "nodes"), None)
    every_kind = [each for each in vars(kinds).values() if isinstance(each, kinds.Kind)]
    for (holding, table), kind in product(kept.tables, every_kind):
        if kind.if_unused is None or holding not in kind.matters_in:
            continue
        taken = [column for column in table.frame.columns if kept.has_used(table, column)]
        for column in kind.every(table, taken):
            other = nodes if nodes is not table and _gave_demand(nodes, kept) else None
            unused = kinds.Unused(table, column, options, other, can_be_chosen(table, column))
            if found := kind.if_unused(unused):
                issue(found)


def _gave_demand(nodes: Table | None, kept: usage.Account) -> bool:
    if nodes is None:
        return False
    return any(kept.has_used(nodes, column) for column in kinds.LIKELY_DEMAND.every(nodes))
