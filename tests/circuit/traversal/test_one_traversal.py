"""Outside `circuit/traversal/`, nothing tells the kinds of operation apart or walks forks by itself.

A function may ask whether an operation is of one kind. One that tests for several would pass over a new kind in
silence, so it must be a visitor.
"""

import ast
from pathlib import Path
from typing import get_args

import pytest

import pq_kernel
from pq_kernel.circuit.ops import Op

PACKAGE = Path(pq_kernel.__file__).parent
KINDS = {kind.__name__ for kind in get_args(Op)}

# These run for every gate of a circuit of millions, where calling a visitor's method measurably slows them.
HOT_PATHS = {
    "circuit/boxes.py:_summarise",
    "circuit/analysis/depth.py:add",
}


def functions(tree):
    """Each with the functions inside it."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.FunctionDef):
            yield node
        else:
            yield from functions(node)


def called(node):
    callees = [each.func for each in ast.walk(node) if isinstance(each, ast.Call)]
    return {getattr(callee, "id", None) or getattr(callee, "attr", None) for callee in callees}


def classes_tested(node):
    """The names in `isinstance(x, …)`, `type(x) is …` and `case …()`."""
    tests = []
    for each in ast.walk(node):
        if isinstance(each, ast.Call) and getattr(each.func, "id", None) == "isinstance":
            tests.append(each.args[1])
        elif isinstance(each, ast.Compare):
            tests += each.comparators
        elif isinstance(each, ast.MatchClass):
            tests.append(each.cls)
    return {name.id for test in tests for name in ast.walk(test) if isinstance(name, ast.Name)}


def dispatches(function):
    return len(classes_tested(function) & KINDS) > 1


def walks_forks(function):
    repeated = [each for each in ast.walk(function) if isinstance(each, ast.While)]
    callees = [each.func for each in ast.walk(function) if isinstance(each, ast.Call)]
    if {function.name, f"self.{function.name}"} & set(map(ast.unparse, callees)):
        repeated.append(function)
    return any(
        classes_tested(part) & {"Fork", "Leaf"} or called(part) & {"branch", "branches", "leads_on"}
        for part in repeated
    )


def functions_that_import(module):
    for path in sorted(PACKAGE.rglob("*.py")):
        name, text = path.relative_to(PACKAGE).as_posix(), path.read_text(encoding="utf-8")
        if f"from pq_kernel.circuit.{module} import" in text and not name.startswith("circuit/traversal/"):
            yield from ((f"{name}:{function.name}", function) for function in functions(ast.parse(text)))


def test_only_hot_paths_dispatch_on_operations_and_they_are_exhaustive():
    found = {name: function for name, function in functions_that_import("ops") if dispatches(function)}
    assert set(found) == HOT_PATHS
    assert [name for name, function in found.items() if "assert_never" not in called(function)] == []


def test_forks_are_walked_in_one_place():
    assert [name for name, function in functions_that_import("trees") if walks_forks(function)] == []


@pytest.mark.parametrize(
    ("rule", "body", "expected"),
    [
        (dispatches, "return 1 if isinstance(x, Apply) else 2 if type(x) is Call else 0", True),
        (dispatches, "match x:\n  case DynLift() | Conditional(): pass", True),
        (dispatches, "return [op for op in x if isinstance(op, DynLift)]", False),
        (walks_forks, "while isinstance(x.end, Fork): x = later(x)", True),
        (walks_forks, "return [f(x.end.branch(answer)) for answer in (False, True)]", True),
        (walks_forks, "return [x.end.branch(answer) for answer in (False, True)]", False),
    ],
)
def test_the_rules_see_what_they_forbid(rule, body, expected):
    assert rule(*functions(ast.parse(f"def f(x):\n {body}"))) == expected
