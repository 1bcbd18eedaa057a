"""Gates and subroutines as functions, and calls of subroutines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pq_kernel.circuit.gates.gate_spec import Matrix
from pq_kernel.diagnostics.wording import suggestion
from pq_kernel.errors import PQError
from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.classical_operators import FUNCTIONS, built_in
from pq_kernel.openqasm.classical_values import FLOAT, INT, ClassicalValue, Real
from pq_kernel.openqasm.function_interfaces import FunctionInterfaces, Interface
from pq_kernel.openqasm.gate_modifiers import ModifiedGate, matrix_of
from pq_kernel.openqasm.generated_text import Code, LetBinding, NameSupply, TextLine, after, let_in, product, tupled
from pq_kernel.openqasm.places import DeclaredArray, Place, QubitVariable, is_quantum
from pq_kernel.openqasm.standard_gates import GateFamily
from pq_kernel.openqasm.translation_state import Body, TranslatedBlock
from pq_kernel.source import Span
from pq_kernel.syntax.errors.layout_errors import NestedTooDeeply


class KnownSubroutine(NamedTuple):
    written: q.Subroutine
    function: str  # none if it can only be written out where it is called


class Subroutines(FunctionInterfaces):
    subroutines: dict[str, KnownSubroutine]
    declared_at: dict[str, Span]  # the file's own gates and subroutines
    functions: set[str]  # the names given to those: the same set as `reserved`
    definitions: list[list[TextLine]]
    public: list[str]
    measuring: set[str]
    recursive: set[str]
    depth = 0  # of subroutines being written out
    defining = ""

    def function_name(self, name: q.Identifier, is_gate: bool = False) -> str:
        if name.name in self.declared_at:
            raise errors.QasmDeclaredTwice(name.span, self.declared_at[name.name]).error()
        self.declared_at[name.name] = name.span
        self.functions.add(function := self.names.fresh(name.name, is_gate))
        return function

    def define(
        self, name: str, parameters: Sequence[Interface], bindings: list[LetBinding], results: Sequence[Interface]
    ) -> None:
        signature = " -> ".join([*[each.type for each in parameters], product([each.type for each in results])])
        head = f"{name} {' '.join(each.text for each in parameters)} ="
        body = let_in(bindings, tupled([each.text for each in results]), self.span)
        self.definitions.append([TextLine(f"{name} : {signature}", self.span), *after(head, body, self.span)])

    @contextmanager
    def new_function(self, kind: str) -> Iterator[None]:
        outer = self.body, self.region, self.outermost, self.names, self.span, self.has_measured
        self.body, self.names = Body(kind, [{}]), NameSupply(self.reserved)
        self.region = self.outermost = TranslatedBlock()
        try:
            yield
        finally:
            self.body, self.region, self.outermost, self.names, self.span, self.has_measured = outer

    # Gates

    def gate_block(self, gate: q.GateBlock) -> None:
        name, width = self.function_name(gate.name, is_gate=gate.body is None), len(gate.qubits)
        known, unsettled = dict(self.gates), ""
        self.public.append(name)
        if gate.body is None:
            type_ = " -> ".join([*["Qubit"] * width, product(["Qubit"] * width)])
            self.definitions.append([TextLine(f"gate {name}{' Real' * len(gate.parameters)} : {type_}", gate.span)])
        else:
            with self.new_function("gate"):
                places = self.gate_body(gate, None)
                unsettled = next((each.unsettled for each in self.body.gates if each.unsettled), "")
                results = [self.outgoing(place) for place in places[-width:]]
                self.span = gate.span
                self.define(name, [self.incoming(place) for place in places], self.region.bindings, results)

        def matrix(angles: Sequence[Real]) -> Matrix | None:
            later, self.gates = self.gates, known
            with self.new_function("gate"):
                self.gate_body(gate, angles)
                self.gates = later
                return matrix_of(self.body.gates) if gate.body is not None and self.body.is_unrolled else None

        def at(*angles: Real) -> ModifiedGate:
            return ModifiedGate(name, width, angles, unsettled=unsettled, matrix=lambda: matrix(angles))

        self.gates[gate.name.name] = GateFamily(len(gate.parameters), at)

    def gate_body(self, gate: q.GateBlock, angles: Sequence[Real] | None) -> list[Place]:
        places: list[Place] = []
        for position, name in enumerate(gate.parameters):
            places.append(variable := self.variable(name.name, FLOAT))
            variable.content = Code(variable.name) if angles is None else angles[position]
        places += [self.new_qubit(name.name, name.name) for name in gate.qubits]
        for name, place in zip([*gate.parameters, *gate.qubits], places, strict=True):
            self.declare(name, place)
        self.in_turn(gate.body or [])
        if abs(self.body.phase) > 1e-14:
            self.global_phase(self.body.phase)
        return places

    # Subroutines

    def subroutine(self, written: q.Subroutine) -> None:
        name = self.function_name(written.name)
        self.subroutines[written.name.name] = KnownSubroutine(written, "")
        if any(each.role == "mutable" for each in written.parameters):
            return
        self.subroutines[written.name.name], self.defining, depth = KnownSubroutine(written, name), name, self.depth
        try:
            with self.new_function("subroutine"):
                places = [self.allocate(each.type, each.name.name) for each in written.parameters]
                for place in places:
                    self.received(place)
                result = self.subroutine_body(written, places)
                returned = [*filter(is_quantum, places), *([result] if result else [])]
                parameters = [self.incoming(place) for place in places] or [Interface("Unit", "()")]
                self.define(name, parameters, self.region.bindings, [self.outgoing(each) for each in returned])
                if self.has_measured:
                    self.measuring.add(name)
            self.public.append(name)
        except PQError as error:
            if not isinstance(error.diagnostic, errors.QasmNeedsConstant | errors.QasmNoFractionalPower):
                raise
            self.subroutines[written.name.name] = KnownSubroutine(written, "")
        self.defining, self.depth = "", depth

    def subroutine_body(self, written: q.Subroutine, places: Sequence[Place]) -> Place | None:
        for parameter, place in zip(written.parameters, places, strict=True):
            self.declare(parameter.name, place, parameter.role)
        self.body.result = self.allocate(written.result, "result") if written.result else None
        with self.jump_target("return", "returned"):
            self.block(written.body)
            if written.result and self.running is True:
                raise errors.QasmMismatch(written.span, "a `return`", "a subroutine that ends without one").error()
        return self.body.result

    def function_call(self, call: q.FunctionCall) -> ClassicalValue | None:
        name, arguments = call.function.name, call.arguments
        if name in self.subroutines:
            result = self.subroutine_call(self.subroutines[name], arguments)
            return self.read(result) if result else None
        if name == "sizeof" and 1 <= len(arguments) <= 2:
            place = self.place(arguments[0])
            for _ in range(self.constant(arguments[1], "a dimension", 0) if arguments[1:] else 0):
                if not (isinstance(place, DeclaredArray) and place.items and isinstance(place.items[0], DeclaredArray)):
                    raise errors.QasmMismatch(arguments[1].span, "a dimension of the array", "too large").error()
                place = place.items[0]
            return ClassicalValue(INT, len(self.elements(place)))
        if name not in FUNCTIONS:
            hint = suggestion(name, [*FUNCTIONS, *self.subroutines])
            raise errors.QasmUndefined(call.function.span, "function", hint).error()
        return built_in(name, [self.evaluate(each) for each in arguments])

    def subroutine_call(self, known: KnownSubroutine, arguments: Sequence[q.QasmExpression]) -> Place | None:
        """The function is called where that loses nothing. Otherwise its body is written out, to follow constants."""
        written, function = known
        if (wanted := len(written.parameters)) != len(arguments):
            raise errors.QasmWrongCount(None, written.name.name, "argument", wanted, len(arguments)).error()
        places = [self.passed(*pair) for pair in zip(written.parameters, arguments, strict=True)]
        singles = [single for place in places if is_quantum(place) for single in self.elements(place)]
        self.require_distinct(singles)
        types = [*[each.type for each in written.parameters], *([written.result] if written.result else [])]
        has_numbers = any(each.kind in ("int", "uint", "angle") or each.is_array for each in types)
        is_recursive = function in self.recursive
        is_callable = function and all(isinstance(single, QubitVariable) for single in singles)
        if is_callable and function == self.defining:
            self.recursive.add(function)
        elif not is_callable or ((has_numbers or not singles) and not is_recursive):
            return self.written_out(written, places)
        with self.signature_scope():
            result = self.allocate(written.result, "result") if written.result else None
        given = " ".join(self.outgoing(place).text for place in places) or "()"
        returned = [*filter(is_quantum, places), *([result] if result else [])]
        self.bind(tupled([self.incoming(each).text for each in returned]), f"{function} {given}")
        self.has_measured |= function in self.measuring
        if result:
            self.received(result)
        return result

    @contextmanager
    def signature_scope(self) -> Iterator[None]:
        """The sizes in a subroutine's types mention global constants, which the caller's variables may hide."""
        outer, self.body = self.body, Body("subroutine", [{}])
        yield
        self.body = outer

    def passed(self, parameter: q.Declaration, argument: q.QasmExpression) -> Place:
        """Qubits and arrays go by reference, and the rest by value."""
        if parameter.type.is_array:
            place = self.target(argument) if parameter.role == "mutable" else self.place(argument)
            if not (isinstance(place, DeclaredArray) and place.kind == "array"):
                raise errors.QasmMismatch(argument.span, "an `array`", "no array").error()
            return place
        if parameter.type.kind == "qubit":
            items, size = self.elements(self.qubits(argument)), parameter.type.size
            with self.signature_scope():
                wanted = self.constant(size, "a size") if size else 1
            if wanted != len(items):
                raise errors.QasmWrongCount(argument.span, parameter.name.name, "qubit", wanted, len(items)).error()
            return DeclaredArray("qubit", items) if size else items[0]
        with self.signature_scope():
            place = self.allocate(parameter.type, parameter.name.name)
        self.write(place, self.evaluate(argument))
        return place

    def written_out(self, written: q.Subroutine, places: Sequence[Place]) -> Place | None:
        self.depth += 1
        if self.depth > self.limits.max_nesting:
            raise NestedTooDeeply(self.span, self.limits.max_nesting).error()
        outer, span = self.body, self.span
        ends = [jump for jump in outer.jumps if jump[0] == "end"]
        self.body = Body("subroutine", [{}], ends, is_inlined=outer.kind == "program" or outer.is_inlined)
        result = self.subroutine_body(written, places)
        self.body, self.span, self.depth = outer, span, self.depth - 1
        return result
