"""The types and primitives that the checker and the compiler know by identity."""

from __future__ import annotations

from typing import Literal

from pq_kernel.core import App, Constructor, DataType, Local, Mode, Pi, Primitive, Ref, Sigma, Term, Var


def arrow(*types: Term) -> Term:
    result = types[-1]
    for domain in reversed(types[:-1]):
        result = Pi(Var("_", domain), result, dependent=False)
    return result


def tensor(first: Term, *others: Term) -> Term:
    """`a * b * c`, which is `(a * b) * c`."""
    for other in others:
        first = Sigma(Var("_", first), other, dependent=False)
    return first


def call(function: Term, *arguments: Term) -> Term:
    for argument in arguments:
        function = App(function, argument)
    return function


TYPE = DataType("Type", doc="The type of types.", library=True)
TYPE.type = UNIVERSE = Ref(TYPE)
TYPE.sort = "parameter"


def _type(name: str, sort: Literal["data", "qubit", "bit", "parameter", "evidence"], arity: int, doc: str) -> DataType:
    data = DataType(name, doc=doc, library=True)
    data.type = arrow(*[UNIVERSE] * (arity + 1))
    data.sort = sort
    data.parameters = arity
    return data


def _constructor(name: str, data: DataType, doc: str, *fields: Term) -> Constructor:
    constructor = Constructor(name, doc=doc, library=True)
    constructor.type = arrow(*fields, Ref(data))
    constructor.data = data
    constructor.arity = len(fields)
    data.constructors += (constructor,)
    return constructor


def _primitive(name: str, type: Term) -> Primitive:
    primitive = Primitive(name, library=True)
    primitive.type = type
    primitive.operation = name
    return primitive


QUBIT = _type("Qubit", "qubit", 0, "A quantum wire. It must be used exactly once.")
BIT = _type("Bit", "bit", 0, "A classical wire: a measurement's result, known only when the circuit runs.")
UNIT = _type("Unit", "data", 0, "The type with the one value `()`.")
BOOL = _type("Bool", "data", 0, "A truth value that the program can branch on.")
NAT = _type("Nat", "data", 0, "The natural numbers 0, 1, 2 and so on.")
REAL = _type("Real", "parameter", 0, "Floating-point numbers, such as angles.")
CIRC = _type("Circ", "parameter", 2, "`Circ(a, b)` is a boxed circuit from the wires `a` to the wires `b`.")
QCHAN = _type("QChan", "parameter", 2, "`QChan(a, b)` is a boxed channel from the wires `a` to a value of any type.")
SIMPLE = _type("Simple", "evidence", 1, "Holds of a type made of wires in one fixed shape. Derived, never written.")
PARAMETER = _type("Parameter", "evidence", 1, "Holds of a type that may be copied and dropped. Derived, never written.")
SIMP_PARAM = _type("SimpParam", "evidence", 2, "`SimpParam s p` holds when `p` is `s` with `Bool` for each wire.")

UNIT_VALUE = _constructor("()", UNIT, "The one value of `Unit`.")
FALSE = _constructor("False", BOOL, "Falsehood; the outcome 0 of a measurement.")
TRUE = _constructor("True", BOOL, "Truth; the outcome 1 of a measurement.")
ZERO = _constructor("Z", NAT, "The number 0. Applied to a qubit, it is the Pauli Z gate.")
SUCCESSOR = _constructor("S", NAT, "The next number. Applied to a qubit, it is the phase gate S.", Ref(NAT))

_NAT_OPERATOR = arrow(Ref(NAT), Ref(NAT), Ref(NAT))
NAT_ADD = _primitive("natAdd", _NAT_OPERATOR)
NAT_SUB = _primitive("natSub", _NAT_OPERATOR)
NAT_MUL = _primitive("natMul", _NAT_OPERATOR)

_a = Var("a", UNIVERSE)
FRESH = _primitive("fresh", Pi(_a, Local(_a)))
# Stands for erased evidence: whoever needs the constraint derives it again from its type.
DERIVED = _primitive("derived", Pi(_a, Local(_a), Mode.FORALL))
