"""Code that runs under an assumed `Parameter` constraint.

Evidence is erased, so in `f : (b : Bool) -> Parameter (p b) => Unit` the body runs as soon as `b` is given, whether
or not anyone shows the constraint. If it is false, the body may drop a qubit. These functions find such code, and
`phases` makes sure that the constraint is shown first.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import App, Lam, Mode, Shape, Term
from pq_kernel.core.builtins import PARAMETER
from pq_kernel.typecheck.effects.call_graph import is_value
from pq_kernel.typecheck.normalise.derived_constraints import is_kind
from pq_kernel.typecheck.normalise.semantic_values import is_global
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.rules.transparency import may_hold_code

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def leading_lambdas(term: Term, declared: Term) -> list[Lam]:
    """The lambdas at the front whose arguments come with the call, so that evidence is shown before the body runs.

    After a written argument, callers are held only to the constraints that the `declared` type spells out.
    """
    found, passed = [], None
    while isinstance(term, Lam):
        if passed is None or (isinstance(declared, core.Pi) and passed in free_variables(term.var.type)):
            found.append(term)
        passed = term.var if term.mode is Mode.EXPLICIT else passed
        term, declared = term.body, declared.body if isinstance(declared, core.Pi) else declared
    return found


def runs_on_trust(el: Elaborator, term: Lam | core.Pi) -> bool:
    """Evidence is erased, so the body runs whether or not it is ever shown. A false `Parameter` could clone."""
    if not is_global(el.solver.force(el.solver.eval(term.var.type)), PARAMETER):
        return False
    return not is_value(term) or _copies_code(el, term)


def _copies_code(el: Elaborator, value: Term) -> bool:
    """Whether a value holds an inferred argument that repeats a variable, which only `Parameter` would allow."""
    match value:
        case Shape():
            types = [el.solver.eval(var.type) for var in free_variables(value) if not var.erased]
            return any([may_hold_code(el, type, True) and not is_kind(el.solver, type) for type in types])
        case Lam() if value.mode.erased:
            return _copies_code(el, value.body)
        case App():
            return _copies_code(el, value.function) or (not value.mode.erased and _copies_code(el, value.argument))
        case core.Pair():
            return _copies_code(el, value.left) or _copies_code(el, value.right)
    return False


def arguments_to_trust(el: Elaborator, definition: core.Global) -> int:
    """How far a call must go, where the body runs under a `Parameter` that follows a written argument.

    A generic caller could take the constraint for part of the result, and never show it.
    """
    if not isinstance(definition, core.Definition) or definition.library:
        return 0
    # A method's body is that of whichever instance is used, so only its type can tell.
    binder = definition.type if definition.selects else definition.front or definition.type
    needed, position, written = 0, 0, False
    while isinstance(binder, Lam | core.Pi):
        position += 1
        if written and binder.mode is Mode.EVIDENCE and runs_on_trust(el, binder):
            needed = position
        written, binder = written or binder.mode is Mode.EXPLICIT, binder.body
    return needed
