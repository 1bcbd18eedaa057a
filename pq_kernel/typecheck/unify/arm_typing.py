"""Whether a term that was found inside an arm is still well typed outside it.

Where `b` is `True`, a variable `x : b {Bool} {Nat}` is a number, and `Vec Qubit x` is a type. Outside that arm it is
not, so it must not become the type of the whole match, nor the solution of an older metavariable.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.core import DataType
from pq_kernel.core.builtins import NAT, TYPE
from pq_kernel.typecheck.normalise.semantic_values import (
    Facts,
    Flex,
    Matching,
    Rigid,
    Value,
    VBang,
    VLam,
    VNat,
    VPair,
    VPi,
    VSigma,
    VSuspend,
)

if TYPE_CHECKING:
    from pq_kernel.typecheck.unify.unifier import Unifier


def needs_arm(unifier: Unifier, value: Value, type: Value, outside: Facts) -> bool:
    """Whether some part of the value has the type of its place under the facts in force, but not under `outside`."""
    inside = unifier.facts
    if inside.refined is outside.refined and inside.equations is outside.equations:
        return False
    pending: list[tuple[Value, Value | None]] = [(value, type)]
    while pending:
        unifier.spend()
        part, wanted = pending.pop()
        part = unifier.resolve(part)
        own = _own_type(unifier, part, pending)
        if own is None:
            continue
        with unifier.under(outside):
            fits, shows = _fits(unifier, own, wanted), _fits(unifier, own, None)
        # The place's type may have the arm's variables renamed, so it is enough that only the arm shows a form.
        is_shown = not shows and wanted and _fits(unifier, own, None) and _fits(unifier, wanted, None)
        if not fits and (is_shown or _fits(unifier, own, wanted)):
            return True
        pending += _components(unifier, part, wanted)
    return False


def _own_type(unifier: Unifier, part: Value, pending: list[tuple[Value, Value | None]]) -> Value | None:
    """The type that a value's head gives it. Its arguments are added to `pending`, each with the type of its place."""
    if isinstance(part, VNat):
        pending += [(atom, Rigid(NAT)) for _, atoms in part.products for atom in atoms]
        return Rigid(NAT)
    if not isinstance(part, Rigid | Flex):
        return _ANY
    type = part.meta.type if isinstance(part, Flex) else unifier.eval(part.head.type)
    for count, (argument, _) in enumerate(part.spine):
        function = type and unifier.force(type)
        if function is not type and isinstance(part, Rigid):  # it may be a function only in this arm
            pending.append((Rigid(part.head, part.spine[:count]), function))
        if isinstance(function, VPi):
            pending.append((argument, function.domain))
            type = unifier.codomain(function, argument)
        else:
            type = function.type if isinstance(function, VBang) else None
    return type


_ANY = Value()  # the type of a value that has parts and no head


def _fits(unifier: Unifier, own: Value, wanted: Value | None) -> bool:
    """None is wanted of what is matched on: any type whose form shows."""
    if wanted is None:
        form = unifier.force(own)
        return own is _ANY or isinstance(form, VSigma) or (isinstance(form, Rigid) and isinstance(form.head, DataType))
    if own is _ANY:
        form = unifier.force(wanted)
        return not isinstance(unifier.unfold(form), Matching)
    return unifier.same(own, wanted, in_type=True)


def _components(unifier: Unifier, part: Value, wanted: Value | None) -> list[tuple[Value, Value | None]]:
    form = wanted and unifier.force(wanted)
    match part:
        case VPi() | VSigma():
            return [(part.domain, Rigid(TYPE)), (unifier.open(part)[1], Rigid(TYPE))]
        case VBang():
            return [(part.type, Rigid(TYPE))]
        case VPair() if isinstance(form, VSigma):
            return [(part.left, form.domain), (part.right, unifier.codomain(form, part.left))]
        case VLam() if isinstance(form, VPi):
            var, result = unifier.open(form)
            return [(unifier.apply(part, Rigid(var), form.mode), result)]
        case VSuspend() if isinstance(form, VBang):
            return [(unifier.eval(part.body, part.env), form.type)]
        case Matching():
            parts: list[tuple[Value, Value | None]] = [(scrutinee, None) for scrutinee in part.scrutinees]
            if unifier.force(part) is part:  # a match that this arm decides knows by itself what the arm knows
                type = unifier.eval(part.term.type, part.env)
                parts += [(unifier.eval(arm.body, part.env), type) for arm in part.term.arms]
            return parts
    return []
