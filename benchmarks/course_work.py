"""Ordinary work without noise, against Aer: depth, search, a sweep of angles, and feedback.

A layer is Ry and Rz on every qubit, then a ladder of CNOTs. Each side's answer is held to Cirq's own simulators.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from benchmarks.model import Against, Gauge, Row, Side, WrongResult, expect, program
from benchmarks.sampling import SEED, expect_share
from pq_kernel import Session

FIRST_ANGLE = 0.3
SWEPT_QUBITS, SWEPT_LAYERS = 6, 4
MARKED = 37
Trial = Callable[[Gauge], None]


def rows(quick: bool) -> list[Row]:
    shots, angles, searched = (300, 8, 6) if quick else (1_000, 200, 12)
    deep, watched = ((5, 12), (4, 6)) if quick else ((10, 300), (8, 20))
    bound = partial(sweep_aer, angles)
    return [
        _row(
            "layers",
            f"{deep[1]} layers on {deep[0]} qubits, {shots:,} shots",
            partial(layers_pq, *deep, False, shots),
            partial(layers_aer, *deep, False, shots),
        ),
        _row(
            "grover",
            f"Grover's search on {searched} qubits, {shots:,} shots",
            partial(grover_pq, searched, shots),
            partial(grover_aer, searched, shots),
        ),
        _row(
            "angles-calls",
            f"{SWEPT_LAYERS} layers on {SWEPT_QUBITS} qubits at {angles} angles, exact, a call for each",
            partial(calls_pq, angles),
            bound,
            2,
        ),
        _row("angles-sweep", "The same through `sweep`", partial(sweep_pq, angles), bound),
        _row(
            "feedback",
            f"{watched[1]} layers on {watched[0]} qubits, measuring one and acting on it before each, {shots:,} shots",
            partial(layers_pq, *watched, True, shots),
            partial(layers_aer, *watched, True, shots),
        ),
    ]


def _row(name: str, work: str, ours: Trial, aer: Trial, bound: float = 1) -> Row:
    return Row(name, work, Side("pq", ours), (Against(Side("Aer", aer, ("qiskit_aer",)), bound),))


def _angles(qubits: int, layer: int, first: Any) -> Iterator[tuple[int, Any]]:
    return ((qubit, first + (0.037 * layer + 0.1 * qubit)) for qubit in range(qubits))


@cache
def _truth(qubits: int, layers: int, watched: bool, first: float) -> Any:
    """The probabilities, indexed like a state vector. Flipping a qubit that was measured as 1 resets it."""
    import cirq
    import numpy as np

    wires, steps = cirq.LineQubit.range(qubits), list[Any]()
    for layer in range(layers):
        steps += [cirq.reset(wires[0])] * watched
        steps += [[cirq.ry(t)(wires[i]), cirq.rz(0.7 * t)(wires[i])] for i, t in _angles(qubits, layer, first)]
        steps += map(cirq.CNOT, wires, wires[1:])
    if watched:
        simulator = cirq.DensityMatrixSimulator(dtype=np.complex128, split_untangled_states=False)
        return simulator.simulate(cirq.Circuit(steps)).final_density_matrix.diagonal().real
    return abs(cirq.final_state_vector(cirq.Circuit(steps), dtype=np.complex128)) ** 2


def _by_index(found: Mapping[str, Any], order: int = 1) -> dict[int, Any]:
    """Aer writes the last qubit first."""
    return {int("".join(filter(str.isdigit, key))[::order], 2): value for key, value in found.items()}


def _expect_heavy_outputs(counts: Mapping[int, int], shots: int, truth: Any) -> None:
    """The likelier half of the outcomes must come up as often as it should. Another circuit would give about a half."""
    heavy = truth.argsort()[len(truth) // 2 :]
    expect_share(sum(counts.get(index, 0) for index in heavy), sum(counts.values()), shots, float(truth[heavy].sum()))


def layers_pq(qubits: int, layers: int, watched: bool, shots: int, gauge: Gauge) -> None:
    session, source = Session(), program("layers.pq") + program("feedback.pq") * watched
    with gauge.reading():
        session.execute(source)
        run = session.run(f"{'watched' if watched else 'layers'} {layers} {FIRST_ANGLE} (zeros {qubits})", shots, SEED)
    _expect_heavy_outputs(_by_index(run.counts), shots, _truth(qubits, layers, watched, FIRST_ANGLE))


def _add_layers(circuit: Any, layers: int, watched: bool, first: Any) -> None:
    for layer in range(layers):
        if watched:
            circuit.measure(0, 0)
            with circuit.if_test((0, 1)):
                circuit.x(0)
        for qubit, angle in _angles(circuit.num_qubits, layer, first):
            circuit.ry(angle, qubit)
            circuit.rz(0.7 * angle, qubit)
        for qubit in range(circuit.num_qubits - 1):
            circuit.cx(qubit, qubit + 1)


def _sampled_by_aer(qubits: int, build: Callable[[Any], None], shots: int, gauge: Gauge) -> dict[int, int]:
    """Every gate is one of Aer's own, so nothing is transpiled."""
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(seed_simulator=SEED)
    with gauge.reading():
        circuit = QuantumCircuit(qubits, qubits)
        build(circuit)
        circuit.measure(range(qubits), range(qubits))
        counts = simulator.run(circuit, shots=shots).result().get_counts()
    return _by_index(counts, -1)


