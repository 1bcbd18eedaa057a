"""What Stim samples from an exported file is what the density matrix gives for the program."""

import random
from collections import Counter

import cirq
import pytest
from support.noisy_circuits import fits
from support.programs import random_program
from support.simulation import tree

from pq_kernel.backends.formats.stim_export import to_stim
from pq_kernel.backends.queries.probabilities import probabilities

stim = pytest.importorskip("stim")

COIN = "measure (H (Init0 ()))"


def sampled(text, shots=50_000):
    """Read as the last comment of the file says, with each Bool as a digit."""
    samples = stim.Circuit(text).compile_sampler(seed=1).sample(shots)
    result = text.splitlines()[-1].removeprefix("# result: ").replace("xor", "^")
    counts = Counter()
    for row, times in Counter(map(bytes, samples)).items():
        value = eval(result, {f"m{number}": bit for number, bit in enumerate(row)})
        counts[str(value).replace("True", "1").replace("False", "0")] += times
    return counts


def exact(circuit, noise):
    found = probabilities(circuit, noise=noise).outcomes
    return {key.replace("True", "1").replace("False", "0"): chance for key, chance in found.items()}


@pytest.mark.parametrize("seed", range(12))
def test_random_programs(pq, seed):
    program = random_program(seed, "clifford")
    noises = [
        "0.03,readout:0.05",
        "idle:0.02,dephase:0.1",
        cirq.depolarize(0.1, 2),
        cirq.asymmetric_depolarize(0.1, 0, 0.2),
    ]
    steps = [step._replace(kind=step.kind.replace("fork", "measure")) for step in program.steps]
    if seed < 8:
        noise, steps = noises[seed % 4], [step._replace(tests=()) for step in steps]
    else:
        dice, noise = random.Random(seed), "readout:0.1"
        steps = [s._replace(gate=dice.choice("XYZ"), qubits=s.qubits[:1]) if s.tests and s.gate else s for s in steps]
    circuit = tree(pq, program._replace(steps=steps).source)
    assert fits(sampled(to_stim(circuit, noise)), exact(circuit, noise))


@pytest.mark.parametrize(
    "source",
    [
        f"let u = {COIN} in (u, when (not u) Y (Init0 ()))",
        f"let (u, v) = ({COIN}, {COIN}) in (xor u v, when (xor u v) X (Init1 ()))",
        "controlBit (box Qubit (\\q -> X q)) (Meas (H (Init0 ())), Init0 ())",
        "(Rx (pi / 2) (Rx (pi / 2) (Init0 ())), Ry pi (Rz (pi / 2) (Init1 ())))",
        "let () = Term1 (Init1 ()) in (Init0 (), Meas (Init1 ()))",
    ],
)
def test_feedback_and_reuse(pq, source):
    circuit = tree(pq, source)
    assert fits(sampled(to_stim(circuit, "readout:0.1")), exact(circuit, "readout:0.1"))


def test_the_command_writes_the_noise_that_is_set_or_given(pq, tmp_path):
    bell = "CNOT (H (Init0 ())) (Init0 ())"
    pq(f':set noise 0.01\n:export "{tmp_path}/a.stim" {bell}\n:export "{tmp_path}/b.stim" noise=readout:0.25 {bell}')
    assert stim.Circuit.from_file(tmp_path / "a.stim") == stim.Circuit(
        "H 0\nDEPOLARIZE1(0.01) 0\nCX 0 1\nDEPOLARIZE1(0.01) 0 1\nM 0 1"
    )
    assert (tmp_path / "b.stim").read_text() == "H 0\nCX 0 1\nM(0.25) 0\nM(0.25) 1\n# result: (m0, m1)\n"
    assert pq(f":export stim noise=none {bell}")[0].text.startswith("H 0\nCX 0 1\nM 0")
    assert pq.circuit(f"box Unit (\\() -> {bell})").to_stim() == (tmp_path / "a.stim").read_text()
    assert "OPENQASM" in pq(f":export qasm {bell}")[0].text
    assert "only a Stim file" in pq.rejects(f":export qasm noise=0.1 {bell}", "backend").message


def test_a_definition_called_stim_is_still_exported(pq, tmp_path):
    pq(f'stim q = H q\n:export stim "{tmp_path}/a.qasm"')
    assert "h q[0]" in (tmp_path / "a.qasm").read_text()


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("T (Init0 ())", "gate-not-for-stim", "`T`"),
        (f"if {COIN} then 1 else 2", "fork-not-for-stim", "do not rejoin"),
        (f"when ({COIN}) H (Init0 ())", "feedback-not-pauli", "`H`"),
        (f"when ({COIN} && {COIN}) X (Init0 ())", "feedback-not-parity", "m0 && m1"),
        (f"noise=0.1 when ({COIN}) X (Init0 ())", "noisy-feedback", "conditional gate"),
        ("noise=damp:0.1 Init1 ()", "not-pauli-noise", "only Pauli noise"),
        (f"branch=u:1 let u = {COIN} in u", "cannot-force-outcome", "Stim"),
    ],
)
def test_what_stim_cannot_say_is_refused(pq, arguments, code, words):
    error = pq.rejects(f":export stim {arguments}", "backend")
    assert error.code == f"backend.{code}" and words in error.message
