"""Patterns: checking one against a type, and bringing its variables into scope."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pq_kernel.core import Constructor, Lit, Pattern, PCon, PNat, PPair, PVar, Ref, Var
from pq_kernel.core.builtins import NAT, NAT_SUB, UNIT_VALUE, UNIVERSE, ZERO, call
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import paper_names
from pq_kernel.typecheck.errors import scope_errors, type_errors
from pq_kernel.typecheck.errors.remarks import Remark
from pq_kernel.typecheck.normalise.semantic_values import (
    Flex,
    Rigid,
    Value,
    VBang,
    VNat,
    VPair,
    VPi,
    VSigma,
    as_variable,
    is_global,
    is_wire,
)
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import unsolved_metas
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import names
from pq_kernel.typecheck.rules.mismatches import mismatch, remark_on
from pq_kernel.typecheck.unify.refinement import Opened, learn, open_constructor

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

Matched = tuple[Pattern, Value]  # a pattern, and what it says the value is


@dataclass(eq=False, repr=False, slots=True)
class AsPattern(surface.Pattern):
    """A name for a value that is also taken apart. It has no syntax: `earlier_arms` makes it."""

    name: str
    pattern: surface.Pattern


def of_constructor(span: Span, constructor: Constructor, *fields: surface.Pattern) -> surface.Pattern:
    return surface.ConstructorPattern(span, names.Resolved(span, constructor.name, constructor), list(fields))


def as_name(pattern: surface.Pattern) -> surface.VariablePattern | None:
    while isinstance(pattern, surface.TypedPattern):
        pattern = pattern.pattern
    return pattern if isinstance(pattern, surface.VariablePattern) else None


def annotation(el: Elaborator, pattern: surface.Pattern) -> Value | None:
    """The type written on a pattern. Its free lower-case names stand for whatever fits."""
    if not isinstance(pattern, surface.TypedPattern):
        return None
    el.annotated.append(pattern.span)
    with el.quantifying(el.quantifier or el.unknowns):
        return el.solver.eval(el.type(pattern.type))


def variable(el: Elaborator, pattern: surface.VariablePattern, type: Value) -> Var:
    solver = el.solver
    var = Var(pattern.name, embed(type), pattern.span)
    if isinstance(solver.resolve(type), Flex):
        el.inferable.add(var)
        if pattern.span in el.reusable:
            solver.unify(type, VBang(solver.fresh()))
    return el.bind(var)


def distinct(variables: list[Var]) -> None:
    seen: dict[str, Var] = {}
    for var in variables:
        if var.name == "_" or var.erased:
            continue
        first = seen.setdefault(var.name, var)
        if first is not var:
            raise scope_errors.BoundTwice(var.name, var.span, first.span).error()


def distinct_names(declared: list[surface.Name]) -> None:
    distinct([Var(name.text, UNIVERSE, name.span) for name in declared])


def elaborate(el: Elaborator, pattern: surface.Pattern, type: Value) -> Matched:
    span = pattern.span
    match pattern:
        case surface.VariablePattern():
            spelled = paper_names.constructor_spelled(el.surroundings.scope.declarations.names.get(pattern.name))
            if spelled and spelled not in ("Left", "Right"):
                raise scope_errors.ConstantAsPattern(span, pattern.name, spelled).error()
            var = variable(el, pattern, type)
            return PVar(var), Rigid(var)
        case AsPattern():
            parts, value = elaborate(el, pattern.pattern, type)
            var = el.bind(Var(pattern.name, embed(type), span))
            var.definition = value
            el.rebuilt.append((var, quote(value)))
            return parts, value
        case surface.TypedPattern():
            return elaborate(el, pattern.pattern, agree(el, pattern, type))
        case surface.TuplePattern() if pattern.items:
            return rule_let_pair(el, pattern, type, (pattern, type))
        case surface.TuplePattern():
            return _constructor(el, pattern, UNIT_VALUE, [], type)
        case surface.NumberPattern():
            if not el.solver.unify(type, Rigid(NAT)):
                raise _wrong(el, pattern, type, None, Rigid(NAT))
            return PNat(pattern.value), VNat(pattern.value)
        case surface.VectorPattern():
            rest = pattern.rest or surface.ConstructorPattern(span, names.builtin(el, "VNil", span, type), [])
            for item in reversed(pattern.items):
                rest = surface.ConstructorPattern(span, names.builtin(el, "VCons", span, type), [item, rest])
            try:
                return elaborate(el, rest, type)
            except PQError as error:
                if isinstance(error.diagnostic, type_errors.SizesUnknown) and error.labels[0].span == span:
                    raise type_errors.ImpossiblePattern(span, Printer(el.solver).show(type)).error() from None
                raise
    assert isinstance(pattern, surface.ConstructorPattern)
    return _constructor(el, pattern, names.constructor(el, pattern.name), pattern.arguments, type)


def agree(el: Elaborator, pattern: surface.Pattern, type: Value) -> Value:
    """Checks the annotation of a pattern, if it has one."""
    written = annotation(el, pattern)
    if written is not None:

        def blame() -> PQError:
            return mismatch(el.solver, pattern.span, type, written)

        if not el.solver.unify(written, type, blame):
            raise blame()
    return type


def _wrong(
    el: Elaborator, pattern: surface.Pattern, type: Value, matches: str | int | None, own: Value | None = None
) -> PQError:
    forced = el.solver.force(type)
    remark = remark_on(el.solver, own, forced) if own else None
    if isinstance(forced, VPi):
        remark = Remark("still-a-function")
    elif not remark and is_wire(forced):
        remark = Remark("wire-has-no-parts")
    return type_errors.WrongPattern(pattern.span, Printer(el.solver).show(type), matches, remark).error()


def rule_let_pair(
    el: Elaborator, pattern: surface.TuplePattern, type: Value, whole: tuple[surface.TuplePattern, Value]
) -> Matched:
    """Rule (let-pair) of Proto-Quipper-M, Table 5.2.

        Γ1 ⊢ M : A * B  and  Γ2, x : A, y : B ⊢ N : C   give   Γ1 + Γ2 ⊢ let (x, y) = M in N : C

    This binds x and y, and `rule_case` checks M and N. B may mention x, as in the (let) of Proto-Quipper-D.
    """
    solver, items = el.solver, pattern.items
    goal = el.whnf(type)
    if isinstance(goal, Flex):
        solver.unify(goal, solver.fresh_pair())
        goal = solver.force(goal)
    if not isinstance(goal, VSigma):
        raise _wrong(el, whole[0], whole[1], len(whole[0].items))
    if len(items) == 2:
        left, left_value = elaborate(el, items[0], goal.domain)
    else:
        left, left_value = rule_let_pair(el, surface.TuplePattern(pattern.span, items[:-1]), goal.domain, whole)
    right, right_value = elaborate(el, items[-1], solver.codomain(goal, left_value))
    return PPair(left, right), VPair(left_value, right_value)


def _constructor(
    el: Elaborator, pattern: surface.Pattern, constructor: Constructor, arguments: list[surface.Pattern], type: Value
) -> Matched:
    solver, data = el.solver, constructor.data
    goal = el.whnf(type)
    if not is_global(goal, data):
        own: Value = Rigid(data)
        kind = solver.eval(data.type)
        while isinstance(kind, VPi):
            unknown = solver.fresh(kind.domain, pattern.span, kind.term.var.name)
            own, kind = solver.apply(own, unknown), solver.codomain(kind, unknown)
        if not solver.unify(goal, own):
            raise _wrong(el, pattern, type, "()" if constructor is UNIT_VALUE else data.name, own)
        goal = solver.force(own)
    assert isinstance(goal, Rigid)
    if len(arguments) != constructor.arity:
        raise type_errors.WrongFieldCount(pattern.span, constructor.name, constructor.arity, len(arguments)).error()
    opened = open_constructor(solver, constructor, goal)
    if opened.equations and not _learn_indices(el, opened):
        raise type_errors.ImpossiblePattern(pattern.span, Printer(solver).show(type)).error()
    value, rest, fields = opened.value, opened.type, []
    for argument in arguments:
        assert isinstance(rest, VPi)
        field, field_value = elaborate(el, argument, rest.domain)
        fields.append(field)
        value, rest = solver.apply(value, field_value), solver.codomain(rest, field_value)
    return PCon(constructor, opened.indices, fields), VNat(0) if constructor is ZERO else value


def _learn_indices(el: Elaborator, opened: Opened) -> bool:
    solver = el.solver
    solver.wake()
    for index, _ in opened.equations:
        size = solver.force(index)
        if isinstance(size, Rigid) and size.spine and (metas := set(unsolved_metas(quote(size)))):
            solver.settle_numerals(metas)  # a call, as for the length of a `filter`, may be stuck on one
    if solver.ignore_sizes or any(unsolved_metas(quote(solver.force(index))) for index, _ in opened.equations):
        # The size is being inferred, so the pattern decides it.
        for var in opened.indices:
            var.definition = solver.fresh(solver.eval(var.type), None, var.name)
        return solver.ignore_sizes or all(solver.unify(index, own) for index, own in opened.equations)
    for index, own in opened.equations:
        own = solver.force(own)
        if isinstance(own, VNat) and len(own.products) == 1 and (own_index := as_variable(own.products[0][1][0])):
            el.recoverable[own_index] = call(Ref(NAT_SUB), quote(index), Lit(own.constant))
        if not learn(solver, index, own):
            return False
    return True
