"""What terms mean inside types, and what is known at a place in a term."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import IntEnum
from itertools import count
from typing import Literal, NamedTuple, Protocol, TypeGuard

from pq_kernel.core import Constructor, DataType, Global, Lam, Match, Mode, Suspend, Term, Var
from pq_kernel.core.builtins import UNIT_VALUE

next_age = count().__next__


class Rejected(Exception):
    """A core term is wrong. That is a fault of the elaborator, never of the program's author."""

    def __init__(self, kind: Literal["scope", "type", "linearity", "erasure", "evidence", "limit"], why: str) -> None:
        super().__init__(why)
        self.kind = kind
        self.within: Global | None = None  # the declaration that is wrong, if it is one


class Atom:
    """One opening of a binder. A `Var` may be bound in several places, so it cannot stand for itself."""

    source: tuple[Term, Env] | None = None  # becomes the definition if it turns out not to lift
    is_alias = False  # defined as a variable or a tuple, so matching it teaches about those
    erased = False
    may_be_kind = False
    suspensions = 0  # how many are round its binder
    givens: tuple[Neutral, ...] = ()  # what is assumed at its binder

    def __init__(self, name: str, type: Value | None = None, definition: Value | None = None) -> None:
        self.name = name
        self.type = type
        self.definition = definition
        self.age = next_age()


class Value:
    reduced_under: Hypotheses | None = None
    reduced: Value


class Outermost(Protocol):
    """The variables that are bound outside the term being checked."""

    def get(self, var: Var, /) -> Value | None: ...


Env = tuple[Var, Value, "Env"] | Outermost  # innermost first
Spine = tuple[tuple[Value, Mode | None], ...]  # the mode None is a `force`
Polynomial = dict[tuple[Value, ...], int]  # factors -> coefficient


def lookup(env: Env, var: Var) -> Value | None:
    while isinstance(env, tuple):
        if env[0] is var:
            return env[1]
        env = env[2]
    return env.get(var)


class Shortcut:
    """An environment that remembers its answers, so that a long chain of bindings is walked once for each variable."""

    def __init__(self, env: Env) -> None:
        self._env = env
        self._found: dict[Var, Value | None] = {}

    def get(self, var: Var, /) -> Value | None:
        if var not in self._found:
            self._found[var] = lookup(self._env, var)
        return self._found[var]


class Neutral(Value):
    def __init__(self, head: Atom | Global, spine: Spine = ()) -> None:
        self.head = head
        self.spine = spine

    @property
    def arguments(self) -> list[Value]:
        return [argument for argument, _ in self.spine]


class Branching(Value):
    """A match that has not chosen an arm."""

    def __init__(self, scrutinees: list[Value], term: Match, env: Env, spine: Spine = ()) -> None:
        self.scrutinees = scrutinees
        self.term = term
        self.env = env
        self.spine = spine


class Closure(Value):
    def __init__(self, term: Lam | Suspend, env: Env) -> None:
        self.term = term
        self.env = env


class BinderType(Value):
    """A function type, or a pair type if it has no mode."""

    def __init__(self, mode: Mode | None, domain: Value, codomain: Callable[[Value], Value]) -> None:
        self.mode = mode
        self.domain = domain
        self.codomain = codomain

    def open(self) -> Value:
        return self.codomain(fresh(self.domain))


class Both(Value):
    def __init__(self, left: Value, right: Value) -> None:
        self.left = left
        self.right = right


class Reusable(Value):
    def __init__(self, type: Value) -> None:
        self.type = type


class Natural(Value):
    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial


class Real(Value):
    def __init__(self, number: float) -> None:
        self.number = number


class Stage(IntEnum):
    """What becomes of the term that is being checked."""

    RUN = 0
    SHAPE = 1  # it runs, but on shapes: it uses nothing, and every wire is `()`
    IN_TYPE = 2  # a shape that never runs, so it may mention what is erased
    CHECKED = 3  # it has been checked before, and only its type is wanted


# Looking a member up on its enumeration is slow, and these are needed at every step.
RUN, SHAPE, IN_TYPE, CHECKED = Stage
ERASED = tuple(mode for mode in Mode if mode.erased)


class Hypotheses(NamedTuple):
    stage: Stage = RUN
    refined: Mapping[Atom | Global, Value] = {}
    equations: tuple[tuple[Value, Value], ...] = ()  # between naturals
    givens: tuple[Neutral, ...] = ()
    in_code: bool = False  # two functions are being compared, so gates and the order of wires count


NOTHING = Neutral(UNIT_VALUE)


def fresh(type: Value | None = None) -> Neutral:
    return Neutral(Atom("?", type))


def literal(number: int) -> Natural:
    return Natural({(): number} if number else {})


def as_atom(value: Value | None) -> Atom | None:
    return value.head if isinstance(value, Neutral) and isinstance(value.head, Atom) and not value.spine else None


def as_data(value: Value) -> DataType | None:
    return value.head if isinstance(value, Neutral) and isinstance(value.head, DataType) else None


def is_constructed(value: Value) -> TypeGuard[Neutral]:
    return isinstance(value, Neutral) and isinstance(value.head, Constructor)


def show(value: Value, depth: int = 6) -> str:
    """A rough outline, for whoever has to mend the elaborator."""

    def inner(part: Value) -> str:
        return show(part, depth - 1) if depth else "…"

    match value:
        case Neutral():
            written = [inner(argument) for argument, mode in value.spine if mode is Mode.EXPLICIT]
            return f"({value.head.name} {' '.join(written)})" if written else value.head.name
        case BinderType():
            arrow = {None: "*", Mode.EXPLICIT: "->"}.get(value.mode, "=>")
            return f"({inner(value.domain)} {arrow} {inner(value.open())})"
        case Natural():
            summands = ["·".join([str(times), *map(inner, factors)]) for factors, times in value.polynomial.items()]
            return " + ".join(summands) or "0"
        case Both():
            return f"({inner(value.left)}, {inner(value.right)})"
        case Reusable():
            return f"!{inner(value.type)}"
        case Branching():
            return f"(case {', '.join(map(inner, value.scrutinees))} of …)"
    return str(value.number) if isinstance(value, Real) else "(λ …)"
