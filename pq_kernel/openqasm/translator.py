"""The way in: an OpenQASM file as the text of a module that declares its gates, its subroutines and `main`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from pq_kernel.errors import PQError, at
from pq_kernel.host.recursion import room_to_recurse
from pq_kernel.limits import Limits
from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.function_interfaces import Interface
from pq_kernel.openqasm.generated_text import LetBinding, TextLine, product, tupled
from pq_kernel.openqasm.places import DeclaredArray, Place, is_quantum, qubits_in
from pq_kernel.openqasm.qasm_parser import parse_qasm
from pq_kernel.openqasm.repeated_runs import with_shared_runs
from pq_kernel.openqasm.ruled_out_code import gate_calls_in
from pq_kernel.openqasm.standard_gates import BUILT_IN_GATES, STANDARD_FILES
from pq_kernel.openqasm.subroutines import Subroutines
from pq_kernel.source import Source, Span
from pq_kernel.syntax.tokens import CONTEXTUAL_KEYWORDS, KEYWORDS

SUPPORT = Path(__file__).parent.parent / "stdlib" / "openqasm.pq"
_FRAMES_PER_CHARACTER, _FRAMES_PER_LEVEL = 3, 40
_IN_A_GATE = (q.GateCall, q.ForLoop, q.WhileLoop, q.IfElse, q.Compound, q.Jump, q.Alias)


class Translation(NamedTuple):
    module: Source  # whose every line knows the statement that it came from
    names: list[str]  # those that the file declares, without helpers
    read: list[Source]
    notes: list[str]


def translate(source: Source, prelude_names: Iterable[str], limits: Limits) -> Translation:
    with room_to_recurse(_FRAMES_PER_CHARACTER * limits.max_source + _FRAMES_PER_LEVEL * limits.max_nesting):
        program = parse_qasm(source, limits)
        reserved = {*prelude_names, *KEYWORDS, *CONTEXTUAL_KEYWORDS, *_support_names(), "rec", "main"}
        translator = _Translator(program, reserved, limits)
        translator.main()
    start = Span(source, 0, 0)
    lines = [line for definition in translator.definitions for line in [TextLine("", start), *definition]][1:]
    if not _support_names().isdisjoint(re.findall(r"\w+", " ".join({text for text, _ in lines}))):
        lines[:0] = [TextLine(f'import "{SUPPORT.stem}"', start), TextLine("", start)]
    module = Source("".join(f"{text}\n" for text, _ in lines), source.name, None, [origin for _, origin in lines])
    notes = [f"{span.source.name}, line {span.line}: `{span.text}` {note}" for span, note in translator.notes.items()]
    if not program.body:
        notes.append(f"{source.name} has no statements, so `main` does nothing.")
    return Translation(module, translator.public, program.sources, notes)


@cache
def _support_names() -> frozenset[str]:
    return frozenset({"Integer", "Plus", "Minus", *re.findall(r"^(\w+) : ", SUPPORT.read_text("utf-8"), re.MULTILINE)})


class _Translator(Subroutines):
    def __init__(self, program: q.QasmProgram, reserved: set[str], limits: Limits) -> None:
        super().__init__(program, reserved, limits)
        self.gates, self.functions = dict(BUILT_IN_GATES[program.version]), reserved
        self.subroutines, self.declared_at, self.definitions, self.public = {}, {}, [], []
        self.measuring, self.recursive = set(), set()
        self.inputs: list[Place] = []
        self.outputs: list[Place] = []
        self.registers: list[DeclaredArray] = []
        self.numbers: list[Place] = []  # the other global variables

    def main(self) -> None:
        if physical := sorted(self.program.physical_qubits.items()):
            self.registers.append(DeclaredArray("qubit", []))
            for number, self.span in physical:
                self.declare(q.Identifier(self.span, f"${number}"), qubit := self.new_qubit(f"q{number}", f"${number}"))
                self.registers[0].items.append(qubit)
                self.start_qubits(qubit)
        with self.jump_target("end", "ended"):
            for statement in self.program.body:
                self.top_level(statement)
                for call in gate_calls_in(statement):
                    if call.gate.name not in self.subroutines:
                        self.family(call)
        self.span = self.program.body[-1].span if self.program.body else self.span
        qubits = [each for each in self.registers if each.kind == "qubit"]
        bits = [each for each in self.registers if each.kind == "bit"]
        is_classical = self.has_measured or self.program.measures or not qubits
        returned: Sequence[Place] = self.outputs or (is_classical and (bits or self.numbers)) or qubits
        results = [self.outgoing(place) for place in returned]
        if returned is not qubits:
            for qubit in (qubit for each in qubits for qubit in qubits_in(each) if not qubit.measured_by):
                self.bind("()", f"discard {qubit.name}")
        parameters = [self.incoming(place) for place in self.inputs] or [Interface("Unit", "()")]
        self.define("main", parameters, with_shared_runs(self.region.bindings, self.shared_run), results)
        self.public.append("main")

    def shared_run(self, qubits: Sequence[str], bindings: list[LetBinding]) -> str:
        name, wires = self.names.fresh("run"), [Interface("Qubit", qubit) for qubit in qubits]
        self.define(name, [Interface(product(["Qubit"] * len(qubits)), tupled(qubits))], bindings, wires)
        return name

    def top_level(self, statement: q.Instruction) -> None:
        """Names are declared even after an `end`, since the result is made of them."""
        self.span = statement.span
        if self.running is True or isinstance(statement, q.StandardInclude | q.GateBlock | q.Subroutine | q.Alias):
            self.execute(statement)
        elif not isinstance(statement, q.Declaration):
            self.when_running(partial(self.execute, statement))
        elif statement.value and statement.role != "const":
            self.execute(q.Declaration(statement.span, statement.role, statement.type, statement.name))
            self.when_running(
                partial(self.execute, q.ClassicalAssignment(statement.span, statement.name, statement.value))
            )
        else:
            self.execute(statement)

    def execute(self, statement: q.Instruction) -> None:
        outer, self.span = self.span, statement.span
        self.spend()
        try:
            self.instruction(statement)
        except PQError as error:
            raise error if error.labels else error.amended(labels=at(statement.span)) from None
        except OverflowError:
            raise errors.QasmNoValue(statement.span, "a number in it is too large").error() from None
        self.span = outer

    def instruction(self, statement: q.Instruction) -> None:
        is_barrier = isinstance(statement, q.QubitInstruction) and statement.keyword != "reset"
        if self.body.kind == "gate" and not (is_barrier or isinstance(statement, _IN_A_GATE)):
            raise errors.QasmMisplaced(statement.span, "this", "in a gate, which may only apply gates").error()
        match statement:
            case q.GateCall(gate=name) if name.name in self.subroutines:
                if statement.qubits or statement.modifiers or self.body.kind == "gate":
                    found = f"a subroutine, which is called as `{name.name}(…);` with its qubits in the brackets"
                    raise errors.QasmMismatch(name.span, "a gate", found).error()
                self.subroutine_call(self.subroutines[name.name], statement.arguments)
            case q.GateCall():
                self.gate_call(statement)
            case q.QubitInstruction(keyword=keyword, qubits=qubits):
                for each in qubits:
                    self.reset(each) if keyword == "reset" else self.qubits(each)
            case q.ClassicalAssignment(target=target, value=value):
                self.assign(self.target(target), value) if target else self.evaluate(value)
            case q.Declaration():
                self.declaration(statement)
            case q.Alias(name=name, value=value):
                self.require_distinct(self.elements(place := self.place(value)))
                self.declare(name, place)
            case q.Compound(body=body):
                self.block(body)
            case q.IfElse(condition=condition, then=then, otherwise=otherwise):
                self.branch(self.truth(condition), lambda: self.block(then), lambda: self.block(otherwise))
            case q.Switch():
                self.switch(statement)
            case q.ForLoop():
                self.for_loop(statement)
            case q.WhileLoop():
                self.while_loop(statement)
            case q.Jump():
                self.jump(statement)
            case q.GateBlock():
                self.require_global("a gate's definition")
                self.gate_block(statement)
            case q.Subroutine():
                self.require_global("a subroutine's definition")
                self.subroutine(statement)
            case q.StandardInclude(file=file):
                gates = {name: gate for name, gate in STANDARD_FILES[file].items() if name not in self.declared_at}
                self.gates = self.gates | gates if file == "stdgates.inc" else gates | self.gates

    def require_global(self, what: str) -> None:
        if self.body.scopes[-1] is not self.globals:
            raise errors.QasmMisplaced(self.span, what, "inside a block").error()

    def declaration(self, statement: q.Declaration) -> None:
        role, type_ = statement.role, statement.type
        if type_.kind == "qubit" or role in ("input", "output"):
            self.require_global(f"`{role or 'qubit'}`")
        place = self.allocate(type_, statement.name.name)
        if is_quantum(place):
            if role or statement.value:
                raise errors.QasmMismatch(None, "a classical variable", "a qubit").error()
            self.start_qubits(place)
        elif role == "input":
            self.inputs.append(place)
            self.received(place)
        elif statement.value:
            self.assign(place, statement.value)
            if role == "const" and not self.read(place).is_constant:
                raise errors.QasmNeedsConstant(statement.value.span, "a `const`").error()
        self.declare(statement.name, place, role)
        result = place
        is_global = not role and self.body.scopes[-1] is self.globals
        if type_.kind in ("qubit", "bit") and not type_.is_array:
            result = place if isinstance(place, DeclaredArray) else DeclaredArray(type_.kind, [place])
            self.registers += [result] * is_global
        elif is_global:
            self.numbers.append(place)
        if role == "output":
            self.outputs.append(result)

    def start_qubits(self, place: Place) -> None:
        for qubit in qubits_in(place):
            self.bind(self.use(qubit), "Init0 ()")
            qubit.is_untouched = True
