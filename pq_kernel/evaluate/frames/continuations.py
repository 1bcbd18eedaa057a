"""The calls that are waiting at a fork, read off Python's stack so that each branch can go on from there."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from types import CodeType, FrameType
from typing import Any, NamedTuple, TypeVar

from pq_kernel.evaluate.codegen.routines import UNIT_KEY
from pq_kernel.evaluate.frames.call_sites import CallSite, site_at
from pq_kernel.evaluate.values.representation import Value

F = TypeVar("F", bound=Callable[..., Any])
_TRANSPARENT: set[CodeType] = set()


def transparent(function: F) -> F:
    """Marks a function of ours that only returns the value of any call of its own that can fork.

    A branch goes on without such a function, so whatever else it had left to do would be lost.
    """
    _TRANSPARENT.add(function.__code__)
    return function


def outermost(function: Callable[[Value], Value], argument: Value) -> Value:
    """Where a continuation ends."""
    return function(argument)


class Waiting(NamedTuple):
    """A call with its live values. Without a site, it stands for calls in a row that add up to `values[0]`."""

    site: CallSite | None
    values: tuple[Value, ...]


def waiting_calls() -> list[Waiting] | None:
    """The calls that wait for the caller's caller, innermost first. None if one of ours has more to do.

    Sums are gathered, so that `1 + (0 + _)` is the same as `0 + (1 + _)`, and a long count takes one call.
    """
    calls: list[Waiting] = []
    tail_calls: set[CallSite] = set()  # in a row; one of each is enough to name lifts and to locate errors
    added = 0
    frame: FrameType | None = sys._getframe(2)
    while frame is not None and frame.f_code is not outermost.__code__:
        if (unit := frame.f_globals.get(UNIT_KEY)) is not None:
            site = site_at(unit, frame.f_lineno)
            if site.only_adds:
                added += site.added(frame.f_locals)
            elif not site.is_tail_call:
                variables = frame.f_locals
                calls += (*_sum(added), Waiting(site, tuple([variables[name] for name in site.live])))
                tail_calls, added = set(), 0
            elif site not in tail_calls:
                tail_calls.add(site)
                calls.append(Waiting(site, ()))
        elif frame.f_code is _add.__code__:
            added += frame.f_locals["addend"]
        elif frame.f_code not in _TRANSPARENT:
            return None
        frame = frame.f_back
    return None if frame is None else calls + _sum(added)


def _sum(added: int) -> list[Waiting]:
    return [Waiting(None, (added,))] if added else []


def _add(values: tuple[Value, ...], further: Any) -> Value:
    (addend,) = values
    inner, values, further = further
    return addend + inner(values, further)


@transparent
def resumed(calls: Sequence[Waiting], innermost: Callable[[], Value]) -> Value:
    """Puts the calls back on the stack, and gives them the value of `innermost`."""
    chain: Any = (transparent(lambda values, further: innermost()), (), None)
    for site, values in calls:
        chain = (site.resume if site else _add, values, chain)
    function, values, further = chain
    return function(values, further)
