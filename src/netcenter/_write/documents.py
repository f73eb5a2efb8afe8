"""Plans as JSON, and back. docs/reference.md describes the format."""

import json
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from netcenter._ask.details import details_of
from netcenter._ask.objectives.objective import OBJECTIVES, objective_of
from netcenter._base.checks import number
from netcenter._base.errors import InputError
from netcenter._base.numbers import Number
from netcenter._base.wording import either
from netcenter._distance.space import Kind
from netcenter._model.labels import label_to_json
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import (
    Background,
    PlanRecord,
    Scenario,
    Site,
    Step,
    Units,
)
from netcenter._solvers.solution import Baselines
from netcenter._write.details import details_from_dict, details_to_dict
from netcenter._write.saving import save

Writer = Callable[[Number], Any]


def to_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def plan_to_dict(plan: PlanRecord) -> dict[str, Any]:
    background = plan.background

    def figures(write: Writer) -> dict[str, Any]:
        saved = {
            "sites": [_site(site, write) for site in plan.sites],
            "failure": [write(chance) for chance in plan.failure],
            "expected_cost": write(plan.expected_cost),
            "objective": write(plan.objective),
            "lower_bound": None if plan.lower_bound is None else write(plan.lower_bound),
            "scenarios": [_scenario(scenario, write) for scenario in plan.scenarios],
        }
        if plan.background.baselines:
            saved["baselines"] = {
                key: write(x) for key, x in plan.background.baselines._asdict().items()
            }
        extras = {
            "apart": plan.apart or None,
            "within": plan.within,
            "objective_without_apart": background.without_apart,
        }
        if plan.leaves_scenarios_out:
            extras["unlisted_probability"] = plan.unlisted_probability
        return saved | {key: write(x) for key, x in extras.items() if x is not None}

    saved = {
        "format": _format_for(plan),
        **figures(_as_float),
        "optimal": plan.optimal,
        "witness": [_client(client, _as_float) for client in plan.witness],
        "method": plan.method,
        "at": label_to_json(plan.at),
        "existing": plan.existing,
    }
    if saved["format"] >= 3:
        saved |= {"question": plan.question, "share": plan.share, "distinct": plan.distinct}
    if background.by is not None:
        saved["by"] = background.by
    if plan.survive:
        saved["survive"] = plan.survive
    if background.kind != "network":
        saved["kind"] = background.kind
    if any(background.units):
        saved["units"] = background.units._asdict()
    if details := details_of(plan):
        saved |= details_to_dict(details)
    if plan.background.totals:
        saved["network"] = _totals(plan.background.totals)
    if isinstance(plan.objective, Fraction):
        saved["exact"] = figures(_as_ratio)
        if background.kind == "served-edges":
            saved["exact"]["witness"] = [_client(client, _as_ratio) for client in plan.witness]
    return saved


def _format_for(plan: PlanRecord) -> int:
    """Return the oldest format whose release judges the plan rightly."""
    is_new_kind = plan.background.kind not in ("network", "points")
    needs_second = is_new_kind or plan.has_rules or plan.leaves_scenarios_out
    return max(objective_of(plan).saved_format, 3 if plan.distinct else 2 if needs_second else 1)


def steps_to_dict(steps: Sequence[Step]) -> dict[str, Any]:
    def figures(write: Writer) -> list[dict[str, Any]]:
        return [
            {
                "start": write(step.start),
                "end": write(step.end),
                "sites": [_site(site, write) for site in step.sites],
                "costs": [write(cost) for cost in step.costs],
            }
            for step in steps
        ]

    saved = {"format": 1, "steps": figures(_as_float)}
    if isinstance(steps[0].end, Fraction):
        saved["exact"] = {"steps": figures(_as_ratio)}
    return saved


def network_to_dict(network: NetworkRecord) -> dict[str, Any]:
    """What `netcenter inspect --json` prints."""
    space, origin = network.space, network.origin
    return {
        **_totals(network.totals),
        "components": int(space.components.max()) + 1,
        "is_tree": space.tree is not None,
        "kind": space.kind,
        "units": {"length": origin.length_unit, "demand": origin.demand_unit},
        "columns": dict(origin.columns),
        "tables": [
            table._asdict() | {"columns": [column._asdict() for column in table.columns]}
            for table in origin.tables
        ],
        "notices": list(map(str, origin.notices)),
    }


def _totals(totals: Mapping[str, Number]) -> dict[str, Any]:
    return {key: x if isinstance(x, int) else _as_float(x) for key, x in totals.items()}


def plan_from_dict(saved: Any) -> PlanRecord:
    if not isinstance(saved, Mapping) or "format" not in saved:
        how = either("--output", "plan.to_dict()")
        raise InputError(f"This is not a saved plan: it has no 'format'. Save one with {how}.")
    newest = max(objective.saved_format for objective in OBJECTIVES.values())
    if saved["format"] not in range(1, newest + 1):
        raise InputError(
            f"The plan has format {saved['format']!r}, and this release reads up to {newest}. "
            "Upgrade netcenter."
        )
    try:
        return _plan({**saved, **saved.get("exact", {})}, "exact" in saved)
    except KeyError as error:
        raise InputError(f"The saved plan lacks {error}. Save it again.") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The saved plan is damaged ({error}). Save it again.") from None


