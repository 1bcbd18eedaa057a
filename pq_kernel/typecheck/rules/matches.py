"""Matches: `case`, `if`, pattern bindings and clauses. Each arm is checked with what its patterns teach."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pq_kernel.core import Arm, Constructor, Let, Lit, Local, Match, Pair, Pattern, PCon, Ref, Term, next_stamp
from pq_kernel.core.builtins import BOOL, FALSE, NAT, TRUE
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.errors.remarks import Remark
from pq_kernel.typecheck.normalise.lifted_types import binds_lift
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VSigma
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, unsolved_metas
from pq_kernel.typecheck.printing.pattern_printer import show_case
from pq_kernel.typecheck.rules import (
    branch_types,
    coercions,
    conditionals,
    coverage,
    earlier_arms,
    names,
    path_conditions,
    pattern_rules,
    scope_escape,
)
from pq_kernel.typecheck.unify.refinement import identify

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed

T = TypeVar("T")
Body = Callable[[Value | None], "Typed"]


class SurfaceArm(NamedTuple):
    patterns: list[surface.Pattern]
    body: Body
    span: Span


def surface_arm(el: Elaborator, clause_patterns: list[surface.Pattern], body: surface.Expr) -> SurfaceArm:
    return SurfaceArm(clause_patterns, lambda expected: el.elaborate(body, expected), body.span)


def if_or_case(el: Elaborator, expr: surface.If | surface.Case, expected: Value | None) -> Typed:
    """`if` and `case`."""
    tags = expected is not None and binds_lift(el.solver, el.whnf(expected))
    refining = conditionals.as_case(el, expr) if isinstance(expr, surface.If) and not tags else expr
    if refining is expr:
        return _as_written(el, expr, expected)
    try:
        return el.solver.attempt(lambda: _as_written(el, refining, expected))
    except PQError as error:
        if not isinstance(error.diagnostic, type_errors.SizesUnknown):
            raise
        # Knowing more has ruled out an arm that was written.
        return _fall_back(el, error, lambda: _as_written(el, expr, expected))


def _fall_back(el: Elaborator, error: PQError, action: Callable[[], T]) -> T:
    try:
        return el.solver.attempt(action)
    except PQError:
        raise error from None


def _as_written(el: Elaborator, expr: surface.If | surface.Case, expected: Value | None) -> Typed:
    if isinstance(expr, surface.If):
        return rule_if(el, expr, expected)
    arms = [surface_arm(el, arm.patterns, arm.body) for arm in expr.arms]
    size = path_conditions.arithmetic(el, expr.scrutinee) if _refines_fully(el) else None
    if size is not None:
        return rule_case(el, [(size, Rigid(NAT))], arms, expected, expr.scrutinee.span, [el.solver.eval(size)])
    return rule_case(el, [scrutinee(el, expr.scrutinee)], arms, expected, expr.scrutinee.span)


def _refines_fully(el: Elaborator) -> bool:
    return el.solver.refines_fully and not (el.solver.in_type or el.solver.ignore_sizes)


def _or_knowing_less(el: Elaborator, expected: Value | None, check: Callable[[], Typed]) -> Typed:
    """Where a match's type is still to be found, what its arms know may make their types differ."""
    solver = el.solver
    if not _refines_fully(el) or (expected is not None and not unsolved_metas(quote(expected))):
        return check()
    try:
        return solver.attempt(check)
    except PQError as error:
        if error.kind != "type":
            raise
        solver.refines_fully = False
        try:
            return _fall_back(el, error, check)
        finally:
            solver.refines_fully = True


