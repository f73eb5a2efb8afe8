"""Timing, peers and tables that the benchmarks share."""

import gc
import multiprocessing
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

DOCS = Path(__file__).resolve().parent.parent / "docs"
SHARED = DOCS.parent.parent / "shared"
NETCENTER = str(Path(sys.executable).with_name("netcenter"))


def timed(function, *arguments, **keywords):
    gc.collect()
    start = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - start, result


def best_of(count, *functions):
    """Each function's least time. They take turns, so that a slow spell hits them alike."""
    rounds = [[timed(function)[0] for function in functions] for _ in range(count)]
    return [min(times) for times in zip(*rounds, strict=True)]


def matrix(u, v, length, demand):
    return csr_array((length, (u, v)), shape=(len(demand),) * 2)


def one_dijkstra(arrays):
    """The unit: SciPy from one source, with its matrix build."""
    return dijkstra(matrix(*arrays), directed=False, indices=0)


def command(*words, **keywords):
    return subprocess.run(list(map(str, words)), check=True, capture_output=True, **keywords)


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def resident(field):
    """Bytes, from Linux's own accounts: VmRSS now, or VmHWM at the peak."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def peak_memory(function):
    """Bytes that `function` holds at its peak, above what was held before."""
    gc.collect()
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    function()
    return resident("VmHWM") - before


def real_networks():
    return sorted(path.parent for path in SHARED.glob("networks/*/edges.csv"))


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def gap(plan, digits=1):
    return f"{1 - plan.lower_bound / plan.objective:.{digits}%}"


def outcome(ask, *arguments, **keywords):
    """The time to a proof, or else the gap that is left."""
    took, plan = timed(ask, *arguments, **keywords)
    return f"{took:.2f} s" if plan.optimal else f"gap {gap(plan)} after {took:.1f} s"
