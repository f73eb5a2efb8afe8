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
from netcenter._distance.space import NetworkKind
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
from netcenter._write.saved_details import details_from_dict, details_to_dict
from netcenter._write.saving import save

NumberEncoder = Callable[[Number], Any]
"""Encodes a number for JSON, as a float or as an exact ratio."""


def to_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def plan_to_dict(plan: PlanRecord) -> dict[str, Any]:
    """Return a plan as a JSON document. An exact plan also gets its numbers as ratios."""
    background = plan.background

    def figures(write: NumberEncoder) -> dict[str, Any]:
        """Return the entries of the document that hold numbers, each encoded by `write`."""
        saved = {
            "sites": [_site_to_json(site, write) for site in plan.sites],
            "failure": [write(chance) for chance in plan.failure],
            "expected_cost": write(plan.expected_cost),
            "objective": write(plan.objective),
            "lower_bound": None if plan.lower_bound is None else write(plan.lower_bound),
            "scenarios": [_scenario_to_json(scenario, write) for scenario in plan.scenarios],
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
        "witness": [_client_to_json(client, _as_float) for client in plan.witness],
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
        saved["network"] = _totals_to_json(plan.background.totals)
    if isinstance(plan.objective, Fraction):
        saved["exact"] = figures(_as_ratio)
        if background.kind == "served-edges":
            saved["exact"]["witness"] = [
                _client_to_json(client, _as_ratio) for client in plan.witness
            ]
    return saved


def _format_for(plan: PlanRecord) -> int:
    """Return the oldest format number whose readers interpret this plan correctly."""
    is_new_kind = plan.background.kind not in ("network", "points")
    needs_second = is_new_kind or plan.has_rules or plan.leaves_scenarios_out
    return max(objective_of(plan).saved_format, 3 if plan.distinct else 2 if needs_second else 1)


def steps_to_dict(steps: Sequence[Step]) -> dict[str, Any]:
    """Return the steps of a trade-off as a JSON document, with ratios too if they are exact."""

    def figures(write: NumberEncoder) -> list[dict[str, Any]]:
        """Return the steps as JSON objects, with each number encoded by `write`."""
        return [
            {
                "start": write(step.start),
                "end": write(step.end),
                "sites": [_site_to_json(site, write) for site in step.sites],
                "costs": [write(cost) for cost in step.costs],
            }
            for step in steps
        ]

    saved = {"format": 1, "steps": figures(_as_float)}
    if isinstance(steps[0].end, Fraction):
        saved["exact"] = {"steps": figures(_as_ratio)}
    return saved


def network_to_dict(network: NetworkRecord) -> dict[str, Any]:
    """Return the description of a network that `netcenter inspect --json` prints."""
    space = network.space
    origin = network.origin
    return {
        **_totals_to_json(network.totals),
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


def _totals_to_json(totals: Mapping[str, Number]) -> dict[str, Any]:
    """Return a network's totals for JSON: counts stay integers, and the others become floats."""
    return {key: x if isinstance(x, int) else _as_float(x) for key, x in totals.items()}


def plan_from_dict(saved: Any) -> PlanRecord:
    """Read a plan from its JSON document, refusing one that is damaged or of a newer format."""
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
        return _parse_plan({**saved, **saved.get("exact", {})}, "exact" in saved)
    except KeyError as error:
        raise InputError(f"The saved plan lacks {error}. Save it again.") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The saved plan is damaged ({error}). Save it again.") from None


def _parse_plan(saved: Mapping[str, Any], exact: bool) -> PlanRecord:
    """Parse the entries of a saved plan, reading its numbers as Fractions if `exact`.

    A damaged document raises a built-in error such as `KeyError`, which the caller rewords.
    """

    def read(value: Any) -> Number:
        """Parse one saved number, or raise `ValueError`."""
        if (result := number(value, exact)) is None:
            raise ValueError(f"{value!r} is not a number")
        return result

    def site(s: Mapping[str, Any]) -> Site:
        """Parse one saved site."""
        return Site(
            _label_from_json(s["vertex"]),
            _label_from_json(s["toward"]),
            read(s["offset"]),
            s.get("x"),
            s.get("y"),
        )

    def client(value: Any) -> Hashable:
        """Parse a saved client: a label, or a `Site` where edges are served."""
        return (
            site(value)
            if isinstance(value, dict) and kind == "served-edges"
            else _label_from_json(value)
        )

    def if_given(key: str) -> Number | None:
        """Parse the number saved under `key`, or return None if there is none."""
        return None if saved.get(key) is None else read(saved[key])

    def scenario(s: Mapping[str, Any]) -> Scenario:
        """Parse one saved scenario."""
        working = tuple(map(int, s["working"]))
        return Scenario(working, read(s["probability"]), read(s["cost"]), client(s["worst"]))

    if not isinstance(saved["optimal"], bool):
        raise TypeError("'optimal' must be true or false")
    if (kind := saved.get("kind", "network")) not in get_args(NetworkKind):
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
        at=_label_from_json(saved.get("at", "anywhere")),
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


def _site_to_json(site: Site, write: NumberEncoder) -> dict[str, Any]:
    """Return a site as a JSON object, with its offset encoded by `write`."""
    where = {} if site.x is None else {"x": site.x, "y": site.y}
    ends = {"vertex": label_to_json(site.vertex), "toward": label_to_json(site.toward)}
    return {**ends, "offset": write(site.offset), **where}


def _scenario_to_json(scenario: Scenario, write: NumberEncoder) -> dict[str, Any]:
    """Return a scenario as a JSON object, with its numbers encoded by `write`."""
    return {
        "working": list(scenario.working),
        "probability": write(scenario.probability),
        "cost": write(scenario.cost),
        "worst": _client_to_json(scenario.worst, write),
    }


def _client_to_json(client: Hashable, write: NumberEncoder) -> Any:
    """Return a client as JSON: its label, or a site object if it lies between vertices."""
    return _site_to_json(client, write) if isinstance(client, Site) else label_to_json(client)


def _as_float(value: Number) -> float | None:
    """Convert a number to a float, or to None if it is a Fraction beyond the range of floats."""
    result = number(value, False)
    return None if result is None else float(result)


def _as_ratio(value: Number) -> str:
    """Return a number exactly, as the text "numerator/denominator"."""
    return "{}/{}".format(*value.as_integer_ratio())


def _label_from_json(value: Any) -> Any:
    """Convert a JSON value back to a vertex label, turning lists into tuples."""
    if isinstance(value, dict):
        raise TypeError(f"{value!r} is not a label")
    return tuple(map(_label_from_json, value)) if isinstance(value, list) else value


def write_json(path: Path, document: Any) -> None:
    save(path, f"{to_json(document)}\n".encode())


Layout: TypeAlias = Literal["one", "components", "ranks", "counts"]
"""A command gives one plan, one for each component, the best few in order, or one for each p."""


def plans_to_document(plans: Sequence[PlanRecord], layout: Layout) -> Any:
    """Return the JSON document of one plan, or a list of them with a tag that tells each apart."""
    if layout == "one":
        return plan_to_dict(plans[0])
    return [
        dict([tag]) | plan_to_dict(plan)
        for tag, plan in zip(tags(plans, layout), plans, strict=True)
    ]


def tags(plans: Sequence[PlanRecord], layout: Layout) -> list[tuple[str, Any]]:
    """Return the key and value that tell each of several plans apart: its rank, p or component."""
    if layout == "ranks":
        return [("rank", i + 1) for i in range(len(plans))]
    if layout == "counts":
        return [("p", len(plan.sites)) for plan in plans]
    return [("component", plan.network.labels[0]) for plan in plans]
