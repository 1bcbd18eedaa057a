"""What stops a cell apart from its program: the files that it reads and writes, and the interpreter's own limits."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class InterpreterStackExhausted(Diagnostic):
    code = "limit.interpreter-stack"
    message = "this is nested too deeply"
    hint = "Look for a recursion that never ends, or split the program into smaller definitions."


class InterpreterMemoryExhausted(Diagnostic):
    code = "limit.interpreter-memory"
    message = "this needs more memory than there is"
    hint = "Try a smaller size."


class InvalidPathCharacter(Diagnostic):
    code = "syntax.invalid-path-character"
    message = "this path holds a character that no file's name can"


class FileLoadsItself(Diagnostic):
    """A file loads itself, directly or by way of others."""

    code = "scope.file-loads-itself"
    cycle: Sequence[Path]
    hint = "Move what these files share into a file of its own, and `import` that."

    @property
    def message(self) -> str:
        return f"{self.cycle[-1].name} loads itself: {' -> '.join(file.name for file in self.cycle)}"


class NothingToReload(Diagnostic):
    code = "scope.nothing-to-reload"
    span: Span
    message = "no file has been loaded yet"
    hint = "`:load FILE` loads one."


class SavedByLaterRelease(Diagnostic):
    code = "syntax.saved-by-later-release"
    span: Span
    message = "this session was saved by a later release of pq-kernel"
    hint = "Install that release, or a newer one, to open it."


class WrongSuffixForSession(Diagnostic):
    code = "syntax.wrong-suffix-for-session"
    span: Span
    message = "a session is saved as a .pq file"
    hint = "`:export` writes circuits and pictures in other formats."


class _CannotWrite(Diagnostic):
    span: Span | None
    path: Path


class NoFolderToWriteIn(_CannotWrite):
    code = "runtime.no-folder-to-write-in"
    message = "cannot write {path}: there is no folder {path.parent}"


class ReadOnlyFile(_CannotWrite):
    code = "runtime.read-only-file"
    message = "cannot write {path}: it is read-only"


class NotAnOrdinaryFile(_CannotWrite):
    code = "runtime.not-an-ordinary-file"
    message = "cannot write {path}: it is not an ordinary file"


class WriteFailed(_CannotWrite):
    """A file cannot be written."""

    code = "runtime.write-failed"
    cause: OSError

    @property
    def message(self) -> str:
        return f"cannot write {self.path}: {(self.cause.strerror or str(self.cause)).lower()}"