def _plan(saved: Mapping[str, Any], exact: bool) -> PlanRecord:
    def read(value: Any) -> Number:
        if (result := number(value, exact)) is None:
            raise ValueError(f"{value!r} is not a number")
        return result

    def site(s: Mapping[str, Any]) -> Site:
        return Site(
            _label(s["vertex"]), _label(s["toward"]), read(s["offset"]), s.get("x"), s.get("y")
        )

    def client(value: Any) -> Hashable:
        return site(value) if isinstance(value, dict) and kind == "served-edges" else _label(value)

    def if_given(key: str) -> Number | None:
        return None if saved.get(key) is None else read(saved[key])

    def scenario(s: Mapping[str, Any]) -> Scenario:
        working = tuple(map(int, s["working"]))
        return Scenario(working, read(s["probability"]), read(s["cost"]), client(s["worst"]))

    if not isinstance(saved["optimal"], bool):
        raise TypeError("'optimal' must be true or false")
    if (kind := saved.get("kind", "network")) not in get_args(Kind):
        raise ValueError(f"{kind!r} is no kind of network")
    question = saved.get("question", "worst-case" if saved.get("within") is None else "cover")
    if question not in OBJECTIVES:
        raise ValueError(f"{question!r} is no question that netcenter answers")
    if (saved.get("within") is None) == OBJECTIVES[question].has_radius:
        raise ValueError("'within' does not go with its question")
    units = Units(
        *(
            None if (x := saved.get("units", {}).get(key)) is None else str(x)
            for key in Units._fields
        )
    )
    details = details_from_dict(saved) if saved.get("details") else None
    totals = baselines = None
    if saved.get("network"):
        totals = {k: x if isinstance(x, int) else float(x) for k, x in saved["network"].items()}
    if saved.get("baselines"):
        baselines = Baselines(*(read(saved["baselines"][key]) for key in Baselines._fields))
    return PlanRecord(
        sites=tuple(map(site, saved["sites"])),
        failure=tuple(map(read, saved["failure"])),
        expected_cost=read(saved["expected_cost"]),
        objective=read(saved["objective"]),
        lower_bound=None if saved["lower_bound"] is None else read(saved["lower_bound"]),
        optimal=saved["optimal"],
        scenarios=tuple(map(scenario, saved["scenarios"])),
        witness=tuple(map(client, saved["witness"])),
        method=str(saved["method"]),
        at=_label(saved.get("at", "anywhere")),
        existing=int(saved.get("existing", 0)),
        survive=int(saved.get("survive", 0)),
        apart=if_given("apart") or 0,
        within=if_given("within"),
        question=question,
        share=None if (share := if_given("share")) is None else float(share),
        distinct=bool(saved.get("distinct")),
        background=Background(
            totals,
            baselines,
            None,
            kind,
            units,
            details,
            if_given("objective_without_apart"),
            by=None if saved.get("by") is None else str(saved["by"]),
        ),
    )


def _site(site: Site, write: Writer) -> dict[str, Any]:
    where = {} if site.x is None else {"x": site.x, "y": site.y}
    ends = {"vertex": label_to_json(site.vertex), "toward": label_to_json(site.toward)}
    return {**ends, "offset": write(site.offset), **where}


def _scenario(scenario: Scenario, write: Writer) -> dict[str, Any]:
    return {
        "working": list(scenario.working),
        "probability": write(scenario.probability),
        "cost": write(scenario.cost),
        "worst": _client(scenario.worst, write),
    }


def _client(client: Hashable, write: Writer) -> Any:
    return _site(client, write) if isinstance(client, Site) else label_to_json(client)


def _as_float(value: Number) -> float | None:
    """None for a Fraction beyond the range of floats."""
    result = number(value, False)
    return None if result is None else float(result)


def _as_ratio(value: Number) -> str:
    return "{}/{}".format(*value.as_integer_ratio())


def _label(value: Any) -> Any:
    if isinstance(value, dict):
        raise TypeError(f"{value!r} is not a label")
    return tuple(map(_label, value)) if isinstance(value, list) else value


def write_json(path: Path, document: Any) -> None:
    save(path, f"{to_json(document)}\n".encode())


Layout: TypeAlias = Literal["one", "components", "ranks", "counts"]
"""A command gives one plan, one for each component, the best few in order, or one for each p."""


def plans_to_document(plans: Sequence[PlanRecord], layout: Layout) -> Any:
    """One plan; or a list of them, each with one of the `tags`."""
    if layout == "one":
        return plan_to_dict(plans[0])
    return [
        dict([tag]) | plan_to_dict(plan)
        for tag, plan in zip(tags(plans, layout), plans, strict=True)
    ]


def tags(plans: Sequence[PlanRecord], layout: Layout) -> list[tuple[str, Any]]:
    """The key and the value that tell each of several plans from the others."""
    if layout == "ranks":
        return [("rank", i + 1) for i in range(len(plans))]
    if layout == "counts":
        return [("p", len(plan.sites)) for plan in plans]
    return [("component", plan.network.labels[0]) for plan in plans]
