"""Imports go one way, wherever in a file they stand."""

import ast
import re
from graphlib import TopologicalSorter

from support import ROOT

SOURCE = ROOT / "src"
LAYERS = (
    "_base _distance _solvers _model _geometry _read _ask _verify _write _api __init__ draw _cli "
    "__main__"
)
READING = "options usage tables columns formats roles maps build objects files"
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for path in SOURCE.rglob("*.py")
}


def imported_by(module):
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            for alias in node.names if node.module in MODULES else ():
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in MODULES else node.module


def layer(module):
    return f"{module}.__init__".split(".")[1]


def test_each_folder_imports_only_from_those_before_it():
    level = LAYERS.split().index
    upward = [
        (module, used)
        for module in MODULES
        for used in imported_by(module)
        if level(layer(used)) > level(layer(module))
    ]
    assert upward == []


def test_the_steps_of_reading_import_one_way():
    level = READING.split().index
    steps = {x: x.split(".")[2] for x in MODULES if x.startswith("netcenter._read.")}
    upward = [
        (module, used)
        for module, step in steps.items()
        for used in steps.keys() & imported_by(module)
        if level(steps[used]) > level(step)
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: set(imported_by(module)) for module in MODULES})
    assert set(order.static_order()) == set(MODULES)


def test_verify_shares_no_code_with_the_solvers():
    used = {x for module in MODULES if layer(module) == "_verify" for x in imported_by(module)}
    assert set(map(layer, used)) == {"_base", "_model", "_verify"}


def test_asking_writing_and_drawing_need_no_reader():
    later = [module for module in MODULES if layer(module) in ("_ask", "_write", "draw")]
    assert "_read" not in {layer(used) for module in later for used in imported_by(module)}


def test_only_the_public_classes_touch_their_private_fields():
    reaching = [
        (module, ast.unparse(node))
        for module, tree in MODULES.items()
        for node in ast.walk(tree)
        if layer(module) != "_api"
        and isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and node.attr not in ("_replace", "_asdict", "_fields")
        and ast.unparse(node.value) not in ("self", "cls", "os", "sys")
    ]
    assert reaching == []


def test_what_python_can_reach_spells_out_no_flag():
    """`option` and `either` word a message for its reader."""
    found = []
    for module, tree in MODULES.items():
        if (
            layer(module) in ("_model", "_read", "_ask", "_verify")
            and module != "netcenter._ask.each_component"
        ):
            calls = [
                x
                for x in ast.walk(tree)
                if isinstance(x, ast.Call) and ast.unparse(x.func) == "either"
            ]
            worded = {node for call in calls for node in ast.walk(call)}
            texts = [
                x.value for x in ast.walk(tree) if isinstance(x, ast.Constant) and x not in worded
            ]
            found += [text for text in texts if re.search(r"(^| )--[a-z]", str(text))]
    assert found == []
