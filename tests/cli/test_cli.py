"""The command: output, exit codes and files."""

import csv
import json
import subprocess
import sys

import geopandas
import polars
import pytest
from support import EXAMPLE, close

import netcenter as nc
from netcenter._base.wording import naming_flags
from netcenter._model.labels import Labels

FEEDER = EXAMPLE[0], "--nodes", EXAMPLE[1]
BACKUP = "backup", *FEEDER, "--failure", "10%"
TWO_FEEDERS = "u,v,length\na,b,2\nc,d,4\nd,e,4\n"


def process(code, *words, **options):
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, words)], capture_output=True, text=True, **options
    )


def test_the_command_prints_what_the_library_gives(cli):
    plan = nc.backup_center(nc.read(*EXAMPLE), 0.1)
    with naming_flags():
        text = f"{plan}\n"
    assert cli(*BACKUP) == (0, text, "")
    assert json.loads(cli(*BACKUP, "--json")[1]) == plan.to_dict()
    priced = json.loads(cli("evaluate", *FEEDER, "--site", "Mill", "--json")[1])
    assert priced == nc.evaluate(nc.read(*EXAMPLE), ["Mill"]).to_dict()
    steps = json.loads(cli("tradeoff", *FEEDER, "--exact", "--json")[1])
    assert steps["exact"]["steps"][-1]["start"] == "1/3"
    assert "33.3% to 100%" in cli("tradeoff", *FEEDER)[1]
    assert cli("--version")[1] == f"netcenter {nc.__version__}\n"


@pytest.mark.parametrize(
    "command", ["backup", "center", "cover", "evaluate", "tradeoff", "verify", "inspect"]
)
def test_help_has_an_example(cli, command):
    code, out, _ = cli(command, "--help")
    assert code == 0
    assert f"Example: netcenter {command}" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["center", "missing.csv"], "missing.csv: No such file"),
        (["backup", *FEEDER, "--failure", "5"], "less than 1"),
        (["backup", *FEEDER, "--failure", "x%"], "--failure takes"),
        (["center", *FEEDER, "--length", "m"], "no column 'm'"),
        (["evaluate", *FEEDER, "--site", "[red]"], "'[red]' is not a vertex"),
        (["center", *FEEDER, "--output", EXAMPLE[1]], "would overwrite"),
        (["center", "missing.csv", "--output", "no/where.json"], "cannot write"),
        (["center", *FEEDER, "--output", "plan.txt"], "must end in"),
        (["center", *FEEDER, "--output", "plan.geojson"], "--crs"),
        (["center", EXAMPLE[0], "--output", "plan.gpkg"], "needs coordinates"),
        (["verify", *FEEDER, "--plan", EXAMPLE[0]], "not valid JSON"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(cli, words, message):
    code, out, error = cli(*words)
    assert (code, out, error.count("\n")) == (2, "", 1)
    assert message in error


def test_verify_exits_1_for_a_wrong_plan(cli, tmp_path):
    path = tmp_path / "plan.json"
    cli(*BACKUP, "--output", path)
    assert "the plan is optimal" in cli("verify", *FEEDER, "--plan", path)[1]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"objective": 1}))
    code, _, error = cli("verify", *FEEDER, "--plan", path)
    assert (code, "objective is 1," in error) == (1, True)


@pytest.mark.parametrize(
    "text", ["Mill\nHill Farm\n", "id\r\nMill\r\n\r\nHill Farm", "cost,node\n1,Mill\n2,Hill Farm\n"]
)
def test_candidate_files(cli, file, text):
    plan = json.loads(cli(*BACKUP, "--candidates", file(text), "--existing", "Ford", "--json")[1])
    assert (sorted(plan["at"]), plan["sites"][0]["vertex"]) == (["Hill Farm", "Mill"], "Ford")


def test_components(cli, file, tmp_path):
    path, saved = file(TWO_FEEDERS), tmp_path / "plans.json"
    assert "--component each" in cli("center", path)[2]
    assert json.loads(cli("inspect", path, "--json")[1])["components"] == 2
    assert json.loads(cli("center", path, "--component", "largest", "--json")[1])["objective"] == 4
    printed = cli("center", path, "--component", "each", "--output", saved)[1]
    assert [row.split()[:3] for row in printed.splitlines()[1:3]] == [
        ["c", "4", "yes"],
        ["a", "1", "yes"],
    ]
    assert [(p["component"], p["objective"]) for p in json.loads(saved.read_text())] == [
        ("c", 4),
        ("a", 1),
    ]
    assert cli("verify", path, "--plan", saved)[0] == 0


