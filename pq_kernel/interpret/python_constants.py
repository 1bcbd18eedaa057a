"""A value that came from Python, as a term."""

from __future__ import annotations

from typing import Any

from pq_kernel import core
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.wires import Wire
from pq_kernel.core import Mode, Term
from pq_kernel.core.builtins import call
from pq_kernel.interpret.circuit_primitives import boxed_circuit
from pq_kernel.interpret.interpreter_errors import NoReductionRule
from pq_kernel.interpret.runtime_terms import UNIT, WireLabel, arguments, truth


def term_of(constant: core.Constant) -> Term:
    def convert(value: Any, type: Term) -> Term:
        if isinstance(value, Wire):
            return core.Local(WireLabel("k", value))
        if isinstance(value, int | float):
            return truth(value, type) if isinstance(value, bool) else core.Lit(value)
        if isinstance(getattr(value, "box", None), Box):
            return boxed_circuit(value.box, convert(value.input, type), convert(value.output, type)).at(type)
        if not isinstance(value, tuple):
            raise NoReductionRule(None, constant.name).error()
        if not value:
            return UNIT
        if not isinstance(value[0], core.Constructor):
            left, right = (type.var.type, type.body) if isinstance(type, core.Sigma) else (type, type)
            return core.Pair(convert(value[0], left), convert(value[1], right))
        element, cells = arguments(type)[0], []
        while len(value) > 1:
            cells.append(value)
            value = value[2]
        vector: Term = core.App(core.Ref(value[0]), element, Mode.FORALL)
        for length, (cons, item, _) in enumerate(reversed(cells)):
            typed = core.App(core.App(core.Ref(cons), element, Mode.FORALL), core.Lit(length), Mode.FORALL)
            vector = call(typed, convert(item, element), vector)
        return vector

    return convert(constant.value, constant.type)
