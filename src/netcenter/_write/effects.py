"""Tables of what a plan gains by its new facilities, and would lose by closing one."""

from netcenter._model.figures import Figures
from netcenter._write.account import Table
from netcenter._write.summary import Summary
from netcenter._write.words import percent

_MOST_CLOSURES = 12


def figure_cells(summary: Summary, figures: Figures, cost_name: str) -> dict[str, str]:
    """Return each figure once, under its heading."""
    formatter, cells = summary.formatter, {}
    if summary.objective.standard_figure is None:
        cells[cost_name] = formatter.cost(figures.cost)
    if figures.average_distance is not None:
        cells["Average distance"] = formatter.distance(figures.average_distance)
    if figures.distance_90 is not None:
        cells["90% are within"] = formatter.distance(figures.distance_90)
    if figures.share_within is not None:
        cells[summary.within_heading] = percent(figures.share_within)
    return cells


def before_and_after(summary: Summary) -> list[Table]:
    plan, performance = summary.plan, summary.performance
    if performance is None or performance.existing_alone is None:
        return []
    before = figure_cells(summary, performance.existing_alone, summary.headline_name)
    after = figure_cells(summary, performance.plan, summary.headline_name)
    what = "facility buys" if len(plan.sites) - plan.existing == 1 else "facilities buy"
    cells = [{"": name, "Before": before[name], "After": after[name]} for name in after]
    return [Table.of("effects", f"What the new {what}", cells)]


def closures(summary: Summary) -> list[Table]:
    """The worst comes first. Of many, only those at the two ends are shown."""
    performance, formatter = summary.performance, summary.formatter
    if performance is None or not (each := performance.without_each):
        return []
    harm = [(-(x.share_within or 0), x.cost, x.average_distance or 0) for x in each]
    order = sorted(range(len(each)), key=harm.__getitem__, reverse=True)
    measure = formatter.figure.name if performance.within is None else "share that is reached"
    notes = [
        f"Facility {order[0] + 1} matters most, and facility {order[-1] + 1} would be missed "
        f"least, by the {measure}."
    ]
    if each[order[0]] == each[order[-1]]:
        notes = ["Each would be missed as much as any other."]
    if len(order) > _MOST_CLOSURES:
        notes.append(f"The {len(order) - _MOST_CLOSURES:,} in the middle are not shown.")
        order = order[: _MOST_CLOSURES // 2] + order[-_MOST_CLOSURES // 2 :]
    cells = [
        {"Without": f"{i + 1}: {formatter.place(summary.plan.sites[i])}"}
        | figure_cells(summary, each[i], formatter.figure.name.capitalize())
        for i in order
    ]
    return [Table.of("effects", "If one closed, and the others worked", cells, notes)]
