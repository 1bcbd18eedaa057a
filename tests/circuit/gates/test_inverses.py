"""Every known gate's inverse, from the table and under a declared name, against matrices."""

import itertools

import cirq
import numpy as np
import pytest
from qiskit import qasm3
from qiskit.quantum_info import Operator
from support.circuits import box, matrix_of, op

from pq_kernel.circuit.analysis.counts import Range, count
from pq_kernel.circuit.gates.declared_gates import _DPQ_GATES, declared_gate, is_false_inverse
from pq_kernel.circuit.gates.gate_table import DECLARABLE_GATES, PRELUDE_GATES, QUBIT, TABLE, Gate, GateSpec
from pq_kernel.errors import InternalFault

VALUES = {"Real": (0.7, -2.9), "Nat": (1, 2, 5), "Bool": (False, True)}
ROWS = [("pq", spec.name, spec) for spec in DECLARABLE_GATES]
ROWS += [("dpq", name, spec) for name, specs in _DPQ_GATES.items() for spec in specs]
UNITARY = [row for row in ROWS if row[2].role == "unitary"]
T = np.diag([1, np.exp(0.25j * np.pi)])


def matrices(spec, reversals=0):
    """At each sample of its parameters. A bit that controls it is taken for a qubit."""
    for values in itertools.product(*[VALUES[parameter] for parameter in spec.parameters]):
        gate = Gate(spec, values)
        for _ in range(reversals):
            gate = gate.inverse()
        _, targets, controls = gate.meaning
        wires = cirq.LineQubit.range(len(spec.inputs))
        step = cirq.MatrixGate(np.array(gate.matrix(), dtype=complex)).on(*[wires[i] for i in targets])
        if controls:
            step = step.controlled_by(*[wires[i] for i, _ in controls], control_values=[int(on) for _, on in controls])
        yield cirq.Circuit(step).unitary(qubit_order=wires)


def adjoints(spec):
    return [matrix.conj().T for matrix in matrices(spec)]


@pytest.mark.parametrize(("origin", "name", "row"), UNITARY, ids=[name for _, name, _ in UNITARY])
def test_every_row_is_undone_under_any_name(origin, name, row):
    def declared(name, inverse):
        return declared_gate(origin, name, row.inputs, row.outputs, row.parameters, inverse)

    for spec in (row, declared(name, None), declared(name, name), declared(name, "Back")):
        assert np.allclose(list(matrices(spec, 1)), adjoints(row))
        assert np.allclose(list(matrices(spec, 2)), list(matrices(row)))
    back = declared("Back", name)
    assert np.allclose(list(matrices(back)), adjoints(row))
    assert np.allclose(list(matrices(back, 1)), list(matrices(row)))
    assert (back.name, back.inverse.name) == ("Back", name)


def test_two_known_names_are_inverses_only_if_their_matrices_are():
    rows = [(name, spec, list(matrices(spec))) for _, name, spec in UNITARY if name not in ("CNOT", "CCX")]
    for (name, gate, forth), (other, inverse, back) in itertools.product(rows, repeat=2):
        if name != other and (gate.inputs, gate.parameters) == (inverse.inputs, inverse.parameters):
            undoes = np.allclose(np.array(back) @ forth, np.eye(len(forth[0])))
            assert is_false_inverse("dpq", name, gate.inputs, gate.outputs, gate.parameters, other) != undoes


def test_starting_and_ending_a_wire_undo_each_other_and_measuring_has_no_inverse():
    others = {spec.name: spec.inverse and spec.inverse.name for spec in PRELUDE_GATES if spec.role != "unitary"}
    assert others == {
        "Init0": "Term0",
        "Init1": "Term1",
        "Term0": "Init0",
        "Term1": "Init1",
        "Meas": None,
        "Discard": None,
    }
    assert np.allclose(matrix_of(box(1, op(TABLE["T"], 0)).reverse()), T.conj())


@pytest.mark.internal_fault
def test_no_inverse_is_guessed():
    with pytest.raises(InternalFault, match="states no inverse"):
        Gate(GateSpec("V", QUBIT, matrix=lambda: T)).inverse()


@pytest.mark.parametrize(
    ("file", "declaration", "function", "matrix", "t_count"),
    [
        ("G.dpq", "gate TGate : Qubit -> Qubit : Back", "\\ q -> Back q", T.conj(), 1),
        ("g.pq", "gate T : Qubit -> Qubit : Back", "Back", T.conj(), 1),
        ("g.pq", "gate Back : Qubit -> Qubit : Tdg", "Back", T, 1),
        ("g.pq", "gate Phase Real : Qubit -> Qubit : Back", "Back (pi / 4)", T.conj(), 1),
        ("g.pq", "gate Ry Real : Qubit -> Qubit : Back", "Back 0.7", cirq.unitary(cirq.ry(-0.7)), 0),
        (
            "g.pq",
            "gate CR Nat : Qubit -> Qubit -> Qubit * Qubit : Back",
            "uncurry (Back 2)",
            np.diag([1, 1, 1, -1j]),
            0,
        ),
        ("g.pq", "controlled S : Qubit -> Qubit : Back", "\\(t, c) -> Back t c", np.diag([1, 1, 1, -1j]), 0),
        ("G.dpq", "controlled SGate : Qubit -> Qubit : Back", "\\(t, c) -> Back t c", np.diag([1, 1, 1, -1j]), 0),
    ],
)
def test_an_inverse_called_by_name_runs_counts_and_exports(pq, tmp_path, file, declaration, function, matrix, t_count):
    (tmp_path / file).write_text(("module G where\nobject Qubit\n" if file == "G.dpq" else "") + declaration + "\n")
    pq.run_file(tmp_path / file)
    pq(f"c = box ({'Qubit' if len(matrix) == 2 else 'Qubit * Qubit'}) ({function})")
    for expression, expected in (("c", matrix), ("reverse c", matrix.conj().T)):
        circuit = pq.circuit(expression)
        assert np.allclose(circuit.to_numpy(), expected) and np.allclose(cirq.unitary(circuit.to_cirq()), expected)
        assert np.allclose(Operator(qasm3.loads(circuit.to_qasm()).reverse_bits()).data, expected)
        assert count(circuit.tree).t_count == Range(t_count, t_count)
    assert pq.circuit("c").gate_counts() == {"Back": 1}
    assert ("without compiling" in pq(":count c")[0].text) == (function not in ("Back", "\\ q -> Back q"))


@pytest.mark.parametrize("value", "01")
def test_an_inverse_that_ends_a_wire_works_under_a_lifted_condition(pq, value):
    pq.use("coin")
    pq(f"gate Init{value} : Unit -> Qubit : End")
    pq(f"f q = if coin () then (let () = End (Init{value} ()) in q) else X q")
    pq(f"g q = if coin () then (let () = End q in H (Init0 ())) else (let () = Term{value} q in Init0 ())")
    pq("h q = if coin () then (let () = End q in Init0 ()) else q")
    pq.gives("f (Init0 ())", {"0": 0.5, "1": 0.5})
    pq.gives(f"g (Init{value} ())", {"0": 0.75, "1": 0.25})
    pq.gives(f"h (Init{value} ())", {"0": 0.5, "1": 0.5} if value == "1" else {"0": 1})


@pytest.mark.parametrize("declaration", ["S : Qubit -> Qubit : T", "Init0 : Unit -> Qubit : Term1"])
def test_a_known_gate_cannot_be_declared_the_inverse_of_another(pq, declaration):
    assert "is not the inverse of" in pq.rejects(f"gate {declaration}", "type").message
    pq("gate S : Qubit -> Qubit : Sdg")
