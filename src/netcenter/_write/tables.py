"""Results as tables."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import polars as pl

from netcenter._ask.assignment import assignment
from netcenter._model.plan import PlanRecord
from netcenter._write.documents import Layout, plan_to_dict, tags
from netcenter._write.saving import save
from netcenter._write.summary import Summary
from netcenter._write.words import Formatter, as_address


def write_table(path: Path, table: pl.DataFrame) -> None:
    """Write a table as Parquet or CSV, according to the suffix of `path`.

    In CSV, text that a spreadsheet would run as a formula gets an apostrophe before it.
    """
    buffer = io.BytesIO()
    if path.suffix.lower() == ".parquet":
        table.write_parquet(buffer)
    else:
        text = pl.col(pl.String)
        formula = text.str.contains(r"^[=+\-@\t\r]") & ~text.str.contains(r"^-\d+(\.\d+)?$")
        defused = pl.when(formula).then("'" + text).otherwise(text).name.keep()
        table.with_columns(defused).write_csv(buffer)
    save(path, buffer.getvalue())


def site_table(plan: PlanRecord) -> pl.DataFrame:
    """Return a table with a row for each facility: its site, its share and the plan's costs.

    `facility` counts from 0, and `number` from 1, as people see it.
    """
    saved = plan_to_dict(plan)
    formatter = Formatter(plan.background.units)
    whole = {key: saved[key] for key in ("expected_cost", "objective", "lower_bound", "optimal")}
    shares = saved["details"]["shares"] or [None] * len(plan.sites)
    addresses = _addresses(plan)
    rows = [
        {"facility": i, "x": None, "y": None, **site, "failure": saved["failure"][i], **whole}
        | {
            "number": i + 1,
            "name": formatter.place(plan.sites[i]),
            "existing": i < plan.existing,
            "demand_share": shares[i],
            "address": addresses[i],
        }
        for i, site in enumerate(saved["sites"])
    ]
    numbers = ("offset", "x", "y", "failure", "expected_cost", "objective", "lower_bound")
    schema = {"facility": pl.Int64(), "vertex": pl.String(), "toward": pl.String()}
    more = {
        "number": pl.Int64(),
        "name": pl.String(),
        "existing": pl.Boolean(),
        "demand_share": pl.Float64(),
        "address": pl.String(),
    }
    return pl.DataFrame(
        rows, {**schema, **dict.fromkeys(numbers, pl.Float64()), "optimal": pl.Boolean(), **more}
    )


def _addresses(plan: PlanRecord) -> list[str | None]:
    """Return each site's street address as the summary has it, or None where it has none."""
    described = map(Summary(plan).formatter.by_streets, plan.sites)
    return [text and as_address(text) for text in described]


def assignment_table(plan: PlanRecord) -> pl.DataFrame:
    """Return the assignment table, with each vertex's facility and backup by number and name."""
    names = pl.Series([Formatter(plan.background.units).place(site) for site in plan.sites])
    rows = assignment(plan)
    return rows.with_columns(
        facility_number=rows["nearest"] + 1,
        facility_name=names.gather(rows["nearest"]),
        backup_number=rows["next"] + 1,
        backup_name=names.gather(rows["next"]),
    )


def stacked(
    tables: Iterable[pl.DataFrame], plans: Sequence[PlanRecord], layout: Layout
) -> pl.DataFrame:
    """Concatenate the plans' tables, with a first column that tells the plans apart.

    In the layout "one", the only table is returned as it is.
    """
    if layout == "one":
        return next(iter(tables))
    each = zip(tables, tags(plans, layout), strict=True)
    return pl.concat(rows.select(pl.lit(value).alias(key), pl.all()) for rows, (key, value) in each)
