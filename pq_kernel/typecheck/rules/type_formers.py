"""Arrows, quantifiers, tensors, `!` and lifted types."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import Bang, DataType, Definition, Local, Mode, Pi, Ref, Sigma, Term, Var
from pq_kernel.core.builtins import BOOL, TYPE, arrow, tensor
from pq_kernel.syntax import surface
from pq_kernel.typecheck.added_names import is_added
from pq_kernel.typecheck.errors import constraint_errors
from pq_kernel.typecheck.normalise.lifted_types import lifted_type
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VPi, is_global
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.normalise.telescopes import Telescope
from pq_kernel.typecheck.normalise.term_traversal import dependencies
from pq_kernel.typecheck.rules import applications, names

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

_MODES = {"explicit": Mode.EXPLICIT, "implicit": Mode.IMPLICIT, "forall": Mode.FORALL}


def elaborate(el: Elaborator, expr: surface.Expr) -> Typed:
    if not el.solver.in_type:
        return el.rule_shape(el.in_type(expr, Rigid(TYPE))[0], expr.span), Rigid(TYPE)
    goals = len(el.solver.goals)
    with el.scope():
        form = _form(el, expr)
    if not isinstance(expr, surface.Arrow | surface.Bang):
        el.solver.settle_dictionaries(goals)
    return form, Rigid(TYPE)


def _form(el: Elaborator, expr: surface.Expr) -> Term:
    match expr:
        case surface.Arrow() | surface.Quantified():
            return rule_function_type(el, expr)
        case surface.DependentPair():
            return rule_pair_type(el, expr)
        case surface.Bang():
            return rule_bang_type(el, expr)
    assert isinstance(expr, surface.LiftedType)
    return rule_lifted_type(el, expr)


def rule_function_type(el: Elaborator, expr: surface.Arrow | surface.Quantified) -> Term:
    """The function type rule of Proto-Quipper-D, Definition C.2. No paper names it, so the name is ours.

    Φ, x : Sh(A) ⊢ B : Type   gives   Φ ⊢ (x : A) -> B : Type
    """
    if isinstance(expr, surface.Arrow):
        return arrow(el.type(expr.domain), el.type(expr.codomain))
    binders = telescope(el, expr.binders)
    body = el.type(expr.body)
    for var, mode in reversed(binders):
        body = Pi(var, body, mode, _may_mention(body, var) or (mode is Mode.INSTANCE and _may_use(body, var)))
    return body


def rule_pair_type(el: Elaborator, expr: surface.DependentPair) -> Term:
    """The pair type rule of Proto-Quipper-D, Definition C.2. No paper names it, so the name is ours.

    Φ, x : Sh(A) ⊢ B : Type   gives   Φ ⊢ (x : A) * B : Type
    """
    ((var, _),) = telescope(el, [expr.binder])
    body = el.type(expr.body)
    return Sigma(var, body, _may_mention(body, var))


def rule_bang_type(el: Elaborator, expr: surface.Bang) -> Term:
    """The bang type rule of Proto-Quipper-D, Definition C.2. No paper names it, so the name is ours.

    Φ ⊢ A : Type   gives   Φ ⊢ !A : Type
    """
    return Bang(el.type(expr.type))


def _may_mention(body: Term, var: Var) -> bool:
    if var.name == "_":
        return False
    variables, metas = dependencies(body)
    return var in variables or any(meta.goal is None and meta.stamp > var.stamp for meta in metas)


def _may_use(body: Term, dictionary: Var) -> bool:
    variables, metas = dependencies(body)
    return dictionary in variables or any(meta.goal is not None for meta in metas)


def telescope(el: Elaborator, binders: list[surface.Binder]) -> Telescope:
    """Brings binders into scope, one after another."""
    result = []
    for binder in binders:
        type = embed(el.solver.fresh()) if binder.type is None else el.type(binder.type)
        mode = _MODES.get(binder.style) or constraint_mode(el, el.solver.eval(type), binder)
        var = el.bind(Var(binder.name, type, binder.span))
        el.solver.assume_variable(var, mode)
        result.append((var, mode))
    return result


def constraint_mode(el: Elaborator, constraint: Value, place: surface.Node) -> Mode:
    """How the evidence for a constraint is passed. Raises if the type is no constraint."""
    head = el.solver.force(constraint)
    quantified = isinstance(head, VPi)
    while isinstance(head, VPi):
        head = el.solver.force(el.solver.open(head)[1])
    sort = head.head.sort if isinstance(head, Rigid) and isinstance(head.head, DataType) else None
    if sort != "evidence" and (sort != "class" or quantified):
        raise constraint_errors.NotAConstraint(place.span).error()
    return Mode.EVIDENCE if sort == "evidence" else Mode.INSTANCE


def rule_lifted_type(el: Elaborator, expr: surface.LiftedType) -> Term:
    """The lifted type rule, which is ours.

        Φ, u : Bool ⊢ A : Type and B : Type   give   Φ ⊢ u {A} {B} : Type

    The notation is that of Proto-Quipper-K.

    `u {A} {B}` branches on a Boolean `u` that is in scope, and otherwise binds `u` itself.
    """
    name = expr.variable
    found = names.find(el, name)
    if isinstance(found, Var | Definition) and not is_added(found):
        type = el.whnf(el.solver.eval(found.type))
        if is_global(type, BOOL) or isinstance(type, Flex):
            return lifted_type(el.check(name, Rigid(BOOL)), el.type(expr.if_false), el.type(expr.if_true))
    var = el.bind(Var(name.text, Ref(BOOL), name.span))
    return Sigma(var, lifted_type(Local(var), el.type(expr.if_false), el.type(expr.if_true)))


def star(el: Elaborator, expr: surface.Binary, expected: Value | None) -> Typed:
    """`*` is the tensor on types and the product on numbers."""
    left = expr.left
    goal = el.goal(expected)
    is_tensor = not el.strict or (goal is not None and is_global(goal, TYPE))
    if not is_tensor and (goal is None or isinstance(goal, Flex)):
        left = names.Elaborated(left.span, *el.infer(left))
        is_tensor = is_global(el.whnf(left.type), TYPE)
    if is_tensor:
        return el.rule_shape(tensor(el.type(left), el.type(expr.right)), expr.span), Rigid(TYPE)
    return applications.rule_app(el, expr.operator, [left, expr.right], expected, expr.span)
