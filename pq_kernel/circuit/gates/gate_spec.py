"""What is known about a gate. The gates themselves are listed in `gate_table`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from pq_kernel.circuit.circuit_errors import BitLogicNotReversible, BitLogicUnderQubit, IrreversibleCircuit, OpaqueGate
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.errors import InternalFault, PQError, at

if TYPE_CHECKING:
    from pq_kernel.circuit.ops import Controls
    from pq_kernel.source import Span

WireKind = Literal["qubit", "bit"]
Role = Literal["unitary", "init", "term", "measure", "discard", "opaque"]
Symbol = Literal["box", "xor", "dot", "swap", "init", "term", "meter", "discard"]
Undoing = Literal["itself", "the opposite angle", "the opposite angles, the last two exchanged"]
Matrix = Sequence[Sequence[complex]]
Expansion = Sequence[tuple["Gate", tuple[int, ...]]]  # gates in turn, each with the positions of its wires


class Meaning(NamedTuple):
    """A gate as a base gate on some of its wires, controlled by the others. Wires are given by position."""

    base: Gate
    targets: tuple[int, ...]
    controls: tuple[tuple[int, bool], ...] = ()


class GateSpec:
    """One row of the gate table.

    A base gate has a `matrix`, or a role other than "unitary". Any other gate is `defined` by a base gate and controls.
    `matrix`, `cirq`, `expansion`, `defined`, `label` and `t_count` are functions of the gate's parameters; `cirq` takes
    the Cirq module first.
    A row states its inverse: it is `undone_by` itself or the opposite angle, or `gate_table.pair` gives it another row.
    """

    def __init__(
        self,
        name: str,
        inputs: tuple[WireKind, ...],
        outputs: tuple[WireKind, ...] | None = None,
        parameters: tuple[str, ...] = (),
        *,
        role: Role = "unitary",
        undone_by: Undoing | None = None,
        help: str = "",
        matrix: Callable[..., Matrix] | None = None,
        cirq: Callable[..., Any] | None = None,
        qasm: str = "",
        expansion: Callable[..., Expansion] | None = None,
        defined: Callable[..., Meaning] | None = None,
        symbol: Symbol = "box",
        label: Callable[..., str] | None = None,
        value: bool = False,
        clifford_t: bool = False,
        t_count: Callable[..., int] | None = None,
        is_bit_logic: bool = False,
    ) -> None:
        self.name = name
        self.inputs = inputs
        self.outputs = inputs if outputs is None else outputs
        self.parameters = parameters  # "Real", "Nat" or "Bool"; an opaque gate may name other types
        self.role = role
        self.help = help
        self.matrix = matrix
        self.cirq = cirq
        self.qasm = qasm  # the name in OpenQASM's standard library
        self.expansion = expansion  # standard gates with the same matrix, phase included
        self.defined = defined
        self.symbol = symbol  # how the targets are drawn
        self.label = label
        self.value = value  # the state that an "init" makes or a "term" asserts
        self.clifford_t = clifford_t  # whether it needs no compiling to the Clifford+T gate set
        self.t_count = t_count  # what it adds to the T-count, unless it is under a quantum control
        self.is_bit_logic = is_bit_logic  # whether it is one of `bit_gates`, which touch no qubit
        self.measures = role in ("measure", "discard")
        self.inverse = self if undone_by else None  # undoes this gate, given the same parameters, negated if `negates`
        self.negates = undone_by not in (None, "itself")
        self.exchanges = undone_by == "the opposite angles, the last two exchanged"

    def __repr__(self) -> str:
        return f"<GateSpec {self.name}>"


class Gate:
    """A gate with its parameters, and the place in the source that applied it.

    Its wires are its inputs, then any outputs beyond them. Output `i` has the number of wire `i`.
    """

    __slots__ = ("_meaning", "parameters", "site", "spec")

    def __init__(self, spec: GateSpec, parameters: tuple[Any, ...] = (), site: Span | None = None) -> None:
        self.spec = spec
        self.parameters = parameters
        self.site = site
        self._meaning: Meaning | None = None

    def __repr__(self) -> str:
        return f"<Gate {self.name}{list(self.parameters) or ''}>"

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def meaning(self) -> Meaning:
        spec = self.spec
        if spec.defined is None:
            return Meaning(self, tuple(range(max(len(spec.inputs), len(spec.outputs)))))
        if self._meaning is None:
            base, targets, controls = spec.defined(*self.parameters)
            self._meaning = Meaning(Gate(base.spec, base.parameters, self.site), targets, controls)
        return self._meaning

    def resolve(self, wires: tuple[Wire, ...], controls: Controls = ()) -> tuple[Gate, tuple[Wire, ...], Controls]:
        """The base gate, its targets, and all its controls, when this gate is applied to `wires` under `controls`."""
        if self.spec.defined is None:
            return self, wires, controls
        base, targets, own = self.meaning
        return base, tuple([wires[i] for i in targets]), controls + tuple([(wires[i], on) for i, on in own])

    def wires_in(self, wires: tuple[Wire, ...]) -> tuple[Wire, ...]:
        return wires[: len(self.spec.inputs)]

    def wires_out(self, wires: tuple[Wire, ...]) -> tuple[Wire, ...]:
        spec = self.spec
        if spec.outputs is spec.inputs:
            return wires
        return tuple(
            [Qubit(wire) if kind == "qubit" else Bit(wire) for wire, kind in zip(wires, spec.outputs, strict=False)]
        )

    def inverse(self) -> Gate:
        spec = self.spec
        if spec.is_bit_logic and spec.inverse is None:
            raise BitLogicNotReversible(self.site).error()
        if spec.measures:
            raise measuring_error(self, "reversed")
        if spec.inverse is None:
            raise InternalFault(f"gate `{spec.name}` states no inverse", at(self.site))
        if spec.negates:
            angles = [-angle for angle in self.parameters]
            if spec.exchanges:
                angles[-2:] = angles[-1], angles[-2]
            return Gate(spec.inverse, tuple(angles), self.site)
        return self if spec.inverse is spec else Gate(spec.inverse, self.parameters, self.site)

    def matrix(self) -> Matrix:
        """The matrix of the base gate, on the targets alone."""
        base = self.meaning.base
        if base.spec.matrix is None:
            raise opaque_error(self)
        return base.spec.matrix(*base.parameters)

    def to_cirq(self, cirq: Any) -> Any:
        """The base gate as a Cirq gate with exactly that matrix. `cirq` is the module."""
        base = self.meaning.base
        if base.spec.cirq is not None:
            return base.spec.cirq(cirq, *base.parameters)
        import numpy  # a session starts without it

        return cirq.MatrixGate(numpy.array(self.matrix(), dtype=complex), name=base.name)

    @property
    def label(self) -> str:
        """The text for the gate's targets in a picture, such as `H`, `T†` or `Rx(π/2)`."""
        spec = self.spec
        if spec.label is not None:
            return spec.label(*self.parameters)
        if spec.defined is not None:
            return self.meaning.base.label
        if not self.parameters:
            return spec.name
        return f"{spec.name}({', '.join(map(_parameter_text, self.parameters))})"


