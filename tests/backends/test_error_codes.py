"""Each mistake that a back end can find has its own code. No case here makes a client of Quantum Engine."""

import math
from types import SimpleNamespace

import cirq
import numpy as np
import pytest
import sympy
from support.simulation import FAN_OUT, RETRY, boxed, tree

from pq_kernel.backends.devices.device_dispatch import compiled, fetch, run_on_device
from pq_kernel.backends.formats.cirq_import import to_box
from pq_kernel.backends.formats.export import to_qasm
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.queries.equivalence import equivalent
from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sample import run
from pq_kernel.backends.queries.unitary import unitary
from pq_kernel.circuit.transforms.branch_selection import select
from pq_kernel.circuit.trees import tree_of
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

A, B = cirq.LineQubit.range(2)
PLUS = "H (Init0 ())"
ZERO_LIFTED = "let u = measure (Init0 ()) in u"
WIDE = "fanOut (Ry 1.0 (Init0 ())) (zeros {})"
MIXED = f"let (q :: qs) = {WIDE.format(12)} in let () = discard q in qs"
ENDLESS = "let u = measure (H (Init0 ())) in retry 0.0 (Init0 ())"


class Elsewhere(cirq.NoiseModel):
    def noisy_operation(self, operation):
        return [operation, cirq.X(cirq.NamedQubit("other"))]


class Broken(cirq.NoiseModel, cirq.Sampler):
    def noisy_operation(self, operation):
        raise ValueError("no {noise}")

    def run_sweep(self, program, params, repetitions=1):
        raise ValueError


class OnDevice(cirq.ZerosSampler):
    """On a device with two neighbouring qubits, which accepts nothing."""

    def __init__(self, *gatesets):
        pair = cirq.GridQubit.rect(1, 2)
        metadata = cirq.GridDeviceMetadata([pair], cirq.Gateset(cirq.CZ), compilation_target_gatesets=gatesets)
        device = SimpleNamespace(metadata=metadata, validate_circuit=self.refuse)
        self.processor = SimpleNamespace(get_device=lambda: device)

    def refuse(self, circuit):
        raise ValueError("closed")


class WideGate(cirq.Gate):
    def _num_qubits_(self):
        return 11

    def _has_unitary_(self):
        return True


class Overflowing(cirq.testing.SingleQubitGate):
    def _unitary_(self):
        raise OverflowError("too large")


IMPORTS = {
    "not-a-matrix": "text",
    "matrix-not-square": np.ones((2, 3)),
    "matrix-size-not-power-of-two": np.eye(3),
    "matrix-too-wide": np.eye(2048, dtype=bool),
    "matrix-not-finite": [[math.nan, 0], [0, 1]],
    "matrix-not-unitary": [[1, 1], [0, 1]],
    "not-a-cirq-circuit": A,
    "cirq-circuit-empty": cirq.Circuit(),
    "cirq-wire-not-qubit": cirq.IdentityGate(qid_shape=(3,)),
    "cirq-symbols-unresolved": cirq.X ** (sympy.Symbol("t") + sympy.Symbol("s")),
    "cirq-arithmetic-failed": Overflowing(),
    "cirq-angle-not-finite": cirq.CZ**math.inf,
    "cirq-operation-not-unitary": cirq.bit_flip(0.1),
    "cirq-key-not-measured": cirq.CZ(A, B).with_classical_controls("m"),
    "cirq-condition-too-wide": cirq.Circuit(
        cirq.measure(*cirq.LineQubit.range(13), key="m"), cirq.X(A).with_classical_controls(sympy.Symbol("m") > 1)
    ),
    "cirq-loop-unbounded": cirq.CircuitOperation(
        cirq.FrozenCircuit(cirq.measure(A, key="m")), repeat_until=cirq.KeyCondition(cirq.MeasurementKey("m"))
    ),
    "cirq-gate-too-wide": WideGate(),
}

