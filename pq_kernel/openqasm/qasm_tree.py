"""An OpenQASM program as written, in either version."""

from __future__ import annotations

from dataclasses import dataclass, field

from pq_kernel.source import Source, Span


@dataclass(slots=True)
class Expression:
    span: Span


@dataclass(slots=True)
class Literal(Expression):
    value: bool | int | float | str  # a string holds bits, the most significant first


@dataclass(slots=True)
class Identifier(Expression):
    name: str


@dataclass(slots=True)
class Operation(Expression):
    """An operator with one operand or two."""

    operator: str
    operands: list[Expression]


@dataclass(slots=True)
class WrittenType:
    """`kind[size]`, or an array of those. An array parameter with `#dim` has a `rank` and no `dimensions`."""

    kind: str
    size: Expression | None = None
    dimensions: list[Expression] = field(default_factory=list)
    rank: Expression | None = None

    @property
    def is_array(self) -> bool:
        return bool(self.dimensions or self.rank)


@dataclass(slots=True)
class Cast(Expression):
    type: WrittenType
    operand: Expression


@dataclass(slots=True)
class FunctionCall(Expression):
    function: Identifier
    arguments: list[Expression]


@dataclass(slots=True)
class Indexed(Expression):
    base: Expression
    indices: list[Expression]


@dataclass(slots=True)
class Range(Expression):
    start: Expression | None
    step: Expression | None
    stop: Expression | None


@dataclass(slots=True)
class Braces(Expression):
    """A set of indices, or the elements of an array."""

    items: list[Expression]


@dataclass(slots=True)
class Measurement(Expression):
    qubits: Expression


@dataclass(slots=True)
class Instruction:
    """A statement."""

    span: Span


@dataclass(slots=True)
class StandardInclude(Instruction):
    file: str


@dataclass(slots=True)
class Declaration(Instruction):
    """A variable, a register or a parameter. `role` is "const", "input", "output", "readonly", "mutable" or empty."""

    role: str
    type: WrittenType
    name: Identifier
    value: Expression | None = None


@dataclass(slots=True)
class Alias(Instruction):
    name: Identifier
    value: Expression


@dataclass(slots=True)
class Assignment(Instruction):
    target: Expression | None  # none where the value is dropped
    value: Expression


@dataclass(slots=True)
class GateCall(Instruction):
    modifiers: list[tuple[str, Expression | None]]
    gate: Identifier
    arguments: list[Expression]
    qubits: list[Expression]


@dataclass(slots=True)
class QubitInstruction(Instruction):
    keyword: str  # "reset", "barrier" or "nop"
    qubits: list[Expression]


@dataclass(slots=True)
class Compound(Instruction):
    body: list[Instruction]


@dataclass(slots=True)
class IfElse(Instruction):
    condition: Expression
    then: list[Instruction]
    otherwise: list[Instruction]


@dataclass(slots=True)
class Switch(Instruction):
    subject: Expression
    cases: list[tuple[list[Expression], list[Instruction]]]
    default: list[Instruction]


@dataclass(slots=True)
class ForLoop(Instruction):
    type: WrittenType | None
    variable: Identifier
    values: Expression
    body: list[Instruction]


@dataclass(slots=True)
class WhileLoop(Instruction):
    condition: Expression
    body: list[Instruction]


@dataclass(slots=True)
class Jump(Instruction):
    keyword: str  # "break", "continue", "return" or "end"
    value: Expression | None = None


@dataclass(slots=True)
class GateBlock(Instruction):
    name: Identifier
    parameters: list[Identifier]
    qubits: list[Identifier]
    body: list[Instruction] | None  # none if it is opaque


@dataclass(slots=True)
class Subroutine(Instruction):
    name: Identifier
    parameters: list[Declaration]
    result: WrittenType | None
    body: list[Instruction]


@dataclass(slots=True)
class QasmProgram:
    """A file, with the files that it includes in their places."""

    sources: list[Source]
    version: int
    body: list[Instruction] = field(default_factory=list)
    physical_qubits: dict[int, Span] = field(default_factory=dict)
    measures: bool = False  # outside its subroutines
