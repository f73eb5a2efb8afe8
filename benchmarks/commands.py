"""From the command to the printed plan, start-up included."""

import compileall
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

import families
import polars as pl
from measure import NETCENTER, SHARED, best_of, command, real_networks, table, timed

import netcenter

READ_ONLY = (
    "import polars as pl, sys; t = pl.read_csv(sys.argv[1]);"
    "pl.concat([t['source'], t['target']]).cast(pl.Categorical).to_physical()"
)


def backup(*files, cache):
    nodes = ["--nodes", files[1]] if files[1:] else []
    command(
        NETCENTER,
        "backup",
        files[0],
        *nodes,
        "--failure",
        "0.05",
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
    )


def files_of(folder):
    return folder / "edges.csv", folder / "nodes.csv"


def write_bytecode():
    """pip does this for an ordinary install, and has done it for the peer."""
    compileall.compile_dir(Path(netcenter.__file__).parent, quiet=1)


def file_to_answer():
    write_bytecode()
    with tempfile.TemporaryDirectory() as folder:
        u, v, length, _ = families.make("random", 10**6 + 1)
        large = Path(folder, "edges.csv")
        pl.DataFrame(
            {
                "source": "bus_" + pl.Series(u).cast(str),
                "target": "bus_" + pl.Series(v).cast(str),
                "length": length,
            }
        ).write_csv(large)
        jobs = [
            (
                "10⁶ edges with text labels",
                [large],
                "Polars reads it and codes its labels",
                [READ_ONLY, large],
            )
        ]
        if SHARED.is_dir():
            small = files_of(SHARED / "networks" / "power_ieee123")
            jobs.insert(
                0, ("power_ieee123", small, "`import numpy, polars`", ["import numpy, polars"])
            )
        rows = []
        for name, files, peer, words in jobs:
            ours = partial(backup, *files, cache=folder)
            first = timed(ours)[0]
            warm, theirs = best_of(5, ours, partial(command, sys.executable, "-c", *words))
            rows.append(
                (
                    name,
                    f"{first:.2f} s",
                    f"{warm:.2f} s",
                    peer,
                    f"{first / theirs:.1f}",
                    f"{warm / theirs:.1f}",
                )
            )
    return table(["File", "First run", "Warm", "Peer process", "First ÷ peer", "Warm ÷ peer"], rows)


def real_commands():
    write_bytecode()
    with tempfile.TemporaryDirectory() as cache:
        took = {
            folder.name: best_of(3, partial(backup, *files_of(folder), cache=cache))[0]
            for folder in real_networks()
        }
    slowest = max(took, key=took.get)
    span = f"{min(took.values()):.2f} s to {took[slowest]:.2f} s"
    return f"Each of the {len(took)} real networks takes from {span} ({slowest})."
