"""Generated models, read by netcenter and by each tool's own library."""

from collections import Counter
from itertools import combinations
from statistics import fmean

import generated
import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

seeded = st.randoms(use_true_random=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("models")


def saved(path, text):
    path.write_bytes(text.encode())
    return path


def distances(links):
    """Between all pairs, since there are several ways to join three windings."""
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(link for link in links if link[0] != link[1])
    return {
        (u, v): x for u, row in nx.all_pairs_dijkstra_path_length(graph) for v, x in row.items()
    }


def check(network, links, demand):
    """`links` are ends and a length, and `demand` is by vertex, where an inflow counts 0."""
    assert distances(network.edges().rows()) == pytest.approx(distances(links), rel=1e-6)
    found = dict(network.vertices().select("vertex", "demand").rows())
    expected = {vertex: x for vertex, x in demand.items() if x > 1e-9} or dict.fromkeys(found, 1)
    assert {v: x for v, x in found.items() if x > 1e-9} == pytest.approx(expected, rel=1e-6)


def check_edges(network, vertices, links):
    assert set(network.vertices()["vertex"]) == set(vertices)
    assert {frozenset(x[:2]) for x in network.edges().rows()} == {frozenset(x[:2]) for x in links}


@given(seeded)
def test_epanet(folder, rng):
    from epanet_plus import EpanetConstants, EPyT

    path = saved(folder / "water.inp", generated.epanet(rng))
    with EPyT(str(path), use_project=True) as engine:

        def mean(pattern):
            pattern = pattern or int(engine.getoption(EpanetConstants.EN_DEMANDPATTERN))
            steps = range(engine.getpatternlen(pattern) if pattern else 0)
            return fmean([engine.getpatternvalue(pattern, step + 1) for step in steps] or [1])

        links = [
            (*map(engine.getnodeid, engine.getlinknodes(i)), engine.get_link_length(i))
            for i in engine.get_all_links_idx()
        ]
        base, demand = Counter(), Counter()
        for i in engine.get_all_junctions_idx():
            for k in range(1, engine.getnumdemands(i) + 1):
                factor = mean(engine.getdemandpattern(i, k)) * engine.getoption(
                    EpanetConstants.EN_DEMANDMULT
                )
                base[engine.getnodeid(i)] += engine.getbasedemand(i, k)
                demand[engine.getnodeid(i)] += engine.getbasedemand(i, k) * factor
        unit, vertices = "ft" if engine.getflowunits() < 5 else "m", engine.get_all_nodes_id()
    network = nc.read(path)
    check(network, links, demand)
    check_edges(network, vertices, links)
    assert nc.center(network).to_dict()["units"]["length"] == unit
    if +base:
        check(nc.read(path, demand="base"), links, base)


@given(seeded)
def test_swmm(folder, rng):
    from swmm_api import SwmmInput
    from swmm_api.input_file.macros import links_dict, nodes_dict

    path = saved(folder / "sewer.inp", generated.swmm(rng))
    model = SwmmInput(str(path), encoding="utf-8", force_ignore_case=False)
    links = [(x.from_node, x.to_node, getattr(x, "length", 0)) for x in links_dict(model).values()]
    areas, catchments = Counter(), (model.get("SUBCATCHMENTS") and model.SUBCATCHMENTS) or {}
    for each in catchments.values():
        last = each
        while last.outlet in catchments and last.outlet != last.name:
            last = catchments[last.outlet]
        if last.outlet not in catchments:
            areas[last.outlet] += each.area
    rows = model.DWF.values() if "DWF" in model else ()
    sewage = {x.node: x.base_value for x in rows if x.constituent == "FLOW"}
    check(nc.read(path), links, areas if catchments else sewage)
    check_edges(nc.read(path), nodes_dict(model), links)
    if sewage:
        check(nc.read(path, demand="dry_weather_flow"), links, sewage)


@given(seeded)
def test_opendss(folder, rng):
    from dss import DSS

    path = saved(folder / "feeder.dss", generated.opendss(rng))
    DSS.AllowChangeDir = False
    DSS.Text.Commands(["clear", f'redirect "{path}"'])
    circuit, links, demand = DSS.ActiveCircuit, [], Counter()
    element = circuit.ActiveCktElement

    def conducts(*terminals):
        phases = range(1, element.NumPhases + 1)
        return any(not any(element.IsOpen(t, phase) for t in terminals) for phase in phases)

    for name in circuit.AllElementNames:
        circuit.SetActiveElement(name)
        kind, buses = name.partition(".")[0], [x.partition(".")[0] for x in element.BusNames]
        if kind == "Load" and element.Enabled and conducts(1):
            demand[buses[0]] += float(element.Properties["kW"].Val)
        elif element.Enabled:
            is_line = kind == "Line" and element.Properties["switch"].Val == "No"
            length = float(element.Properties["length"].Val) if is_line else 0
            pairs = combinations(enumerate(buses, 1), 2)
            links += [(u, v, length) for (i, u), (j, v) in pairs if u != v and conducts(i, j)]
    assume(links)
    check(nc.read(path), links, demand)


@settings(max_examples=settings().max_examples // 6)
@given(seeded)
def test_pandapower(folder, rng):
    import pandapower
    from pandapower.topology import create_nxgraph

    net = generated.pandapower(rng)
    pandapower.to_json(net, str(folder / "net.json"))
    graph = create_nxgraph(net)
    links = [(str(u), str(v), length) for u, v, length in graph.edges(data="weight")]
    loads = net.load[net.load.in_service & net.load.bus.isin(graph)]
    for column, power in ("demand", loads.p_mw), ("scaled", loads.p_mw * loads.scaling):
        network = nc.read(folder / "net.json", demand=column)
        check(network, links, power.groupby(loads.bus.astype(str)).sum().to_dict())
        assert set(network.vertices()["vertex"]) == set(map(str, graph))
