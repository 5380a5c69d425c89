"""Imports flow one way, between folders and inside them."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from tests.helpers import ROOT

LAYERS = (
    "version errors extras arrays progress solver encodings queueing scenario tables records terminal simulation "
    "berths planning investment calibration studies output views api cli __main__"
)
EXTRAS = {"highspy", "matplotlib", "numba", "xlsxwriter", "openpyxl", "python_calamine", "xlrd"}
ENTRY_POINTS = {"acterm", "acterm.__main__"}  # These put off their imports until they know what is wanted.


def imports(root):
    """For each module, what it imports, and whether it does so only inside a function."""
    paths = {".".join(p.relative_to(root).with_suffix("").parts): p for p in (root / "acterm").rglob("*.py")}
    modules = {name.removesuffix(".__init__"): {} for name in paths}
    for name, path in paths.items():
        tree, found = ast.parse(path.read_text("utf-8")), modules[name.removesuffix(".__init__")]
        inside = {node for each in ast.walk(tree) if isinstance(each, ast.FunctionDef) for node in ast.walk(each)}
        for node in ast.walk(tree):
            targets = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                targets = [full if (full := f"{base}.{alias.name}") in modules else base for alias in node.names]
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "import_module":
                targets = [each.value for each in node.args if isinstance(each, ast.Constant)]
            for target in targets:
                found[target] = found.get(target, True) and node in inside
    return modules


def is_a_commands_own(name, target):
    """A command imports its study and view when it runs, so that no command waits for another's."""
    return name.startswith("acterm.cli.") and target.startswith(("acterm.studies.", "acterm.views."))


def faults(root):
    modules = imports(root)
    own = {name: [target for target in found if target in modules] for name, found in modules.items()}
    try:
        order = list(TopologicalSorter(own).static_order())
    except CycleError as circle:
        return [f"circle: {' <- '.join(circle.args[1])}"]
    layers = LAYERS.split()
    rank = {name: layers.index(name.split(".")[1] if "." in name else "api") for name in modules}
    needs_extra = set()
    for name in order:
        if any(not late and (t.split(".")[0] in EXTRAS or t in needs_extra) for t, late in modules[name].items()):
            needs_extra.add(name)
    pairs = [(name, target) for name in own if name not in ENTRY_POINTS for target in own[name]]
    return [f"wrong way: {name} imports {target}" for name, target in pairs if rank[target] > rank[name]] + [
        f"inside a function, though it needs no extra: {name} imports {target}"
        for name, target in pairs
        if modules[name][target] and target not in needs_extra and not is_a_commands_own(name, target)
    ]


def test_the_source_is_in_order():
    assert faults(ROOT) == []


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("from acterm.output.page import x", "wrong way"),
        ("import acterm.output.page", "wrong way"),
        ("def f():\n    from ..output import page", "wrong way"),
        ("def f():\n    from acterm.studies import b", "circle"),
        ("def f():\n    import_module('acterm.studies.b')", "circle"),
        ("if TYPE_CHECKING:\n    from .b import x", "circle"),
        ("def f():\n    from acterm.terminal import plan", "inside a function"),
        ("def f():\n    from acterm.simulation import kernel", None),
    ],
)
def test_each_kind_of_fault_is_seen(code, fault):
    tree = {"studies/a": code, "studies/b": "from acterm.studies import a", "simulation/kernel": "import numba"}
    for name, text in (tree | {"output/page": "", "terminal/plan": ""}).items():
        Path("acterm", name).parent.mkdir(parents=True, exist_ok=True)
        Path("acterm", f"{name}.py").write_text(text)
    found = faults(Path())
    assert found[0].startswith(fault) if fault else found == []
