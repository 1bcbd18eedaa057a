"""Making and using boxed circuits."""

from __future__ import annotations

from typing import Literal

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class NoWiresForType(Diagnostic):
    code = "runtime.no-wires-for-type"
    message = "wires cannot be made for this type"
    hint = "Only a simple type has a fixed shape."


class _BoxedLift(Diagnostic):
    """A primitive that needs a fixed circuit was given one with a dynamic lift, at `span`."""

    span: Span | None
    label = "lifts here"


class ExistsBoxMeetsLift(_BoxedLift):
    code = "effect.exists-box-meets-lift"
    message = "`existsBox` needs a function that does not lift"
    hint = "The shape of its output could differ from branch to branch. Use `boxChan`."


class ChannelNotReversible(_BoxedLift):
    code = "effect.channel-not-reversible"
    done: Literal["reversed", "controlled"]
    message = "a circuit that lifts cannot be {done}"
    hint = "Only circuits that lose no information can be {done}. Measure outside the circuit, afterwards."


class WithComputedMeetsLift(_BoxedLift):
    code = "effect.with-computed-meets-lift"
    message = "the middle of `withComputed` cannot lift"


class RunCircMeetsLift(_BoxedLift):
    code = "runtime.run-circ-meets-lift"
    message = "`runCirc` cannot run a circuit that lifts"


class RunCircOnShape(Diagnostic):
    code = "runtime.run-circ-on-shape"
    message = "`runCirc` is given a circuit with another number of wires"
    hint = "Inside a type, `Unit` passes for a wire. Work the number out first, and name it in the type."


class RunCircFalseTermination(Diagnostic):
    """Under `runCirc`, a `Term0` or `Term1` met a qubit that holds the other value."""

    code = "runtime.run-circ-false-termination"
    span: Span | None
    gate: str
    asserted: bool

    @property
    def message(self) -> str:
        return f"`{self.gate}` asserts that its qubit is {self.asserted:d}, but it is {not self.asserted:d}"


class NotABooleanGate(Diagnostic):
    code = "runtime.not-a-boolean-gate"
    span: Span | None
    gate: str
    message = "`runCirc` runs only Boolean gates, and `{gate}` is not one"
    label = "applied here"
    hint = "`:run` simulates any circuit."
