"""What stops the `pq` command itself, as opposed to a program that it runs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from pq_kernel.diagnostics.wording import suggestion
from pq_kernel.errors import Diagnostic


class StandardStreamFailed(Diagnostic):
    """`pq` cannot read its input or write its output."""

    code = "runtime.standard-stream-failed"
    cause: OSError

    @property
    def message(self) -> str:
        return f"cannot read or write: {self.cause.strerror or self.cause}"


class PipedCellTooLong(Diagnostic):
    code = "limit.piped-cell"
    most: int
    message = "standard input has a cell of more than {most:,} characters"


class CannotRegisterKernel(Diagnostic):
    code = "runtime.cannot-register-kernel"
    cause: OSError
    message = "cannot register the kernel in {cause.filename}: {cause.strerror}"
    hint = "Choose a place that you can write to, with `pq install --user`, `--sys-prefix` or `--prefix`."


class JupyterLabMissing(Diagnostic):
    code = "runtime.jupyterlab-missing"
    python: str
    message = "JupyterLab is not installed"
    hint = "Install it with `{python} -m pip install jupyterlab`, then run `pq lab` again."


class CannotCopyCourse(Diagnostic):
    code = "runtime.cannot-copy-course"
    folder: Path
    cause: OSError
    message = "cannot copy the course to {folder}: {cause.strerror}"
    hint = "Choose a folder that you can write to, with `pq lab --dir FOLDER`."


class NoSuchManualPage(Diagnostic):
    code = "scope.no-manual-page"
    name: str
    known: Sequence[str]
    message = "the manual has no page `{name}`"

    @property
    def hint(self) -> str:
        return suggestion(self.name, self.known, "`pq manual` lists the pages.")
