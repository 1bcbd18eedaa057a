import cirq
import numpy as np
import pytest
import sympy
from support.circuits import matrix_of
from support.wellformed import check_box

from pq_kernel.backends.formats.cirq_import import to_box
from pq_kernel.circuit.analysis.counts import gate_counts
from pq_kernel.circuit.trees import tree_of
from pq_kernel.errors import PQError

a, b, c = cirq.LineQubit.range(3)
KEY = cirq.MeasurementKey("m")
MEASURE = cirq.FrozenCircuit(cirq.H(a), cirq.measure(a, key=KEY))


def test_a_matrix_becomes_a_gate_with_an_inverse():
    matrix = cirq.testing.random_unitary(4, random_state=1)
    circuit = to_box(matrix, "U")
    assert np.allclose(matrix_of(circuit), matrix) and np.allclose(matrix_of(circuit.reverse()), matrix.conj().T)
    assert gate_counts(tree_of(circuit)) == {"U": 1}


def test_single_precision_is_made_exactly_unitary():
    matrix = matrix_of(to_box(cirq.unitary(cirq.H).astype(np.complex64), "U"))
    assert np.abs(matrix @ matrix - np.eye(2)).max() < 1e-14


@pytest.mark.parametrize(
    "source",
    [
        *(cirq.testing.random_circuit(3, 8, 0.9, random_state=seed) for seed in range(4)),
        cirq.Circuit(cirq.rx(7)(a), cirq.rz(-1)(b), cirq.X(c) ** 0.5, cirq.CZ(a, c) ** 0.3, cirq.S(a) ** -1),
        cirq.Circuit(cirq.rz(np.pi)(a), cirq.rz(2 * np.pi)(a), cirq.XPowGate(global_shift=0.5)(a), cirq.Y(a) ** 3),
        cirq.Circuit(cirq.H(b), cirq.global_phase_operation(1j), cirq.I(a)),
        cirq.Circuit(cirq.ry(1)(a).controlled_by(c, b, control_values=[0, (0, 1)]).with_tags("x")),
        cirq.Circuit(cirq.CircuitOperation(cirq.FrozenCircuit(cirq.T(b), cirq.CNOT(b, a)), repetitions=3)),
        cirq.Circuit(cirq.qft(c, a, b)).freeze(),
        cirq.ISWAP,
    ],
)
def test_a_cirq_circuit_keeps_its_matrix_and_phase(source):
    circuit = to_box(source, "c")
    check_box(circuit)
    assert np.allclose(matrix_of(circuit), cirq.unitary(source))


def test_standard_gates_keep_their_names():
    circuit = cirq.Circuit(cirq.H(a), cirq.CNOT(a, b), cirq.T(b) ** -1, cirq.rx(1)(a), cirq.TOFFOLI(a, b, c))
    assert gate_counts(tree_of(to_box(circuit, "c"))) == {"H": 1, "CNOT": 1, "Tdg": 1, "Rx": 1, "CCX": 1}


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ([[1, 1], [0, 1]], "not unitary"),
        ([[1, 0], [0]], "not a matrix"),
        ("H", "not a matrix"),
        ([1, 0], "square"),
        (np.eye(3), "3 rows"),
        ([[np.nan, 0], [0, 1]], "finite"),
        (cirq.Circuit(), "no qubits"),
        (cirq.Circuit(cirq.X(a).with_classical_controls("m")), "`m`, which has not been measured"),
        (cirq.Circuit(cirq.CircuitOperation(MEASURE, repeat_until=cirq.KeyCondition(KEY))), "repeat_until"),
        (cirq.Circuit(cirq.measure(a, confusion_map={(0,): np.full((2, 2), 0.5)})), "not unitary"),
        (cirq.Circuit(cirq.depolarize(0.1)(a)), "not unitary"),
        (cirq.Circuit(cirq.rx(sympy.Symbol("t"))(a)), "symbols without values"),
        (cirq.IdentityGate(qid_shape=(3,)), "not a qubit"),
        (cirq.Simulator(), "Simulator"),
    ],
)
def test_refusals_say_what_is_wrong(source, reason):
    with pytest.raises(PQError, match=reason):
        to_box(source, "c")


def cirqs_distribution(circuit, keys):
    """Exactly, by Cirq's own deferring of measurements. The outcome lists the records of the keys in turn."""
    deferred = cirq.defer_measurements(circuit)
    read = {key: [] for key in keys}
    for step in deferred.all_operations():
        if cirq.is_measurement(step):
            read[cirq.measurement_key_name(step)] += zip(step.qubits, step.gate.full_invert_mask(), strict=True)
    order = sorted(deferred.all_qubits())
    gates = cirq.Circuit(step for step in deferred.all_operations() if not cirq.is_measurement(step))
    density = cirq.DensityMatrixSimulator(dtype=np.complex128).simulate(gates, qubit_order=order).final_density_matrix
    found = {}
    for index, chance in enumerate(density.diagonal().real):
        values = dict(zip(order, cirq.big_endian_int_to_bits(index, bit_count=len(order)), strict=True))
        outcome = str(tuple(values[qubit] ^ flip for key in keys for qubit, flip in read[key]))
        found[outcome] = found.get(outcome, 0) + chance
    return {outcome: chance for outcome, chance in found.items() if chance > 1e-12}


