import cirq
import cirq_google
import pytest
from support.simulation import assert_sampled_from

from pq_kernel import PQError, Session
from pq_kernel.backends.backend_names import MACHINES
from pq_kernel.backends.devices import virtual_machines
from pq_kernel.backends.devices.device_compiler import compile_for
from pq_kernel.host.loader import load
from pq_kernel.limits import Limits

WILLOW = "qvm:willow_pink"


@pytest.mark.parametrize("machine", MACHINES)
def test_teleportation_is_noisy_but_mostly_right_and_repeats_with_a_seed(pq, machine):
    pq.use("teleport")
    first, again = (pq.run("teleport (Init1 ())", shots=2000, seed=2**70, backend=f"qvm:{machine}") for _ in range(2))
    assert 1500 < first.counts["1"] < 2000 and first.counts == again.counts and first.backend == f"qvm:{machine}"


def test_teleportation_takes_three_qubits_of_the_device(pq):
    pq.use("teleport")
    _title, *rows, caveat = pq(f":count backend={WILLOW} teleport (Init1 ())")[0].text.splitlines()
    assert "without compiling `PhXZ`" in caveat
    figures = dict(row.split() for row in rows)
    assert figures["width"] == "3" and int(figures["CZ"]) <= 7
    assert set(figures) == {"gates", "PhXZ", "CZ", "Init0", "Meas", "T-count", "depth", "width"}
    assert "q(" in pq(f":draw backend={WILLOW} teleport (Init1 ())")[0].text


def test_a_chain_of_cnots_is_placed_without_swaps(pq):
    line = cirq.LineQubit.range(20)
    pq.define("chain", cirq.Circuit(map(cirq.CNOT, line, line[1:])))
    assert pq(f":count backend={WILLOW} chain")[0].text.split("CZ")[1].split()[0] == "19"


def test_a_controlled_matrix_survives_compiling(pq):
    pq.define("u", cirq.testing.random_unitary(4, random_state=1))
    expression = "control u (H (Init0 ()), (Init1 (), Init0 ()))"
    experiment = compile_for(pq.circuit(expression).tree, virtual_machines.target(WILLOW), Limits())
    counts = experiment.counts(cirq.Simulator(seed=1).run(experiment.circuit, repetitions=5000), 5000)
    assert_sampled_from(counts, pq.probabilities(expression))


def test_older_machines_use_the_gate_that_their_calibration_describes(pq):
    pq.use("bell")
    text = pq(":count backend=qvm:weber bell ()")[0].text
    assert "√iSWAP" in text and "CZ" not in text


def test_resets_keep_a_long_chain_narrow_where_the_device_has_them(pq):
    pq.use("teleport")
    chain = "iterate 14 teleport (Init1 ())"
    assert 550 < pq.run(chain, shots=1000, seed=1, backend=WILLOW).counts["1"] < 950
    assert "29 qubits, and `qvm:rainbow` has 23" in str(pq.rejects(f":run backend=qvm:rainbow {chain}", "backend"))
    assert "at most 26" in str(pq.rejects(f":run backend=qvm:weber {chain}", "limit"))


def test_a_compiled_circuit_is_exported_with_its_resets(pq, tmp_path):
    pq.use("teleport")
    compiled = f"backend={WILLOW} iterate 4 teleport (Init1 ())"
    assert "reset q[" in pq(f":export qasm {compiled}")[0].text
    pq(f':export "{tmp_path}/chain.json" {compiled}')
    circuit = cirq.read_json(tmp_path / "chain.json")
    (bits,) = cirq.Simulator(seed=1).run(circuit, repetitions=5).measurements.values()
    assert bits.all()


@pytest.mark.parametrize(("width", "failure"), [(7, None), (7, ImportError), (7, OSError), (11, ImportError)])
def test_wider_circuits_run_with_and_without_qsim(pq, monkeypatch, width, failure):
    def without_qsim(name):
        if name == "qsimcirq":
            raise failure(name)
        return load(name)

    if failure is None:
        pytest.importorskip("qsimcirq")
    else:
        monkeypatch.setattr(virtual_machines, "load", without_qsim)
    counts = pq.run(f"(Init1 (), zeros {width - 1})", shots=20, seed=1, backend=WILLOW).counts
    assert counts[f"(1, {[0] * (width - 1)})"] >= 14 and sum(counts.values()) == 20


def test_a_result_without_qubits_needs_no_run(pq):
    assert pq.run("2 + 3", shots=7, backend=WILLOW).counts == {"5": 7}


def test_a_processors_own_sampler_gets_a_compiled_circuit(pq):
    pq.use("bell")
    engine = cirq_google.engine.create_noiseless_virtual_engine_from_latest_templates()
    assert set(pq.run("bell ()", shots=100, backend=engine.get_sampler("weber")).counts) == {"(0, 0)", "(1, 1)"}


def test_a_sampler_that_fails_is_named(pq):
    with pytest.raises(PQError, match="the sampler `CliffordSimulator` could not run"):
        pq.run("T (H (Init0 ()))", backend=cirq.CliffordSimulator())


def test_a_later_session_fetches_a_job_by_its_id(pq):
    pq.use("teleport")
    job = pq.run("(teleport (Init1 ()), True)", shots=30, backend="google:lab/willow").job_id
    text = Session().execute(f":run backend=google:lab/willow job={job}")[0].text
    assert "(1, True)" in text and "30" in text
