"""Cases, strategies and helpers that the tests share."""

import json
import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import strategies as st

import netcenter as nc

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLE = ROOT / "examples" / "lines.csv", ROOT / "examples" / "loads.csv"
TREE_METHODS = ["auto", "prune-and-search", "envelope"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="other people's data is not here")


def command_line(*words, before="pass"):
    """The command as a process of its own, which first runs the Python statement `before`."""
    code = f"{before}\nfrom netcenter._cli.main import main\nmain()"
    return [sys.executable, "-B", "-c", code, *map(str, words)]


def run_command(*words, before="pass", **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run(command_line(*words, before=before), **options)


def cases(name):
    lines = (ROOT / "tests" / "cases" / f"{name}.jsonl").read_text().splitlines()
    return [pytest.param(case, id=case["name"]) for case in map(json.loads, lines)]


def build(edges, demand, exact=False):
    return nc.Network.from_edges(edges, dict(enumerate(demand)), exact=exact)


def close(value, tolerance=1e-9):
    return pytest.approx(float(Fraction(value)), rel=tolerance, abs=0)


def proven(network, plan):
    """The objective of an optimal plan whose bound `verify` proves again, from its witness."""
    assert plan.optimal
    assert plan.lower_bound == plan.objective  # `strict_bounds` has checked the solver's own.
    with warnings.catch_warnings():
        warnings.simplefilter("error", nc.NetcenterWarning)
        assert nc.verify(network, plan) is True
    return plan.objective


def solve(network, failure, **options):
    return proven(network, nc.backup_center(network, failure, **options))


chances = st.sampled_from([Fraction(k, 100) for k in (0, 1, 5, 10, 20, 30, 50, 95)])
failures = st.tuples(chances, chances)


@st.composite
def trees(draw, most=6, least=1):
    """(edges, demand), with ties and zeros."""
    n = draw(st.integers(least, most))
    edges = [(draw(st.integers(0, v - 1)), v, draw(st.integers(0, 9))) for v in range(1, n)]
    return edges, draw(st.lists(st.integers(0, 6), min_size=n, max_size=n))


@st.composite
def graphs(draw, most=6):
    """A tree with up to three more edges."""
    edges, demand = draw(trees(most, least=3))
    taken = {(u, v) for u, v, _ in edges}
    spare = [(u, v) for v in range(len(demand)) for u in range(v) if (u, v) not in taken]
    extra = draw(st.lists(st.sampled_from(spare), min_size=1, max_size=3, unique=True))
    return edges + [(u, v, draw(st.integers(0, 12))) for u, v in extra], demand


def random_tree(rng, n, length, demand):
    """Deep or bushy, with lengths and demands from the given functions."""
    reach = rng.choice([1, 3, n])
    edges = [(rng.randint(max(v - reach, 0), v - 1), v, length()) for v in range(1, n)]
    return edges, [demand() for _ in range(n)]


def notices(work):
    """All that `work` warns of, as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", nc.NetcenterWarning)
        work()
    return "\n".join(str(each.message) for each in caught)


def contents(network):
    """A network's lengths by pair of labels, and its demand by label."""
    graph = network.to_networkx()
    lengths = {tuple(sorted((u, v))): length for u, v, length in graph.edges(data="length")}
    return lengths, dict(graph.nodes(data="demand"))
