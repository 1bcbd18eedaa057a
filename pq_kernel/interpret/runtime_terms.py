"""The terms that arise only while a program runs, and ways to read a value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from pq_kernel import core
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.core import Mode, Term, Var
from pq_kernel.core.builtins import BIT, QUBIT, UNIT_VALUE, UNIVERSE

UNIT = core.Ref(UNIT_VALUE)
Elimination = core.App | core.Force


class WireLabel(Var):
    """A wire between two gates. To a type checker it is a linear variable that nothing binds."""

    __slots__ = ("wire",)

    def __init__(self, name: str, wire: Wire) -> None:
        super().__init__(name, core.Ref(QUBIT if isinstance(wire, Qubit) else BIT))
        self.wire = wire


class Unrolled(core.Suspend):
    """What a name that `let rec` binds is replaced by. It is long, so it goes on being shown by that name."""

    __slots__ = ("name",)

    def __init__(self, name: str, body: Term) -> None:
        super().__init__(body)
        self.name = name


class RunTimeConstant(core.Global):
    """A value that no program can write. It is a value whatever it is applied to."""


class BoxedCircuit(RunTimeConstant):
    """The value (a, C, b): a circuit, with the values that hold the labels of its inputs and its outputs.

    A function that lifts has no one circuit, so its box is a channel, which keeps the `function` instead.
    As a term it is applied to its own type, where substitution can reach that.
    """

    box: Box | None = None
    gate: Term | None = None  # the gate that it stands for, if it was written as one. It then has a `function` too
    function: Term
    input: Term
    output: Term
    half: Literal["", "compute", "uncompute"] = ""  # of a conjugation

    def at(self, type: Term) -> Term:
        own = Var("type", UNIVERSE, erased=True)
        self.type = core.Pi(own, core.Local(own), Mode.FORALL)
        return core.App(core.Ref(self), type, Mode.FORALL)


def spine(term: Term) -> tuple[Term, list[Elimination]]:
    """The head of a term, and its applications and forces from the first to the last."""
    eliminations: list[Elimination] = []
    while isinstance(term, Elimination):
        eliminations.append(term)
        term = term.function if isinstance(term, core.App) else term.body
    return term, eliminations[::-1]


def target_of(term: Term) -> core.Global | None:
    head = spine(term)[0]
    return head.target if isinstance(head, core.Ref) else None


def arguments(term: Term) -> list[Term]:
    """Those that are there at run time."""
    return [each.argument for each in spine(term)[1] if isinstance(each, core.App) and not each.mode.erased]


def components(term: Term) -> tuple[Term, Term]:
    assert isinstance(term, core.Pair)
    return term.left, term.right


def is_type(term: Term) -> bool:
    return isinstance(term, core.Pi | core.Sigma | core.Bang) or isinstance(target_of(term), core.DataType)


def labels_in(term: Term, closures: bool = True) -> list[WireLabel]:
    """The labels that a term holds, from left to right. Those that only its types mention are not held."""
    found: dict[WireLabel, None] = {}
    pending, seen = [term], set()
    while pending:
        term = pending.pop()
        if term in seen or is_type(term):
            continue
        seen.add(term)
        match term:
            case core.Local(var=WireLabel() as label):
                found[label] = None
            case core.Pair():
                pending += term.right, term.left
            case core.App() if closures or isinstance(target_of(term), core.Constructor):
                pending += [term.function] if term.mode.erased else [term.argument, term.function]
            case core.Lam() | core.Force() | core.NoDynLift() | core.Drop() | core.LetRec() if closures:
                pending.append(term.body)
            case core.Let():
                pending += [term.body] if term.var.erased else [term.body, term.value]
            case core.Match():
                pending += reversed([*term.scrutinees, *[arm.body for arm in term.arms]])
    return list(found)


def with_wires(value: Term, wires: Sequence[Term], wire_type: Term | None = None) -> Term:
    """Data with something else in place of each label, in order. `wire_type` is their type, if they are not wires."""
    return _with_wires(value, dict(zip(labels_in(value, closures=False), wires, strict=True)), wire_type)


def _with_wires(term: Term, wires: dict[WireLabel, Term], wire_type: Term | None) -> Term:
    match term:
        case core.Local(var=WireLabel() as label):
            return wires.get(label, term)
        case core.Ref(target=core.DataType(sort="qubit" | "bit")):
            return wire_type or term
        case core.Pair():
            left, right = _with_wires(term.left, wires, wire_type), _with_wires(term.right, wires, wire_type)
            return core.Pair(left, right, term.type and _with_wires(term.type, wires, wire_type))
        case core.Sigma() if wire_type and not term.dependent:
            first = Var("_", _with_wires(term.var.type, wires, wire_type))
            return core.Sigma(first, _with_wires(term.body, wires, wire_type), dependent=False)
        case core.App() if isinstance(target := target_of(term), core.Constructor) or (
            isinstance(target, core.DataType) and target.sort in ("data", "simple")
        ):
            function = _with_wires(term.function, wires, wire_type)
            return core.App(function, _with_wires(term.argument, wires, wire_type), term.mode)
    return term


def truth(holds: bool, type: Term) -> Term:
    """A value of this type of Booleans. A .dpq file declares its own."""
    assert isinstance(type, core.Ref) and isinstance(type.target, core.DataType)
    return next(core.Ref(each) for each in type.target.constructors if each.name == str(holds))


def as_python(value: Term) -> object:
    """A number or a Boolean as such. Of anything else, only the constructor is kept."""
    successors = 0
    while isinstance(target := target_of(value), core.Constructor) and target.data.is_unary:
        if not target.arity:
            return successors
        successors, value = successors + 1, arguments(value)[0]
    if isinstance(value, core.Lit):
        return value.value + successors
    if isinstance(value, core.Ref) and value.target.name in ("False", "True"):
        return value.target.name == "True"
    return (target,) if isinstance(value, core.Ref) else (target, None)
