"""Brings the state of an older pickle up to date, one format at a time.

Format 1 held private objects, by the names that they had then.
"""

import sys
from types import ModuleType, SimpleNamespace
from typing import Any

State = dict[str, Any]


class _Tuple(tuple[Any, ...]):
    """This class stands in for a named tuple, which is pickled as its separate fields."""

    def __new__(cls, *fields: Any) -> "_Tuple":
        return super().__new__(cls, fields)


_STAND_INS: dict[str, dict[str, type]] = {
    "_graph": {},
    "_graph.graph": {"Graph": SimpleNamespace},
    "_labels": {"Labels": SimpleNamespace},
    "_network": {"Origin": SimpleNamespace},
    "_places": {"Places": SimpleNamespace, "Shapes": _Tuple},
    "_solution": {"Baselines": _Tuple},
    "_tree": {},
    "_tree.rooted": {"Tree": SimpleNamespace},
}


def answer_to_old_names() -> None:
    """Register stand-ins for the private modules and classes that pickles of format 1 name.

    `pickle` imports the package first, and then finds these modules already there.
    """
    for name, classes in _STAND_INS.items():
        module = sys.modules[f"netcenter.{name}"] = ModuleType(f"netcenter.{name}")
        vars(module).update(classes)


def _network_from_1(old: State) -> State:
    """Migrate a network's state from format 1, which held private objects, to format 2."""
    graph = old["_graph"]
    labels = old["_labels"].values
    places = old["_places"]
    if places is not None:
        turn = 360.0 if places.lonlat else None
        places = {"xy": places.xy, "crs": places.crs, "turn": turn, "shapes": places.shapes}
    return {
        "format": 2,
        **{name: getattr(graph, name) for name in ("source", "target", "length", "demand")},
        "labels": labels,
        "labels_are_text": not isinstance(labels, range | list),
        "origin": vars(old["_origin"]),
        "places": places,
        "spare": None,
        "kind": "network",
        "costs": None,
        "routine": [],
    }


def _plan_from_1(old: State) -> State:
    """Migrate a plan's state from format 1, which held private objects, to format 2."""
    network = old["_network"]
    return {
        "format": 2,
        "fields": {name: value for name, value in old.items() if not name.startswith("_")},
        "totals": old["_totals"],
        "baselines": old["_baselines"],
        "network": None if network is None else network.__getstate__(),
        "kind": "network",
        "units": (),
        "details": None,
        "unseparated": None,
    }


def _network_from_2(old: State) -> State:
    """Migrate a network's state from format 2 to format 3.

    In format 2, notices were text, and the list "routine" held those that were only informational.
    """
    notices = [(text, "", text not in old["routine"]) for text in old["origin"]["notices"]]
    return old | {"format": 3, "streets": None, "origin": old["origin"] | {"notices": notices}}


def _plan_from_2(old: State) -> State:
    """Migrate a plan's state from format 2 to format 3, inferring which question it answers."""
    question = "worst-case" if old["fields"].get("within") is None else "cover"
    fields = old["fields"] | {"question": question}
    details = old["details"]
    return old | {
        "format": 3,
        "notices": (),
        "fields": fields,
        "details": details and {"details": details},
    }


NETWORK_STEPS = _network_from_1, _network_from_2
PLAN_STEPS = _plan_from_1, _plan_from_2
