"""Explaining two types that should have been equal."""

from __future__ import annotations

from pq_kernel.core import App, DataType, Global, Ref, Var
from pq_kernel.core.builtins import BIT, BOOL, CIRC, NAT, NAT_SUB, QCHAN, QUBIT, REAL, TYPE, UNIT
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.errors.phrases import as_argument
from pq_kernel.typecheck.errors.remarks import Remark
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
from pq_kernel.typecheck.normalise.term_traversal import free_variables, head_global, subterms
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.unify.solver import Solver

_CONVERSIONS: dict[tuple[Global, Global], str] = {  # by the type expected and the type found
    (BOOL, BIT): "bit-for-bool",
    (BOOL, QUBIT): "qubit-for-bool",
    (QUBIT, BIT): "bit-for-qubit",
    (QUBIT, BOOL): "bool-for-qubit",
    (BIT, QUBIT): "qubit-for-bit",
    (BIT, BOOL): "bool-for-bit",
    (REAL, NAT): "nat-for-real",
    (NAT, REAL): "real-for-nat",
    (CIRC, QCHAN): "qchan-for-circ",
    (QUBIT, TYPE): "type-for-qubit",
}


def mismatch(solver: Solver, span: Span, expected: Value, found: Value, context: Span | None = None) -> PQError:
    """`context` is the function whose argument this is."""
    printer = Printer(solver)
    wanted, got = printer.show(expected), printer.show(found)
    expected, found = solver.force(expected), solver.force(found)
    differing = _lengths(solver, expected, found)
    lengths = (printer.show(differing[0]), printer.show(differing[1])) if differing else None
    remark = remark_on(solver, expected, found, is_argument=context is not None)
    if zero := _zero_in_the_way(solver, expected, found):
        remark = Remark("zero-case", *[printer.show(part) for part in zero])
    remarks = [*([remark] if remark else []), *_about_names(solver, printer)]
    return type_errors.Mismatch(
        span, wanted, got, context, remarks, is_numeral(expected), is_numeral(found), lengths
    ).error()


def _zero_in_the_way(solver: Solver, expected: Value, found: Value) -> tuple[Value, Value] | None:
    """The `n` and the `1` of an `n - 1`, if the types would be equal once `n` was known to be that large."""
    for part in [*subterms(quote(expected)), *subterms(quote(found))]:
        head = head_global(part)
        if not (isinstance(part, App) and head and head.library and head.name in ("-", "natSub")):
            continue
        difference = solver.glance(solver.eval(part))
        if isinstance(difference, Rigid) and difference.head is NAT_SUB and len(difference.spine) == 2:
            size, taken = difference.arguments
            var = as_variable(size)
            if var and isinstance(taken, VNat) and not taken.products:
                with solver.under(solver.facts):
                    solver.refine(var, VNat(taken.constant, ((1, (Rigid(Var("k", Ref(NAT))),)),)))
                    if solver.would_succeed(lambda: solver.unify(expected, found)):
                        return size, taken
    return None


def _is_vector(type: Value) -> bool:
    return isinstance(type, Rigid) and isinstance(type.head, DataType) and type.head.name == "Vec"


def _lengths(solver: Solver, expected: Value, found: Value) -> tuple[Value, Value] | None:
    if not (isinstance(expected, Rigid) and isinstance(found, Rigid) and expected.head is found.head):
        return None
    if not _is_vector(expected) or len(expected.spine) != 2:
        return None
    same_elements = solver.would_succeed(lambda: solver.unify(expected.arguments[0], found.arguments[0]))
    return (expected.arguments[1], found.arguments[1]) if same_elements else None


def remark_on(solver: Solver, expected: Value, found: Value, is_argument: bool = False) -> Remark | None:
    if isinstance(expected, Rigid) and isinstance(found, Rigid):
        if isinstance(expected.head, Global) and isinstance(found.head, Global):
            if expected.head is QUBIT and found.head is BIT and not is_argument:
                return Remark("measured-in-some-arms")
            if (expected.head, found.head) in _CONVERSIONS:
                return Remark(_CONVERSIONS[expected.head, found.head])
            if _is_vector(found) and expected.head.name == "List":
                return Remark("vector-for-list")
        if _lengths(solver, expected, found):
            return Remark("lengths")
        if isinstance(expected.head, Var) and not expected.spine:
            return Remark("type-variable", expected.head.name)
    if is_global(expected, TYPE):
        return Remark("type-wanted")
    if (lifted := as_lifted(solver, found)) is not None:
        condition = Printer(solver).show(lifted[0])
        return Remark("lifted-type", condition, condition)
    if binds_lift(solver, found):
        return Remark("lifted-pair")
    takes_two = isinstance(expected, VPi) and isinstance(solver.force(solver.open(expected)[1]), VPi)
    if takes_two and _takes_a_pair(solver, found) and not _takes_a_pair(solver, expected):
        return Remark("uncurried")
    if isinstance(found, VPi):
        if is_boxed(expected):
            wires = as_argument(Printer(solver).show(found.domain))
            return Remark("function-for-circuit", wires)
        if not isinstance(expected, VPi):
            if is_global(solver.force(found.domain), UNIT):
                return Remark("not-called")
            return Remark("missing-argument")
        if isinstance(solver.force(expected.domain), VSigma) and not isinstance(solver.force(found.domain), VSigma):
            return Remark("curried")
    if isinstance(found, VSigma) and is_argument and not isinstance(expected, VSigma):
        return Remark("pair-for-argument")
    if is_global(expected, QUBIT):
        if is_numeral(found):
            return Remark("number-for-qubit")
        if _is_vector(found):
            return Remark("vector-for-qubit")
    return None


def _takes_a_pair(solver: Solver, type: Value) -> bool:
    if isinstance(type, Rigid) and is_boxed(type) and type.spine:
        return isinstance(solver.force(type.arguments[0]), VSigma)
    return isinstance(type, VPi) and isinstance(solver.force(type.domain), VSigma)


def about_refinements(solver: Solver, printer: Printer) -> list[Remark]:
    """What matching has taught about the variables in the types that were shown."""
    notes = []
    shown = {*printer.names, *printer.mentioned}
    for var in solver.facts.refined:
        value = solver.glance(Rigid(var))
        if var.span is None or var.name[0] == "%" or value is None or as_variable(value):
            continue
        indices = free_variables(quote(value)) if isinstance(value, VNat) else []
        if var in shown or any(index.span is None and index in shown for index in indices):
            notes.append(Remark("refined", printer.name(var), printer.show(value)))
    return notes


def _about_names(solver: Solver, printer: Printer) -> list[Remark]:
    """What the reader must know of the names in the two types."""
    shown = dict(printer.names)
    notes = about_refinements(solver, printer)
    opaque = [
        f"`{name}`" for var, name in shown.items() if isinstance(var, Var) and var.definition and not solver.known(var)
    ]
    if opaque:
        notes.append(Remark("may-be-measured", " and ".join(opaque)))
    for name, targets in printer.globals.items():
        if len(targets) > 1:
            places = " and in ".join(sorted(t.span.source.name if t.span else "the prelude" for t in targets))
            notes.append(Remark("two-declarations", name, places))
    return notes
