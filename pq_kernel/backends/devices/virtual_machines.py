"""Google's quantum virtual machines: a real processor's layout and calibrated noise, simulated offline."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import cache
from typing import Any

from pq_kernel.backends.backend_names import MACHINES
from pq_kernel.backends.devices.device_compiler import Target, fit
from pq_kernel.backends.devices.device_counts import report, without_running
from pq_kernel.backends.devices.device_errors import UnknownVirtualMachine
from pq_kernel.backends.devices.error_rates import calibrated, rate
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load, load_cirq
from pq_kernel.limits import Limits

_MOST_QUBITS = 26  # each shot is a simulation of its own, of half a gigabyte at this width
_SMALL = 6  # up to here one density matrix is quicker than a trajectory for each shot
_LARGEST_DENSITY = 10
_SHOTS_AT_ONCE = 1_000_000
_WORK_AT_ONCE = 1 << 27  # on qsim, in gates times amplitudes


def _machine(backend: str) -> str:
    machine = backend.partition(":")[2]
    if machine not in MACHINES:
        raise UnknownVirtualMachine(backend).error()
    return machine


@cache
def _noise_properties(machine: str) -> Any:
    return load("cirq_google").engine.load_device_noise_properties(machine)


@cache
def target(backend: str) -> Target:
    machine, cirq, engines = _machine(backend), load_cirq(), load("cirq_google").engine
    device = engines.create_device_from_processor_id(machine)
    # Weber and Rainbow accept CZ but have no error rates for it, so it would run with too little noise.
    gateset, rates = calibrated(device, engines.load_median_device_calibration(machine))
    # The model also turns each gate by a wrong angle, which on some couplers is more than all the calibrated error.
    entangler = cirq.CZPowGate if isinstance(gateset, cirq.CZTargetGateset) else cirq.ISwapPowGate
    two_qubit = dict(rates.two_qubit.known)
    for gate, turn in _noise_properties(machine).fsim_errors.items():
        if gate.gate_type is entangler:
            pair = frozenset(gate.qubits)
            two_qubit[pair] = max(two_qubit.get(pair, 0), 1 - abs(cirq.unitary(turn).trace() / 4) ** 2)
    return Target(backend, device, gateset, rates._replace(two_qubit=rate(two_qubit, 0)))


def _simulator(machine: str, width: int, gates: int, seed: int | None) -> tuple[Any, int]:
    """A noisy simulator, and how many shots to ask of it between reports of progress."""
    cirq = load_cirq()
    noise = load("cirq_google").NoiseModelFromGoogleNoiseProperties(_noise_properties(machine))
    seed = random.Random(seed).getrandbits(31)  # Cirq takes only small seeds
    if width > _SMALL:
        work_per_shot = gates << max(width, 10)  # on a narrower state a gate is no quicker
        try:
            return load("qsimcirq").QSimSimulator(noise=noise, seed=seed), max(1, _WORK_AT_ONCE // work_per_shot)
        except (ImportError, OSError):  # not installed, or its compiled part does not load here
            if width > _LARGEST_DENSITY:
                return cirq.Simulator(noise=noise, seed=seed), 1
    # Splitting the state at each reset would square its rounding error, until it overflows.
    simulator = cirq.DensityMatrixSimulator(noise=noise, seed=seed, split_untangled_states=False)
    return simulator, _SHOTS_AT_ONCE


def run(tree: Tree, backend: str, shots: int, seed: int | None, limits: Limits, progress: Progress) -> RunResult:
    machine = _machine(backend)
    progress(f"compiling for {backend}", 0, None)
    experiment, fidelity, warnings = fit(tree, target(backend)._replace(most_qubits=_MOST_QUBITS), limits)
    if not experiment.keys:
        return without_running(experiment, backend, shots)
    circuit = experiment.circuit
    simulator, batch = _simulator(machine, len(circuit.all_qubits()), len(list(circuit.all_operations())), seed)

    def tables() -> Iterator[Any]:
        for done in range(0, shots, batch):
            progress(f"running on {backend}", done, shots)
            repetitions = min(batch, shots - done)
            yield experiment.table(simulator.run(circuit, repetitions=repetitions), repetitions)
        progress(f"running on {backend}", shots, shots)

    return report(experiment.readout.counts(tables()), backend, *warnings, fidelity=fidelity)
