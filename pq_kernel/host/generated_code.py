"""Running a Python syntax tree, and looking inside the functions that it makes.

The evaluator has to know what a closure holds: which qubits it owns, and whether two closures are equal. So generated
functions capture by default arguments, not by cells, and their globals hold the *unit* that they were compiled from.

Assumed, and seen on CPython 3.11 to 3.13:

- A name that is no global is looked up in `__builtins__` by `__getitem__` if that is a subclass of `dict`, so
  `__missing__` can supply it. This is how a definition comes to be compiled only when it is first called.
- `compile` takes any line numbers, in any order, so a line can be an index into a table of places in the source.
- Functions made by one `def` or `lambda` have one code object.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any, TypeAlias

Code: TypeAlias = CodeType
UNIT_KEY = "%unit"


class _Linker(dict[str, Any]):
    """Stands in for Python's builtins."""

    def __init__(self, namespace: dict[str, Any], link: Callable[[str], object]) -> None:
        self._namespace = namespace
        self._link = link

    def __missing__(self, name: str) -> object:
        self._namespace[name] = value = self._link(name)
        return value


def new_namespace(unit: object, link: Callable[[str], object]) -> dict[str, Any]:
    """Globals for a unit's code. `link` gives the value of any other name, once, when the code first looks it up."""
    namespace: dict[str, Any] = {UNIT_KEY: unit}
    namespace["__builtins__"] = _Linker(namespace, link)
    return namespace


def define_function(definition: ast.FunctionDef, namespace: dict[str, Any]) -> Callable[..., Any]:
    exec(compile(ast.Module([definition], []), "<pq>", "exec"), namespace)
    function: Callable[..., Any] = namespace[definition.name]
    return function


def code_of(function: Callable[..., Any]) -> Code:
    """What the function's frames, and other functions from the same `def`, are recognised by."""
    return function.__code__


def unit_of(function: FunctionType) -> Any:
    """None unless the function is generated."""
    return function.__globals__.get(UNIT_KEY)


def positional_defaults(function: FunctionType) -> tuple[Any, ...]:
    return function.__defaults__ or ()


def all_captured(function: FunctionType) -> tuple[Any, ...] | None:
    """Its positional and keyword defaults, or None if it also captures by cells, whose contents may change."""
    if function.__closure__ is not None:
        return None
    return (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())


def needs_argument(function: FunctionType) -> bool:
    return function.__code__.co_argcount > len(positional_defaults(function))