def layers_aer(qubits: int, layers: int, watched: bool, shots: int, gauge: Gauge) -> None:
    counts = _sampled_by_aer(qubits, lambda circuit: _add_layers(circuit, layers, watched, FIRST_ANGLE), shots, gauge)
    _expect_heavy_outputs(counts, shots, _truth(qubits, layers, watched, FIRST_ANGLE))


def _rounds(qubits: int) -> int:
    return math.floor(math.pi / 4 / math.asin(2 ** (-qubits / 2)))


def _expect_marked(counts: Mapping[int, int], qubits: int, shots: int) -> None:
    chance = math.sin((2 * _rounds(qubits) + 1) * math.asin(2 ** (-qubits / 2))) ** 2
    expect_share(counts.get(MARKED, 0), sum(counts.values()), shots, min(chance, 1 - 1 / shots))  # one miss is no fault


def grover_pq(qubits: int, shots: int, gauge: Gauge) -> None:
    session = Session()
    with gauge.reading():
        session.execute('import "grover"')
        counts = session.run(f"grover {qubits} 1 (markNumber {MARKED})", shots, SEED).counts
    _expect_marked(_by_index(counts), qubits, shots)


def grover_aer(qubits: int, shots: int, gauge: Gauge) -> None:
    everything = list(range(qubits))
    zeros = [qubit for qubit, digit in enumerate(f"{MARKED:0{qubits}b}") if digit == "0"]

    def build(circuit: Any) -> None:
        circuit.h(everything)
        for flipped in [zeros, everything] * _rounds(qubits):
            circuit.x(flipped)
            circuit.mcp(math.pi, everything[:-1], everything[-1])
            circuit.x(flipped)
            circuit.h(everything)

    _expect_marked(_sampled_by_aer(qubits, build, shots, gauge), qubits, shots)


def _swept(count: int) -> list[float]:
    return [math.tau * index / count for index in range(count)]


def _expect_distributions(found: Sequence[Mapping[int, float]], count: int) -> None:
    expect(len(found), count, "points")
    for angle, chances in list(zip(_swept(count), found, strict=True))[:: count // 8]:
        truth = _truth(SWEPT_QUBITS, SWEPT_LAYERS, False, angle)
        if any(abs(chances.get(index, 0) - chance) > 1e-9 for index, chance in enumerate(truth)):
            raise WrongResult(f"the probabilities at the angle {angle:.3f}")


def calls_pq(count: int, gauge: Gauge) -> None:
    session, source = Session(), program("layers.pq")
    with gauge.reading():
        session.execute(source)
        found = [session.probabilities(f"layers {SWEPT_LAYERS} {t} (zeros {SWEPT_QUBITS})") for t in _swept(count)]
    _expect_distributions([_by_index(each) for each in found], count)


def sweep_pq(count: int, gauge: Gauge) -> None:
    session, source = Session(), program("layers.pq")
    with gauge.reading():
        session.execute(source)
        found = session.sweep(f"layers {SWEPT_LAYERS} t (zeros {SWEPT_QUBITS})", {"t": _swept(count)})
    _expect_distributions([_by_index(each) for each in found], count)


def sweep_aer(count: int, gauge: Gauge) -> None:
    from qiskit import QuantumCircuit
    from qiskit.circuit import Parameter
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(method="statevector")
    with gauge.reading():
        circuit, first = QuantumCircuit(SWEPT_QUBITS), Parameter("t")
        _add_layers(circuit, SWEPT_LAYERS, False, first)
        circuit.save_probabilities(range(SWEPT_QUBITS)[::-1])
        result = simulator.run(circuit, shots=1, parameter_binds=[{first: _swept(count)}]).result()
        found = [result.data(point)["probabilities"] for point in range(count)]
    _expect_distributions([dict(enumerate(each)) for each in found], count)
