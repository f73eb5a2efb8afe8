"""What a reader wants to know of a plan, besides what the solver minimised."""

import numpy as np

from netcenter._ask.figures import performance_of
from netcenter._ask.street_names import StreetMap
from netcenter._base.numbers import INFINITY
from netcenter._base.units import is_time
from netcenter._base.wording import counted
from netcenter._distance import scenario_costs
from netcenter._distance.cost_table import CostTable
from netcenter._distance.facilities import Facilities
from netcenter._distance.served import ServedGraph
from netcenter._distance.space import Space
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Burden, Details, PlanRecord


def details_of(plan: PlanRecord) -> Details | None:
    """Return the details that a plan's summary needs, computing them once if none were saved.

    Return None if the plan holds neither details nor a network.
    """
    if plan.background.details is not None or plan.background.network is None:
        return plan.background.details
    if not plan.background.worked_out:
        plan.background.worked_out.append(_compute_details(plan))
    return plan.background.worked_out[0]


def _compute_details(plan: PlanRecord) -> Details:
    """Compute a plan's details from its network: demand shares, separation, figures and more."""
    network = plan.network
    facilities = plan.facilities
    space = network.space
    shares = _demand_shares(facilities)
    has_streets = network.streets is not None and len(network.streets.names) > 0
    return Details(
        _burdens(plan),
        shares,
        _separation(facilities) if len(facilities) == 2 else None,
        uniform_demand(space),
        describe_instance(network),
        tuple(map(StreetMap(network).described, plan.places)) if has_streets else (),
        performance_of(plan),
    )


def _burdens(plan: PlanRecord) -> tuple[Burden, ...]:
    """Return each scenario's worst client's demand and distance, and the longest distance."""
    space = plan.network.space
    facilities = plan.facilities
    if space.kind == "served-edges":
        return tuple(Burden(1.0, float(each.cost), float(each.cost)) for each in plan.scenarios)
    workings = [scenario.working for scenario in plan.scenarios]
    farthest = scenario_costs.farthest(facilities, workings)
    worst = plan.network.labels.find(scenario.worst for scenario in plan.scenarios)
    burdens = []
    for scenario, vertex, (far, longest) in zip(plan.scenarios, worst, farthest, strict=True):
        if vertex is None:  # A saved plan has been put on another network.
            burdens.append(Burden(1.0, float(scenario.cost), float(scenario.cost)))
            continue
        demand = float(space.demand[vertex])
        distance = longest if vertex == far else facilities.while_working(scenario.working)[vertex]
        burdens.append(Burden(demand, float(distance) if demand else 0.0, float(longest)))
    return tuple(burdens)


def uniform_demand(space: Space) -> float | None:
    """Return the demand that all vertices with demand have in common, or None if they differ."""
    heaviest = space.demand.max()
    is_even = space.demand.min(where=space.demand > 0, initial=heaviest) == heaviest
    return float(heaviest) if is_even and heaviest else None


def _demand_shares(facilities: Facilities) -> tuple[float, ...] | None:
    """Return each facility's share of the demand while all work, or None if there is no demand.

    Where edges are served, each counts by its length, half at either end.
    """
    space = facilities.space
    demand = space.demand.astype(float, copy=False)
    if isinstance(space, ServedGraph):
        source, target, length = space.served
        demand = np.bincount(
            np.append(source, target), np.tile(length.astype(float), 2), len(space)
        )
    served = np.bincount(facilities.nearest_few(1).facility[0], demand, len(facilities))
    return tuple((served / served.sum()).tolist()) if served.any() else None


def _separation(facilities: Facilities) -> float | None:
    """Return the distance between exactly two facilities, or None if it is unknown or infinite."""
    space = facilities.space
    first, second = facilities.points
    if isinstance(space, CostTable) and space.namesakes is None:
        return None
    distance = facilities.from_nearest([0]) if space.is_metric else space.separations(first)
    path_lengths = [distance[second.u] + second.to_u, distance[second.v] + second.to_v]
    if first[:2] in (second[:2], second.reversed()[:2]):
        path_lengths.append(abs(first.to_u - (second.to_u if first.u == second.u else second.to_v)))
    return float(min(path_lengths)) if min(path_lengths) < INFINITY else None


def describe_instance(network: NetworkRecord) -> str:
    """Describe the network and the sources of its lengths and demand, in one phrase.

    An example is "a tree of 24 vertices, with length from 'km' and equal demand".
    """
    space = network.space
    origin = network.origin
    size = counted(len(space), "vertex", "vertices")
    shape = f"a {'tree' if space.tree else 'network'} of {size}"
    length = origin.columns.get("length")
    if length != "geometry":
        length = _source_phrase("time" if is_time(origin.length_unit) else "length", length)
    elif origin.length_unit == "min":
        length = "travel in minutes"
    else:
        length = "length measured on the map"
    if space.kind == "one-way":
        shape += f" and one-way travel {'to' if origin.is_reversed else 'from'} the facilities"
    elif space.kind == "costs":
        shape = (
            f"a table of {counted(len(space), 'client')} and {counted(space.site_count, 'site')}"
        )
        length = _source_phrase("costs", origin.columns.get("length"))
    elif space.kind == "points":
        shape = counted(len(space), "point")
        if 0 < (clients := int(np.count_nonzero(space.demand))) < len(space):
            shape = f"{counted(clients, 'point')} with demand and {len(space) - clients:,} without"
        length = "travel in a straight line"
    demand_vertices = int(np.count_nonzero(space.demand))
    demand = _source_phrase("demand", origin.columns.get("demand"))
    if space.kind == "served-edges":
        demand = "equal demand all along the edges"
    elif demand_vertices and np.count_nonzero(space.demand == 1) == demand_vertices:
        demand = "equal demand" + (
            f" at {demand_vertices:,} of them"
            if demand_vertices < len(space) and space.kind != "points"
            else ""
        )
    return f"{shape}, with {length} and {demand}"


def _source_phrase(quantity: str, column: str | None) -> str:
    """Return a phrase that says which column a quantity came from, or that it is "as given"."""
    return f"{quantity} as given" if column is None else f"{quantity} from {column!r}"
