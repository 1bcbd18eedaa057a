"""Runs a term on the interpreter, checking its type at each step, and compares the result with the compiler's."""

from collections import deque

import pytest

from pq_kernel import core
from pq_kernel.circuit.ops import Apply, lifts_among
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Fork
from pq_kernel.core.builtins import BOOL
from pq_kernel.host.recursion import recursion_limit_at_least
from pq_kernel.interpret.evaluation_contexts import plugged
from pq_kernel.interpret.runtime_terms import WireLabel, arguments, as_python, components, target_of
from pq_kernel.interpret.small_step import Interpreter
from pq_kernel.interpret.statement_replay import after_statements, applied_to_wires
from pq_kernel.session.queries.calculus_views import problem_of
from pq_kernel.source import Source
from pq_kernel.verify.observing.step_checker import wires_used


def reductions(session, expression, check_every=1, most=12, limit=100_000):
    """The first few branches, each as its circuit and its value. With `check_every=0`, no type is checked."""
    query = session._query
    checked = query.check(query.parse(Source(expression, "test").whole))
    problem, result_type = problem_of(query, session._snapshot.construction, checked)
    interpreter, found = Interpreter(budget=10**8), []
    with recursion_limit_at_least(100_000):
        for start in after_statements(interpreter, problem.statements, problem.follows_samples):
            type = interpreter.substituted(result_type, start.values)
            first = applied_to_wires(interpreter, start, problem.term, problem.inputs)
            owed = None  # the live wires that the term does not hold
            pending, steps = deque([first]), 0
            while pending and len(found) < most:
                configuration, is_value = interpreter.focus(pending.popleft())
                if check_every and (is_value or steps % check_every == 0):
                    unused = _check(configuration, type)
                    owed = unused if owed is None else owed
                    assert unused == owed, "a step has lost a wire"
                steps += 1
                assert steps < limit
                if is_value:
                    found.append(configuration)
                elif len(after := interpreter.step(configuration)) == 1:
                    pending.appendleft(after[0])
                else:
                    pending += after
            if len(found) >= most:
                break
    return found


def _check(configuration, type):
    circuit = configuration.circuit
    labels = {*circuit.inputs, *[label for entry in circuit.entries for label in entry.outputs]}
    used = wires_used(plugged(configuration.term, configuration.context), type, labels, affine=True)
    assert used <= set(circuit.outputs), "the term holds a label that a gate has taken"
    return set(circuit.outputs) - used


def assert_same_tree(session, expression, same_names=False, **options):
    """On each branch the two apply the same gates to the same wires, and give the same value."""
    tree = session.circuit(expression).tree
    ends = reductions(session, expression, **options)
    assert ends
    for circuit, value, _ in ends:
        ops, segment = [], tree.enumerated()
        answers = deque(circuit.outcomes.values())
        while True:
            ops += segment.ops
            if not isinstance(segment.end, Fork):
                break
            segment = segment.end.branch(answers.popleft())
        assert not answers
        if same_names:
            assert list(circuit.outcomes) == [lift.name for lift in lifts_among(ops)]
        theirs, ours = _Numbering(tree.inputs), _Numbering([label.wire for label in circuit.inputs])
        assert ours.listing(circuit.ops) == theirs.listing(ops)
        holes = iter([theirs[piece] for piece in segment.end.result if isinstance(piece, int)])
        nodes = [(node.kind, next(holes) if node.kind == "wire" else node.label) for node in segment.end.template.nodes]
        assert list(_atoms(value, ours)) == [atom for node in nodes if (atom := _compiled_atom(*node)) is not None]
    return ends


class _Numbering(dict):
    """Wires by the order in which they appear."""

    def __init__(self, inputs):
        super().__init__({int(wire): number for number, wire in enumerate(inputs)})

    def __missing__(self, wire):
        self[int(wire)] = len(self)
        return self[wire]

    def listing(self, ops):
        lines, thrown = [], []
        for op in flatten(ops):
            if isinstance(op, Apply):
                controls = [(self[wire], on) for wire, on in op.controls]
                parameters = [round(each, 9) if isinstance(each, float) else each for each in op.gate.parameters]
                line = op.gate.label, op.gate.name, [self[wire] for wire in op.wires], controls, parameters
            else:
                line = "lift", self[op.bit]
            # Nothing says in which order the wires of a closure are discarded.
            if isinstance(op, Apply) and op.gate.spec.measures:
                thrown.append(line)
            else:
                lines, thrown = [*lines, *sorted(thrown), line], []
        return [*lines, *sorted(thrown)]


def _atoms(value, numbering):
    """Wires, numbers, Booleans and the constructors of declared data, from left to right."""
    while isinstance(value, core.Lam) and value.mode.erased:
        value = value.body
    target, plain = target_of(value), as_python(value)
    if isinstance(value, core.Local) and isinstance(value.var, WireLabel):
        yield "wire", numbering[value.var.wire]
    elif isinstance(plain, int | float):
        yield pytest.approx(plain) if isinstance(plain, float) else plain
    elif isinstance(value, core.Pair):
        for part in components(value):
            yield from _atoms(part, numbering)
    elif isinstance(target, core.Constructor) and target.data is not BOOL:
        if target.name not in _UNNAMED:
            yield target.name
        for part in arguments(value):
            yield from _atoms(part, numbering)


_UNNAMED = ("()", "VNil", "VCons", "Nil", "Cons")


def _compiled_atom(kind, label):
    if kind == "data":
        return None if label.name in _UNNAMED else label.name
    return (kind, label) if kind == "wire" else label if kind in ("bool", "nat", "real") else None
