import cirq
import pytest
from support.simulation import FLIPS, assert_sampled_from, tree

from pq_kernel import PQError
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sample import run


@pytest.mark.parametrize(
    ("noise", "zero"),
    [
        (0.3, 0.2),
        ("0.3", 0.2),
        ("3e-1", 0.2),
        ("depolarize:0.3", 0.2),
        ("damp:0.25", 0.25),
        ("bitflip:0.25", 0.25),
        ("readout:0.1", 0.1),
        ("damp:0.25,readout:0.1", 0.25 * 0.9 + 0.75 * 0.1),
        ("damp:0.25+readout:0.1", 0.25 * 0.9 + 0.75 * 0.1),
        (cirq.amplitude_damp(0.25), 0.25),
        (cirq.ConstantQubitNoiseModel(cirq.bit_flip(0.25)), 0.25),
        (cirq.ConstantQubitNoiseModel(cirq.bit_flip(0.25), prepend=True), 2 * 0.25 * 0.75),
    ],
)
@pytest.mark.parametrize("expression", ["X (Init0 ())", "Meas (Init1 ())"])
def test_noise_on_one_flip(pq, noise, zero, expression):
    built, truth = tree(pq, expression), {"0": zero, "1": 1 - zero}
    assert probabilities(built, noise=noise).outcomes == pytest.approx(truth)
    result = run(built, 5000, 1, noise=noise)
    assert result.backend == "density"
    assert_sampled_from(result.counts, truth)


def test_noise_agrees_with_cirqs_own_simulator(pq):
    a, b, c = cirq.LineQubit.range(3)
    gates = [cirq.H(a), cirq.CNOT(a, b), cirq.ry(1.0)(c), cirq.CCX(c, b, a), cirq.T(b)]
    channels = [cirq.depolarize(0.05), cirq.amplitude_damp(0.1), cirq.phase_flip(0.2)]
    noisy = cirq.Circuit([gate, [channel.on_each(gate.qubits) for channel in channels]] for gate in gates)
    built = tree(
        pq, "let (a, b) = CNOT (H (Init0 ())) (Init0 ()) in let (c, b, a) = CCX (Ry 1.0 (Init0 ())) b a in (a, T b, c)"
    )
    (state,) = states(built, noise="0.05,damp:0.1,dephase:0.2").branches
    assert state.density == pytest.approx(cirq.final_density_matrix(noisy), abs=1e-6)


def test_a_two_qubit_channel_follows_two_qubit_gates(pq):
    found = probabilities(tree(pq, "CNOT (Init1 ()) (Init0 ())"), noise=cirq.depolarize(0.15, n_qubits=2))
    assert found.outcomes == pytest.approx({"(0, 0)": 0.04, "(0, 1)": 0.04, "(1, 0)": 0.04, "(1, 1)": 0.88})


def test_misread_bits_spoil_twenty_teleportations(pq):
    pq.use("teleport")
    built, flipped = tree(pq, "iterate 20 teleport (Init0 ())"), (1 - 0.98**21) / 2  # and the result's own
    truth = {"0": 1 - flipped, "1": flipped}
    assert probabilities(built, noise="readout:0.01").outcomes == pytest.approx(truth)
    assert_sampled_from(run(built, 5000, 1, noise="readout:0.01").counts, truth)


def test_a_noisy_run_with_too_many_outcomes_for_an_exact_answer_is_sampled(pq):
    pq(FLIPS)
    pq(":set max_branches 10")
    counts = pq.run("flips X 30", shots=200, seed=1, noise="readout:0.25").counts
    assert sum(outcome.count("False") * count for outcome, count in counts.items()) == pytest.approx(1500, abs=170)


def test_assertions_are_not_checked_under_noise(pq):
    assert run(tree(pq, "Term1 (Init1 ())"), 10, noise=0.5).counts == {"()": 10}


@pytest.mark.parametrize("noise", [0, "0", "none", "damp:0", cirq.NO_NOISE])
def test_no_noise(noise):
    assert parse_noise(noise) is None


@pytest.mark.parametrize("noise", ["loud", "damp", "damp:2", "-0.1", "nan", "fog:0.1", "0.1,", [0.1], True])
def test_bad_noise_is_refused(noise):
    with pytest.raises(PQError, match="noise=depolarize:0.01"):
        parse_noise(noise)


def test_a_device_takes_no_noise(pq):
    with pytest.raises(PQError, match="backend=density"):
        run(tree(pq, "Init0 ()"), backend="qvm:rainbow", noise=0.1)


@pytest.mark.parametrize("backend", ["statevector", "stim"])
def test_only_the_density_simulator_is_exact_under_noise(pq, backend):
    with pytest.raises(PQError, match="can only sample noise"):
        probabilities(tree(pq, "Init0 ()"), backend, noise=0.1)


def test_a_model_that_strays_to_other_qubits_is_refused(pq):
    class Crosstalk(cirq.NoiseModel):
        def noisy_operation(self, operation):
            return [operation, cirq.bit_flip(0.1).on(cirq.GridQubit(0, 0))]

    with pytest.raises(PQError, match="cannot be simulated here"):
        run(tree(pq, "Init1 ()"), noise=Crosstalk())
