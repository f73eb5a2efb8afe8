"""The steps that commands share: read, solve, write, print."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal

from netcenter._api.questions import opened_to_verify
from netcenter._ask.pieces import (
    Component,
    chosen_pieces,
    price_pieces,
    questions_by_piece,
    solve_pieces,
)
from netcenter._ask.question import At, Failure, Question
from netcenter._ask.solve import Interrupted, best_if_quick
from netcenter._ask.steps import tradeoff_steps
from netcenter._base import progress
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import counted, naming_flags, some_of
from netcenter._cli.exits import StoppedError
from netcenter._cli.options import Reading, Siting, Solving, Writing
from netcenter._cli.outputs import check_outputs, output_crs, write_outputs
from netcenter._cli.terminal import working
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._read.build.sites import read_sites
from netcenter._read.formats.source import file_and_part, load
from netcenter._read.roles.leftovers import accounting
from netcenter._verify.audit import checks_made
from netcenter._verify.case import RejectedError
from netcenter._write import overviews
from netcenter._write.documents import Layout, plans_to_document, steps_to_dict, to_json
from netcenter._write.summary import Story, measures_of
from netcenter._write.words import visible


def probabilities(texts: Sequence[str]) -> list[str]:
    """Kept as text, so that an exact network reads 0.1 as 1/10."""
    try:
        return [str(Decimal(x.strip()[:-1]) / 100) if x.strip().endswith("%") else x for x in texts]
    except ArithmeticError:
        raise InputError(
            f"--failure takes a probability such as 0.05 or 5%; got {', '.join(texts)}."
        ) from None


def read_all(
    reading: Reading, siting: Siting, each_piece: bool
) -> tuple[NetworkRecord, list[Hashable] | None, list[Hashable]]:
    """The network with every point on it, the candidates if any, and the existing sites."""
    options, candidates = reading.options(), None
    existing: list[Hashable] = []
    with accounting(options):
        network = reading.read(each_piece)
        if siting.candidates is not None:
            network, candidates = read_sites(
                siting.candidates, network, options, each_piece, "candidate"
            )
        for given in siting.existing or []:
            labels: list[Hashable] = [given]
            is_file = os.path.exists(file_and_part(given)[0])
            if is_file and network.site_labels.find(labels) == [None]:
                network, labels = read_sites(given, network, options, each_piece, "existing site")
            existing += labels
    return network, candidates, existing


def sited(
    question: Question, candidates: list[Hashable] | None, existing: list[Hashable]
) -> Question:
    return replace(
        question, at=question.at if candidates is None else candidates, existing=existing
    )


def question_of(failure: Failure, p: int, solving: Solving) -> Question:
    at: At = "vertices" if solving.at_vertices else "anywhere"
    return Question(failure, p, at, (), solving.method, solving.time_limit)


def layout_for(component: Component | None, writing: Writing, count: int | None = None) -> Layout:
    if component != "each":
        return "one" if count is None else "ranks"
    if count is not None:
        raise InputError(
            "--best ranks the plans for one piece. Use --component largest, or leave it out."
        )
    if writing.plot or writing.report:
        raise InputError(
            "--plot and --report show one plan. Use --component largest, or leave them out."
        )
    return "pieces"


def _prepared(
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
    count: int | None = None,
) -> tuple[Layout, NetworkRecord, list[Hashable] | None, list[Hashable]]:
    """Refuse what could not be written or shown, and only then `read_all`."""
    check_outputs(writing, reading.path, reading.nodes, *siting.files)
    layout = layout_for(component, writing, count)
    return layout, *read_all(reading, siting, layout == "pieces")


def make_plans(
    question: Question,
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
) -> None:
    """After Ctrl-C, the best plan so far is printed, and no file is written."""
    try:
        with working() as terminal:
            layout, network, candidates, existing = _prepared(
                reading, component, siting, writing, question.count
            )
            crs = output_crs(writing, network)
            plans = solve_pieces(network, sited(question, candidates, existing), component)
            write_outputs(writing, [x.noting(terminal.notices) for x in plans], layout, crs)
    except Interrupted as stop:
        show(stop.plans, layout, writing)
        raise StoppedError from None
    show(plans, layout, writing)


def evaluate_sites(
    sites: list[str],
    failure: list[str],
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
) -> None:
    with working() as terminal:
        layout, network, candidates, existing = _prepared(reading, component, siting, writing)
        if unused := [label for label in existing if label not in sites]:
            notice(f"Only sites given with --site are counted, and not {some_of(unused)}.")
        crs = output_crs(writing, network)
        plans = price_pieces(network, sites, failure, component)
        write_outputs(writing, [x.noting(terminal.notices) for x in plans], layout, crs)
        best = (
            None
            if writing.json or layout != "one"
            else best_if_quick(plans[0], candidates, existing)
        )
    show(plans, layout, writing)
    if best is not None:
        print(overviews.against_the_best(plans[0], best))


def show(plans: Sequence[PlanRecord], layout: Layout, writing: Writing) -> None:
    with naming_flags():
        if writing.json:
            print(to_json(plans_to_document(plans, layout)))
        elif layout == "one":
            print(Story(plans[0]).text())
        else:
            print(
                overviews.pieces_text(plans) if layout == "pieces" else overviews.ranks_text(plans)
            )


def trade_off(
    question: Question,
    reading: Reading,
    component: Component | None,
    siting: Siting,
    writing: Writing,
) -> None:
    with working():
        layout, network, candidates, existing = _prepared(reading, component, siting, writing)
        by_piece = layout == "pieces"
        each = questions_by_piece(network, sited(question, candidates, existing), component)
        found = [(piece, tradeoff_steps(piece, own.at, own.existing)) for piece, own in each]
        if writing.plot:
            from netcenter.draw._canvas import save_figure
            from netcenter.draw._charts import draw_tradeoff

            save_figure(writing.plot, lambda sheet: draw_tradeoff(*found[0], sheet.add_subplot()))
    if writing.json:
        documents = [
            {"component": piece.labels[0], **steps_to_dict(steps)} for piece, steps in found
        ]
        print(to_json(documents if by_piece else steps_to_dict(found[0][1])))
        return
    texts = [overviews.steps_text(steps, measures_of(piece)) for piece, steps in found]
    if by_piece:
        texts = [
            f"Piece with {visible(piece.labels[0])}\n{text}"
            for (piece, _), text in zip(found, texts, strict=True)
        ]
    print("\n\n".join(texts))


def verify_file(
    path: str, reading: Reading, siting: Siting, component: Component | None
) -> list[str]:
    """Check each plan in a file against its piece of the network, and say what was checked."""
    file = load(path)
    document = file.json
    saved = document if isinstance(document, list) else [document]
    is_ranked = any(isinstance(each, dict) and "rank" in each for each in saved)
    by_piece = saved is document and not is_ranked
    try:
        plans = list(map(opened_to_verify, saved))
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    pieces = chosen_pieces(
        read_all(reading, siting, by_piece)[0], "each" if by_piece else component
    )
    if is_ranked:
        pieces *= len(plans)
    if len(pieces) != len(plans):
        raise RejectedError(
            f"{file.name} holds {counted(len(plans), 'plan')}, but the network has "
            f"{counted(len(pieces), 'piece')} with demand."
        )
    progress.status("Verifying")
    return [
        f"Plan {number}: {check}" if len(plans) > 1 else check
        for number, each in enumerate(zip(pieces, plans, strict=True), 1)
        for check in checks_made(*each)
    ]
