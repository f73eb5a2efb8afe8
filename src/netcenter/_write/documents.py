"""Plans as JSON, and back. docs/reference.md describes the format."""

import json
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from netcenter._base.checks import number
from netcenter._base.errors import InputError
from netcenter._base.numbers import Number
from netcenter._base.wording import either
from netcenter._model.labels import label_to_json
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord, Scenario, Site, Step
from netcenter._solvers.solution import Baselines
from netcenter._write.saving import save

FORMAT = 1

Writer = Callable[[Number], Any]


def to_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def plan_to_dict(plan: PlanRecord) -> dict[str, Any]:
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
        return saved

    saved = {
        "format": FORMAT,
        **figures(_as_float),
        "optimal": plan.optimal,
        "witness": [label_to_json(vertex) for vertex in plan.witness],
        "method": plan.method,
        "at": label_to_json(plan.at),
        "existing": plan.existing,
    }
    if plan.background.totals:
        saved["network"] = _totals(plan.background.totals)
    if isinstance(plan.objective, Fraction):
        saved["exact"] = figures(_as_ratio)
    return saved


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

    saved = {"format": FORMAT, "steps": figures(_as_float)}
    if isinstance(steps[0].end, Fraction):
        saved["exact"] = {"steps": figures(_as_ratio)}
    return saved


def network_to_dict(network: NetworkRecord) -> dict[str, Any]:
    """What `netcenter inspect --json` prints."""
    space, origin = network.space, network.origin
    return {
        **_totals(network.totals),
        "components": int(space.pieces.max()) + 1,
        "is_tree": space.tree is not None,
        "columns": dict(origin.columns),
        "notices": list(origin.notices),
    }


def _totals(totals: Mapping[str, Number]) -> dict[str, Any]:
    return {key: x if isinstance(x, int) else _as_float(x) for key, x in totals.items()}


def plan_from_dict(saved: Any) -> PlanRecord:
    if not isinstance(saved, Mapping) or "format" not in saved:
        how = either("--output", "plan.to_dict()")
        raise InputError(f"This is not a saved plan: it has no 'format'. Save one with {how}.")
    if saved["format"] != FORMAT:
        raise InputError(
            f"The plan has format {saved['format']!r}, and this release reads format {FORMAT}. "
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

    def scenario(s: Mapping[str, Any]) -> Scenario:
        working = tuple(map(int, s["working"]))
        return Scenario(working, read(s["probability"]), read(s["cost"]), _label(s["worst"]))

    if not isinstance(saved["optimal"], bool):
        raise TypeError("'optimal' must be true or false")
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
        witness=tuple(map(_label, saved["witness"])),
        method=str(saved["method"]),
        at=_label(saved.get("at", "anywhere")),
        existing=int(saved.get("existing", 0)),
        background=Background(totals, baselines),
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
        "worst": label_to_json(scenario.worst),
    }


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


def plans_to_document(plans: Sequence[PlanRecord], by_piece: bool) -> Any:
    """One plan; or a list of them, each with a label from its piece."""
    if not by_piece:
        return plan_to_dict(plans[0])
    return [{"component": plan.network.labels[0], **plan_to_dict(plan)} for plan in plans]
