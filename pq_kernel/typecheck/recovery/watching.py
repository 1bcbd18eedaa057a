"""An elaborator that passes over masked expressions, and notes what it finds at each place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal, NamedTuple, TypeVar

from pq_kernel.core import App, Constructor, Definition, Global, Local, Mode, Pi, Primitive, Ref, Term, Var
from pq_kernel.core.builtins import PARAMETER, SUCCESSOR, UNIVERSE, ZERO, arrow
from pq_kernel.errors import PQError
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.declarations import inference
from pq_kernel.typecheck.decoration.decorated_types import NoDecoration
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Facts, Flex, Value, VPi, is_wire
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import unsolved_metas
from pq_kernel.typecheck.passes.usage import Irregular
from pq_kernel.typecheck.rules import names, occurrences
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.scope import Surroundings

T = TypeVar("T")

# What is known of a masked expression. Its "parts" are still checked. Otherwise it may use the variables that it
# "mentions", the one variable that it is a "misspelling" of, "anything" in scope, or "nothing".
Mask = Literal["parts", "mentions", "misspelling", "anything", "nothing"]
_HAS_PARTS = (surface.Apply, surface.Binary, surface.Tuple, surface.Vector)


class Failed(Global):
    """Stands for a name whose declaration failed, so that nothing is known of it."""


class Unfinished(Exception):
    """No further mistake was found in a term, but it has a masked part, and so cannot be finished."""

    def __init__(self, place: Span) -> None:
        self.place = place


@dataclass(eq=False, repr=False, slots=True)
class Masked(surface.Hole):
    """A hole that is not reported."""

    written: surface.Expr
    mask: Mask


class Gap(NamedTuple):
    """A masked expression, as it was met."""

    expr: Masked
    type: Value
    visible: tuple[Var, ...]


class TypedSite(NamedTuple):
    """An expression or a binder. Its type is printed only if someone asks."""

    el: Elaborator
    type: Value | None  # or else that of the target
    facts: Facts
    visible: tuple[Var, ...]
    target: Var | Global | None = None
    role: Literal["term", "type", "binder"] = "term"


def is_within(inner: Span | None, outer: Span | None) -> bool:
    if inner is None or outer is None:
        return False
    return inner.source is outer.source and outer.start <= inner.start and inner.end <= outer.end


class Watcher:
    """What the attempts at one unit share."""

    def __init__(self, source: Source, poll: Callable[[], None]) -> None:
        self.elaborator = WatchingElaborator
        self.source, self.poll = source, poll
        self.masks: dict[Span, Mask] = {}
        self.unknown_names: list[tuple[set[str], Span]] = []  # those of a masked pattern, and where they are in scope
        self.forgiven: set[Span | None] = set()  # the binders whose uses are not counted
        self.uncovered: set[Span] = set()  # the matches that may miss a case
        self.given_up: set[Span] = set()  # the definitions whose bodies are not checked
        self.arguments: set[Span] = set()  # the binders whose types a signature gives
        self.stand_ins: set[Span] = set()  # the definitions that were given no real body
        self.sites: dict[Span, TypedSite] = {}
        self.met: set[Span] = set()  # every expression
        self.vague: set[Span] = set()  # mentions of variables whose types come from a masked expression
        self.blamed: dict[PQError, Var] = {}
        self.has_gaps = False  # in the item that is being checked
        self.local_gap: Span | None = None  # in one of its local functions

    def local_definition(self, surroundings: Surroundings, written: surface.Definition) -> Definition:
        """A local function with a masked part is taken to have every type, so that the term round it can go on."""
        try:
            return inference.infer(surroundings, written)
        except Unfinished as unfinished:
            self.local_gap = unfinished.place
            definition, anything = Definition(written.name.text, written.name.span), Var("a", UNIVERSE, erased=True)
            definition.type = Pi(anything, Local(anything), Mode.FORALL)
            return definition

    def body(self, written: surface.Definition, type: Term, check: Callable[[], Term]) -> Term:
        """The body of a definition, or else a constant of its type of which nothing is known."""
        if written.span.source is not self.source:
            return check()
        if written.span not in self.given_up:
            try:
                return check()
            except Unfinished:
                pass
        self.stand_ins.add(written.span)
        constant = Primitive(written.name.text, written.name.span)
        constant.type, constant.operation = type, ""
        return Ref(constant)


class WatchingElaborator(Elaborator):
    def __init__(self, *args: object, **named: object) -> None:
        super().__init__(*args, **named)  # type: ignore[arg-type]
        assert self.surroundings.options.watcher is not None
        self.watcher: Watcher = self.surroundings.options.watcher
        self.gaps: list[Gap] = []
        self._opened: set[Span] = set()  # the masked expressions whose parts are being checked
        self._vague: set[Var] = set()
        self._passed_over: Span | None = None
        if self.strategy.generalises_locals:
            self.watcher.local_gap = None
            self.surroundings = self.surroundings._replace(infer_definition=self.watcher.local_definition)

    def nest(self, expr: surface.Expr) -> surface.Expr:
        watcher = self.watcher
        watcher.poll()
        if isinstance(expr, Masked | names.Elaborated) or expr.span.source is not watcher.source:
            return super().nest(expr)
        watcher.met.add(expr.span)
        mask = watcher.masks.get(expr.span)
        if mask is None or mask == "parts":
            expr = super().nest(expr)
            mask = mask or watcher.masks.get(expr.span)
            watcher.met.add(expr.span)
        if mask is not None and expr.span not in self._opened:
            watcher.has_gaps = True  # already, since a hole is checked after the arguments beside it
            kept = "mentions" if mask == "parts" and not isinstance(expr, _HAS_PARTS) else mask
            return Masked(expr.span, "", expr, kept)
        if isinstance(expr, surface.Name) and not isinstance(expr, names.Resolved):
            expr = self._name(expr)
            watcher.has_gaps = watcher.has_gaps or isinstance(expr, Masked)
        return expr

    def _name(self, name: surface.Name) -> surface.Expr:
        target = names.find(self, name)
        for unknown, extent in self.watcher.unknown_names:
            is_rebound = isinstance(target, Var) and is_within(target.span, extent)
            if name.text in unknown and is_within(name.span, extent) and not is_rebound:
                return Masked(name.span, "", name, "nothing")
        if isinstance(target, Failed):
            return Masked(name.span, "", name, "nothing")
        if isinstance(target, Constructor) and self.solver.in_type:
            target = self.surroundings.scope.declarations.type_named(name.text) or target
        if target in self._vague:
            self.watcher.vague.add(name.span)
        if target is not None and name.text in name.span.text[: len(name.text) + 2] and name.span not in self._opened:
            self._note(name.span, None, target)
        return name

    def _note(self, span: Span, type: Value | None, target: Var | Global | None = None) -> None:
        role: Literal["term", "type"] = "type" if self.solver.in_type else "term"
        self.watcher.sites[span] = TypedSite(self, type, self.solver.facts, tuple(self.locals.values()), target, role)

    def by_rule(self, expr: surface.Expr, expected: Value | None) -> Typed:
        term, type = super().by_rule(expr, expected)
        if expr.span.source is not self.watcher.source or isinstance(expr, Masked | names.Elaborated | names.Resolved):
            return term, type
        site = self.watcher.sites.get(expr.span)
        if isinstance(expr, surface.Name):
            target = term.var if isinstance(term, Local) else site and site.target
            self._note(expr.span, type if target in (ZERO, SUCCESSOR, None) else None, target)
        elif site is None or site.target is None or site.el is not self:  # sugar may share its place with a name
            self._note(expr.span, type)
        if isinstance(expr, surface.Apply):
            head = self.watcher.sites.get(expr.function.span)
            if head and head.target in (ZERO, SUCCESSOR):  # a gate or a constructor, as its result shows
                self._note(expr.function.span, self.solver.eval(arrow(embed(type), embed(type))), head.target)
            if self._lacks_argument(expr, type, expected):
                gap, type = self._gap(Masked(expr.span, "", expr, "nothing"), expected or self.solver.fresh())
                term = App(gap, term)
        return term, type

    def _lacks_argument(self, call: surface.Apply, type: Value, expected: Value | None) -> bool:
        """In `Ry q`, one mistake makes both the argument and the result wrong."""
        masks = self.watcher.masks
        is_wrong = masks and any([masks.get(each.span) in ("parts", "mentions") for each in call.arguments])
        return bool(is_wrong) and isinstance(self.whnf(type), VPi) and not isinstance(self.goal(expected), VPi)

    def rule_hole(self, expr: surface.Hole, type: Value) -> Typed:
        if not isinstance(expr, Masked):
            return super().rule_hole(expr, type)
        term = self._gap(expr, type)[0]
        if expr.mask == "parts":
            self._opened.add(expr.span)
            try:
                term = App(term, self.by_rule(expr.written, None)[0])
            finally:
                self._opened.discard(expr.span)
        elif expr.mask != "mentions" and not (expr.mask == "nothing" and unsolved_metas(quote(type))):
            self._note(expr.span, type)
        return term, type

    def _gap(self, expr: Masked, type: Value) -> Typed:
        self.watcher.has_gaps = True
        variables = self.surroundings.scope.variables.values() if self.surroundings.sees_variables else ()
        self.gaps.append(Gap(expr, type, (*[each.var for each in variables], *self.locals.values())))
        if self.strategy.decorates:
            raise NoDecoration
        return embed(self.solver.fresh(type, expr.span)), type

    def bind(self, var: Var, alias: str = "") -> Var:
        unknowns = set(unsolved_metas(var.type) if self.gaps else ())
        if unknowns and any([unknowns.intersection(unsolved_metas(quote(gap.type))) for gap in self.gaps]):
            self._vague.add(var)
        span = var.span
        if span is not None and span.source is self.watcher.source and span.text.strip("()") == var.name != "_":
            self.watcher.sites[span] = TypedSite(
                self, None, self.solver.facts, tuple(self.locals.values()), var, "binder"
            )
        return super().bind(var, alias)

    def record(self, entries: list[T], entry: T) -> None:
        if entries is self.deferred:
            check: Callable[[], None] = entry  # type: ignore[assignment]
            super().record(self.deferred, lambda: self._unless_uncovered(check))
        else:
            super().record(entries, entry)

    def _unless_uncovered(self, check: Callable[[], None]) -> None:
        try:
            check()
        except PQError as error:
            if not error.labels or not any([is_within(error.labels[0].span, each) for each in self.watcher.uncovered]):
                raise
            self._passed_over = error.labels[0].span

    def before_finishing(self) -> None:
        local = self.watcher.local_gap if self.strategy.generalises_locals else None
        if place := (self.gaps[0].expr.span if self.gaps else self._passed_over or local):
            raise Unfinished(place)

    def refuse(self, faults: list[Irregular], explain: Callable[[Irregular], PQError]) -> None:
        watcher = self.watcher
        faults = [each for each in faults if each.var.span not in watcher.forgiven]
        for gap in self.gaps:
            faults = self._not_explained_by(gap, faults)
        if self.gaps or watcher.forgiven:  # the inference of `!` might have mended the others
            faults = [each for each in faults if each.var.span in watcher.arguments or self._holds_wires(each)]
        if faults:
            error = explain(faults[0])
            watcher.blamed[error] = faults[0].var
            raise error

    def _holds_wires(self, found: Irregular) -> bool:
        with self.solver.under(found.facts):
            return any([is_wire(part) for part in obstacles(self.solver, PARAMETER, self.solver.eval(found.var.type))])

    def _not_explained_by(self, gap: Gap, faults: list[Irregular]) -> list[Irregular]:
        expr = gap.expr
        faults = [each for each in faults if not (each.how == "captured" and is_within(each.here, expr.span))]
        unused = [each for each in faults if each.var in gap.visible and self._would_use(expr.span, each)]
        mentioned = occurrences.mentioned(expr.written).intersection([var.name for var in gap.visible])
        is_wrong = expr.mask in ("parts", "mentions")
        if is_wrong and mentioned:
            unused = [each for each in unused if each.var.name in mentioned]
        elif expr.mask == "misspelling" or (is_wrong and not isinstance(self.solver.force(gap.type), Flex)):
            fitting = [each for each in unused if self._could_be(gap, each)]  # as in `H 3`, which was to be `H q`
            fitting.sort(key=lambda each: -SequenceMatcher(None, each.var.name, expr.span.text).ratio())
            unused = fitting[:1]
        elif expr.mask != "anything":
            unused = []
        return [each for each in faults if not any([each is other for other in unused])]

    def _would_use(self, place: Span, found: Irregular) -> bool:
        return found.how == "never" or (found.how == "arm" and is_within(place, found.here))

    def _could_be(self, gap: Gap, found: Irregular) -> bool:
        solver = self.solver
        with solver.under(found.facts):
            own, wanted = solver.force(solver.eval(found.var.type)), solver.force(gap.type)
            if isinstance(own, VPi) and isinstance(wanted, VPi):
                return True
            return solver.would_succeed(lambda: solver.unify(own, wanted)) or (is_wire(own) and is_wire(wanted))
