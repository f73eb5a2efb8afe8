"""The commands. Each one's docstring is its help text, and its parameters are its options."""

import click

import netcenter as nc
from netcenter._ask.each_component import chosen_components
from netcenter._ask.objectives.cover_share import fewest_for
from netcenter._ask.objectives.max_cover import MaxCover
from netcenter._ask.objectives.median import Median
from netcenter._ask.objectives.worst_case import WorstCase
from netcenter._ask.question import Question
from netcenter._cli import run
from netcenter._cli.command import Commands, Function
from netcenter._cli.exits import PlanRejectedError, run_and_exit
from netcenter._cli.options import (
    NO_FAILURE,
    AlwaysAtVertices,
    AtVertices,
    BestCount,
    Distinct,
    FacilityCount,
    FailureProbabilities,
    Json,
    Measure,
    Plot,
    Radius,
    Reading,
    SavedPlan,
    Separation,
    Share,
    ShownUnit,
    Sites,
    Siting,
    Solving,
    Survive,
    TimeLimit,
    WhichComponent,
    Within,
    Writing,
)
from netcenter._cli.terminal import say, working
from netcenter._write.documents import network_to_dict, to_json
from netcenter._write.inspection import inspection


def backup(
    *,
    failure: FailureProbabilities,
    p: FacilityCount = "2",
    within: Radius = None,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    solving: Solving,
    apart: Separation = None,
    distinct: Distinct = False,
    best: BestCount = None,
    writing: Writing,
) -> None:
    """Place facilities that may fail, for the least expected worst demand x distance.

    Example: netcenter backup lines.csv --nodes loads.csv --failure 5%
    """
    question = Question(
        WorstCase,
        failure=run.parse_probabilities(failure),
        at=solving.at,
        within=within,
        apart=apart,
        distinct=distinct,
        count=best,
        method=solving.method,
        time_limit=solving.time_limit,
    )
    run.make_plans(question, reading, component, siting, writing, p)


def center(
    *,
    p: FacilityCount = "1",
    within: Radius = None,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    solving: Solving,
    survive: Survive = 0,
    writing: Writing,
) -> None:
    """Place facilities for the least worst demand x distance, with no probabilities.

    Example: netcenter center lines.csv --nodes loads.csv -p 3 --at-vertices
    """
    question = Question(
        WorstCase,
        at=solving.at,
        within=within,
        survive=survive,
        method=solving.method,
        time_limit=solving.time_limit,
    )
    run.make_plans(question, reading, component, siting, writing, p)


def cover(
    *,
    within: Within,
    share: Share = None,
    failure: FailureProbabilities = NO_FAILURE,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    at_vertices: AlwaysAtVertices = True,
    survive: Survive = 0,
    time_limit: TimeLimit = None,
    writing: Writing,
) -> None:
    """Find the fewest facilities, at vertices, that leave no demand farther than a distance.

    Example: netcenter cover lines.csv --nodes loads.csv --within 1500
    """
    question = Question(
        fewest_for(share),
        failure=run.parse_probabilities(failure),
        within=within,
        share=share,
        survive=survive,
        time_limit=time_limit,
    )
    run.make_plans(question, reading, component, siting, writing)


def median(
    *,
    p: FacilityCount = "1",
    failure: FailureProbabilities = NO_FAILURE,
    within: Radius = None,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    at_vertices: AlwaysAtVertices = True,
    distinct: Distinct = False,
    time_limit: TimeLimit = None,
    writing: Writing,
) -> None:
    """Place facilities that may fail, at vertices, for the least average distance.

    Example: netcenter median lines.csv --nodes loads.csv -p 3 --failure 10%
    """
    question = Question(
        Median,
        failure=run.parse_probabilities(failure),
        within=within,
        distinct=distinct,
        time_limit=time_limit,
    )
    run.make_plans(question, reading, component, siting, writing, p)


def max_cover(
    *,
    p: FacilityCount = "1",
    within: Within,
    failure: FailureProbabilities = NO_FAILURE,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    at_vertices: AlwaysAtVertices = True,
    distinct: Distinct = False,
    time_limit: TimeLimit = None,
    writing: Writing,
) -> None:
    """Place facilities that may fail, at vertices, to reach the most demand within a distance.

    Example: netcenter max-cover lines.csv --nodes loads.csv -p 3 --within 1500
    """
    question = Question(
        MaxCover,
        failure=run.parse_probabilities(failure),
        within=within,
        distinct=distinct,
        time_limit=time_limit,
    )
    run.make_plans(question, reading, component, siting, writing, p)


def evaluate(
    *,
    site: Sites = None,
    failure: FailureProbabilities = NO_FAILURE,
    by: Measure = None,
    within: Radius = None,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    writing: Writing,
) -> None:
    """Show how good today's sites, or your own, are, and what closing each would do.

    Example: netcenter evaluate lines.csv --nodes loads.csv --existing stations.csv
    """
    probabilities = run.parse_probabilities(failure)
    run.evaluate_sites(site, probabilities, reading, component, siting, writing, by, within)


def tradeoff(
    *,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    at_vertices: AtVertices = False,
    json: Json = False,
    plot: Plot = None,
    show_unit: ShownUnit = None,
) -> None:
    """Show the best two sites for every failure probability.

    Example: netcenter tradeoff lines.csv --nodes loads.csv --plot tradeoff.png
    """
    question = Question(WorstCase, p=2, at=Solving(at_vertices).at)
    writing = Writing(json=json, plot=plot, show_unit=show_unit)
    run.print_tradeoff(question, reading, component, siting, writing)


def verify(
    *,
    plan: SavedPlan,
    reading: Reading,
    component: WhichComponent = None,
    siting: Siting,
    json: Json = False,
) -> None:
    """Check a saved plan by plain methods that share no code with the solvers.

    Example: netcenter verify lines.csv --nodes loads.csv --plan plan.json
    """
    from netcenter._verify.case import RejectedError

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


def inspect(
    *, reading: Reading, component: WhichComponent = None, siting: Siting, json: Json = False
) -> None:
    """Show how a file is read: its columns, size and shape.

    Example: netcenter inspect lines.csv --nodes loads.csv
    """
    with working():
        components = chosen_components(
            run.read_network_and_sites(reading, siting, component == "each")[0], component
        )
    if json:
        found = [network_to_dict(each) for each in components]
        print(to_json(found if component == "each" else found[0]))
    else:
        print(inspection(components))


def _print_version(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    """Print the version and exit, if --version was given."""
    if is_wanted:
        print(f"netcenter {nc.__version__}")
        context.exit()


_ABOUT = """Where do facilities go on this network, if any may fail?

backup and center go by the largest demand x distance of any one place. So a town that is listed
house by house pulls no harder than a single farm. To go by distance alone, add --unweighted. To
count every person, use median.

\b
Example: netcenter backup lines.csv --nodes loads.csv --failure 5%
"""


def main() -> None:
    """Run the command that `sys.argv` names, and exit with its code."""
    version = click.Option(
        ["--version"],
        is_flag=True,
        is_eager=True,
        expose_value=False,
        callback=_print_version,
        help="Show the version and exit.",
    )
    functions: list[Function] = [
        backup,
        center,
        median,
        max_cover,
        cover,
        evaluate,
        tradeoff,
        verify,
        inspect,
    ]
    run_and_exit(Commands(functions, help=_ABOUT, params=[version]).run)
