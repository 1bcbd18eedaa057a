"""Boxed circuits. A box refers to the boxes that it calls, so it can stand for far more gates than it holds."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar, assert_never, cast

from pq_kernel.circuit.gates.gate_spec import Gate, measuring_error
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.traversal.op_visitor import BoxVisitor
from pq_kernel.circuit.wires import Bit, Wire

T = TypeVar("T")
CONTROL_PREFIX = "control "  # goes before a box's name once for each control wire, and pictures draw it as a dot


class _Summary(NamedTuple):
    size: int
    measuring_gate: Gate | None
    plain: bool
    only_qubits: bool
    has_ancillas: bool


class Box:
    """A circuit without lifts. Its wire numbers are its own, and it never changes once made."""

    __slots__ = ("_children", "inputs", "memo", "name", "names", "ops", "outputs")

    def __init__(
        self,
        inputs: tuple[Wire, ...],
        outputs: tuple[Wire, ...],
        ops: Sequence[Apply | Call],
        name: str = "",
        names: Mapping[int, str] | None = None,
    ) -> None:
        self.inputs = inputs
        self.outputs = outputs
        self.ops = ops
        self.name = name
        self.names: Mapping[int, str] = names or {}
        self.memo: dict[object, Any] = {}
        self._children: tuple[Box, ...] | None = None

    @property
    def children(self) -> tuple[Box, ...]:
        """The boxes that this one calls directly, each once."""
        if self._children is None:
            self._children = tuple({op.box: None for op in self.ops if type(op) is Call})
        return self._children

    @property
    def size(self) -> int:
        """The number of gates with every call expanded."""
        return bottom_up(self, _summarise).size

    @property
    def measuring_gate(self) -> Gate | None:
        """The first gate that measures or discards, at any depth."""
        return bottom_up(self, _summarise).measuring_gate

    @property
    def measures(self) -> bool:
        return self.measuring_gate is not None

    @property
    def plain(self) -> bool:
        """Whether controlling the box is just controlling each of its gates, other than Init0 and Term0."""
        return bottom_up(self, _summarise).plain

    @property
    def only_qubits(self) -> bool:
        """Whether no wire is a bit, at any depth."""
        return bottom_up(self, _summarise).only_qubits

    @property
    def has_ancillas(self) -> bool:
        """Whether a wire starts or ends inside, at any depth."""
        return bottom_up(self, _summarise).has_ancillas

    @property
    def sources(self) -> tuple[int | None, ...]:
        """For each output, the position of the input that runs through to it, or None if it starts inside."""
        if "sources" not in self.memo:
            positions = {wire: position for position, wire in enumerate(self.inputs)}
            self.memo["sources"] = tuple(map(positions.get, self.outputs))
        return cast("tuple[int | None, ...]", self.memo["sources"])

    def call(self, inputs: tuple[Wire, ...], fresh: Callable[[], int]) -> Call:
        """This box applied to outer wires. `fresh` numbers the wires that it starts."""
        outputs = [
            type(inner)(fresh() if source is None else inputs[source])
            for inner, source in zip(self.outputs, self.sources, strict=True)
        ]
        return Call(self, inputs, tuple(outputs))

    def reverse(self) -> Box:
        """The box run backwards. Reversing it again gives the same box."""
        if self.measuring_gate is not None:
            raise measuring_error(self.measuring_gate, "reversed")
        return bottom_up(self, _reversed)


def bottom_up(box: Box, compute: Callable[[Box], T], key: object = None) -> T:
    """`compute(box)`, remembered under `key`. Every box below is computed first, so `compute` never recurses deeply."""
    key = key or compute
    pending = [box]
    while key not in box.memo:
        current = pending[-1]
        missing = [child for child in current.children if key not in child.memo]
        if missing:
            pending += missing
        elif key not in pending.pop().memo:
            current.memo[key] = compute(current)
    return cast("T", box.memo[key])


def _summarise(box: Box) -> _Summary:
    size, measuring = 0, None
    plain = set(box.inputs) == set(box.outputs)
    only_qubits, has_ancillas = Bit not in map(type, box.inputs), False
    for op in box.ops:
        if isinstance(op, Apply):
            size += 1
            spec = op.gate.spec
            plain = plain and not spec.is_bit_logic  # a qubit may not control it, so it is looked at gate by gate
            if spec.outputs is not spec.inputs:
                measuring = measuring or (op.gate if spec.measures else None)
                plain = plain and spec.role in ("init", "term") and not spec.value
                only_qubits = only_qubits and "bit" not in spec.outputs
                has_ancillas = has_ancillas or len(spec.outputs) != len(spec.inputs)
        elif isinstance(op, Call):
            inner = bottom_up(op.box, _summarise)
            size += inner.size
            measuring = measuring or inner.measuring_gate
            plain = plain and inner.plain and op.controllable
            only_qubits, has_ancillas = only_qubits and inner.only_qubits, has_ancillas or inner.has_ancillas
        else:
            assert_never(op)
    return _Summary(size, measuring, plain, only_qubits, has_ancillas)


class _Inverter(BoxVisitor[Apply | Call]):
    """Gives the operation that undoes each one."""

    def __init__(self) -> None:
        self._inverses: dict[Gate, Gate] = {}

    def on_gate(self, op: Apply) -> Apply:
        gate = op.gate
        inverse = self._inverses.get(gate) or self._inverses.setdefault(gate, gate.inverse())
        if inverse is gate:
            return op
        return Apply(inverse, gate.wires_out(op.wires) + op.wires[len(gate.spec.outputs) :], op.controls)

    def on_call(self, op: Call) -> Call:
        uncomputes = not op.controllable and not op.uncomputes
        return Call(op.box.reverse(), op.outputs, op.inputs, op.controls, op.controllable, uncomputes)


def _reversed(box: Box) -> Box:
    ops = list(map(_Inverter().visit, reversed(box.ops)))
    result = Box(box.outputs, box.inputs, ops, _reversed_name(box.name), box.names)
    result.memo[_reversed] = box
    return result


def _reversed_name(name: str) -> str:
    if not name:
        return ""
    return name.removesuffix("†") if name.endswith("†") else f"{name}†"
