"""Where `lift` is inserted when a `!A` is wanted, which decides what runs once and what runs at every use.

A term that is reusable already, or ends in one that is, is not suspended again. In front of a function, `let`, `if`
and `case` run once. Anything else is suspended whole.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Force, Let, LetRec, Local, Match, Mode, Suspend, Term, Var
from pq_kernel.core.builtins import PARAMETER
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter, obstacles
from pq_kernel.typecheck.normalise.semantic_values import Flex, Meta, Value, VBang, VPi, is_numeral
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, free_variables, head_global, unapply
from pq_kernel.typecheck.rules import coercions, names, transparency

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

_PREFIXED = surface.Let | surface.If | surface.Case


class Wanted(Enum):
    """Why a `!` is wanted."""

    BY_TYPE = auto()
    COMPUTATION = auto()  # by an argument of type `!a`, as in `replicate`: it is run afresh even if it gives a function
    WRITTEN = auto()  # by `lift` itself


def wanted_by(el: Elaborator, function: Term, type: VPi) -> Wanted:
    """This goes by the function's declaration, so that it does not depend on how much has been inferred."""
    domain = type.term.var.type
    if not (isinstance(domain, core.Bang) and isinstance(domain.type, Local)):
        return Wanted.BY_TYPE
    return Wanted.WRITTEN if _is_lift(el, function) else Wanted.COMPUTATION


def _is_lift(el: Elaborator, term: Term) -> bool:
    head = head_global(term)
    return head is not None and head is el.surroundings.prelude.get("lift")


def check(el: Elaborator, expr: surface.Expr, goal: VBang, wanted: Wanted = Wanted.BY_TYPE) -> Term:
    """Checks an expression against `!A`."""
    if not el.strict:  # there `$` is an ordinary function, so `f $ x` has a `!` only if nothing suggests otherwise
        is_call = isinstance(expr, surface.Binary) and not isinstance(el.nest(expr.right), surface.Lambda)
        own = _inferred(el, expr, goal) if is_call else None
    elif wanted is not Wanted.WRITTEN and _is_polymorphic(el, goal.type):
        own = _polymorphic(el, expr, goal, wanted)
    else:
        own = None
    return own or suspend(el, lambda inner: el.check(expr, inner), goal, expr.span, wanted)


def suspend(
    el: Elaborator, body: Callable[[Value], Term], goal: VBang, span: Span, wanted: Wanted = Wanted.BY_TYPE
) -> Term:
    """Checks a body against the `A` of `!A`, and inserts `lift`."""
    inner = el.solver.resolve(goal.type)
    if isinstance(inner, Flex):
        el.solver.mark(inner.meta, "plain", True)
    if not el.strict or wanted is Wanted.WRITTEN:
        return _Placement(el, wanted, is_function=False).lift(body(goal.type), span)
    alias = Flex(Meta(None))  # an object of its own, by which `check` knows the ends of the body
    alias.meta.value, el.suspending[alias] = goal.type, goal
    term = body(alias)
    return _Placement(el, wanted, wanted is Wanted.BY_TYPE and _is_function(el, goal.type)).lift(term, span)


def if_reusable(el: Elaborator, expr: surface.Expr, goal: VBang) -> Term | None:
    """A call such as `fst pair` can have any type, so it is asked first whether it has the `!` by itself."""
    function, count = expr, 0
    while isinstance(function, surface.Apply):
        count, function = count + len(function.arguments), el.nest(function.function)
    if isinstance(function, surface.Binary):
        function, count = function.operator, count + 2
    if count and (not isinstance(function, surface.Name) or _gives_any_type(el, function, count)):
        return _inferred(el, expr, goal)
    return None


def _gives_any_type(el: Elaborator, name: surface.Name, arguments: int) -> bool:
    solver, target = el.solver, names.find(el, name)
    if target is None:
        return False
    type = solver.force(solver.eval(target.type))
    while isinstance(type, VBang | VPi):
        if isinstance(type, VBang):
            type = solver.force(type.type)
            continue
        if type.mode is Mode.EXPLICIT and not arguments:
            return False
        arguments -= type.mode is Mode.EXPLICIT
        unknown = solver.fresh(type.domain) if type.mode is not Mode.EXPLICIT else None
        type = solver.force(solver.codomain(type, unknown) if unknown else solver.open(type)[1])
    return isinstance(type, Flex)


