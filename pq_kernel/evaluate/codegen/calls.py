"""Compiles applications of what is known by name: definitions, constructors, types, gates and primitives."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import builtins
from pq_kernel.evaluate.codegen import gate_calls
from pq_kernel.evaluate.codegen.inline_arithmetic import INLINE
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.spines import Arguments, Binders, abstracted, applied, binders_of_type, spine, temporary
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.runtime.naming import BoxLabel
from pq_kernel.evaluate.runtime.primitives import BOXING, PRIMITIVES
from pq_kernel.evaluate.values.representation import OTHER_TYPE, WireType, representation
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.evaluate.codegen.compiler import Compiler

_ARITHMETIC = (builtins.NAT_ADD, builtins.NAT_SUB, builtins.NAT_MUL)


def call_known(compiler: Compiler, head: core.Ref | core.Local, arguments: Arguments) -> tuple[ast.expr, Arguments]:
    """Calls the head directly. Gives the result, and the arguments that are left over for it."""
    target = head.target if isinstance(head, core.Ref) else None
    if isinstance(target, core.DataType) and not _has_wires(target):
        return compiler.unit.constant(OTHER_TYPE), []
    arguments = _with_types_aside(target, arguments, head.span)
    routine = compiler.routine_of(head)
    parameters = routine.parameters if routine else _parameters(target)
    if len(arguments) < len(parameters):
        return _partial(compiler, head, arguments, parameters), []
    terms = [argument for argument in arguments[: len(parameters)] if argument is not None]
    values = [compiler.value(term) for term in terms]
    if routine is None:
        result = _built_in(compiler, target, values, terms, head.span)
    elif parameters:
        captured = compiler.captures_of(routine)
        result = compiler.call(compiler.unit.constant(routine), captured + values, head.span)
    else:
        constants: list[ast.expr] = [compiler.unit.constant(target), compiler.unit.constant(routine)]
        result = compiler.call_runtime(Machine.mention, constants, head.span)
    return result, arguments[len(parameters) :]


def _with_types_aside(target: core.Global | None, arguments: Arguments, span: Span | None) -> Arguments:
    """The arguments of a type, and the type that wires are made for, are worked out away from the circuit."""
    count = len(arguments) if isinstance(target, core.DataType) else 0
    if isinstance(target, core.Primitive) and target.operation in (*BOXING, "fresh"):
        count = next((index + 1 for index, argument in enumerate(arguments) if argument is not None), 0)
    return [*[argument and as_type(argument, span) for argument in arguments[:count]], *arguments[count:]]


def as_type(term: core.Term, span: Span | None) -> core.Term:
    """The term as a `Shape`, unless nothing in it can add a gate or lift. The parts of a type see to themselves."""
    head, arguments = spine(term)
    is_type = isinstance(head, core.Sigma) or isinstance(getattr(head, "target", None), core.DataType)
    is_shape = isinstance(head, core.Shape) and not arguments
    return term if is_type or is_shape or does_nothing(term) else core.Shape(term, getattr(head, "span", span))


def does_nothing(term: core.Term) -> bool:
    head, arguments = spine(term)
    if not isinstance(head, core.Ref):
        return isinstance(head, core.Local | core.Lit) and not arguments
    is_pure = isinstance(head.target, core.Constructor) or head.target in _ARITHMETIC
    return is_pure and all([argument is not None and does_nothing(argument) for argument in arguments])


def _has_wires(data: core.DataType) -> bool:
    return data.sort in ("qubit", "bit", "simple") or data is builtins.UNIT


def _parameters(target: core.Global | None) -> Binders:
    if isinstance(target, core.Primitive):
        return binders_of_type(target.type)
    count = 0
    if isinstance(target, core.Constructor):
        count = target.arity
    elif isinstance(target, core.DataType):
        count = target.parameters + target.indices
    elif isinstance(target, core.GateDefinition):
        count = target.parameters + len(target.inputs) + target.controlled
        if binders_of_type(target.type)[:1] == [None]:
            return [None, *[temporary()] * count]
    return [temporary()] * count


def _partial(compiler: Compiler, head: core.Term, arguments: Arguments, parameters: Binders) -> ast.expr:
    variables = [None if parameter is None else temporary() for parameter in parameters]
    for var, argument in zip(variables, arguments, strict=False):
        if var is not None and argument is not None:
            compiler.bind(var, compiler.value(argument))
    saturated = applied(head, [None if var is None else core.Local(var) for var in variables])
    return compiler.value(abstracted(variables[len(arguments) :], saturated))


def _built_in(
    compiler: Compiler, target: core.Global | None, values: list[ast.expr], terms: list[core.Term], span: Span | None
) -> ast.expr:
    constant = compiler.unit.constant
    if isinstance(target, core.Constructor):
        return _construct(compiler, target, values)
    if isinstance(target, core.GateDefinition):
        return gate_calls.compile_gate(compiler, target, values, span)
    if isinstance(target, core.Constant):
        return constant(target.value)
    if isinstance(target, core.DataType):
        if not values:
            return constant(WireType(target))
        return compiler.call(constant(WireType), [constant(target), routines.pack(values)], span)
    assert isinstance(target, core.Primitive)
    if target.operation in INLINE:
        return INLINE[target.operation](compiler, [compiler.atom(value) for value in values], span)
    if target.operation in BOXING:
        values.append(constant(BoxLabel(terms[-1])))
    return compiler.call_runtime(PRIMITIVES[target.operation], values, span)


def _construct(compiler: Compiler, constructor: core.Constructor, fields: list[ast.expr]) -> ast.expr:
    match representation(constructor.data):
        case "unit":
            return routines.literal(())
        case "bool":
            return routines.literal(constructor.name == "True")
        case "nat" if not fields:
            return routines.literal(0)
        case "nat" if isinstance(fields[0], ast.Constant) and isinstance(fields[0].value, int):
            return routines.literal(fields[0].value + 1)
        case "nat":
            return compiler.shallow(routines.binary(fields[0], ast.Add(), routines.literal(1)), fields)
    if not fields:
        return compiler.unit.constant((constructor,))
    return compiler.pack([compiler.unit.constant(constructor), *fields])
