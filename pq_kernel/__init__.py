"""Proto-Quipper as a library, a terminal prompt and a Jupyter kernel."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from pq_kernel.version import __version__

if TYPE_CHECKING:
    from pq_kernel.errors import PQError
    from pq_kernel.magic import load_ipython_extension
    from pq_kernel.session.api import Session

__all__ = ["PQError", "Session", "__version__", "load_ipython_extension"]

# Imported on first use, so that the lexer and `pq --help` do not pay for the whole language.
_HOMES = {"PQError": "errors", "Session": "session.api", "load_ipython_extension": "magic"}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
