"""What a summary adds to a plan, as JSON and back: its `details` and its `figures`."""

import math
from collections.abc import Mapping
from typing import Any

from netcenter._model.figures import Figures, Performance
from netcenter._model.plan import Burden, Details


def details_to_dict(details: Details) -> dict[str, Any]:
    """Return the entries "details" and "figures" of a plan's JSON document."""
    saved = {
        "burdens": list(map(_fields_to_json, details.burdens)),
        "shares": None if details.shares is None else list(details.shares),
        "separation": details.separation,
        "even_demand": details.even_demand,
        "what": details.what,
        "streets": list(details.streets),
    }
    document: dict[str, Any] = {
        "details": {key: value for key, value in saved.items() if value != []}
    }
    if (performance := details.performance) is not None:
        figures = {
            "within": performance.within,
            "existing_alone": performance.existing_alone
            and _fields_to_json(performance.existing_alone),
            "without_each": list(map(_fields_to_json, performance.without_each)),
            "closing_each": list(map(_fields_to_json, performance.closing_each)),
            "scenario_shares": list(performance.scenario_shares),
        }
        others = {key: value for key, value in figures.items() if value not in (None, [])}
        document["figures"] = _fields_to_json(performance.plan) | others
    return document


def details_from_dict(document: Mapping[str, Any]) -> Details:
    """Read a plan's details from the entries "details" and "figures" of its JSON document."""
    saved = document["details"]
    burdens = tuple(
        Burden(*(_number_from_json(x[key]) for key in Burden._fields)) for x in saved["burdens"]
    )
    shares = None if saved["shares"] is None else tuple(map(float, saved["shares"]))
    separation, even = (
        None if saved[key] is None else float(saved[key]) for key in ("separation", "even_demand")
    )
    streets = tuple(None if x is None else str(x) for x in saved.get("streets", ()))
    performance = _performance_from_json(document["figures"]) if "figures" in document else None
    return Details(burdens, shares, separation, even, str(saved["what"]), streets, performance)


def _performance_from_json(saved: Mapping[str, Any]) -> Performance:
    """Parse the entry "figures" of a saved plan."""
    return Performance(
        float(saved["within"]) if "within" in saved else None,
        _figures_from_json(saved),
        _figures_from_json(saved["existing_alone"]) if "existing_alone" in saved else None,
        tuple(map(_figures_from_json, saved.get("without_each", ()))),
        tuple(map(float, saved.get("scenario_shares", ()))),
        tuple(map(_figures_from_json, saved.get("closing_each", ()))),
    )


def _figures_from_json(saved: Mapping[str, Any]) -> Figures:
    """Parse one saved set of figures: a cost, and any distances and share."""
    return Figures(
        **{key: _number_from_json(saved[key]) for key in Figures._fields if key in saved}
    )


def _fields_to_json(named: Burden | Figures) -> dict[str, Any]:
    """Return the fields of a named tuple that are not None, as a JSON object.

    JSON has no infinity, so the distance of an unreachable client is saved as null.
    """
    known = {key: x for key, x in named._asdict().items() if x is not None}
    return {key: x if math.isfinite(x) else None for key, x in known.items()}


def _number_from_json(saved: Any) -> float:
    """Parse a saved number, for which null stands for infinity."""
    return math.inf if saved is None else float(saved)
