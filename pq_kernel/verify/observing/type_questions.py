"""What the second checker can say of a type: its shape, its qualities, its inputs, and its form on one branch."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Mode, Term, Var
from pq_kernel.core.builtins import CIRC, QCHAN, UNIT, UNIVERSE, arrow
from pq_kernel.verify.conversion.domain import (
    Atom,
    BinderType,
    Both,
    Branching,
    Neutral,
    Reusable,
    Value,
    as_data,
    fresh,
)
from pq_kernel.verify.kinds import is_kind
from pq_kernel.verify.observing.readback import BindingOf, ReadingChecker
from pq_kernel.verify.type_properties import Quality, fields, has

SHAPE_OF = core.Global("Sh")  # stands where a shape cannot be written out
SHAPE_OF.type = arrow(UNIVERSE, UNIVERSE)


class ShapeReader(ReadingChecker):
    """Reads a type back as its shape: Proto-Quipper-D, Definitions 3.2 and 4.2."""

    def __init__(self, binding_of: BindingOf) -> None:
        super().__init__(binding_of)
        self.with_own_wires: dict[core.DataType, None] = {}  # data types whose shapes have no name

    def shape(self, type: Value, room: int = 200) -> Term:
        if has(self, "Parameter", type) or not room:
            return self.read_back(type) if room else _unwritten(self.read_back(type))
        match reduced := self.reduce(type):
            case BinderType(mode=mode):
                var, argument = self.opened(reduced.domain, self.binder_name(reduced))
                var.type = self.shape(reduced.domain, room - 1) if mode in (None, Mode.EXPLICIT) else var.type
                body = self.shape(reduced.codomain(argument), room - 1)
                dependent = var in self._mentioned
                return core.Pi(var, body, mode, dependent) if mode else core.Sigma(var, body, dependent)
            case Neutral(head=core.DataType(sort="qubit" | "bit")):
                return core.Ref(UNIT)
            case Neutral(head=core.DataType() as data):
                return self._data_shape(data, reduced, room)
            case Branching() if (arms := self.closed_arms(reduced)) is not None:
                shapes = [self.shape(arm, room - 1) for arm in arms]
                rows = [core.Arm(arm.patterns, new, None) for arm, new in zip(reduced.term.arms, shapes, strict=True)]
                return core.Match([self.read_back(each) for each in reduced.scrutinees], rows, UNIVERSE)
        return _unwritten(self.read_back(type))

    def _data_shape(self, data: core.DataType, type: Neutral, room: int) -> Term:
        kinds = fields(self, data, type.arguments)
        are_types = [as_data(self.reduce(kind)) is UNIVERSE.target for kind in kinds]
        blank = [self.name(UNIT) if is_type else each for is_type, each in zip(are_types, type.arguments, strict=False)]
        if len(blank) != len(type.spine) or not has(
            self, "Parameter", Neutral(data, tuple((each, Mode.EXPLICIT) for each in blank))
        ):
            self.with_own_wires[data] = None
            return _unwritten(self.read_back(type))
        shape: Term = core.Ref(data)
        for is_type, argument in zip(are_types, type.arguments, strict=True):
            shape = core.App(shape, self.shape(argument, room - 1) if is_type else self.read_back(argument))
        return shape

    def field_shapes(self, data: core.DataType) -> list[tuple[core.Constructor, list[Term]]]:
        found = []
        for constructor in data.constructors:
            type, shapes = self.eval(constructor.type, {}), []
            while isinstance(type, BinderType):
                shapes += [self.shape(type.domain)] if type.mode is Mode.EXPLICIT else []
                type = type.codomain(self.opened(type.domain, self.binder_name(type))[1])
            found.append((constructor, shapes))
        return found


def _unwritten(type: Term) -> Term:
    return core.App(core.Ref(SHAPE_OF), type)


def opened_type(checker: ReadingChecker, type: Term) -> Value:
    """A type with the `forall`s at its front taken for unknown types."""
    value = checker.type(type, checker)
    while isinstance(value, BinderType) and value.mode is Mode.FORALL:
        value = value.codomain(Neutral(Atom(checker.binder_name(value), value.domain)))
    return value


def qualities(checker: ReadingChecker, type: Value) -> list[str]:
    """Which of `Parameter` and `Simple` hold."""
    names: tuple[Quality, ...] = ("Parameter", "Simple")
    return [name for name in names if has(checker, name, type)]


def is_family_kind(checker: ReadingChecker, type: Term) -> bool:
    return is_kind(checker, checker.type(type, checker))


def wire_inputs(
    checker: ReadingChecker, type: Value, forces: bool = False
) -> tuple[list[Term | None], Value, core.DataType | None]:
    """The types of the wires that a function or a circuit takes, with None for each `force`, and what it then gives.

    There are none unless every argument is of a simple type. The last part says if it is a `Circ` or a `QChan`.
    A suspension that takes no wires is forced only if `forces`.
    """
    inputs: list[Term | None] = []
    result = rest = type
    while True:
        rest = checker.reduce(rest)
        if isinstance(rest, Reusable):
            inputs, rest = [*inputs, None], rest.type
        elif isinstance(rest, Neutral) and rest.head in (CIRC, QCHAN) and not any(inputs):
            return [*inputs, checker.read_back(rest.arguments[0])], rest.arguments[1], as_data(rest)
        elif isinstance(rest, BinderType) and rest.mode:
            if rest.mode is not Mode.EXPLICIT or not has(checker, "Simple", rest.domain):
                return [], type, None
            inputs.append(checker.read_back(rest.domain))
            result = rest = rest.codomain(fresh(rest.domain))
        else:
            break
    if forces and not any(inputs):
        return inputs, rest if inputs else type, None
    while inputs and inputs[-1] is None:
        inputs.pop()
    return inputs, result, None


def type_on_branch(checker: ReadingChecker, type: Value, value: Term) -> Term:
    """The type of a value, with each lifted type in it replaced by the side that the value takes."""

    def chosen(type: Value, value: Value) -> Value:
        pair = checker.reduce(type)
        if not (isinstance(pair, BinderType) and pair.mode is None and isinstance(value, Both)):
            return type
        second = chosen(pair.codomain(value.left), value.right)
        is_lifted = checker.deciding_boolean(checker.reduce(pair.open())) is not None
        return second if is_lifted else BinderType(None, chosen(pair.domain, value.left), lambda _: second)

    return checker.read_back(chosen(type, checker.eval(value, _Wires())))


class _Wires:
    def get(self, var: Var, /) -> Value:
        return fresh()
