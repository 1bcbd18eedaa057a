"""Files that a cell writes. Each is written beside its place and moved there only once the whole cell has succeeded."""

from __future__ import annotations

import os
from collections.abc import Callable, Container
from contextlib import suppress
from pathlib import Path

from pq_kernel.session.errors.cell_errors import NoFolderToWriteIn, NotAnOrdinaryFile, ReadOnlyFile, WriteFailed
from pq_kernel.source import Span


class StagedFiles:
    def __init__(self) -> None:
        self._drafts: dict[Path, Path] = {}

    def write(self, path: Path, writer: Callable[[Path], object], span: Span | None) -> None:
        """`writer` is given a path with the same suffix as `path`."""
        try:
            target = Path(os.path.realpath(path))
            if not target.parent.is_dir():
                raise NoFolderToWriteIn(span, path).error()
            if target.exists() and not target.is_file():
                raise NotAnOrdinaryFile(span, path).error()
            if target.exists() and not os.access(target, os.W_OK):
                raise ReadOnlyFile(span, path).error()
            draft = self._drafts.setdefault(target, target.with_name(f".pq-{os.urandom(6).hex()}{path.suffix}"))
            writer(draft)
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
        except OSError as error:
            raise WriteFailed(span, path, error).error() from None

    def current(self, path: Path) -> Path:
        """Where the cell's own later commands find the file."""
        return self._drafts.get(Path(os.path.realpath(path)), path)

    def commit(self) -> None:
        for target, draft in self._drafts.items():
            try:
                draft.replace(target)
            except OSError as error:
                raise WriteFailed(None, target, error).error() from None
        self._drafts.clear()

    @property
    def targets(self) -> list[Path]:
        return list(self._drafts)

    def discard(self, keep: Container[Path] = ()) -> None:
        for target in self.targets:
            if target not in keep:
                with suppress(OSError):
                    self._drafts.pop(target).unlink()
