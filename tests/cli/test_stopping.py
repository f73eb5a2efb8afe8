"""How a real process ends: after Ctrl-C, with nowhere to write, or with a damaged cache."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLE, command_line, run_command

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")

ALWAYS_COMPILE = "import netcenter._base.kernel as k; k.LARGE = 0"

# Stands between netcenter and HiGHS: says when a call has lasted a second, or prints from C.
WATCH_HIGHS = """
import ctypes, sys, threading, scipy.optimize
real = scipy.optimize.milp
def milp(*arguments, **keywords):
    ctypes.CDLL(None).puts(b"a stray line")
    print("called", file=sys.stderr)
    timer = threading.Timer(0.5, print, ["busy"], {"file": sys.stderr})
    timer.daemon = True
    timer.start()
    try:
        return real(*arguments, **keywords)
    finally:
        timer.cancel()
scipy.optimize.milp = milp
"""


def grid(side):
    cells = [(x, y) for x in range(side) for y in range(side)]
    rows = [f"{x}-{y},{x + 1}-{y},1\n{y}-{x},{y}-{x + 1},1\n" for x, y in cells if x + 1 < side]
    return "u,v,length\n" + "".join(rows)


@posix_only
def test_ctrl_c_inside_highs(file):
    at_once = (
        f"{WATCH_HIGHS}import netcenter._solvers.search.cover.feasibility as d; d.SMALL = 10**9"
    )
    words = command_line("center", file(grid(30)), "-p", 199, "--at-vertices", before=at_once)
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert "busy\n" in run.stderr
            run.send_signal(signal.SIGINT)
            assert run.wait(2) == 130
        finally:
            run.kill()
        assert "Traceback" not in run.stderr.read()


@posix_only
def test_what_highs_prints_does_not_spoil_the_json(file):
    words = "center", file(grid(7)), "-p", 11, "--at-vertices", "--json"
    result = run_command(*words, before=WATCH_HIGHS)
    assert "called" in result.stderr
    assert json.loads(result.stdout)["objective"] == 2  # It takes 12 to come within 1 of all.


@posix_only
@pytest.mark.parametrize("words", [["--help"], ["center", EXAMPLE[0]]], ids=["help", "plan"])
def test_a_closed_pipe(words):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as pipe:
        result = run_command(*words, stdout=pipe)
    assert (result.returncode, result.stderr) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full disk")
def test_a_full_disk():
    with open("/dev/full", "w") as full:
        result = run_command("center", EXAMPLE[0], stdout=full)
        assert run_command("center", "missing.csv", stderr=full).returncode == 2
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "No space left" in result.stderr


def test_a_fault_of_ours_is_not_taken_for_a_rejection(cli, monkeypatch):
    monkeypatch.setattr("netcenter._cli.run.solve_components", lambda *_, **__: 1 / 0)
    code, _, error = cli("center", EXAMPLE[0])
    assert (code, "ZeroDivisionError" in error, error.count("\n")) == (3, True, 1)


def test_a_damaged_cache_is_made_again(file, tmp_path):
    def compiled():
        words = "inspect", file("u,v,length\na,b,2\n")
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        result = run_command(*words, before=ALWAYS_COMPILE, env=env)
        assert result.returncode == 0
        return "Compiling" in result.stderr

    assert compiled()
    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(b"")
    assert [compiled(), compiled()] == [True, False]


def test_with_nowhere_to_keep_compiled_code(file):
    nowhere = f"import numba.core.caching as c; c.CacheImpl._locator_classes = []; {ALWAYS_COMPILE}"
    result = run_command("inspect", file("u,v,length\na,b,2\n"), before=nowhere)
    assert (result.returncode, result.stderr.count("Compiling")) == (0, 1)
    assert ("cannot be saved" in result.stderr, "kept" in result.stderr) == (True, False)


@posix_only
@pytest.mark.parametrize(
    "question",
    [
        ["backup", "--failure", "5%", "-p", 7],
        ["center", "-p", 199],
        ["median", "--failure", "20%", "-p", 60],
    ],
    ids=["backup", "center", "median"],
)
def test_ctrl_c_prints_the_best_plan_so_far(question, file, tmp_path):
    announce = (
        "import sys, netcenter._base.progress as p; p.gap = lambda *_: print('gap', "
        "file=sys.stderr)"
    )
    saved = tmp_path / "plan.json"
    words = command_line(
        *question, file(grid(30)), "--at-vertices", "--output", saved, before=announce
    )
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            for _ in range(4 if question[0] == "backup" else 1):
                assert "gap\n" in run.stderr
            run.send_signal(signal.SIGINT)
            printed, _ = run.communicate(timeout=30)
        finally:
            run.kill()
    assert (run.returncode, "Not proven optimal" in printed, saved.exists()) == (130, True, False)


@pytest.mark.parametrize("p", ["3", "3-5"])
def test_at_a_terminal_ctrl_c_writes_the_files(p, cli, file, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("netcenter._solvers.sums.search.LagrangianSearch.start", interrupt)
    monkeypatch.setattr("netcenter._cli.run.is_at_terminal", lambda: True)
    saved, page = tmp_path / "plan.json", tmp_path / "plan.html"
    code, output, error = cli("median", file(grid(6)), "-p", p, "--output", saved, "--report", page)
    plan = json.loads(saved.read_text())
    assert (code, (plan if p == "3" else plan[0])["optimal"]) == (130, False)
    assert "Not proven optimal" in page.read_text()
    assert ("Not proven" in output, "more are missing" in error) == (p == "3", p != "3")
