"""The formulas that say how a figure comes from its children. They are valid R, in which each role is a vector.

No figure of a trace is worked out here. A formula is evaluated only to check that the rows found do give the figure.
"""

import ast
import math
from collections.abc import Mapping, Sequence
from functools import cache
from types import CodeType
from typing import Any

import numpy as np

_OF_NONE = {"sum": 0, "prod": 1}
_OF_ONE = ("sum", "prod", "mean", "max", "min")


def _u_msy(ln_alpha: Any) -> Any:
    from salmon_wh.stats.curves import reference_points

    return reference_points(ln_alpha, 1.0)["u_msy"]


_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("sum", "prod", "log", "exp", "sqrt", "tanh", "round")},
    "mean": lambda values: np.sum(values) / np.size(values),
    "max": lambda *values: np.hstack(values).max(),
    "min": lambda *values: np.hstack(values).min(),
    "length": np.size,
    "cov": lambda x, y: np.sum((x - x.mean()) * (y - y.mean())) / (x.size - 1),
    "var": lambda x: np.sum((x - x.mean()) ** 2) / (x.size - 1),
    "ricker_u_msy": _u_msy,
}


def _names(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} - _FUNCTIONS.keys()


@cache
def roles(formula: str | None) -> frozenset[str]:
    return frozenset(_names(ast.parse(formula))) if formula else frozenset()


def is_arithmetic(formula: str | None) -> bool:
    """False for a constant, and for a role that is only passed on."""
    return bool(roles(formula)) and formula not in roles(formula)


class _Simpler(ast.NodeTransformer):
    def __init__(self, empty: frozenset[str], lone: frozenset[str]) -> None:
        self.empty, self.lone = empty, lone

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        function, names = ast.unparse(node.func), _names(node)
        if function in _OF_NONE and names <= self.empty:
            return ast.Constant(_OF_NONE[function])
        return node.args[0] if function in _OF_ONE and len(node.args) == 1 and names <= self.lone else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        neutral = {ast.Add: "0", ast.Sub: "0", ast.Mult: "1", ast.Div: "1"}.get(type(node.op))
        if ast.unparse(node.right) == neutral:
            return node.left
        return node.right if isinstance(node.op, ast.Add | ast.Mult) and ast.unparse(node.left) == neutral else node


@cache
def simplified(formula: str, empty: frozenset[str], lone: frozenset[str]) -> str:
    """Without the sums of roles that have no rows, and without summing those that have one."""
    return ast.unparse(_Simpler(empty, lone).visit(ast.parse(formula, mode="eval")))


@cache
def _compiled(formula: str) -> CodeType:
    return compile(formula, "formula", "eval")


def gives(formula: str, values: Mapping[str, Sequence[float | None]], figure: float) -> bool:
    """Whether the formula gives the figure, to within rounding."""
    result: float | None
    if len(passed_on := values.get(formula, ())) == 1:
        result = passed_on[0]
    else:
        vectors = {role: np.array(values.get(role, ()), dtype=float) for role in roles(formula)}
        try:
            with np.errstate(all="ignore"):
                result = np.asarray(eval(_compiled(formula), {"__builtins__": {}, **_FUNCTIONS}, vectors)).item()
        except ValueError:  # The roles have too few rows, or too many.
            return False
    return result is not None and math.isclose(result, figure, rel_tol=1e-9, abs_tol=1e-12)