def test_labels_stay_text(cli, file, tmp_path):
    path, sites, table = (
        file("u,v,length\n=1+1,[red],2\n[red],-5,2\n"),
        tmp_path / "s.csv",
        tmp_path / "a.csv",
    )
    assert "at [red]" in cli("center", path, "--output", sites, "--assignment", table)[1]
    assert [row["vertex"] for row in csv.DictReader(table.read_text().splitlines())] == [
        "'=1+1",
        "[red]",
        "-5",
    ]
    assert polars.read_csv(sites).select("vertex", "objective").rows() == [("[red]", 2)]
    cli("center", path, "--assignment", tmp_path / "a.parquet")
    assert polars.read_parquet(tmp_path / "a.parquet")["vertex"][0] == "=1+1"


def test_map_output(cli, file, tmp_path):
    nodes = file("id,demand,x,y\na,1,499000,0\nb,1,501000,0\n", "n.csv")
    for name, crs, x in ("p.geojson", 4326, 9), ("p.gpkg", 32632, 500_000):
        words = file("u,v,length\na,b,2\n"), "--nodes", nodes, "--crs", "EPSG:32632"
        assert cli("center", *words, "--output", tmp_path / name)[0] == 0
        sites = geopandas.read_file(tmp_path / name)
        assert (sites.crs.to_epsg(), sites.geometry.x[0], sites.objective[0]) == (crs, close(x), 1)


def test_ctrl_c_stops_without_a_traceback(cli, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("netcenter._cli.run.solve_components", interrupt)
    assert cli(*BACKUP)[:2] == (130, "")


def test_a_small_file_on_standard_input_loads_nothing_heavy():
    code = (
        "import atexit, sys; from netcenter._cli.main import main;"
        "atexit.register(lambda: print({'numba', 'scipy', 'matplotlib'} & set(sys.modules))); "
        "main()"
    )
    result = process(code, "backup", "-", "--failure", "0.1", input=EXAMPLE[0].read_text())
    assert "Proven optimal" in result.stdout
    assert result.stdout.endswith("set()\n")


def test_a_missing_extra_gives_the_install_command(tmp_path):
    code = "import sys; sys.modules['plotly'] = None; from netcenter._cli.main import main; main()"
    result = process(code, *BACKUP, "--plot", tmp_path / "p.png")
    assert (result.returncode, "pip install jinja2 matplotlib plotly" in result.stderr) == (2, True)


def test_sharing_out_candidates_is_linear_in_the_pieces(cli, file, monkeypatch):
    looked_up, find = [], Labels.find
    monkeypatch.setattr(
        Labels, "find", lambda self, x: find(self, [looked_up.append(1) or y for y in x])
    )
    edges = file("u,v,length\n" + "".join(f"a{i},b{i},1\n" for i in range(100)))
    candidates = file("".join(f"b{i}\n" for i in range(100)), "c.txt")
    plans = json.loads(
        cli("center", edges, "--component", "each", "--candidates", candidates, "--json")[1]
    )
    assert [plan["at"] for plan in plans] == [[f"b{i}"] for i in range(100)]
    assert len(looked_up) < 10 * 100


def test_errors_name_flags_here_and_keywords_in_python(cli, file):
    path = file("u,v,--odd\na,b,1\n")
    assert "'--odd' with --length, or add --unit-lengths to" in cli("center", path)[2]
    with pytest.raises(nc.InputError, match="'--odd' with length=, or add unit_lengths=True to"):
        nc.read(path)


@pytest.mark.parametrize(
    "command", ["backup", "center", "median", "max-cover", "cover", "evaluate"]
)
def test_help_is_short_and_help_all_has_the_rest(cli, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    short, whole = (cli(command, flag)[1] for flag in ("--help", "--help-all"))
    assert len(short.splitlines()) <= 60
    assert short.index("--existing") < short.index("--nodes FILE")
    assert ("--decimal" in short, "--decimal" in whole, "bool" in whole) == (False, True, False)
