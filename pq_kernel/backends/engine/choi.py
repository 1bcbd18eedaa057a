"""Running a circuit on every input at once, by entangling each input qubit with a reference qubit.

The final state is the circuit's Choi state, from which its matrix or its channel can be read.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Literal

from pq_kernel.backends.engine.simulation_errors import (
    FalseTermination,
    FalseTerminationOnSomeInput,
    TooManyInputQubits,
)
from pq_kernel.backends.engine.walker import PendingSegment, begin
from pq_kernel.backends.simulators.simulator_selection import widest
from pq_kernel.circuit.gates.gate_table import TABLE, Gate
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.scratch_wires import Scratch
from pq_kernel.circuit.trees import Segment, Tree
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.errors import PQError

_MOST_QUBITS = 26  # of the circuit's and the references together; beyond this, one gate takes seconds


def references(tree: Tree) -> dict[Qubit, Qubit]:
    """Each reference qubit with its input, in the inputs' order."""
    return {Qubit(Scratch.REFERENCES.number(i)): wire for i, wire in enumerate(tree.inputs) if isinstance(wire, Qubit)}


def begin_entangled(tree: Tree, bits: Mapping[Wire, bool]) -> PendingSegment:
    """The root of the tree, with its input bits as given."""
    pairs = references(tree)
    most = min(_MOST_QUBITS, widest("statevector")) // 2
    if len(pairs) > most:
        raise TooManyInputQubits(len(pairs), most).error()
    entangle = [Apply(Gate(TABLE["H"]), (reference,)) for reference in pairs]
    entangle += [Apply(Gate(TABLE["CNOT"]), pair) for pair in pairs.items()]

    def build() -> Segment:
        root = tree.rejoined()
        return Segment([*entangle, *root.ops], root.end)

    return begin(build, {wire: bits.get(wire, False) for wire in (*pairs, *tree.inputs)})


@contextmanager
def on_every_input(wanted: Literal["unitary", "channel"]) -> Iterator[None]:
    """Report a false Term0 or Term1 without its probability, which here would be an average over all the inputs."""
    try:
        yield
    except PQError as error:
        if not isinstance(found := error.diagnostic, FalseTermination):
            raise
        raise FalseTerminationOnSomeInput(found.span, found.gate, wanted).error() from None