def rule_if(el: Elaborator, expr: surface.If, expected: Value | None) -> Typed:
    """Rule (if) of Proto-Quipper-L, Table 3.

    Γ1 ⊢ M : Bool,  Γ2 ⊢ N : A  and  Γ2 ⊢ P : A   give   Γ1 + Γ2 ⊢ if M then N else P : A
    """
    place = expr.condition.span
    truths = [surface.ConstructorPattern(place, names.builtin(el, name, place), []) for name in ("True", "False")]
    type = Rigid(names.constructor(el, truths[0].name).data)
    subject = el.check(expr.condition, type), type
    arms = [surface_arm(el, [truths[0]], expr.then), surface_arm(el, [truths[1]], expr.otherwise)]
    arms = [_after_test(el, expr.condition, arm is arms[0], arm) for arm in arms]
    return rule_case(el, [subject], arms, expected, place)


def _after_test(el: Elaborator, test: surface.Expr, holds: bool, arm: SurfaceArm) -> SurfaceArm:
    def body(expected: Value | None) -> Typed:
        if not _refines_fully(el):
            return arm.body(expected)
        return path_conditions.knowing(el, test, holds, arm.body, expected, arm.span)

    return arm._replace(body=body)


def scrutinee(el: Elaborator, expr: surface.Expr) -> Typed:
    return coercions.expose(el, *el.infer(expr), expr.span)


def _subject(el: Elaborator, term: Term) -> Value | None:
    """The scrutinee as a value, if matching it can teach anything: variables, and tuples of them."""

    def is_plain(part: Term) -> bool:
        if isinstance(part, Pair):
            return is_plain(part.left) and is_plain(part.right)
        return isinstance(part, Local | Lit)

    return el.solver.eval(term) if is_plain(term) else None


def rule_case(
    el: Elaborator,
    scrutinees: list[Typed],
    cases: list[SurfaceArm],
    expected: Value | None,
    span: Span,
    subjects: list[Value | None] | None = None,
    binding: bool = False,
) -> Typed:
    """Rule (case) of Proto-Quipper-M, Table 5.2.

        Γ1 ⊢ M : A  and, for each arm,  Γ2, the variables of p ⊢ N : C   give   Γ1 + Γ2 ⊢ case M of p -> N : C

    The paper has sums. Here it is any data type, and each arm knows what its pattern says of M.

    With no expected type, the arms are inferred, and their branch type is found. `subjects` are the scrutinees as
    values, where they are arithmetic. `binding` is true of a `let` with a pattern.
    """
    el.could_learn_more = True
    values = subjects or [_subject(el, term) for term, _ in scrutinees]
    columns = [(value, type) for value, (_, type) in zip(values, scrutinees, strict=True)]

    def against(goal: Value | None) -> Typed:
        check = partial(_match, el, scrutinees, columns, cases, goal, span, binding)
        return _or_knowing_less(el, goal, check) if len(cases) > 1 else check()

    return _or_inferring(el, expected, against) if expected and _refines_fully(el) else against(expected)


def _or_inferring(el: Elaborator, expected: Value, against: Callable[[Value | None], Typed]) -> Typed:
    """An arm cannot fill in the expected type with what only it makes sense of, but its branch type may."""
    refused = el.solver.kept_in_arm
    try:
        return el.solver.attempt(lambda: against(expected))
    except PQError as error:
        if error.kind != "type" or el.solver.kept_in_arm == refused:
            raise
        term, type = _fall_back(el, error, lambda: against(None))
        if not el.solver.unify(type, expected):
            raise
        return term, expected


