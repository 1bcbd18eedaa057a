"""The primitives that are not compiled inline, by their declared names. Each takes the machine first."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType

from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.evaluate.runtime import amplitude_scaling, arithmetic, boolean_circuits, boxing, evolution, indexing
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import OTHER_TYPE, Value

BOXING = ("box", "boxChan", "existsBox")  # these also take a `BoxLabel`


def _oracles() -> ModuleType:
    from pq_kernel.evaluate.runtime import oracle_recording  # a session starts without it

    return oracle_recording


PRIMITIVES: dict[str, Callable[..., Value]] = {
    **arithmetic.PRIMITIVES,
    "dynlift": Machine.lift,
    "discard": Machine.discard,
    "fresh": boxing.fresh,
    "derived": lambda machine: OTHER_TYPE,
    "box": boxing.box,
    "boxChan": boxing.box,
    "existsBox": boxing.exists_box,
    "unbox": boxing.apply,
    "unboxChan": boxing.apply,
    "reverse": boxing.reverse,
    "control": boxing.control_by(Qubit),
    "controlBit": boxing.control_by(Bit),
    "controlled": boxing.controlled,
    "withComputed": boxing.with_computed,
    "conjugate": boxing.conjugate,
    "at": indexing.element_at,
    "takeOut": indexing.take_out,
    "putBack": indexing.put_back,
    "hermitian": evolution.hermitian,
    "trotterSteps": evolution.trotter_steps,
    "normalised": amplitude_scaling.normalised,
    "xorResult": lambda machine, function, inputs, targets: _oracles().xor_result(machine, function, inputs, targets),
    "negateWhere": lambda machine, function, inputs: _oracles().negate_where(machine, function, inputs),
    "runCirc": boolean_circuits.run_circuit,
}
