"""Charts of the two-facility problem: the trade-off with failure, and the cost envelopes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, PercentFormatter

from netcenter._api.network import Network, network_record
from netcenter._ask import request
from netcenter._ask.question import Failure
from netcenter._ask.steps import tradeoff_steps
from netcenter._base.numbers import Array
from netcenter._model.components import connected
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Step
from netcenter._solvers.tree.profile import profile
from netcenter._write.summary import worst_case_formatter
from netcenter._write.words import escape_controls, format_number
from netcenter.draw._canvas import INK, axes_or_new, literal_text
from netcenter.draw._scene import COLOURS

_MOST_MARKED_STEPS = 40
_MOST_COST_LINES = 120


def plot_tradeoff(network: Network, *, ax: Axes | None = None) -> Axes:
    """Plot expected cost against failure probability for the best plan, 2-center and center.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> [line.get_label() for line in plot_tradeoff(network).lines[:3]]
    ['Best plan', 'Plain 2-center', 'Both at the center']
    """
    record = network_record(network)
    return draw_tradeoff(record, tradeoff_steps(record), axes_or_new(ax))


def draw_tradeoff(network: NetworkRecord, steps: Sequence[Step], ax: Axes) -> Axes:
    """Plot expected cost against failure probability on `ax`, and return it.

    Each of the `steps` holds the best sites for one interval of probabilities. The curves show the
    best plan at each probability, and the plans of the first and the last step throughout.
    """
    formatter = worst_case_formatter(network)
    starts = np.array([s.start for s in steps], float)
    costs = np.array([s.costs for s in steps], float)

    def expected_cost(probability: Array, step: Array | int) -> Array:
        """Return the expected cost of a step's sites at each probability, in display units."""
        both, first, second = costs[step].T
        cost: Array = ((1 - probability) * both + probability * (first + second)) / (
            1 + probability
        )
        return cost * float(formatter.shown_cost(1))

    probability = np.union1d(np.linspace(0, 0.5, 201), starts[:: 1 + len(starts) // 1000])
    best = expected_cost(probability, np.searchsorted(starts, probability, "right") - 1)
    ax.plot(probability, best, color=COLOURS[0], linewidth=3.5, label="Best plan")
    ax.plot(
        probability,
        expected_cost(probability, 0),
        "--",
        color=COLOURS[1],
        linewidth=2,
        label="Plain 2-center",
    )
    last = "Both at the center" if len(set(steps[-1].sites)) == 1 else "Best if failures are common"
    ax.plot(probability, expected_cost(probability, -1), ":", color=INK, linewidth=2, label=last)
    if 1 < len(steps) <= _MOST_MARKED_STEPS:
        moves = expected_cost(starts, np.arange(len(steps)))[1:]
        ax.plot(
            starts[1:],
            moves,
            "o",
            color=COLOURS[0],
            markerfacecolor="white",
            label="The best sites move",
        )
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.set(xlim=(0, 0.5), xlabel="Probability that each facility fails")
    unit = "" if formatter.cost_unit is None else f", in {escape_controls(formatter.cost_unit)}"
    _label_chart(
        ax,
        "What planning for failure is worth",
        f"Expected {formatter.figure_name}{unit}{formatter.meaning}",
    )
    return ax


def plot_envelopes(network: Network, failure: Failure, *, ax: Axes | None = None) -> Axes:
    """Plot the paper's picture: cost lines along the spine, their envelopes, and the objective.

    The objective is drawn over the first facility's position; the second is where the other
    envelope has the same height.

    >>> network = nc.read("examples/lines.csv", nodes="examples/loads.csv")
    >>> plot_envelopes(network, 0.1).figure.savefig("envelopes.svg")
    """
    component = connected(network_record(network))
    tree = request.require_tree(component, "plot_envelopes", "Use plot_plan.")
    found = profile(tree, request.probabilities(component, failure, 2), _MOST_COST_LINES)
    ax = axes_or_new(ax)
    if found is None:
        message = "There is no spine: a second facility does no better than the center alone."
        ax.text(0.5, 0.5, message, ha="center", transform=ax.transAxes)
        ax.set_axis_off()
        return ax

    x, left, right, objective, costs = found
    sampled = np.unique(np.linspace(0, len(x) - 1, 400).astype(int))
    faint = ax.plot(x[sampled], costs[:, sampled].T, color="#b5b5b5", linewidth=0.6, zorder=1)
    which = f" (the {len(faint)} highest)" if len(faint) == _MOST_COST_LINES else ""
    faint[0].set_label(f"One vertex's cost{which}")
    ax.plot(x, left, color=COLOURS[0], linewidth=2.5, label="$E_L$")
    ax.plot(x, right, color=COLOURS[1], linewidth=2.5, label="$E_R$")
    ax.plot(
        x[: len(objective)], objective, color=INK, linewidth=2, label="Objective, by the first site"
    )
    best = int(objective.argmin())
    ax.plot(
        x[best],
        objective[best],
        "o",
        color=INK,
        clip_on=False,
        label=f"Minimum, {format_number(objective[best], 6)}",
    )
    stars = ax.plot(x[[best, -1 - best]], [left[best]] * 2, "*:", color=INK, label="The two sites")
    stars[0].set(markersize=15, markerfacecolor="white", linewidth=1, clip_on=False, zorder=5)
    ax.set(xlabel="Position along the spine, from the center", ylim=(0, None))
    ax.margins(x=0.02)
    _label_chart(ax, "Costs along the spine", "Demand x distance")
    return ax


def _label_chart(ax: Axes, title: str, y_label: str) -> None:
    """Give a chart its title, y-axis label, number format and legend."""
    ax.set_title(title, loc="left")
    ax.set_ylabel(y_label, **literal_text())
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=4, frameon=False)
