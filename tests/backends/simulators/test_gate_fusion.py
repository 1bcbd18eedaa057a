"""Fused blocks and batches of states, against Cirq applying one gate at a time."""

import random

import cirq
import numpy as np
import pytest

from pq_kernel.backends.simulators.gate_fusion import fuse
from pq_kernel.backends.simulators.operators import OperatorCache
from pq_kernel.backends.simulators.state_batch import StateBatch
from pq_kernel.circuit.gates.gate_table import TABLE, Gate, matrix_gate


def random_gates(seed, width, length):
    dice, operators = random.Random(seed), OperatorCache()
    specs = [spec for spec in TABLE.values() if spec.matrix]
    specs += [matrix_gate("U", cirq.testing.random_unitary(size, random_state=seed).tolist()) for size in (2, 4, 8)]
    gates = []
    while len(gates) < length:
        spec = dice.choice(specs)
        controls = tuple(dice.random() < 0.7 for _ in range(dice.choice([0, 0, 0, 1, 1, 2, 5])))
        operator = operators.of(Gate(spec, tuple(dice.uniform(-7, 7) for _ in spec.parameters)), controls)
        if operator.width <= width:
            gates.append((operator, tuple(dice.sample(range(width), operator.width))))
    return gates


def random_batch(seed, width, states):
    kets = np.random.default_rng(seed).normal(size=(2,) * width + (states, 2)) @ [1, 1j]
    batch = StateBatch(range(width), kets)
    batch.normalise()
    return batch


def one_by_one(gates, tensor):
    tensor = tensor.copy()
    for operator, places in gates:
        tensor = cirq.apply_unitary(operator.cirq_gate, cirq.ApplyUnitaryArgs(tensor, np.empty_like(tensor), places))
    return tensor


@pytest.mark.parametrize(("width", "states"), [(1, 1), (2, 3), (3, 1), (5, 2), (7, 1), (8, 40), (10, 1), (12, 9)])
@pytest.mark.parametrize("seed", range(3))
def test_blocks_have_the_product_of_their_gates_phase_included(width, states, seed):
    gates, batch = random_gates(seed, width, 60), random_batch(seed, width, states)
    truth = one_by_one(gates, batch.tensor)
    batch.apply(fuse(gates, batch.tensor.size))
    assert np.allclose(batch.tensor, truth, atol=1e-12, rtol=0)


@pytest.mark.parametrize(("width", "states"), [(5, 1), (5, 3), (9, 1), (13, 1)])
@pytest.mark.parametrize("name", ["Ry", "Phase", "U3", "SWAP"])
def test_controls_on_the_first_or_the_last_axes_select_a_part_that_is_in_one_piece(width, states, name):
    base, operators = Gate(TABLE[name], (0.3, 1.1, 2.0)[: len(TABLE[name].parameters)]), OperatorCache()
    for count in range(width - 1):
        for places in (range(width), range(width)[::-1]):
            operator = operators.of(base, tuple(position % 3 != 1 for position in range(count)))
            gates, batch = [(operator, tuple(places[: operator.width]))], random_batch(count, width, states)
            truth = one_by_one(gates, batch.tensor)
            batch.apply(gates)
            assert np.allclose(batch.tensor, truth, atol=1e-12, rtol=0)


def test_layers_become_a_few_blocks_and_many_controls_stay_one_step():
    operators = OperatorCache()
    turn, cnot = operators.of(Gate(TABLE["Ry"], (0.3,)), ()), operators.of(Gate(TABLE["X"]), (True,))
    layer = [(turn, (place,)) for place in range(10)] + [(cnot, (place, place + 1)) for place in range(9)]
    assert len(fuse(layer * 10, 1 << 10)) <= 30
    wide = [(operators.of(Gate(TABLE["Z"]), (True,) * 9), tuple(range(10)))]
    assert fuse(wide, 1 << 10) == wide


def test_controlled_phases_on_a_large_state_are_cheaper_apart():
    phase = OperatorCache().of(Gate(TABLE["Phase"], (0.3,)), (True,))
    gates = [(phase, (0, place)) for place in range(1, 16)]
    batch = random_batch(0, 16, 1)
    truth = one_by_one(gates, batch.tensor)
    assert fuse(gates, batch.tensor.size) == gates
    batch.apply(gates)
    assert np.allclose(batch.tensor, truth)


def test_some_states_of_a_batch_get_gates_of_their_own():
    gates, batch = random_gates(0, 4, 10), random_batch(0, 4, 5)
    truth = batch.tensor.copy()
    truth[..., [3, 1]] = one_by_one(gates, truth[..., [3, 1]])
    batch.apply(gates, np.array([3, 1]))
    matrices = np.array([cirq.testing.random_unitary(2, random_state=seed) for seed in range(5)])
    batch.multiply_each(np.moveaxis(matrices, 0, -1), 2)
    assert np.allclose(batch.tensor, np.einsum("sij,abjcs->abics", matrices, truth))


def test_a_batch_is_measured_as_its_states_are():
    batch = random_batch(1, 3, 3)
    batch.allocate(7, np.array([True, False, True]))
    vectors = batch.vectors()
    assert [vector.chances(7) for vector in vectors] == [(0, 1), (1, 0), (0, 1)]
    assert np.allclose(batch.probabilities([1]).T, [vector.chances(1) for vector in vectors])
    assert np.allclose(batch.probabilities([2, 0])[:, 1], vectors[1].joint_measurement([2, 0]).chances()[1])
    found = batch.without(1, np.array([0, 2]), np.array([2]))
    truth = StateBatch.of([vectors[0].without(1, False), vectors[2].without(1, False), vectors[2].without(1, True)])
    assert found.places == truth.places
    assert np.allclose(found.tensor, truth.tensor)