def _inferred(el: Elaborator, expr: surface.Expr, goal: VBang) -> Term | None:
    """The expression, if the type that is inferred for it is the one wanted."""

    def infer() -> Term | None:
        term, type = el.infer(expr)
        has_bang = not el.strict or isinstance(el.whnf(type), VBang)
        return term if has_bang and el.solver.unify(type, goal) else None

    return _attempt(el, infer)


def _attempt(el: Elaborator, action: Callable[[], Term | None]) -> Term | None:
    try:
        return el.solver.attempt(action)
    except PQError as error:
        if error.kind != "type":
            raise
        return None


def _is_polymorphic(el: Elaborator, type: Value) -> bool:
    type = el.whnf(type)
    return isinstance(type, VPi) and type.mode is not Mode.EXPLICIT


def _is_function(el: Elaborator, type: Value) -> bool:
    while isinstance(type := el.whnf(type), VBang) or (isinstance(type, VPi) and type.mode is not Mode.EXPLICIT):
        type = type.type if isinstance(type, VBang) else el.solver.open(type)[1]
    return isinstance(type, VPi)


def _polymorphic(el: Elaborator, expr: surface.Expr, goal: VBang, wanted: Wanted) -> Term | None:
    """Against `!(forall a -> A)`, the choice is made first: what runs once must not see `a` or its constraints."""
    own = _inferred(el, expr, goal) if isinstance(expr, _PREFIXED | surface.Apply | surface.Binary) else None
    if own or not isinstance(expr, _PREFIXED) or expr.span in el.delayed:
        return own
    if not ((wanted is Wanted.BY_TYPE and _is_function(el, goal.type)) or _ends_in_lift(el, expr)):
        return None
    term = _attempt(el, lambda: el.by_rule(expr, goal)[0])
    if term is not None:
        lifts = set(_ends(term))
        el.hoisted.update({var: (expr.span, lifts) for part in _prefixes(term) for var in _bound(part)})
    return term


def _ends_in_lift(el: Elaborator, expr: surface.Expr) -> bool:
    match el.nest(expr):
        case surface.Let(body=body):
            return _ends_in_lift(el, body)
        case surface.If(then=then, otherwise=otherwise):
            return _ends_in_lift(el, then) or _ends_in_lift(el, otherwise)
        case surface.Case(arms=arms):
            return any([_ends_in_lift(el, arm.body) for arm in arms])
        case surface.Apply(function=function):
            return names.library_name(el, function) == "lift"
    return False


def _bodies(term: Term) -> list[Term]:
    if isinstance(term, Match):
        return [arm.body for arm in term.arms]
    return [term.body] if isinstance(term, Let | LetRec) else []


def _prefixes(term: Term) -> list[Term]:
    """The bindings and matches that stand in front of a term's results."""
    found, pending = [], [term]
    while pending:
        if bodies := _bodies(part := pending.pop()):
            found.append(part)
            pending += bodies
    return found


def _ends(term: Term) -> list[Term]:
    return [body for part in _prefixes(term) for body in _bodies(part) if not _bodies(body)] or [term]


def _bound(term: Term) -> list[Var]:
    if isinstance(term, Match):
        return [var for arm in term.arms for var in arm_variables(arm)]
    return [term.var] if isinstance(term, Let) else []


def _inputs(term: Term) -> list[Term]:
    if isinstance(term, Match):
        return term.scrutinees
    return [term.value] if isinstance(term, Let) else []


