"""Where the standard library is, and what is in it."""

from __future__ import annotations

from pathlib import Path

LIBRARY = Path(__file__).parent.parent / "stdlib"
# The names of each paper. These modules overlap, so a name that is not imported is not looked for in them as in others.
PAPER_MODULES = ("qlc", "pqm", "pqd", "pql", "pqk")


def library_modules() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.pq") if path.stem not in ("prelude", "reference"))
