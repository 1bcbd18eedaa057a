import random

import cirq_google
import pytest
from cirq_google.engine import EngineException
from google.api_core.exceptions import PermissionDenied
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
    assert (request["run_name"], request["device_config_name"]) == ("today", "whole")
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


def test_an_interrupt_cancels_the_job(client):
    client.state, labels = State.RUNNING, []

    def progress(label, done, total):
        labels.append(label)
        if label.endswith("is running"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(progress=progress)
    assert client.cancelled == list(client.jobs) and labels[-1].endswith("was cancelled")
    with pytest.raises(PQError, match="CANCELLED"):
        fetch(GOOGLE, client.cancelled[0])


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
