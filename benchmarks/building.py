"""Building and drawing the Fourier transform, and building gates by index."""

from __future__ import annotations

import io
import math
from functools import partial
from typing import Any, cast
from xml.etree import ElementTree

from benchmarks.model import Against, Gauge, Quoted, Row, Side, expect, program
from pq_kernel import Session
from pq_kernel.render.diagrams.circuit_diagram import CircuitPicture


def rows(quick: bool) -> list[Row]:
    wide, drawn = (20, 4) if quick else (500, 16)
    indexed = (20, 100) if quick else (500, 10_000)
    return [
        Row(
            "build",
            f"Build the {wide}-qubit Fourier transform ({gates_in(wide):,} gates)",
            Side("pq", partial(build_pq, wide)),
            (
                Against(Side("Cirq", partial(build_cirq, wide), ("cirq",)), 1 / 8),
                Against(Side("Qiskit", partial(build_qiskit, wide), ("qiskit",)), 1 / 3),
                Against(Side("plain Python", partial(build_python, wide)), None),
            ),
        ),
        Row(
            "build-memory",
            "Its peak memory, for each gate",
            Side("pq", partial(build_pq, wide, per=gates_in(wide))),
            (Against(Quoted("a budget of", 200), 1),),
            "memory",
        ),
        Row(
            "indexed",
            f"Build {indexed[1]:,} gates by index on {indexed[0]} qubits",
            Side("pq", partial(indexed_pq, *indexed)),
            (Against(Side("Cirq", partial(indexed_cirq, *indexed), ("cirq",)), 1),),
        ),
        Row(
            "draw",
            f"Draw the {drawn}-qubit Fourier transform to SVG",
            Side("pq", partial(draw_pq, drawn)),
            (Against(Side("Qiskit", partial(draw_qiskit, drawn), ("qiskit", "pylatexenc")), 1 / 3),),
        ),
    ]


def gates_in(qubits: int) -> int:
    return qubits * (qubits + 1) // 2


def build_pq(qubits: int, gauge: Gauge, per: int = 1) -> None:
    session, source = Session(), program("fourier.pq")
    with gauge.reading(per):
        session.execute(source)
        circuit = session.circuit(f"box (Vec Qubit {qubits}) fourier")
        steps = circuit.tree.rejoined().ops  # a tree is lazy, so it is asked for its gates inside the timer
    expect(len(steps), gates_in(qubits), "steps")
    expect(circuit.gate_counts(), {"H": qubits, "CR": gates_in(qubits - 1)}, "gates")


def cirq_fourier(qubits: list[Any]) -> list[Any]:
    import cirq

    rotations = [cirq.CZPowGate(exponent=2.0**-distance) for distance in range(len(qubits))]
    operations = []
    for index, target in enumerate(qubits):
        operations.append(cirq.H(target))
        operations += [rotations[distance](c, target) for distance, c in enumerate(qubits[index + 1 :], 1)]
    return operations


def build_cirq(qubits: int, gauge: Gauge) -> None:
    import cirq

    with gauge.reading():
        circuit = cirq.Circuit(cirq_fourier(cirq.LineQubit.range(qubits)))
    expect(sum(map(len, circuit)), gates_in(qubits), "gates")


def qiskit_fourier(qubits: int) -> Any:
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(qubits)
    for target in range(qubits):
        circuit.h(target)
        for control in range(target + 1, qubits):
            circuit.cp(math.ldexp(math.pi, target - control), control, target)
    return circuit


def build_qiskit(qubits: int, gauge: Gauge) -> None:
    with gauge.reading():
        circuit = qiskit_fourier(qubits)
    expect(dict(circuit.count_ops()), {"h": qubits, "cp": gates_in(qubits - 1)}, "gates")


def build_python(qubits: int, gauge: Gauge) -> None:
    """The recursion of fourier.pq on linked lists, with a tuple for each gate."""
    gates: list[tuple[object, ...]] = []

    def rotations(k: int, target: int, controls: Any) -> tuple[int, Any]:
        if controls is None:
            return target, None
        control, rest = controls
        gates.append(("CR", k, control, target))
        target, rest = rotations(k + 1, target, rest)
        return target, (control, rest)

    def fourier(wires: Any) -> Any:
        if wires is None:
            return None
        gates.append(("H", wires[0]))
        first, rest = rotations(2, *wires)
        return first, fourier(rest)

    with gauge.reading():
        wires: Any = None
        for wire in reversed(range(qubits)):
            wires = wire, wires
        fourier(wires)
    expect(len(gates), gates_in(qubits), "gates")


def indexed_pq(qubits: int, gates: int, gauge: Gauge) -> None:
    session, source = Session(), program("indexed.pq")
    with gauge.reading():
        session.execute(source)
        circuit = session.circuit(f"box (Vec Qubit {qubits}) (scattered {gates // 2})")
        steps = circuit.tree.rejoined().ops
    expect(len(steps), gates, "steps")
    expect(circuit.gate_counts(), {"H": gates // 2, "CNOT": gates // 2}, "gates")


def indexed_cirq(qubits: int, gates: int, gauge: Gauge) -> None:
    import cirq

    with gauge.reading():
        line, operations = cirq.LineQubit.range(qubits), []
        for k in range(gates // 2):
            i = 7 * k % qubits
            operations += [cirq.H(line[i]), cirq.CNOT(line[i], line[(i + 1 + 13 * k % (qubits - 1)) % qubits])]
        circuit = cirq.Circuit(operations)
    expect(sum(map(len, circuit)), gates, "gates")


def draw_pq(qubits: int, gauge: Gauge) -> None:
    session, source = Session(), program("fourier.pq")
    with gauge.reading():
        session.execute(source)
        picture = session.execute(f"box (Vec Qubit {qubits}) fourier")[-1].picture
        assert picture is not None
        svg = picture.svg()
    expect(ElementTree.fromstring(svg).tag.rpartition("}")[2], "svg", "the picture")
    expect(picture.notes, [], "what the picture leaves out")
    expect(len(cast(CircuitPicture, picture).trunk.layout.placed_glyphs), gates_in(qubits), "gates in the picture")


def draw_qiskit(qubits: int, gauge: Gauge) -> None:
    from matplotlib import pyplot

    file = io.StringIO()
    with gauge.reading():
        figure = qiskit_fourier(qubits).draw("mpl", fold=-1)
        figure.savefig(file, format="svg")
    pyplot.close(figure)
    expect(file.getvalue().count("<!-- H -->"), qubits, "Hadamard gates in the picture")
