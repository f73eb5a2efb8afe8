"""Results as tables."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl

from netcenter._model.plan import PlanRecord
from netcenter._write.documents import plan_to_dict
from netcenter._write.saving import save


def write_table(path: Path, table: pl.DataFrame) -> None:
    """In CSV, text that a spreadsheet would run as a formula gets an apostrophe before it."""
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
    """One row for each facility."""
    saved = plan_to_dict(plan)
    whole = {key: saved[key] for key in ("expected_cost", "objective", "lower_bound", "optimal")}
    rows = [
        {"facility": i, "x": None, "y": None, **site, "failure": chance, **whole}
        for i, (site, chance) in enumerate(zip(saved["sites"], saved["failure"], strict=True))
    ]
    numbers = ("offset", "x", "y", "failure", "expected_cost", "objective", "lower_bound")
    schema = {"facility": pl.Int64(), "vertex": pl.String(), "toward": pl.String()}
    return pl.DataFrame(
        rows, {**schema, **dict.fromkeys(numbers, pl.Float64()), "optimal": pl.Boolean()}
    )


def stacked(
    table_of: Callable[[PlanRecord], pl.DataFrame], plans: Sequence[PlanRecord], by_piece: bool
) -> pl.DataFrame:
    """One plan's table; or those of all, under a first column that names each row's piece."""
    if not by_piece:
        return table_of(plans[0])
    return pl.concat(
        table_of(plan).select(pl.lit(plan.network.labels[0]).alias("component"), pl.all())
        for plan in plans
    )
