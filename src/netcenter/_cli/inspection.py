"""What `netcenter inspect` shows."""

from typing import Any

from netcenter._network import Network, describe_pieces
from netcenter._saved import totals_to_dict
from netcenter._summary import figure, table, visible


def facts(network: Network) -> dict[str, Any]:
    graph, origin = network._graph, network._origin
    return {
        **totals_to_dict(network._totals),
        "components": int(graph.pieces.max()) + 1,
        "is_tree": graph.tree is not None,
        "columns": dict(origin.columns),
        "notices": list(origin.notices),
    }


def facts_text(network: Network) -> str:
    found = facts(network)
    cycles = found["edges"] - found["vertices"] + found["components"]
    shape = "a tree" if found["is_tree"] else f"independent cycles: {cycles:,}"
    rows = [
        ("Read", ", ".join(network._origin.files)),
        *((f"Column for {role}", name) for role, name in found["columns"].items() if name),
        ("Vertices", f"{found['vertices']:,}"),
        ("Edges", f"{found['edges']:,}"),
        ("Total length", figure(network._totals["total_length"])),
        ("Total demand", figure(network._totals["total_demand"])),
        ("Shape", shape),
        ("Connected", "yes" if found["components"] == 1 else f"no: {describe_pieces(network)}"),
    ]
    return table([(name, visible(value)) for name, value in rows])
