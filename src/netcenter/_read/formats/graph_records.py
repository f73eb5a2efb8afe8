"""Converts edge and node records to tables, for GraphML, GML and node-link JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import inform
from netcenter._base.wording import option
from netcenter._geometry.crs import crs_text
from netcenter._read.options import Options
from netcenter._read.tables.table import Table, as_text
from netcenter._read.usage import used

Record = dict[str, Any]


def graph_tables(
    name: str,
    edges: list[Record],
    nodes: list[Record],
    directed: Sequence[bool],
    crs: Any,
    options: Options,
    *,
    by_label: bool,
) -> Table:
    """Build the edge table of a graph, with its node table attached.

    Vertices are labelled by the attribute that `--id` names. Failing that, they take their `label`
    attribute if `by_label` is set and the labels are distinct, and otherwise their ids. `directed`
    has one flag for each edge.
    """
    chosen = used(options, "id") if any(options.id in node for node in nodes) else None
    if attribute := chosen or ("label" if by_label else None):
        labels = [(as_text(node.get(attribute)) or "").strip() for node in nodes]
        fault = _why_not_unique(attribute, labels)
        if fault is None:
            _relabel(edges, nodes, labels)
        elif chosen:
            raise InputError(
                f"{name}: node attribute {fault}. Give {option('id')} one that tells all nodes "
                "apart."
            )
        elif any(labels):
            inform(f"{name}: vertices go by their ids, because {fault}.")
    node_table = Table.of_records(name, list(nodes), "node") if nodes else None
    table = Table.of_records(name, list(edges), "edge")
    return replace(
        table,
        nodes=node_table,
        one_way=np.array(directed, np.int8),
        crs=crs_text(crs) if isinstance(crs, str | dict) else None,
    )


def _why_not_unique(attribute: str, labels: list[str]) -> str | None:
    """Explain why these labels cannot identify the nodes, or return None if they can."""
    for label, count in Counter(labels).items():
        if not label:
            return f"{attribute!r} is missing"
        if count > 1:
            return f"{attribute!r} is {label!r} twice"
    return None


def _relabel(edges: list[Record], nodes: list[Record], labels: list[str]) -> None:
    """Replace each node's id with its label, in place, in both the nodes and the edges."""
    label_of = {as_text(node["id"]): label for node, label in zip(nodes, labels, strict=True)}
    for records, key in (nodes, "id"), (edges, "source"), (edges, "target"):
        for record in records:
            record[key] = label_of.get(as_text(record.get(key)), record.get(key))
