"""Compiles matches to `if` chains.

Before a Bool is tested, the code checks that it is a plain one. If it depends on a lift, the machine runs the match
again as a routine of its own, with True or False or each in turn in that place.
"""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING, NoReturn

from pq_kernel import core
from pq_kernel.circuit.conditions import Condition
from pq_kernel.core import Pattern, Var
from pq_kernel.evaluate.errors.computation_errors import NoArmFits
from pq_kernel.evaluate.frames.continuations import transparent
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.routines import Routine
from pq_kernel.evaluate.ir.spines import temporary
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import Value, may_be_traced, replaced, representation

if TYPE_CHECKING:
    from pq_kernel.evaluate.codegen.compiler import Compiler

Position = tuple[int, ...]
_ARMS_IN_ONE_CHAIN = 30


class _Tests:
    """What must hold for an arm to be taken."""

    def __init__(self, compiler: Compiler) -> None:
        self.structure: list[ast.expr] = []
        self.bools: list[tuple[Position, ast.expr, bool]] = []
        self.choices: list[tuple[Position, ast.expr, list[ast.expr]]] = []  # each with the tests that come before it
        self._compiler = compiler

    def add(self, pattern: Pattern, value: ast.expr, position: Position) -> None:
        offset, pattern = _successors(pattern)
        if isinstance(pattern, core.PNat):
            self.structure.append(routines.compare(value, ast.Eq(), routines.literal(pattern.value + offset)))
        elif offset:
            self.structure.append(routines.compare(value, ast.GtE(), routines.literal(offset)))
        elif isinstance(pattern, core.PPair):
            self.add(pattern.left, routines.item(value, 0), (*position, 0))
            self.add(pattern.right, routines.item(value, 1), (*position, 1))
        elif isinstance(pattern, core.PCon):
            constructor = pattern.constructor
            if representation(constructor.data) == "bool":
                self.bools.append((position, value, constructor.name == "True"))
            elif len(constructor.data.constructors) > 1:
                if may_be_traced(constructor.data):
                    self.choices.append((position, value, self.structure.copy()))
                tag = self._compiler.unit.constant(constructor)
                self.structure.append(routines.compare(routines.item(value, 0), ast.Is(), tag))
            for index, field in enumerate(pattern.fields, 1):
                self.add(field, routines.item(value, index), (*position, index))


def _successors(pattern: Pattern) -> tuple[int, Pattern]:
    """The number of `S` that a pattern starts with, and the rest, with `Z` as a numeral."""
    count = 0
    while isinstance(pattern, core.PCon) and representation(pattern.constructor.data) == "nat":
        count += len(pattern.fields)
        pattern = pattern.fields[0] if pattern.fields else core.PNat(0)
    return count, pattern


def _tests_a_bool(pattern: Pattern) -> bool:
    pending = [pattern]
    while pending:
        pattern = pending.pop()
        if isinstance(pattern, core.PPair):
            pending += (pattern.left, pattern.right)
        elif isinstance(pattern, core.PCon):
            if representation(pattern.constructor.data) == "bool":
                return True
            pending += pattern.fields
    return False


def is_binding(match: core.Match) -> bool:
    """Whether the match only takes values apart, so that its body need not be nested."""
    return len(match.arms) == 1 and not any(map(_tests_a_bool, match.arms[0].patterns))


def bind_only_arm(compiler: Compiler, match: core.Match) -> None:
    values = [compiler.value(scrutinee) for scrutinee in match.scrutinees]
    for pattern, value in zip(match.arms[0].patterns, values, strict=True):
        _bind(compiler, pattern, value, match)


def _bind(compiler: Compiler, pattern: Pattern, value: ast.expr, unchecked: core.Match | None = None) -> None:
    """Takes a value apart, one level at a time. It is known to fit, unless the match is `unchecked`."""
    pending = [(pattern, value)]
    while pending:
        pattern, value = pending.pop()
        offset, inner = _successors(pattern)
        if unchecked is not None and isinstance(pattern, core.PCon | core.PNat):
            value = _check_outermost(compiler, pattern, value, unchecked)
        if isinstance(inner, core.PVar):
            if offset and inner.var.name != "_":
                value = routines.binary(value, ast.Sub(), routines.literal(offset))
            compiler.bind(inner.var, value)
        elif isinstance(inner, core.PPair):
            left, right = compiler.unpack(value, 2)
            pending += ((inner.right, right), (inner.left, left))
        elif isinstance(inner, core.PCon) and inner.fields:
            fields = compiler.unpack(value, 1 + len(inner.fields))[1:]
            pending += reversed(list(zip(inner.fields, fields, strict=True)))


