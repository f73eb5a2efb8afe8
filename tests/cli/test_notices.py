"""What the terminal and the report make of notices."""

import pickle
import re

import pytest

import netcenter as nc
from netcenter.draw import write_report

APART = "from,to,length\na,b,1\nb,c,1\nx,y,1\n"


def doubts(page):
    return re.search(r'id="doubts".*?</div>', page.read_text("utf-8"), re.DOTALL)[0]


def test_what_cannot_change_the_answer_shares_one_line(cli, file):
    edges = file("Pipes\nfrom,to,length\na,b,1\nb,a,2\nb,b,1\nb,c,1\n")
    nodes = file("node,demand\na,1\na,2\nb,\n", "n.csv")
    doubt, rest = cli("center", edges, "--nodes", nodes)[2].splitlines()
    assert re.match(r"Note: \[may change the answer\].*1 blank demand", doubt)
    assert re.search("1 title row.*summed 2.*Gave demand 0.*1 loop.*1 repeated edge", rest)
    assert rest.count("n.csv") == 1


def test_a_notice_from_after_reading_reaches_the_report(cli, file, tmp_path):
    nodes, page = file("node,demand\na,12\nx,88\n", "n.csv"), tmp_path / "plan.html"
    cli("center", file(APART), "--nodes", nodes, "--component", "largest", "--report", page)
    assert "88% of the demand" in doubts(page)


def test_a_plan_keeps_its_notices_for_a_report_from_python(tmp_path):
    network = nc.Network.from_edges([("a", "b", 1), ("x", "y", 1)], {"a": 1})
    with pytest.warns(nc.NetcenterWarning):
        plan = nc.center(network, at=["b", "x"])
    write_report(network, pickle.loads(pickle.dumps(plan)), tmp_path / "plan.html")
    assert "1 candidate not connected" in doubts(tmp_path / "plan.html")


def test_the_report_keeps_options_out_of_its_doubts(cli, file, tmp_path):
    page = tmp_path / "plan.html"
    cli("center", file("from,to,length,oneway\na,b,1,yes\n"), "--report", page)
    assert "ignored the direction" in doubts(page)
    assert "--directed" not in doubts(page)
    assert "--directed" in page.read_text("utf-8").partition("What was read")[2]


def test_a_title_with_nothing_to_head_is_named(cli, file):
    assert "--title has no effect" in cli("center", file("a,b,1\n"), "--title", "Plan")[2]
