"""Claims of `:assert` that are badly written, or that do not hold."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping

from pq_kernel.circuit.outcomes.outcome_keys import in_order
from pq_kernel.diagnostics.wording import counted
from pq_kernel.errors import Diagnostic
from pq_kernel.session.session_wording import one_line, shortened
from pq_kernel.source import Span

CLAIM_FORMS = "A claim is a Bool, `a == b`, `e : T` or `e ~ {outcome: probability}`. See `:help assert`."
_LONGEST_SHOWN = 400
_MOST_OUTCOMES_SHOWN = 8


def written_distribution(outcomes: Mapping[str, float]) -> str:
    """The likeliest outcomes, in the syntax of a claim."""
    likeliest = sorted(outcomes, key=lambda outcome: -outcomes[outcome])[:_MOST_OUTCOMES_SHOWN]
    entries = [f"{one_line(outcome)}: {outcomes[outcome]:.6g}" for outcome in sorted(likeliest, key=in_order)]
    if len(outcomes) > _MOST_OUTCOMES_SHOWN:
        entries.append("...")
    return "{" + ", ".join(entries) + "}"


class NotAClaim(Diagnostic):
    code = "type.not-a-claim"
    span: Span
    type: str
    message = "this has type `{type}`, so it is not a claim"

    @property
    def hint(self) -> str:
        return CLAIM_FORMS


class CircuitComparedWithValue(Diagnostic):
    code = "type.circuit-compared-with-value"
    span: Span
    left_type: str
    right_type: str
    message = "a value of type `{left_type}` cannot be compared with one of type `{right_type}`"
    hint = "Apply the function or circuit, and compare the result."


class NoisyEquivalence(Diagnostic):
    code = "backend.noisy-equivalence"
    span: Span
    message = "states and circuits are compared without noise"
    hint = "Make a claim about outcomes, as in `:assert noise=readout:0.1 Init1 () ~ {{1: 0.9, 0: 0.1}}`."


class ClaimedValueDiffers(Diagnostic):
    """An assertion failed: the value is not the one that was claimed."""

    code = "runtime.claimed-value-differs"
    span: Span
    expected: str
    found: str
    branch: str = ""  # such as "u = 1", if the claim fails on some branches only

    @property
    def message(self) -> str:
        return f"assertion failed on the branch {self.branch}" if self.branch else "assertion failed"

    @property
    def hint(self) -> str:
        hint = f"  expected: {shortened(self.expected, _LONGEST_SHOWN)}"
        hint += f"\n  found:    {shortened(self.found, _LONGEST_SHOWN)}"
        if self.expected == self.found:
            hint += "\nThey print alike, but differ in a part that is left out, or are of different types."
        return hint


class SidesNotEquivalent(Diagnostic):
    code = "runtime.sides-not-equivalent"
    span: Span
    reason: str  # the back end's verdict
    witness: str | None  # the two states that differ, as text
    message = "assertion failed: the two sides are not equivalent"

    @property
    def hint(self) -> str:
        return self.reason if self.witness is None else f"{self.reason}\n{textwrap.indent(self.witness, '  ')}"


# A distribution that is badly written


class _BadTable(Diagnostic):
    span: Span
    hint = "Write each outcome as `:probs` prints it, as in `{{(0, 0): 1/2, (1, 1): 1/2}}`."


class MalformedDistributionEntry(_BadTable):
    code = "syntax.malformed-distribution-entry"
    message = "an entry is an outcome, a colon and a probability"


class EmptyDistribution(_BadTable):
    code = "syntax.empty-distribution"
    message = "this distribution lists no outcome"


class UnclosedDistribution(_BadTable):
    code = "syntax.unclosed-distribution"
    message = "this distribution has no closing `}}`"


class OutcomeListedTwice(Diagnostic):
    code = "syntax.outcome-listed-twice"
    span: Span
    outcome: str
    message = "the outcome {outcome} is listed twice"


class ClaimedProbabilityOutOfRange(Diagnostic):
    code = "runtime.claimed-probability-out-of-range"
    span: Span
    value: object
    message = "a probability is from 0 to 1, and this is {value}"


class AmbiguousOutcome(Diagnostic):
    code = "type.ambiguous-outcome"
    span: Span
    written: str
    example: str
    message = "{written} stands for several different outcomes"

    @property
    def hint(self) -> str:
        return f'Write the one that you mean as `:probs` prints it, such as `"{one_line(self.example)}"`.'


# A distribution that is not the one found


class DistributionDiffers(Diagnostic):
    span: Span
    table: Span  # what follows the opening brace
    found: Mapping[str, float]

    @property
    def hint(self) -> str:
        expected = one_line(self.table.text, _LONGEST_SHOWN)
        return f"  expected: {{{expected}\n  found:    {written_distribution(self.found)}"


class ProbabilityDiffers(DistributionDiffers):
    """An assertion failed: an outcome's probability is not as claimed."""

    code = "runtime.probability-differs"
    outcome: str
    probability: float
    relation: str
    claimed: float

    @property
    def message(self) -> str:
        claimed = f"{self.relation} {self.claimed:.7g}".lstrip()
        return f"assertion failed: {self.outcome} has probability {self.probability:.7g}, not {claimed}"


class OutcomeNotListed(DistributionDiffers):
    """An assertion failed: an outcome can occur that the claim does not list."""

    code = "runtime.outcome-not-listed"
    outcome: str

    @property
    def message(self) -> str:
        probability = self.found[self.outcome]
        return f"assertion failed: {one_line(self.outcome)} is not listed, but has probability {probability:.7g}"


class UnreadableOutcome(DistributionDiffers):
    code = "runtime.unreadable-outcome"
    written: str
    message = "assertion failed: {written} is not written as `:probs` prints an outcome"


class OutcomeNearMiss(DistributionDiffers):
    """An assertion failed: a listed outcome does not occur, and one that looks like it does."""

    code = "runtime.outcome-near-miss"
    written: str
    occurring: str

    @property
    def message(self) -> str:
        return f"assertion failed: {self.written} does not occur, but {one_line(self.occurring)} does"


class ConstructorNeverPrinted(DistributionDiffers):
    """An assertion failed: a listed outcome gives a constructor the wrong number of fields."""

    code = "runtime.constructor-never-printed"
    constructor: str
    fields: int

    @property
    def message(self) -> str:
        return f"assertion failed: `:probs` prints no `{self.constructor}` with {counted(self.fields, 'field')}"
