"""Google's Quantum Engine. This is the only module that can reach a service."""

from __future__ import annotations

import re
import threading
import time
import uuid
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import lru_cache
from http import HTTPStatus
from itertools import chain
from typing import Any, NamedTuple

from pq_kernel.backends.devices import engine_limits
from pq_kernel.backends.devices.deferred_measurement import KEY
from pq_kernel.backends.devices.device_compiler import Target, fit
from pq_kernel.backends.devices.device_counts import report, without_running
from pq_kernel.backends.devices.device_errors import said_by
from pq_kernel.backends.devices.processor_targets import processor_target
from pq_kernel.backends.devices.quantum_engine_errors import (
    AccessDenied,
    BackendKeepsNoJobs,
    BadJobId,
    BadProcessorName,
    CredentialsRejected,
    UnknownDeviceConfig,
    fetch_hint,
    plain_errors,
    status_of,
    with_warnings,
)
from pq_kernel.backends.formats.readout import Readout
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.circuit.outcomes.outcome_keys import outcome
from pq_kernel.circuit.outcomes.templates import WIRE, Template, TemplateNode
from pq_kernel.circuit.trees import Tree
from pq_kernel.errors import PQError
from pq_kernel.host.loader import load
from pq_kernel.limits import Limits

POLL_SECONDS = 1.0
_LONGEST_RETRY_SECONDS = 8  # the client's own default keeps trying for over an hour
_CANCEL_ATTEMPTS = 3
# A job's description holds the way to read its bits, so that any later session can decode its results.
_DESCRIPTION = "pq-kernel readout 1: "
_STATES = {"READY": "is queued", "RUNNING": "is running", "CANCELLING": "is being cancelled"}
_ID = r"[A-Za-z0-9][\w.-]*"


class _Connection(NamedTuple):
    engine: Any
    processor: str


class _Setup(NamedTuple):
    target: Target
    selector: dict[str, str]  # which calibration and configuration a job asks for


@lru_cache(maxsize=1)
def _client(kind: Any) -> Any:
    """A client keeps a stream open from its first job on, so one serves every run."""
    return kind(verbose=False, max_retry_delay_seconds=_LONGEST_RETRY_SECONDS)


@contextmanager
def _requests(connection: _Connection, backend: str, job_id: str = "") -> Iterator[None]:
    """A client keeps the credentials that it found first. If they fail it is given up, so that signing in helps."""
    try:
        with plain_errors(backend, job_id):
            yield
    except PQError as error:
        if error.code in (CredentialsRejected.code, AccessDenied.code):
            _client.cache_clear()
            # The client has no public way to stop its stream, which would go on trying to connect.
            if stream := vars(connection.engine.context.client).get("_stream_manager"):
                stream.stop()
        raise


def _connect(backend: str) -> _Connection:
    """Credentials are not looked for until the first request."""
    match = re.fullmatch(rf"google:((?:{_ID}:)?{_ID})/({_ID})", backend)
    if not match:
        raise BadProcessorName(backend).error()
    engines = load("cirq_google").engine
    context = engines.engine.EngineContext(client=_client(engines.engine_client.EngineClient))
    return _Connection(engines.Engine(match[1], context=context), match[2])


def _setup(connection: _Connection, backend: str, config: str) -> _Setup:
    """`config` is "", "NAME" or "RUN/NAME". What it leaves out is the processor's default."""
    engine, processor_id = connection
    processor = engine.get_processor(processor_id)
    default = engine.context.client.get_processor(engine.project_id, processor_id).default_device_config_key
    run, _, name = config.rpartition("/")
    run, name = run or default.run, name or default.config_alias
    revision = {"run_name": run} if run else {"snapshot_id": default.snapshot_id}
    engines = load("cirq_google").engine
    chosen = engines.Run(run) if run else engines.Snapshot(default.snapshot_id)
    found = engine.get_processor_config(processor_id, chosen, name) if chosen.id and name else None
    if found is None and config:
        raise UnknownDeviceConfig(backend, config, default.config_alias).error()
    return _Setup(processor_target(backend, processor, found, name), {**revision, "device_config_name": name})


def target(backend: str, config: str) -> Target:
    connection = _connect(backend)
    with _requests(connection, backend):
        return _setup(connection, backend, config).target


