"""Turns an irregular use of a linear variable, which the usage pass has found, into its error."""

from __future__ import annotations

from pq_kernel.core import Var
from pq_kernel.core.builtins import PARAMETER, QUBIT
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import linearity_errors
from pq_kernel.typecheck.errors.linearity_errors import LinearValue
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Value, VPi, as_variable, is_global, is_wire
from pq_kernel.typecheck.passes.usage import FAMILY, Irregular
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.unify.solver import Solver


def _noun(type: Value) -> str:
    if is_wire(type):
        return "qubit" if is_global(type, QUBIT) else "bit"
    return "function" if isinstance(type, VPi) else ""


def _described(solver: Solver, var: Var) -> LinearValue:
    type = solver.eval(var.type)
    forced, parts = solver.force(type), obstacles(solver, PARAMETER, type)
    printer = Printer(solver)
    return LinearValue(
        name="" if var.name[0] == "%" or var.name == "_" else var.name,
        type=printer.show(type),
        noun=_noun(forced),
        has_wires=all(is_wire(part) for part in parts),
        generic=next((printer.show(part) for part in parts if as_variable(part)), ""),
    )


def explain(solver: Solver, found: Irregular) -> PQError:
    value, here, there = _described(solver, found.var), found.here, found.there and found.there.latest
    if found.how == "twice" and here and there and here.source is not there.source:
        return linearity_errors.UsedInAnotherCell(value, here, there).error()
    if found.how == "twice":
        return linearity_errors.UsedTwice(value, here, there).error()
    if found.how == "captured" and found.holder == FAMILY:
        return linearity_errors.UsedByFamily(value, here).error()
    if found.how == "captured":
        return linearity_errors.Captured(value, here, found.var.span, found.holder).error()
    if found.how == "arm":
        return linearity_errors.UnusedInArm(value, here, there).error()
    return linearity_errors.NeverUsed(value, here).error()


def holds_linear(solver: Solver, reuse: PQError, capture: Irregular) -> PQError:
    """A local function is used many times, and cannot be made reusable."""
    return linearity_errors.because_it_holds(reuse, _described(solver, capture.var), capture.here)


def shadowed(solver: Solver, var: Var, span: Span | None) -> PQError:
    return linearity_errors.Shadowed(_described(solver, var), var.name, span, var.span).error()
