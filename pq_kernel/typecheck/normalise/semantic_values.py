"""Values: what core terms evaluate to while types are being compared."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pq_kernel.core import Global, Lam, Match, Mode, Pi, Sigma, Term, Var, next_stamp
from pq_kernel.core.builtins import BIT, CIRC, QCHAN, QUBIT, UNIT_VALUE
from pq_kernel.source import Span


class Value:
    """`forced` caches the head normal form, for as long as the normaliser stays in `epoch`."""

    epoch: object = None
    forced: Value | None = None  # None where it is the value itself


Env = Mapping[Var, Value]  # a variable that is not in it stands for itself
Spine = tuple[tuple[Value, Mode | None], ...]  # arguments; the mode None is a `force`
EMPTY: Env = {}


class Rigid(Value):
    """A variable or global, applied. Definitions stay folded like this until something needs to look inside."""

    def __init__(self, head: Var | Global, spine: Spine = ()) -> None:
        self.head = head
        self.spine = spine

    @property
    def arguments(self) -> list[Value]:
        return [argument for argument, _ in self.spine]


NOTHING = Rigid(UNIT_VALUE)  # the shape of a wire


class Flex(Value):
    """A metavariable, applied."""

    def __init__(self, meta: Meta, spine: Spine = ()) -> None:
        self.meta = meta
        self.spine = spine


class Matching(Value):
    """A match that has not chosen an arm, or cannot yet."""

    def __init__(self, scrutinees: list[Value], env: Env, term: Match, spine: Spine = ()) -> None:
        self.scrutinees = scrutinees
        self.env = env
        self.term = term
        self.spine = spine


class Thunk(Value):
    """A term to evaluate on demand. As a variable's definition, it unfolds only if `permitted` says so."""

    def __init__(self, env: Env, term: Term, permitted: Callable[[], bool] | None = None) -> None:
        self.env = env
        self.term = term
        self.permitted = permitted


class VLam(Value):
    def __init__(self, env: Env, term: Lam) -> None:
        self.env = env
        self.term = term


class VPi(Value):
    def __init__(self, domain: Value, env: Env, term: Pi) -> None:
        self.domain = domain
        self.env = env
        self.term = term
        self.mode = term.mode


class VSigma(Value):
    def __init__(self, domain: Value, env: Env, term: Sigma) -> None:
        self.domain = domain
        self.env = env
        self.term = term


class VPair(Value):
    def __init__(self, left: Value, right: Value) -> None:
        self.left = left
        self.right = right


class VBang(Value):
    def __init__(self, type: Value) -> None:
        self.type = type


class VSuspend(Value):
    def __init__(self, env: Env, body: Term) -> None:
        self.env = env
        self.body = body


class VReal(Value):
    def __init__(self, value: float) -> None:
        self.value = value


class VNat(Value):
    """A natural in normal form: a constant plus products of atoms, each with a positive coefficient."""

    def __init__(self, constant: int, products: tuple[tuple[int, tuple[Value, ...]], ...] = ()) -> None:
        self.constant = constant
        self.products = products


class Meta:
    """A term still to be found. It may mention only variables whose stamps are not above its own.

    One with a `goal` is never solved by unification: a dictionary, a numeral, or one of the names `Z` and `S`.
    """

    value: Value | None = None
    term: Term | None = None  # `value` quoted, once something has asked for it
    goal: Callable[[], object] | None = None
    facts: Facts | None = None  # what was known where it was made
    numeric = False  # the type of a numeral
    reusable = False  # wanted as a Parameter
    plain = False  # the `A` of some `!A`, so a `!` value is forced to meet it

    def __init__(self, type: Value | None, span: Span | None = None, name: str = "") -> None:
        self.type = type
        self.span = span
        self.name = name
        self.stamp = next_stamp()


class Given(NamedTuple):
    """A constraint that may be assumed, with its evidence."""

    evidence: Term
    constraint: Value


class Facts(NamedTuple):
    """What is known at a place in a program, beyond the types of its variables."""

    refined: Env = EMPTY
    equations: tuple[tuple[Value, Value], ...] = ()  # between naturals, where no one variable could be refined
    givens: tuple[Given, ...] = ()


def is_global(value: Value, target: Global) -> bool:
    return isinstance(value, Rigid) and value.head is target


def as_variable(value: Value) -> Var | None:
    if isinstance(value, Rigid) and not value.spine and isinstance(value.head, Var):
        return value.head
    return None


def is_zero(value: Value) -> bool:
    return isinstance(value, VNat) and not (value.constant or value.products)


def is_wire(type: Value) -> bool:
    return isinstance(type, Rigid) and type.head in (QUBIT, BIT)


def is_boxed(type: Value) -> bool:
    return isinstance(type, Rigid) and type.head in (CIRC, QCHAN)


def is_numeral(type: Value) -> bool:
    """Whether it is the type of a numeral, and is not known yet."""
    return isinstance(type, Flex) and type.meta.numeric


def constraint_on(head: Global, type: Value) -> Rigid:
    return Rigid(head, ((type, Mode.EXPLICIT),))


def explicit_arguments(spine: Spine) -> list[Value]:
    return [argument for argument, mode in spine if mode is Mode.EXPLICIT]
