"""Lifted types. `u {A} {B}` is a match on the Boolean `u`; its binding form pairs that with `u` itself."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Arm, Match, PCon, Term
from pq_kernel.core.builtins import BOOL, FALSE, TRUE, UNIVERSE
from pq_kernel.typecheck.normalise.normaliser import Normaliser
from pq_kernel.typecheck.normalise.semantic_values import Matching, Value, VSigma, as_variable, is_global


def as_lifted(normaliser: Normaliser, type: Value) -> tuple[Value, Value, Value] | None:
    """The condition and the False and True arms, if the type is `u {A} {B}`."""
    if not isinstance(type, Matching) or type.spine or len(type.scrutinees) != 1:
        return None
    arms = {}
    for arm in type.term.arms:
        if isinstance(arm.patterns[0], core.PCon):
            arms[arm.patterns[0].constructor] = arm.body
    if arms.keys() != {FALSE, TRUE}:
        return None
    return type.scrutinees[0], normaliser.eval(arms[FALSE], type.env), normaliser.eval(arms[TRUE], type.env)


def binds_lift(normaliser: Normaliser, type: Value) -> bool:
    """Whether a type is the binding form of `u {A} {B}`."""
    if not (isinstance(type, VSigma) and type.term.dependent and is_global(normaliser.force(type.domain), BOOL)):
        return False
    var, body = normaliser.open(type)
    lifted = as_lifted(normaliser, normaliser.resolve(body))
    return lifted is not None and as_variable(lifted[0]) is var


def lifted_type(condition: Term, if_false: Term, if_true: Term) -> Term:
    arms = [Arm([PCon(TRUE, [], [])], if_true, None), Arm([PCon(FALSE, [], [])], if_false, None)]
    return Match([condition], arms, UNIVERSE)
