"""What can go wrong while a tree is simulated: an assertion is false, a branch is impossible, or a limit is met."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class _AboutTermination(Diagnostic):
    span: Span | None
    gate: str
    label = "asserted here"
    hint = "Undo what was done to the qubit before ending it. To throw a qubit away in any state, use `discard`."


class FalseTermination(_AboutTermination):
    """A `Term0` or `Term1` met a qubit that might measure the other value."""

    code = "runtime.false-termination"
    claimed: int
    chance: float

    @property
    def message(self) -> str:
        other = 1 - self.claimed
        found = f"it would measure {other} with probability {self.chance:.3g}"
        if self.chance > 1 - 1e-6:
            found = f"it is |{other}⟩"
        return f"`{self.gate}` asserts that its qubit is |{self.claimed}⟩, but {found}"


class FalseTerminationOnSomeInput(_AboutTermination):
    """A `Term0` or `Term1` does not hold for every input, so the circuit has no matrix and is no channel."""

    code = "runtime.false-termination-on-some-input"
    wanted: Literal["unitary", "channel"]

    @property
    def message(self) -> str:
        lack = "has no unitary matrix" if self.wanted == "unitary" else "is not a channel, and cannot be compared"
        return f"`{self.gate}` does not hold for every input, so this circuit {lack}"


class ImpossibleBranch(Diagnostic):
    """The circuit follows outcomes of lifts that have probability 0."""

    code = "runtime.impossible-branch"
    outcomes: Mapping[str, bool]

    @property
    def message(self) -> str:
        outcomes = ", ".join(f"{name} = {int(value)}" for name, value in self.outcomes.items())
        return f"the branch {outcomes} cannot happen: its probability is 0"


class ImpossibleChosenBranch(ImpossibleBranch):
    """The branch that `branch=` names has probability 0."""

    code = "runtime.impossible-chosen-branch"
    hint = "Leave `branch=` out to see the branches that can."


class ChosenBranchNeverEnds(Diagnostic):
    code = "limit.chosen-branch-never-ends"
    message = "no such branch of this circuit was found to end"
    hint = "It may never stop lifting. `:set max_lifts N` lets the search go on for longer."


class SimulatedBranchTooLong(Diagnostic):
    code = "limit.simulated-branch-too-long"
    most: int
    message = "this program has lifted {most:,} times along one branch, and has not stopped"
    hint = "Check that its recursion ends on some outcome. `:set max_lifts N` raises the limit."


class ExactAnswerTooLarge(Diagnostic):
    code = "limit.exact-answer-too-large"
    counted: Literal["branches", "outcomes"]
    most: int
    message = "an exact answer would need more than {most:,} {counted}"
    hint = "`:run` samples instead, and needs only those that come up. `:set max_branches N` raises the limit."


class BranchesExceedMemory(Diagnostic):
    code = "limit.branches-exceed-memory"
    qubits: int
    message = "the branches of this simulation, of {qubits:,} qubits each, do not fit in memory together"
    hint = "`:run` with fewer shots follows fewer branches. Ending a qubit early frees its room."


class MixedStateTooWide(Diagnostic):
    code = "limit.mixed-state-too-wide"
    qubits: int
    most: int
    message = "these {qubits} qubits are in a mixed state, whose density matrix is too large to show"
    hint = "Ask for the state of at most {most} of them."


class TooManyInputQubits(Diagnostic):
    code = "limit.too-many-input-qubits"
    qubits: int
    most: int
    message = "this circuit takes {qubits:,} qubits, and a whole matrix can be worked out for at most {most}"
    hint = "Try it at a smaller size, or on chosen inputs with `:probs` or `:state`."
