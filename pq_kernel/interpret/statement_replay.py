"""The configurations that an expression starts from: after the session's statements, and with wires for its inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.interpret import gate_rules
from pq_kernel.interpret.circuit_primitives import fresh_wires, unboxed
from pq_kernel.interpret.configurations import Configuration, LabelledCircuit
from pq_kernel.interpret.evaluation_contexts import Frame
from pq_kernel.interpret.pattern_matching import matched
from pq_kernel.interpret.runtime_terms import UNIT
from pq_kernel.interpret.small_step import End, Interpreter

EarlierStatement = tuple[Term, core.Pattern, Sequence[Var]]  # its term, its pattern, and the variables that it drops


class ReplayedState(NamedTuple):
    circuit: LabelledCircuit
    values: dict[Var, Term]


def after_statements(
    interpreter: Interpreter, statements: Sequence[EarlierStatement], follows: Callable[[LabelledCircuit], bool]
) -> Iterator[ReplayedState]:
    """Each branch that is followed. One that goes wrong is left out, since the session would have refused it."""

    def ends(start: ReplayedState, index: int) -> Iterator[End]:
        term, pattern, _ = statements[index]
        binding = Frame(core.Match([term], [core.Arm([pattern], UNIT, None)], UNIT), 0, None)  # it names the lifts
        return interpreter.ends(
            Configuration(start.circuit, interpreter.substituted(term, start.values), binding), follows
        )

    first = ReplayedState(LabelledCircuit(), {})
    if not statements:
        yield first
    stack = [(first, ends(first, 0))] if statements else []
    while stack:
        (before, rest), index = stack[-1], len(stack) - 1
        end = next(rest, None)
        if end is None:
            stack.pop()
        elif not end.error and (bound := matched([statements[index][1]], [end.configuration.term])) is not None:
            circuit, values = end.configuration.circuit, before.values | bound
            for var in statements[index][2]:
                circuit = gate_rules.discard(circuit, values[var])
            after = ReplayedState(circuit, values)
            if index + 1 == len(statements):
                yield after
            else:
                stack.append((after, ends(after, index + 1)))


class Inputs(NamedTuple):
    """The types of the wires that a function takes, with None for each `force`. A circuit also has an `output`."""

    types: Sequence[Term | None] = ()
    output: Term | None = None
    is_channel: bool = False


def applied_to_wires(interpreter: Interpreter, start: ReplayedState, term: Term, inputs: Inputs) -> Configuration:
    circuit, term = start.circuit, interpreter.substituted(term, start.values)
    for type in inputs.types:
        if type is None:
            term = core.Force(term)
            continue
        type = interpreter.substituted(type, start.values)
        circuit, wires = interpreter.evaluate(circuit, fresh_wires(type))
        if inputs.output is not None:
            term = unboxed(term, type, interpreter.substituted(inputs.output, start.values), inputs.is_channel)
        term = core.App(term, wires)
    return Configuration(circuit, term)
