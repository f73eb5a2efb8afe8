"""A number that stands in for a missing value gets a marked notice, and a way to leave it out."""

import pytest


def marked(cli, *words):
    return [line for line in cli("inspect", *words)[2].splitlines() if "may change" in line]


@pytest.mark.parametrize("huge", ["1e9", "99999", "2147483647", "1.7e30"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("site,client,cost\nA,x,12\nA,y,{0}\nB,x,{0}\nB,y,31\n", ["--costs"]),
        ("client,A,B\nx,12,{0}\ny,{0},31\n", ["--costs"]),
        ("from,to,length\na,b,12\nb,c,31\na,c,{0}\n", []),
    ],
)
def test_a_huge_cost(huge, text, options, cli, file):
    assert any("stand for no route" in x for x in marked(cli, file(text.format(huge)), *options))
    assert not any("no route" in x for x in marked(cli, file(text.format(300)), *options))


def test_a_place_at_no_cost_from_all_others(cli, file):
    assert "site 'C' is at 0" in marked(cli, file("client,A,C\nx,1,0\ny,2,0\n"), "--costs")[0]
    assert "client 'y' is at 0" in marked(cli, file("client,A,C\nx,1,3\ny,0,0\n"), "--costs")[0]
    assert marked(cli, file("client,x,z\nx,0,3\nz,3,0\n"), "--costs") == []


def test_nines_among_large_costs_and_zeros_beside_a_blank(cli, file):
    nines = file("client,S,T\nA,1200,99999\nB,99999,14000\n")
    assert "stand for no route" in marked(cli, nines, "--costs")[0]
    zeros = file("client,S,T\nA,1,0\nB,4,0\nC,3,\n")
    assert "site 'T' is at 0" in marked(cli, zeros, "--costs")[0]