MISTAKES = {
    "backend.unknown-noise": lambda pq: parse_noise("hum:0.1"),
    "backend.bad-noise-probability": lambda pq: parse_noise("damp:2"),
    "backend.not-noise": lambda pq: parse_noise([]),
    "backend.noise-not-trace-preserving": lambda pq: parse_noise(cirq.bit_flip(math.nan)),
    "backend.unsupported-noise-operation": lambda pq: run(tree(pq, PLUS), noise=Elsewhere()),
    "backend.noise-model-failed": lambda pq: run(tree(pq, PLUS), noise=Broken()),
    "runtime.false-termination": lambda pq: run(tree(pq, f"Term0 ({PLUS})")),
    "runtime.false-termination-on-some-input": lambda pq: unitary(boxed(pq, "Qubit", "\\q -> Term0 q")),
    "runtime.impossible-branch": lambda pq: run(select(tree(pq, ZERO_LIFTED), {"u": True}, Limits())),
    "runtime.impossible-chosen-branch": lambda pq: states(tree(pq, ZERO_LIFTED), {"u": True}),
    "limit.simulated-branch-too-long": lambda pq: run(tree(pq, ENDLESS), limits=Limits(max_lifts=50)),
    "limit.exact-answer-too-large": lambda pq: probabilities(tree(pq, "map H (zeros 30)")),
    "limit.mixed-state-too-wide": lambda pq: states(tree(pq, MIXED)),
    "limit.too-many-input-qubits": lambda pq: unitary(boxed(pq, "Vec Qubit 14", "\\qs -> qs")),
    "limit.too-many-input-bits": lambda pq: equivalent(*[boxed(pq, "Vec Bit 13", "\\bs -> bs")] * 2),
    "backend.measurement-has-no-matrix": lambda pq: unitary(boxed(pq, "Qubit", "Meas")),
    "backend.bits-have-no-matrix": lambda pq: unitary(boxed(pq, "Bit", "\\b -> dynlift b")),
    "backend.unknown-simulator": lambda pq: probabilities(tree(pq, PLUS), "abacus"),
    "backend.simulator-has-no-noise": lambda pq: probabilities(tree(pq, PLUS), backend="boolean", noise=0.1),
    "backend.not-pauli-noise": lambda pq: run(tree(pq, PLUS), backend="stim", noise="damp:0.1"),
    "backend.sampled-lift-under-noise": lambda pq: run(
        select(tree(pq, ZERO_LIFTED), {"u": True}, Limits()), backend="stim", noise=1e-9
    ),
    "limit.counts-too-large": lambda pq: run(tree(pq, "map H (zeros 400)"), noise=0.1, limits=Limits(max_memory=1)),
    "backend.not-boolean-gate": lambda pq: run(tree(pq, PLUS), backend="boolean"),
    "backend.not-clifford-gate": lambda pq: run(tree(pq, f"T ({PLUS})"), backend="stim"),
    "limit.state-too-wide": lambda pq: states(tree(pq, "zeros 80")),
    "limit.too-wide-for-simulator": lambda pq: run(tree(pq, WIDE.format(40))),
    "backend.bad-shot-count": lambda pq: run(tree(pq, PLUS), "many"),
    "limit.too-many-shots": lambda pq: run(tree(pq, PLUS), 10**20),
    "backend.bad-seed": lambda pq: run(tree(pq, PLUS), seed=-1),
    "backend.no-such-backend": lambda pq: run(tree(pq, PLUS), backend="abacus"),
    "backend.noise-on-device": lambda pq: run(tree(pq, PLUS), backend="qvm:weber", noise=0.1),
    "backend.config-on-simulator": lambda pq: run(tree(pq, PLUS), config="corner"),
    "limit.whole-circuit-needed": lambda pq: to_qasm(tree(pq, ENDLESS), Limits(max_lifts=200)),
    "backend.cannot-force-outcome": lambda pq: to_qasm(select(tree(pq, ZERO_LIFTED), {"u": True}, Limits())),
    "backend.too-wide-to-synthesise": lambda pq: to_qasm(tree_of(to_box(np.eye(128), "big"))),
    "backend.unknown-virtual-machine": lambda pq: run(tree(pq, PLUS), backend="qvm:abacus"),
    "backend.not-a-backend": lambda pq: run(tree(pq, PLUS), backend=3),
    "backend.config-off-quantum-engine": lambda pq: run(tree(pq, PLUS), backend="qvm:weber", config="corner"),
    "backend.sampler-has-no-device": lambda pq: compiled(tree(pq, PLUS), cirq.Simulator()),
    "backend.sampler-failed": lambda pq: run_on_device(tree(pq, PLUS), Broken(), shots=1),
    "backend.device-has-no-gateset": lambda pq: compiled(tree(pq, PLUS), OnDevice()),
    "backend.does-not-fit-device": lambda pq: compiled(tree(pq, PLUS), OnDevice(cirq.CZTargetGateset())),
    "limit.too-long-for-device": lambda pq: compiled(tree(pq, "iterate 20001 H (Init0 ())"), OnDevice()),
    "backend.too-wide-for-device": lambda pq: compiled(tree(pq, WIDE.format(2)), OnDevice()),
    "limit.too-wide-for-virtual-machine": lambda pq: run(tree(pq, WIDE.format(30)), backend="qvm:weber"),
    "backend.keeps-no-jobs": lambda pq: fetch("qvm:weber", "pq-1"),
}
MISTAKES |= {f"type.{name}": lambda pq, source=source: to_box(source, "u") for name, source in IMPORTS.items()}


@pytest.mark.parametrize("code", MISTAKES)
def test_a_mistake_has_its_code(pq, code):
    pq(FAN_OUT + RETRY)
    with pytest.raises(PQError) as caught:
        MISTAKES[code](pq)
    assert caught.value.code == code
