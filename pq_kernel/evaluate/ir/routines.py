"""Python code under construction.

Every name in it is made up here, and whatever came from the user is a constant in its namespace. The line number of
a statement is an index into `Unit.spans`, so Python's own stack says where in the source an evaluation is.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from pq_kernel.core import Term, Var
from pq_kernel.evaluate.ir.spines import Binders
from pq_kernel.host.generated_code import define_function, new_namespace
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.evaluate.frames.call_sites import CallSite
    from pq_kernel.evaluate.frames.dataflow import Dataflow

NOWHERE: Any = {"lineno": 1, "col_offset": 0}
_LOAD, _STORE = ast.Load(), ast.Store()


def is_length(named: object) -> bool:
    """Whether a definition or a routine is the library's `length`, which looks at no element of its vector."""
    return getattr(named, "library", False) and getattr(named, "name", "") == "length"


class Routine:
    """What becomes one Python function on its first call: a definition, a `let rec` binding or a piece of either.

    It takes `captured` and then `parameters`. A `packed` one takes them as one tuple, since `f(*args)` would recurse
    through C. `recursive` has the `let rec` variables in scope.
    """

    def __init__(
        self, parameters: Binders, body: Term, name: str = "", span: Span | None = None, library: bool = False
    ) -> None:
        self.parameters = parameters
        self.body = body
        self.name = name
        self.span = span
        self.library = library
        self.captured: list[Var] = []
        self.owned: set[Var] = set()  # those that it uses, and does not just name in a type
        self.recursive: dict[Var, Routine] = {}
        self.packed = False
        self.function: Callable[..., Any] | None = None


class Unit:
    """The namespace of one compiled routine, and the way back from its code to the source."""

    def __init__(self, routine: Routine, link: Callable[[Routine], object]) -> None:
        self.routine = routine
        self.spans: list[Span | None] = [None, None]
        self.labels: dict[str, str] = {}  # the source variable first bound to each local
        self.detours: set[str] = set()  # locals for a match that is run again elsewhere, or that fails
        self.definition: ast.FunctionDef
        self.dataflow: Dataflow | None = None  # worked out when a name is first wanted
        self.call_sites: dict[int, CallSite] = {}  # by line, for the calls that have waited at a fork
        self._callees: dict[str, Routine] = {}  # each is compiled when its name is first looked up
        self._namespace = new_namespace(self, lambda name: link(self._callees[name]))
        self._constants: dict[int, ast.Name] = {}
        self._locals = 0

    def constant(self, value: object) -> ast.Name:
        """A global that holds the value or, for a routine, its function."""
        if id(value) not in self._constants:
            key = f"k{len(self._constants)}"
            if isinstance(value, Routine):
                self._callees[key] = value
            else:
                self._namespace[key] = value
            self._constants[id(value)] = load(key)
        return self._constants[id(value)]

    def value_of(self, name: str) -> object:
        """Of a constant, which may be a routine, and otherwise None."""
        return self._callees.get(name) or self._namespace.get(name)

    def local(self) -> str:
        self._locals += 1
        return f"v{self._locals}"

    def place(self, span: Span | None) -> Any:
        self.spans.append(span)
        return {"lineno": len(self.spans) - 1, "col_offset": 0}

    def finish(self, definition: ast.FunctionDef) -> Callable[..., Any]:
        self.definition = definition
        return self.execute(definition)

    def execute(self, definition: ast.FunctionDef) -> Callable[..., Any]:
        return define_function(definition, self._namespace)


class Function:
    """One `def`. It captures by value, through default arguments, so a loop may reassign what a closure has seen.

    What it owns are its positional defaults; what it only mentions in a type are its keyword defaults.
    """

    def __init__(self, parameters: list[str]) -> None:
        self.parameters = parameters
        self.defined = set(parameters)
        self.captures: dict[str, bool] = {}  # whether each is owned
        self.loops = False

    def use(self, name: str, owned: bool) -> None:
        if name not in self.defined:
            self.captures[name] = owned or self.captures.get(name, False)

    def define(self, name: str, body: list[ast.stmt]) -> ast.FunctionDef:
        owned = [name for name, owns in self.captures.items() if owns]
        borrowed = [name for name, owns in self.captures.items() if not owns]
        arguments = ast.arguments(
            posonlyargs=[],
            args=[ast.arg(name, **NOWHERE) for name in self.parameters + owned],
            defaults=[load(name) for name in owned],
            kwonlyargs=[ast.arg(name, **NOWHERE) for name in borrowed],
            kw_defaults=[load(name) for name in borrowed],
        )
        return ast.FunctionDef(name, arguments, body, [], **NOWHERE)


def is_local(expression: ast.expr) -> bool:
    return isinstance(expression, ast.Name) and expression.id[0] == "v"


def is_atom(expression: ast.expr) -> bool:
    return isinstance(expression, ast.Name | ast.Constant)


def load(name: str) -> ast.Name:
    return ast.Name(name, _LOAD, **NOWHERE)


def store(name: str) -> ast.Name:
    return ast.Name(name, _STORE, **NOWHERE)


def literal(value: Any) -> ast.expr:
    return ast.Constant(value, **NOWHERE)


def pack(items: Sequence[ast.expr]) -> ast.expr:
    return ast.Tuple(list(items), _LOAD, **NOWHERE)


def unpack(names: Sequence[str], value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Tuple([store(name) for name in names], _STORE, **NOWHERE)], value, **NOWHERE)


def item(value: ast.expr, index: int) -> ast.expr:
    return ast.Subscript(value, literal(index), _LOAD, **NOWHERE)


def attribute(value: ast.expr, name: str) -> ast.expr:
    return ast.Attribute(value, name, _LOAD, **NOWHERE)


def binary(left: ast.expr, operator: ast.operator, right: ast.expr, place: Any = NOWHERE) -> ast.expr:
    return ast.BinOp(left, operator, right, **place)


def compare(left: ast.expr, operator: ast.cmpop, right: ast.expr) -> ast.expr:
    return ast.Compare(left, [operator], [right], **NOWHERE)


def every(tests: Sequence[ast.expr]) -> ast.expr:
    return tests[0] if len(tests) == 1 else ast.BoolOp(ast.And(), list(tests), **NOWHERE)


def negation(test: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.Not(), test, **NOWHERE)
