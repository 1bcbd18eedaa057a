"""Variables and terms. Types are terms too."""

from __future__ import annotations

from enum import Enum
from itertools import count
from typing import TYPE_CHECKING

from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.core.globals import Global
    from pq_kernel.core.patterns import Arm
    from pq_kernel.typecheck.normalise.semantic_values import Meta, Value

next_stamp = count().__next__


class Mode(Enum):
    """How an argument is passed."""

    EXPLICIT = "explicit"
    IMPLICIT = "implicit"  # {n : Nat} ->
    INSTANCE = "instance"  # a class dictionary, which is ordinary data
    FORALL = "forall"
    EVIDENCE = "evidence"  # Simple, Parameter and SimpParam

    @property
    def erased(self) -> bool:
        """An erased `Lam` runs as its body and an erased `App` as its function."""
        return self is Mode.FORALL or self is Mode.EVIDENCE


class Var:
    """A bound variable. A wildcard is one named "_". Names that start with "%" were made up by the elaborator."""

    __slots__ = ("definition", "erased", "name", "span", "stamp", "type")

    def __init__(self, name: str, type: Term, span: Span | None = None, erased: bool = False) -> None:
        self.name = name
        self.type = type
        self.span = span
        self.erased = erased
        self.stamp = next_stamp()
        self.definition: Value | None = None  # what it unfolds to in types; never the result of a dynamic lift


class Term:
    __slots__ = ()


class Local(Term):
    __slots__ = ("span", "var")

    def __init__(self, var: Var, span: Span | None = None) -> None:
        self.var = var
        self.span = span


class Ref(Term):
    """A mention of a global. Globals are reusable without `Force`."""

    __slots__ = ("span", "target")

    def __init__(self, target: Global, span: Span | None = None) -> None:
        self.target = target
        self.span = span


class Lit(Term):
    """An `int` is a Nat and a `float` a Real."""

    __slots__ = ("value",)

    def __init__(self, value: int | float) -> None:
        self.value = value


class App(Term):
    __slots__ = ("argument", "function", "mode")

    def __init__(self, function: Term, argument: Term, mode: Mode = Mode.EXPLICIT) -> None:
        self.function = function
        self.argument = argument
        self.mode = mode


class Lam(Term):
    __slots__ = ("body", "mode", "var")

    def __init__(self, var: Var, body: Term, mode: Mode = Mode.EXPLICIT) -> None:
        self.var = var
        self.body = body
        self.mode = mode


class Pi(Term):
    """A function type. `dependent` is false only if `body` does not mention `var`."""

    __slots__ = ("body", "dependent", "mode", "var")

    def __init__(self, var: Var, body: Term, mode: Mode = Mode.EXPLICIT, dependent: bool = True) -> None:
        self.var = var
        self.body = body
        self.mode = mode
        self.dependent = dependent


class Sigma(Term):
    """A pair type; a tensor if it is not `dependent`."""

    __slots__ = ("body", "dependent", "var")

    def __init__(self, var: Var, body: Term, dependent: bool = True) -> None:
        self.var = var
        self.body = body
        self.dependent = dependent


class Pair(Term):
    """`type` is given where the pair is dependent."""

    __slots__ = ("left", "right", "type")

    def __init__(self, left: Term, right: Term, type: Term | None = None) -> None:
        self.left = left
        self.right = right
        self.type = type


class Bang(Term):
    __slots__ = ("type",)

    def __init__(self, type: Term) -> None:
        self.type = type


class Suspend(Term):
    """A suspended computation, run afresh by each `Force`.

    One that elaboration put round a function has `inserted`: the arguments in it that could be worked out beforehand.
    """

    __slots__ = ("body", "inserted", "span")

    def __init__(self, body: Term, span: Span | None = None, inserted: tuple[Span, ...] | None = None) -> None:
        self.body = body
        self.span = span
        self.inserted = inserted


class Force(Term):
    __slots__ = ("body",)

    def __init__(self, body: Term) -> None:
        self.body = body


class Let(Term):
    __slots__ = ("body", "value", "var")

    def __init__(self, var: Var, value: Term, body: Term) -> None:
        self.var = var
        self.value = value
        self.body = body


class LetRec(Term):
    """Each variable has a `!` type and each value is a `Suspend`."""

    __slots__ = ("bindings", "body")

    def __init__(self, bindings: list[tuple[Var, Term]], body: Term) -> None:
        self.bindings = bindings
        self.body = body


class Match(Term):
    """The first arm whose patterns all fit is taken. Only a .dpq program can miss every arm.

    `if`, pattern bindings and definitions by clauses are all matches. `type` is the type of the whole.
    """

    __slots__ = ("arms", "scrutinees", "span", "type")

    def __init__(self, scrutinees: list[Term], arms: list[Arm], type: Term, span: Span | None = None) -> None:
        self.scrutinees = scrutinees
        self.arms = arms
        self.type = type
        self.span = span


class Shape(Term):
    """A term inside a type. It uses no variable, leaves the circuit alone, and has `()` for each wire."""

    __slots__ = ("body", "span")

    def __init__(self, body: Term, span: Span | None = None) -> None:
        self.body = body
        self.span = span


class NoDynLift(Term):
    """A term that some type mentions. It runs as usual, but a dynamic lift inside it is an error."""

    __slots__ = ("body", "span")

    def __init__(self, body: Term, span: Span | None = None) -> None:
        self.body = body
        self.span = span


class Drop(Term):
    """Discards every wire that `var` holds, then runs `body`. Made only under `:set affine on`."""

    __slots__ = ("body", "var")

    def __init__(self, var: Var, body: Term) -> None:
        self.var = var
        self.body = body


class Unknown(Term):
    """A metavariable. None is left in a finished term."""

    __slots__ = ("meta",)

    def __init__(self, meta: Meta) -> None:
        self.meta = meta
