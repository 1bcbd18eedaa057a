"""Sampling with noise, which on every side follows each gate on each of its qubits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import TypeVar

from benchmarks.model import Against, Gauge, Row, Side, program
from benchmarks.sampling import SEED, expect_share
from pq_kernel import Session

Key = TypeVar("Key")

LAYERS, FIRST_ANGLE = 4, 0.3
LAYER_NOISE, CODE_NOISE = 0.002, 0.001


def rows(quick: bool) -> list[Row]:
    narrow, wide, shots, distance, many = (8, 12, 50, 5, 2_000) if quick else (10, 16, 200, 15, 10_000)
    return [
        _layers_row(
            "noisy-layers",
            f"{LAYERS} layers on {narrow} qubits, depolarising {LAYER_NOISE}, {shots} shots",
            narrow,
            shots,
        ),
        _layers_row("noisy-wide", f"The same on {wide} qubits", wide, shots),
        Row(
            "noisy-code",
            f"Repetition code, distance {distance}, {distance} rounds, depolarising {CODE_NOISE}, "
            f"{many:,} shots, counted",
            Side("pq", partial(repetition_pq, distance, many), ("stim",)),
            (
                Against(Side("Stim", partial(repetition_stim, distance, many), ("stim",)), 2),
                Against(Side("Stim, from text to bytes", partial(repetition_packed, distance, many), ("stim",)), None),
            ),
        ),
    ]


def _layers_row(name: str, work: str, qubits: int, shots: int) -> Row:
    aer = Side("Aer", partial(layers_aer, qubits, shots), ("qiskit_aer",))
    return Row(name, work, Side("pq", partial(layers_pq, qubits, shots)), (Against(aer, 1),))


def _layer_gates(qubits: int) -> Iterator[tuple[str, tuple[float, ...], tuple[int, ...]]]:
    for layer in range(LAYERS):
        for qubit in range(qubits):
            angle = FIRST_ANGLE + 0.037 * layer + 0.1 * qubit
            yield from (("ry", (angle,), (qubit,)), ("rz", (0.7 * angle,), (qubit,)))
        yield from (("cx", (), (qubit, qubit + 1)) for qubit in range(qubits - 1))


@cache
def _first_is_one() -> float:
    """Each layer lets one more qubit affect the first, so a small density matrix gives its probability at any width."""
    import cirq

    circuit = cirq.Circuit()
    for name, angles, on in _layer_gates(LAYERS + 1):
        wires = [cirq.LineQubit(qubit) for qubit in on]
        gate = getattr(cirq, name)(*angles) if angles else cirq.CNOT
        circuit.append([gate.on(*wires), cirq.depolarize(LAYER_NOISE).on_each(wires)])
    return float(cirq.final_density_matrix(circuit).diagonal()[1 << LAYERS :].sum().real)


def layers_pq(qubits: int, shots: int, gauge: Gauge) -> None:
    session, source = Session(), program("layers.pq")
    with gauge.reading():
        session.execute(source)
        counts = session.run(f"layers {LAYERS} {FIRST_ANGLE} (zeros {qubits})", shots, SEED, noise=LAYER_NOISE).counts
    expect_share(sum(n for key, n in counts.items() if key[1] == "1"), sum(counts.values()), shots, _first_is_one())


def layers_aer(qubits: int, shots: int, gauge: Gauge) -> None:
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator
    from qiskit_aer.noise import NoiseModel, depolarizing_error

    with gauge.reading():
        circuit = QuantumCircuit(qubits)
        for name, angles, on in _layer_gates(qubits):
            getattr(circuit, name)(*angles, *on)
        circuit.measure_all()
        error, model = depolarizing_error(4 * LAYER_NOISE / 3, 1), NoiseModel()  # Aer counts the identity as an error
        model.add_all_qubit_quantum_error(error, ["ry", "rz"])
        model.add_all_qubit_quantum_error(error.tensor(error), ["cx"])
        counts = AerSimulator(noise_model=model).run(circuit, shots=shots, seed_simulator=SEED).result().get_counts()
    expect_share(sum(n for key, n in counts.items() if key[-1] == "1"), sum(counts.values()), shots, _first_is_one())


def _check_code(distance: int, shots: int, counts: Mapping[Key, int], has_a_one: Callable[[Key], bool]) -> None:
    """To first order, an outcome is all zeros just when no channel has given an X or a Y."""
    quiet = (1 - 2 * CODE_NOISE / 3) ** (4 * (distance - 1) * distance)
    expect_share(sum(n for key, n in counts.items() if not has_a_one(key)), sum(counts.values()), shots, quiet)


def repetition_pq(distance: int, shots: int, gauge: Gauge) -> None:
    session, source = Session(), program("repetition.pq")
    with gauge.reading():
        session.execute(source)
        counts = session.run(f"memory {distance} (zeros {distance})", shots, SEED, noise=CODE_NOISE).counts
    _check_code(distance, shots, counts, lambda key: "True" in key or "1" in key)


def _round(distance: int) -> Iterator[tuple[str, list[int], tuple[float, ...]]]:
    for first in range(distance - 1):
        for data in (first, first + 1):
            yield from (("CX", [data, distance], ()), ("DEPOLARIZE1", [data, distance], (CODE_NOISE,)))
        yield "MR", [distance], ()


def repetition_stim(distance: int, shots: int, gauge: Gauge) -> None:
    import stim

    with gauge.reading():
        circuit = stim.Circuit()
        for _ in range(distance):
            for name, targets, arguments in _round(distance):
                circuit.append(name, targets, arguments)
        circuit.append("M", range(distance))
        samples = circuit.compile_sampler(seed=SEED).sample(shots)
        counts = Counter(bytes(row).decode() for row in samples.view("uint8") + ord("0"))
    _check_code(distance, shots, counts, lambda key: "1" in key)


def repetition_packed(distance: int, shots: int, gauge: Gauge) -> None:
    import stim

    with gauge.reading():
        lines = [
            f"{name}{f'({arguments[0]})' if arguments else ''} {' '.join(map(str, targets))}"
            for name, targets, arguments in _round(distance)
        ]
        text = "\n".join([f"REPEAT {distance} {{", *lines, "}", f"M {' '.join(map(str, range(distance)))}"])
        counts = Counter(map(bytes, stim.Circuit(text).compile_sampler(seed=SEED).sample(shots, bit_packed=True)))
    _check_code(distance, shots, counts, any)
