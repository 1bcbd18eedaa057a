"""Capturing the rest of a computation at a fork, and resuming it once for each branch.

Running a statement again from its start for each branch would make a branch that is n forks deep cost n runs, and
Python cannot copy a stack. So at a fork the waiting calls are read off it, each as a call site and the values of the
locals that are read later. To resume, each is replaced by a function that does only what its call site had left to do.
Values never change, so both branches can use the same ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pq_kernel.evaluate.frames.call_piles import Pile, Waiting, piled
from pq_kernel.evaluate.frames.call_sites import CallSite, site_at
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.host.generated_code import Code, code_of
from pq_kernel.host.stack_frames import callers, variables_of

F = TypeVar("F", bound=Callable[..., Any])
_TRANSPARENT: set[Code] = set()


def transparent(function: F) -> F:
    """For a function of the runtime that, after any call which can fork, only returns that call's value.

    A branch is resumed without such a function, so whatever else it had left to do would be lost.
    """
    _TRANSPARENT.add(code_of(function))
    return function


def outermost(function: Callable[[Value], Value], argument: Value) -> Value:
    """Where a continuation ends."""
    return function(argument)


def waiting_calls() -> list[Waiting] | None:
    """The calls that wait for the caller's caller, innermost first. None if one is not compiled or `transparent`.

    Sums are gathered, so that `1 + (0 + _)` is the same as `0 + (1 + _)`, and a long count takes one call. They are
    carried past a call such as `_ + size right`, so that the shape of a tree of calls does not keep branches apart.
    """
    calls: list[Waiting] = []
    tail_calls: set[CallSite] = set()  # in a row; one of each is enough to name lifts and to locate errors
    added = 0
    end, adding, unpiling = code_of(outermost), code_of(_add), code_of(_unpile)
    for unit, line, code, frame in callers(skip=1):
        if unit is not None:
            if (site := site_at(unit, line)) is None:
                break
            if site.only_adds and (addend := site.added(variables_of(frame))) is not None:
                added += addend
            elif not site.is_tail_call:
                variables = variables_of(frame)
                carried = added if added and site.passes_sums else 0
                calls += (*_sum(added - carried), Waiting(site, tuple([variables[name] for name in site.live])))
                tail_calls, added = set(), carried
            elif site not in tail_calls:
                tail_calls.add(site)
                calls.append(Waiting(site, ()))
        elif code is adding:
            added += variables_of(frame)["addend"]
        elif code is unpiling:
            if pile := variables_of(frame)["pile"]:
                calls += (*_sum(added), Waiting(None, (pile,)))
                tail_calls, added = set(), 0
        elif code is end:
            return piled(calls + _sum(added))
        elif code not in _TRANSPARENT:
            break
    return None


def only_stores_result() -> bool:
    """Whether the value that the caller's caller gives is put in a list, and not otherwise used, by whoever gets it."""
    for unit, line, code, frame in callers(skip=1):
        if code is code_of(_unpile):
            if pile := variables_of(frame)["pile"]:
                return bool(pile.top[0].site.only_stores)
        elif unit is None:
            if code not in _TRANSPARENT:
                break
        elif (site := site_at(unit, line)) is None or not site.is_tail_call:
            return site is not None and site.only_stores
    return False


def _sum(added: int) -> list[Waiting]:
    return [Waiting(None, (added,))] if added else []


def _add(values: tuple[Value, ...], further: Any) -> Value:
    (addend,) = values
    inner, values, further = further
    result = inner(values, further)
    waited, addend = addend, 0  # the addition may fork too, and then this call has nothing more to add
    return waited + result


def _unpile(values: tuple[Value, ...], further: Any) -> Value:
    """Runs a pile's calls in turn. A fork finds those that are left in `pile`."""
    pile: Pile | None = values[0]
    inner, values, further = further
    result = inner(values, further)
    while pile:
        calls, pile = pile.top, pile.below
        inner, values, further = _chained(calls, (_given, (result,), None))
        result = inner(values, further)
    return result


def _given(values: tuple[Value, ...], further: None) -> Value:
    return values[0]


def _chained(calls: Sequence[Waiting], chain: Any) -> Any:
    for call in calls:
        chain = (call.site.resume if call.site else _unpile if call.pile else _add, call.values, chain)
    return chain


@transparent
def resumed(calls: Sequence[Waiting], innermost: Callable[[], Value]) -> Value:
    """Puts the calls back on the stack, and gives them the value of `innermost`."""
    function, values, further = _chained(calls, (transparent(lambda values, further: innermost()), (), None))
    return function(values, further)
