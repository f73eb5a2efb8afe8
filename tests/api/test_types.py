"""What a user's type checker sees."""

import re

from mypy import api

PROGRAM = """
import netcenter as nc

network = nc.Network.from_edges([("a", "b", 1)])
plan = nc.backup_center(network, [0.1, 0.2], at=["a"], method="general")
print(plan.objective + 1, round(plan.expected_cost, 2), plan.sites[0].offset * 2)
print(plan.scenarios[0].cost < 3, nc.tradeoff(network)[0].start / 2, network.vertices().height)
if plan.lower_bound is not None:
    print(plan.objective - plan.lower_bound)
plan.expected_cost.upper()  # flagged
print(plan.objective - plan.lower_bound)  # flagged
nc.center(network, method="nope")  # flagged
nc.backup_center(network, None)  # flagged
len(plan.sites[0].offset)  # flagged
"""


def test_figures_and_choices_have_real_types(tmp_path):
    (path := tmp_path / "program.py").write_text(PROGRAM)
    report = api.run(["--strict", "--config-file=", f"--cache-dir={tmp_path}", str(path)])[0]
    flagged = {int(line) for line in re.findall(r"program.py:(\d+): error", report)}
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert flagged == {number for number, line in lines if line.endswith("# flagged")}
