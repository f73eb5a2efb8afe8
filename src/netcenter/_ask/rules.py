"""The rules on where new facilities may go, which several objectives share."""

from dataclasses import replace

import numpy as np

from netcenter._ask import request
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import option
from netcenter._distance.cost_table import CostTable
from netcenter._distance.point import vertices_under
from netcenter._distance.served import ServedGraph
from netcenter._solvers.problem import Problem


def free_sites(problem: Problem) -> Array:
    """Return the allowed sites that hold no existing facility."""
    assert problem.allowed is not None
    return problem.allowed[~np.isin(problem.allowed, vertices_under(problem.existing))]


def require_distinct_sites(problem: Problem) -> Problem:
    """Restrict the problem to sites without an existing facility, one for each new facility.

    Raise `InputError` if there are fewer such sites than new facilities.
    """
    allowed = free_sites(problem)
    if len(allowed) < problem.new:
        raise InputError(
            f"With {option('survive' if problem.survive else 'distinct')} each facility needs a "
            f"site of its own, and there are only {len(allowed):,} for {problem.new:,} new ones. "
            "Lower p, or allow more sites."
        )
    return replace(problem, allowed=allowed)


def away_from_existing(problem: Problem) -> Problem:
    """Restrict the problem to sites at least `problem.apart` from every existing facility."""
    from netcenter._solvers.search.separation import far_from

    assert problem.allowed is not None
    if isinstance(problem.space, CostTable) and problem.space.namesakes is None:
        raise InputError(
            f"{option('apart')} needs the distances between sites, which this table does not "
            "give. Use a square table with zeros on its diagonal, whose clients are the same "
            "places as its sites, or leave it out."
        )
    allowed = problem.allowed
    for point in problem.existing if problem.new else ():
        allowed = allowed[far_from(problem, point)[allowed]]
    if len(allowed) == 0:
        raise separation_error(problem)
    return replace(problem, allowed=allowed)


def separation_error(problem: Problem) -> InputError:
    """Return the error for a minimum separation that no choice of allowed sites can meet."""
    return InputError(
        f"No allowed sites keep each new facility {float(problem.apart):,.10g} from every other. "
        f"Lower {option('apart')}, or allow more sites."
    )


def check_served_edges(problem: Problem, *, may_lie_on_edges: bool) -> None:
    """Refuse sites between vertices where demand lies along the edges and no solver takes them.

    Existing sites must then be vertices. New sites may lie between vertices only on a tree, and
    only if the objective's solver supports that, which `may_lie_on_edges` says.
    """
    space = problem.space
    if not isinstance(space, ServedGraph):
        return
    if any(point.to_u and point.to_v for point in problem.existing):
        raise InputError("Where edges are served, an existing site must be a vertex. Name one.")
    if problem.allowed is None and problem.new and not (space.is_simple_tree and may_lie_on_edges):
        raise InputError(
            "Where edges are served, sites can go between vertices only on a tree, for one or "
            f"two new facilities and no existing ones. Add {request.at_vertices()}."
        )