def run(tree: Tree, backend: str, config: str, shots: int, limits: Limits, progress: Progress) -> RunResult:
    connection = _connect(backend)
    with _requests(connection, backend):
        setup = _setup(connection, backend, config)
    progress(f"compiling for {backend}", 0, None)
    experiment, fidelity, warnings = fit(tree, setup.target, limits)
    if not experiment.keys:
        return without_running(experiment, backend, shots)
    engine_limits.check(experiment.circuit, shots)
    for warning in warnings:
        progress(warning, 0, None)
    job_id = f"pq-{uuid.uuid4().hex[:16]}"  # the program's id too, so that one id finds both
    try:
        with _requests(connection, backend, job_id):
            job = connection.engine.run_sweep(
                experiment.circuit,
                processor_id=connection.processor,
                program_id=job_id,
                job_id=job_id,
                repetitions=shots,
                job_description=_DESCRIPTION + experiment.readout.to_json(),
                **setup.selector,
            )
            progress(f"job {job_id} was sent", 0, None)
            counts = experiment.counts(_streamed_results(connection, job, progress)[0], shots)
    except KeyboardInterrupt:
        progress(f"job {job_id} {_cancel(_job(connection, job_id), backend)}", 0, None)
        raise
    except PQError as error:
        raise with_warnings(error, warnings) from error.__cause__
    sent = f"This was job {job_id}. {fetch_hint(backend, job_id)}"
    return report(counts, backend, sent, *warnings, job_id=job_id, fidelity=fidelity)


def _job(connection: _Connection, job_id: str) -> Any:
    return connection.engine.get_program(job_id).get_job(job_id)


def _streamed_results(connection: _Connection, job: Any, progress: Progress) -> Any:
    """Cirq recovers from only some breaks of the stream. After the others the job may well be running, so ask."""
    try:
        return _results(job, progress)
    except load("google.api_core.exceptions").GoogleAPICallError as broken:
        polled = _job(connection, job.job_id)
        try:
            polled.status()
        except Exception:
            raise broken from None
    return _results(polled, progress)


def _results(job: Any, progress: Progress) -> Any:
    """Wait in a thread, so that this one can report progress and be interrupted."""
    answer: Future[Any] = Future()

    def collect() -> None:
        try:
            answer.set_result(job.results())
        except BaseException as failure:
            answer.set_exception(failure)

    threading.Thread(target=collect, name=f"job {job.job_id}", daemon=True).start()
    while not wait([answer], POLL_SECONDS).done:
        state = "is under way"
        with suppress(Exception):  # the job may not be listed yet; a lasting fault reaches `collect` too
            state = _STATES.get(job.status(), state)
        progress(f"job {job.job_id} {state}", 0, None)
    return answer.result()


def _cancel(job: Any, backend: str) -> str:
    """Cancel the job, and say how that went. One that was only just sent may not be known to the service yet."""
    problem = ""
    for _ in range(_CANCEL_ATTEMPTS):
        try:
            job.cancel()
        except Exception as error:
            problem = said_by(error)
            if status_of(error) != HTTPStatus.NOT_FOUND:
                break
            time.sleep(POLL_SECONDS)
        else:
            problem = ""
            break
    state = "CANCELLING"  # the service takes a request to cancel at once, and acts on it later
    with suppress(Exception):
        state = job.status()
    if state == "SUCCESS":
        return f"had already finished. {fetch_hint(backend, job.job_id)}"
    if state in ("CANCELLED", "FAILURE"):
        return "was cancelled" if state == "CANCELLED" else "had already failed"
    return f"could not be cancelled, and may still run: {problem}" if problem else _STATES["CANCELLING"]


def fetch(backend: str, job_id: str, progress: Progress) -> RunResult:
    """An interrupt stops the waiting, and leaves the job alone."""
    if not backend.startswith("google:"):
        raise BackendKeepsNoJobs(backend).error()
    if not re.fullmatch(_ID, job_id):
        raise BadJobId(job_id).error()
    connection = _connect(backend)
    with _requests(connection, backend, job_id):
        job = _job(connection, job_id)
        description = job.description()
        measurements = _results(job, progress)[0].measurements
    if description.startswith(_DESCRIPTION):
        with suppress(ValueError, TypeError, LookupError, StopIteration):  # a description can be edited
            counts = Readout.from_json(description.removeprefix(_DESCRIPTION)).counts([measurements[KEY]])
            return report(counts, backend, f"These are the results of job {job_id}.", job_id=job_id)
    note = f"Job {job_id} does not say how to read its result, so these are the measured bits."
    return report(_raw_counts(measurements), backend, note, job_id=job_id)


def _raw_counts(measurements: Mapping[str, Any]) -> Counter[str]:
    """Each outcome has one word of bits for each measurement key. Its value has a list for each."""
    lists = [[TemplateNode("list", table.shape[1]), *[WIRE] * table.shape[1]] for table in measurements.values()]
    template = Template(chain([TemplateNode("tuple", len(lists))] if len(lists) != 1 else [], *lists))
    words = [["".join(str(int(bit)) for bit in row) for row in table] for table in measurements.values()]
    shots = Counter(zip(*words, strict=True))
    return Counter({outcome(" ".join(shot), template, int("0" + "".join(shot), 2)): n for shot, n in shots.items()})
