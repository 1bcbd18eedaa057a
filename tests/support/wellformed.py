"""Checks that a circuit uses its wires properly. Each check raises AssertionError at the first fault."""

from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift
from pq_kernel.circuit.trees import Fork
from pq_kernel.circuit.wires import Bit, Qubit

KINDS = {"qubit": Qubit, "bit": Bit}


class Wires:
    def __init__(self, inputs=()):
        self.alive, self.seen, self.lifted = {}, set(), set()
        self.change((), inputs)

    def copy(self):
        wires = Wires()
        wires.alive, wires.seen, wires.lifted = dict(self.alive), set(self.seen), set(self.lifted)
        return wires

    def need(self, wires):
        assert len(set(wires)) == len(wires), f"a wire is used twice in {wires}"
        for wire in wires:
            assert self.alive.get(wire) is type(wire), f"{type(wire).__name__} {wire} is not alive"

    def change(self, inputs, outputs, controls=()):
        self.need([*inputs, *(wire for wire, _ in controls)])
        assert len(set(outputs)) == len(outputs), f"a wire is given twice in {outputs}"
        for wire in inputs:
            del self.alive[wire]
        for wire in outputs:
            assert wire in inputs or wire not in self.seen, f"the number {wire} is used again"
            self.alive[wire] = type(wire)
            self.seen.add(wire)

    def knows(self, condition):
        assert set(condition.variables) <= self.lifted, "a condition mentions a bit that was not lifted"

    def step(self, op, boxes):
        if isinstance(op, Apply):
            spec = op.gate.spec
            assert len(op.wires) == max(len(spec.inputs), len(spec.outputs)), f"{spec.name} has the wrong arity"
            inputs = op.gate.wires_in(op.wires)
            assert list(map(type, inputs)) == [KINDS[kind] for kind in spec.inputs], f"{spec.name} on the wrong kind"
            assert not op.controls or spec.inputs == spec.outputs, f"{spec.name} has a control"
            self.change(inputs, op.gate.wires_out(op.wires), op.controls)
        elif isinstance(op, Call):
            box = op.box
            assert list(map(type, op.inputs)) == list(map(type, box.inputs)), "a call's inputs do not fit"
            assert list(map(type, op.outputs)) == list(map(type, box.outputs)), "a call's outputs do not fit"
            for wire, source in zip(op.outputs, box.sources, strict=True):
                assert wire not in op.inputs if source is None else wire == op.inputs[source], "a call renumbers a wire"
            assert not op.controls or box.plain, "a controlled call of a box that is not plain"
            self.change(op.inputs, op.outputs, op.controls)
            boxes.append(box)
        elif isinstance(op, DynLift):
            assert type(op.bit) is Bit, "a qubit is lifted"
            self.change((op.bit,), ())
            self.lifted.add(op.bit)
        elif isinstance(op, Conditional):
            self.knows(op.condition)
            before = dict(self.alive)
            for inner in op.ops:
                assert not (inner.box.measures if isinstance(inner, Call) else inner.gate.spec.measures)
                self.step(inner, boxes)
            assert self.alive == before, "a conditional starts or ends a wire"


def check_box(*boxes):
    """The boxes, and all that they call."""
    pending, done = list(boxes), set()
    while pending:
        box = pending.pop()
        if box not in done:
            done.add(box)
            wires = Wires(box.inputs)
            for op in box.ops:
                assert isinstance(op, Apply | Call), "a box lifts or branches"
                wires.step(op, pending)
            wires.change(box.outputs, ())
            assert not wires.alive, f"wires {list(wires.alive)} are left dangling"


def check_tree(tree, segments=200):
    """Both forms, breadth first, up to that many segments of each."""
    boxes = []
    for root, enumerated in ((tree.enumerated(), True), (tree.rejoined(), False)):
        pending = [(root, Wires(tree.inputs))]
        for segment, wires in pending:
            for op in segment.ops:
                wires.step(op, boxes)
            if enumerated:
                _check_enumerated(segment)
            if isinstance(segment.end, Fork):
                wires.knows(segment.end.condition)
                if len(pending) < segments:
                    pending += [(segment.end.branch(answer), wires.copy()) for answer in (False, True)]
                continue
            wires.need([piece for piece in segment.end.result if isinstance(piece, int)])
            for piece in segment.end.result:
                if isinstance(piece, Condition):
                    wires.knows(piece)
    check_box(*boxes)


def _check_enumerated(segment):
    assert not any(isinstance(op, Conditional) for op in segment.ops), "a conditional in the enumerated form"
    lifts = [op for op in segment.ops if isinstance(op, DynLift) and op.outcome is None]
    if isinstance(segment.end, Fork):
        assert lifts == [segment.ops[-1]], "a fork does not follow its one lift"
        assert segment.end.condition is variable(lifts[0].bit), "a fork is not on its lift's bit"
    else:
        assert not lifts, "a lift without a fork"
