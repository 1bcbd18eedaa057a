"""Where in a term an inserted `lift` goes, which decides what runs once and what runs at every use.

In `map (let b = coin () in when b X) qs`, suspending the whole argument would toss a coin for each qubit. So in
front of a function, `let`, `if` and `case` stay outside the suspension. Anything else is suspended whole.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Force, Let, LetRec, Local, Match, Suspend, Term, Var
from pq_kernel.source import Span
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Value, is_numeral
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, head_global, unapply
from pq_kernel.typecheck.rules import coercions, reuses, transparency
from pq_kernel.typecheck.rules.reuses import Reuse
from pq_kernel.typecheck.rules.spending import inference_can_free, spends, spends_a_wire

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


class Wanted(Enum):
    """Why a `!` is wanted."""

    BY_TYPE = auto()
    COMPUTATION = auto()  # by an argument of type `!a`, as in `replicate`: it is run afresh even if it gives a function
    WRITTEN = auto()  # by `lift` itself


def is_written_lift(el: Elaborator, term: Term) -> bool:
    head = head_global(term)
    return head is not None and head is el.surroundings.prelude.get("lift")


def _bodies(term: Term) -> list[Term]:
    if isinstance(term, Match):
        return [arm.body for arm in term.arms]
    return [term.body] if isinstance(term, Let | LetRec) else []


def prefixes_of(term: Term) -> list[Term]:
    """The bindings and matches that stand in front of a term's results."""
    found, pending = [], [term]
    while pending:
        if bodies := _bodies(part := pending.pop()):
            found.append(part)
            pending += bodies
    return found


def ends_of(term: Term) -> list[Term]:
    return [body for part in prefixes_of(term) for body in _bodies(part) if not _bodies(body)] or [term]


def bound_by(term: Term) -> list[Var]:
    if isinstance(term, Match):
        return [var for arm in term.arms for var in arm_variables(arm)]
    return [term.var] if isinstance(term, Let) else []


def _inputs(term: Term) -> list[Term]:
    if isinstance(term, Match):
        return term.scrutinees
    return [term.value] if isinstance(term, Let) else []


