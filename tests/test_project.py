"""The direction of the imports, and that every example in the docs runs."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import matplotlib
import pytest
from support import ROOT

import netcenter as nc
import netcenter.draw

PUBLIC = {name: getattr(module, name) for module in (nc, nc.draw) for name in module.__all__}
PUBLIC |= {
    f"{cls.__name__}.{name}": member
    for cls in (nc.Network, nc.Plan)
    for name, member in inspect.getmembers(cls, inspect.isroutine)
    if not name.startswith("_")
}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    names = {"nc": nc, **PUBLIC}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    with warnings.catch_warnings():
        failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


PAGES = [
    p
    for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    if re.search("```(python|console)", p.read_text("utf-8"))
]


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_examples_in_the_docs(page, tmp_path):
    """Each Python block is a script. A console block shows commands, and all that they print."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(command):
        result = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    for kind, block in re.findall(
        r"```(python|console)\n(.*?)```", page.read_text("utf-8"), re.DOTALL
    ):
        if kind == "python":
            (tmp_path / "example.py").write_text(block, encoding="utf-8")
            assert run("python example.py").splitlines() == re.findall(r"# prints: (.*)", block)
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:[^$\n].*\n|\n)*)", block):
            printed = run(command)
            assert not shown or printed.strip() == shown.strip()


def test_no_test_id_depends_on_time_or_chance():
    """Parallel workers each collect the tests, and refuse to run unless their lists agree."""
    code = (
        "import sys, time, pytest; now = time.time; time.time = lambda: now() + int(sys.argv[1]);"
        "pytest.main(['--collect-only', '-q', '-p', 'no:cacheprovider'])"
    )

    def collected(number):
        env = os.environ | {"PYTHONHASHSEED": number}
        words = [sys.executable, "-c", code, number]
        output = subprocess.run(words, cwd=ROOT, env=env, capture_output=True, text=True).stdout
        return [line for line in output.splitlines() if "::" in line]

    assert collected("1") == collected("1000") != []


def test_draw_is_loaded_when_it_is_first_used():
    code = (
        "import sys, netcenter as nc; print('matplotlib' in sys.modules, hasattr(nc, 'drew'));"
        "print(nc.draw.plot_plan.__name__)"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert printed.split() == ["False", "False", "plot_plan"]


@pytest.mark.parametrize(
    "command", re.findall(r"\| `netcenter (.*)` \|", (ROOT / "README.md").read_text("utf-8"))
)
def test_the_commands_in_the_readme_are_right_as_typed(command, cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    code, output, error = cli(*command.split())
    assert (code, "demand from" in " ".join(output.split())) == (0, True)
    assert "counts alike" not in error
