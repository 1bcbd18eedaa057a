import random

import cirq
import pytest
from support.circuits import distribution, random_tree
from support.simulation import assert_sampled_from
from support.wellformed import check_tree

from pq_kernel.backends.backend_names import MACHINES
from pq_kernel.backends.devices import samplers, virtual_machines
from pq_kernel.backends.devices.device_compiler import compile_for
from pq_kernel.backends.devices.device_dispatch import compiled, run_on_device
from pq_kernel.limits import Limits


class TerminalSampler(cirq.Sampler):
    """Like most hardware, it cannot act on an outcome."""

    def run_sweep(self, program, params, repetitions=1):
        assert program.are_all_measurements_terminal() and not cirq.control_keys(program)
        return cirq.Simulator(seed=1).run_sweep(program, params, repetitions)


@pytest.mark.parametrize("seed", range(20))
def test_deferring_keeps_the_distribution(seed):
    circuit = random_tree(random.Random(200 + seed), steps=6)
    assert_sampled_from(run_on_device(circuit, TerminalSampler(), shots=3000).counts, distribution(circuit))


@pytest.mark.parametrize("seed", range(4))
def test_so_does_resetting_the_qubits_that_are_finished_with(seed, monkeypatch):
    monkeypatch.setattr(samplers, "_RESET_ABOVE", 0)
    circuit = random_tree(random.Random(300 + seed), steps=16, forks=0)
    assert_sampled_from(run_on_device(circuit, TerminalSampler(), shots=60).counts, distribution(circuit))


@pytest.mark.parametrize(("seed", "machine"), list(enumerate(MACHINES)))
def test_routing_and_native_gates_keep_the_distribution(seed, machine):
    circuit = random_tree(random.Random(400 + seed), steps=6, forks=1)
    experiment = compile_for(circuit, virtual_machines.target(f"qvm:{machine}"), Limits())
    result = cirq.Simulator(seed=1).run(experiment.circuit, repetitions=3000)
    assert_sampled_from(experiment.counts(result, 3000), distribution(circuit))


def test_the_circuit_that_is_shown_is_the_one_that_runs():
    circuit = random_tree(random.Random(5), steps=6, forks=0)
    shown = compiled(circuit, "qvm:weber")
    check_tree(shown)
    readout = compile_for(circuit, virtual_machines.target("qvm:weber"), Limits()).readout
    found = dict.fromkeys(distribution(circuit), 0)
    for outcome, chance in distribution(shown).items():
        bits = [int(digit) for digit in outcome if digit.isdigit()]
        found[readout.outcome(dict(zip(readout.bits, bits, strict=True)))] += chance
    assert found == pytest.approx(distribution(circuit), abs=1e-6)
