"""The state in which networks and plans are pickled: plain values, with a format number.

No private class is named, so those are free to move. Format 1 did name them; see `old_pickles`.
"""

from collections.abc import Callable
from typing import Any

from netcenter._api import old_pickles
from netcenter._base.errors import InputError
from netcenter._distance.graph import Graph
from netcenter._model.labels import Labels
from netcenter._model.network import NetworkRecord, Origin, Spare, totals_of
from netcenter._model.places import Places, Shapes
from netcenter._model.plan import Background, PlanRecord, fields_of
from netcenter._solvers.solution import Baselines

FORMAT = 2

State = dict[str, Any]


def network_state(network: NetworkRecord) -> State:
    space, places = network.space, network.places
    labels = network.labels.values
    is_text = not isinstance(labels, range | list)
    state = {
        "format": FORMAT,
        "source": space.source,
        "target": space.target,
        "length": space.length,
        "demand": space.demand,
        "labels": labels.to_list() if is_text else labels,
        "labels_are_text": is_text,
        "origin": vars(network.origin),
        "places": None,
        "spare": _plain(network.spare),
    }
    if places is not None:
        state["places"] = vars(places) | {"shapes": _plain(places.shapes)}
    return state


def network_from_state(state: State) -> NetworkRecord:
    state = _in_this_format(state, old_pickles.network_state)
    space = Graph.of(state["source"], state["target"], state["length"], state["demand"])
    labels, places = state["labels"], None
    if state["labels_are_text"]:
        import polars

        labels = polars.Series(labels, dtype=polars.String)
    if (saved := state["places"]) is not None:
        shapes = None if saved["shapes"] is None else Shapes(*saved["shapes"])
        places = Places(**saved | {"shapes": shapes})
    spare = None if state["spare"] is None else Spare(*state["spare"])
    origin = Origin(**state["origin"])
    return NetworkRecord(space, Labels(labels), places, origin, totals_of(space), spare)


def plan_state(plan: PlanRecord) -> State:
    background = plan.background
    return {
        "format": FORMAT,
        "fields": fields_of(plan),
        "totals": background.totals,
        "baselines": _plain(background.baselines),
        "network": None if background.network is None else network_state(background.network),
    }


def plan_from_state(state: State) -> PlanRecord:
    state = _in_this_format(state, old_pickles.plan_state)
    baselines = None if state["baselines"] is None else Baselines(*state["baselines"])
    network = None if state["network"] is None else network_from_state(state["network"])
    return PlanRecord(**state["fields"], background=Background(state["totals"], baselines, network))


def _plain(named: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
    return None if named is None else tuple(named)


def _in_this_format(state: State, from_format_1: Callable[[State], State]) -> State:
    if "format" not in state:
        return from_format_1(state)
    if state["format"] > FORMAT:
        raise InputError(
            f"The pickle has format {state['format']}, and this release reads up to {FORMAT}. "
            "Upgrade netcenter."
        )
    return state
