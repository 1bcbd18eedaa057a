"""The library's type of observables."""

from __future__ import annotations

from pq_kernel.core import Global
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.scope import Declarations

_MODULE = (LIBRARY / "observables.pq").resolve()


def observable_type(declarations: Declarations) -> Global | None:
    """None unless the module has been imported. It is found there, whatever has been shadowed."""
    module = declarations.modules.get(_MODULE)
    return module.exports.names["Observable"] if module else None
