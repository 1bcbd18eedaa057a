"""What is left of a compiled function once one of its calls returns.

Compiled code makes each call in a statement of its own, so all that a waiting call needs is its line and those of its
locals that the rest of its function reads. That rest is compiled to a function when it is first wanted.
"""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.routines import NOWHERE, Unit, is_length
from pq_kernel.evaluate.values.representation import Value, elements, is_link


class CallSite:
    """A call in compiled code, and the statements of its function that may follow it."""

    def __init__(self, unit: Unit, function: ast.FunctionDef, statement: ast.Assign, rest: list[ast.stmt]) -> None:
        self._unit, self._function, self._statement, self._rest = unit, function, statement, rest
        target = statement.targets[0]
        assert isinstance(target, ast.Name)
        self.live = sorted(_live(rest, set(), {argument.arg for argument in function.args.args}) - {target.id})
        self._target = target.id
        self._addends = _addends(rest, target.id)
        self.only_adds = bool(self._addends)
        self.is_tail_call = self._addends == []

    def added(self, variables: Mapping[str, Value]) -> int | None:
        """What a function that `only_adds` adds, or None if that depends on a lift."""
        addends = [variables[addend] if isinstance(addend, str) else addend for addend in self._addends or ()]
        return sum(addends) if all([type(addend) is int for addend in addends]) else None

    @cached_property
    def passes_sums(self) -> bool:
        """Whether the call's value is only a term of a sum that the function returns, as in `size left + size right`.

        What is added to that value may as well be added to the function's.
        """
        term, spent = self._target, set[str]()
        for statement in self._rest:
            if not isinstance(statement, ast.Assign | ast.Return):
                return False
            assigned = _locals_in(*statement.targets) if isinstance(statement, ast.Assign) else set()
            read = _locals_in(statement.value)
            if read & spent or term in assigned:
                return False
            if term in read:
                if (_terms(statement.value) or []).count(term) != 1:
                    return False
                if isinstance(statement, ast.Return):
                    return True
                if [type(target) for target in statement.targets] != [ast.Name] or assigned & spent:
                    return False
                spent.add(term)
                [term] = assigned
            elif isinstance(statement, ast.Return):
                return False
        return False

    @cached_property
    def only_stores(self) -> bool:
        """Whether all that the function does with the call's value is to make it an element of a list."""
        names, stored, read = {self._target}, 0, 0
        for statement in self._rest:
            match statement:
                case ast.Assign([ast.Name(copy)], ast.Name(original)) if original in names:
                    names.add(copy)
                    continue
            for node in ast.walk(statement):
                match node:
                    case ast.Tuple([ast.Name(tag), ast.Name(element), _]) if element in names:
                        stored += is_link(self._unit.value_of(tag))
                    case ast.Name(name, ast.Load()):
                        read += name in names
        return 0 < stored == read

    def needed_of(self, values: tuple[Value, ...]) -> tuple[Value, ...]:
        """The live values, with its length in place of a vector of which nothing else is read.

        In `2 * countTrue bits > length bits`, the bits that have been counted must not keep branches apart.
        """
        if not self._only_measured:
            return values
        named = zip(self.live, values, strict=True)
        return tuple([len(elements(value) or ()) if name in self._only_measured else value for name, value in named])

    @cached_property
    def _only_measured(self) -> set[str]:
        reads, lengths = Counter[str](), Counter[str]()
        for node in [node for statement in self._rest for node in ast.walk(statement)]:
            match node:
                case ast.Call(ast.Name(function), [ast.Name(vector)]) if is_length(self._unit.value_of(function)):
                    lengths[vector] += 1
                case ast.Name(name, ast.Load()):
                    reads[name] += 1
                case ast.Continue():
                    reads.update([argument.arg for argument in self._function.args.args])
        return {name for name, times in lengths.items() if reads[name] == times}

    @cached_property
    def resume(self) -> Callable[..., Value]:
        """Takes the live values and the calls further in. It keeps the names and lines, for a later fork to read."""
        call = ast.Call(
            routines.load("inner"),
            [routines.load("values"), routines.load("further")],
            [],
            lineno=self._statement.value.lineno,
            col_offset=0,
        )
        body = [
            routines.unpack(self.live, routines.load("values")),
            routines.unpack(["inner", "values", "further"], routines.load("further")),
            ast.Assign(self._statement.targets, call, **NOWHERE),
            *self._rest,
        ]
        if isinstance(loop := self._function.body[0], ast.For):
            # A tail call is a `continue`, which leaves this loop of one turn for the real one.
            body = [ast.For(routines.store("turn"), routines.literal((None,)), body, [], **NOWHERE), loop]
        return self._unit.execute(routines.Function(["values", "further"]).define("resume", body))


def site_at(unit: Unit, line: int) -> CallSite | None:
    """Arithmetic counts as a call, since it may fork. An operator that has no line of its own has no site."""
    if line == NOWHERE["lineno"]:
        return None
    if line not in unit.call_sites:
        call = next(_calls_at(line, unit.definition, unit.definition.body, []))
        unit.call_sites[line] = CallSite(unit, *call)
    return unit.call_sites[line]


class _Call(NamedTuple):
    function: ast.FunctionDef
    statement: ast.Assign
    rest: list[ast.stmt]


def _calls_at(line: int, function: ast.FunctionDef, block: list[ast.stmt], after: list[ast.stmt]) -> Iterator[_Call]:
    """Searches a block of the function, and the functions inside it. `after` are the statements after the block."""
    for index, statement in enumerate(block):
        if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Call | ast.BinOp):
            if statement.value.lineno == line:
                yield _Call(function, statement, block[index + 1 :] + after)
        elif isinstance(statement, ast.FunctionDef):
            yield from _calls_at(line, statement, statement.body, [])
        elif isinstance(statement, ast.For):
            yield from _calls_at(line, function, statement.body, [])
        elif isinstance(statement, ast.If):
            following = block[index + 1 :] + after
            yield from _calls_at(line, function, statement.body, following)
            yield from _calls_at(line, function, statement.orelse, following)


def _locals_in(*nodes: ast.expr | None) -> set[str]:
    parts = [part for node in nodes if node is not None for part in ast.walk(node)]
    return {part.id for part in parts if isinstance(part, ast.Name) and routines.is_local(part)}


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
            case ast.Name() as name if routines.is_local(name):
                terms.append(name.id)
            case ast.Constant(int(number)):
                terms.append(number)
            case _:
                return None
    return terms
