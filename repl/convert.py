"""`pq convert`: an OpenQASM file as Proto-Quipper."""

from __future__ import annotations

import sys

from pq_kernel.limits import Limits
from pq_kernel.syntax.source_files import read_source
from pq_kernel.typecheck.importer import translated


def convert_file(path: str) -> int:
    translation = translated(read_source(path), Limits())
    notes = "".join(f"-- {' '.join(note.split())}\n\n" for note in translation.notes)
    sys.stdout.buffer.write((notes + translation.module.text).encode(errors="replace"))  # a source file, so UTF-8
    sys.stdout.buffer.flush()
    return 0
