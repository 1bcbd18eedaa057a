"""The surface tree: programs as written, in either dialect, with a span on everything."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar, dataclass_transform

from pq_kernel.source import Span

T = TypeVar("T")
Dialect = Literal["pq", "dpq"]


class Fixity(NamedTuple):
    """`level` is as declared: a higher one binds tighter in "pq" and looser in "dpq"."""

    associativity: Literal["left", "right", "none"]
    level: int
    dialect: Dialect


@dataclass_transform(eq_default=False)
def _node(cls: type[T]) -> type[T]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # `dataclass` is slow to make one up, and this is done at every start
    return dataclass(eq=False, repr=False, slots=True)(cls)


@_node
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


@_node
class VariablePattern(Pattern):
    name: str  # "_" for a wildcard


@_node
class ConstructorPattern(Pattern):
    name: Name
    arguments: list[Pattern]


@_node
class NumberPattern(Pattern):
    value: int


@_node
class TuplePattern(Pattern):
    items: list[Pattern]  # none for (), never one


@_node
class VectorPattern(Pattern):
    """`[a, b]`, or `a :: b :: rest`."""

    items: list[Pattern]
    rest: Pattern | None


@_node
class TypedPattern(Pattern):
    """`(p : T)`. The group `(x y : T)` is one of these for each name."""

    pattern: Pattern
    type: Expr


# Terms and types


@_node
class Name(Expr):
    """A variable, constructor or operator. "_" asks for a value to be inferred."""

    text: str


@_node
class Number(Expr):
    value: int | float


@_node
class Hole(Expr):
    name: str


@_node
class Tuple(Expr):
    items: list[Expr]  # none for (), never one


@_node
class Vector(Expr):
    items: list[Expr]


@_node
class Apply(Expr):
    """A function and one or more arguments. `Circ(A, B)` is `Circ` with two."""

    function: Expr
    arguments: list[Expr]


@_node
class Operator(Node):
    text: str
    prefix: bool = False


@_node
class Chain(Expr):
    """Operands and operators in the order written; `fixity.resolve` nests them once the fixities are known."""

    parts: list[Expr | Operator]


@_node
class Binary(Expr):
    """An infix application, `*`, `::` and backticks included."""

    operator: Name
    left: Expr
    right: Expr


@_node
class Negate(Expr):
    operand: Expr


@_node
class Bang(Expr):
    type: Expr


@_node
class Arrow(Expr):
    domain: Expr
    codomain: Expr


@_node
class Annotated(Expr):
    term: Expr
    type: Expr


@_node
class Binder(Node):
    """One bound name of a type. A constraint has the name "_"."""

    name: str
    type: Expr | None
    style: Literal["explicit", "implicit", "forall", "constraint"] = "explicit"


@_node
class Quantified(Expr):
    """`(x : A) -> B`, `{x : A} -> B`, `forall x -> B` or `(C a) => B`."""

    binders: list[Binder]
    body: Expr


@_node
class DependentPair(Expr):
    binder: Binder
    body: Expr


@_node
class LiftedType(Expr):
    variable: Name
    if_false: Expr
    if_true: Expr


@_node
class Lambda(Expr):
    patterns: list[Pattern]
    body: Expr


@_node
class Section(Lambda):
    """`(+ 1)` or `(2 *)`: a lambda whose body is a chain, and whose variable has the place of the operator."""

    @property
    def operand(self) -> Expr | Operator:
        assert isinstance(self.body, Chain)
        first, operator, last = self.body.parts
        return last if first.span == operator.span else first


@_node
class Binding(Item):
    """`pattern = value`: in a `let`, or at the top level, where it is a statement."""

    pattern: Pattern
    value: Expr
    doc: str = ""


@_node
class Let(Expr):
    """`let`, `let rec`, or a `where` round the body that it follows."""

    bindings: list[Binding | Definition]
    body: Expr
    style: Literal["let", "rec", "where"] = "let"


@_node
class Clause(Node):
    """One equation of a definition, or one arm of a `case`."""

    patterns: list[Pattern]
    body: Expr


@_node
class Case(Expr):
    scrutinee: Expr
    arms: list[Clause]


@_node
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@_node
class Bind(Expr):
    """One line of a `do` block and the rest of it: `pattern <- action`, or a bare action."""

    pattern: Pattern | None
    action: Expr
    rest: Expr


@_node
class Idiom(Expr):
    """`[| f a b |]`."""

    function: Expr
    arguments: list[Expr]


# Items


@_node
class Definition(Item):
    """A signature, or arguments, or both. `quantifiers` come before the dot of a .dpq definition."""

    name: Name
    signature: Expr | None
    clauses: list[Clause]
    quantifiers: list[Binder]
    doc: str = ""


@_node
class ConstructorDeclaration(Node):
    """`indices` are the patterns that follow the parameters in a clause of a `simple` declaration."""

    name: Name
    fields: list[Binder]  # an unnamed field has the name "_"
    indices: list[Pattern]
    parameters: list[str]  # the clause's own names for the parameters; none in a `data` declaration


@_node
class Data(Item):
    """A `data` declaration, or a `simple` one, which has a `kind` after its colon."""

    name: Name
    constraints: list[Expr]
    parameters: list[Binder]
    kind: Expr | None
    constructors: list[ConstructorDeclaration]
    doc: str = ""


@_node
class Signature(Item):
    """A method of a class. At the top level it is `primitive name : T`, which only the library may write."""

    name: Name
    type: Expr
    doc: str = ""


@_node
class Class(Item):
    name: Name
    superclasses: list[Expr]
    parameters: list[Binder]
    methods: list[Signature]
    defaults: list[Definition]
    doc: str = ""


@_node
class Instance(Item):
    head: Expr  # with its `forall` and constraints
    methods: list[Definition]


@_node
class Object(Item):
    name: Name
    doc: str = ""


@_node
class Gate(Item):
    name: Name
    parameters: list[Expr]
    type: Expr
    controlled: bool
    inverse: Name | None
    doc: str = ""


@_node
class FixityDeclaration(Item):
    operators: list[str]
    fixity: Fixity


@_node
class Import(Item):
    path: str


@_node
class Expression(Item):
    value: Expr


@_node
class Command(Item):
    """`:name` and the unparsed text after it, indented lines included."""

    name: str
    argument: Span
