"""An OpenQASM program as written, in either version."""

from __future__ import annotations

from dataclasses import dataclass, field

from pq_kernel.source import Source, Span


@dataclass(slots=True)
class QasmExpression:
    span: Span


@dataclass(slots=True)
class Literal(QasmExpression):
    value: bool | int | float | str  # a string holds bits, the most significant first


@dataclass(slots=True)
class Identifier(QasmExpression):
    name: str


@dataclass(slots=True)
class Operation(QasmExpression):
    """An operator with one operand or two."""

    operator: str
    operands: list[QasmExpression]


@dataclass(slots=True)
class WrittenType:
    """`kind[size]`, or an array of those. An array parameter with `#dim` has a `rank` and no `dimensions`."""

    kind: str
    size: QasmExpression | None = None
    dimensions: list[QasmExpression] = field(default_factory=list)
    rank: QasmExpression | None = None

    @property
    def is_array(self) -> bool:
        return bool(self.dimensions or self.rank)


@dataclass(slots=True)
class Cast(QasmExpression):
    type: WrittenType
    operand: QasmExpression


@dataclass(slots=True)
class FunctionCall(QasmExpression):
    function: Identifier
    arguments: list[QasmExpression]


@dataclass(slots=True)
class Indexed(QasmExpression):
    base: QasmExpression
    indices: list[QasmExpression]


@dataclass(slots=True)
class IndexRange(QasmExpression):
    start: QasmExpression | None
    step: QasmExpression | None
    stop: QasmExpression | None


@dataclass(slots=True)
class Braces(QasmExpression):
    """A set of indices, or the elements of an array."""

    items: list[QasmExpression]


@dataclass(slots=True)
class Measurement(QasmExpression):
    qubits: QasmExpression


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
    value: QasmExpression | None = None


@dataclass(slots=True)
class Alias(Instruction):
    name: Identifier
    value: QasmExpression


@dataclass(slots=True)
class ClassicalAssignment(Instruction):
    target: QasmExpression | None  # none where the value is dropped
    value: QasmExpression


@dataclass(slots=True)
class GateCall(Instruction):
    modifiers: list[tuple[str, QasmExpression | None]]
    gate: Identifier
    arguments: list[QasmExpression]
    qubits: list[QasmExpression]


@dataclass(slots=True)
class QubitInstruction(Instruction):
    keyword: str  # "reset", "barrier" or "nop"
    qubits: list[QasmExpression]


@dataclass(slots=True)
class Compound(Instruction):
    body: list[Instruction]


@dataclass(slots=True)
class IfElse(Instruction):
    condition: QasmExpression
    then: list[Instruction]
    otherwise: list[Instruction]


@dataclass(slots=True)
class Switch(Instruction):
    subject: QasmExpression
    cases: list[tuple[list[QasmExpression], list[Instruction]]]
    default: list[Instruction]


@dataclass(slots=True)
class ForLoop(Instruction):
    type: WrittenType | None
    variable: Identifier
    values: QasmExpression
    body: list[Instruction]


@dataclass(slots=True)
class WhileLoop(Instruction):
    condition: QasmExpression
    body: list[Instruction]


@dataclass(slots=True)
class Jump(Instruction):
    keyword: str  # "break", "continue", "return" or "end"
    value: QasmExpression | None = None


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
