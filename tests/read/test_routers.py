"""Routers' JSON: two sources and three destinations, of which one pair has no route."""

import json

import pytest
from support import notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

SECONDS = [[60, 0, 300], [240, None, 120]]
METRES = [[900, 0, 2000], [1500, None, 2500]]
KM = [[x and x / 1000 for x in row] for row in METRES]


def cells(make):
    return [[make(i, j, SECONDS[i][j], METRES[i][j]) for j in range(3)] for i in range(2)]


def google_element(i, j, seconds, metres):
    if seconds is None:
        return {"status": "ZERO_RESULTS"}
    return {"status": "OK", "duration": {"value": seconds}, "distance": {"value": metres}}


def routes_element(i, j, seconds, metres):
    fields = {"originIndex": i, "destinationIndex": j, "distanceMeters": metres, "status": {}}
    fields |= {"condition": "ROUTE_NOT_FOUND"} if seconds is None else {"duration": f"{seconds}s"}
    return {key: value for key, value in fields.items() if value not in (0, None)}


ANSWERS = {
    "osrm": {"code": "Ok", "durations": SECONDS, "distances": METRES},
    "openrouteservice": {
        "durations": SECONDS,
        "distances": KM,
        "metadata": {"query": {"units": "km"}},
    },
    "valhalla": {
        "units": "kilometers",
        "sources_to_targets": cells(lambda i, j, s, _: {"time": s, "distance": KM[i][j]}),
    },
    "valhalla, concise": {"sources_to_targets": {"durations": SECONDS, "distances": KM}},
    "google": {
        "origin_addresses": ["1", "2"],
        "rows": [{"elements": row} for row in cells(google_element)],
    },
    "google routes": [cell for row in cells(routes_element) for cell in row][::-1],
}


def by_pair(matrix):
    pairs = ((str(i), str(j), x) for i, row in enumerate(matrix, 1) for j, x in enumerate(row, 1))
    return sorted(pair for pair in pairs if pair[2] is not None)


@pytest.mark.parametrize("router", ANSWERS)
def test_sources_are_the_sites_and_times_come_first(router, file):
    path = file(json.dumps(ANSWERS[router]), "answer.json")
    network = nc.read(path, costs=True)
    assert sorted(network.edges().rows()) == by_pair(SECONDS)
    assert nc.max_cover(network, 1, "1min").objective == 1
    for word in "distance", "distances":
        assert nc.max_cover(nc.read(path, costs=True, length=word), 1, "899m").objective == 2


@pytest.mark.parametrize(
    "document",
    [
        [[60, 240], [0, None], [300, 120]],
        [["client", "1", "2"], ["1", 60, 240], ["2", 0, None], ["3", 300, 120]],
        {"1": {"1": 60, "2": 240}, "2": {"1": 0}, "3": {"2": 120, "1": 300}},
    ],
)
def test_plain_json_is_read_as_a_matrix_is(document, file):
    network = nc.read(file(json.dumps(document), "matrix.json"), costs=True)
    assert sorted(network.edges().rows()) == by_pair(SECONDS)


@pytest.mark.parametrize(
    ("document", "said"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "Too many"),
        ({"durations": [[1, 2], [3]]}, "not a whole table"),
        ({"durations": [[1, "x"]]}, "not a whole table"),
        ({"durations": [[1]], "distances": [[1, 2]]}, "not a whole table"),
        ([{"originIndex": 10**9, "destinationIndex": 10**9}], "not a whole table"),
        ([[1, 2], [3]], "row 2 has 1 cells"),
    ],
)
def test_a_damaged_answer_is_refused(document, said, file):
    with pytest.raises(nc.InputError, match=said):
        nc.read(file(json.dumps(document), "answer.json"), costs=True)


def test_a_client_whom_the_router_left_out_is_missed(file):
    times = file("site,client,minutes\nA,h1,5\nA,h2,7\nB,h2,9\n")
    people = file("id,population\nh1,10\nh2,20\nfar,70\nempty,0\n", "people.csv")
    assert "70% of the demand: 'far'" in notices(lambda: nc.read(times, people, costs=True))
    network = nc.read(times, people, costs=True)
    assert nc.max_cover(network, 1, 10).objective == 70
    for question in nc.center, nc.median:
        with pytest.raises(nc.InputError, match="'far'"):
            question(network)
    with pytest.raises(nc.InputError, match="Did you mean 'h2'"):
        nc.read(times, file("id,population\nh1,10\nH2,20\n", "people.csv"), costs=True)


def test_a_routers_nulls_are_not_mirrored(file):
    path = file('{"durations": [[0, 6, 5], [null, 0, 3], [null, null, 0]]}', "answer.json")
    assert len(nc.read(path, costs=True).edges()) == 6


def test_demand_that_counts_from_zero_is_not_shifted(file):
    path = file('{"durations": [[0, 6, 5], [7, 0, 3], [5, 4, 0]]}', "answer.json")
    with pytest.raises(nc.InputError, match="counts from 0"):
        nc.read(path, file("id,demand\n0,0\n1,100\n2,7\n"), costs=True)
