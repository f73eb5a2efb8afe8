"""The commands."""

import gc
from typing import Annotated

import typer

import netcenter as nc
from netcenter._ask.pieces import chosen_pieces, one_piece
from netcenter._ask.solve import price_sites, tradeoff_steps
from netcenter._base.notices import notice
from netcenter._base.wording import some_of
from netcenter._cli import run
from netcenter._cli.exits import PlanRejectedError, run_and_exit
from netcenter._cli.options import (
    Chances,
    Count,
    Json,
    Plot,
    Reading,
    Siting,
    Solving,
    Which,
    Writing,
    flattened,
)
from netcenter._cli.outputs import check_outputs, output_crs, write_outputs
from netcenter._cli.terminal import say, working
from netcenter._verify.audit import RejectedError
from netcenter._write import summary
from netcenter._write.documents import network_to_dict, steps_to_dict, to_json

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
    p: Count = 2,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    solving: Solving,
    writing: Writing,
) -> None:
    """Place facilities that may fail, for the least expected worst demand x distance.

    Example: netcenter backup lines.csv --nodes loads.csv --failure 5%
    """
    run.make_plans(run.probabilities(failure), p, reading, component, siting, solving, writing)


@app.command()
@flattened
def center(
    *,
    p: Count = 1,
    reading: Reading,
    component: Which = None,
    siting: Siting,
    solving: Solving,
    writing: Writing,
) -> None:
    """Place facilities that never fail, for the least worst demand x distance.

    Example: netcenter center lines.csv --nodes loads.csv -p 3 --at-vertices
    """
    run.make_plans(0, p, reading, component, siting, solving, writing)


@app.command()
@flattened
def evaluate(
    *,
    site: Annotated[
        list[str],
        typer.Option(
            metavar="LABEL", help="A facility's vertex. Give it once for each.", show_default=False
        ),
    ],
    failure: Chances = ["0"],  # noqa: B006  Typer never changes it.
    reading: Reading,
    component: Which = None,
    siting: Siting,
    writing: Writing,
) -> None:
    """Price sites of your own.

    Example: netcenter evaluate lines.csv --nodes loads.csv --site Mill --site School --failure 5%
    """
    chances = run.probabilities(failure)
    with working():
        check_outputs(writing, reading.path, reading.nodes, *siting.files)
        network, _, existing = run.read_all(reading, siting, each_piece=False)
        if unused := [label for label in existing if label not in site]:
            notice(f"Only sites given with --site are counted, and not {some_of(unused)}.")
        network = one_piece(network, component)
        crs = output_crs(writing, network)
        plans = [price_sites(network, site, chances)]
        write_outputs(writing, plans, False, crs)
    run.show(plans, False, writing)


@app.command()
@flattened
def tradeoff(
    *, reading: Reading, component: Which = None, json: Json = False, plot: Plot = None
) -> None:
    """Show the best two sites on a tree for every failure probability.

    Example: netcenter tradeoff lines.csv --nodes loads.csv --plot tradeoff.png
    """
    with working():
        check_outputs(Writing(plot=plot), reading.path, reading.nodes)
        network = one_piece(reading.read(), component)
        steps = tradeoff_steps(network)
        if plot:
            from netcenter.draw import plot_tradeoff
            from netcenter.draw._canvas import save_figure

            save_figure(plot, lambda ax: plot_tradeoff(nc.Network(network), ax=ax))
    print(to_json(steps_to_dict(steps)) if json else summary.steps_text(steps))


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
        print("\n\n".join(summary.table(summary.network_rows(part)) for part in parts))


def main() -> None:
    gc.set_threshold(100_000)  # Imports make many objects and little garbage.
    run_and_exit(lambda: app(prog_name="netcenter"))
