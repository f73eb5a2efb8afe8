"""Splits a question, with its candidates and sites, among a network's connected components."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Literal, TypeAlias

from netcenter._ask import request
from netcenter._ask.evaluate import By, evaluate_sites
from netcenter._ask.question import At, Chance, Question
from netcenter._ask.solve import SolveInterrupted, solve
from netcenter._base import progress
from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice, with_notices
from netcenter._base.wording import counted, some_of
from netcenter._model.components import components
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._solvers.problem import MOST_SURPLUS

Component: TypeAlias = Literal["largest", "each"]


def chosen_components(network: NetworkRecord, component: Component | None) -> list[NetworkRecord]:
    """Return the largest component, or each that has demand, with a notice of what is left out.

    If `component` is None, return the whole network.
    """
    if component is None:
        return [network]
    parts = components(network)
    if component == "largest":
        chosen = parts[:1]
        why = "smaller than the largest"
    else:
        with_demand = [part for part in parts if part.totals["total_demand"]]
        chosen = with_demand or parts[:1]
        why = "without demand"
    between = network.totals["edges"] - sum(part.totals["edges"] for part in parts)
    if between and component == "each":
        notice(
            f"Each piece is solved alone, without the {counted(int(between), 'arc')} from one "
            "piece to another."
        )
    kept = set(chosen)
    if left := [part for part in parts if part not in kept]:
        size = counted(sum(len(part.space) for part in left), "vertex", "vertices")
        if lost := sum(part.totals["total_demand"] for part in left):
            size += f", {float(100 * lost / network.totals['total_demand']):.3g}% of the demand"
        notice(f"Set aside {counted(len(left), 'piece')} {why} ({size}).")
    return chosen


def solve_components(
    network: NetworkRecord, question: Question, component: Component | None
) -> list[PlanRecord]:
    """Solve the question on each chosen component, and return all the plans in that order."""
    plans: list[PlanRecord] = []
    questions = list(questions_by_component(network, question, component))
    for number, (part, own) in enumerate(questions, 1):
        stage = progress.stage(f"Piece {number:,} of {len(questions):,}")
        try:
            with stage if len(questions) > 1 else nullcontext():
                plans += solve(part, own)
        except SolveInterrupted as stop:
            raise SolveInterrupted([*plans, *stop.plans]) from None
    return plans


def solve_for_each_p(
    network: NetworkRecord, question: Question, component: Component | None, numbers: range
) -> list[PlanRecord]:
    """Solve the question for each number of facilities in `numbers`, and return the plans.

    A notice names the numbers that have no plan, such as those below the number of existing sites.
    """
    ((part, question),) = questions_by_component(network, question, component)
    sites = part.space.site_count if isinstance(question.at, str) else len(list(question.at))
    if numbers[-1] > (most := sites + len(list(question.existing)) + MOST_SURPLUS):
        raise InputError(
            f"The range of p ends at {numbers[-1]:,}, and there are only {counted(sites, 'site')}. "
            f"Give a shorter range; the limit is {most:,}."
        )
    plans: list[PlanRecord] = []
    refused: dict[int, InputError] = {}
    for p in numbers:
        try:
            with progress.stage(f"p = {p:,}"):
                plans += solve(part, replace(question, p=p))
        except InputError as error:
            refused[p] = error
        except KeyboardInterrupt as stop:
            plans += stop.plans if isinstance(stop, SolveInterrupted) else ()
            raise (SolveInterrupted(plans) if plans else stop) from None
    if not plans:
        raise refused[numbers[-1]]
    if refused:
        inform(
            f"Left out p = {some_of(list(refused))}. For {max(refused)}: {refused[max(refused)]}"
        )
    return plans


def questions_by_component(
    network: NetworkRecord, question: Question, component: Component | None
) -> Iterator[tuple[NetworkRecord, Question]]:
    """Yield each chosen component, with the question limited to the sites that lie in it.

    That holds for both the candidates and the existing sites.
    """
    progress.status("Solving")
    parts = chosen_components(network, component)
    if parts == [network]:
        yield network, question
        return
    existing, outside = _group_by_component(network, parts, question.existing, "Existing site")
    if outside and component == "largest":
        raise InputError(
            f"Existing site {outside[0]!r} is not in the largest piece. "
            "Leave it out, or use --component each."
        )
    each = zip(parts, _allowed_by_component(network, parts, question.at), existing, strict=True)
    for part, at, own in each:
        yield part, replace(question, at=at, existing=own)


def evaluate_components(
    network: NetworkRecord,
    sites: Sequence[Hashable],
    failure: Sequence[Chance],
    by: By | None,
    within: str | None,
    component: Component | None,
) -> list[PlanRecord]:
    """Evaluate each chosen component with the given sites that lie in it, all by one measure."""
    parts = chosen_components(network, component)
    if component != "each" or parts == [network]:
        return [evaluate_sites(parts[0], sites, failure, by, within)]
    chances = request.listed_probabilities(failure, len(sites))
    groups, outside = _group_by_component(network, parts, sites, "Site")
    if outside:
        notice(f"Set aside {counted(len(outside), 'site')} outside the pieces with demand.")
    plans = []
    for part, own in zip(parts, groups, strict=True):
        if not own:
            raise InputError(
                f"The piece with {part.labels[0]!r} has demand but no site. Add one with --site."
            )
        inside = set(own)
        own_chances = [
            x
            for x, site in zip(chances * (len(sites) // len(chances)), sites, strict=True)
            if site in inside
        ]
        plans.append(evaluate_sites(part, own, own_chances, by, within))
    if len({plan.question for plan in plans}) > 1:  # Too many fail in some for the worst case.
        measure: By = "average" if within is None else "coverage"
        return with_notices(
            partial(evaluate_components, network, sites, failure, measure, within, component)
        )[0]
    return plans


def _allowed_by_component(
    network: NetworkRecord, parts: Sequence[NetworkRecord], at: At
) -> Sequence[At]:
    """Return where new sites may go in each component, refusing one that has no candidate."""
    if isinstance(at, str):
        return [at] * len(parts)
    candidates, outside = _group_by_component(network, parts, at, "Candidate")
    if outside:
        solved = "the largest piece" if len(parts) == 1 else "the pieces with demand"
        notice(f"Set aside {counted(len(outside), 'candidate')} outside {solved}.")
    for part, own in zip(parts, candidates, strict=True):
        if not own:
            raise InputError(
                f"The piece with {part.labels[0]!r} has demand but no candidate site. Add one."
            )
    return candidates


def _group_by_component(
    network: NetworkRecord, parts: Sequence[NetworkRecord], labels: Iterable[Hashable], role: str
) -> tuple[list[list[Hashable]], list[Hashable]]:
    """Return the labels that lie in each component, and those that lie in none.

    `role` is what an error calls an unknown label, such as "Candidate".
    """
    labels = list(labels)
    component_of = network.space.components
    firsts = network.labels.numbers((part.labels[0] for part in parts), role)
    groups: dict[int, list[Hashable]] = {component_of[vertex]: [] for vertex in firsts}
    outside: list[Hashable] = []
    for label, vertex in zip(labels, network.labels.numbers(labels, role), strict=True):
        groups.get(component_of[vertex], outside).append(label)
    return list(groups.values()), outside
