"""Names, at the end of a reading, whatever was not used and could have mattered."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

import numpy as np

from netcenter._base.notices import inform, issue, notice
from netcenter._base.wording import option, some_of
from netcenter._read import usage
from netcenter._read.columns import catalogue
from netcenter._read.options import SCOPES, Options
from netcenter._read.roles import choice
from netcenter._read.roles.interpretation import Interpretation
from netcenter._read.roles.rows import can_be_chosen
from netcenter._read.tables import filters

Interpreted = TypeVar("Interpreted", bound=Interpretation)

_tables: ContextVar[list[Interpretation]] = ContextVar("tables")


def recorded(interpreted: Interpreted) -> Interpreted:
    """Keep a table until the end of the reading, when its unused columns are named."""
    _tables.get([]).append(interpreted)
    return interpreted


@contextmanager
def naming_leftovers(options: Options) -> Iterator[None]:
    """Run the body as one reading, and then name its unused options and columns.

    If it is part of a larger reading, that one names them.
    """
    if _tables.get(None) is not None:
        yield
        return
    filters.readings_of(options.where)  # This refuses a bad rule before any file is read.
    tables: list[Interpretation] = []
    token = _tables.set(tables)
    try:
        # Absurd numbers may overflow here. The network's own checks then refuse them.
        with usage.logged() as log, np.errstate(over="ignore", invalid="ignore"):
            yield
            _refuse_rules(options, log, tables[0])
            _name_options(options, log)
            _name_columns(options, tables)
    finally:
        _tables.reset(token)


def _refuse_rules(options: Options, log: usage.Usage, network: Interpretation) -> None:
    """Raise an error for a rule of `where` whose column no table has."""
    for number, readings in enumerate(filters.readings_of(options.where)):
        if number not in log.rules:
            raise filters.no_such_column(readings[0], network.table)


def _name_options(options: Options, log: usage.Usage) -> None:
    """Give a notice for each option that the user gave and no step used."""
    defaults = Options()
    for keyword, scope in SCOPES.items():
        value = getattr(options, keyword)
        is_given = value != getattr(defaults, keyword)
        if is_given and scope.purpose and keyword not in log.options:
            notice(
                f"The choice of {keyword.replace('_', ' ')} has no effect here.",
                f"{option(keyword, value)} {scope.purpose}.",
            )


def _name_columns(options: Options, tables: Sequence[Interpretation]) -> None:
    """Give notices for the columns that have no role and could have mattered."""
    network = tables[0].summary()
    demand = next((x.table for x in tables[::-1] if x.holds == "nodes" and x.demand), None)
    column_types = [
        each for each in vars(catalogue).values() if isinstance(each, catalogue.ColumnType)
    ]
    for interpreted in tables:
        table = interpreted.table
        taken = _taken(interpreted, tables)
        other = None if demand is table else demand
        named = []
        for column_type in column_types:
            if column_type.if_unused is None or interpreted.holds not in column_type.matters_in:
                continue
            for column in column_type.every(table, taken):
                is_free = can_be_chosen(table, column, network)
                if found := column_type.if_unused(
                    catalogue.Unused(table, column, options, other, is_free)
                ):
                    issue(found)
                    named.append(column)
        if numbers := choice.numeric(table, [*taken, *named]):
            inform(f"{table.name}: did not use the numbers in {some_of(numbers, most=3)}.")


def _taken(interpreted: Interpretation, tables: Sequence[Interpretation]) -> list[str]:
    """Return the columns that have a role. One file may serve twice, as demand and as sites."""
    identity = interpreted.table.name, interpreted.table.row_word
    same = [each for each in tables if (each.table.name, each.table.row_word) == identity]
    return [column for each in same for column in each.roles]