class Placement:
    """Puts `lift` round a term, or round its results."""

    def __init__(self, el: Elaborator, type: Value, wanted: Wanted, is_function: bool) -> None:
        self.type = type  # of the term, without the `!`
        self.el = el
        self.wanted = wanted
        self.is_function = is_function
        self.suspensions: set[Term] = set()

    def suspend(self, term: Term, span: Span) -> Term:
        return self._place(term, span, self._runs_once(term))

    def _place(self, term: Term, span: Span, once: set[Term]) -> Term:
        el = self.el
        if not isinstance(term, Let | LetRec | Match) or not self._stays_outside(term, span, once):
            if named := self._name_suspended_circuit(term, span) or self._name_result(term, span):
                return named
            suspended = Suspend(term, span) if self._must_run_again(term) else coercions.suspended(term, span)
            if isinstance(suspended, Suspend):
                self.suspensions.add(suspended)
                if self.is_function and not isinstance(term, Force):
                    mark_inserted(el, suspended)
            return suspended
        if term in once:
            el.hoisted.update({var: (var.span, self.suspensions) for var in bound_by(term) if var.span})
        if isinstance(term, Match):
            for arm in term.arms:
                arm.body = self._place(arm.body, arm.span or span, once)
            term.type = core.Bang(term.type)
        else:
            term.body = self._place(term.body, span, once)
        return term

    def _must_run_again(self, term: Term) -> bool:
        """Whether an inserted `force` must stay, though it would cancel against the `lift` that goes round it."""
        el = self.el
        if not (el.strict and isinstance(term, Force)):
            return False
        inner = term.body
        if isinstance(inner, core.App) and inner in el.unboxed:  # this `!` is that of `unbox`, and not the term's own
            is_afresh = isinstance(inner.argument, Force) or self.wanted is not Wanted.BY_TYPE
        else:
            is_afresh = self.wanted is Wanted.WRITTEN
        return is_afresh and not (_is_surely_repeatable(el, inner) or spends(el, inner))

    def _name_suspended_circuit(self, term: Term, span: Span) -> Term | None:
        """A call that gives a `!Circ` runs once, and what it gives is forced at each use of the function."""
        el = self.el
        if not (el.strict and self.wanted is Wanted.BY_TYPE and isinstance(term, Force) and term.body in el.unboxed):
            return None
        match term.body:
            case core.App(argument=Force(body=maker)) as call if not isinstance(maker, Local):
                var = Var("%circuit", core.Bang(embed(el.unboxed[call])), span)
                call.argument = Force(Local(var, span))
                return Let(var, maker, Suspend(term, span))
        return None

    def _name_result(self, term: Term, span: Span) -> Term | None:
        """`measure q` cannot run twice, but the `Bool` that it gives can be used any number of times."""
        el = self.el
        if not (el.strict and self.wanted is Wanted.BY_TYPE) or isinstance(term, Force):
            return None
        if not (spends_a_wire(el, term, surely=False) and is_parameter(el.solver, self.type)):
            return None
        if not spends_a_wire(el, term, surely=True):
            if reuses.allows(el, Reuse(span, span)):
                return None
            el.record(el.kept_in_front, (term, span, el.solver.facts))
        var = Var("%result", embed(self.type), span)
        return Let(var, term, Suspend(Local(var, span), span))

    def _stays_outside(self, term: Term, span: Span, once: set[Term]) -> bool:
        el = self.el
        if not el.strict:
            return not isinstance(term, LetRec)
        if term in once and not any([var.span in el.delayed for var in bound_by(term)]):
            return True
        spent = [part for part in _inputs(term) if spends(el, part)]  # these could not run twice, as the types stand
        if not spent or self.is_function:
            return bool(spent)
        place = term.var.span if isinstance(term, Let) else term.span if isinstance(term, Match) else None
        if inference_can_free(el, spent, Reuse(place or span, span)):
            return False
        for part in spent:
            if not call_graph.is_value(part):
                el.record(el.kept_in_front, (part, span, el.solver.facts))
        return True

    def _runs_once(self, term: Term) -> set[Term]:
        """The bindings and matches that must stay in front of the `lift`. Where it makes no difference, none do."""
        once: set[Term] = set()
        if not self.el.strict or self.wanted is Wanted.WRITTEN:
            return once
        ends: dict[Term, tuple[bool, bool]] = {}  # whether some of a term's results count as reusable, and all do
        for part in reversed(prefixes_of(term)):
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
            is_written = is_written_lift(self.el, end)  # where `!(!A)` is wanted
            return is_written, is_written
        return self.wanted is Wanted.BY_TYPE or is_written_lift(self.el, end.body), True

    def _has_effect(self, prefix: Term, bodies: list[Term]) -> bool:
        """Whether it would matter if a binding, or the reusable term after it, ran again."""
        parts = _inputs(prefix) + [body.body for body in bodies if isinstance(body, Force)]
        return any([not _is_surely_repeatable(self.el, part) or spends(self.el, part) for part in parts])


def _is_surely_repeatable(el: Elaborator, term: Term) -> bool:
    if isinstance(term, Local) or (
        isinstance(term, core.App) and is_written_lift(el, term) and call_graph.is_value(term.argument)
    ):
        return True
    return transparency.can_be_repeated(el, term) and (
        call_graph.is_value(term) or call_graph.UNFINISHED not in call_graph.of_term(term)
    )


def mark_inserted(el: Elaborator, suspension: Suspend) -> None:
    """Marks a `lift` that was inserted round a function, so that a note can tell of any gates that it delays."""
    if el.surroundings.library or el.solver.in_type:
        return
    if isinstance(suspension.body, core.Lam | Local):
        suspension.inserted = el.sections.get(suspension.body)
        return
    solver, nameable = el.solver, []
    for application in unapply(suspension.body)[1]:
        call = el.calls.get(application)
        if call and not _is_surely_repeatable(el, application.argument):
            domain = solver.resolve(call.function.domain)
            if is_numeral(domain) or is_parameter(solver, domain):
                nameable.append(call.argument)
    suspension.inserted = tuple(nameable)
