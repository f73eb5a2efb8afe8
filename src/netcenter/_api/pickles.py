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
from netcenter._write.saved_details import details_from_dict, details_to_dict

FORMAT = 3

State = dict[str, Any]


def network_state(network: NetworkRecord) -> State:
    """Return the state in which a network is pickled, which names no private class."""
    space = network.space
    places = network.places
    origin = network.origin
    costs = network.costs
    origin_state = vars(origin) | {"notices": tuple(map(tuple, origin.notices))}
    del origin_state["tables"]
    origin_state["is_from_openstreetmap"] = origin.uses_openstreetmap or None
    for optional in "lonlat", "shown_unit", "is_from_openstreetmap":
        if origin_state[optional] is None:
            del origin_state[optional]
    state = {
        "format": FORMAT,
        "source": space.source,
        "target": space.target,
        "length": space.length,
        "demand": space.demand,
        **_labels_state(network.labels),
        "origin": origin_state,
        "places": None,
        "spare": _as_builtin_tuple(network.spare),
        "streets": _as_builtin_tuple(network.streets),
        "kind": space.kind,
        "costs": None if costs is None else (costs.matrix, _labels_state(costs.sites)),
    }
    if places is not None:
        state["places"] = vars(places) | {"shapes": _as_builtin_tuple(places.shapes)}
    return state


def network_from_state(state: State) -> NetworkRecord:
    """Rebuild a network from its pickled state, of this format or an older one."""
    state = _migrated(state, old_pickles.NETWORK_STEPS)
    places = costs = None
    if (saved := state["places"]) is not None:
        shapes = None if saved["shapes"] is None else Shapes(*saved["shapes"])
        places = Places(**saved | {"shapes": shapes})
    if (saved := state["costs"]) is not None:
        costs = Costs(saved[0], _labels_from_state(saved[1]))
    spare = None if state["spare"] is None else Spare(*state["spare"])
    notices = tuple(Notice(*each) for each in state["origin"]["notices"])
    streets = None if state["streets"] is None else Streets(*state["streets"])
    arrays = state["source"], state["target"], state["length"], state["demand"]
    draft = Draft(*arrays, _labels_from_state(state), places, state["kind"], costs, streets)
    return record_of(draft, Origin(**state["origin"] | {"notices": notices}), spare)


def _labels_state(labels: Labels) -> State:
    """Return the entries of a pickled state that hold labels, with a Polars column as a list."""
    is_text = not isinstance(labels.values, range | list)
    return {
        "labels": labels.values.to_list() if is_text else labels.values,
        "labels_are_text": is_text,
    }


def _labels_from_state(state: State) -> Labels:
    """Rebuild the labels from the entries of a pickled state that hold them."""
    if not state["labels_are_text"]:
        return Labels(state["labels"])
    import polars

    return Labels(polars.Series(state["labels"], dtype=polars.String))


def plan_state(plan: PlanRecord) -> State:
    """Return the state in which a plan is pickled, with its network if it has one."""
    background = plan.background
    return {
        "format": FORMAT,
        "fields": fields_of(plan),
        "totals": background.totals,
        "baselines": _as_builtin_tuple(background.baselines),
        "network": None if background.network is None else network_state(background.network),
        "kind": background.kind,
        "units": tuple(background.units),
        "details": None if background.details is None else details_to_dict(background.details),
        "unseparated": background.without_apart,
        "notices": tuple(map(tuple, background.notices)),
        "radius": background.radius,
        "by": background.by,
        "typed_unit": background.typed_unit,
    }


def plan_from_state(state: State) -> PlanRecord:
    """Rebuild a plan from its pickled state, of this format or an older one."""
    state = _migrated(state, old_pickles.PLAN_STEPS)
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
        state.get("typed_unit"),
    )
    plan = PlanRecord(**state["fields"], background=background)
    return plan if network is None else on_network(plan, network)


def _as_builtin_tuple(named: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
    """Convert a named tuple to a built-in one, so that the pickle names no class. Keep None."""
    return None if named is None else tuple(named)


def _migrated(state: State, steps: Sequence[Callable[[State], State]]) -> State:
    """Migrate a pickled state to the current format, refusing one of a newer format.

    Each of the `steps` leads from one format to the next, starting at format 1.
    """
    saved = state.get("format", 1)
    if saved > FORMAT:
        raise InputError(
            f"The pickle has format {saved}, and this release reads up to {FORMAT}. "
            "Upgrade netcenter."
        )
    for step in steps[saved - 1 :]:
        state = step(state)
    return state