M = sympy.Symbol("m")


@pytest.mark.parametrize(
    "after",
    [
        cirq.X(c).with_classical_controls("m"),
        cirq.H(a).with_classical_controls(sympy.Eq(M, 2)),
        cirq.CNOT(b, c).with_classical_controls(M > 0, M < 3),
        cirq.X(c).with_classical_controls(cirq.BitMaskKeyCondition("m", bitmask=1)),
        [cirq.reset(a), cirq.CNOT(c, b), cirq.reset(c), cirq.ry(1)(a)],
    ],
)
def test_measurements_on_the_way_controls_and_resets(pq, after):
    start = [cirq.ry(1)(a), cirq.ry(2)(b), cirq.CNOT(a, c), cirq.measure(a, b, key="m", invert_mask=(False, True))]
    circuit = cirq.Circuit(start, after, cirq.ry(0.4)(a), cirq.measure(a, b, c, key="end"))
    check_box(to_box(circuit, "c"))
    pq.session.define("c", circuit)
    assert dict(pq.probabilities("c")) == pytest.approx(cirqs_distribution(circuit, ["end", "m"]))


def test_a_reset_under_a_condition(pq):
    steps = cirq.X(b), cirq.H(a), cirq.measure(a, key="m"), cirq.reset(b).with_classical_controls("m")
    pq.session.define("c", cirq.Circuit(steps))
    assert pq.session.type_of("c") == "Circ(Qubit * Qubit, Bit * Qubit)"
    assert dict(pq.probabilities("c")) == pytest.approx({"(0, 1)": 0.5, "(1, 0)": 0.5})


@pytest.mark.parametrize("has_ids", [False, True])
def test_each_round_of_a_subcircuit_reads_its_own_measurement(pq, has_ids):
    body = cirq.FrozenCircuit(cirq.H(a), cirq.measure(a, key="m"), cirq.X(b).with_classical_controls("m"))
    pq.session.define("c", cirq.Circuit(cirq.CircuitOperation(body, repetitions=2, use_repetition_ids=has_ids)))
    assert dict(pq.probabilities("c")) == pytest.approx({str((y, x ^ y, x)): 0.25 for x in (0, 1) for y in (0, 1)})


def test_a_pauli_measurement_keeps_its_qubits(pq):
    parity = cirq.measure_single_paulistring(cirq.X(a) * cirq.X(b), key="m")
    pq.session.define("c", cirq.Circuit(cirq.H(a), cirq.CNOT(a, b), cirq.Z(a), parity))
    assert dict(pq.probabilities("c")) == pytest.approx({"(0, 0, 1)": 0.5, "(1, 1, 1)": 0.5})


def test_constant_sympy_angles():
    circuit = cirq.Circuit(cirq.rx(sympy.pi / 3)(a), cirq.CZ(a, b) ** sympy.Rational(1, 4), cirq.ry(sympy.sqrt(2))(b))
    plain = cirq.Circuit(cirq.rx(np.pi / 3)(a), cirq.CZ(a, b) ** 0.25, cirq.ry(2**0.5)(b))
    assert np.allclose(matrix_of(to_box(circuit, "c")), cirq.unitary(plain))


def test_symbols_become_arguments_in_the_order_of_their_names(pq):
    t, s = sympy.symbols("t s")
    inner = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.ISWAP(a, b) ** sympy.cos(s)))
    circuit = cirq.Circuit(cirq.ry(2 * t + s)(a), inner)
    pq.session.define("c", circuit)
    assert pq.session.type_of("c") == "Real -> Real -> Circ(Qubit * Qubit, Qubit * Qubit)"
    wanted = cirq.unitary(cirq.resolve_parameters(circuit, {"s": 0.3, "t": 0.5}))
    assert np.allclose(pq.session.unitary("c 0.3 0.5"), wanted)
    assert np.allclose(pq.session.unitary("reverse (c 0.3 0.5)"), wanted.conj().T)


def test_an_argument_may_depend_on_a_lift(pq):
    pq.session.define("c", cirq.Circuit(cirq.X(a) ** (1 / sympy.Symbol("t"))))
    pq("coin () = measure (H (Init0 ()))")
    found = pq.probabilities("c (if coin () then 1 else 2) (Init0 ())")
    assert dict(found) == pytest.approx({"0": 0.25, "1": 0.75})
    found = pq.probabilities("let f = c in let n = if coin () then 1 else 2 in (n, f (1 / toReal n) (Init0 ()))")
    assert dict(found) == pytest.approx({"(1, 1)": 0.5, "(2, 0)": 0.5})
    with pytest.raises(PQError, match="cannot become a circuit"):
        pq.probabilities("c 0 (Init0 ())")
