"""Opens the pickles of the first release, which name private classes in modules that have moved."""

import sys
from importlib import import_module

_MOVED = {
    "_graph": "_distance",
    "_graph.graph": "_distance.graph",
    "_labels": "_model.labels",
    "_network": "_model.network",
    "_places": "_model.places",
    "_solution": "_solvers.solution",
    "_tree": "_distance",
    "_tree.rooted": "_distance.tree",
}


def answer_to_old_names() -> None:
    for old, new in _MOVED.items():
        sys.modules[f"netcenter.{old}"] = import_module(f"netcenter.{new}")
