"""What is known part-way through a translation, and how the two arms of a condition come together again.

The program is run as far as its constants allow. What depends on a measurement or an input is written as bindings.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from pq_kernel.limits import Limits
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.classical_values import BOOL, ClassicalType, Digits, Truth, whole_number
from pq_kernel.openqasm.gate_modifiers import ModifiedGate
from pq_kernel.openqasm.generated_text import (
    Code,
    LetBinding,
    NameSupply,
    TextLine,
    after,
    code,
    indented,
    let_in,
    tupled,
)
from pq_kernel.openqasm.places import ClassicalVariable, Place, QubitVariable
from pq_kernel.openqasm.qasm_errors import QasmDeclaredTwice, QasmTooLarge
from pq_kernel.source import Span

_CHARACTERS_PER_STEP = 5  # about the shortest statement, so that a file within `max_source` can always be read


class Named(NamedTuple):
    place: Place
    span: Span
    role: str = ""


@dataclass
class TranslatedBlock:
    """Bindings that run together, with the qubits that they use and the variables that they set."""

    bindings: list[LetBinding] = field(default_factory=list)
    qubits: dict[QubitVariable, None] = field(default_factory=dict)
    before: dict[ClassicalVariable, Any] = field(default_factory=dict)
    after: dict[ClassicalVariable, Any] = field(default_factory=dict)


@dataclass
class Body:
    """The program, a gate or a subroutine, as it is being translated."""

    kind: str  # "program", "gate" or "subroutine"
    scopes: list[dict[str, Named]]
    jumps: list[tuple[str, ClassicalVariable]] = field(default_factory=list)  # whether each has been taken
    result: Place | None = None
    gates: list[ModifiedGate] = field(default_factory=list)  # those that a gate's body has applied
    phase: float = 0.0  # the sum of a gate's constant global phases, which often cancel
    is_inlined: bool = False  # into the program, so that it can reach physical qubits
    is_unrolled: bool = True  # so that `gates` is all that it applies


class TranslationState:
    def __init__(self, program: q.QasmProgram, reserved: Container[str], limits: Limits) -> None:
        self.program, self.limits, self.reserved = program, limits, reserved
        self.globals: dict[str, Named] = {}
        self.body = Body("program", [self.globals])
        self.region = self.outermost = TranslatedBlock()
        self.names = NameSupply(reserved)
        self.span = program.sources[0].whole  # of the statement at hand
        self.next_birth = count().__next__
        self.steps = 0
        self.notes: dict[Span, str] = {}

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps * _CHARACTERS_PER_STEP > self.limits.max_source:
            raise QasmTooLarge(self.span).error()

    def bind(self, pattern: str, value: str, below: Sequence[TextLine] = ()) -> LetBinding:
        self.spend(len(value) // 200 + len(below) // 10)
        self.region.bindings.append(binding := LetBinding(pattern, value, self.span, below))
        return binding

    def bind_lines(self, pattern: str, lines: Sequence[TextLine]) -> None:
        if len(lines) == 1:
            self.bind(pattern, lines[0].text).origin = lines[0].origin
        else:
            self.bind(pattern, "", lines)

    # Names

    @contextmanager
    def scope(self) -> Iterator[None]:
        taken = len(self.names.taken)
        self.body.scopes.append({})
        yield
        self.body.scopes.pop()
        self.names.release(taken)

    def declare(self, name: q.Identifier, place: Place, role: str = "") -> None:
        scope = self.body.scopes[-1]
        if name.name in scope:
            raise QasmDeclaredTwice(name.span, scope[name.name].span).error()
        scope[name.name] = Named(place, name.span, role)

    def variable(self, written: str, type_: ClassicalType = BOOL) -> ClassicalVariable:
        zero = False if type_ == BOOL else 0.0 if type_.is_real else 0
        return ClassicalVariable(self.names.fresh(written), type_, self.next_birth(), zero)

    # Changes

    def store(self, variables: Sequence[ClassicalVariable], contents: Sequence[Any]) -> None:
        """All at once, since a new value may mention the old one of another."""
        names, values = [], []
        for variable, content in zip(variables, contents, strict=True):
            content = whole_number(content) if isinstance(content, Digits) else content
            if isinstance(content, Code) and content.text != variable.name:
                names.append(variable.name)
                values.append(content.text)
            self.note_content(variable, Code(variable.name) if isinstance(content, Code) else content)
        if names:
            self.bind(tupled(names), tupled(values))

    def note_content(self, variable: ClassicalVariable, content: Any) -> None:
        self.region.before.setdefault(variable, variable.content)
        variable.content = content

    def use(self, qubit: QubitVariable) -> str:
        if (binding := qubit.measured_by) is not None:
            binding.pattern, binding.value = f"({binding.pattern}, {qubit.name})", f"peek {qubit.name}"
        qubit.measured_by, qubit.is_untouched = None, False
        self.region.qubits[qubit] = None
        return qubit.name

    def aside(self, action: Callable[[], object]) -> TranslatedBlock:
        """Translates something that may or may not run, and leaves the variables as they were."""
        outer, self.region, start, span = self.region, TranslatedBlock(), self.next_birth(), self.span
        self.body.is_unrolled = False
        action()
        for qubit in list(self.region.qubits):
            self.use(qubit)
        region, self.region, self.span = self.region, outer, span
        for variable, content in region.before.items():
            if variable.born < start:
                region.after[variable], variable.content = variable.content, content
        return region

    def branch(self, condition: Truth, then: Callable[[], object], otherwise: Callable[[], object] = tuple) -> None:
        if isinstance(condition, bool):
            then() if condition else otherwise()
            return
        arms = self.aside(then), self.aside(otherwise)
        joined = []
        for variable in arms[0].after | arms[1].after:
            one, other = (arm.after.get(variable, variable.content) for arm in arms)
            if isinstance(one, Code) or one != other:
                joined.append(variable)
            else:
                self.note_content(variable, one)
        qubits, variables = self.carried([*arms[0].qubits, *arms[1].qubits], joined)
        if not (qubits or variables):
            return
        yes, no = (let_in(arm.bindings, self.tuple_of(qubits, variables, arm), self.span) for arm in arms)
        self.bind_lines(self.rebound(qubits, variables), self.conditional(condition, yes, no))

    def conditional(self, condition: Code, yes: list[TextLine], no: list[TextLine]) -> list[TextLine]:
        if [line.text for line in (*yes, *no)] == ["True", "False"]:
            return [TextLine(condition.text, self.span)]
        if len(yes) == len(no) == 1 and yes[0].origin.source is self.span.source:
            between = self.span.source.text[self.span.start : max(yes[0].origin.start, no[0].origin.start)][:200]
            if "\n" not in between:  # so that an error in either arm still points at its line
                return [TextLine(f"if {condition.text} then {yes[0].text} else {no[0].text}", self.span)]
        arms = [*after("then", yes, self.span), *after("else", no, self.span)]
        return [TextLine(f"if {condition.text}", self.span), *indented(arms, 2)]

    def carried(
        self, qubits: Sequence[QubitVariable], variables: Sequence[ClassicalVariable]
    ) -> tuple[list[str], list[ClassicalVariable]]:
        """What passes through a condition or a loop, in the order declared."""
        in_order = sorted(set(qubits), key=lambda qubit: qubit.born)
        return [self.use(qubit) for qubit in in_order], sorted(variables, key=lambda variable: variable.born)

    def tuple_of(
        self, qubits: list[str], variables: list[ClassicalVariable], region: TranslatedBlock | None = None
    ) -> str:
        changed = region.after if region else {}
        return tupled([*qubits, *[code(changed.get(each, each.content)).text for each in variables]])

    def rebound(self, qubits: list[str], variables: list[ClassicalVariable]) -> str:
        """The pattern that binds them all afresh."""
        for variable in variables:
            self.note_content(variable, Code(variable.name))
        return self.tuple_of(qubits, variables)
