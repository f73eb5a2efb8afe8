"""The commands."""

import gc
from dataclasses import replace
from typing import Annotated

import typer

import netcenter as nc
from netcenter._ask.pieces import chosen_pieces
from netcenter._ask.question import Question, covering
from netcenter._cli import run
from netcenter._cli.exits import PlanRejectedError, run_and_exit
from netcenter._cli.options import (
    NEVER,
    Apart,
    AtVertices,
    Best,
    Chances,
    Count,
    Distinct,
    Implied,
    Json,
    Plot,
    Reading,
    Siting,
    Solving,
    Survive,
    TimeLimit,
    Which,
    Writing,
    Yardstick,
    flattened,
)
from netcenter._cli.terminal import say, working
from netcenter._verify.case import RejectedError
from netcenter._write.columns import table
from netcenter._write.documents import network_to_dict, to_json
from netcenter._write.overviews import network_rows

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"netcenter {nc.__version__}")
        raise typer.Exit


@app.callback()
def netcenter(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Where do two facilities go on this network, if either may fail?

    Example: netcenter backup lines.csv --nodes loads.csv --failure 5%
    """


@app.command()
@flattened
def backup(
    *,
    failure: Chances,
    p: Count = "2",
    within: Yardstick = None,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    solving: Solving,
    apart: Apart = None,
    distinct: Distinct = False,
    best: Best = None,
    writing: Writing,
) -> None:
    """Place facilities that may fail, for the least expected worst demand x distance.

    Example: netcenter backup lines.csv --nodes loads.csv --failure 5%
    """
    question = replace(
        run.question_of(run.probabilities(failure), solving),
        apart=apart,
        count=best,
        distinct=distinct,
    )
    run.make_plans(question, reading, component, siting, writing, p, within)


@app.command()
@flattened
def center(
    *,
    p: Count = "1",
    within: Yardstick = None,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    solving: Solving,
    survive: Survive = 0,
    writing: Writing,
) -> None:
    """Place facilities for the least worst demand x distance, with no probabilities.

    Example: netcenter center lines.csv --nodes loads.csv -p 3 --at-vertices
    """
    question = replace(run.question_of(0, solving), survive=survive)
    run.make_plans(question, reading, component, siting, writing, p, within)


@app.command()
@flattened
def cover(
    *,
    within: Annotated[
        str,
        typer.Option(
            metavar="DIST",
            help="The farthest that any demand may be, such as 1500, 1.5km or 8min.",
            show_default=False,
        ),
    ],
    share: Annotated[
        str | None,
        typer.Option(metavar="PART", help="Reach only this part of the demand, such as 90%."),
    ] = None,
    failure: Chances = NEVER,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    at_vertices: Implied = True,
    survive: Survive = 0,
    time_limit: TimeLimit = None,
    writing: Writing,
) -> None:
    """Find the fewest facilities, at vertices, that leave no demand farther than a distance.

    Example: netcenter cover lines.csv --nodes loads.csv --within 1500
    """
    question = Question(run.probabilities(failure), 1, "vertices", (), "auto", time_limit, survive)
    question = covering(question, within, share)
    run.make_plans(question, reading, component, siting, writing)


@app.command()
@flattened
def median(
    *,
    p: Count = "1",
    failure: Chances = NEVER,
    within: Yardstick = None,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    at_vertices: Implied = True,
    distinct: Distinct = False,
    time_limit: TimeLimit = None,
    writing: Writing,
) -> None:
    """Place facilities that may fail, at vertices, for the least average distance.

    Example: netcenter median lines.csv --nodes loads.csv -p 3 --failure 10%
    """
    question = Question(
        run.probabilities(failure),
        at="vertices",
        time_limit=time_limit,
        asks="median",
        distinct=distinct,
    )
    run.make_plans(question, reading, component, siting, writing, p, within)


@app.command()
@flattened
def max_cover(
    *,
    p: Count = "1",
    within: Annotated[
        str,
        typer.Option(
            metavar="DIST",
            help="How near a facility must be, such as 1500, 1.5km or 8min.",
            show_default=False,
        ),
    ],
    failure: Chances = NEVER,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    at_vertices: Implied = True,
    distinct: Distinct = False,
    time_limit: TimeLimit = None,
    writing: Writing,
) -> None:
    """Place facilities that may fail, at vertices, to reach the most demand within a distance.

    Example: netcenter max-cover lines.csv --nodes loads.csv -p 3 --within 1500
    """
    question = Question(
        run.probabilities(failure),
        at="vertices",
        time_limit=time_limit,
        within=within,
        asks="max-cover",
        distinct=distinct,
    )
    run.make_plans(question, reading, component, siting, writing, p)


@app.command()
@flattened
def evaluate(
    *,
    site: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LABEL",
            help="A facility's vertex. Give it once for each, or give only --existing.",
            show_default=False,
        ),
    ] = None,
    failure: Chances = NEVER,
    within: Yardstick = None,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    writing: Writing,
) -> None:
    """Show how good today's sites, or your own, are, and what losing each would do.

    Example: netcenter evaluate lines.csv --nodes loads.csv --site Mill --site School --failure 5%
    """
    chances = run.probabilities(failure)
    run.evaluate_sites(site, chances, reading, component, siting, writing, within)


@app.command()
@flattened
def tradeoff(
    *,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    at_vertices: AtVertices = False,
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Show the best two sites for every failure probability.

    Example: netcenter tradeoff lines.csv --nodes loads.csv --plot tradeoff.png
    """
    question = replace(run.question_of(0, Solving(at_vertices)), p=2)
    run.trade_off(question, reading, component, siting, Writing(json=json, plot=plot))


@app.command()
@flattened
def verify(
    *,
    plan: Annotated[
        str, typer.Option(metavar="FILE", help="A plan saved as JSON.", show_default=False)
    ],
    reading: Reading,
    component: Which = None,
    siting: Siting,
    json: Json = False,
) -> None:
    """Check a saved plan by plain methods that share no code with the solvers.

    Example: netcenter verify lines.csv --nodes loads.csv --plan plan.json
    """
    try:
        with working():
            checks = run.verify_file(plan, reading, siting, component)
    except RejectedError as error:
        say("Rejected", error)
        if json:
            print(to_json({"verified": False, "reason": str(error)}))
        raise PlanRejectedError from None
    if json:
        print(to_json({"verified": True, "checks": checks}))
    else:
        print("\n- ".join(["Verified.", *checks]))


@app.command()
@flattened
def inspect(*, reading: Reading, component: Which = None, json: Json = False) -> None:
    """Show how a file is read: its columns, size and shape.

    Example: netcenter inspect lines.csv --nodes loads.csv
    """
    with working():
        parts = chosen_pieces(reading.read(component == "each"), component)
    if json:
        found = [network_to_dict(part) for part in parts]
        print(to_json(found if component == "each" else found[0]))
    else:
        print("\n\n".join(table(network_rows(part)) for part in parts))


def main() -> None:
    gc.set_threshold(100_000)  # Imports make many objects and little garbage.
    run_and_exit(lambda: app(prog_name="netcenter"))
