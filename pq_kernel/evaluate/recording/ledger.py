"""Which wires a circuit under construction may use.

The type checkers should rule out copying or losing a qubit, but a hole in them would give a wrong probability with no
warning. So each operation is checked against the live wires as it is recorded, and each result must hold every live
wire once. A hole in the types then ends in an internal fault, and never in a number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift, Op
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.errors import InternalFault, at
from pq_kernel.evaluate.values.held_wires import held, surely_held
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.source import Span

_KINDS = {"qubit": Qubit, "bit": Bit}


class WireFault(Exception):
    """A wire was copied or lost. Whoever knows the wires' names and the place makes an error of it, with `worded`."""

    def __init__(self, wire: Value, problem: str) -> None:
        self.wire = wire
        self.problem = problem

    def worded(self, name_of: Callable[[int], str | None], ops: Sequence[Op], place: Span | None) -> InternalFault:
        """`ops` are the operations so far, among which it looks for the wire's last gate."""
        wire = self.wire
        if type(wire) not in (Qubit, Bit):
            return InternalFault(self.problem, at(place))
        name = name_of(wire)
        subject = f"{type(wire).__name__.lower()} " + (f"`{name}`" if name else f"number {wire:d}")
        gates = (op.gate for op in reversed(ops) if isinstance(op, Apply) and wire in op.wires)
        last = next((gate for gate in gates if gate.site), None)
        labels = at(place) + (at(last.site, f"its last gate is this `{last.name}`") if last else ())
        return InternalFault(f"{subject} {self.problem}", labels)


class Ledger(OpVisitor[None]):
    """The kind of each live wire. Visiting an operation checks its wires, and takes account of what it does to them.

    The ledger of an arm lists only the wires that it has met, and asks the `outer` one about the rest.
    """

    __slots__ = ("_outer", "kinds")

    def __init__(self, wires: Iterable[Wire] = (), outer: Ledger | None = None) -> None:
        self.kinds: dict[int, type[Wire] | None] = {wire: type(wire) for wire in wires}  # None: an arm has ended it
        self._outer = outer

    def copy(self) -> Ledger:
        ledger = Ledger(outer=self._outer)
        ledger.kinds.update(self.kinds)
        return ledger

    def kind(self, wire: int) -> type[Wire] | None:
        ledger = self
        while wire not in ledger.kinds and ledger._outer is not None:
            ledger = ledger._outer
        return ledger.kinds.get(wire)

    def start(self, wire: Wire) -> None:
        self.kinds[wire] = type(wire)

    def end(self, wire: Wire) -> None:
        if self._outer is None:
            del self.kinds[wire]
        else:
            self.kinds[wire] = None

    def on_gate(self, op: Apply) -> None:
        gate, spec = op.gate, op.gate.spec
        inputs = gate.wires_in(op.wires)
        self.require((*inputs, *[wire for wire, _ in op.controls]) if op.controls else inputs, spec.name)
        for wire, kind in zip(inputs, spec.inputs, strict=True):
            if type(wire) is not _KINDS[kind]:
                raise WireFault(wire, f"is given to `{spec.name}`, which takes a {kind}")
        if spec.outputs is not spec.inputs:
            self._replace(inputs, gate.wires_out(op.wires))

    def on_call(self, op: Call) -> None:
        self.require((*op.inputs, *[wire for wire, _ in op.controls]), op.box.name)
        self._replace(op.inputs, op.outputs)

    def on_lift(self, op: DynLift) -> None:
        bit = op.source
        self.require((bit,), "dynlift")
        if type(bit) is not Bit:
            raise WireFault(bit, "is lifted without being measured")
        self.end(bit)

    def on_conditional(self, op: Conditional) -> None:
        self.visit_all(op.ops)

    def _replace(self, inputs: Sequence[Wire], outputs: Sequence[Wire]) -> None:
        for wire in inputs:
            self.end(wire)
        for wire in outputs:
            self.kinds[wire] = type(wire)

    def require(self, wires: Sequence[Wire], user: str) -> None:
        """The wires are live and distinct. `user` is the name of the gate or box that takes them, if it has one."""
        kinds = self.kinds
        for wire in wires:
            if kinds.get(wire) is not type(wire):
                self._require_live(wire, f"is given to {_called(user)}")
        if len(wires) > 1 and len(set(wires)) < len(wires):
            raise WireFault(_repeated(wires), f"was copied: {_called(user)} is given it twice")

    def _require_live(self, wire: Wire, use: str) -> None:
        if type(wire) not in (Qubit, Bit):
            raise WireFault(wire, f"something that is not a wire {use}")
        kind = self.kind(wire)
        if kind is not type(wire):
            when = "after it was measured" if kind is Bit else "after it was ended, or while something else holds it"
            raise WireFault(wire, f"was copied: it {use} {when}")
        self.kinds[wire] = kind

    def settle(self, values: Sequence[Value], whole: str) -> list[list[Wire]]:
        """The wires that each value owns. Together they must be the live wires, once each. `whole` names the values."""
        owned = [held(value) for value in values]
        wires = list(chain.from_iterable(owned))
        if len(wires) == len(self.kinds) and {wire: type(wire) for wire in wires} == self.kinds:
            return owned
        certain = [surely_held(value) for value in values]
        wires = list(chain.from_iterable(certain))
        for wire in wires:
            self._require_live(wire, f"is in {whole}")
        if len(set(wires)) < len(wires):
            raise WireFault(_repeated(wires), f"was copied: it is in {whole} twice")
        left = self.kinds.keys() - set(wires)
        for own, perhaps in zip(certain, owned, strict=True):
            for wire in perhaps:
                if wire in left and self.kinds[wire] is type(wire):
                    left.remove(wire)
                    own.append(wire)
        if left:
            number = min(left)
            raise WireFault((self.kinds[number] or Qubit)(number), f"was lost: it is never ended, and not in {whole}")
        return certain


def end_alike(then: Ledger, otherwise: Ledger, pairs: Sequence[tuple[Wire, Wire]]) -> bool:
    """Whether two arms leave the same wires alive, up to the `pairs` that their results have in each place.

    If so, whatever one arm has copied or lost the other has too, so if-conversion cannot hide it.
    """
    met = {*then.kinds, *otherwise.kinds, *chain.from_iterable(pairs)}
    others = []
    for side, ledger in enumerate((then, otherwise)):
        live = {wire: kind for wire in met if (kind := ledger.kind(wire))}
        if any(live.pop(pair[side], None) is not type(pair[side]) for pair in pairs):
            return False
        others.append(live)
    return others[0] == others[1]


def _called(user: str) -> str:
    return f"`{user}`" if user else "a circuit"


def _repeated(wires: Sequence[Wire]) -> Wire:
    seen: set[Wire] = set()
    for wire in wires:
        if wire in seen:
            break
        seen.add(wire)
    return wire
