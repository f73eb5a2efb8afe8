"""What a summary adds to a plan, as JSON and back: its `details` and its `figures`."""

import math
from collections.abc import Mapping
from typing import Any

from netcenter._model.figures import Figures, Performance
from netcenter._model.plan import Burden, Details


def details_to_dict(details: Details) -> dict[str, Any]:
    saved = {
        "burdens": list(map(_numbers, details.burdens)),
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
            "existing_alone": performance.existing_alone and _numbers(performance.existing_alone),
            "without_each": list(map(_numbers, performance.without_each)),
            "closing_each": list(map(_numbers, performance.closing_each)),
            "scenario_shares": list(performance.scenario_shares),
        }
        others = {key: value for key, value in figures.items() if value not in (None, [])}
        document["figures"] = _numbers(performance.plan) | others
    return document


def details_from_dict(document: Mapping[str, Any]) -> Details:
    saved = document["details"]
    burdens = tuple(Burden(*(_number(x[key]) for key in Burden._fields)) for x in saved["burdens"])
    shares = None if saved["shares"] is None else tuple(map(float, saved["shares"]))
    separation, even = (
        None if saved[key] is None else float(saved[key]) for key in ("separation", "even_demand")
    )
    streets = tuple(None if x is None else str(x) for x in saved.get("streets", ()))
    performance = _performance(document["figures"]) if "figures" in document else None
    return Details(burdens, shares, separation, even, str(saved["what"]), streets, performance)


def _performance(saved: Mapping[str, Any]) -> Performance:
    return Performance(
        float(saved["within"]) if "within" in saved else None,
        _figures(saved),
        _figures(saved["existing_alone"]) if "existing_alone" in saved else None,
        tuple(map(_figures, saved.get("without_each", ()))),
        tuple(map(float, saved.get("scenario_shares", ()))),
        tuple(map(_figures, saved.get("closing_each", ()))),
    )


def _figures(saved: Mapping[str, Any]) -> Figures:
    return Figures(**{key: _number(saved[key]) for key in Figures._fields if key in saved})


def _numbers(named: Burden | Figures) -> dict[str, Any]:
    """JSON has no infinity, so a distance without a way is saved as null."""
    known = {key: x for key, x in named._asdict().items() if x is not None}
    return {key: x if math.isfinite(x) else None for key, x in known.items()}


def _number(saved: Any) -> float:
    return math.inf if saved is None else float(saved)
