"""A place's name is never a keyword: only the data may drop a row or a column."""

import itertools
import random
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

KEYWORDS = (
    "total totals subtotal sum somme summe gesamt mean average avg min max nearest best worst "
    "from to source target origin destination start end parent id node name site client index "
    "length distance time cost speed km m ft s MW kW W unit status active open x y lat lon "
    "demand load population homes weight forward reverse both oneway FT TF primary motorway path "
    "yes no NA None inf geometry candidate existing"
)
SIDE_WORDS = {"demand", "load", "population", "homes", "weight", "x", "y", "lat", "lon"}
"""Beside the sites of a matrix that is not square, these are rightly read as what they say."""

NAMES = st.builds(
    lambda word, case, ending: case(word) + ending,
    st.sampled_from(KEYWORDS.split()),
    st.sampled_from([str, str.title, str.upper]),
    st.sampled_from(["", "", "", "wood", " Lane"]),
)


def rows(*lines):
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def layouts(names, rng):
    """Yield the files and the options of each layout, for six places with these names."""

    def number():
        return round(rng.uniform(1, 9), 3)

    sites, clients = names[:3], names[3:]
    tree = [(name, names[rng.randrange(i)], number()) for i, name in enumerate(names) if i]
    demand = rows(("node", "demand"), *((name, number()) for name in names))
    yield rows(("from", "to", "length"), *tree), demand, {}
    yield rows(("from", "to", "length"), *tree), None, {"directed": True}
    yield rows(("node", "parent", "length"), (names[0], "", ""), *tree), demand, {}
    yield rows(*tree), None, {"header": False}
    points = [(name, number(), number(), number()) for name in names]
    yield rows(("name", "x", "y", "demand"), *points), None, {"straight_line": True}
    pairs = [(*pair, number()) for pair in itertools.product(sites, clients)]
    yield rows(("site", "client", "cost"), *pairs), None, {"costs": True}
    square = [(a, *(0 if a == b else number() for b in names)) for a in names]
    yield rows(("", *names), *square), demand, {"costs": True}
    if not SIDE_WORDS & {name.lower() for name in sites}:
        matrix = [(client, number(), number(), number()) for client in clients]
        yield rows(("", *sites), *matrix), None, {"costs": True}


def readings(names, seed, folder):
    """For each layout, the edges and the demand by the positions of their places."""
    for text, demand, options in layouts(names, random.Random(seed)):
        (folder / "main.csv").write_text(text)
        (folder / "demand.csv").write_text(demand or "")
        with warnings.catch_warnings(action="ignore"):
            network = nc.read(folder / "main.csv", demand and folder / "demand.csv", **options)
        edges = [] if options.get("straight_line") else network.edges().rows()
        yield (
            sorted((names.index(u), names.index(v), length) for u, v, length in edges),
            sorted((names.index(vertex), *rest) for vertex, *rest in network.vertices().rows()),
        )


@settings(max_examples=20)
@given(st.lists(NAMES, min_size=6, max_size=6, unique_by=str.lower), st.integers(0, 999))
def test_renaming_places_changes_nothing(tmp_path_factory, names, seed):
    folder = tmp_path_factory.mktemp("names")
    plain = readings([f"Place{letter}" for letter in "ABCDEF"], seed, folder)
    for renamed, expected in zip(readings(names, seed, folder), plain, strict=False):
        assert renamed == expected


@pytest.mark.parametrize(
    "last_rows",
    [
        "Total,,11.5",
        "Total,,12",
        "Total,,11.6",
        ",,11.5",
        "Total,Total,11.5",
        "Total,,",
        "Subtotal,,11.5\nGrand total,,11.5",
    ],
)
def test_a_total_that_adds_up_within_its_rounding_is_skipped(last_rows, file):
    network = nc.read(file(f"from,to,km\na,b,4.2\nb,c,6.2\nc,d,1.1\n{last_rows}\n"))
    assert contents(network)[0] == {("a", "b"): 4.2, ("b", "c"): 6.2, ("c", "d"): 1.1}


def test_subtotals_add_up_their_own_blocks(file):
    text = "from,to,km\na,b,4\nb,c,6\nSum,,10\nc,d,1\nd,e,2\nSum,,3\nTotal,,13\n"
    assert nc.read(file(text)).edges()["length"].sum() == 13


