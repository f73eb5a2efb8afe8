"""The rules of `where`."""

import json

import pytest
from support import contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

PIPES = """from,to,length,status,diameter,street,size>2
a,b,1,open,100,"Mill Road, North",no
b,c,2,Open,300.0,,yes
c,d,4,closed,300,High Street,yes
b,d,8,planned,,=x,no
"""


@pytest.mark.parametrize(
    ("rules", "total"),
    [
        (["status=open"], 3),
        (["status == open"], 3),
        (["status!=closed"], 11),
        (["status <> closed,planned"], 3),
        (["status!=closed", "status!=planned"], 3),
        (["status=closed", "Status=planned"], 12),
        (["diameter>100"], 6),
        (["diameter>=100"], 7),
        (["diameter<300"], 1),
        (["diameter<=3e2", "length>1"], 6),
        (["diameter=300.00"], 6),
        (["diameter!=300"], 9),
        (["street!=High Street"], 11),
        (["street!='High Street'"], 11),
        (["street=Mill Road, North"], 1),
        (["street!="], 13),
        (["size>2=true"], 6),
        (["4=closed"], 4),
        ("status!=open", 12),
    ],
)
def test_operators(rules, total, file):
    assert nc.read(file(PIPES), where=rules).edges()["length"].sum() == total


@pytest.mark.parametrize(
    ("where", "fault"),
    [
        (["status~=open"], "operators are"),
        (["!status=open"], "operators are"),
        (["status open"], "operators are"),
        (["diameter=>150"], "operators are"),
        ({"status!": "open"}, "no column 'status!'"),
        (["colour=red"], "no column 'colour'"),
        (["diameter>150mm"], "compares numbers"),
        (["status>3"], "row 2, column 'status'.*not a number"),
        ([3], "takes rules"),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(where, fault, file):
    with pytest.raises(nc.InputError, match=fault):
        nc.read(file(PIPES), where=where)


def test_blanks_and_misspelt_values_are_named(file):
    path = file(PIPES)
    assert "1 row with a blank" in notices(lambda: nc.read(path, where=["diameter>0"]))
    assert "no row has 'shut'" in notices(lambda: nc.read(path, where=["status!=shut"]))


def test_a_rule_goes_to_the_first_files_that_have_its_column(cli, file):
    nodes = file("node,demand,status,zone\na,1,x,north\nc,1,x,north\nd,9,x,south\n", "n.csv")
    network = nc.read(file(PIPES), nodes, where=["status!=closed", "zone=north"])
    assert contents(network)[1] == {"a": 1, "b": 0, "c": 1, "d": 0}
    sites = file("node,type\na,fire\nd,police\n", "s.csv")
    words = "center", file(PIPES), "--existing", sites, "--where", "type=fire", "--json"
    assert [site["vertex"] for site in json.loads(cli(*words)[1])["sites"]] == ["a"]
