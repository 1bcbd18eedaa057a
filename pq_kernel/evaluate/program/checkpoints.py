"""Where one branch of a session stands between two statements.

A session must not run again from its first statement each time that it grows by one. So the end of each statement is
kept, on each branch that is reached, with all that a later statement needs: values, wires and what is known of lifts.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pq_kernel.circuit.conditions import TRUE, Condition
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.core import Var
from pq_kernel.evaluate.branching.path_state import Knowledge, PathState
from pq_kernel.evaluate.ir.spines import is_named
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.runtime.naming import wire_names
from pq_kernel.evaluate.values.representation import OTHER_TYPE, Value

_Names = tuple[dict[int, str], "_Names | None"]  # the latest names of wires, and those given before
_NAMES_COPIED = 64  # fewer than this are copied forward rather than referred to


class Checkpoint:
    """Holds what its statement added, and refers to the one before for the rest. It never changes once made."""

    def __init__(self, next_wire: int = 0, names: Mapping[int, str] | None = None) -> None:
        self.previous: Checkpoint | None = None
        self.bindings: dict[Var, Value] = {}
        self.owned: dict[Var, Sequence[Wire]] = {}  # the wires of those; a variable that is used up has none
        self.names: _Names = (dict(names or {}), None)
        self.first_names: _Names = ({}, None)  # each wire has its first statement variable only
        self.shown: Value = ()  # the value of a run that binds nothing
        self.next_wire = next_wire
        self.knowledge = Knowledge()
        self.name_counts: Mapping[str, int] = {}
        self.size = 0  # operations since the start of the circuit
        self.lifts = 0  # not counting sampled ones
        self.guarded = 0  # those of them that only an arm makes
        self.outcomes: Condition | None = TRUE  # see `PathState.outcomes`; None if too hard to say
        self.qubits = 0  # in live variables
        self.bits = 0

    def values(self, variables: Sequence[Var]) -> tuple[Value, ...]:
        found = self._latest(variables)
        return tuple([found[var].bindings[var] if var in found else OTHER_TYPE for var in variables])

    def wires(self, variables: Sequence[Var]) -> dict[Var, Sequence[Wire]]:
        """The wires of those variables that own any."""
        return {var: end.owned[var] for var, end in self._latest(variables).items() if var in end.owned}

    def _latest(self, variables: Sequence[Var]) -> dict[Var, Checkpoint]:
        found: dict[Var, Checkpoint] = {}
        missing = set(variables)
        checkpoint: Checkpoint | None = self
        while missing and checkpoint is not None:
            for var in checkpoint.bindings.keys() & missing:
                found[var] = checkpoint
                missing.remove(var)
            checkpoint = checkpoint.previous
        return found

    def after(
        self,
        builder: Builder,
        path: PathState,
        known: dict[Var, Value],
        consumed: Sequence[Var],
        bound: Sequence[Var] | None,
        result: Value,
        owned: Sequence[Sequence[Wire]],
    ) -> Checkpoint:
        """`owned` has the wires of each variable that is `bound`."""
        end = Checkpoint(builder.next_wire)
        end.previous = self
        end.bindings = known  # copied forward, so that a variable in regular use is always found nearby
        end.owned = self.wires(list(known))
        end.knowledge = path.knowledge if path.forks else self.knowledge
        end.name_counts = path.name_counts if path.lifts else self.name_counts
        end.guarded, end.first_names = self.guarded + len(path.guarded), self.first_names
        end.outcomes = path.outcomes(self.outcomes)
        end.lifts = self.lifts + (0 if path.form == "sampled" else path.lifts - path.shared)
        end.qubits, end.bits = self.qubits, self.bits
        end.names = _with(self.names, {wire: name for wire, name in builder.names.items() if name})
        if bound is None:
            end.shown = result
            return end
        for var in consumed:
            end._count(end.owned.pop(var, ()), -1)
        for var, value, wires in zip(bound, result, owned, strict=True):
            end.bindings[var] = value
            if wires:
                end.owned[var] = wires
                end._count(wires, 1)
            if is_named(var):
                names = wire_names(var.name, value)
                end.names[0].update(names)
                if new := {wire: name for wire, name in names.items() if wire >= self.next_wire}:
                    end.first_names = _with(end.first_names, new)
        return end

    def _count(self, wires: Sequence[Wire], sign: int) -> None:
        qubits = sum(type(wire) is Qubit for wire in wires)
        self.qubits += sign * qubits
        self.bits += sign * (len(wires) - qubits)

    def branches(self) -> int:
        """How many branches of the enumerated form end here, if that is known."""
        assert self.outcomes is not None
        known = self.knowledge.values
        return self.outcomes.restrict(known).solutions(self.lifts - len(known))


def _with(names: _Names, new: dict[int, str]) -> _Names:
    latest, earlier = names
    return (latest | new, earlier) if len(latest) < _NAMES_COPIED else (new, names)


def flattened(names: _Names) -> dict[int, str]:
    """The latest name that each wire has there."""
    layers = [names]
    while (earlier := layers[-1][1]) is not None:
        layers.append(earlier)
    found: dict[int, str] = {}
    for layer, _ in reversed(layers):
        found.update(layer)
    return found
