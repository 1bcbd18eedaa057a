"""Running circuits for many shots. Each side's counts are held to a probability that is known in closed form."""

from __future__ import annotations

import math
from functools import partial

from benchmarks.building import cirq_fourier
from benchmarks.model import Against, Gauge, Row, Side, WrongResult, expect, program
from pq_kernel import Session

SEED = 1
# The qubit is turned about Y before it travels and after. Leaving out either correction would change the odds.
BEFORE, AFTER = 1.0, -0.4
RELAYED = math.sin((BEFORE + AFTER) / 2) ** 2
RETRIED = 1 / 3
# A wave that lies between two frequencies: every gate has work to do, and the nearer frequency is the likeliest.
FREQUENCY, DETUNING = 11, 0.3


def rows(quick: bool) -> list[Row]:
    many, some, hops, wide = (200, 100, 2, 16) if quick else (10_000, 1_000, 20, 22)
    qsim = (Against(Side("qsim", partial(fourier_qsim, wide, some), ("qsimcirq",)), 1.2),)
    return [
        _relay_row("teleport", f"Teleportation, {many:,} shots", 1, many, 1 / 3, 1 / 100),
        _relay_row("teleport-chain", f"{hops} teleportations in a row, {some:,} shots", hops, some, 1, None),
        Row(
            "retry",
            f"Repeat until success, {many:,} shots",
            Side("pq", partial(retry_pq, many)),
            (Against(Side("Q#", partial(run_qsharp, "retry.qs", "Retry()", RETRIED, many), ("qdk",)), 1),),
        ),
        Row(
            "sample-qsim",
            f"Sample the {wide}-qubit Fourier transform, {some:,} shots, `backend=qsim`",
            Side("pq", partial(fourier_pq, wide, some, "qsim"), ("qsimcirq",)),
            qsim,
        ),
        Row("sample-auto", "The same on the default back end", Side("pq", partial(fourier_pq, wide, some, None)), qsim),
    ]


def _relay_row(name: str, work: str, hops: int, shots: int, qsharp: float, cirq: float | None) -> Row:
    entry = f"Relay({hops}, {BEFORE}, {AFTER})"
    peers = (
        Against(Side("Q#", partial(run_qsharp, "teleport.qs", entry, RELAYED, shots), ("qdk",)), qsharp),
        Against(Side("Cirq", partial(relay_cirq, hops, shots), ("cirq",)), cirq),
    )
    return Row(name, work, Side("pq", partial(relay_pq, hops, shots)), peers)


def expect_share(hits: int, total: int, shots: int, probability: float) -> None:
    expect(total, shots, "shots")
    if abs(hits - shots * probability) > 5 * math.sqrt(shots * probability * (1 - probability)):
        raise WrongResult(f"{hits} of {shots} shots, for an outcome of probability {probability:.3f}")


def _run_pq(gauge: Gauge, file: str, expression: str, shots: int, backend: str | None = None) -> dict[str, int]:
    session, source = Session(), program(file)
    with gauge.reading():
        session.execute(source)
        return session.run(expression, shots, SEED, backend).counts


def relay_pq(hops: int, shots: int, gauge: Gauge) -> None:
    counts = _run_pq(gauge, "teleport.pq", f"Ry ({AFTER}) (iterate {hops} teleport (Ry {BEFORE} (Init0 ())))", shots)
    expect_share(counts.get("1", 0), sum(counts.values()), shots, RELAYED)


def retry_pq(shots: int, gauge: Gauge) -> None:
    counts = _run_pq(gauge, "retry.pq", "retry (Init0 ())", shots)
    expect_share(counts.get("1", 0), sum(counts.values()), shots, RETRIED)


def run_qsharp(file: str, entry: str, probability: float, shots: int, gauge: Gauge) -> None:
    from qdk import qsharp

    qsharp.init()  # compiles its standard library, as `Session()` loads the prelude
    source = program(file)
    with gauge.reading():
        qsharp.eval(source)
        results = qsharp.run(entry, shots)
    expect_share(results.count(qsharp.Result.One), len(results), shots, probability)


def relay_cirq(hops: int, shots: int, gauge: Gauge) -> None:
    import cirq

    with gauge.reading():
        q, a, b = cirq.LineQubit.range(3)
        steps: list[cirq.Operation] = [cirq.ry(BEFORE)(q)]
        for hop in range(hops):
            steps += [cirq.reset(a), cirq.reset(b)] if hop else []
            steps += [cirq.H(a), cirq.CNOT(a, b), cirq.CNOT(q, a), cirq.H(q)]
            steps += [cirq.measure(q, key=f"z{hop}"), cirq.measure(a, key=f"x{hop}")]
            steps += [cirq.X(b).with_classical_controls(f"x{hop}"), cirq.Z(b).with_classical_controls(f"z{hop}")]
            q, b = b, q
        circuit = cirq.Circuit(steps, cirq.ry(AFTER)(q), cirq.measure(q, key="result"))
        counts = cirq.Simulator(seed=SEED).run(circuit, repetitions=shots).histogram(key="result")
    expect_share(counts[1], counts.total(), shots, RELAYED)


def _wave_angle(qubits: int) -> float:
    return -2 * math.pi * (FREQUENCY + DETUNING) / (1 << qubits)


def _peak(qubits: int) -> tuple[str, float]:
    """The likeliest outcome, least significant digit first, and its probability."""
    amplitude = math.sin(math.pi * DETUNING) / math.sin(math.pi * DETUNING / 2**qubits) / 2**qubits
    return f"{FREQUENCY:0{qubits}b}"[::-1], amplitude**2


def fourier_pq(qubits: int, shots: int, backend: str | None, gauge: Gauge) -> None:
    counts = _run_pq(gauge, "fourier.pq", f"fourier (wave {qubits} ({_wave_angle(qubits):.30f}))", shots, backend)
    digits, probability = _peak(qubits)
    expect_share(counts.get(f"[{', '.join(digits)}]", 0), sum(counts.values()), shots, probability)


def fourier_qsim(qubits: int, shots: int, gauge: Gauge) -> None:
    import cirq
    from qsimcirq.qsim_simulator import QSimSimulator

    from pq_kernel.backends.simulators.qsim import options_for

    simulator = QSimSimulator(options_for(qubits), seed=SEED)
    with gauge.reading():
        wires = cirq.LineQubit.range(qubits)
        turns = [cirq.rz(_wave_angle(qubits) * 2**weight)(wire) for weight, wire in enumerate(reversed(wires))]
        circuit = cirq.Circuit(cirq.H.on_each(wires), turns, cirq_fourier(wires), cirq.measure(wires, key="result"))
        counts = simulator.run(circuit, repetitions=shots).histogram(key="result")
    digits, probability = _peak(qubits)
    expect_share(counts[int(digits, 2)], counts.total(), shots, probability)
