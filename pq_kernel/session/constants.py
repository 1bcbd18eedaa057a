"""Values that come in from Python."""

from __future__ import annotations

from contextlib import suppress

from pq_kernel.backends.loader import is_from_cirq
from pq_kernel.errors import PQError
from pq_kernel.evaluate.interop import from_python
from pq_kernel.session.cell import Cell
from pq_kernel.session.running import declare
from pq_kernel.session.snapshots import FromPython, next_moment
from pq_kernel.syntax.tokens import KEYWORDS
from pq_kernel.typecheck.cells import define_constant, initial_scope
from pq_kernel.typecheck.core import Constructor


def define(cell: Cell, name: str, value: object) -> None:
    if not (isinstance(name, str) and name.rstrip("'").isidentifier()) or name in KEYWORDS or name == "_":
        raise PQError("syntax", f"{name!r} cannot be a name", hint="Use letters, digits and _, starting with a letter.")
    if hasattr(value, "__float__") and not hasattr(value, "tolist") and not isinstance(value, int):
        with suppress(TypeError):  # a Fraction, a Decimal or a SymPy number, unless it holds a symbol
            value = float(value)
    if _is_circuit(value):
        from pq_kernel.backends.importing import to_box

        value = to_box(value, name)
    prelude = initial_scope().declarations.names
    empty, cons = prelude["VNil"], prelude["VCons"]
    assert isinstance(empty, Constructor) and isinstance(cons, Constructor)
    type_, converted = from_python(value, (empty, cons))
    literal = None  # what `:save` writes
    if "Circ" not in type_ and not name[0].isupper():
        literal = f"{name} : {type_}\n{name} = {_literal(value)}"
    declared = define_constant(name, type_, converted, cell.snapshot.scope)
    declare(cell, declared, FromPython(name, literal), next_moment())


def _is_circuit(value: object) -> bool:
    """Cirq's objects and two-dimensional arrays are. Nested lists are vectors, unless they hold complex numbers."""
    if isinstance(value, list):
        return any(isinstance(row, list) and any(isinstance(entry, complex) for entry in row) for row in value)
    return getattr(value, "ndim", 0) == 2 or is_from_cirq(value)


def _literal(value: object) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))})"
    if isinstance(value, list | range):
        return f"[{', '.join(map(_literal, value))}]"
    return repr(value)
