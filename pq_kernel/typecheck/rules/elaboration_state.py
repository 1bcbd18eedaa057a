"""What is kept while one declaration or statement is elaborated: the names in scope, and notes for the later passes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from pq_kernel.core import App, DataType, Lam, Mode, Shape, Suspend, Term, Var, next_stamp
from pq_kernel.core.builtins import TYPE
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.semantic_values import Facts, Flex, Rigid, Value, VBang, VPi, VSigma
from pq_kernel.typecheck.rules.named_arguments import MentionedArgument
from pq_kernel.typecheck.rules.names import Quantifier
from pq_kernel.typecheck.rules.reuses import Reuse, ReusePolicy
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.constraints import Need
from pq_kernel.typecheck.unify.solver import Solver

T = TypeVar("T")


class HoleSite(NamedTuple):
    """A `?name`, with what its report needs."""

    expr: surface.Hole
    term: Term
    type: Value
    visible: list[Var]
    facts: Facts


class CallTypes(NamedTuple):
    """The types round an application, and the place of its argument."""

    function: VPi
    result: Value
    argument: Span
    facts: Facts


class Strategy(NamedTuple):
    """What to try beyond plain elaboration. `strategies.check` turns these on in turn for a term that is refused."""

    generalises_locals: bool = False
    refines_fully: bool = False
    decorates: bool = False
    keeps_types: bool = False  # plain elaboration accepts the term, so decoration starts from the types that it finds
    named_first: Mapping[Span, list[surface.Expr]] = {}  # calls, with the arguments that a `let` round them is to name
    reuses: ReusePolicy | None = None

    @property
    def overlooks_bangs(self) -> bool:
        """Whether elaboration leaves it to decoration to make types agree in their `!`."""
        return self.decorates and not self.keeps_types


PLAIN = Strategy()


class ElaborationState:
    def __init__(
        self,
        surroundings: Surroundings,
        reusable: dict[Span, PQError] | None = None,
        strategy: Strategy = PLAIN,
        delayed: frozenset[Span] = frozenset(),
    ) -> None:
        self.surroundings = surroundings
        self.solver = Solver(surroundings)
        self.strategy = strategy
        self.solver.refines_fully = strategy.refines_fully
        self.strict = surroundings.dialect == "pq"  # else a .dpq file's rules hold, with no check of coverage
        self.start = next_stamp()  # older than every variable and metavariable of its own
        self.locals: dict[str, Var] = {}
        self.quantifier: Quantifier | None = None  # takes in the free names of a signature
        self.unknowns = Quantifier(rigid=False)  # and those of the types written on patterns
        self.signature_names: set[str] | None = None if self.strict else set()  # those that its body sees; None is all
        self.unnamed: set[Var] = set()  # the implicit arguments of a signature that the user did not write
        self.has_closed_function = False  # a local one, which a second try could generalise
        self.could_learn_more = False  # from a match, or of whether a circuit is a channel, on a second try
        self.rebuilt: list[tuple[Var, Term]] = []  # the names of an arm's as-patterns, with their values
        self.signature_variables: list[Var] = []  # whose names generalisation must not take
        self.caller: tuple[Span, Span] | None = None  # a function, and the argument of it that is being checked
        self.results: dict[Lam, Value] = {}  # of the lambdas whose result type was inferred
        self.holes: list[HoleSite] = []
        self.deferred: list[Callable[[], None]] = []  # checks that need every type known
        self.shapes: dict[Shape, Facts] = {}  # with what is known where each stands
        self.implicits: dict[Shape, Value] = {}  # the arguments that unification finds, with their types
        self.calls: dict[Term, CallTypes] = {}
        self.unboxed: dict[Term, Value] = {}  # each inserted `unbox`, with the type of its circuit
        self.type_calls: set[Term] = set()
        self.shape_uses: set[Term] = set()  # the calls and variables in run-time code that stand for shapes only
        self.recoverable: dict[Var, Term] = {}  # erased indices that can be computed from what is there
        self.unfolded: set[Var] = set()  # `let` variables unfolded on trust, whose values must not lift
        # The inference of `!`: binders that were found to need it, and those that could be given it.
        self.reusable = reusable or {}
        self.inferable: set[Var] = set()
        self.inferred_suspensions: dict[Suspend | None, PQError] = {}
        # For the decoration of types with `!`.
        self.annotated: list[Span] = []  # the patterns and local functions whose types are written
        self.recursive: set[Var] = set()  # the functions of a `let rec`
        self.itself: Var | None = None  # a definition whose type is being inferred, as its own body sees it
        self.set_aside: dict[Term, Need] = {}  # `Parameter` constraints, until it is known where `!` stands
        # Where `lift` is inserted. A binding runs once, in front of it, unless it is found to bind a linear value.
        self.suspending: dict[Value, VBang] = {}  # each `A` that is being checked for the sake of a `!A`
        self.hoisted: dict[
            Var, tuple[Span, set[Term]]
        ] = {}  # with the place of its binding, and the suspensions after it
        self.delayed = delayed
        self.given_up: list[Reuse] = []  # the places that may not rely on an inferred `!`
        self.lacking: list[Reuse] = []  # and those that only decoration could give one
        self.kept_in_front: list[tuple[Term, Span, Facts]] = []  # what spends a linear value, with the term it is in
        self.sections: dict[Term, tuple[Span]] = {}  # each with its operand, if that is more than a name
        # What trial elaborations have shown. It outlasts backtracking, or nested trials would take exponential time.
        self.without_bang: dict[Span, list[Var]] = {}  # calls that have no `!` of their own, with the locals they saw
        self.on_channel: dict[Span, bool] = {}  # by the place of a `box`, or of the pair that `apply` is given
        # For naming the measured arguments that types mention.
        self.outermost_call: Span | None = None  # of those that surely work out the expression at hand, once
        self.plain_argument: tuple[surface.Expr, Span | None] | None = None  # the latest, with its outermost call
        self.mentioned_arguments: list[MentionedArgument] = []
        self.argument_names: dict[Span, surface.Name] = {}
        self._shadowed: list[tuple[str, Var | None]] = []

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Names bound and facts learnt inside are forgotten on the way out."""
        mark, facts = len(self._shadowed), self.solver.facts
        try:
            yield
        finally:
            self.solver.facts = facts
            while len(self._shadowed) > mark:
                name, outer = self._shadowed.pop()
                if outer is None:
                    del self.locals[name]
                else:
                    self.locals[name] = outer

    def bind(self, var: Var, alias: str = "") -> Var:
        """Brings a variable into the current scope, under its own name or another."""
        name = alias or var.name
        if name != "_":
            self._shadowed.append((name, self.locals.get(name)))
            self.locals[name] = var
        return var

    @contextmanager
    def quantifying(self, quantifier: Quantifier) -> Iterator[None]:
        """The free names of types inside go to the quantifier. A .dpq file must bind all of its own."""
        outer, self.quantifier = self.quantifier, quantifier if self.strict else None
        try:
            yield
        finally:
            self.quantifier = outer

    def has_written_type(self, var: Var) -> bool:
        place = var.span
        return place is not None and any(
            [span.start <= place.start and place.end <= span.end for span in self.annotated]
        )

    def record(self, entries: list[T], entry: T) -> None:
        """Appends to a list in a way that backtracking undoes."""
        entries.append(entry)
        self.solver.trail.append(entries.pop)

    def whnf(self, type: Value) -> Value:
        """The weak head normal form, after retrying the postponed equations if it is still unknown."""
        forced = self.solver.force(type)
        if isinstance(forced, Flex) and self.solver.postponed:
            self.solver.wake()
            return self.solver.force(forced)
        return forced

    def is_function(self, type: Value, under_bang: bool) -> bool:
        """Whether a type takes a written argument, after any unwritten ones, and after any `!` if `under_bang`."""
        while True:
            type = self.whnf(type)
            if isinstance(type, VPi) and type.mode is not Mode.EXPLICIT:
                type = self.solver.open(type)[1]
            elif under_bang and isinstance(type, VBang):
                type = type.type
            else:
                return isinstance(type, VPi)

    def goal(self, expected: Value | None) -> Value | None:
        return None if expected is None else self.whnf(expected)

    def note_call(self, application: App, function: VPi, result: Value, argument: Span) -> None:
        """Remembers a call, unless it plainly gives neither a type nor a function."""
        form = self.solver.resolve(result)
        is_data = isinstance(form, Rigid) and isinstance(form.head, DataType) and form.head is not TYPE
        if not (self.solver.in_type or is_data or isinstance(form, VSigma | VBang)):
            self.calls[application] = CallTypes(function, result, argument, self.solver.facts)
