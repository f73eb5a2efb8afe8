"""The steps that commands share: read, solve, write, print."""

import os
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from netcenter._api.questions import opened_to_verify
from netcenter._ask.each_component import (
    Component,
    chosen_components,
    evaluate_components,
    questions_by_component,
    solve_components,
    solve_for_each_p,
)
from netcenter._ask.evaluate import By, best_for_comparison
from netcenter._ask.question import Question
from netcenter._ask.solve import SolveInterrupted
from netcenter._base import progress
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import counted, naming_flags, some_of
from netcenter._cli.exits import StoppedError
from netcenter._cli.options import Reading, Siting, Writing
from netcenter._cli.outputs import check_outputs, output_crs, write_outputs
from netcenter._cli.terminal import is_at_terminal, working
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._read.formats.source import file_and_part, load
from netcenter._read.roles.leftovers import naming_leftovers
from netcenter._write import overviews
from netcenter._write.account import wrapped
from netcenter._write.documents import Layout, plans_to_document, steps_to_dict, to_json
from netcenter._write.summary import worst_case_formatter
from netcenter._write.words import escape_controls


def parse_probabilities(texts: Sequence[str]) -> list[str]:
    """Return the values of --failure with percentages converted, so that "5%" becomes "0.05".

    They are kept as text, so that an exact network reads 0.1 as 1/10.
    """
    try:
        return [str(Decimal(x.strip()[:-1]) / 100) if x.strip().endswith("%") else x for x in texts]
    except ArithmeticError:
        raise InputError(
            f"--failure takes a probability such as 0.05 or 5%; got {', '.join(texts)}."
        ) from None


def read_network_and_sites(
    reading: Reading, siting: Siting, each_component: bool
) -> tuple[NetworkRecord, list[Hashable] | None, list[Hashable]]:
    """Read the network and its sites, and return it, the candidates and the existing sites.

    Sites given as points become vertices of the network. The candidates are None if no file lists
    them.
    """
    options = reading.options
    candidates = None
    existing: list[Hashable] = []
    with naming_leftovers(options):
        network = reading.read(each_component)
        if siting.candidates is not None or siting.existing:
            from netcenter._read.build.sites import read_sites
        if siting.candidates is not None:
            network, candidates = read_sites(
                siting.candidates, network, options, each_component, "candidate"
            )
        for given in siting.existing or []:
            labels: list[Hashable] = [given]
            is_file = os.path.exists(file_and_part(given)[0])
            if is_file and network.site_labels.find(labels) == [None]:
                network, labels = read_sites(
                    given, network, options, each_component, "existing site"
                )
            existing += labels
    return network, candidates, existing


def _with_sites(
    question: Question, candidates: list[Hashable] | None, existing: list[Hashable]
) -> Question:
    """Return the question with these existing sites, and limited to the candidates if any."""
    return replace(
        question, at=question.at if candidates is None else candidates, existing=existing
    )


def _parse_facility_counts(text: str) -> int | range:
    """Parse the value of -p: a number such as "3", or an inclusive range such as "1-10"."""
    with suppress(ValueError):
        return int(re.sub(r"\.0*\s*$", "", text))
    found = re.fullmatch(r"\s*(\d{1,6})\s*-\s*(\d{1,6})\s*", text)
    if found is None or not 1 <= int(found[1]) <= int(found[2]):
        raise InputError(f"-p takes a number such as 3, or a range such as 1-10; got {text!r}.")
    return range(int(found[1]), int(found[2]) + 1)


def layout_for(component: Component | None, count: int | None = None, p: int | range = 1) -> Layout:
    """Return which sort of list of plans --component, --best (`count`) and -p ask for.

    It is "one" if they ask for none. Plans come in one sort of list at a time, so asking for two
    raises `InputError`.
    """
    lists: dict[Layout, tuple[str, bool]] = {
        "ranks": ("--best", count is not None),
        "counts": ("a range for -p", isinstance(p, range)),
        "components": ("--component each", component == "each"),
    }
    asked = {layout: name for layout, (name, is_asked) in lists.items() if is_asked}
    if len(asked) > 1:
        first, second, *_ = asked.values()
        remedy = "Use --component largest, or leave it out" if "components" in asked else "Drop one"
        raise InputError(f"You cannot have {first} with {second}. {remedy}.")
    return next(iter(asked), "one")


def _check_outputs_and_read(
    reading: Reading, layout: Layout, siting: Siting, writing: Writing
) -> tuple[NetworkRecord, list[Hashable] | None, list[Hashable]]:
    """Refuse outputs that could not be written, and only then read the network and its sites.

    Return the network, the candidates if any, and the existing sites.
    """
    check_outputs(writing, reading.path, reading.nodes, *siting.files)
    network, candidates, existing = read_network_and_sites(reading, siting, layout == "components")
    return network.shown_in(writing.show_unit, "show_unit"), candidates, existing


