"""Running a term abstractly: functions and circuits are followed, and all other values forgotten."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pq_kernel import core
from pq_kernel.core import Constructor, Definition, Global, Pattern, Primitive, Term, Var
from pq_kernel.source import Span
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.effects.call_graph import BUILDS, DEMANDS, LIFTS, MEASURES
from pq_kernel.typecheck.errors import phase_errors
from pq_kernel.typecheck.normalise.substitution import solution
from pq_kernel.typecheck.normalise.term_traversal import free_variables

UNSURE = "unsure"  # counts as an effect where the run gave up, so that nothing is called pure by mistake
Effects = dict[str, Span | None]  # each with the first place that has it


_BUDGET = 200_000
_MAX_REENTRY = 4
_MAX_ALTERNATIVES = 16
_MAX_ARGUMENTS = 16


class Abstract:
    """A value that holds code. None stands for any other, and for an argument that is not known."""


UNKNOWN = Abstract()  # code that the run has lost track of, as in the deeper parts of a recursion's result
_ARITHMETIC = Abstract()  # a numeral or its dictionary, while its type is still open: the prelude's, so it is pure
Env = Mapping[Var, Abstract | None]


class AbstractClosure(Abstract):
    """A function or a `lift`. Inside the library, `site` is the place in the user's code that led there."""

    def __init__(self, term: core.Lam | core.Suspend, env: Env, site: Span | None) -> None:
        self.term = term
        self.env = env
        self.site = site


@dataclass(eq=False)
class Built(Abstract):
    """A pair, or a constructor or primitive with its arguments so far."""

    head: Global | None
    arguments: tuple[Abstract | None, ...]
    site: Span | None = None

    @property
    def is_complete(self) -> bool:
        return self.head is None or len(self.arguments) == call_graph.arity(self.head)


@dataclass(eq=False)
class AbstractCircuit(Abstract):
    effects: Effects
    result: Abstract | None = None


@dataclass(eq=False)
class Alternatives(Abstract):
    options: list[Abstract]


def _options(value: Abstract | None) -> list[Abstract]:
    if value is None:
        return []
    return value.options if isinstance(value, Alternatives) else [value]


