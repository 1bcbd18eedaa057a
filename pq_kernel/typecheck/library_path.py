"""Where the standard library is, and what is in it."""

from __future__ import annotations

import re
from pathlib import Path

LIBRARY = Path(__file__).parent.parent / "stdlib"


def library_modules() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.pq") if path.stem not in ("prelude", "reference"))


def module_declaring(name: str) -> str | None:
    """Found from the text alone, since it is only for a hint."""
    declaration = re.compile(rf"^((data|class|simple) {re.escape(name)}\b|(  )?{re.escape(name)} : )", re.MULTILINE)
    texts = ((module, (LIBRARY / f"{module}.pq").read_text(encoding="utf-8")) for module in library_modules())
    return next((module for module, text in texts if declaration.search(text)), None)
