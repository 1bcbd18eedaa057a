"""Conditions, loops and jumps. A jump sets a flag, and what follows it runs only while no flag is set."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.classical_operators import binary
from pq_kernel.openqasm.classical_values import BOOL, INT, ClassicalValue, Truth, any_of, both, either, negation
from pq_kernel.openqasm.generated_text import Code, TextLine, after, code, indented, let_in, product
from pq_kernel.openqasm.places import ClassicalVariable
from pq_kernel.openqasm.qasm_expressions import is_plain
from pq_kernel.openqasm.quantum_statements import QuantumStatements
from pq_kernel.openqasm.translation_state import TranslatedBlock

_Action = Callable[[], object]
_MOST_UNROLLED = 20_000  # steps, after which the rest of a loop is left to run time


class ControlFlow(QuantumStatements):
    def execute(self, statement: q.Instruction) -> None:
        raise NotImplementedError

    @property
    def running(self) -> Truth:
        return negation(any_of([flag.content for _, flag in self.body.jumps]))

    def when_running(self, action: _Action) -> None:
        self.branch(self.running, partial(self._with_no_jump_taken, action))

    def _with_no_jump_taken(self, action: _Action) -> None:
        for _, flag in self.body.jumps:
            if flag.content is not False:
                self.note_content(flag, False)
        action()

    @contextmanager
    def jump_target(self, keyword: str, flag_name: str) -> Iterator[None]:
        self.body.jumps.append((keyword, self.variable(flag_name)))
        yield
        self.body.jumps.pop()

    def jump(self, statement: q.Jump) -> None:
        flag = next((flag for keyword, flag in reversed(self.body.jumps) if keyword == statement.keyword), None)
        if flag is None and statement.keyword == "end" and self.body.kind == "subroutine":
            raise errors.QasmNeedsConstant(statement.span, "whether a subroutine ends the program").error()
        if flag is None:
            where = "outside a subroutine" if statement.keyword == "return" else "outside a loop"
            raise errors.QasmMisplaced(statement.span, f"`{statement.keyword}`", where).error()
        if statement.keyword == "return" and bool(statement.value) != bool(self.body.result):
            found, wanted = ("a value", "no value") if statement.value else ("a bare `return`", "a value")
            raise errors.QasmMismatch(statement.span, wanted, found).error()
        if statement.value and self.body.result:
            self.assign(self.body.result, statement.value)
        self.note_content(flag, True)

    def block(self, statements: Sequence[q.Instruction]) -> None:
        with self.scope():
            self.in_turn(statements)

    def in_turn(self, statements: Sequence[q.Instruction]) -> None:
        for position, statement in enumerate(statements):
            if self.running is not True:
                self.when_running(partial(self.in_turn, statements[position:]))
                return
            self.execute(statement)

    def switch(self, statement: q.Switch) -> None:
        subject, labels = self.evaluate(statement.subject), set[int]()
        cases = []
        for written, body in statement.cases:
            fits: Truth = False
            for label in written:
                if (number := self.constant(label, "a `case`")) in labels:
                    raise errors.QasmMismatch(label.span, "a new value", "the value of an earlier `case`").error()
                labels.add(number)
                fits = either(fits, binary("==", subject, ClassicalValue(INT, number)).content)
            cases.append((fits, body))

        def from_case(position: int) -> None:
            if position == len(cases):
                self.block(statement.default)
            else:
                fits, body = cases[position]
                self.branch(fits, lambda: self.block(body), lambda: from_case(position + 1))

        from_case(0)

    def turn(self, body: Sequence[q.Instruction], start: _Action = tuple) -> None:
        self.spend()
        with self.scope(), self.jump_target("continue", "skipped"):
            start()
            self.block(body)

    def while_loop(self, statement: q.WhileLoop) -> None:
        test = partial(self.truth, statement.condition)

        def test_and_turn() -> None:
            self.branch(test(), lambda: self.turn(statement.body), lambda: self.jump(q.Jump(self.span, "break")))

        with self.jump_target("break", "stopped"):
            if is_plain(statement.condition):
                self.loop(test, lambda: self.turn(statement.body))
            else:
                self.loop(lambda: True, test_and_turn)

    def for_loop(self, statement: q.ForLoop) -> None:
        def turn(value: ClassicalValue) -> None:
            def start() -> None:
                type_ = self.scalar_type(statement.type) if statement.type else value.type
                self.declare(statement.variable, variable := self.variable(statement.variable.name, type_))
                self.write(variable, value)

            self.turn(statement.body, start)

        with self.scope(), self.jump_target("break", "stopped"):
            if isinstance(statement.values, q.IndexRange):
                self.count_through(statement, statement.values, turn)
                return
            values = [self.read(item) for item in self.elements(self.place(statement.values))]
            kept = [self.variable("item", value.type) for value in values]  # the body may change what they came from
            for variable, value in zip(kept, values, strict=True):
                self.write(variable, value)
            for variable in kept:
                self.when_running(partial(turn, self.read(variable)))

    def count_through(self, statement: q.ForLoop, ends: q.IndexRange, turn: Callable[[ClassicalValue], None]) -> None:
        if not (ends.start and ends.stop):
            raise errors.QasmMismatch(ends.span, "a range with both ends", "an open range").error()
        counter, stop, step = variables = [self.variable(name, INT) for name in ("counter", "bound", "stride")]
        self.store(variables, [self.whole(ends.start), self.whole(ends.stop), self.step(ends)])

        def test() -> Truth:
            is_rising = binary(">", self.read(step), ClassicalValue(INT, 0)).content
            below, above = (binary(symbol, self.read(counter), self.read(stop)).content for symbol in ("<=", ">="))
            return either(both(is_rising, below), both(negation(is_rising), above))

        def advance() -> None:
            self.store([counter], [binary("+", self.read(counter), self.read(step)).content])

        is_constant = all(self.read(each).is_constant for each in variables)
        if is_constant and len(re.findall(rf"\b{re.escape(statement.variable.name)}\b", statement.span.text)) == 1:
            times = (stop.content - counter.content) // step.content + 1
            if times > 1 and self.repeated(times, partial(turn, self.read(counter))):
                return
        self.loop(test, lambda: turn(self.read(counter)), advance)

    def repeated(self, times: int, turn: _Action) -> bool:
        """Writes `iterate`, if every turn is the same but for what it measures."""
        flags = [flag for _, flag in self.body.jumps]
        if self.body.kind == "gate" or any(each.type != BOOL or each in flags for each in self.aside(turn).after):
            return False
        region, changed = self.any_turn(turn)
        if any(each.type != BOOL or each in flags for each in changed):
            return False
        qubits, variables = self.carried(list(region.qubits), changed)
        if qubits or variables:
            lines = let_in(region.bindings, self.tuple_of(qubits, variables, region), self.span)
            start, pattern = self.argument(qubits, variables), self.rebound(qubits, variables)
            lines = after(f"iterate {times} (\\{pattern} ->", lines, self.span)
            self.bind_lines(pattern, [*lines[:-1], lines[-1]._replace(text=f"{lines[-1].text}) {start}")])
        return True

    def any_turn(self, turn: _Action) -> tuple[TranslatedBlock, list[ClassicalVariable]]:
        """A turn that assumes nothing of the variables that turns may change, and those variables."""
        changed: list[ClassicalVariable] = []

        def unknowing() -> None:
            for variable in changed:
                self.note_content(variable, Code(variable.name))
            turn()

        while True:
            region = self.aside(unknowing)
            if len(region.after) == len(changed):
                return region, changed
            changed = list(region.after)

    def loop(self, test: Callable[[], Truth], turn: _Action, advance: _Action | None = None) -> None:
        """Unrolled while constants decide it. One that will `advance` to an end is, even if it may be left early."""
        start = self.steps
        while self.running is not False and (holds := test()) is not False:
            may_be_endless = not advance and (self.running is not True or (self.steps == start and self.may_jump(turn)))
            if holds is not True or may_be_endless or self.steps - start > _MOST_UNROLLED:
                self.recursive_loop(test, lambda: (turn(), advance and advance()))
                return
            self.when_running(turn)
            if advance:
                advance()

    def may_jump(self, turn: _Action) -> bool:
        after_it = self.aside(turn).after
        return any(isinstance(after_it.get(flag), Code) for _, flag in self.body.jumps)

    def recursive_loop(self, test: Callable[[], Truth], turn: _Action) -> None:
        name, conditions = self.names.fresh("again"), []

        def tested_turn() -> None:
            conditions.append(both(self.running, test()))
            self._with_no_jump_taken(turn)

        region, changed = self.any_turn(tested_turn)
        qubits, variables = self.carried(list(region.qubits), changed)
        types = product([*["Qubit"] * len(qubits), *[each.type.held_as for each in variables]])
        again, start = self.argument(qubits, variables, region), self.argument(qubits, variables)
        pattern, span = self.rebound(qubits, variables), self.span
        yes = let_in(region.bindings, f"{name} {again}", span)
        body = self.conditional(code(conditions[-1]), yes, [TextLine(pattern, span)])
        lines = [TextLine(f"let rec {name} : {types} -> {types}", span)]
        lines += indented([TextLine(f"{name} {pattern} =", span), *indented(body, 2)], 8)
        self.bind_lines(pattern, [*lines, TextLine(f"in {name} {start}", span)])

    def argument(
        self, qubits: list[str], variables: list[ClassicalVariable], region: TranslatedBlock | None = None
    ) -> str:
        text = self.tuple_of(qubits, variables, region)
        return text if text.isidentifier() or len(qubits) + len(variables) != 1 else f"({text})"
