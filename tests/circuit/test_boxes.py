import random
from collections import Counter
from itertools import count

import numpy as np
import pytest
from support.circuits import box, matrix_of, op, qubits, random_box
from support.wellformed import check_box

from pq_kernel.circuit.analysis import counts, depth
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.declared_gates import declared_gate
from pq_kernel.circuit.gates.gate_table import MEAS, Gate
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.transforms.controlled_boxes import controlled_box
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import tree_of
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.errors import PQError
from pq_kernel.source import Source, Span


def under_control(matrix, controls=1):
    result = np.eye(len(matrix) << controls, dtype=complex)
    result[-len(matrix) :, -len(matrix) :] = matrix
    return result


def call(inner, *wires):
    return inner.call(qubits(*wires), count(100).__next__)


@pytest.mark.parametrize("seed", range(8))
def test_reverse_and_control_of_random_boxes(seed):
    rng = random.Random(seed)
    for _ in range(25):
        width = rng.randint(0, 3)
        circuit = random_box(rng, width, width)
        matrix = matrix_of(circuit)
        back, once = circuit.reverse(), controlled_box(circuit)
        check_box(circuit, back, once, controlled_box(once), controlled_box(back), once.reverse())
        assert np.allclose(matrix_of(back), matrix.conj().T) and back.reverse() is circuit
        assert np.allclose(matrix_of(once), under_control(matrix))
        assert np.allclose(matrix_of(controlled_box(once)), under_control(matrix, 2))
        assert np.allclose(matrix_of(controlled_box(circuit, [Bit, Qubit])), under_control(matrix, 2))
        assert np.allclose(matrix_of(controlled_box(back)), under_control(matrix.conj().T))
        assert np.allclose(matrix_of(controlled_box(once.reverse())), under_control(matrix.conj().T, 2))


def test_a_permutation_becomes_controlled_swaps():
    rotated = controlled_box(box(3, outputs=(1, 2, 0)))
    assert [(step.gate.name, len(step.controls)) for step in rotated.ops] == [("SWAP", 1)] * 2


def test_only_the_middle_of_a_conjugation_is_controlled():
    compute = box(1, op("Init0", 1), op("CNOT", 0, 1), outputs=(0, 1))
    whole = box(
        1,
        Call(compute, qubits(0), qubits(0, 1), controllable=False),
        op("T", 1),
        Call(compute.reverse(), qubits(0, 1), qubits(0), controllable=False, uncomputes=True),
    )
    outer = box(1, call(whole, 0))
    for circuit in (controlled_box(outer), controlled_box(outer.reverse()), controlled_box(controlled_box(outer))):
        controlled = [step.gate.name for step in flatten(circuit.ops) if step.controls]
        assert controlled in (["T"], ["Tdg"]) and circuit.size == 5


@pytest.mark.parametrize("transform", [Box.reverse, controlled_box])
def test_a_measurement_is_blamed_where_it_is_written(transform):
    site = Span(Source("f q =\n  Meas q", "cell 1"), 8, 12)
    inner = Box(qubits(0), (Bit(0),), [Apply(Gate(MEAS, (), site), qubits(0))])
    with pytest.raises(PQError, match="measures") as caught:
        transform(Box(qubits(0), (Bit(0),), [call(inner, 0)]))
    assert (caught.value.kind, caught.value.line, caught.value.column) == ("effect", 2, 3)


def test_what_has_no_controlled_form_is_refused():
    with pytest.raises(PQError, match="reorders classical bits"):
        controlled_box(Box((Bit(0), Bit(1)), (Bit(1), Bit(0)), []))
    with pytest.raises(PQError, match="`Make` cannot be controlled"):
        controlled_box(box(0, op(declared_gate("pq", "Make", [], ["qubit"]), 0), op("Term0", 0)))


def test_a_trillion_gates_are_counted_reversed_and_controlled_but_not_flattened():
    circuit = box(2, op("T", 0), outputs=(1, 0))
    for _ in range(40):
        first = call(circuit, 0, 1)
        second = call(circuit, *first.outputs)
        circuit = box(2, first, second, outputs=second.outputs)
    found = counts.count(tree_of(circuit))
    assert (found.total.high, found.t_count.high, found.depth.high, found.width.high) == (2**40, 2**40, 2**39, 2)
    assert counts.gate_counts(tree_of(circuit.reverse())) == {"Tdg": 2**40}
    controlled = counts.count(tree_of(controlled_box(circuit)))
    assert (controlled.depth.high, controlled.t_count.high) == (2**40, 0)
    with pytest.raises(PQError, match="1,099,511,627,776 gates"):
        flatten(circuit.ops)


def test_deep_nesting_needs_no_stack():
    circuit = box(1, op("Init1", 1), op("CZ", 0, 1), op("Term1", 1))
    wire = qubits(0)
    for _ in range(5_000):
        circuit = Box(wire, wire, [Call(circuit, wire, wire)])
    found = counts.count(tree_of(controlled_box(circuit.reverse())))
    assert (found.total.high, found.depth.high, found.width.high) == (3, 1, 3)
    assert [step.gate.name for step in flatten(circuit.ops)] == ["Init1", "CZ", "Term1"]


def test_counts_on_the_hierarchy_match_the_flat_circuit(monkeypatch):
    monkeypatch.setattr(depth, "_matrix_cost", lambda box: 0)
    rng = random.Random(3)
    for _ in range(150):
        circuit = random_box(rng, 3, 3, depth=3)
        circuit = rng.choice([circuit, controlled_box(circuit), controlled_box(controlled_box(circuit))])
        circuit = Box(circuit.inputs, circuit.outputs, [Call(circuit, circuit.inputs, circuit.outputs)])
        flat = Box(circuit.inputs, circuit.outputs, list(flatten(circuit.ops)))
        assert counts.count(tree_of(circuit)) == counts.count(tree_of(flat))
        assert counts.gate_counts(tree_of(circuit)) == Counter(step.gate.name for step in flat.ops)


def test_depth_width_and_t_count_of_a_known_circuit():
    steps = [op("H", 0), op("T", 1), op("Init0", 2), op("CNOT", 0, 2), op("Rz", 2, parameters=(-3 * np.pi / 4,))]
    found = counts.count(tree_of(box(2, *steps, op("Term0", 2), op("Init0", 3), op("S", 3), outputs=(0, 1, 3))))
    assert tuple(map(str, (found.total, found.t_count, found.depth, found.width))) == ("8", "2", "3", "3")


@pytest.mark.parametrize(
    "faulty",
    [
        box(1, op("CNOT", 0, 0)),
        box(1, op("H", 1)),
        box(1, op("Init0", 1)),
        box(1, op("Term0", 0), op("Init0", 0)),
        box(1, op("Meas", 0)),
        box(1, outputs=(0, 0)),
        box(2, Call(box(2, outputs=(1, 0)), qubits(0, 1), qubits(0, 1))),
    ],
)
def test_the_well_formedness_check_finds_faults(faulty):
    with pytest.raises(AssertionError):
        check_box(faulty)
