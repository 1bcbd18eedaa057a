"""Where the standard library is, and what is in it."""

from __future__ import annotations

from pathlib import Path

LIBRARY = Path(__file__).parent.parent / "stdlib"


def library_modules() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.pq") if path.stem not in ("prelude", "reference"))
