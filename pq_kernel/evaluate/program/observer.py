"""The trees that a comparison is made on: a circuit, or a term together with the session around it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from pq_kernel.circuit.gates.gate_table import TABLE, Gate
from pq_kernel.circuit.observations import Observation
from pq_kernel.circuit.ops import Apply, DynLift
from pq_kernel.circuit.outcomes.templates import Template
from pq_kernel.circuit.traversal.tree_rewriting import grafted
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import UNIVERSE
from pq_kernel.evaluate.frames.continuations import transparent
from pq_kernel.evaluate.program import actions
from pq_kernel.evaluate.program.checkpoints import Checkpoint
from pq_kernel.evaluate.program.lazy_tree import Start, unsimulated
from pq_kernel.evaluate.program.ownership import Ownership
from pq_kernel.evaluate.program.prober import Prober, ReusablePart, type_key
from pq_kernel.evaluate.program.program import Program
from pq_kernel.evaluate.program.statement_run import StatementRun
from pq_kernel.evaluate.runtime import boxing
from pq_kernel.evaluate.runtime.naming import wire_names
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.held_wires import surely_held
from pq_kernel.evaluate.values.leaves import template_of
from pq_kernel.evaluate.values.representation import Value, WireType, wires_of, with_wires
from pq_kernel.evaluate.values.value_printer import pieces
from pq_kernel.limits import Limits
from pq_kernel.source import Span
from pq_kernel.typecheck.type_views import TypeView

LiftOutcomes = tuple[tuple[str, bool], ...]


class ObservedContext(NamedTuple):
    """How much of the session is observed along with a result."""

    read: Sequence[Var] = ()  # classical variables
    used: Sequence[Var] = ()  # by either side; their bits are noted before a side can change them
    shared: Sequence[Var] = ()  # used by neither side; their bits are noted, and their qubits compared
    spare: Sequence[Var] = ()  # used by the other side only; their qubits are kept, but not compared
    every_lift: bool = False


class _Subject(NamedTuple):
    """What makes the result. Its fields are those of a `StatementRun`, and the result's type."""

    action: Callable[[Value], Value]
    needs: Sequence[Var]
    ownership: Ownership
    type: TypeView


@dataclass(frozen=True, eq=False)
class _SessionEnd(Leaf):
    checkpoint: Checkpoint | None = None