def _check_outermost(compiler: Compiler, pattern: Pattern, value: ast.expr, match: core.Match) -> ast.expr:
    if isinstance(pattern, core.PCon) and representation(pattern.constructor.data) != "nat":
        pattern = core.PCon(pattern.constructor, [], [])
    value = compiler.atom(value)
    tests = _Tests(compiler)
    tests.add(pattern, value, ())
    if tests.structure:
        block = compiler.block
        compiler.begin_if([routines.negation(routines.every(tests.structure))])
        compiler.call_runtime(_missed, [], match.span)
        compiler.block = block
    return value


def compile_match(compiler: Compiler, match: core.Match, target: str | None) -> None:
    subjects = [_subject(compiler, scrutinee) for scrutinee in match.scrutinees]
    block, depth = compiler.block, compiler.depth
    again: Routine | None = None
    guarded: set[Position] = set()
    for number, arm in enumerate(match.arms):
        if number == _ARMS_IN_ONE_CHAIN:
            compiler.finish(compiler.call_outlined(_on(subjects, match, number)), target)
            break
        tests = _Tests(compiler)
        values = [compiler.lookup(subject) for subject in subjects]
        for index, (pattern, value) in enumerate(zip(arm.patterns, values, strict=True)):
            tests.add(pattern, value, (index,))
        passed = tests.structure
        checks: list[tuple[Position, ast.expr, list[ast.expr], type]] = [(*choice, tuple) for choice in tests.choices]
        for position, value, wanted in tests.bools:
            checks.append((position, value, passed, bool))
            passed = [*passed, value if wanted else routines.negation(value)]
        compiler.depth += 1 + len(checks)
        for position, value, before, plain in checks:
            if position not in guarded:
                if not before:
                    guarded.add(position)
                again = again or compiler.outline(_on(subjects, match, 0))
                symbolic = routines.compare(
                    routines.attribute(value, "__class__"), ast.IsNot(), compiler.unit.constant(plain)
                )
                otherwise = compiler.begin_if([*before, symbolic])
                _detour(
                    compiler,
                    _on_lifted_value(compiler, again, subjects[position[0]], position[1:], value, match),
                    target,
                )
                compiler.block = otherwise
        otherwise = compiler.begin_if(passed) if passed else []
        for pattern, value in zip(arm.patterns, values, strict=True):
            _bind(compiler, pattern, value)
        compiler.deliver(arm.body, target)
        compiler.block = otherwise
        if not passed:
            break
    else:
        _detour(compiler, compiler.call_runtime(_missed, [], match.span), target)
    compiler.block, compiler.depth = block, depth


def _detour(compiler: Compiler, result: ast.expr, target: str | None) -> None:
    assert isinstance(result, ast.Name)
    compiler.unit.detours.add(result.id)
    compiler.finish(result, target)


def _subject(compiler: Compiler, scrutinee: core.Term) -> Var:
    if isinstance(scrutinee, core.Local) and compiler.holds(scrutinee.var):
        return scrutinee.var
    var = temporary()
    compiler.bind(var, compiler.value(scrutinee))
    return var


def _on(subjects: list[Var], match: core.Match, first_arm: int) -> core.Match:
    return core.Match([core.Local(subject) for subject in subjects], match.arms[first_arm:], match.type, match.span)


def _on_lifted_value(
    compiler: Compiler, again: Routine, subject: Var, position: Position, condition: ast.expr, match: core.Match
) -> ast.expr:
    captured = routines.pack([compiler.lookup(var, owned=False) for var in again.captured])
    place = compiler.unit.constant((again.captured.index(subject), *position))
    return compiler.call_runtime(_split, [condition, compiler.unit.constant(again), captured, place], match.span)


@transparent
def _split(machine: Machine, condition: Value, again: Value, captured: Value, position: Position) -> Value:
    # Like a compiled closure, this shows what it holds in its defaults.
    def arm(answer: bool, again: Value = again, captured: Value = captured, position: Position = position) -> Value:
        return again(replaced(captured, position, answer))

    if type(condition) is not Condition:  # a `TracedBool` or a `TracedChoice`, in the function of an oracle
        return condition.split(arm)
    return machine.split(condition, transparent(arm), again)


def _missed(machine: Machine) -> NoReturn:
    raise NoArmFits().error()
