"""The steps that commands share: read, solve, write, print."""

import os
from collections.abc import Hashable, Sequence
from decimal import Decimal

from netcenter._api.questions import opened_to_verify
from netcenter._ask.pieces import Component, chosen_pieces, solve_pieces
from netcenter._ask.question import At, Failure, Question
from netcenter._base import progress
from netcenter._base.errors import InputError
from netcenter._base.wording import counted
from netcenter._cli.options import Reading, Siting, Solving, Writing
from netcenter._cli.outputs import check_outputs, output_crs, write_outputs
from netcenter._cli.terminal import working
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._read.sites import read_sites
from netcenter._read.source import load
from netcenter._verify.audit import RejectedError, checks_made
from netcenter._write import summary
from netcenter._write.documents import plans_to_document, to_json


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
    network, options, candidates = reading.read(each_piece), reading.options(), None
    if siting.candidates is not None:
        network, candidates = read_sites(
            siting.candidates, network, options, each_piece, "candidate"
        )
    existing: list[Hashable] = []
    for given in siting.existing or []:
        labels: list[Hashable] = [given]
        if network.labels.find(labels) == [None] and os.path.exists(given):
            network, labels = read_sites(given, network, options, each_piece, "existing site")
        existing += labels
    return network, candidates, existing


def make_plans(
    failure: Failure,
    p: int,
    reading: Reading,
    component: Component | None,
    siting: Siting,
    solving: Solving,
    writing: Writing,
) -> None:
    by_piece = component == "each"
    with working():
        check_outputs(writing, reading.path, reading.nodes, *siting.files)
        if by_piece and (writing.plot or writing.report):
            raise InputError(
                "--plot and --report show one plan. Use --component largest, or leave them out."
            )
        network, candidates, existing = read_all(reading, siting, by_piece)
        crs = output_crs(writing, network)
        at: At = "vertices" if solving.at_vertices else "anywhere"
        if candidates is not None:
            at = candidates
        question = Question(failure, p, at, existing, solving.method, solving.time_limit)
        plans = solve_pieces(network, question, component)
        write_outputs(writing, plans, by_piece, crs)
    show(plans, by_piece, writing)


def show(plans: Sequence[PlanRecord], by_piece: bool, writing: Writing) -> None:
    if writing.json:
        print(to_json(plans_to_document(plans, by_piece)))
    else:
        print(summary.pieces_text(plans) if by_piece else summary.plan_text(plans[0]))


def verify_file(
    path: str, reading: Reading, siting: Siting, component: Component | None
) -> list[str]:
    """Check each plan in a file against its piece of the network, and say what was checked."""
    file = load(path)
    document = file.json
    by_piece = isinstance(document, list)
    try:
        plans = list(map(opened_to_verify, document if by_piece else [document]))
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    pieces = chosen_pieces(
        read_all(reading, siting, by_piece)[0], "each" if by_piece else component
    )
    if len(pieces) != len(plans):
        raise RejectedError(
            f"{file.name} holds {counted(len(plans), 'plan')}, but the network has "
            f"{counted(len(pieces), 'piece')} with demand."
        )
    progress.status("Verifying")
    return [check for each in zip(pieces, plans, strict=True) for check in checks_made(*each)]
