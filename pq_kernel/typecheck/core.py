"""Core terms: what elaboration produces, the second checker rechecks and the compiler translates.

Variables and globals are compared by identity, so shadowing and redefinition need no renaming.
Evaluation is call by value, left to right.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Literal
from weakref import WeakKeyDictionary

from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.typecheck.values import Facts, Meta, Value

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
        self.definition: Value | None = None  # what it unfolds to in types; never the result of a lift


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


class Lift(Term):
    """A suspended computation, run afresh by each `Force`."""

    __slots__ = ("body", "span")

    def __init__(self, body: Term, span: Span | None = None) -> None:
        self.body = body
        self.span = span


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
    """Each variable has a `!` type and each value is a `Lift`."""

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


class NoLift(Term):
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


class Pattern:
    __slots__ = ()


class PVar(Pattern):
    __slots__ = ("var",)

    def __init__(self, var: Var) -> None:
        self.var = var


class PNat(Pattern):
    __slots__ = ("value",)

    def __init__(self, value: int) -> None:
        self.value = value


class PPair(Pattern):
    __slots__ = ("left", "right")

    def __init__(self, left: Pattern, right: Pattern) -> None:
        self.left = left
        self.right = right


class PCon(Pattern):
    """`indices` bind the constructor's erased index variables, and `fields` match what is there at run time."""

    __slots__ = ("constructor", "fields", "indices")

    def __init__(self, constructor: Constructor, indices: list[Var], fields: list[Pattern]) -> None:
        self.constructor = constructor
        self.indices = indices
        self.fields = fields


class Arm:
    __slots__ = ("body", "facts", "patterns", "span")

    def __init__(self, patterns: list[Pattern], body: Term, span: Span | None, facts: Facts | None = None) -> None:
        self.patterns = patterns
        self.body = body
        self.span = span
        self.facts = facts  # what matching has taught, for the usage pass


class Global:
    """Anything declared at the top level. `library` is true of the prelude and the standard library."""

    type: Term

    def __init__(self, name: str, span: Span | None = None, doc: str = "", library: bool = False) -> None:
        self.name = name
        self.span = span
        self.doc = doc
        self.library = library

    @cached_property
    def users(self) -> WeakKeyDictionary[Definition, None]:
        """The user's definitions that mention it, in any session, oldest first."""
        return WeakKeyDictionary()


class Definition(Global):
    """A body that takes no argument is run at each mention, unless `silent`: then its gates are dropped."""

    _body: Term | None = None
    check_later: Callable[[], Term] | None = None  # the prelude's bodies are checked on first use, for a quick start
    silent = False
    selects: tuple[DataType, int] | None = None  # a method: its class, and its field in the dictionary
    methods: tuple[Definition, ...] = ()  # an instance: one definition for each field of the dictionary
    mentions: frozenset[Global] | None = None  # caches, filled by `reach`
    marks: frozenset[str] = frozenset()
    reach: frozenset[str] | None = None

    @property
    def body(self) -> Term | None:
        """None only while it is being checked."""
        if (check := self.check_later) is not None:
            try:
                self.check_later = None
                self._body = check()
            finally:
                self.check_later = check if self._body is None else None
        return self._body

    @body.setter
    def body(self, body: Term) -> None:
        self._body = body


class Primitive(Global):
    """Implemented by the evaluator under the name `operation`."""

    operation: str


class Constant(Global):
    """A run-time value that came from Python."""

    value: object


class DataType(Global):
    """A type constructor. `Type`, `Real`, `Circ`, wires and classes are ones too.

    A type is a run-time value only so that `box` can make wires for it. A `simple` type has a `maker`: a function of
    the type's parameters and indices that builds its one shape, calling the primitive `fresh` on each field's type.
    """

    sort: Literal["data", "simple", "qubit", "bit", "parameter", "class", "evidence"] = "data"
    parameters = 0
    indices = 0
    constructors: tuple[Constructor, ...] = ()
    maker: Term | None = None
    superclasses = 0  # a class: how many leading fields of its dictionary are dictionaries
    methods: tuple[Definition, ...] = ()  # a class: the selector of each field
    defaults: dict[str, Definition]  # a class: its default methods
    implies: tuple[Term, ...] = ()  # a class: its erased superclasses, each a function of its parameters
    finished = True  # false between a forward mention and its declaration
    conditions: dict[str, tuple[list[Var], list[Term]]] | None = None  # a cache, filled by `properties`


class Constructor(Global):
    """Its type takes the data type's parameters and its own `indices`, all erased, and then `arity` fields."""

    data: DataType
    indices = 0
    arity = 0


WireShape = Literal["qubit", "bit", "unit"] | tuple["WireShape", "WireShape"]


class GateDefinition(Global):
    """Takes `parameters` classical arguments, then one argument for each of `inputs`.

    A `controlled` gate then takes a value of any simple type, whose wires control it, and pairs it after its result.
    """

    origin: Literal["table", "pq", "dpq"]
    parameters = 0
    inputs: tuple[WireShape, ...]
    output: WireShape
    controlled = False
    measures = False
    inverse: str | None = None
