"""Explaining two types that should have been equal."""

from __future__ import annotations

from pq_kernel.core import DataType, Global, Var
from pq_kernel.core.builtins import BIT, BOOL, CIRC, NAT, QCHAN, QUBIT, REAL, TYPE, UNIT
from pq_kernel.errors import PQError, at
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.lifted_types import as_lifted, binds_lift
from pq_kernel.typecheck.normalise.semantic_values import (
    Rigid,
    Value,
    VNat,
    VPi,
    VSigma,
    as_variable,
    is_boxed,
    is_global,
    is_numeral,
)
from pq_kernel.typecheck.normalise.substitution import quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.unify.solver import Solver

_CONVERSIONS: dict[tuple[Global, Global], str] = {
    (BOOL, BIT): "A `Bit` is a wire: it has no value until the circuit runs. `dynlift` makes it a `Bool` that the "
    "program can branch on, and `measure q` is short for `dynlift (Meas q)`.",
    (BOOL, QUBIT): "A qubit is neither true nor false. `measure q` measures it and gives a `Bool`. "
    "To branch without measuring, use a controlled gate such as `CNOT`.",
    (QUBIT, BIT): "It has been measured, and gates act on qubits. `init (dynlift b)` makes a qubit from a bit.",
    (QUBIT, BOOL): "`init b` makes a qubit from a `Bool`.",
    (BIT, QUBIT): "`Meas q` measures a qubit and gives a `Bit`. To throw a qubit away, use `discard q`.",
    (BIT, BOOL): "It has been lifted already: a `Bool` can be branched on, copied or ignored as it is.",
    (REAL, NAT): "`toReal n` turns a natural number into a real.",
    (NAT, REAL): "`floor x` rounds a real down, and `div` divides whole numbers.",
    (CIRC, QCHAN): "A channel can only be applied, as `c x` or `unbox c x`. `box` makes a `Circ`.",
    (QUBIT, TYPE): "`Qubit` is the name of the type. A new qubit is `Init0 ()`.",
}


def mismatch(solver: Solver, span: Span, expected: Value, found: Value, context: Span | None = None) -> PQError:
    """`context` is the function whose argument this is."""
    printer = Printer(solver)
    wanted, got = printer.show(expected), printer.show(found)
    expected, found = solver.force(expected), solver.force(found)
    message = f"expected `{wanted}`, but this has type `{got}`"
    if is_numeral(found):
        message = f"expected `{wanted}`, but this is a number"
    elif is_numeral(expected):
        message = f"expected a number, but this has type `{got}`"
    elif (lengths := _lengths(solver, expected, found)) is not None:
        message = "expected a vector of length {}, but this one has length {}".format(*map(printer.show, lengths))
    labels = at(span, "" if is_numeral(found) else f"has type {got}") + at(context, f"needs {wanted}")
    hints = [hint_for(solver, expected, found, is_argument=context is not None), *_about_names(solver, printer)]
    return PQError("type", message, labels, " ".join(filter(None, hints)))


def _is_vector(type: Value) -> bool:
    return isinstance(type, Rigid) and isinstance(type.head, DataType) and type.head.name == "Vec"


def _lengths(solver: Solver, expected: Value, found: Value) -> tuple[Value, Value] | None:
    if not (isinstance(expected, Rigid) and isinstance(found, Rigid) and expected.head is found.head):
        return None
    if not _is_vector(expected) or len(expected.spine) != 2:
        return None
    same_elements = solver.would_succeed(lambda: solver.unify(expected.arguments[0], found.arguments[0]))
    return (expected.arguments[1], found.arguments[1]) if same_elements else None


def hint_for(solver: Solver, expected: Value, found: Value, is_argument: bool = False) -> str:
    if isinstance(expected, Rigid) and isinstance(found, Rigid):
        if isinstance(expected.head, Global) and isinstance(found.head, Global):
            if expected.head is QUBIT and found.head is BIT and not is_argument:
                return "A measured qubit is a `Bit`. If only some branches measure, their type is `u {Qubit} {Bit}`."
            if (expected.head, found.head) in _CONVERSIONS:
                return _CONVERSIONS[expected.head, found.head]
            if _is_vector(found) and expected.head.name == "List":
                return "`[a, b]` is a `Vec`. `toList` turns it into a `List`."
        if _lengths(solver, expected, found):
            return "The length of a vector is part of its type, so it is checked before anything runs."
        if isinstance(expected.head, Var) and not expected.spine:
            return f"`{expected.head.name}` stands for any type that a caller chooses, so nothing else will do."
    if is_global(expected, TYPE):
        return "A type belongs here, such as `Qubit` or `Vec Qubit 3`. `box` takes the type of its input first."
    if (lifted := as_lifted(solver, found)) is not None:
        condition = Printer(solver).show(lifted[0])
        return f"Its type depends on `{condition}`. Use it inside `if {condition} then … else …`."
    if binds_lift(solver, found):
        return "Take it apart with `let (u, r) = …`, and then branch on `u`."
    if isinstance(found, VPi):
        if is_boxed(expected):
            wires = type_errors.as_argument(Printer(solver).show(found.domain))
            return f"This is a function. Box it first: `box {wires} …`."
        if not isinstance(expected, VPi):
            if is_global(solver.force(found.domain), UNIT):
                return "This is a function that has not been called: put `()` after it."
            return "An argument is missing."
        if isinstance(solver.force(expected.domain), VSigma) and not isinstance(solver.force(found.domain), VSigma):
            return "This takes its arguments one by one. `uncurry` makes it take a pair."
    if isinstance(found, VSigma) and is_argument and not isinstance(expected, VSigma):
        return "Give arguments one after another, as in `CNOT a b`, and take a pair apart with `let (a, b) = …`."
    if is_global(expected, QUBIT):
        if is_numeral(found):
            return "Qubits are variables here, not indices. Make one with `let q = Init0 ()`."
        if _is_vector(found):
            return "`map H qs` applies a gate to every qubit of a vector."
    return ""


def about_refinements(solver: Solver, printer: Printer) -> list[str]:
    """What matching has taught about the variables in the types that were shown."""
    notes = []
    shown = {*printer.names, *printer.mentioned}
    for var in solver.facts.refined:
        value = solver.glance(Rigid(var))
        if var.span is None or var.name[0] == "%" or value is None or as_variable(value):
            continue
        indices = free_variables(quote(value)) if isinstance(value, VNat) else []
        if var in shown or any(index.span is None and index in shown for index in indices):
            notes.append(f"In this branch, `{printer.name(var)}` is `{printer.show(value)}`.")
    return notes


def _about_names(solver: Solver, printer: Printer) -> list[str]:
    """What the reader must know of the names in the two types."""
    shown = dict(printer.names)
    notes = about_refinements(solver, printer)
    opaque = [
        f"`{name}`" for var, name in shown.items() if isinstance(var, Var) and var.definition and not solver.known(var)
    ]
    if opaque:
        notes.append(f"{' and '.join(opaque)} may come from a measurement, so could have any value.")
    for name, targets in printer.globals.items():
        if len(targets) > 1:
            places = " and in ".join(sorted(t.span.source.name if t.span else "the prelude" for t in targets))
            notes.append(f"There are two different `{name}`s, declared in {places}. Run the older code again.")
    return notes
