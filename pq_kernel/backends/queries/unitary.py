"""The matrix of a circuit."""

from __future__ import annotations

from collections.abc import Iterable

from pq_kernel.backends.engine.choi import begin_entangled, on_every_input, references
from pq_kernel.backends.engine.mixtures import name_wires, result_wires
from pq_kernel.backends.engine.walker import exact_walker
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.queries.channel_errors import BitsHaveNoMatrix, MeasurementHasNoMatrix
from pq_kernel.backends.result_types import Progress, Unitary
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, Call, DynLift
from pq_kernel.circuit.traversal.flattening import FlatVisitor, flatten_around_bits
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.limits import Limits


def unitary(tree: Tree, limits: Limits | None = None, progress: Progress | None = None) -> Unitary:
    """The matrix, global phase included. Ancillas must end clean; qubits that start inside make it an isometry.

    Rows are in the order of the result's qubits, followed by any others that are still alive.
    """
    leaf = _check_reversible(tree, limits)
    walker, root = exact_walker(limits, WorkBudget(progress), amplitudes=True), begin_entangled(tree, {})
    with on_every_input("unitary"):
        arrivals = list(walker.advance(root, root.build()))
    # An assertion may be false by a rounding error, which leaves a member of next to no weight beside the real one.
    register, _ = max(
        (member for end in arrivals for member in end.ensemble.members), key=lambda member: member.records[0]
    )
    places, inputs = arrivals[0].allocation.places, references(tree)
    outputs = list(dict.fromkeys([*result_wires(leaf), *(Qubit(wire) for wire in places if wire not in inputs)]))
    entries = register.factor([places[wire] for wire in (*outputs, *inputs)])
    return Unitary(
        entries.reshape(1 << len(outputs), -1) * 2 ** (len(inputs) / 2),
        tuple(name_wires(tree.inputs, tree.input_names).values()),
        tuple(name_wires(outputs, {**tree.input_names, **leaf.names}).values()),
    )


class _ReversibilityCheck(FlatVisitor):
    def on_gate(self, op: Apply) -> None:
        if op.gate.spec.role == "measure":
            raise MeasurementHasNoMatrix(op.gate.site).error()
        if op.gate.spec.is_bit_logic:
            raise BitsHaveNoMatrix().error()

    def on_call(self, op: Call) -> None:
        """A call that was left closed involves only qubits, so it does not measure."""

    def on_lift(self, op: DynLift) -> None:
        raise BitsHaveNoMatrix().error()

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        """These never measure, and a lift that they depend on has been refused already."""


def _check_reversible(tree: Tree, limits: Limits | None) -> Leaf:
    root = tree.rejoined()
    _ReversibilityCheck().visit_all(flatten_around_bits(root.ops, limits or Limits()))
    if not isinstance(root.end, Leaf) or any(isinstance(wire, Bit) for wire in tree.inputs):
        raise BitsHaveNoMatrix().error()
    return root.end
