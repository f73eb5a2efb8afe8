"""Whole cities, on which every vertex is a client and a site."""

import json
import warnings
from pathlib import Path

import families
import graphs
from measure import SHARED, gap, in_new_process, one_dijkstra, resident, table, timed

import netcenter as nc

QUESTIONS = json.loads(Path(__file__).with_name("cities.json").read_text())
"""`by_hand` is the objective of swaps or greedy choice on a random sample of the sites."""

LIMIT = 30


def warm_up():
    for network, within in (city("streets 110 0"), 3000), (city("towns 9000 0"), 300):
        nc.median(network, 5, failure=0.1, time_limit=1)
        nc.max_cover(network, 5, within, time_limit=1)
        nc.cover(network, within / 10, time_limit=1)


def city(name, other_seed=0):
    family, *numbers = name.split()
    if family == "bremen":
        return graphs.road("bremen_time.gr")
    if family == "porto_alegre":
        with warnings.catch_warnings(action="ignore"):
            path = SHARED / "studies" / "porto_alegre" / "poa_osm.pbf"
            return nc.read(path, directed=True, speed="auto").components()[0]
    size, seed = map(int, numbers)
    build = nc.Network.from_arrays if family == "streets" else nc.Network.from_points
    return build(*getattr(families, family)(size, seed + other_seed))


def _ask(question, network, **options):
    """Return the time, the plan and its gap. That of `max_cover` is in the demand reached."""
    given = {key: question[key] for key in ("p", "within") if key in question}
    took, plan = timed(getattr(nc, question["question"]), network, **given, **options)
    said = gap(plan, 2)
    if question["question"] == "max_cover":
        total = network.vertices()["demand"].sum()
        said = f"{1 - (total - plan.objective) / (total - plan.lower_bound):.2%}"
    return took, plan, f"proven in {took:.0f} s" if plan.optimal else said


def _title(question):
    given = (f"{key} {question[key]:,}" for key in ("p", "within") if key in question)
    return f"{question['network']}: `{question['question']}`, {', '.join(given)}"


def _row(question):
    network = city(question["network"])
    early, first, _ = _ask(question, network, time_limit=4)
    _, plan, said = _ask(question, network, time_limit=LIMIT)
    against = [f"{each.objective / question['by_hand']:.3f}" for each in (first, plan)]
    memory = f"{resident('VmHWM') / 1e9:.1f} GB"
    return _title(question), f"{against[0]} in {early:.1f} s", against[1], said, memory


def twelve_questions():
    warm_up()
    rows = [in_new_process(_row, question) for question in QUESTIONS]
    header = "Question", "With a limit of 4 s", "With 30 s", "Gap", "Peak memory of the process"
    return table(header, rows)


def other_seeds():
    warm_up()
    rows = [
        (_title(each), _ask(each, city(each["network"], 1), time_limit=LIMIT)[2])
        for each in QUESTIONS
        if " " in each["network"]
    ]
    return table(["Question", "Gap on the next seed"], rows)


def cities_failing():
    warm_up()
    rows = [
        (_title(each), _ask(each, city(each["network"]), failure=0.2, time_limit=LIMIT)[2])
        for each in QUESTIONS
        if "p" in each
    ]
    return table(["Question", "Gap with 20% failure"], rows)


def _large_row(question):
    took, _, said = _ask(question, city(question["network"]), time_limit=60)
    return _title(question), f"{took:.0f} s", said, f"{resident('VmHWM') / 1e9:.1f} GB"


def ten_times():
    warm_up()
    questions = [
        {"network": network, "question": question, "p": 10} | more
        for network, within in (("streets 1000 0", 10_000), ("towns 500000 0", 30))
        for question, more in (("median", {}), ("max_cover", {"within": within}))
    ]
    rows = [in_new_process(_large_row, question) for question in questions]
    return table(["Question", "Time", "Gap", "Peak memory of the process"], rows)


def local_coverage():
    warm_up()
    rows = []
    for side in 70, 222, 700:
        runs = []
        for seed in range(2):
            arrays = families.streets(side, seed)
            took, plan = timed(nc.max_cover, nc.Network.from_arrays(*arrays), 10, 500)
            assert plan.optimal
            runs.append((took, took / timed(one_dijkstra, arrays)[0]))
        took, units = max(runs)
        rows.append((f"{side**2:,}", f"{took:.2f} s", f"{units:.0f}"))
    return table(["Vertices", "Time to a proof, the worse of two seeds", "Units"], rows)


def city_center():
    warm_up()
    plans = [
        nc.center(city(f"streets 300 {seed}"), 20, at="vertices", time_limit=20)
        for seed in range(2)
    ]
    return (
        "`center` with p = 20 at the vertices of `streets(300)` has gaps of "
        f"{' and '.join(map(gap, plans))} on two seeds, after 20 s."
    )
