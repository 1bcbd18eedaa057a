"""Every kind of operation, through a visitor and through the questions about its wires."""

from typing import get_args

import pytest
from support.circuits import box, op, qubits

from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.ops import Call, Conditional, DynLift, Op
from pq_kernel.circuit.traversal.flattening import FlatVisitor
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.traversal.op_wires import renamed, wires_in_and_out, wires_touched
from pq_kernel.circuit.wires import Bit, Qubit

GATE = op("Meas", 1)
CALL = Call(box(1, op("H", 0), op("T", 0)), qubits(2), qubits(2), ((Qubit(3), False),))
LIFT = DynLift(Bit(1), "u")
CONDITIONAL = Conditional(variable(1), [op("X", 4), CALL])
OPS = [GATE, CALL, LIFT, CONDITIONAL]


class Recorder(FlatVisitor):
    def __init__(self):
        self.seen = []

    def on_gate(self, op):
        self.seen.append((op.gate.name, op.wires, op.controls))

    def on_lift(self, op):
        self.seen.append(op.name)

    def on_conditional_gates(self, condition, gates):
        self.seen.append((condition, [each.gate.name for each in gates]))


def test_each_kind_has_a_method_that_no_visitor_can_leave_out():
    assert set(map(type, OPS)) == set(get_args(Op))
    methods = {name: lambda self, op, name=name: name for name in OpVisitor.__abstractmethods__}
    visitor = type("Namer", (OpVisitor,), methods)()
    assert [visitor.visit(each) for each in OPS] == ["on_gate", "on_call", "on_lift", "on_conditional"]
    with pytest.raises(AssertionError):
        visitor.visit(object())


def test_a_flat_visitor_sees_the_gates_of_calls_on_their_outer_wires():
    recorder = Recorder()
    recorder.visit_all(OPS)
    inside = [(name, (2,), ((3, False),)) for name in "HT"]
    assert recorder.seen == [("Meas", (1,), ()), *inside, "u", (variable(1), ["X", "H", "T"])]


def test_the_wires_of_each_kind():
    assert list(map(wires_in_and_out, OPS)) == [((1,), (1,)), ((2,), (2,)), ((1,), ()), ((), ())]
    assert [type(wire) for (wire,) in wires_in_and_out(GATE)] == [Qubit, Bit]
    assert list(map(wires_touched, OPS)) == [[1], [2, 3], [1], [4, 2, 3]]


def test_renaming_leaves_lifted_bits_alone():
    ops = [renamed(each, {1: 11, 3: 13, 4: 14}) for each in OPS]
    assert list(map(wires_touched, ops)) == [[11], [2, 13], [1], [14, 2, 13]]
    assert (ops[1].controls, type(ops[0].wires[0]), ops[3].condition) == (((13, False),), Qubit, variable(1))