class AbstractInterpreter:
    def __init__(self) -> None:
        self.effects: Effects = {}
        self._fuel = _BUDGET
        self._results: dict[object, tuple[Abstract | None, Effects]] = {}
        self._entered: dict[Term, int] = {}
        self._explored: set[Abstract] = set()
        self._running: dict[object, bool] = {}  # the bodies under way, with whether each has called itself

    def _perform(self, effects: Effects) -> None:
        self.effects = effects | self.effects

    def _apart(self, action: Callable[[], Abstract | None]) -> tuple[Abstract | None, Effects]:
        outer, self.effects = self.effects, {}
        try:
            return action(), self.effects
        finally:
            self.effects = outer

    def _give_up(self) -> Abstract:
        self._perform({UNSURE: None})
        return UNKNOWN

    def _any_of(self, values: list[Abstract | None]) -> Abstract | None:
        options = list(dict.fromkeys(option for value in values for option in _options(value)))
        if len(options) > _MAX_ALTERNATIVES:
            options[_MAX_ALTERNATIVES:] = [UNKNOWN]
        if len(options) > 1:
            return Alternatives(options)
        return options[0] if options else None

    def eval(self, term: Term, env: Env, site: Span | None) -> Abstract | None:
        self._fuel -= 1
        match term:
            case core.Local():
                return env.get(term.var)
            case core.Ref():
                return self._global(term.target, site or term.span)
            case core.App():
                function = self.eval(term.function, env, site)
                return function if term.mode.erased else self.apply(function, self.eval(term.argument, env, site))
            case core.Lam() if term.mode.erased:
                return self.eval(term.body, env, site)
            case core.Lam() | core.Suspend():
                return AbstractClosure(term, env, site)
            case core.Force():
                return self._force(self.eval(term.body, env, site))
            case core.Pair():
                parts = self.eval(term.left, env, site), self.eval(term.right, env, site)
                return Built(None, parts) if any(parts) else None
            case core.Let():
                value = self.eval(term.value, env, site)
                return self.eval(term.body, {**env, term.var: value} if value else env, site)
            case core.LetRec():
                knot = dict(env)
                knot.update({var: self.eval(value, knot, site) for var, value in term.bindings})
                return self.eval(term.body, knot, site)
            case core.Match():
                return self._match(term, env, site)
            case core.Shape() | core.NoDynLift():
                value, effects = self._apart(lambda: self.eval(term.body, env, site))
                if LIFTS in effects:
                    raise phase_errors.LiftInType(site or term.span, effects[LIFTS]).error()
                if isinstance(term, core.NoDynLift):
                    self._perform(effects)
                return value
            case core.Drop():
                surely_wires = not free_variables(term.var.type) and not isinstance(term.var.type, core.Pi)
                self._perform(dict.fromkeys((BUILDS, MEASURES) if surely_wires else (UNSURE,), site or term.var.span))
                return self.eval(term.body, env, site)
            case core.Unknown():
                solved = solution(term.meta)
                return _ARITHMETIC if solved is None else self.eval(solved, env, site)
            case core.Pi() | core.Sigma():
                self.eval(term.var.type, env, site)
                self.eval(term.body, env, site)
            case core.Bang():
                self.eval(term.type, env, site)
        return None

    def _match(self, term: core.Match, env: Env, site: Span | None) -> Abstract | None:
        values = [self.eval(scrutinee, env, site) for scrutinee in term.scrutinees]
        results = []
        for arm in term.arms:
            bound: dict[Var, Abstract | None] = {}
            for pattern, value in zip(arm.patterns, values, strict=True):
                self._bind(pattern, value, bound)
            results.append(self.eval(arm.body, {**env, **bound} if bound else env, site))
        return self._any_of(results)

    def _bind(self, pattern: Pattern, value: Abstract | None, bound: dict[Var, Abstract | None]) -> None:
        if value is not None and isinstance(pattern, core.PVar):
            bound[pattern.var] = value
        elif value is not None and isinstance(pattern, core.PPair | core.PCon):
            head = pattern.constructor if isinstance(pattern, core.PCon) else None
            fields = pattern.fields if isinstance(pattern, core.PCon) else [pattern.left, pattern.right]
            for position, field in enumerate(fields):
                self._bind(field, self._field(value, head, position), bound)

    def _field(self, value: Abstract | None, head: Global | None, position: int) -> Abstract | None:
        fitting = [option for option in _options(value) if isinstance(option, Built) and option.head is head]
        opaque = [option for option in _options(value) if option is UNKNOWN or option is _ARITHMETIC]
        return self._any_of([*[option.arguments[position] for option in fitting], *opaque])

    def _once(self, body: Term, env: Env, site: Span | None) -> Abstract | None:
        """Runs a body, remembering the result."""
        key = body, site, frozenset([item for item in env.items() if item[1] is not None])
        if key in self._running:
            self._running[key] = True
        elif key not in self._results:
            depth = self._entered.get(body, 0)
            if depth >= _MAX_REENTRY or self._fuel < 0:
                return self._give_up()
            self._entered[body] = depth + 1
            self._results[key] = self._recursive(key, lambda: self.eval(body, env, site))
            self._entered[body] = depth
        value, effects = self._results[key]
        self._perform(effects)
        return value

    def _recursive(self, key: object, action: Callable[[], Abstract | None]) -> tuple[Abstract | None, Effects]:
        """A recursive call is first taken to give no code. If code comes out, the call may give that, or any other."""
        known = len(self._results) + 1
        self._results[key], self._running[key] = (None, {}), False
        value, effects = self._apart(action)
        if self._running.pop(key):
            if value is not None:
                self._forget_after(known)
                self._results[key] = self._any_of([value, UNKNOWN]), effects
                value, effects = self._apart(action)
            self._forget_after(known)
        return value, effects

    def _forget_after(self, kept: int) -> None:
        """Results that were found during a recursion may rest on what was only assumed of it."""
        while len(self._results) > kept:
            self._results.popitem()

    def _global(self, target: Global, site: Span | None) -> Abstract | None:
        if isinstance(target, Definition):
            if target.body is None:
                return self._give_up()
            body = target.body
            if target.silent:
                return self._apart(lambda: self._once(body, {}, None))[0]
            return self._once(body, {}, site if target.library else None)
        return Built(target, (), site) if call_graph.arity(target) else None

    def _force(self, value: Abstract | None) -> Abstract | None:
        if value is None or UNKNOWN in _options(value):
            self._give_up()
        forced = [
            self._once(option.term.body, option.env, option.site) if isinstance(option, AbstractClosure) else option
            for option in _options(value)
        ]
        return self._any_of(forced)

    def apply(self, function: Abstract | None, argument: Abstract | None) -> Abstract | None:
        if function is None:  # whatever is called is code, so the run has lost track of it
            self._perform({UNSURE: None})
            self._apart(lambda: self.explore(argument))
        return self._any_of([self._apply_one(option, argument) for option in _options(function)])

    def _apply_one(self, function: Abstract, argument: Abstract | None) -> Abstract | None:
        if isinstance(function, AbstractClosure) and isinstance(function.term, core.Lam):
            return self._once(function.term.body, {**function.env, function.term.var: argument}, function.site)
        if function is _ARITHMETIC:
            return function
        if function is UNKNOWN:
            self._apart(lambda: self.explore(argument))
            return self._give_up()
        if isinstance(function, AbstractCircuit):
            self._perform({BUILDS: None} | function.effects)
            return function.result
        if not isinstance(function, Built) or function.head is None:
            return None
        head, arguments = function.head, (*function.arguments, argument)
        if len(arguments) < call_graph.arity(head) or (isinstance(head, Constructor) and any(arguments)):
            return Built(head, arguments, function.site)
        self._perform(dict.fromkeys(call_graph.own_effects(head) - {DEMANDS}, function.site))
        return self._primitive(head.operation, arguments, function.site) if isinstance(head, Primitive) else None

    def _primitive(self, name: str, arguments: tuple[Abstract | None, ...], site: Span | None) -> Abstract | None:
        if name in ("box", "boxChan", "existsBox"):
            result, effects = self._apart(lambda: self.apply(self._force(arguments[-1]), None))
            circuit = AbstractCircuit(effects, result)
            return Built(None, (self._field(result, None, 0), circuit)) if name == "existsBox" else circuit
        if name in call_graph.DEMANDING:
            for option in _options(arguments[0]):
                effects = option.effects if isinstance(option, AbstractCircuit) else {}
                if MEASURES in effects or LIFTS in effects:
                    effect = MEASURES if MEASURES in effects else LIFTS
                    raise phase_errors.MeasurementNotAllowed(
                        effects[effect], site, call_graph.DEMANDING[name], effect == LIFTS
                    ).error()
        if name in ("withComputed", "controlled"):
            self._perform({BUILDS: site})
            return self.apply(arguments[1], arguments[2])
        if name == "conjugate":
            return arguments[1]
        return arguments[0] if name in ("unbox", "unboxChan") or name in call_graph.DEMANDING else None

    def explore(self, value: Abstract | None, depth: int = 0) -> None:
        """Calls all the code in a value on arguments that are not known."""
        if depth >= _MAX_ARGUMENTS:
            return
        for option in _options(value):
            if option in self._explored:
                continue
            self._explored.add(option)
            if isinstance(option, AbstractClosure) and isinstance(option.term, core.Suspend):
                parts = [self._force(option)]
            elif isinstance(option, Built) and option.is_complete:
                parts = list(option.arguments)
            else:
                parts = [self._apply_one(option, None)]
            for part in parts:
                self.explore(part, depth + 1)
