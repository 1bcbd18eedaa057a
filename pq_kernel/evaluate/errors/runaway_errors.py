"""An evaluation that has met one of the session's limits. `limit` is that limit's value."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic

_ENDLESS = "Check that every call gets closer to a case that does not recurse."
_NEVER_STOPS = "Check that some outcome ends the recursion."


class LoopTooLong(Diagnostic):
    code = "limit.loop-too-long"
    limit: int
    message = "this recursion has not ended after {limit:,} steps"
    hint = f"{_ENDLESS} `:set max_steps N` raises the limit."


class RecursionTooDeep(Diagnostic):
    code = "limit.recursion-too-deep"
    limit: int
    message = "this recursion is more than {limit:,} calls deep"
    hint = f"{_ENDLESS} `:set max_depth N` raises the limit."


class EvaluationTooLarge(Diagnostic):
    code = "limit.evaluation-too-large"
    limit: int
    message = "this computation needs more than {limit:,} MB of memory"
    hint = f"{_ENDLESS} `:set max_memory N` raises the limit."


class EvaluationOutOfMemory(Diagnostic):
    code = "limit.evaluation-out-of-memory"
    message = "this computation ran out of memory"
    hint = _ENDLESS


class ValueTooLargeToPrint(Diagnostic):
    code = "limit.value-too-large-to-print"
    limit: int
    message = "printing this value would take more than {limit:,} MB"
    hint = "`:set max_memory N` raises the limit."


class TooManyDigitsComputed(Diagnostic):
    code = "limit.too-many-digits-computed"
    limit: int
    message = "this number has more than {limit:,} digits"
    hint = "`:set max_digits N` raises the limit."


class TooManyGatesRecorded(Diagnostic):
    code = "limit.too-many-gates-recorded"
    limit: int
    message = "this circuit has more than {limit:,} gates"
    hint = (
        "If it is meant to end, box the parts that repeat: applying a box records one step. "
        "`:set max_gates N` raises the limit."
    )


class TooManyWires(Diagnostic):
    code = "limit.too-many-wires"
    limit: int
    message = "this circuit has more than {limit:,} wires"
    hint = "`:set max_gates N` raises the limit."


class TooManyDynamicLifts(Diagnostic):
    code = "limit.too-many-lifts"
    limit: int
    message = "this program has lifted {limit:,} times without ending"
    hint = f"{_NEVER_STOPS} `:set max_joined_lifts N` raises the limit."


class TooManyForksOnPath(Diagnostic):
    code = "limit.too-many-forks-on-path"
    limit: int
    message = "this program has lifted and branched {limit:,} times without ending"
    hint = f"{_NEVER_STOPS} `:set max_lifts N` raises the limit."
