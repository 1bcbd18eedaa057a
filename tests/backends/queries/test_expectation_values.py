"""Expectation values, exact and estimated, against matrices and Cirq's simulators."""

import math
import pickle
from random import Random

import cirq
import numpy as np
import pytest
import sympy
from support.prompt import Prompt

from pq_kernel import PQError

QUBITS = cirq.LineQubit.range(4)
BELL_TEST = "pauliX 0 * pauliX 1 - pauliY 0 * pauliY 1 + pauliZ 0 * pauliZ 1"


@pytest.fixture(scope="module")
def shared():
    prompt = Prompt()
    prompt('import "observables"')
    prompt.use("bell", "coin", "teleport")
    return prompt


@pytest.fixture
def pq(shared):
    shared(":reset\n:set shots 1000 backend auto")
    return shared


def random_case(seed, clifford=False):
    """A circuit on four qubits and an observable, each as text and for Cirq."""
    source, steps, operations = Random(seed), ["zeros 4"], []
    for _ in range(14):
        (i, j), angle = source.sample(range(4), 2), round(source.uniform(0, 3), 3)
        gates = {"H": cirq.H, "S": cirq.S, "X": cirq.X, "CNOT": cirq.CNOT}
        gates |= {} if clifford else {f"(Ry {angle})": cirq.ry(angle), f"(Rx {angle})": cirq.rx(angle)}
        name, gate = source.choice(list(gates.items()))
        steps.append(f"on2 {i} {j} CNOT" if name == "CNOT" else f"on1 {i} {name}")
        operations.append(gate(*[QUBITS[i], QUBITS[j]][: gate.num_qubits()]))
    terms, total = [], cirq.PauliSum()
    for _ in range(40 if clifford else 8):
        weight = round(source.uniform(-1, 1), 3)
        factors = {i: source.choice("XYZ") for i in source.sample(range(4), source.randint(0, 3))}
        terms.append(f"scale ({weight}) ({' * '.join(['1', *(f'pauli{p} {i}' for i, p in factors.items())])})")
        total += weight * cirq.PauliString({QUBITS[i]: p for i, p in factors.items()})
    return " |> ".join(steps), operations, " + ".join(terms), total


def mean(operations, observable):
    circuit = cirq.Circuit(cirq.I.on_each(QUBITS), operations)
    density = cirq.DensityMatrixSimulator(dtype=np.complex128).simulate(circuit).final_density_matrix
    return np.trace(density @ observable.matrix(QUBITS)).real


@pytest.mark.parametrize("seed", range(6))
def test_random_circuits_agree_with_cirq(pq, seed):
    circuit, operations, text, total = random_case(seed, clifford=seed % 2)
    expected = pytest.approx(mean(operations, total), abs=1e-9)
    assert pq.expectation(circuit, text) == expected and pq.expectation(circuit, total) == expected
    for backend in ("statevector", "density", "stim")[: 2 + seed % 2]:
        assert pq.expectation(circuit, total, backend=backend) == expected
    noisy = [[operation, cirq.amplitude_damp(0.1).on_each(operation.qubits)] for operation in operations]
    assert pq.expectation(circuit, total, noise="damp:0.1") == pytest.approx(mean(noisy, total), abs=1e-9)


@pytest.mark.parametrize("noise", [None, "depolarize:0.1", "damp:0.2,readout:0.1", "idle:0.1"])
@pytest.mark.parametrize("clifford", [False, True])
def test_estimates_tend_to_the_exact_value_under_any_noise(pq, noise, clifford):
    """So a change of basis must add no noise of its own, and the exact value must include that of the readout."""
    turn = "H" if clifford else "Ry 1.2"
    state = f"({turn} (Init0 ()), S (H (Init0 ())), iterate 3 X (Init0 ()))"
    observable = "pauliX 0 + 2 * pauliY 1 + pauliX 0 * pauliY 1 * pauliZ 2 + pauliZ 0"
    found = pq.expectation(state, observable, shots=40_000, seed=1, noise=noise)
    assert abs(found - pq.expectation(state, observable, noise=noise)) < 4 * found.error < 0.06


def test_readout_errors_shrink_each_factor(pq):
    assert pq.expectation("bell ()", BELL_TEST, noise="readout:0.1") == pytest.approx(3 * 0.8**2)


def test_the_error_bar_is_the_spread_of_the_estimates(pq):
    """The two Z terms are perfectly correlated, so errors that were added term by term would be too small."""
    observable = "pauliZ 0 + pauliZ 1 + pauliX 0 * pauliY 1"
    found = [pq.expectation("bell ()", observable, shots=100, seed=seed, given={}) for seed in range(150)]
    assert {each.groups for each in found} == {2}
    assert np.mean([each.error for each in found]) == pytest.approx(math.sqrt(5 / 100), rel=0.02)
    assert np.std(found) == pytest.approx(math.sqrt(5 / 100), rel=0.15)
    assert pq.expectation("bell ()", "pauliZ 0 + pauliZ 1", shots=1).error == 2


