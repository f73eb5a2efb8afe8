"""Remakes the figures in docs/performance.md: all of them, or the sections that are named."""

import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

import cities
import commands
import facilities
import graphs
import maps
import peers
import sums
import trees
from measure import DOCS, SHARED


def machine():
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    names = "numpy", "numba", "scipy", "polars", "networkx", "spopt", "pulp"
    return (
        f"{cpu[1] if cpu else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        "Linux. "
        "Python "
        f"{platform.python_version()},\n{', '.join(f'{name} {version(name)}' for name in names)}."
    )


GENERATED = [
    machine,
    trees.headline,
    trees.methods,
    trees.scaling,
    trees.accuracy,
    trees.tree_p_center,
    graphs.streets,
    graphs.street_seeds,
    graphs.shapes,
    graphs.large_shapes,
    facilities.limits,
    graphs.points,
    facilities.p_center_of_streets,
    sums.many_clients,
    cities.other_seeds,
    cities.ten_times,
    cities.local_coverage,
    cities.city_center,
    peers.cost_table,
    commands.file_to_answer,
    commands.long_table,
    maps.joining,
    peers.networkx_center,
]
ON_SHARED_DATA = [
    commands.real_commands,
    maps.openstreetmap,
    graphs.one_way,
    facilities.set_cover,
    facilities.tsplib,
    facilities.ties,
    facilities.questions,
    facilities.many_failing,
    sums.medians,
    sums.spopt_medians,
    sums.tsplib_medians,
    sums.populations,
    sums.city,
    cities.twelve_questions,
    cities.cities_failing,
    peers.spopt,
]


def main(wanted):
    sections = {section.__name__: section for section in GENERATED + ON_SHARED_DATA}
    if unknown := set(wanted) - set(sections):
        sys.exit(f"No section {', '.join(unknown)}. Choose from: {', '.join(sections)}")
    for name in wanted or sections:
        if sections[name] in ON_SHARED_DATA and not SHARED.is_dir():
            print(f"Skipping {name}: it needs the data in ../shared.")
            continue
        text = sections[name]()
        print(f"{name}\n{text}\n", flush=True)
        page, start = DOCS / "performance.md", f"<!-- {name} -->\n"
        before, after = page.read_text("utf-8").split(start)
        page.write_text(f"{before}{start}{text}\n{after[after.index('<!-- end -->') :]}", "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
