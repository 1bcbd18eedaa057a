"""The rules for what is declared at the top level."""

from __future__ import annotations

from pq_kernel.typecheck import core
from pq_kernel.typecheck.core import Global
from pq_kernel.typecheck.recheck import derivation
from pq_kernel.typecheck.recheck.terms import Checker
from pq_kernel.typecheck.recheck.values import Binder, Neutral, Rejected, Stage, Value


def is_finished(target: Global) -> bool:
    if isinstance(target, core.Definition):
        return target.body is not None
    return not isinstance(target, core.DataType) or target.finished


def check_global(checker: Checker, target: Global) -> None:
    type = checker.type(target.type, {})
    if isinstance(target, core.Definition) and target.body:
        checker.whole(target.body, type, {})
        if target.silent and not derivation.has(checker, "Parameter", type):
            raise Rejected("linearity", "it is worked out only once, but its type is linear")
    elif isinstance(target, core.DataType):
        if not derivation.is_kind(checker, type):
            raise Rejected("type", "its kind does not end in `Type`")
        for part in *target.constructors, *target.methods, *target.defaults.values():
            checker.infer(core.Ref(part), {})  # so that it is checked in its turn
        if target.maker:
            checker.makes_wires = True
            with checker.staged(Stage.SHAPE):  # its arguments are the indices of a type
                checker.check(target.maker, _maker_type(checker, Neutral(target), type), {})


def _maker_type(checker: Checker, data: Value, kind: Value) -> Value:
    """A maker takes what its type takes, and gives a value of that type."""
    binder = checker.reduce(kind)
    if not isinstance(binder, Binder):
        return data

    def codomain(argument: Value) -> Value:
        return _maker_type(checker, checker.apply(data, [(argument, binder.mode)]), binder.codomain(argument))

    return Binder(binder.mode, binder.domain, codomain)
