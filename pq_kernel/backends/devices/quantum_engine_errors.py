"""Quantum Engine's failures, in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from pq_kernel.errors import PQError
from pq_kernel.host.loader import load

_OFFLINE = "`backend=qvm:willow_pink` simulates a Google processor, and needs no account."
_SIGN_IN = "Sign in with `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS."


@contextmanager
def plain_errors(backend: str, job_id: str = "") -> Iterator[None]:
    try:
        yield
    except PQError:
        raise
    except Exception as error:  # the client raises gRPC's, google.auth's, Cirq's and Python's own
        raise _explained(error, backend, job_id) from error


def status_of(error: Exception) -> object:
    """The HTTP status of a failed request, whether or not Cirq wrapped the error."""
    return getattr(error, "code", None) or getattr(error.__cause__, "code", None)


def fetch_hint(backend: str, job_id: str) -> str:
    return f"`:run backend={backend} job={job_id}` fetches its results."


def _explained(error: Exception, backend: str, job_id: str) -> PQError:
    auth = load("google.auth.exceptions")
    status = status_of(error)
    said = str(error) or type(error).__name__
    if isinstance(error, auth.DefaultCredentialsError):
        message, hint = "no Google Cloud credentials were found", f"{_SIGN_IN} {_OFFLINE}"
    elif isinstance(error, auth.RefreshError) or status == HTTPStatus.UNAUTHORIZED:
        message, hint = f"Google did not accept your credentials: {said}", _SIGN_IN
    elif status == HTTPStatus.FORBIDDEN:
        message = f"access to `{backend}` was denied: {said}"
        hint = f"Check the project's id, and that Google has granted it Quantum Engine. {_OFFLINE}"
    elif status == HTTPStatus.NOT_FOUND:
        missing = f"job `{job_id}` on `{backend}`" if job_id else f"`{backend}`"
        message, hint = f"Quantum Engine does not know {missing}: {said}", "Check the spelling of each id."
    elif type(error) is RuntimeError and job_id:
        message, hint = f"job `{job_id}` gave no results: {said}", ""
    else:
        message = f"the request to `{backend}` failed: {said}"
        hint = f"If the job was accepted, {fetch_hint(backend, job_id)}" if job_id else ""
    return PQError("backend", message, hint=hint)
