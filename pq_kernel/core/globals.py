"""What is declared at the top level: definitions, primitives, constants, types, constructors and gates."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from threading import RLock
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal

from pq_kernel.core.terms import Lam, Pi, Ref
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.core.terms import Term, Var

# Sessions share the library, which is checked bit by bit on first use. No thread may see another's half-checked part.
CHECKING_LIBRARY = RLock()


class Global:
    """Anything declared at the top level. `library` is true of the prelude and the standard library."""

    type: Term

    def __init__(self, name: str, span: Span | None = None, doc: str = "", library: bool = False) -> None:
        self.name = name
        self.span = span
        self.doc = doc
        self.library = library


class _TypeOnFirstUse:
    """Once a definition has a `type` of its own, that hides this."""

    def __get__(self, definition: Definition, owner: type) -> Term:
        with CHECKING_LIBRARY:
            if "type" not in vars(definition):
                definition.type = definition.type_later()
            return definition.type


class Definition(Global):
    """A body that takes no argument is run at each mention, unless `silent`: then its gates are dropped."""

    _body: Term | None = None
    check_later: Callable[[], Term] | None = None  # the prelude's bodies are checked on first use, for a quick start
    type_later: Callable[[], Term]  # and so are its signatures
    silent = False
    selects: tuple[DataType, int] | None = None  # a method: its class, and its field in the dictionary
    methods: tuple[Definition, ...] = ()  # an instance: one definition for each field of the dictionary
    mentions: frozenset[Global] | None = None  # caches, filled by `call_graph`
    marks: frozenset[str] = frozenset()
    reach: frozenset[str] | None = None
    arity: int | None = None
    on_opened: Callable[[Definition], None] | None = None  # tells an analysis that something depends on the body
    variants: object = None  # the elaborator's other readings of one with no signature
    gives_kind = False  # whether `Type` itself may come out of its body
    unsure_delays: frozenset[Term] = frozenset()  # inserted `lift`s whose effects depend on its arguments
    _is_being_checked = False

    if not TYPE_CHECKING:
        type = _TypeOnFirstUse()

    @property
    def body(self) -> Term | None:
        """None only while it is being checked."""
        if self.check_later is not None:
            self._check_now()
        elif self.on_opened is not None:
            self.on_opened(self)
        return self._body

    @body.setter
    def body(self, body: Term) -> None:
        self._body = body

    @property
    def front(self) -> Term | None:
        """The body, for one who reads only the lambdas at its front, or the name that it is. That does not open it."""
        body = self._body
        is_plain = isinstance(body, Lam) or (isinstance(body, Ref) and isinstance(body.target, Primitive))
        return body if is_plain else self.body

    def _check_now(self) -> None:
        with CHECKING_LIBRARY:
            if self.check_later is not None and not self._is_being_checked:
                try:
                    self._is_being_checked = True
                    self._body = self.check_later()
                    self.check_later = None  # unless it is interrupted, when the next use must try again
                finally:
                    self._is_being_checked = False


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
    defaults: Mapping[str, Definition] = MappingProxyType({})  # a class: its default methods
    implies: tuple[Term, ...] = ()  # a class: its erased superclasses, each a function of its parameters
    finished = True  # false between a forward mention and its declaration
    conditions: dict[str, tuple[list[Var], list[Term]]] | None = None  # a cache, filled by `derived_constraints`

    @property
    def is_unary(self) -> bool:
        """Whether it is declared as `Z | S` of itself, so that its values are the natural numbers."""
        types = {constructor.name: getattr(constructor, "type", None) for constructor in self.constructors}
        if self.parameters or self.indices or types.keys() != {"Z", "S"} or not isinstance(successor := types["S"], Pi):
            return False
        parts = types["Z"], successor.var.type, successor.body
        return all(isinstance(part, Ref) and part.target is self for part in parts)


class Constructor(Global):
    """Its type takes the data type's parameters and its own `indices`, all erased, and then `arity` fields."""

    data: DataType
    indices = 0
    arity = 0


WireBundle = Literal["qubit", "bit", "unit"] | tuple["WireBundle", "WireBundle"]


def wire_kinds(bundle: WireBundle) -> list[Literal["qubit", "bit"]]:
    """The wires of a bundle, from left to right."""
    if isinstance(bundle, tuple):
        return wire_kinds(bundle[0]) + wire_kinds(bundle[1])
    return [] if bundle == "unit" else [bundle]


class GateDefinition(Global):
    """Takes `parameters` classical arguments, then one argument for each of `inputs`.

    A `controlled` gate then takes a value of any simple type, whose wires control it, and pairs it after its result.
    """

    origin: Literal["table", "pq", "dpq"]
    parameters = 0
    inputs: tuple[WireBundle, ...]
    output: WireBundle
    controlled = False
    measures = False
    inverse: str | None = None
