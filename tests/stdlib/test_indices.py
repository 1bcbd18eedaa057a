"""Gates by index, the gates that OpenQASM names, and the functions on vectors."""

import math
import random
from itertools import product

import cirq
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator

# Each with its wires, and Qiskit's method and parameters.
GATES = [
    ("SX", 1, "sx", ()),
    ("SXdg", 1, "sxdg", ()),
    ("CY", 2, "cy", ()),
    ("ISWAP", 2, "iswap", ()),
    ("U3 0.3 1.1 (-2)", 1, "u", (0.3, 1.1, -2)),
    ("CH", 2, "ch", ()),
    ("CSWAP", 3, "cswap", ()),
    *[(f"{name} 0.9", 2, name.lower(), (0.9,)) for name in ("CRx", "CRy", "CRz", "Rxx", "Ryy", "Rzz")],
]


def random_circuit(seed, gates):
    """On three qubits: the steps of a pipeline, and the matrix that Qiskit gives them."""
    dice, steps, peer = random.Random(seed), [], QuantumCircuit(3)
    for ours, wires, method, parameters in dice.sample(gates * 2, 2 * len(gates)):
        indices = dice.sample(range(3), wires)
        steps.append(f" |> on{wires} {' '.join(map(str, indices))} ({ours})")
        getattr(peer, method)(*parameters, *indices)
    return "".join(steps), Operator(peer).reverse_qargs().data


@pytest.mark.filterwarnings("ignore::DeprecationWarning:qiskit")
def test_indexed_gates_have_qiskits_matrix_reversed_controlled_and_exported(pq):
    steps, matrix = random_circuit(0, GATES)
    pq(f"c = box (Vec Qubit 3) (\\qs -> qs{steps})")
    controlled = cirq.block_diag(np.eye(8), matrix.conj().T)
    for circuit, expected in (("c", matrix), ("control (reverse c)", controlled)):
        assert np.allclose(pq.session.unitary(circuit), expected) and np.allclose(pq.unitary(circuit), expected)
        assert np.allclose(Operator(qasm3.loads(pq.circuit(circuit).to_qasm())).reverse_qargs().data, expected)


@pytest.mark.parametrize("backend", ["stim", "statevector", "density", "qsim"])
def test_each_simulator_runs_them_and_reset(pq, backend):
    steps, matrix = random_circuit(1, GATES[:4] if backend == "stim" else GATES)
    expected = (abs(matrix[:, 0]) ** 2).reshape(2, 4).sum(axis=0)
    found = pq.probabilities(f"zeros 3{steps} |> on1 0 reset", backend=backend)
    assert [found.get(f"[0, {k >> 1}, {k & 1}]", 0) for k in range(4)] == pytest.approx(expected, abs=1e-5)


def test_a_reset_qubit_keeps_its_row_in_a_picture(pq):
    assert pq(":draw H (reset (X (Init0 ())))")[0].text.splitlines()[1:] == ["  |0⟩──┤X├──┤M╞══╡  |0⟩──┤H├──"]


def test_elements_that_change_agree_with_a_python_list(pq):
    dice, expected, steps = random.Random(2), list(range(12)), ""
    for _ in range(60):
        indices = dice.sample(range(12), dice.randrange(5))
        change = dice.random() < 0.7
        for index, value in zip(indices, [expected[i] for i in reversed(indices)] if change else [], strict=False):
            expected[index] = value
        steps += f" |> onMany {indices} {'reverseVec' if change else 'id'}"
    pq(f"start = range 12\nend = start{steps}")
    assert pq.value("(end, map (\\i -> at i end) start, start)") == (expected, expected, list(range(12)))


def test_a_function_at_an_index_may_fork_and_its_branches_are_shared(pq):
    pq("""
        untilHeads : Nat -> Qubit -> Qubit
        untilHeads tries q =
          if tries == 0 then q
          else if 1 == (if measure (H (Init0 ())) then 1 else 2) then X q else untilHeads (tries - 1) q
    """)
    pq.gives("zeros 2 |> forEach (range 2) (\\i -> on1 i (untilHeads (i + 1)))", {
        "[0, 0]": 1 / 8, "[0, 1]": 3 / 8, "[1, 0]": 1 / 8, "[1, 1]": 3 / 8,
    })  # fmt: skip
    pq.gives("zeros 2 |> iterate 40 (on1 1 (untilHeads 1))", {"[0, 0]": 0.5, "[0, 1]": 0.5})


@pytest.mark.parametrize(
    ("call", "code", "words"),
    [
        ("on1 3 X", "index-out-of-range", "index 3 is out of range for a vector of length 3"),
        ("on2 0 (10 ^ 5000) CZ", "index-out-of-range", "this index"),
        ("on3 0 2 0 CCX", "index-repeated", "index 0 is given twice"),
        ("onMany [1, 2, 2] id", "index-repeated", "index 2"),
    ],
)
def test_a_wrong_index_is_an_error_at_the_users_call(pq, call, code, words):
    pq(f"layer qs =\n  qs\n    |> forEach [()] (\\() -> {call})\n    |> map H")
    error = pq.rejects(":probs layer (zeros 3)", "runtime")
    assert (error.code, error.line, error.labels[0].span.text) == (f"runtime.{code}", 3, call.split()[0])
    assert words in error.message


def test_functions_on_vectors(pq):
    assert pq.value("range 7 |> filter odd |> mapIndexed (\\i x -> 10 * i + x)") == [1, 13, 25]
    assert pq.value("[all even [2, 3], all even [], any even [2, 3], any even [1]]") == [False, True, True, False]
    assert pq.value("foldGrowing (\\xs x -> x :: xs ++ [x]) [0] [1, 2]") == [2, 1, 0, 1, 2]
    assert pq.value("fromList (toList (keepWhere [True, False, True] [4, 5, 6]))") == (2, [4, 6])
    assert pq.value("mapAt 5 (\\x -> x + 1) [1]") == [1]
    pq(":assert 3 |> range |> sum == 3")


def test_atan2_in_every_direction(pq):
    points = list(product([-1e300, -2.0, -0.5, 0.0, 1e-300, 2.0], repeat=2))
    pq.define("points", points)
    assert pq.value("map (uncurry atan2) points") == pytest.approx([math.atan2(*point) for point in points])
