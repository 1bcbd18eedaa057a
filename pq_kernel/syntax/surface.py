"""The surface tree: programs as written, in either dialect, with a span on everything."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from pq_kernel.source import Span

Dialect = Literal["pq", "dpq"]


class Fixity(NamedTuple):
    """`level` is as declared: a higher one binds tighter in "pq" and looser in "dpq"."""

    associativity: Literal["left", "right", "none"]
    level: int
    dialect: Dialect


@dataclass(eq=False, repr=False, slots=True)
class Node:
    span: Span


class Expr(Node):
    """A term or a type: the two share one grammar."""

    __slots__ = ()


class Pattern(Node):
    __slots__ = ()


class Item(Node):
    """One top-level part of a cell or file."""

    __slots__ = ()


# Patterns


@dataclass(eq=False, repr=False, slots=True)
class VariablePattern(Pattern):
    name: str  # "_" for a wildcard


@dataclass(eq=False, repr=False, slots=True)
class ConstructorPattern(Pattern):
    name: Name
    arguments: list[Pattern]


@dataclass(eq=False, repr=False, slots=True)
class NumberPattern(Pattern):
    value: int


@dataclass(eq=False, repr=False, slots=True)
class TuplePattern(Pattern):
    items: list[Pattern]  # none for (), never one


@dataclass(eq=False, repr=False, slots=True)
class VectorPattern(Pattern):
    """`[a, b]`, or `a :: b :: rest`."""

    items: list[Pattern]
    rest: Pattern | None


@dataclass(eq=False, repr=False, slots=True)
class TypedPattern(Pattern):
    """`(p : T)`. The group `(x y : T)` is one of these for each name."""

    pattern: Pattern
    type: Expr


# Terms and types


@dataclass(eq=False, repr=False, slots=True)
class Name(Expr):
    """A variable, constructor or operator. "_" asks for a value to be inferred."""

    text: str


@dataclass(eq=False, repr=False, slots=True)
class Number(Expr):
    value: int | float


@dataclass(eq=False, repr=False, slots=True)
class Hole(Expr):
    name: str


@dataclass(eq=False, repr=False, slots=True)
class Tuple(Expr):
    items: list[Expr]  # none for (), never one


@dataclass(eq=False, repr=False, slots=True)
class Vector(Expr):
    items: list[Expr]


@dataclass(eq=False, repr=False, slots=True)
class Apply(Expr):
    """A function and one or more arguments. `Circ(A, B)` is `Circ` with two."""

    function: Expr
    arguments: list[Expr]


@dataclass(eq=False, repr=False, slots=True)
class Operator(Node):
    text: str
    prefix: bool = False


@dataclass(eq=False, repr=False, slots=True)
class Chain(Expr):
    """Operands and operators in the order written; `fixity.resolve` nests them once the fixities are known."""

    parts: list[Expr | Operator]


@dataclass(eq=False, repr=False, slots=True)
class Binary(Expr):
    """An infix application, `*`, `::` and backticks included."""

    operator: Name
    left: Expr
    right: Expr


@dataclass(eq=False, repr=False, slots=True)
class Negate(Expr):
    operand: Expr


@dataclass(eq=False, repr=False, slots=True)
class Bang(Expr):
    type: Expr


@dataclass(eq=False, repr=False, slots=True)
class Arrow(Expr):
    domain: Expr
    codomain: Expr


@dataclass(eq=False, repr=False, slots=True)
class Annotated(Expr):
    term: Expr
    type: Expr


@dataclass(eq=False, repr=False, slots=True)
class Binder(Node):
    """One bound name of a type. A constraint has the name "_"."""

    name: str
    type: Expr | None
    style: Literal["explicit", "implicit", "forall", "constraint"] = "explicit"


@dataclass(eq=False, repr=False, slots=True)
class Quantified(Expr):
    """`(x : A) -> B`, `{x : A} -> B`, `forall x -> B` or `(C a) => B`."""

    binders: list[Binder]
    body: Expr


@dataclass(eq=False, repr=False, slots=True)
class DependentPair(Expr):
    binder: Binder
    body: Expr


@dataclass(eq=False, repr=False, slots=True)
class LiftedType(Expr):
    variable: Name
    if_false: Expr
    if_true: Expr


@dataclass(eq=False, repr=False, slots=True)
class Lambda(Expr):
    patterns: list[Pattern]
    body: Expr


@dataclass(eq=False, repr=False, slots=True)
class Binding(Item):
    """`pattern = value`: in a `let`, or at the top level, where it is a statement."""

    pattern: Pattern
    value: Expr
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class Let(Expr):
    """`let`, `let rec`, or a `where` round the body that it follows."""

    bindings: list[Binding | Definition]
    body: Expr
    style: Literal["let", "rec", "where"] = "let"


@dataclass(eq=False, repr=False, slots=True)
class Clause(Node):
    """One equation of a definition, or one arm of a `case`."""

    patterns: list[Pattern]
    body: Expr


@dataclass(eq=False, repr=False, slots=True)
class Case(Expr):
    scrutinee: Expr
    arms: list[Clause]


@dataclass(eq=False, repr=False, slots=True)
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, repr=False, slots=True)
class Bind(Expr):
    """One step of a `do` block and the rest of it: `pattern <- action`, or a bare action."""

    pattern: Pattern | None
    action: Expr
    rest: Expr


@dataclass(eq=False, repr=False, slots=True)
class Idiom(Expr):
    """`[| f a b |]`."""

    function: Expr
    arguments: list[Expr]


# Items


@dataclass(eq=False, repr=False, slots=True)
class Definition(Item):
    """A signature, or arguments, or both. `quantifiers` come before the dot of a .dpq definition."""

    name: Name
    signature: Expr | None
    clauses: list[Clause]
    quantifiers: list[Binder]
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class ConstructorDeclaration(Node):
    """`indices` are the patterns that follow the parameters in a clause of a `simple` declaration."""

    name: Name
    fields: list[Binder]  # an unnamed field has the name "_"
    indices: list[Pattern]
    parameters: list[str]  # the clause's own names for the parameters; none in a `data` declaration


@dataclass(eq=False, repr=False, slots=True)
class Data(Item):
    """A `data` declaration, or a `simple` one, which has a `kind` after its colon."""

    name: Name
    constraints: list[Expr]
    parameters: list[Binder]
    kind: Expr | None
    constructors: list[ConstructorDeclaration]
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class Signature(Item):
    """A method of a class. At the top level it is `primitive name : T`, which only the library may write."""

    name: Name
    type: Expr
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class Class(Item):
    name: Name
    superclasses: list[Expr]
    parameters: list[Binder]
    methods: list[Signature]
    defaults: list[Definition]
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class Instance(Item):
    head: Expr  # with its `forall` and constraints
    methods: list[Definition]


@dataclass(eq=False, repr=False, slots=True)
class Object(Item):
    name: Name
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class Gate(Item):
    name: Name
    parameters: list[Expr]
    type: Expr
    controlled: bool
    inverse: Name | None
    doc: str = ""


@dataclass(eq=False, repr=False, slots=True)
class FixityDeclaration(Item):
    operators: list[str]
    fixity: Fixity


@dataclass(eq=False, repr=False, slots=True)
class Import(Item):
    path: str


@dataclass(eq=False, repr=False, slots=True)
class Expression(Item):
    value: Expr


@dataclass(eq=False, repr=False, slots=True)
class Command(Item):
    """`:name` and the unparsed text after it, indented lines included."""

    name: str
    argument: Span
