"""Why a reduction cannot go on."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class NoReductionRule(Diagnostic):
    code = "runtime.no-reduction-rule"
    span: Span | None
    name: str
    message = "`:reduce` has no rule for `{name}`"
    hint = "The program itself is fine. `:draw` shows its circuit, and `:step` its state after each gate."


class GoesWrong(Exception):
    """The program has a run-time error, which ends one branch of its reduction."""


class TooMuchWork(Exception):
    """The interpreter has used up its budget."""


class BoxBranches(Exception):
    """A function that is being boxed has lifted, so its box is a channel."""
