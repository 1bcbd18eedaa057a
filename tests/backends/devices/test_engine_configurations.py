"""A job is fitted to the qubits and the calibration that it will really have, and to the Engine's limits."""

import cirq
import cirq_google
import pytest
from cirq_google.cloud import quantum
from cirq_google.engine import EngineException, engine_validator
from support.fake_engine_client import NO_CALIBRATION, State, calibration, specification

from pq_kernel import PQError

GOOGLE = "google:my-project/willow"
PAIR = "CNOT (Init1 ()) (Init0 ())"


def processor(client):
    context = cirq_google.engine.engine.EngineContext(client=client)
    return cirq_google.Engine("my-project", context=context).get_processor("willow")


def rows(client):
    return {qubit.row for qubit in client.circuits[-1].all_qubits()}


def test_the_fake_fails_a_job_outside_its_configuration(client):
    with pytest.raises(RuntimeError, match="INVALID_PROGRAM"):
        processor(client).get_sampler().run(cirq.Circuit(cirq.measure(cirq.q(6, 6), key="m")))


@pytest.mark.parametrize("by_sampler", [False, True])
def test_the_default_configuration_is_compiled_for(pq, client, by_sampler):
    client.configs["north"] = specification(keeps=lambda qubit: qubit.row <= 1), calibration()
    backend = processor(client).get_sampler() if by_sampler else GOOGLE
    run = pq.run(PAIR, shots=10, backend=backend)
    assert run.counts == {"(1, 1)": 10} and rows(client) <= {0, 1} and 0.95 < run.fidelity < 1
    with pytest.raises(PQError, match="needs 12 qubits, and `.*` has 7"):
        pq.run("map H (zeros 12)", backend=backend)


def test_a_samplers_own_configuration_is_compiled_for(pq, client):
    client.configs["south"] = specification(keeps=lambda qubit: qubit.row >= 11), calibration()
    sampler = processor(client).get_sampler("south", cirq_google.engine.Snapshot("s1"))
    assert pq.run(PAIR, shots=10, backend=sampler).counts == {"(1, 1)": 10} and min(rows(client)) >= 11
    assert client.configs_read == [(cirq_google.engine.Snapshot("s1"), "south")]


def test_a_default_that_is_a_snapshot(pq, client):
    client.default = quantum.DeviceConfigKey(snapshot_id="s2", config_alias="north")
    pq.run(PAIR, shots=10, backend=GOOGLE)
    assert client.configs_read == [(cirq_google.engine.Snapshot("s2"), "north")]
    assert client.requests[0]["snapshot_id"] == "s2" and max(rows(client)) <= 3


@pytest.mark.parametrize("alias", ["", "gone"])
def test_without_a_default_configuration_the_whole_processor_is_used(pq, client, alias):
    client.default = quantum.DeviceConfigKey(run=alias and "today", config_alias=alias)
    run = pq.run(PAIR, shots=10, backend=GOOGLE)
    assert run.counts == {"(1, 1)": 10} and ("whole processor" in run.notes[-1]) == bool(alias)


def test_only_the_largest_connected_part_is_used(pq, client):
    client.configs["north"] = specification(keeps=lambda q: q.row <= 3, couples=lambda q: q.row != 1), calibration()
    triangle = "CCX (Init1 ()) (Init1 ()) (Init1 ())"
    assert pq.run(triangle, shots=10, backend=GOOGLE).counts == pq.run(triangle, shots=10).counts
    assert rows(client) <= {2, 3}
    assert "has 15 that are connected, of 22" in str(pq.rejects(f":run backend={GOOGLE} map H (zeros 16)", "backend"))


def test_a_device_without_couplers_still_has_one_qubit(pq, client):
    client.configs["north"] = specification(couples=lambda qubit: False), NO_CALIBRATION
    assert pq.run("X (Init0 ())", shots=10, backend=GOOGLE).counts == {"1": 10}


@pytest.mark.parametrize("source", ["configuration", "processor"])
def test_a_qubit_that_has_gone_bad_is_left(pq, client, source):
    pq.run(PAIR, shots=1, backend=GOOGLE)
    spoilt = cirq_google.Calibration(calibration())
    metrics = {name: dict(spoilt[name]) for name in spoilt}
    first, second = client.circuits[0].all_qubits()
    metrics["single_qubit_p11_error"][first,] = [0.5]
    metrics["single_qubit_p11_error"][second,] = [float("nan")]
    snapshot = cirq_google.Calibration(metrics=metrics).to_proto()
    client.configs["north"] = client.configs["north"][0], snapshot if source == "configuration" else NO_CALIBRATION
    client.current_calibration = snapshot if source == "processor" else None
    assert pq.run(PAIR, shots=1, backend=GOOGLE).fidelity > 0.95
    assert client.circuits[1].all_qubits().isdisjoint({first, second})


@pytest.mark.parametrize("current", [None, EngineException("no", 403)])
def test_without_a_calibration_no_fidelity_is_claimed(pq, client, current):
    client.current_calibration = current
    run = pq.run(PAIR, shots=10, backend=GOOGLE, config="corner")
    assert run.counts == {"(1, 1)": 10} and run.fidelity is None
    assert "fidelity" not in pq(f":count backend={GOOGLE} config=corner {PAIR}")[0].text


@pytest.mark.parametrize("by_sampler", [False, True])
@pytest.mark.parametrize(
    ("limit", "code"),
    [
        ("MAX_TOTAL_REPETITIONS", "limit.too-many-shots-for-job"),
        ("MAX_MOMENTS", "limit.job-too-deep"),
        ("MAX_MESSAGE_SIZE", "limit.job-too-large"),
    ],
)
def test_a_job_just_over_a_limit_is_not_sent(pq, client, monkeypatch, by_sampler, limit, code):
    backend = processor(client).get_sampler() if by_sampler else GOOGLE
    pq.run(PAIR, shots=10, backend=backend)
    [circuit] = client.circuits
    size = cirq_google.engine.util.pack_any(cirq_google.CIRCUIT_SERIALIZER.serialize(circuit)).ByteSize()
    needed = {"MAX_TOTAL_REPETITIONS": 10, "MAX_MOMENTS": len(circuit), "MAX_MESSAGE_SIZE": size}[limit]
    monkeypatch.setattr(engine_validator, limit, needed - 1)
    with pytest.raises(PQError) as caught:
        pq.run(PAIR, shots=10, backend=backend)
    assert caught.value.code == code and len(client.requests) == 1


def test_a_slow_circuit_is_warned_of_before_it_is_sent_and_if_it_fails(pq, client, monkeypatch):
    monkeypatch.setattr("pq_kernel.backends.devices.device_compiler._LONGEST_NS", 90)
    warning, sent = "These gates take 0.1 µs", []  # two layers of 25 ns, and a CZ of 42
    cell = f":run backend={GOOGLE} {PAIR}"
    [output] = pq(cell, progress=lambda label, done, total: warning in label and sent.append(len(client.requests)))
    assert sent == [0] and warning in " ".join(output.text.split())
    assert all(warning in pq(f"{command} backend={GOOGLE} {PAIR}")[0].text for command in (":count", ":draw"))
    client.state = State.FAILURE
    assert warning in pq.rejects(cell, "backend").hint
    monkeypatch.setattr("pq_kernel.backends.devices.device_compiler._LONGEST_NS", 92)
    assert warning not in pq(f":count backend={GOOGLE} {PAIR}")[0].text
