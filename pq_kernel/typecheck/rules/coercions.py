"""What elaboration inserts: implicit arguments, `force`, `unbox`, and the tag of a lifted type."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import App, Force, Lam, Let, Local, Mode, Ref, Suspend, Term, Var
from pq_kernel.core.builtins import CIRC, PARAMETER, QCHAN, arrow
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.normalise.lifted_types import as_lifted, binds_lift
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VBang, VPi, VSigma, as_variable, is_global
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.normalise.term_traversal import head_global, subterms, unapply
from pq_kernel.typecheck.rules import transparency
from pq_kernel.typecheck.rules.mismatches import mismatch
from pq_kernel.typecheck.rules.names import Elaborated
from pq_kernel.typecheck.unify.constraints import Need, derived, require
from pq_kernel.typecheck.unify.metavariables import Blame

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


def rule_force(term: Term) -> Term:
    """Rule (force) of Proto-Quipper-D, Definition C.3.

        Γ ⊢ M : !A   gives   Γ ⊢ force M : A

    This builds the term, wherever `expose` or a conversion meets a `!`. Inside a type it is (force').
    """
    return term.body if isinstance(term, Suspend) else Force(term)


def suspended(term: Term, span: Span) -> Term:
    return term.body if isinstance(term, Force) else Suspend(term, span)


def supply(el: Elaborator, term: Term, type: Value, span: Span) -> Typed:
    """Supplies the arguments that are not written."""
    solver = el.solver
    while isinstance(goal := el.whnf(type), VPi) and goal.mode is not Mode.EXPLICIT:
        argument = rule_implicit_app(el, goal, span, _only_drops_or_copies(term, goal))
        term, type = App(term, argument, goal.mode), solver.codomain(goal, solver.eval(argument))
    return term, type


def _only_drops_or_copies(function: Term, goal: VPi) -> bool:
    """Whether this is the `Parameter b` of a library function such as `fst`, which cannot look inside `b`."""
    if goal.mode is not Mode.EVIDENCE:
        return False
    target, constraint = head_global(function), goal.term.var.type
    is_bare = isinstance(constraint, App) and isinstance(constraint.argument, Local)
    return is_bare and head_global(constraint) is PARAMETER and target is not None and target.library


def rule_implicit_app(el: Elaborator, goal: VPi, span: Span, by_size: bool) -> Term:
    """The implicit app rule, which is ours.

        Γ ⊢ M : forall (a : K) -> B[a]   gives   Γ ⊢ M : B[?a], for a new metavariable ?a

    The argument for a `forall`, an implicit argument or a constraint.
    """
    name = goal.term.var.name
    if goal.mode is Mode.FORALL:
        return core.Unknown(el.solver.fresh(goal.domain, span, name).meta)
    if goal.mode is Mode.IMPLICIT:
        return el.implicit(goal.domain, span, name)
    return rule_constraint(el, goal.domain, span, by_size)


def rule_constraint(el: Elaborator, constraint: Value, span: Span, by_size: bool) -> Term:
    """The constraint rule, which is ours.

    Γ ⊢ M : C => B  and  C is assumed, derived or has an instance   give   Γ ⊢ M : B
    """
    need = Need(span, span.text if len(span.text.split()) == 1 else "", by_size=by_size)
    if el.strategy.overlooks_bangs and not el.solver.in_type and is_global(el.solver.force(constraint), PARAMETER):
        evidence = derived(constraint)
        el.set_aside[evidence] = need
        return evidence
    return require(el.solver, constraint, need)


def expose(el: Elaborator, term: Term, type: Value, span: Span) -> Typed:
    """Supplies and forces until the type's own form shows."""
    while True:
        term, type = supply(el, term, type, span)
        goal = el.whnf(type)
        if not isinstance(goal, VBang):
            return term, type
        term, type = rule_force(term), goal.type


def rule_apply(el: Elaborator, type: Value, span: Span) -> tuple[Term, Value] | None:
    """Rule (apply) of Proto-Quipper-D, Definition C.3.

        Γ1 ⊢ M : Circ(S, U)  and  Γ2 ⊢ N : S   give   Γ1 + Γ2 ⊢ apply(M, N) : U

    Here that is written `M N`, and becomes `force (unbox M) N`.

    The function that opens a circuit or a channel, and the type of what it gives once forced.
    """
    if not (isinstance(type, Rigid) and type.head in (CIRC, QCHAN) and len(type.spine) == 2):
        return None
    opener: Term = Ref(el.surroundings.prelude["unbox" if type.head is CIRC else "unboxChan"], span)
    ends = [embed(end) for end in type.arguments]
    for end in ends:
        opener = App(opener, end, Mode.FORALL)
    return opener, el.solver.eval(arrow(*ends))


class _Mismatch:
    """The error for a coercion that fails. It shows the type that was found with its unwritten arguments supplied."""

    def __init__(self, el: Elaborator, span: Span, expected: Value, found: Value) -> None:
        self.solver = el.solver
        self.span = span
        self.expected = expected
        self.found = found
        self.caller = el.caller[0] if el.caller and el.caller[1] == span else None

    def __call__(self) -> PQError:
        return mismatch(self.solver, self.span, self.expected, self.found, self.caller)


def rule_conversion(el: Elaborator, term: Term, type: Value, expected: Value, span: Span) -> Term:
    """The conversion rule of Proto-Quipper-D, Definition 3.9. No paper names it, so the name is ours.

        Γ ⊢ M : A  and  A, B have one normal form   give   Γ ⊢ M : B

    The coercions that it inserts are ours.

    Turns a term of one type into one of the type expected, or raises the mismatch.
    """
    blame = _Mismatch(el, span, expected, type)
    coerced = _coerce(el, term, type, expected, span, blame, is_whole=True)
    if coerced is None:
        raise blame()
    return coerced


def _coerce(
    el: Elaborator, term: Term, type: Value, expected: Value, span: Span, blame: _Mismatch, is_whole: bool = False
) -> Term | None:
    solver = el.solver
    goal = el.whnf(expected)
    if isinstance(goal, VBang) or (isinstance(goal, VPi) and goal.mode is not Mode.EXPLICIT):
        if solver.unify(type, expected):
            return term
        return el.check(Elaborated(span, term, type), expected)
    term, type = supply(el, term, type, span)
    found = el.whnf(type)
    if is_whole:
        blame.found = type
    unknown = goal.meta if isinstance(goal, Flex) and not goal.spine else None
    if isinstance(found, VBang):
        keeps_bang = unknown is not None and (unknown.reusable or el.strict) and not (unknown.plain or unknown.numeric)
        if not keeps_bang:
            return _coerce(el, rule_force(term), found.type, expected, span, blame, is_whole)
    if isinstance(found, VPi) and unknown and unknown.reusable and _is_closed_function(term):
        term, type = Suspend(term, span, inserted=el.sections.get(term, ())), VBang(type)
    if isinstance(goal, VPi) and (opened := rule_apply(el, found, span)):
        opener, type = opened
        call = App(opener, term)
        el.unboxed[call] = found
        term, found = Force(call), type
    if isinstance(goal, VSigma) and binds_lift(solver, goal):
        return term if solver.unify(type, expected) else rule_tag(el, term, type, goal, blame)
    if solver.unify(type, expected, blame):
        return term
    if isinstance(goal, VPi) and isinstance(found, VPi):
        return solver.attempt(lambda: _adapt(el, term, found, goal, span, blame))
    return term if el.strategy.decorates and solver.unify_but_for_bangs(type, expected) else None


def _is_closed_function(term: Term) -> bool:
    head, applications = unapply(term)
    return isinstance(head, Lam | Ref) and all(application.mode.erased for application in applications)


def rule_tag(el: Elaborator, term: Term, type: Value, goal: VSigma, blame: Blame) -> Term | None:
    """The tag rule, which is ours.

        Γ ⊢ M : v {A} {B}   gives   Γ ⊢ (v, M) : (u : Bool) * u {A} {B}

    A value of type `v {A} {B}`, with `v` in scope, has the binding form too.
    """
    solver = el.solver
    lifted = as_lifted(solver, solver.resolve(type))
    var = None if lifted is None else as_variable(lifted[0])
    if var and solver.unify(type, solver.codomain(goal, Rigid(var)), blame):
        return core.Pair(Local(var), term, embed(goal))
    return term if solver.unify(type, goal, blame) else None


def _adapt(el: Elaborator, term: Term, found: VPi, goal: VPi, span: Span, blame: _Mismatch) -> Term | None:
    """Wraps a function whose type differs from the one wanted only in where `!` stands."""
    solver = el.solver
    function = Var("%function", embed(found), span)
    var = Var("%argument", embed(goal.domain), span)
    try:
        argument = _coerce(el, Local(var, span), goal.domain, found.domain, span, blame)
        if argument is None:
            return None
        if found.term.dependent:
            argument = transparency.mentioned_by_type(el, argument, span)
        call, result = App(Local(function, span), argument), solver.codomain(found, solver.eval(argument))
        el.note_call(call, found, result, span)
        body = _coerce(el, call, result, solver.codomain(goal, Rigid(var)), span, blame)
    except PQError as error:
        if error.kind != "type":
            raise
        return None
    if body is None:
        return None
    # A closed value need not be held in a linear variable, which a `lift` could not capture.
    is_closed = _is_closed_function(term) and transparency.can_be_repeated(el, term)
    wrapper = Lam(var, _replace(body, function, term) if is_closed else body)
    el.results[wrapper] = solver.codomain(goal, Rigid(var))
    return wrapper if is_closed else Let(function, term, wrapper)


def _replace(body: Term, function: Var, term: Term) -> Term:
    """Puts `term` wherever the body applies the variable `function`."""
    for part in list(subterms(body)):
        if isinstance(part, App) and isinstance(part.function, Local) and part.function.var is function:
            part.function = term
    return body
