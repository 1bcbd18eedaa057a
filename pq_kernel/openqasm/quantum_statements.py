"""Gates, measurements and resets, on single qubits and across registers."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pq_kernel.diagnostics.wording import suggestion
from pq_kernel.openqasm import gate_modifiers as modifiers
from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.classical_values import BOOL, Real, as_real
from pq_kernel.openqasm.gate_modifiers import ModifiedGate
from pq_kernel.openqasm.generated_text import Code, call, vector
from pq_kernel.openqasm.places import (
    ClassicalVariable,
    DeclaredArray,
    Picked,
    Place,
    QubitVariable,
    is_quantum,
    qubits_in,
)
from pq_kernel.openqasm.qasm_expressions import QasmExpressions
from pq_kernel.openqasm.standard_gates import STANDARD_FILES, GateFamily


class QuantumStatements(QasmExpressions):
    gates: dict[str, GateFamily]
    has_measured = False

    def qubits(self, expression: q.QasmExpression) -> Place:
        place = self.place(expression)
        if not is_quantum(place):
            raise errors.QasmMismatch(expression.span, "a qubit", "classical").error()
        return place

    def broadcast(self, operands: Sequence[Place]) -> list[Sequence[Place]]:
        """The operands of each application. Registers go side by side, and a single qubit goes with every one."""
        sizes = list(dict.fromkeys([len(each.items) for each in operands if isinstance(each, DeclaredArray)]))
        if not sizes:
            return [operands]
        if len(sizes) > 1:
            raise errors.QasmSizesDiffer(self.span, *sizes[:2]).error()
        self.spend(sizes[0])
        return [
            [each.items[k] if isinstance(each, DeclaredArray) else each for each in operands] for k in range(sizes[0])
        ]

    def require_distinct(self, operands: Sequence[Place]) -> None:
        known = [each for each in operands if isinstance(each, QubitVariable)]
        if len(set(known)) < len(known):
            repeated = next(qubit for qubit in known if known.count(qubit) > 1)
            raise errors.QasmQubitRepeated(self.span, repeated.written).error()

    def apply(self, operands: Sequence[Place], steps: Callable[[list[str]], list[tuple[str, str]]]) -> None:
        """Binds the patterns and values that `steps` gives for the qubits' names."""
        self.require_distinct(operands)
        known = [each for each in operands if isinstance(each, QubitVariable)]
        if len(known) == len(operands):
            names = [self.use(qubit) for qubit in known]
            for pattern, value in steps(names):
                self.bind(pattern, value).gate_on = names
            return
        pool = list(dict.fromkeys(qubit for each in operands for qubit in qubits_in(each)))
        names = [f"picked'{position}" for position in range(len(operands))]
        body = "".join(f"let {pattern} = {value} in " for pattern, value in steps(names))
        indices, register = vector(_index_in(pool, each) for each in operands), vector(map(self.use, pool))
        self.bind(register, f"onMany {indices} (\\{vector(names)} -> {body}{vector(names)}) {register}")

    def gate_call(self, statement: q.GateCall) -> None:
        gate = self.modified(statement)
        if (wanted := len(gate.controls) + gate.width) != len(statement.qubits) and wanted:
            name = " @ ".join([*[word for word, _ in statement.modifiers], statement.gate.name])
            raise errors.QasmWrongCount(statement.span, name, "qubit", wanted, len(statement.qubits)).error()
        operands = [self.qubits(each) for each in statement.qubits]
        if self.body.kind == "gate":
            self.body.gates.append(gate)
        if wanted:
            for each in self.broadcast(operands):
                self.apply(each, lambda names: modifiers.applications(gate, names))
        # Only a gate can be controlled, so elsewhere a phase is kept only where it is asked for by name.
        if not gate.controls and gate.phase != 0.0 and (not wanted or self.body.kind == "gate"):
            if self.body.kind == "gate" and self.region is self.outermost and not isinstance(gate.phase, Code):
                self.body.phase += gate.phase
            else:
                self.global_phase(gate.phase)

    def global_phase(self, phase: Real) -> None:
        """On some qubit that is there. With none, it cannot be observed."""
        live = (qubit for named in self.body.scopes[0].values() for qubit in qubits_in(named.place))
        if qubit := next((each for each in live if each.measured_by is None), None):
            self.apply([qubit], lambda names: [(names[0], call("globalPhase", phase, Code(names[0])).text)])

    def family(self, statement: q.GateCall) -> GateFamily:
        name = statement.gate.name
        if (family := self.gates.get(name)) is None:
            raise errors.QasmUndefined(statement.gate.span, "gate", self.gate_hint(name)).error()
        if family.angles != len(statement.arguments):
            raise errors.QasmWrongCount(statement.span, name, "angle", family.angles, len(statement.arguments)).error()
        return family

    def modified(self, statement: q.GateCall) -> ModifiedGate:
        gate = self.family(statement).at(*[as_real(self.evaluate(each)) for each in statement.arguments])
        for word, argument in reversed(statement.modifiers):
            if word == "inv":
                gate = modifiers.inverted(gate)
            elif word == "pow" and argument:
                gate = modifiers.raised(gate, self.evaluate(argument))
            else:
                self.spend(count := self.constant(argument, "the number of controls", 1) if argument else 1)
                gate = modifiers.controlled(gate, [word == "ctrl"] * count)
        return gate

    def gate_hint(self, name: str) -> str:
        for file in sorted(STANDARD_FILES, reverse=self.program.version == 3):
            if name in STANDARD_FILES[file]:
                return f'`include "{file}";` declares it.'
        return suggestion(name, self.gates, "A gate is declared before it is used.")

    def reset(self, expression: q.QasmExpression) -> None:
        for (qubit,) in self.broadcast([self.qubits(expression)]):
            if isinstance(qubit, QubitVariable) and self.region is self.outermost and qubit.is_untouched:
                continue
            if isinstance(qubit, QubitVariable) and qubit.measured_by and qubit in self.region.qubits:
                qubit.measured_by = None
                self.bind(qubit.name, "Init0 ()")
            else:
                self.apply([qubit], lambda names: [(names[0], f"reset {names[0]}")])

    def assign(self, place: Place, value: q.QasmExpression) -> None:
        sample = place.items[0] if isinstance(place, DeclaredArray) and place.items else place
        if isinstance(value, q.Measurement) and self.read(sample).type == BOOL:
            self.measure(value.qubits, place)
        else:
            self.write(place, self.evaluate(value))

    def measure(self, qubits: q.QasmExpression, into: Place | None) -> Place:
        """Returns where the outcome is, which is a new place if none is given."""
        if self.body.kind == "gate":
            raise errors.QasmMisplaced(self.span, "a measurement", "in a gate").error()
        self.has_measured, source = True, self.qubits(qubits)
        singles = self.elements(source)
        self.spend(len(singles))
        if into is None:
            bits: list[Place] = [self.variable("outcome") for _ in singles]
            into = DeclaredArray("bit", bits) if isinstance(source, DeclaredArray) else bits[0]
        targets = self.elements(into)
        if len(targets) != len(singles):
            raise errors.QasmSizesDiffer(self.span, len(singles), len(targets)).error()
        for single, target in zip(singles, targets, strict=True):
            bit = target if isinstance(target, ClassicalVariable) else self.variable("outcome")
            if isinstance(single, QubitVariable):
                name = self.use(single)
                single.measured_by = self.bind(bit.name, f"measure {name}")
            else:
                copy = self.new_qubit("copy", "")
                self.bind(copy.name, "Init0 ()")
                self.apply([single, copy], lambda names: modifiers.applications(_CNOT, names))
                self.bind(bit.name, f"measure {copy.name}")
                del self.region.qubits[copy]
            self.note_content(bit, Code(bit.name))
            if bit is not target:
                self.write(target, self.read(bit))
        return into


_CNOT = ModifiedGate("X", 1, controls=(True,))


def _index_in(pool: list[QubitVariable], qubit: Place) -> str:
    if isinstance(qubit, Picked):
        if qubit.items == pool[: len(qubit.items)]:
            return qubit.index.text
        return f"at {qubit.index.text} {vector([_index_in(pool, item) for item in qubit.items])}"
    assert isinstance(qubit, QubitVariable)
    return str(pool.index(qubit))
