"""A plan's average and shares in words, and what it gains or would lose by some facilities."""

from typing import NamedTuple

from netcenter._model.figures import Appraisal, Figures
from netcenter._model.plan import PlanRecord
from netcenter._write.words import Measures, percent

_MOST_LOSSES = 12


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str]


class Effects:
    def __init__(self, plan: PlanRecord, appraisal: Appraisal, measures: Measures) -> None:
        self.plan, self.appraisal, self.measures = plan, appraisal, measures

    @property
    def within_name(self) -> str:
        return f"Within {self.measures.distance(self.appraisal.within or 0)}"

    def sentences(self) -> list[str]:
        """What the headline leaves out."""
        (_, average, most, share), distance = self.appraisal.plan, self.measures.distance
        if average is None or most is None:
            return []
        said = [f"90% of the demand is within {distance(most)}."]
        if self.plan.goal.cost != "total":
            said = [f"The average distance is {distance(average)}, and {said[0]}"]
        if share is not None and self.plan.within is None:
            said[0] += " " + (f"{percent(share)} is within {distance(self.appraisal.within or 0)}.")
        return said

    def cells(self, figures: Figures, cost_name: str) -> dict[str, str]:
        """Each figure once, under its name."""
        cost, measures, cells = self.plan.goal.cost, self.measures, {}
        if cost == "worst":
            cells[cost_name] = measures.cost(figures.cost)
        if figures.average_distance is not None:
            cells["Average distance"] = measures.distance(figures.average_distance)
        if figures.distance_90 is not None:
            cells["90% are within"] = measures.distance(figures.distance_90)
        if figures.share_within is not None:
            cells[self.within_name] = percent(figures.share_within)
        return cells

    def tables(self, cost_name: str) -> list[Table]:
        return [*self._before_and_after(cost_name), *self._losses()]

    def _before_and_after(self, cost_name: str) -> list[Table]:
        if self.appraisal.existing_alone is None:
            return []
        before = self.cells(self.appraisal.existing_alone, cost_name)
        after = self.cells(self.appraisal.plan, cost_name)
        what = (
            "facility buys" if len(self.plan.sites) - self.plan.existing == 1 else "facilities buy"
        )
        rows = [[name, before[name], after[name]] for name in after]
        return [Table(f"What the new {what}", ["", "Before", "After"], rows, [])]

    def _losses(self) -> list[Table]:
        """The worst first. Of many, only those at the two ends are shown."""
        each, measures = self.appraisal.without_each, self.measures
        if not each:
            return []
        harm = [(-(x.share_within or 0), x.cost, x.average_distance or 0) for x in each]
        order = sorted(range(len(each)), key=harm.__getitem__, reverse=True)
        judge = measures.worst if self.appraisal.within is None else "share that is reached"
        notes = [
            f"Facility {order[0] + 1} matters most, and facility {order[-1] + 1} would be missed "
            f"least, by the {judge}."
        ]
        if each[order[0]] == each[order[-1]]:
            notes = ["Each would be missed as much as any other."]
        if len(order) > _MOST_LOSSES:
            notes.append(f"The {len(order) - _MOST_LOSSES:,} in the middle are not shown.")
            order = order[: _MOST_LOSSES // 2] + order[-_MOST_LOSSES // 2 :]
        cells = [
            {"Without": f"{i + 1}: {measures.place(self.plan.sites[i])}"}
            | self.cells(each[i], measures.worst.capitalize())
            for i in order
        ]
        rows = [list(row.values()) for row in cells]
        return [Table("If one closed, and the others worked", list(cells[0]), rows, notes)]
