"""A configuration (C, M): the circuit that has been built so far, and the term that is left."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pq_kernel.circuit.ops import DynLift, Op
from pq_kernel.circuit.wires import Bit, Wire
from pq_kernel.core import Term
from pq_kernel.interpret.evaluation_contexts import Frame
from pq_kernel.interpret.runtime_terms import WireLabel


class Appended(NamedTuple):
    """An operation, with the labels that it takes and the new ones that it gives."""

    op: Op
    name: str
    inputs: tuple[WireLabel, ...]
    outputs: tuple[WireLabel, ...]


class LabelledCircuit(NamedTuple):
    """One branch of a circuit. A lift in it has the outcome that the branch follows.

    A "scratch" circuit is for working out a shape, so it records nothing, and has `()` for each wire.
    """

    purpose: Literal["main", "box", "scratch"] = "main"
    inputs: tuple[WireLabel, ...] = ()
    entries: tuple[Appended, ...] = ()
    next_wire: int = 0
    next_label: int = 0

    @property
    def ops(self) -> list[Op]:
        return [entry.op for entry in self.entries]

    @property
    def outputs(self) -> list[WireLabel]:
        """The labels that no operation has taken, in the order of their wires."""
        taken = {label for entry in self.entries for label in entry.inputs}
        made = [*self.inputs, *[label for entry in self.entries for label in entry.outputs]]
        return sorted([label for label in made if label not in taken], key=lambda label: label.wire)

    @property
    def outcomes(self) -> dict[str, bool]:
        return {op.name: bool(op.outcome) for op in self.ops if isinstance(op, DynLift)}

    def with_input(self, kind: type[Wire]) -> tuple[LabelledCircuit, WireLabel]:
        circuit, [label] = self._labelling([kind(self.next_wire)])
        return circuit._replace(inputs=(*self.inputs, label)), label

    def append(
        self, op: Op, name: str, inputs: Sequence[WireLabel], outputs: Sequence[Wire]
    ) -> tuple[LabelledCircuit, tuple[WireLabel, ...]]:
        circuit, labels = self._labelling(outputs)
        return circuit._replace(entries=(*self.entries, Appended(op, name, tuple(inputs), labels))), labels

    def lifting(self, bit: WireLabel, stem: str, outcome: bool) -> LabelledCircuit:
        """The lift is called `stem`, with a number if this branch has one of that name already."""
        taken = self.outcomes
        name, number = stem or "lift_1", 1
        while name in taken:
            number += 1
            name = f"{stem or 'lift'}_{number}"
        return self.append(DynLift(Bit(bit.wire), name, outcome), "lift", [bit], ())[0]

    def _labelling(self, wires: Sequence[Wire]) -> tuple[LabelledCircuit, tuple[WireLabel, ...]]:
        labels = tuple([WireLabel(f"ℓ{number}", wire) for number, wire in enumerate(wires, self.next_label)])
        next_wire = max([self.next_wire, *[wire + 1 for wire in wires]])
        return self._replace(next_wire=next_wire, next_label=self.next_label + len(labels)), labels


class Configuration(NamedTuple):
    """The whole term is `term` inside `context`."""

    circuit: LabelledCircuit
    term: Term
    context: Frame | None = None
