"""The error for a bug of ours."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress

from pq_kernel.diagnostics.diagnostic import PQError
from pq_kernel.diagnostics.labels import Label

_FAULT_PREFIX = "internal fault in pq-kernel: "


class InternalFault(PQError):
    """A bug in pq-kernel: an exception that nothing expected, or a message that says which invariant is broken.

    Each adds a line to the file that PQ_FAULT_LOG names, so it leaves a trace whatever catches it, in any process.
    """

    def __init__(self, fault: Exception | str, labels: Sequence[Label] = ()) -> None:
        what = fault if isinstance(fault, str) else f"{type(fault).__name__}: {str(fault)[:300]}{_origin(fault)}"
        hint = "This is our bug, not yours, and nothing is lost. Please report it, with the cell that caused it."
        super().__init__("runtime", _FAULT_PREFIX + what, labels, hint, "runtime.internal-fault")
        if path := os.environ.get("PQ_FAULT_LOG"):
            with suppress(OSError), open(path, "a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(" ".join(self.message.split()) + "\n")

    def __reduce__(self) -> tuple[object, ...]:
        return InternalFault, (self.message.removeprefix(_FAULT_PREFIX), self.labels)


def _origin(fault: Exception) -> str:
    from traceback import extract_tb  # a session starts without it

    innermost = extract_tb(fault.__traceback__, limit=-1)
    return f" ({os.path.basename(innermost[0].filename)}, line {innermost[0].lineno})" if innermost else ""


def fault_behind(error: BaseException | None) -> InternalFault | None:
    """The internal fault that this error is, or that was being handled when it was raised."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, InternalFault):
            return error
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return None
