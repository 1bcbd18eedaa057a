"""Names for lifts, wires and boxes.

Compiled code does nothing to keep them. When one is wanted, Python's stack says which calls are waiting, and each
caller's code says where it will put the result: in a variable, in a tuple, or back to its own caller.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from pq_kernel import core
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.evaluate.frames.dataflow import Dataflow, Position
from pq_kernel.evaluate.ir.routines import Unit
from pq_kernel.evaluate.ir.spines import binders, is_named, spine
from pq_kernel.evaluate.values.representation import Value, components, elements, is_data, wires_of
from pq_kernel.host.generated_code import Code, code_of
from pq_kernel.host.stack_frames import generated_callers
from pq_kernel.source import Span

_MAX_FRAMES = 40
_MAX_FRAMES_FOR_A_PLACE = 1_000

_BOUNDARIES: set[Code] = set()

F = TypeVar("F", bound=Callable[..., Any])


def boundary(function: F) -> F:
    """For a function of ours whose result is not that of the code which it calls, so no name is sought beyond it."""
    _BOUNDARIES.add(code_of(function))
    return function


def _destinations() -> Iterator[tuple[Unit, str | None, Position | None]]:
    """Follows the result of the running primitive outwards, for as long as it is handed on."""
    position: Position | None = ()
    for unit, line in generated_callers(_MAX_FRAMES, stop_at=_BOUNDARIES):
        if position is None:
            return
        unit.dataflow = unit.dataflow or Dataflow(unit)
        name, position = unit.dataflow.follow(line, position)
        yield unit, name, position


def variable_for_result() -> str:
    """The outermost variable that the running primitive's result is bound to, the user's before the library's."""
    names = {unit.routine.library: name for unit, name, _ in _destinations() if name}
    return names.get(False) or names.get(True, "")


def current_place() -> Span | None:
    """The innermost call being made in the user's code."""
    callers = generated_callers(_MAX_FRAMES_FOR_A_PLACE)
    places = (unit.spans[line] for unit, line in callers if not unit.routine.library)
    return next(filter(None, places), None)


def wire_names(name: str, value: Value) -> dict[int, str]:
    """`q` for a wire, `qs[0]` and so on for a vector, and `p.0` for the parts of anything else."""
    names: dict[int, str] = {}
    pending = [(name, value)] if wires_of(value) else []
    while pending:
        name, value = pending.pop()
        if type(value) is Qubit or type(value) is Bit:
            names[int(value)] = name
        elif type(value) is tuple and value:
            if (items := elements(value)) is not None:
                pending += [(f"{name}[{index}]", item) for index, item in enumerate(items)]
            elif is_data(value) or len(wires_of(value)) == 1:
                wires = wires_of(value)
                names.update({int(wire): f"{name}.{i}" if len(wires) > 1 else name for i, wire in enumerate(wires)})
            else:
                pending += [(f"{name}.{index}", part) for index, part in enumerate(components(value))]
    return names


class BoxLabel:
    """What the text of a boxed function says about the box's name and its inputs' names."""

    def __init__(self, function: core.Term) -> None:
        self._name = self._last_resort = ""
        self._pattern: core.Pattern | None = None
        head, arguments = spine(function)
        while isinstance(head, core.Suspend) and not arguments:
            head, arguments = spine(head.body)
        given = sum(argument is not None for argument in arguments)
        self._has_arguments = given > 0
        self._is_a_gate = not given and isinstance(getattr(head, "target", None), core.GateDefinition)
        if isinstance(head, core.Ref):
            self._last_resort = head.target.name
            self._name = "" if given and head.target.library else head.target.name
            head = getattr(head.target, "body", None) or head
        parameters, body = binders(head)
        variables = [var for var in parameters if var is not None]
        if given < len(variables):
            self._pattern = _pattern_of(variables[given], body)

    def name(self, is_one_gate: bool = False) -> str:
        """To be called by the primitive that makes the box.

        One gate says more than the name of a function that has arguments, which that name would not show.
        """
        if self._is_a_gate:
            return ""
        if self._name and not (is_one_gate and self._has_arguments):
            return self._name
        for unit, variable, position in _destinations():
            is_own_name = position == () and not (is_one_gate and any(unit.routine.parameters))
            if name := variable or (is_own_name and unit.routine.name):
                return name
        return "" if is_one_gate else self._last_resort

    def input_names(self, value: Value) -> dict[int, str]:
        names: dict[int, str] = {}
        pending = [(self._pattern, value)]
        while pending:
            pattern, value = pending.pop()
            if isinstance(pattern, core.PVar) and is_named(pattern.var):
                names.update(wire_names(pattern.var.name, value))
            elif isinstance(pattern, core.PPair):
                pending += zip((pattern.left, pattern.right), value, strict=True)
            elif isinstance(pattern, core.PCon) and pattern.fields and value[0] is pattern.constructor:
                pending += zip(pattern.fields, value[1:], strict=True)
        return names


def _pattern_of(var: core.Var, body: core.Term) -> core.Pattern:
    """The pattern that a parameter is first matched with, if it has only one."""
    if isinstance(body, core.Match):
        for index, scrutinee in enumerate(body.scrutinees):
            if isinstance(scrutinee, core.Local) and scrutinee.var is var:
                patterns = [arm.patterns[index] for arm in body.arms]
                if len(patterns) == 1 or (patterns and not isinstance(patterns[0], core.PCon)):
                    return patterns[0]
    return core.PVar(var)
