"""The package's modules import one another in one direction, even inside functions."""

import ast
from graphlib import TopologicalSorter

from helpers import ROOT

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "salmon_wh").rglob("*.py")
}


def imported(node):
    if isinstance(node, ast.ImportFrom) and node.module in FILES:
        yield from (name if (name := f"{node.module}.{each.name}") in FILES else node.module for each in node.names)
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported(child)


def test_no_module_imports_itself_by_way_of_others():
    graph = {name: set(imported(ast.parse(path.read_text("utf-8")))) for name, path in FILES.items()}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("salmon_wh.stats.ricker") < order.index("salmon_wh.api.warehouse") < order.index("salmon_wh")
