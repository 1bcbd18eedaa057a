"""The calls that are waiting at a fork, kept so that each branch can go on from there.

Compiled code makes each call in a statement of its own, so all that a waiting call needs is its line and those of its
locals that the rest of its function reads. That rest is compiled to a function when it is first wanted.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from types import CodeType, FrameType
from typing import Any, NamedTuple, TypeVar

from pq_kernel.evaluate import code
from pq_kernel.evaluate.code import NOWHERE, UNIT_KEY, Unit
from pq_kernel.evaluate.values import Value

F = TypeVar("F", bound=Callable[..., Any])
_TRANSPARENT: set[CodeType] = set()


def transparent(function: F) -> F:
    """Marks a function of ours that has nothing left to do once a call that forks has returned to it."""
    _TRANSPARENT.add(function.__code__)
    return function


def outermost(function: Callable[[Value], Value], argument: Value) -> Value:
    """Where a continuation ends."""
    return function(argument)


class Site:
    """A call in compiled code, and the statements of its function that may follow it."""

    def __init__(self, unit: Unit, function: ast.FunctionDef, statement: ast.Assign, rest: list[ast.stmt]) -> None:
        self._unit, self._function, self._statement, self._rest = unit, function, statement, rest
        target = statement.targets[0]
        assert isinstance(target, ast.Name)
        self.live = sorted(_live(rest, set(), {argument.arg for argument in function.args.args}) - {target.id})
        self._addends = _addends(rest, target.id)
        self.only_adds = bool(self._addends)
        self.is_tail_call = self._addends == []

    def added(self, variables: Mapping[str, Value]) -> int:
        """What a function that `only_adds` adds."""
        return sum([variables[addend] if isinstance(addend, str) else addend for addend in self._addends or ()])

    @cached_property
    def resume(self) -> Callable[..., Value]:
        """Takes the live values and the calls further in. It keeps the names and lines, so it can be suspended too."""
        call = ast.Call(
            code.load("inner"),
            [code.load("values"), code.load("further")],
            [],
            lineno=self._statement.value.lineno,
            col_offset=0,
        )
        body = [
            code.unpack(self.live, code.load("values")),
            code.unpack(["inner", "values", "further"], code.load("further")),
            ast.Assign(self._statement.targets, call, **NOWHERE),
            *self._rest,
        ]
        if isinstance(loop := self._function.body[0], ast.For):
            # A tail call is a `continue`, which leaves this loop of one turn for the real one.
            body = [ast.For(code.store("turn"), code.literal((None,)), body, [], **NOWHERE), loop]
        return self._unit.execute(code.Function(["values", "further"]).define("resume", body))


class Waiting(NamedTuple):
    """A call with its live values. Without a site, it stands for calls in a row that add up to `values[0]`."""

    site: Site | None
    values: tuple[Value, ...]


def waiting_calls() -> list[Waiting] | None:
    """The calls that wait for the caller's caller, innermost first. None if one of ours has more to do.

    Sums are gathered, so that `1 + (0 + _)` is the same as `0 + (1 + _)`, and a long count takes one call.
    """
    calls: list[Waiting] = []
    tail_calls: set[Site] = set()  # in a row; one of each is enough to name lifts and to locate errors
    added = 0
    frame: FrameType | None = sys._getframe(2)
    while frame is not None and frame.f_code is not outermost.__code__:
        if (unit := frame.f_globals.get(UNIT_KEY)) is not None:
            site = _site(unit, frame.f_lineno)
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


def _site(unit: Unit, line: int) -> Site:
    if line not in unit.sites:
        found = _calls(unit.definition, unit.definition.body, [])
        function, block, index, after = next(call for call in found if call[1][call[2]].value.lineno == line)
        unit.sites[line] = Site(unit, function, block[index], block[index + 1 :] + after)
    site: Site = unit.sites[line]
    return site


def _calls(
    function: ast.FunctionDef, block: list[ast.stmt], after: list[ast.stmt]
) -> Iterator[tuple[ast.FunctionDef, list[Any], int, list[ast.stmt]]]:
    """Each call: its function, its block, its place in that, and the statements after the block."""
    for index, statement in enumerate(block):
        if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Call):
            yield function, block, index, after
        elif isinstance(statement, ast.FunctionDef):
            yield from _calls(statement, statement.body, [])
        elif isinstance(statement, ast.For):
            yield from _calls(function, statement.body, [])
        elif isinstance(statement, ast.If):
            following = block[index + 1 :] + after
            yield from _calls(function, statement.body, following)
            yield from _calls(function, statement.orelse, following)


def _locals_in(*nodes: ast.expr | None) -> set[str]:
    parts = [part for node in nodes if node is not None for part in ast.walk(node)]
    return {part.id for part in parts if isinstance(part, ast.Name) and code.is_local(part)}


def _live(block: Sequence[ast.stmt], afterwards: set[str], parameters: set[str]) -> set[str]:
    """The locals that are read before they are assigned."""
    live = set(afterwards)
    for statement in reversed(block):
        match statement:
            case ast.Assign(targets, value):
                live -= _locals_in(*targets)
                live |= _locals_in(value)
            case ast.FunctionDef(name, arguments):
                live.discard(name)
                live |= _locals_in(*arguments.defaults, *arguments.kw_defaults)
            case ast.If(test, body, orelse):
                live = _locals_in(test) | _live(body, live, parameters) | _live(orelse, live, parameters)
            case ast.Return(value):
                live = _locals_in(value)
            case ast.Continue():
                live = set(parameters)
            case _:
                raise AssertionError(f"compiled code has no {type(statement).__name__}")
    return live


def _addends(rest: Sequence[ast.stmt], target: str) -> list[str | int] | None:
    """The locals and numerals that these statements add to `target` and return, if that is all that they do.

    They are Nats, since a sum of Reals is followed by a test for overflow.
    """
    addends: list[str | int] = []
    unknown = {target}  # locals that depend on the call, so have no value yet: `n + n` is not `n` plus a number
    for statement in rest:
        terms = _terms(statement.value) if isinstance(statement, ast.Assign | ast.Return) else None
        if terms is None or target not in terms:
            return None
        terms.remove(target)
        if not unknown.isdisjoint(terms):
            return None
        addends += terms
        if not isinstance(statement, ast.Assign):
            return addends
        if not isinstance(assigned := statement.targets[0], ast.Name):
            return None
        target = assigned.id
        unknown.add(target)
    return None


def _terms(expression: ast.expr | None) -> list[str | int] | None:
    """The locals and numerals that an expression is the sum of, if it is such a sum."""
    terms: list[str | int] = []
    pending = [expression]
    while pending:
        match pending.pop():
            case ast.BinOp(left, ast.Add(), right):
                pending += (left, right)
            case ast.Name() as name if code.is_local(name):
                terms.append(name.id)
            case ast.Constant(int(number)):
                terms.append(number)
            case _:
                return None
    return terms