def _match(
    el: Elaborator,
    scrutinees: list[Typed],
    columns: list[coverage.Column],
    cases: list[SurfaceArm],
    expected: Value | None,
    span: Span,
    binding: bool,
) -> Typed:
    solver = el.solver
    goal = el.goal(expected)
    if expected and el.strict:
        cases = conditionals.after_zero(el, scrutinees, cases, expected)
    inspected = [
        i for i in range(len(columns)) if any(pattern_rules.as_name(case.patterns[i]) is None for case in cases)
    ]
    answers: list[Constructor | None] = []
    arms: list[Arm] = []
    types: list[Value] = []
    trapped: branch_types.Trapped = {}
    for case in cases:
        written = case.patterns
        if arms and _refines_fully(el):
            bind = partial(bind_patterns, el, written, columns)
            written = earlier_arms.narrowed(el, written, bind, [arm.patterns for arm in arms])
        with el.scope():
            boundary = next_stamp()
            rebuilt = el.rebuilt = []
            arm = Arm(bind_patterns(el, written, columns), Ref(TRUE), case.span, solver.facts)
            answer = _answer(arm.patterns[inspected[0]], answers) if len(inspected) == 1 else None
            answers.append(answer)
            type: Value
            if answer and isinstance(goal, VSigma) and binds_lift(solver, goal):
                arm.body, type = _tagged(el, case.body, answer, goal), goal
            else:
                arm.body, type = case.body(expected)
            for var, value in reversed(rebuilt):
                arm.body = Let(var, value, arm.body)
            if expected is None:
                try:
                    arm.body, type = scope_escape.leave(el, arm.body, type, boundary, case.span)
                except PQError as error:
                    if not isinstance(error.diagnostic, type_errors.SizesUnknown):
                        raise
                    trapped[type] = error  # the type of another arm may still fit this one
            arms.append(arm)
            types.append(type)
    on_bool = len(answers) == 2 and set(answers) == {TRUE, FALSE}
    two_way = (
        branch_types.TwoWayMatch(columns[inspected[0]][0], answers.index(FALSE), answers.index(TRUE))
        if on_bool
        else None
    )
    result = expected or branch_types.branch_type(el, [term for term, _ in scrutinees], arms, types, trapped, two_way)
    if el.strict:
        require_coverage(el, columns, [arm.patterns for arm in arms], span, binding)
    return Match([term for term, _ in scrutinees], arms, embed(result), span), result


def bind_patterns(el: Elaborator, written: list[surface.Pattern], columns: list[coverage.Column]) -> coverage.Row:
    row = []
    for pattern, (subject, type) in zip(written, columns, strict=True):
        elaborated, value = pattern_rules.elaborate(el, pattern, type)
        if subject is not None:
            identify(el.solver, subject, value)
        row.append(elaborated)
    if el.strict:
        pattern_rules.distinct(arm_variables(Arm(row, Ref(TRUE), None)))
    return row


def require_coverage(
    el: Elaborator, columns: list[coverage.Column], rows: list[coverage.Row], span: Span, binding: bool
) -> None:
    """Coverage waits until the end, when the types of the columns are known."""
    solver, facts = el.solver, el.solver.facts

    def check() -> None:
        solver.refuel(span)
        with solver.under(facts):
            case = None if solver.ignore_sizes else coverage.missing(solver, columns, rows)
        if case is not None:
            mistake = type_errors.RefutableBinding if binding else type_errors.MissingCase
            raise mistake(span, show_case(case)).error()

    el.record(el.deferred, check)


def _answer(pattern: Pattern, earlier: list[Constructor | None]) -> Constructor | None:
    """Which Boolean an arm is for. A catch-all after one arm is for the other."""
    if isinstance(pattern, PCon):
        return pattern.constructor if pattern.constructor.data is BOOL else None
    if earlier == [TRUE]:
        return FALSE
    return TRUE if earlier == [FALSE] else None


def _tagged(el: Elaborator, body: Body, answer: Constructor, goal: VSigma) -> Term:
    """An arm checked against `u {A} {B}` gets its tag, unless it has one already."""
    solver = el.solver
    try:
        return solver.attempt(lambda: Pair(Ref(answer), body(solver.codomain(goal, Rigid(answer)))[0], embed(goal)))
    except PQError as error:
        if error.kind != "type":
            raise
        if not error.hint and not isinstance(error.diagnostic, type_errors.UnfilledHole):
            error = error.amended(hint=str(Remark("order-of-lifted-type")))
        return _fall_back(el, error, lambda: body(goal)[0])