class Observer:
    """Makes the trees for one side of a comparison, which was written at `span`."""

    def __init__(self, program: Program, limits: Limits, span: Span) -> None:
        self._program = program
        self._machine = program.code_cache.machine
        self._limits = limits
        self._span = span
        self._prober = Prober(program.code_cache, span)
        self._trees: dict[object, Tree] = {}

    @property
    def has_called_functions(self) -> bool:
        return self._prober.has_called

    def circuit(self, circuit: ReusablePart) -> Tree:
        """By itself, with its inputs open."""
        if circuit.original not in self._trees:
            given, known = wires_of(circuit.input), circuit.input_names
            inputs = tuple([type(wire)(number) for number, wire in enumerate(given)])
            names = {number: known[wire] for number, wire in enumerate(given) if wire in known}
            runs = self._runs(self._running(circuit, inputs), ObservedContext(), ())
            start, leaf = Start(Checkpoint(len(inputs), names)), partial(self._leaf, ObservedContext())
            forms = start.forms(lambda: runs, self._limits, unsimulated, leaf=leaf)
            self._trees[circuit.original] = Tree(inputs, *forms, names, circuit.name)
        return self._trees[circuit.original]

    def circuit_in_session(self, circuit: ReusablePart, context: ObservedContext) -> Tree:
        """One that takes no wires."""
        return self._in_session(self._running(circuit, ()), context)

    def term_in_session(self, term: Term, type: TypeView, context: ObservedContext) -> Tree:
        run = actions.showing(self._program.code_cache, term)
        return self._in_session(_Subject(run.action, run.needs, run.ownership, type), context)

    def _running(self, circuit: ReusablePart, inputs: Sequence[Wire]) -> _Subject:
        original, argument = circuit.original, with_wires(circuit.input, inputs)
        if isinstance(original, CircuitValue | ChannelValue):
            action = transparent(lambda _: boxing.apply(self._machine, original, argument))
        else:
            action = transparent(lambda _: original())
        return _Subject(action, (), Ownership((), self._span, inputs=inputs), circuit.gives)

    def _in_session(self, subject: _Subject, context: ObservedContext) -> Tree:
        program, limits, leaf = self._program, self._limits, partial(self._leaf, context)
        if not context.every_lift:
            return program.followed_by(self._runs(subject, context, ()), limits, leaf)

        def after(lifted: LiftOutcomes, end: Leaf) -> Segment:
            assert isinstance(end, _SessionEnd) and end.checkpoint is not None
            start = Start(end.checkpoint)
            _, rejoined = start.forms(lambda: self._runs(subject, context, lifted), limits, unsimulated, leaf=leaf)
            return rejoined()

        session = program.followed_by([], limits, lambda end: _SessionEnd((), checkpoint=end))
        nothing_lifted: LiftOutcomes = ()
        root = cache(lambda: grafted(session.enumerated(), nothing_lifted, _past_lift, after))
        return Tree((), root, root)

    def _runs(self, subject: _Subject, context: ObservedContext, lifted: LiftOutcomes) -> list[StatementRun]:
        """The subject has a run of its own, so that branches share a continuation only if what is observed agrees."""
        known, result, probed = (Var(name, UNIVERSE) for name in ("%known", "%result", "%probed"))

        def binding(
            action: Callable[[Value], Value], needs: Sequence[Var], ownership: Ownership, binds: Var
        ) -> StatementRun:
            return StatementRun(self._machine, action, lambda value: [value], needs, ownership._replace(binds=[binds]))

        return [
            binding(partial(self._known, context, lifted), [*context.read, *context.used], Ownership(()), known),
            binding(subject.action, subject.needs, subject.ownership, result),
            binding(lambda values: self._prober.probed(values[0], subject.type), [result], Ownership([result]), probed),
            actions.showing_variables(self._program.code_cache, [known, probed, *context.shared, *context.spare]),
        ]

    def _known(self, context: ObservedContext, lifted: LiftOutcomes, values: Sequence[Value]) -> Value:
        """What is classical in the session before the run, as pairs of a name and a value."""
        known = [*lifted, *[(var.name, value) for var, value in zip(context.read, values, strict=False)]]
        for var, value in zip(context.used, values[len(context.read) :], strict=True):
            known += [(name, self._copy(bit)) for bit, name in _named(var, value, surely_held(value), Bit).items()]
        return tuple(known)

    def _copy(self, bit: Wire) -> Bit:
        builder = self._machine.builder
        copy = Bit(builder.fresh())
        builder.ledger.start(copy)
        # The bit is only read, and stays with its variable, so these operations bypass the ledger.
        builder.ops += (Apply(Gate(TABLE["Init0"]), (copy,)), Apply(Gate(TABLE["X"]), (copy,), ((bit, True),)))
        return copy

    def _leaf(self, context: ObservedContext, end: Checkpoint) -> Observation:
        def wires(variables: Sequence[Var], kind: type[Wire]) -> dict[Wire, str]:
            owned, found = end.wires(variables), dict[Wire, str]()
            for var, value in zip(variables, end.values(variables), strict=True):
                found |= _named(var, value, owned.get(var, ()), kind)
            return found

        shown = end.shown
        for _ in (*context.shared, *context.spare):
            shown = shown[0]
        noted, value = shown
        known = [(name, pieces(part, self._limits)) for name, part in noted]
        known += [(name, (bit,)) for bit, name in wires(context.shared, Bit).items()]
        shared, spare = wires(context.shared, Qubit), wires(context.spare, Qubit)
        return Observation(
            (*pieces(value, self._limits), *[piece for _, part in known for piece in part], *shared, *spare),
            {int(wire): name for wire, name in (shared | spare).items()},
            find_template=partial(self._template, value),
            known=tuple([(name, len(part)) for name, part in known]),
            shared=len(shared),
            spare=len(spare),
        )

    def _template(self, value: Value) -> Template:
        labels = (
            self.circuit(part) if isinstance(part, ReusablePart) else type_key(part) for part in _opaque_parts(value)
        )
        nodes = template_of(value).nodes
        return Template(
            [node._replace(label=next(labels)) if node.kind in ("circuit", "type") else node for node in nodes]
        )


def _named(var: Var, value: Value, wires: Sequence[Wire], kind: type[Wire]) -> dict[Wire, str]:
    names = wire_names(var.name, value)
    return {wire: names.get(wire, var.name) for wire in wires if type(wire) is kind}


def _opaque_parts(value: Value) -> Iterator[Value]:
    """From left to right, and a shared one each time that it occurs."""
    pending = [value]
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            pending += part[::-1]
        elif isinstance(part, ReusablePart | WireType):
            yield part


def _past_lift(lifted: LiftOutcomes, segment: Segment, answer: bool) -> LiftOutcomes:
    """In the enumerated form, the last operation before a fork is the dynamic lift that the fork asks about."""
    lift = segment.ops[-1]
    assert isinstance(lift, DynLift)
    return (*lifted, (lift.name, answer))
