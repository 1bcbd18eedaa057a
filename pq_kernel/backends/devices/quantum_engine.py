"""Google's Quantum Engine. This is the only module that can reach a service."""

from __future__ import annotations

import re
import threading
import time
import uuid
from collections import Counter
from collections.abc import Mapping
from concurrent.futures import Future, wait
from contextlib import suppress
from http import HTTPStatus
from itertools import chain
from typing import Any, NamedTuple

from pq_kernel.backends.devices.deferred_measurement import KEY
from pq_kernel.backends.devices.device_compiler import Target, compile_for
from pq_kernel.backends.devices.device_counts import report, without_running
from pq_kernel.backends.devices.quantum_engine_errors import (
    BackendKeepsNoJobs,
    BadJobId,
    BadProcessorName,
    UnknownDeviceConfig,
    fetch_hint,
    plain_errors,
    status_of,
)
from pq_kernel.backends.formats.readout import Readout
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.circuit.outcomes.outcome_keys import outcome
from pq_kernel.circuit.outcomes.templates import WIRE, Template, TemplateNode
from pq_kernel.circuit.trees import Tree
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


def _connect(backend: str) -> _Connection:
    """Credentials are not looked for until the first request."""
    match = re.fullmatch(rf"google:((?:{_ID}:)?{_ID})/({_ID})", backend)
    if not match:
        raise BadProcessorName(backend).error()
    engines = load("cirq_google").engine
    client = engines.engine_client.EngineClient(verbose=False, max_retry_delay_seconds=_LONGEST_RETRY_SECONDS)
    return _Connection(engines.Engine(match[1], context=engines.engine.EngineContext(client=client)), match[2])


def _setup(connection: _Connection, backend: str, config: str) -> _Setup:
    """`config` is "", "NAME" or "RUN/NAME". What it leaves out is the processor's default."""
    engine, processor_id = connection
    processor = engine.get_processor(processor_id)
    default = engine.context.client.get_processor(engine.project_id, processor_id).default_device_config_key
    run, _, name = config.rpartition("/")
    run = run or default.run
    revision = {"run_name": run} if run else {"snapshot_id": default.snapshot_id}
    selector = {**revision, "device_config_name": name or default.config_alias}
    if not config:
        return _Setup(Target(backend, processor.get_device()), selector)
    engines = load("cirq_google").engine
    chosen = engines.Run(run) if run else engines.Snapshot(default.snapshot_id)
    found = processor.get_config(chosen, name)
    if found is None:
        raise UnknownDeviceConfig(backend, config, default.config_alias).error()
    return _Setup(Target(backend, found.effective_device), selector)


def target(backend: str, config: str) -> Target:
    with plain_errors(backend):
        return _setup(_connect(backend), backend, config).target


def run(tree: Tree, backend: str, config: str, shots: int, limits: Limits, progress: Progress) -> RunResult:
    with plain_errors(backend):
        connection = _connect(backend)
        setup = _setup(connection, backend, config)
    progress(f"compiling for {backend}", 0, None)
    experiment = compile_for(tree, setup.target, limits)
    if not experiment.keys:
        return without_running(experiment, backend, shots)
    job_id = f"pq-{uuid.uuid4().hex[:16]}"  # the program's id too, so that one id finds both
    try:
        with plain_errors(backend, job_id):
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
            counts = experiment.counts(_results(job, progress)[0], shots)
    except KeyboardInterrupt:
        progress(f"job {job_id} {_cancel(_job(connection, job_id))}", 0, None)
        raise
    return report(counts, backend, f"This was job {job_id}. {fetch_hint(backend, job_id)}", job_id=job_id)


def _job(connection: _Connection, job_id: str) -> Any:
    return connection.engine.get_program(job_id).get_job(job_id)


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


def _cancel(job: Any) -> str:
    """Cancel the job, and say how that went. One that was only just sent may not be known to the service yet."""
    problem = ""
    for _ in range(_CANCEL_ATTEMPTS):
        try:
            job.cancel()
        except Exception as error:
            problem = str(error)
            if status_of(error) != HTTPStatus.NOT_FOUND:
                break
            time.sleep(POLL_SECONDS)
        else:
            return "was cancelled"
    return f"could not be cancelled, and may still run: {problem}"


def fetch(backend: str, job_id: str, progress: Progress) -> RunResult:
    """An interrupt stops the waiting, and leaves the job alone."""
    if not backend.startswith("google:"):
        raise BackendKeepsNoJobs(backend).error()
    if not re.fullmatch(_ID, job_id):
        raise BadJobId(job_id).error()
    with plain_errors(backend, job_id):
        job = _job(_connect(backend), job_id)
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