class _Placement:
    """Puts `lift` round a term, or round its results."""

    def __init__(self, el: Elaborator, wanted: Wanted, is_function: bool) -> None:
        self.el = el
        self.wanted = wanted
        self.is_function = is_function
        self.lifts: set[Term] = set()

    def lift(self, term: Term, span: Span) -> Term:
        return self._place(term, span, self._runs_once(term))

    def _place(self, term: Term, span: Span, once: set[Term]) -> Term:
        el = self.el
        if not isinstance(term, Let | LetRec | Match) or not self._stays_outside(term, once):
            lifted = Suspend(term, span) if self._must_run_again(term) else coercions.lift(term, span)
            if isinstance(lifted, Suspend):
                self.lifts.add(lifted)
                if self.is_function and not isinstance(term, Force):
                    mark(el, lifted)
            return lifted
        if term in once:
            el.hoisted.update({var: (var.span, self.lifts) for var in _bound(term) if var.span})
        if isinstance(term, Match):
            for arm in term.arms:
                arm.body = self._place(arm.body, arm.span or span, once)
            term.type = core.Bang(term.type)
        else:
            term.body = self._place(term.body, span, once)
        return term

    def _must_run_again(self, term: Term) -> bool:
        """A written `lift` suspends even a term that gives a reusable value, unless that spends a linear variable."""
        if not (self.el.strict and isinstance(term, Force)):
            return False
        opened = term.body.argument if isinstance(term.body, core.App) and not _is_lift(self.el, term.body) else None
        if isinstance(opened, Force) and _is_lift(self.el, opened.body):  # a circuit under `lift`, used as a function
            return head_global(term.body) in [self.el.surroundings.prelude[name] for name in ("unbox", "unboxChan")]
        if self.wanted is not Wanted.WRITTEN:
            return False
        return not (_is_surely_repeatable(self.el, term.body) or _spends(self.el, term.body))

    def _stays_outside(self, term: Term, once: set[Term]) -> bool:
        el = self.el
        if not el.strict:
            return not isinstance(term, LetRec)
        if term in once and not any([var.span in el.delayed for var in _bound(term)]):
            return True
        return any([_spends(el, part) for part in _inputs(term)])  # it could not run twice

    def _runs_once(self, term: Term) -> set[Term]:
        """The bindings and matches that must stay in front of the `lift`. Where it makes no difference, none do."""
        once: set[Term] = set()
        if not self.el.strict or self.wanted is Wanted.WRITTEN:
            return once
        ends: dict[Term, tuple[bool, bool]] = {}  # whether some of a term's results count as reusable, and all do
        for part in reversed(_prefixes(term)):
            bodies = _bodies(part)
            results = [ends.get(body) or self._is_reusable(body) for body in bodies]
            ends[part] = any([some for some, _ in results]), all([every for _, every in results])
            wanted = self.is_function or any(ends[part])
            if wanted and (once.intersection(bodies) or self._has_effect(part, bodies)):
                once.add(part)
        return once

    def _is_reusable(self, end: Term) -> tuple[bool, bool]:
        """An inserted `force` shows that a result had a `!`. For a computation, one such result among others does not
        decide for them all, unless it is a written `lift`."""
        if not isinstance(end, Force):
            is_written = _is_lift(self.el, end)  # where `!(!A)` is wanted
            return is_written, is_written
        return self.wanted is Wanted.BY_TYPE or _is_lift(self.el, end.body), True

    def _has_effect(self, prefix: Term, bodies: list[Term]) -> bool:
        """Whether it would matter if a binding, or the reusable term after it, ran again."""
        parts = _inputs(prefix) + [body.body for body in bodies if isinstance(body, Force)]
        return any([not _is_surely_repeatable(self.el, part) or _spends(self.el, part) for part in parts])


def _is_surely_repeatable(el: Elaborator, term: Term) -> bool:
    if isinstance(term, Local) or (
        isinstance(term, core.App) and _is_lift(el, term) and call_graph.is_value(term.argument)
    ):
        return True
    return transparency.can_be_repeated(el, term) and (
        call_graph.is_value(term) or call_graph.UNFINISHED not in call_graph.of_term(term)
    )


def _spends(el: Elaborator, term: Term) -> bool:
    types = [el.solver.eval(var.type) for var in free_variables(term, relevant=True)]
    return any(not isinstance(part, Flex) for type in types for part in obstacles(el.solver, PARAMETER, type))


def mark(el: Elaborator, lift: Suspend) -> None:
    """Marks a `lift` that was inserted round a function, so that a note can tell of any gates that it delays."""
    if el.surroundings.library or el.solver.in_type or isinstance(lift.body, core.Lam | Local):
        return
    solver, nameable = el.solver, []
    for application in unapply(lift.body)[1]:
        call = el.calls.get(application)
        if call and not _is_surely_repeatable(el, application.argument):
            domain = solver.resolve(call.function.domain)
            if is_numeral(domain) or is_parameter(solver, domain):
                nameable.append(call.argument)
    lift.inserted = tuple(nameable)
