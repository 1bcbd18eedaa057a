"""What may cross between types and run time.

A type sees only shapes, and working it out leaves the circuit alone. What comes back out of it is a true parameter.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Mode, Term
from pq_kernel.core.builtins import PARAMETER, TYPE
from pq_kernel.verify import effect_analysis
from pq_kernel.verify.conversion.domain import (
    RUN,
    SHAPE,
    Atom,
    BinderType,
    Env,
    Neutral,
    Rejected,
    Value,
    as_data,
    show,
)
from pq_kernel.verify.kinds import is_kind, may_be_kind
from pq_kernel.verify.type_properties import has

if TYPE_CHECKING:
    from pq_kernel.verify.rules.term_rules import Checker


def rule_shape(checker: Checker, term: core.Shape, env: Env, wanted: Value | None) -> Value:
    """The shape rule of Proto-Quipper-D, Theorem 3.6. No paper names it, so the name is ours.

    Γ ⊢ M : A   gives   Sh(Γ) ⊢ Sh(M) : Sh(A)
    """
    with checker.staged(SHAPE):
        type = checker.meet(term.body, env, wanted)
    if checker.facts.stage is RUN:
        if not has(checker, "Parameter", type):
            raise Rejected("linearity", f"a shape stands in for a {show(type)}")
        if not has(checker, "first-order", type):  # it may hold code, which will meet real wires
            outer, checker.in_family = checker.in_family, checker.in_family or is_kind(checker, type)
            with checker.usage.shape():
                checker.check(term.body, type, env)
            checker.in_family = outer
    return type


def _runs_for_real(checker: Checker) -> bool:
    return checker.facts.stage is RUN and not checker.usage.in_shape


def gives_type(checker: Checker, type: Value) -> bool:
    """Like `is_kind`, but it unfolds only what might be one: any other type may be costly to work out."""
    while isinstance(type, BinderType) and type.mode:
        type = type.open()
    head = type.head if isinstance(type, Neutral) else None
    if isinstance(head, core.Definition):
        return may_be_kind(core.Ref(head)) and is_kind(checker, type)
    return head is TYPE or (isinstance(head, Atom) and head.may_be_kind and is_kind(checker, type))


def check_working_out(checker: Checker, term: Term, env: Env) -> None:
    """A type that is passed on, or an index of one. Whatever of it is outside a `Shape` runs on the real circuit."""
    if _runs_for_real(checker) and effect_analysis.may(checker, "touch the circuit", term, env):
        raise Rejected("erasure", "working out a type may touch the circuit")


def check_index(checker: Checker, term: Term, type: Value, env: Env) -> None:
    """An argument to something that gives a type, which may copy or drop it."""
    if not _runs_for_real(checker) or has(checker, "Parameter", type):
        return
    holds_linear = any([checker.usage.is_linear(atom) for atom in effect_analysis.free_atoms(term, env)])
    if holds_linear or not effect_analysis.is_idle(checker, term, env):
        raise Rejected("linearity", f"a {show(type)} is given to a type, which does not use it")


def check_kept(checker: Checker, term: Term, type: Value, env: Env) -> None:
    """Evidence is erased, so a term that is kept under an assumption has run before that is ever shown."""
    if isinstance(term, core.Lam) and term.mode.erased:
        type = checker.reduce(type)
    while isinstance(type, BinderType) and type.mode and type.mode.erased:
        assumes = type.mode is Mode.EVIDENCE and as_data(checker.reduce(type.domain)) is PARAMETER
        if assumes and checker.facts.stage is RUN and not effect_analysis.is_idle(checker, term, env):
            raise Rejected("evidence", f"code runs before {show(type.domain)} is shown")
        type = type.open()


def check_saturated(checker: Checker, definition: core.Definition, given: int) -> None:
    """A body that runs under a `Parameter` after a written argument must be called as far as that constraint.

    Evidence is erased, so the body runs once it has the written argument. A generic function that is passed the
    definition could take the constraint for part of the result, and never show it.
    """
    if checker.facts.stage is not RUN or checker.in_family or definition.library or definition in checker.own_methods:
        return
    term = definition.type if definition.selects else definition.body  # any instance may give a method its body
    if trusted := _runs_on_trust(checker, definition, term, given):
        raise Rejected("evidence", f"`{definition.name}` is passed on before {show(trusted)} is shown")


def check_spelt_out(checker: Checker, definition: core.Definition) -> None:
    """A method's callers know only its type, so a `Parameter` that its body runs under cannot hide behind a synonym."""
    type, spelt_out = definition.type, 0
    while isinstance(type, core.Pi):
        type, spelt_out = type.body, spelt_out + 1
    if not definition.selects and (trusted := _runs_on_trust(checker, definition, definition.body, spelt_out)):
        raise Rejected("evidence", f"it runs under {show(trusted)}, which its type does not spell out")


def _runs_on_trust(checker: Checker, definition: core.Definition, term: Term | None, given: int) -> Value | None:
    """A `Parameter` that code runs under, beyond the first `given` binders and after a written argument."""
    binders: list[core.Lam | core.Pi] = []
    is_written, late = False, []
    while isinstance(term, core.Lam | core.Pi) and isinstance(term, core.Pi) == bool(definition.selects):
        if is_written and term.mode is Mode.EVIDENCE and len(binders) >= given:
            late.append(term)
        binders.append(term)
        is_written = is_written or term.mode is Mode.EXPLICIT
        term = term.body
    env: Env = {}
    for binder in binders if late else ():
        domain = checker.eval(binder.var.type, env)
        data = as_data(checker.reduce(domain))
        if data and data.defaults.get(definition.name) is definition:  # only an instance can name a default method
            return None
        is_trusted = binder in late and data is PARAMETER
        if is_trusted and (definition.selects or not effect_analysis.is_idle(checker, binder, env)):
            return domain
        env = binder.var, Neutral(Atom(binder.var.name, domain)), env
    return None
