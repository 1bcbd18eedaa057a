import random

import cirq_google
import pytest
from cirq_google.engine import EngineException
from cirq_google.engine.stream_manager import StreamError
from google.api_core.exceptions import Aborted, PermissionDenied, Unauthenticated
from google.auth.exceptions import DefaultCredentialsError, RefreshError
from support.circuits import distribution, random_tree
from support.fake_engine_client import State
from support.simulation import assert_sampled_from

from pq_kernel.backends.devices.device_dispatch import fetch, run_on_device
from pq_kernel.errors import PQError

GOOGLE = "google:my-project/willow"
CIRCUIT = random_tree(random.Random(4), steps=5, forks=1)


def run(**options):
    return run_on_device(CIRCUIT, GOOGLE, shots=400, **options)


def test_a_job_is_compiled_sent_decoded_and_fetched_again(client):
    result = run()
    assert_sampled_from(result.counts, distribution(CIRCUIT))
    (request,) = client.requests
    assert (request["project_id"], request["processor_id"]) == ("my-project", "willow")
    assert (request["run_name"], request["device_config_name"]) == ("today", "north")
    cirq_google.engine.create_device_from_processor_id("willow_pink").validate_circuit(client.circuits[0])
    assert request["job_id"] == result.job_id and result.job_id in result.notes[0]
    assert fetch(GOOGLE, request["job_id"]).counts == result.counts


@pytest.mark.parametrize("description", ["mine", "pq-kernel readout 1: [[1]]"])
def test_a_job_without_a_readout_is_fetched_as_bits(client, description):
    run()
    ((job_id, job),) = client.jobs.items()
    job.description = description
    result = fetch(GOOGLE, job_id)
    assert result.shots == 400 and set("".join(result.counts)) == {"0", "1"} and "measured bits" in result.notes[0]


def test_a_configuration_chooses_the_qubits_and_the_calibration(client):
    run(config="monday/corner")
    assert (client.requests[0]["run_name"], client.requests[0]["device_config_name"]) == ("monday", "corner")
    cirq_google.engine.create_device_from_processor_id("rainbow").validate_circuit(client.circuits[0])
    with pytest.raises(PQError, match="no configuration `edge`"):
        run(config="edge")


def test_progress_shows_the_id_and_the_state(client):
    client.state, labels = State.READY, []

    def progress(label, done, total):
        labels.append(label)
        following = {"queued": State.RUNNING, "running": State.SUCCESS}.get(label.split()[-1])
        if following and labels.count(label) == 1:
            client.set_state(label.split()[1], following)

    assert run(progress=progress).shots == 400
    job = f"job {client.requests[0]['job_id']}"
    assert labels[1:4] == [f"{job} was sent", f"{job} is queued", f"{job} is running"]


def interrupted(client, meanwhile=None):
    """The last that is said of a job that is interrupted as it runs."""
    client.state, labels = State.RUNNING, []

    def progress(label, done, total):
        labels.append(label)
        if label.endswith("is running"):
            if meanwhile:
                client.set_state(label.split()[1], meanwhile)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(progress=progress)
    return labels[-1]


def test_an_interrupt_cancels_the_job_and_says_how_far_that_has_got(client):
    assert interrupted(client).endswith("is being cancelled") and client.cancelled == list(client.jobs)
    [job_id], labels = client.cancelled, []

    def progress(label, done, total):
        labels.append(label)
        client.set_state(job_id, State.CANCELLED)

    with pytest.raises(PQError, match="CANCELLED"):
        fetch(GOOGLE, job_id, progress)
    assert labels[0].endswith("is being cancelled")
    client.state_on_cancel = State.CANCELLED
    assert interrupted(client).endswith("was cancelled")


def test_an_interrupt_that_comes_too_late_says_how_to_fetch(client):
    assert "had already finished. `:run backend=" in interrupted(client, State.SUCCESS)


@pytest.mark.parametrize(
    ("failure", "is_lost"), [(StreamError("broken"), False), (StreamError("broken"), True), (Aborted("broken"), False)]
)
def test_a_broken_stream_neither_loses_the_job_nor_runs_it_twice(client, failure, is_lost):
    client.stream_failure, client.loses_jobs = failure, is_lost
    result = run()
    assert_sampled_from(result.counts, distribution(CIRCUIT))
    assert [request["job_id"] for request in client.requests] == [result.job_id]
    assert fetch(GOOGLE, result.job_id).counts == result.counts


def test_a_job_that_never_arrived_is_reported_with_the_streams_failure(client):
    client.stream_failure, client.loses_jobs = Aborted("broken"), True
    with pytest.raises(PQError, match="failed: .*broken"):
        run()


def test_one_client_serves_until_its_credentials_fail(client):
    fetch(GOOGLE, run().job_id)
    run_on_device(CIRCUIT, "google:another/willow", shots=1)
    assert (client.made, client.streams_stopped) == (1, 0)
    client.refusal = Unauthenticated("expired")
    with pytest.raises(PQError, match="did not accept your credentials"):
        run()
    client.refusal = None
    assert run().shots == 400 and (client.made, client.streams_stopped) == (2, 1)


def test_a_failed_job_says_why(client):
    client.state = State.FAILURE
    with pytest.raises(PQError, match="gave no results.*the fridge is warm"):
        run()


@pytest.mark.parametrize(
    ("refusal", "message"),
    [
        (DefaultCredentialsError("none"), "no Google Cloud credentials"),
        (RefreshError("expired"), "did not accept your credentials"),
        (PermissionDenied("no"), "was denied"),
        (EngineException("no", 403), "was denied"),
        (EngineException("no", 404), "does not know `google:my-project/willow`"),
        (TimeoutError("unavailable"), "failed: unavailable"),
    ],
)
def test_refusals_are_plain(client, refusal, message):
    client.refusal = refusal
    with pytest.raises(PQError, match=message) as caught:
        run()
    assert caught.value.kind == "backend" and not client.requests


def test_bad_names():
    for backend in ("google", "google:project", "google:a/b/c"):
        with pytest.raises(PQError, match="PROJECT/PROCESSOR"):
            run_on_device(CIRCUIT, backend, shots=1)
    with pytest.raises(PQError, match="does not know job `pq-1`"):
        fetch(GOOGLE, "pq-1")
    with pytest.raises(PQError, match="keeps no jobs"):
        fetch("qvm:weber", "pq-1")
