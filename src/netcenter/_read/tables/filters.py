"""The rules of `where`, such as status=open or diameter>=150, and the rows that obey them."""

import operator
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple
from unicodedata import normalize

import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, option, some_of
from netcenter._model.interpretations import TableSummary
from netcenter._read import usage
from netcenter._read.options import Options, Where
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table, as_text

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OPERATOR = re.compile("!=|<>|<=|>=|==|=|<|>")
_OPERATORS_ARE = "The operators are =, !=, <, <=, > and >=."


class Rule(NamedTuple):
    column: str
    operator: str
    values: list[str]

    def __str__(self) -> str:
        return f"{self.column}{self.operator}{','.join(self.values)}"


def readings_of(where: Where | None) -> list[list[Rule]]:
    """Parse each rule of `where` into its possible readings.

    There are several if a column's name or a value holds an operator's sign.
    """
    if isinstance(where, Mapping):
        return [[Rule(str(column), "=", _as_words(given))] for column, given in where.items()]
    return [_readings(text) for text in ([where] if isinstance(where, str) else where or [])]


def _as_words(given: object) -> list[str]:
    """Return a value, or each of a list of values, as text."""
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [as_text(value) or "" for value in values]


def _readings(text: str) -> list[Rule]:
    """Return a rule for each operator's sign at which the text could be split."""
    found = [
        Rule(
            text[: sign.start()].strip(),
            {"==": "=", "<>": "!="}.get(sign[0], sign[0]),
            text[sign.end() :].split(","),
        )
        for sign in _OPERATOR.finditer(text)
    ]
    if not found:
        raise InputError(
            f"{option('where')} takes a column, an operator and values, as in status=open; got "
            f"{text!r}. {_OPERATORS_ARE}"
        )
    return found


def rules_for(table: Table, options: Options, network: TableSummary | None) -> list[Rule]:
    """Return those for which the table has a column, and the `network`'s own table has none.

    `network` is None for that table itself. Rules of = on one column are one rule, which any of
    their values meets.
    """
    rules = dict[object, Rule]()
    for number, readings in enumerate(readings_of(options.where)):
        if network and _on(network.name, network.header, readings, by_number=True):
            continue
        if rule := _on(table.name, table.frame.columns, readings, by_number=network is None):
            usage.current().rules.add(number)
            key = rule.column if rule.operator == "=" else number
            earlier = rules[key].values if key in rules else []
            rules[key] = rule._replace(values=earlier + rule.values)
    return list(rules.values())


def _on(name: str, header: list[str], readings: list[Rule], *, by_number: bool) -> Rule | None:
    """Return the reading that fits a header, with the column's own spelling."""
    for rule in [*(each for each in readings if each.column in header), *readings]:
        found = names.like(header, rule.column)
        if not found and by_number and rule.column.isdecimal():
            found = header[int(rule.column) - 1 : int(rule.column)]
        if len(found) > 1:
            raise InputError(
                f"{name} has {len(found)} columns called {rule.column!r}. Give "
                f"{option('where')} the number of one."
            )
        if found:
            return rule._replace(column=found[0])
    return None


def no_such_column(rule: Rule, table: Table) -> InputError:
    """Return the error for a rule whose column no table has."""
    hint = f" {_OPERATORS_ARE}" if re.search(r"[^\w)\]]", rule.column) else ""
    return InputError(
        f"{table.name} has no column {rule.column!r}. Give {option('where')} one of "
        f"{some_of(table.frame.columns, most=30)}.{hint}"
    )


def obeys(table: Table, rule: Rule, options: Options) -> pl.Series:
    """Mark the rows that obey a rule, and refuse a rule that keeps none.

    A blank is unequal to any value, and neither more nor less than it.
    """
    if rule.operator in _COMPARISONS:
        kept = _compares(table, rule, options)
    else:
        kept = _is_among(table, rule) == (rule.operator == "=")
    if not kept.any():
        hint = f" {_OPERATORS_ARE}" if re.match("[<>=!~]", "".join(rule.values)) else ""
        raise InputError(
            f"{table.name}: {option('where')} keeps no row. Column {rule.column!r} holds "
            f"{some_of(cells.commonest_first(table, rule.column), most=10)}.{hint}"
        )
    if not kept.all():
        inform(f"{table.name}: kept {int(kept.sum()):,} of {len(kept):,} rows, by {str(rule)!r}.")
    return kept


def _compares(table: Table, rule: Rule, options: Options) -> pl.Series:
    """Mark the rows whose number obeys a rule with <, <=, > or >=."""
    limit = checks.number(",".join(rule.values), False)
    if limit is None:
        raise InputError(
            f"{option('where')} {str(rule)!r} compares numbers. Give it one, with no unit and with "
            "a point for any decimals."
        )
    values = numerals.numbers(table, rule.column, options)[0].fill_nan(None)
    if blanks := values.null_count():
        notice(f"{table.name}: left out {counted(blanks, 'row')} with a blank {rule.column!r}.")
    kept: pl.Series = _COMPARISONS[rule.operator](values, limit)
    return kept.fill_null(False)


def _is_among(table: Table, rule: Rule) -> pl.Series:
    """Mark the rows whose cell is one of the rule's values.

    Case does not matter, nor does it how a number, a yes or a no is spelt.
    """
    said = cells.words(table, rule.column)
    values = rule.values
    whole = ",".join(rule.values)
    if (said == _as_word(whole)).any():  # The commas are part of one value.
        values = [whole, *(value for value in values if (said == _as_word(value)).any())]
    among = pl.repeat(False, len(said), eager=True)
    for value in values:
        word = _as_word(value)
        matches = said == word
        if not matches.any():
            matches = _means_the_same(table, rule.column, word.strip("'\""))
        if not matches.any():
            notice(f"{table.name}: no row has {value!r} in column {rule.column!r}.")
        among |= matches
    return among


def _as_word(value: str) -> str:
    """Normalise a typed value as `cells.words` normalises a cell."""
    return normalize("NFC", value).strip().lower().removesuffix(".0")


def _means_the_same(table: Table, column: str, word: str) -> pl.Series:
    """Mark the rows whose cell is the same yes, no or number as `word`, however it is spelt."""
    said = cells.words(table, column)
    for answers in cells.YES, cells.NO:
        if word in answers and cells.flags(table, column) is not None:
            return said.is_in(answers)
    if (number := checks.number(word, False)) is not None:
        return (said.cast(pl.Float64, strict=False) == number).fill_null(False)
    return said == word
