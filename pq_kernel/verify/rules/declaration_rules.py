"""The rules for what is declared at the top level."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Global, Mode, Term
from pq_kernel.core.builtins import FRESH
from pq_kernel.verify.conversion.domain import (
    SHAPE,
    BinderType,
    Both,
    Natural,
    Neutral,
    Rejected,
    Value,
    as_data,
    is_constructed,
    show,
)
from pq_kernel.verify.conversion.semiring import Semiring, has_no_root
from pq_kernel.verify.kinds import is_kind
from pq_kernel.verify.rules import phase_rules
from pq_kernel.verify.rules.term_rules import Checker
from pq_kernel.verify.term_parts import split_call
from pq_kernel.verify.type_properties import fields, has


def is_finished(target: Global) -> bool:
    if isinstance(target, core.Definition):
        return target.body is not None
    return not isinstance(target, core.DataType) or target.finished


def check_global(checker: Checker, target: Global) -> None:
    type = checker.type(target.type, {})
    if isinstance(target, core.Definition) and target.body:
        checker.own_methods = target.methods
        checker.check(target.body, type, {})
        phase_rules.check_spelt_out(checker, target)
        if target.silent and not has(checker, "Parameter", type):
            raise Rejected("linearity", "it is worked out only once, but its type is linear")
    elif isinstance(target, core.DataType):
        _check_data(checker, target, type)
    elif isinstance(target, core.Constructor):
        _check_constructor(target, type)
    elif isinstance(target, core.GateDefinition):
        for parameter in fields(checker, target, [])[: target.parameters]:
            if not has(checker, "Parameter", parameter):
                raise Rejected("linearity", f"a gate takes a {show(parameter)} for a parameter")


def _check_data(checker: Checker, data: core.DataType, kind: Value) -> None:
    if not is_kind(checker, kind):
        raise Rejected("type", "its kind does not end in `Type`")
    for part in *data.constructors, *data.methods, *data.defaults.values():
        checker.type_of(part)  # so that it is checked in its turn
    if data.sort == "simple":
        _check_one_shape(checker, data)
    if data.maker:
        checker.makes_wires = True
        with checker.staged(SHAPE):  # its arguments are the indices of a type
            checker.check(data.maker, _maker_type(checker, Neutral(data), kind), {})
        _check_only_makes_wires(checker, data.maker)


def _check_constructor(constructor: core.Constructor, type: Value) -> None:
    """A match gives back exactly what the constructor was given at run time."""
    modes = []
    while isinstance(type, BinderType):
        modes.append(type.mode)
        type = type.open()
    erased = constructor.data.parameters + constructor.indices
    if modes != [Mode.FORALL] * erased + [Mode.EXPLICIT] * constructor.arity or as_data(type) is not constructor.data:
        raise Rejected("type", "its type does not fit its fields")


def _maker_type(checker: Checker, data: Value, kind: Value) -> Value:
    """A maker takes what its type takes, and gives a value of that type."""
    binder = checker.reduce(kind)
    if not isinstance(binder, BinderType):
        return data

    def codomain(argument: Value) -> Value:
        return _maker_type(checker, checker.apply(data, [(argument, binder.mode)]), binder.codomain(argument))

    return BinderType(binder.mode, binder.domain, codomain)


def _check_only_makes_wires(checker: Checker, maker: Term) -> None:
    """A maker runs against the real circuit, so each of its arms is a constructor, given fresh wires for each field."""
    while isinstance(maker, core.Lam):
        maker = maker.body
    is_match = isinstance(maker, core.Match) and all(isinstance(index, core.Local) for index in maker.scrutinees)
    for body in [arm.body for arm in maker.arms] if isinstance(maker, core.Match) and is_match else [maker]:
        head, applications = split_call(body)
        if not (isinstance(head, core.Ref) and isinstance(head.target, core.Constructor)):
            raise Rejected("type", "its wires are not made by a constructor")
        for field in [application.argument for application in applications if not application.mode.erased]:
            match field:
                case core.App(function=core.Ref(target=target), argument=type) if target is FRESH:
                    phase_rules.check_working_out(checker, type, {})
                case _:
                    raise Rejected("type", "a field is not made of fresh wires")


def _check_one_shape(checker: Checker, data: core.DataType) -> None:
    """A box is made for one shape of its input, and would leave the other wires of a different one behind."""
    earlier: list[list[Value]] = []
    for constructor in data.constructors:
        type = checker.eval(constructor.type, {})
        while isinstance(type, BinderType):
            type = type.open()
        indices = type.arguments[data.parameters :] if isinstance(type, Neutral) else []
        if not all(are_apart(checker, indices, others) for others in earlier):
            raise Rejected("evidence", f"`{constructor.name}` is for the same index as an earlier constructor")
        earlier.append(indices)


def are_apart(checker: Checker, ours: list[Value], theirs: list[Value]) -> bool:
    """Whether two rows of indices differ, whatever their variables stand for."""
    pending = list(zip(ours, theirs, strict=True))
    while pending:
        one, other = map(checker.reduce, pending.pop())
        if isinstance(one, Natural) or isinstance(other, Natural):
            if has_no_root(Semiring(checker).minus(one, other)):
                return True
        elif isinstance(one, Both) and isinstance(other, Both):
            pending += (one.left, other.left), (one.right, other.right)
        elif is_constructed(one) and is_constructed(other):
            if one.head is not other.head:
                return True
            pending += zip(one.arguments, other.arguments, strict=True)
    return False
