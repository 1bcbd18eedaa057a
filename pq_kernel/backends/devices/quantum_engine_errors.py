"""Mistakes in a request to Quantum Engine, and the client's own exceptions turned into diagnostics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http import HTTPStatus

from pq_kernel.backends.devices.device_errors import said_by
from pq_kernel.errors import Diagnostic, PQError
from pq_kernel.host.loader import load

_OFFLINE = "`backend=qvm:willow_pink` simulates a Google processor, and needs no account."
_SIGN_IN = "Sign in with `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS."


def fetch_hint(backend: str, job_id: str) -> str:
    return f"`:run backend={backend} job={job_id}` fetches its results."


class BadProcessorName(Diagnostic):
    code = "backend.bad-processor-name"
    backend: str
    message = "`{backend}` does not name a project and a processor"
    hint = "Write `google:PROJECT/PROCESSOR`, with your Google Cloud project's id and the processor's."


class UnknownDeviceConfig(Diagnostic):
    code = "backend.unknown-device-config"
    backend: str
    config: str
    default: str
    message = "`{backend}` has no configuration `{config}`"
    hint = "Its default is `{default}`. Write `config=NAME` or `config=RUN/NAME`."


class BackendKeepsNoJobs(Diagnostic):
    code = "backend.keeps-no-jobs"
    backend: str
    message = "`{backend}` keeps no jobs to fetch"
    hint = "Name where the job ran: `backend=google:PROJECT/PROCESSOR`."


class BadJobId(Diagnostic):
    code = "backend.bad-job-id"
    job_id: str
    message = "`{job_id}` is not a job's id"
    hint = "An id looks like `pq-3f9c2a71d04b58e6`."


class TooManyShotsForJob(Diagnostic):
    code = "limit.too-many-shots-for-job"
    shots: int
    most: int
    message = "Quantum Engine runs at most {most:,} shots in one job, and this one asks for {shots:,}"
    hint = "Nothing was sent. Run it several times, with fewer shots."


class JobTooDeep(Diagnostic):
    code = "limit.job-too-deep"
    moments: int
    most: int
    message = "in native gates this circuit is {moments:,} moments deep, and Quantum Engine takes at most {most:,}"
    hint = "Nothing was sent. Noise would leave nothing of the result, so run it on a simulator."


class JobTooLarge(Diagnostic):
    code = "limit.job-too-large"
    size: int
    most: int
    message = "in native gates this circuit takes {size:,} bytes, and Quantum Engine takes at most {most:,}"
    hint = JobTooDeep.hint


class _ClientFailure(Diagnostic):
    """The client raised `failure`. `job_id` is empty if the request was not about a job."""

    backend: str
    job_id: str
    failure: Exception

    @property
    def said(self) -> str:
        return said_by(self.failure)


class NoCredentials(_ClientFailure):
    code = "backend.no-credentials"
    message = "no Google Cloud credentials were found"
    hint = f"{_SIGN_IN} {_OFFLINE}"


class CredentialsRejected(_ClientFailure):
    code = "backend.credentials-rejected"
    message = "Google did not accept your credentials: {said}"
    hint = _SIGN_IN


class AccessDenied(_ClientFailure):
    code = "backend.access-denied"
    message = "access to `{backend}` was denied: {said}"
    hint = f"Check the project's id, and that Google has granted it Quantum Engine. {_OFFLINE}"


class UnknownToQuantumEngine(_ClientFailure):
    """Quantum Engine does not know the project, the processor or the job."""

    code = "backend.unknown-to-quantum-engine"
    hint = "Check the spelling of each id."

    @property
    def message(self) -> str:
        missing = f"job `{self.job_id}` on `{self.backend}`" if self.job_id else f"`{self.backend}`"
        return f"Quantum Engine does not know {missing}: {self.said}"


class JobFailed(_ClientFailure):
    code = "backend.job-failed"
    message = "job `{job_id}` gave no results: {said}"


class RequestFailed(_ClientFailure):
    code = "backend.request-failed"
    message = "the request to `{backend}` failed: {said}"

    @property
    def hint(self) -> str:
        return f"If the job was accepted, {fetch_hint(self.backend, self.job_id)}" if self.job_id else ""


@contextmanager
def plain_errors(backend: str, job_id: str = "") -> Iterator[None]:
    try:
        yield
    except PQError:
        raise
    except Exception as failure:  # the client raises gRPC's, google.auth's, Cirq's and Python's own
        raise _kind_of(failure, job_id)(backend, job_id, failure).error() from failure


def with_warnings(error: PQError, warnings: Sequence[str]) -> PQError:
    """What was warned of before a job was sent may be why it failed."""
    return error.amended(hint=" ".join([*warnings, error.hint]).strip()) if warnings else error


def status_of(failure: Exception) -> object:
    """The HTTP status of a failed request, whether or not Cirq wrapped the error."""
    return getattr(failure, "code", None) or getattr(failure.__cause__, "code", None)


def _kind_of(failure: Exception, job_id: str) -> type[_ClientFailure]:
    auth = load("google.auth.exceptions")
    status = status_of(failure)
    if isinstance(failure, auth.DefaultCredentialsError):
        return NoCredentials
    if isinstance(failure, auth.RefreshError) or status == HTTPStatus.UNAUTHORIZED:
        return CredentialsRejected
    if status == HTTPStatus.FORBIDDEN:
        return AccessDenied
    if status == HTTPStatus.NOT_FOUND:
        return UnknownToQuantumEngine
    return JobFailed if type(failure) is RuntimeError and job_id else RequestFailed
