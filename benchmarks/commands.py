"""From the command to the printed plan, start-up included."""

import compileall
import os
import resource
import sys
import tempfile
from functools import partial
from pathlib import Path

import families
import numpy as np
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


def long_table():
    """Under a cap on the address space, as `ulimit -v` sets it."""
    clients, sites = (
        np.random.default_rng(0).random((2, 20_000)),
        np.random.default_rng(1).random((2, 2000)),
    )
    costs = 1000 * np.hypot(*(sites[:, :, None] - clients[:, None]))
    site, client = np.indices(costs.shape).reshape(2, -1)

    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "costs.csv")
        pl.DataFrame({"site": site, "client": client, "cost": costs.ravel().astype(int)}).write_csv(
            path
        )
        ours, _ = timed(
            command, NETCENTER, "backup", path, "--costs", "--failure", "5%", preexec_fn=capped
        )
        read = "import polars, sys; polars.read_csv(sys.argv[1], infer_schema=False)"
        theirs, _ = timed(command, sys.executable, "-c", read, path)
        size = path.stat().st_size / 1e6
    return (
        f"A long table of 20,000 clients and 2,000 sites ({size:.0f} MB) is read and solved under "
        f"a cap of 4 GB in {ours:.0f} s, which is {ours / theirs:.0f} times what Polars needs, "
        "with no cap, to read its cells."
    )