def test_through_lifts_loops_and_discarded_qubits(pq):
    assert pq.expectation("teleport (Rx 1.0 (Init0 ()))", "pauliY 0") == pytest.approx(-math.sin(1))
    forked = "if coin () then (1, H (Init0 ())) else (2, Init1 ())"
    assert pq.expectation(forked, "3 * pauliX 0 + pauliZ 0") == pytest.approx(1)
    pq("retry : Qubit -> Qubit\nretry q = if coin () then q else retry (Ry 0.5 q)")
    expected = sum(math.cos(0.5 * k) / 2 ** (k + 1) for k in range(60))
    assert pq.expectation("retry (Init0 ())", "pauliZ 0") == pytest.approx(expected, abs=1e-8)
    estimated = pq.expectation("retry (Init0 ())", "pauliZ 0", shots=5000, seed=1)
    assert abs(estimated - expected) < 4 * estimated.error
    half = "let (a, b) = CNOT (Ry 1.0 (Init0 ())) (Init0 ()) in (Meas a, b)"
    assert pq.expectation(half, "pauliZ 0 + pauliX 0") == pytest.approx(math.cos(1))


def test_qubits_count_from_the_left_of_the_result(pq):
    assert pq.expectation("swap (Init1 (), (True, [H (Init0 ())]))", "pauliX 0 + 3 * pauliZ 1") == pytest.approx(-2)
    pq("let (a, b) = bell ()\nlet b = X b")
    assert pq.expectation("", "pauliZ 0 * pauliZ 1") == pytest.approx(-1)
    assert pq(":observe pauliZ 0 * pauliZ 1")[0].text == "⟨pauliZ 0 * pauliZ 1⟩ = -1"
    assert pq.expectation("b", "pauliZ 0") == pytest.approx(0)


def test_a_wide_clifford_or_classical_circuit_is_exact(pq):
    ghz = "zeros 80 |> on1 0 H |> forEach (range 79) (\\i -> on2 i (i + 1) CNOT)"
    every = "fold (\\h i -> h * pauliX i) 1 (range 80)"
    assert pq.expectation(ghz, f"{every} + 2 * pauliZ 0 * pauliZ 79 + pauliZ 3") == 3
    assert pq.expectation("map X (zeros 300)", "sum (map pauliZ (range 300)) + pauliX 7") == -300


def test_on_a_virtual_machine(pq):
    found = pq.expectation("bell ()", BELL_TEST, shots=300, seed=1, backend="qvm:willow_pink")
    assert found.backend == "qvm:willow_pink" and found.groups == 3 and 2.6 < found < 3 and 0 < found.error < 0.06
    pq(":set shots 50")
    assert "50 shots on qvm:willow_pink" in pq(":observe backend=qvm:willow_pink (pauliZ 0, Init1 ())")[0].text


def test_on_a_sampler_with_feedback(pq):
    found = pq.expectation("teleport (Rx 1.0 (Init0 ()))", "pauliY 0", shots=400, backend=cirq.Simulator(seed=1))
    assert abs(found + math.sin(1)) < 4 * found.error < 0.15


def test_a_setting_of_shots_or_a_device_leaves_it_exact(pq):
    pq(":set shots 10 backend qvm:weber")
    found = pq.expectation("Ry 1.0 (Init0 ())", "pauliZ 0")
    assert found == pytest.approx(math.cos(1)) and (found.error, found.shots) == (0, None)
    assert type(pickle.loads(pickle.dumps(found))) is float


@pytest.mark.parametrize(
    ("observable", "code"),
    [
        ("pauliX 0 * pauliZ 0", "runtime.not-hermitian"),
        ("1000000 + scale 1e-9 (pauliX 0 * pauliY 0)", "runtime.not-hermitian"),
        (1j * cirq.X(QUBITS[0]), "runtime.not-hermitian"),
        (cirq.X(QUBITS[0]) * math.nan, "runtime.weight-not-finite"),
        ("pauliZ 2", "runtime.observed-qubit-missing"),
        (cirq.Z(QUBITS[2]), "runtime.observed-qubit-missing"),
        (cirq.Z(cirq.GridQubit(0, 0)), "type.observed-qubit-has-no-index"),
        (cirq.PauliString(cirq.Z(QUBITS[0]), coefficient=sympy.Symbol("a")), "type.observable-has-symbols"),
        (np.eye(4), "type.python-value-is-not-observable"),
        ("if coin () then pauliZ 0 else 1", "runtime.observable-depends-on-lift"),
        ("PauliSum (toList [Weighted 1 0 (toList [(0, PauliX), (0, PauliZ)])])", "runtime.factors-out-of-order"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
@pytest.mark.parametrize("shots", [None, 10])
def test_refusals(pq, observable, code, shots):
    with pytest.raises(PQError) as failure:
        pq.expectation("bell ()", observable, shots=shots)
    assert failure.value.code == code
