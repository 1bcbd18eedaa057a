"""A finite tree as one list of operations on numbered qubits and bits, which is what other tools understand.

Each operation has a guard: bits that must have given values. The two sides of a fork follow one another under
opposite guards, and share qubits, since only one of them happens. Every bit is written once.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

from pq_kernel.backends.formats.readout import Readout
from pq_kernel.circuit.conditions import Literals
from pq_kernel.circuit.gates.gate_table import QUBIT, Gate, GateSpec, X

RESET = GateSpec("Reset", QUBIT, role="opaque")  # only a circuit that was compiled for a device has it


class FlatOp(NamedTuple):
    kind: Literal["gate", "measure", "reset"]
    qubits: tuple[int, ...]
    guard: Literals = ()
    gate: Gate = Gate(X)  # a base gate
    controls: Literals = ()  # qubits
    bit: int = -1  # that a measurement writes

    @property
    def operands(self) -> tuple[int, ...]:
        """Every qubit that it touches, controls first."""
        return (*(qubit for qubit, _ in self.controls), *self.qubits)

    def renumbered(self, number: dict[int, int]) -> FlatOp:
        controls = tuple((number[qubit], on) for qubit, on in self.controls)
        return self._replace(qubits=tuple(number[qubit] for qubit in self.qubits), controls=controls)


class Listing(NamedTuple):
    ops: list[FlatOp]
    qubits: int  # the inputs come first
    bit_names: dict[int, str]  # every bit, with its lift's name or ""
    readout: Readout  # in the open form, it names the result's qubits in place of their values
