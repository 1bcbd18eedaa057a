"""What checking an item gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.core import Global, Pattern, Term, Var
from pq_kernel.typecheck.scope import Scope


class Declared(NamedTuple):
    scope: Scope
    declared: Sequence[Global] = ()
    notes: Sequence[str] = ()
    is_statement: bool = False  # a statement that counts as a declaration, such as `n = 3`


class Statement(NamedTuple):
    """Run `term` and match it against `pattern`. That consumes `used`; `dropped` are to be discarded afterwards."""

    scope: Scope
    term: Term
    type: Term
    pattern: Pattern
    bound: list[Var]
    used: list[Var]
    dropped: list[Var]
    types: dict[str, str]


class Preview(NamedTuple):
    """An expression. For a function or a circuit of wires, `function_input` is their type and `boxed` a channel."""

    term: Term
    core_type: Term
    type: str
    used: list[Var]
    effects: tuple[str, ...]
    is_circuit: bool
    is_function: bool
    function_input: Term | None = None
    boxed: Term | None = None
