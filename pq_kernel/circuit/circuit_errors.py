"""The mistakes that are found in a circuit, or in a request about one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pq_kernel.errors import Diagnostic

if TYPE_CHECKING:
    from pq_kernel.source import Span

_MOST_LISTED = 8
_MAY_NEVER_STOP = "It may never stop lifting. Bound the number of rounds"


# Gates and boxes


class IrreversibleCircuit(Diagnostic):
    code = "effect.irreversible-circuit"
    span: Span | None
    gate: str
    discards: bool  # otherwise it measures
    wanted: str  # "reversed" or "controlled"
    message = "a circuit that {verb} cannot be {wanted}"
    label = "`{gate}` {verb} here"
    hint = "Only circuits that lose no information can be {wanted}. Measure outside the circuit, afterwards."

    @property
    def verb(self) -> str:
        return "discards a bit" if self.discards else "measures"


class BitLogicNotReversible(Diagnostic):
    code = "effect.bit-logic-not-reversible"
    span: Span | None
    message = "a circuit that starts or ends a bit cannot be reversed"
    hint = "Of the logic on bits, only `BNot` can be undone. Reversible logic is on qubits: `X`, `CNOT` and `CCX`."


class BitLogicUnderQubit(Diagnostic):
    code = "effect.bit-logic-under-qubit"
    span: Span | None
    message = "logic on bits cannot be controlled by a qubit"
    hint = "A bit that depended on the qubit would measure it. Measure it first, and use `controlBit`."


class UncontrollableGate(Diagnostic):
    code = "effect.uncontrollable-gate"
    span: Span | None
    gate: str
    message = "gate `{gate}` cannot be controlled, because its outputs are not its inputs"
    label = "applied here"


class ControlledBitReordering(Diagnostic):
    code = "effect.controlled-bit-reordering"
    message = "a circuit that reorders classical bits cannot be controlled"
    hint = "Whether the bits are exchanged would depend on the control. Return them in the order they came."


class OpaqueGate(Diagnostic):
    code = "backend.opaque-gate"
    span: Span | None
    gate: str
    message = "gate `{gate}` has no known matrix"
    label = "applied here"
    hint = (
        "A declared gate can be drawn, counted and reversed. To run it, define it from other gates, "
        "or give its matrix with `Session.define` in Python."
    )


class TooManyFlatGates(Diagnostic):
    code = "limit.too-many-flat-gates"
    gates: int
    most: int
    message = "this circuit has {shown} gates, and at most {most:,} can be run or exported"
    hint = "`:count` and `:draw` work at any size. `:set max_gates N` changes the limit."

    @property
    def shown(self) -> str:
        return f"{self.gates:,}" if self.gates < 10**30 else f"about 2^{self.gates.bit_length() - 1}"


# Trees that may be endless


class _EndlessTree(Diagnostic):
    hint = _MAY_NEVER_STOP + ", or raise the limit with `:set max_lifts N`."


class NoLeafFound(_EndlessTree):
    code = "limit.no-leaf-found"
    lifts: int
    message = "no branch of this circuit was found to end within {lifts:,} lifts"


class TreeTooDeep(_EndlessTree):
    code = "limit.tree-too-deep"
    most: int
    message = "this circuit has a branch that forks more than {most:,} times"


class TreeTooWide(Diagnostic):
    code = "limit.tree-too-wide"
    most: int
    message = "this circuit has more than {most:,} different branches"
    hint = _MAY_NEVER_STOP + ", or raise the limit with `:set max_branches N`."


class NoLeafToCount(Diagnostic):
    code = "limit.no-leaf-to-count"
    message = "no branch of this circuit was found to end, so it cannot be counted"
    hint = _MAY_NEVER_STOP + "."


# Listing and choosing branches


class LeafLimitNotWhole(Diagnostic):
    code = "syntax.leaf-limit-not-whole"
    given: object
    message = "`limit` must be a whole number, not `{given}`"


class MalformedBranch(Diagnostic):
    code = "syntax.malformed-branch"
    written: str
    message = "`{written}` does not choose a branch"
    hint = "Give each lift's name and its outcome, as in `branch=u:1,s:0`."


class ContradictoryBranch(Diagnostic):
    code = "syntax.contradictory-branch"
    name: str
    message = "`{name}` cannot be both 0 and 1"
    hint = "Name each lift once."


class BranchNotSampled(Diagnostic):
    code = "runtime.branch-not-sampled"
    name: str
    measured: bool
    message = "`{name}` was measured as {measured:d}"
    hint = "With `:set lifting sample` there is only the branch that was measured."


class UnknownLift(Diagnostic):
    code = "scope.unknown-lift"
    name: str
    known: tuple[str, ...]
    message = "there is no lift named `{name}` on this branch"

    @property
    def hint(self) -> str:
        if not self.known:
            return "This circuit lifts nothing, so it has only one branch."
        listed = ", ".join(f"`{name}`" for name in self.known[:_MOST_LISTED])
        return f"Its lifts are {listed}{', …' if len(self.known) > _MOST_LISTED else ''}."


# Outcomes in Python


class OpaqueOutcome(Diagnostic):
    code = "type.opaque-outcome"
    holds: Literal["function", "circuit", "type"]
    message = "this outcome holds a {holds}, which has no Python value"


class TextOnlyOutcome(Diagnostic):
    code = "type.text-only-outcome"
    message = "only the text of this outcome was kept, so it has no Python value"