def test_a_total_that_does_not_add_up_is_refused_unless_a_rule_drops_it(file):
    path = file("from,to,km\na,b,4\nb,c,6\nSomme,,25\n")
    with pytest.raises(nc.InputError, match=r"row 4 is called a total .* not the sum"):
        nc.read(path)
    assert len(nc.read(path, where=["to!="]).edges()) == 2
    loads = file("node,demand\na,1\nb,2\nSomme,9\n", "n.csv")
    with pytest.raises(nc.InputError, match=r"n\.csv, row 4"):
        nc.read(file("from,to,km\na,b,4\n"), loads)


@pytest.mark.parametrize(
    ("header", "values", "is_a_site"),
    [
        ("Mean", (2, 4.5), False),
        ("Mean", (2.1, 4.5), True),
        ("Min time", (1, 4), False),
        ("Total", (4, 9), False),
        ("Total", (4, 8), True),
        ("Meanwood", (2, 4.5), True),
        ("MW", (7, 2), True),
        ("MW", (700, 200), False),
    ],
)
def test_the_data_decides_whether_a_column_is_a_site(header, values, is_a_site, file):
    path = file(rows(("client", "A", "B", header), ("a", 1, 3, values[0]), ("b", 5, 4, values[1])))
    assert (header in nc.read(path, costs=True).edges()["source"]) == is_a_site


def test_from_id_and_to_id_are_reaches_only_if_no_id_repeats(file):
    reaches = "from_id,to_id,length\n1,0,1\n2,0,1\n"
    assert len(nc.read(file(reaches)).components()) == 2
    assert "source='from_id'" in notices(lambda: nc.read(file(reaches)))
    assert len(nc.read(file(reaches), source="from_id", target="to_id").components()) == 1
    assert len(nc.read(file(reaches + "1,3,5\n")).components()) == 1


def test_no_header_is_obeyed_in_each_file_whose_first_row_could_be_data(file):
    loads = file("node,demand\nu,2\nv,3\n", "n.csv")
    network = nc.read(file("u,v\nv,1\n1,2\n"), loads, header=False, unit_lengths=True)
    assert contents(network)[1] == {"u": 2, "v": 3, "1": 0, "2": 0}


@pytest.mark.parametrize(
    "text",
    [
        "client,S1,S2\nA,1.4,6.1\nB,9.2,6.2\nC,1.1,6.3\nTotal,11.8,18.6\n",
        "client,S1,S2,demand\nA,1,5,10\nB,4,2,20\nC,3,3,30\nTotal,2.7,3.3,60\n",
        "client,S1,S2,Total\nA,1.4,5.4,6.9\nB,4.2,2.2,6.3\nC,3.1,3.1,6.2\n",
        "site,A,B,C,capacity\nS1,1,1,1,500\nS2,9,9,9,200\n",
        "site,client,cost\nS1,A,1\nS1,B,2\nS1,C,4\nS1,Total,7\nS2,A,4\nS2,B,1\nS2,C,3\nS2,Total,8\n",
    ],
)
def test_what_sheets_add_to_a_table_of_costs_is_no_place(text, file):
    edges = nc.read(file(text), costs=True).edges()
    assert (set(edges["source"]), set(edges["target"])) == ({"S1", "S2"}, {"A", "B", "C"})


def test_a_place_called_like_a_total_keeps_the_row_that_adds_up_by_chance(file):
    text = "site,client,cost\nS1,A,1\nS1,B,2\nS1,Somme,3\nS2,A,4\nS2,B,1\nS2,Somme,90\n"
    assert len(nc.read(file(text), costs=True).edges()) == 6


def test_a_total_that_nearly_adds_up_is_named(file):
    path = file("client,S1,S2\nA,10,60\nB,90,62\nTotal,103,125\n")
    assert "row 4 is called a total" in notices(lambda: nc.read(path, costs=True))


def test_x_and_y_are_sites_if_nothing_else_can_be(file):
    network = nc.read(file("client,x,y,demand\na,1,2,5\n"), costs=True)
    assert network.edges().rows() == [("x", "a", 1), ("y", "a", 2)]