def make_plans(
    question: Question,
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
    p: str = "1",
) -> None:
    """Read the inputs, solve the question, write the files asked for, and print the plans.

    After Ctrl-C, the best plans so far are printed. Their files are written only at a terminal,
    since a script would take them for those of a finished run.
    """
    numbers = _parse_facility_counts(p)
    layout = layout_for(component, question.count, numbers)
    was_stopped = False
    with working() as terminal:
        network, candidates, existing = _check_outputs_and_read(reading, layout, siting, writing)
        crs = output_crs(writing, network)
        question = _with_sites(question, candidates, existing)
        try:
            if isinstance(numbers, range):
                plans = solve_for_each_p(network, question, component, numbers)
            else:
                plans = solve_components(network, replace(question, p=numbers), component)
        except SolveInterrupted as stop:
            plans = list(stop.plans)
            was_stopped = True
        if was_stopped and is_at_terminal() and layout != "one":
            notice(
                f"Ctrl-C stopped the run after {counted(len(plans), 'plan')}; any more are missing."
            )
        if is_at_terminal() or not was_stopped:
            write_outputs(writing, plans, layout, crs, terminal.notices)
        result = _result_text(plans, layout, writing)
    print(result)
    if was_stopped:
        raise StoppedError


def evaluate_sites(
    given: list[str] | None,
    failure: list[str],
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
    by: By | None,
    within: str | None,
) -> None:
    """Evaluate the `given` sites, or else the existing ones, then write and print the result.

    The text for a single plan ends with a comparison against the best sites by the measure `by`.
    """
    if not (given or siting.existing):
        raise InputError("There are no sites to evaluate. Name them with --site or --existing.")
    layout = layout_for(component)
    with working() as terminal:
        network, candidates, existing = _check_outputs_and_read(reading, layout, siting, writing)
        if given and (unused := [label for label in existing if label not in given]):
            notice(f"Only sites given with --site are counted, and not {some_of(unused)}.")
        crs = output_crs(writing, network)
        progress.status("Evaluating the sites")
        plans = evaluate_components(network, given or existing, failure, by, within, component)
        write_outputs(writing, plans, layout, crs, terminal.notices)
        result = _result_text(plans, layout, writing)
        if layout == "one" and not writing.json:
            result += "\n" + "\n".join(wrapped([_comparison(plans[0], candidates, existing)]))
    print(result)


def _comparison(
    own: PlanRecord, candidates: list[Hashable] | None, existing: list[Hashable]
) -> str:
    """Return text that compares the user's `own` sites with the best plan.

    It goes by the user's measure and by no other. If they chose none, it says how to choose one.
    """
    if own.background.by is None:
        return "To compare them with the best sites, add --by average, --by coverage or --by worst."
    try:
        return overviews.against_the_best(own, best_for_comparison(own, candidates, existing))
    except InputError as error:
        return f"There is no best plan to compare them with: {escape_controls(error)}"


def _result_text(plans: Sequence[PlanRecord], layout: Layout, writing: Writing) -> str:
    """Return the text for standard output: the plans as JSON, or their summary."""
    progress.status("Working out the summary")
    with naming_flags():
        if writing.json:
            return to_json(plans_to_document(plans, layout))
        return overviews.text(plans, layout)


def print_tradeoff(
    question: Question,
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
) -> None:
    """Print the best two sites for every failure probability, and plot their cost if asked."""
    from netcenter._ask.steps import tradeoff_steps

    layout = layout_for(component)
    if layout == "components" and writing.plot:
        raise InputError("--plot shows one trade-off. Use --component largest, or leave it out.")
    with working():
        network, candidates, existing = _check_outputs_and_read(reading, layout, siting, writing)
        by_component = layout == "components"
        each = questions_by_component(
            network, _with_sites(question, candidates, existing), component
        )
        found = [(part, tradeoff_steps(part, own.at, own.existing)) for part, own in each]
        if writing.plot:
            from netcenter.draw._canvas import save_figure
            from netcenter.draw._two_facility_charts import draw_tradeoff

            save_figure(writing.plot, lambda sheet: draw_tradeoff(*found[0], sheet.add_subplot()))
    if writing.json:
        documents = [{"component": part.labels[0], **steps_to_dict(steps)} for part, steps in found]
        print(to_json(documents if by_component else steps_to_dict(found[0][1])))
        return
    texts = [overviews.steps_text(steps, worst_case_formatter(part)) for part, steps in found]
    if by_component:
        texts = [
            f"Piece with {escape_controls(part.labels[0])}\n{text}"
            for (part, _), text in zip(found, texts, strict=True)
        ]
    print("\n\n".join(texts))


def verify_file(
    path: str, reading: Reading, siting: Siting, component: Component | None
) -> list[str]:
    """Check each plan in a file against its component of the network, and list the checks made.

    Raise `RejectedError` if a plan does not hold.
    """
    from netcenter._verify.audit import checks_made
    from netcenter._verify.case import RejectedError

    file = load(path)
    document = file.json
    saved = document if isinstance(document, list) else [document]
    are_of_one_component = any(
        isinstance(each, dict) and {"rank", "p"} & each.keys() for each in saved
    )
    by_component = saved is document and not are_of_one_component
    try:
        plans = list(map(opened_to_verify, saved))
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    parts = chosen_components(
        read_network_and_sites(reading, siting, by_component)[0],
        "each" if by_component else component,
    )
    if are_of_one_component:
        parts *= len(plans)
    if len(parts) != len(plans):
        raise RejectedError(
            f"{file.name} holds {counted(len(plans), 'plan')}, but the network has "
            f"{counted(len(parts), 'piece')} with demand."
        )
    progress.status("Verifying")
    return [
        f"Plan {number}: {check}" if len(plans) > 1 else check
        for number, each in enumerate(zip(parts, plans, strict=True), 1)
        for check in checks_made(*each)
    ]
