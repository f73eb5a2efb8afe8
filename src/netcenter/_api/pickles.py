"""The state in which networks and plans are pickled: plain values, with a format number.

No private class is named, so those are free to move. Format 1 did name them; see `old_pickles`.
"""

from collections.abc import Callable, Sequence
from typing import Any

from netcenter._api import old_pickles
from netcenter._ask.plans import on_network
from netcenter._base.errors import InputError
from netcenter._base.notices import Notice
from netcenter._model.assembly import record_of
from netcenter._model.labels import Labels
from netcenter._model.network import Costs, Draft, NetworkRecord, Origin, Spare
from netcenter._model.places import Places, Shapes
from netcenter._model.plan import Background, PlanRecord, Units, fields_of
from netcenter._model.streets import Streets
from netcenter._solvers.solution import Baselines
from netcenter._write.details import details_from_dict, details_to_dict

FORMAT = 3

State = dict[str, Any]


def network_state(network: NetworkRecord) -> State:
    space, places, origin, costs = network.space, network.places, network.origin, network.costs
    origin_state = vars(origin) | {"notices": tuple(map(tuple, origin.notices))}
    del origin_state["tables"]
    if origin.lonlat is None:
        del origin_state["lonlat"]
    state = {
        "format": FORMAT,
        "source": space.source,
        "target": space.target,
        "length": space.length,
        "demand": space.demand,
        **_labels_state(network.labels),
        "origin": origin_state,
        "places": None,
        "spare": _plain(network.spare),
        "streets": _plain(network.streets),
        "kind": space.kind,
        "costs": None if costs is None else (costs.matrix, _labels_state(costs.sites)),
    }
    if places is not None:
        state["places"] = vars(places) | {"shapes": _plain(places.shapes)}
    return state


def network_from_state(state: State) -> NetworkRecord:
    state = _in_this_format(state, old_pickles.NETWORK_STEPS)
    places = costs = None
    if (saved := state["places"]) is not None:
        shapes = None if saved["shapes"] is None else Shapes(*saved["shapes"])
        places = Places(**saved | {"shapes": shapes})
    if (saved := state["costs"]) is not None:
        costs = Costs(saved[0], _labels(saved[1]))
    spare = None if state["spare"] is None else Spare(*state["spare"])
    notices = tuple(Notice(*each) for each in state["origin"]["notices"])
    streets = None if state["streets"] is None else Streets(*state["streets"])
    arrays = state["source"], state["target"], state["length"], state["demand"]
    draft = Draft(*arrays, _labels(state), places, state["kind"], costs, streets)
    return record_of(draft, Origin(**state["origin"] | {"notices": notices}), spare)


def _labels_state(labels: Labels) -> State:
    is_text = not isinstance(labels.values, range | list)
    return {
        "labels": labels.values.to_list() if is_text else labels.values,
        "labels_are_text": is_text,
    }


def _labels(state: State) -> Labels:
    if not state["labels_are_text"]:
        return Labels(state["labels"])
    import polars

    return Labels(polars.Series(state["labels"], dtype=polars.String))


def plan_state(plan: PlanRecord) -> State:
    background = plan.background
    return {
        "format": FORMAT,
        "fields": fields_of(plan),
        "totals": background.totals,
        "baselines": _plain(background.baselines),
        "network": None if background.network is None else network_state(background.network),
        "kind": background.kind,
        "units": tuple(background.units),
        "details": None if background.details is None else details_to_dict(background.details),
        "unseparated": background.without_apart,
        "notices": tuple(map(tuple, background.notices)),
        "radius": background.radius,
        "by": background.by,
    }


def plan_from_state(state: State) -> PlanRecord:
    state = _in_this_format(state, old_pickles.PLAN_STEPS)
    baselines = None if state["baselines"] is None else Baselines(*state["baselines"])
    network = None if state["network"] is None else network_from_state(state["network"])
    details = None if state["details"] is None else details_from_dict(state["details"])
    background = Background(
        state["totals"],
        baselines,
        network,
        state["kind"],
        Units(*state["units"]),
        details,
        state["unseparated"],
        tuple(Notice(*each) for each in state["notices"]),
        state.get("radius"),
        state.get("by"),
    )
    plan = PlanRecord(**state["fields"], background=background)
    return plan if network is None else on_network(plan, network)


def _plain(named: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
    return None if named is None else tuple(named)


def _in_this_format(state: State, steps: Sequence[Callable[[State], State]]) -> State:
    """Each of the `steps` leads from one format to the next, starting at format 1."""
    saved = state.get("format", 1)
    if saved > FORMAT:
        raise InputError(
            f"The pickle has format {saved}, and this release reads up to {FORMAT}. "
            "Upgrade netcenter."
        )
    for step in steps[saved - 1 :]:
        state = step(state)
    return state