def _parameter_text(value: object) -> str:
    if isinstance(value, float):
        return angle_text(value)
    if isinstance(value, int) and value.bit_length() < 64:
        return str(value)
    if isinstance(value, tuple) and len(value) == 1:
        return str(getattr(value[0], "name", "…"))
    return "…"


def angle_text(angle: float) -> str:
    """A simple multiple of π as such, and any other angle to three digits."""
    if 1e-4 < abs(angle) < 100:
        for denominator in (1, 2, 3, 4, 5, 6, 8, 12, 16, 32, 64, 128, 256, 512, 1024):
            multiple = angle / math.pi * denominator
            if abs(multiple - round(multiple)) < 1e-9:
                numerator = {1: "", -1: "-"}.get(round(multiple), str(round(multiple)))
                return f"{numerator}π" + (f"/{denominator}" if denominator > 1 else "")
    return f"{angle + 0.0:.3g}"  # adding zero drops the sign of -0.0


def measuring_error(gate: Gate, done: str) -> PQError:
    """The error for a circuit that is to be "reversed" or "controlled" but holds this gate."""
    if gate.spec.is_bit_logic:
        return (BitLogicNotReversible if done == "reversed" else BitLogicUnderQubit)(gate.site).error()
    return IrreversibleCircuit(gate.site, gate.name, gate.spec.role != "measure", done).error()


def opaque_error(gate: Gate) -> PQError:
    """The error for running or exporting a gate that has only a name."""
    return OpaqueGate(gate.site, gate.name).error()
