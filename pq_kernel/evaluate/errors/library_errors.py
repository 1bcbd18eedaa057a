"""Arguments that the modules for states and oracles cannot use."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic, Label, at
from pq_kernel.source import Span

MAY_NEVER_HAPPEN = (
    "Perhaps no input gets here, but there are too many to try. An oracle's circuit is made from every arm of its "
    "function, so guard this with the very test that it needs, as in `if y == 0 then 0 else div x y`."
)


class AmplitudesAllZero(Diagnostic):
    code = "runtime.amplitudes-all-zero"
    message = "every amplitude is 0, so this is not a state"
    hint = "The amplitudes are scaled to length 1 for you, but at least one must differ from 0."


class OracleNotClassical(Diagnostic):
    code = "effect.oracle-not-classical"
    span: Span | None
    culprit: Span | None
    message = "an oracle is made from a function on Bools alone, but this one uses qubits"
    hint = "It may not apply a gate, measure or lift. For a random secret, measure first, outside the function."

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, "the oracle is made here") + at(self.culprit, "its function uses a qubit here")


class OracleTooComplex(Diagnostic):
    code = "limit.oracle-too-complex"
    inputs: int
    most_tabulated: int
    message = "this function of {inputs} bits has too many cases to turn into a circuit"
    hint = (
        "Bools and arithmetic on Nats become gates. A Real, a list's length or a depth of recursion that depends on "
        "the input is taken case by case, as is a running total that each arm of an `if` passes on to a call of its "
        "own. With at most {most_tabulated} bits, any function will do."
    )
