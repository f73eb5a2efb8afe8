"""Two facilities on large trees, and the p-center there."""

import sys
from functools import partial

import families
from matplotlib.figure import Figure
from measure import DOCS, best_of, in_new_process, one_dijkstra, peak_memory, table

import netcenter as nc

METHODS = "auto", "prune-and-search", "envelope"


def solve(arrays, method="auto"):
    plan = nc.backup_center(nc.Network.from_arrays(*arrays), 0.05, method=method)
    assert plan.optimal
    return plan


def warm_up():
    for method in METHODS:
        solve(families.make("convex", 60_000), method)


def _headline(name, n):
    warm_up()
    arrays = families.make(name, n)
    memory = peak_memory(partial(solve, arrays))
    ours, unit = best_of(
        7 if n <= 10**6 else 3, partial(solve, arrays), partial(one_dijkstra, arrays)
    )
    return f"{ours:.2f} s", f"**{ours / unit:.2f}**", f"{memory / n:.0f}"


def headline():
    rows = [
        (name, *(x for n in (10**6, 10**7) for x in in_new_process(_headline, name, n)))
        for name in families.NAMES
    ]
    return table(
        ["Family", "10⁶: time", "units", "bytes a vertex", "10⁷: time", "units", "bytes a vertex"],
        rows,
    )


def methods():
    warm_up()
    rows = []
    for name in families.NAMES:
        shuffled = families.make(name, 10**6)
        auto, *others = best_of(3, *(partial(solve, shuffled, method) for method in METHODS))
        sizes = (families.make(name, n, shuffle=False) for n in (10**5, 10**6))
        small, large = best_of(3, *(partial(solve, arrays, "prune-and-search") for arrays in sizes))
        rows.append((name, *(f"{x / auto:.1f}" for x in others), f"{large / small:.1f}"))
    return table(
        [
            "Family",
            "`prune-and-search` ÷ `auto`",
            "`envelope` ÷ `auto`",
            "`prune-and-search`, 10⁶ ÷ 10⁵",
        ],
        rows,
    )


def scaling():
    warm_up()
    sizes, figure = [10**k for k in range(3, 8)], Figure((7, 4), layout="constrained")
    ax = figure.add_subplot(xlabel="Vertices (family: random, shuffled)", ylabel="Seconds")
    runs = {method: partial(solve, method=method) for method in METHODS} | {
        "one SciPy Dijkstra": one_dijkstra
    }
    trees = (families.make("random", n) for n in sizes)
    times = [best_of(2, *(partial(run, arrays) for run in runs.values())) for arrays in trees]
    for name, line, style in zip(
        runs, zip(*times, strict=True), ["o-", "s-", "x:", "k--"], strict=True
    ):
        ax.loglog(sizes, line, style, label=name)
    ax.legend(frameon=False)
    figure.savefig(DOCS / "scaling.png", dpi=110)
    return "![Time against size for the three tree methods and for one Dijkstra](scaling.png)"


def tree_p_center():
    def run(arrays, p, at):
        assert nc.center(nc.Network.from_arrays(*arrays), p, at=at).optimal

    rows, asked = [], [(p, at) for at in ("anywhere", "vertices") for p in (10, 1000)]
    for name in families.NAMES:
        arrays = families.make(name, 10**6)
        unit, *ours = best_of(
            2, partial(one_dijkstra, arrays), *(partial(run, arrays, *each) for each in asked)
        )
        rows.append((name, *(f"{x / unit:.1f}" for x in ours)))
    return table(["Family", *(f"p = {p:,}, {at}" for p, at in asked)], rows)


def accuracy():
    sys.path[:0] = [str(DOCS.parent / folder) for folder in ("tests", "tests/solvers")]
    from test_tree import HARD, worst_error

    rows = [(f"`{family.__name__}`", f"{worst_error(family, range(500)):.0e}") for family in HARD]
    return table(["Inputs (500 each)", "Largest relative error"], rows)
