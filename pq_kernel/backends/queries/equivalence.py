"""Whether two circuits are the same channel, and an input and a branch that show it when they are not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from pq_kernel.backends.engine.mixtures import likeliest, name_wires
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.queries.channel_errors import TooManyInputBits
from pq_kernel.backends.queries.channels import (
    Channel,
    ClassicalPart,
    SessionBranch,
    by_branch,
    channel_of,
    distance,
    without_spares,
)
from pq_kernel.backends.queries.correlations import depends_on_spares, is_pure
from pq_kernel.backends.queries.value_equality import ValueNumbers
from pq_kernel.backends.result_types import Equivalence, Progress, State, Witness
from pq_kernel.circuit.gates.gate_table import ROOT_HALF
from pq_kernel.circuit.trees import Tree
from pq_kernel.circuit.wires import Bit, Wire
from pq_kernel.limits import Limits

_ROUNDING = 1e-9
_MOST_BITS = 12
_MOST_RESULTS = 8  # shown for each circuit
_MOST_NAMED = 12  # values that describe a branch
_MOST_QUOTED = 60  # characters of a value
_CLEARLY_APART = 0.6  # the share of the widest gap at which a plainer input is preferred
# Their density matrices span all others, so channels that agree on every product of them are equal.
_PROBES = {"|0⟩": (1, 0), "|1⟩": (0, 1), "|+⟩": (ROOT_HALF, ROOT_HALF), "|i⟩": (ROOT_HALF, ROOT_HALF * 1j)}
_DIGITS = {"False": "0", "True": "1"}


@dataclass(frozen=True)
class Agreement(Equivalence):
    """Two equal states, with what it takes to tell whether they stay equal when more is observed."""

    channels: Sequence[Channel] = ()

    def is_pure(self) -> bool:
        return all(is_pure(without_spares(channel)) for channel in self.channels)

    def has_qubits(self) -> bool:
        """In the result itself."""
        return any(len(mixture.qubits) > case.shared + case.spare for case, mixture in self.channels[0].items())

    def depends_on_spares(self) -> bool:
        return any(depends_on_spares(channel) for channel in self.channels)


def equivalent(
    first: Tree, second: Tree, limits: Limits | None = None, progress: Progress | None = None, within: float = 0.0
) -> Equivalence:
    """Compare the results, quantum and classical, on every input. Global phase and other lifts are ignored.

    Reals in the results may be off by `within`. Two trees that are equal give an `Agreement`.
    """
    if list(map(type, first.inputs)) != list(map(type, second.inputs)):
        return Equivalence(
            False, f"The first takes {_describe_inputs(first)}, and the second {_describe_inputs(second)}."
        )
    numbers = ValueNumbers(within, lambda one, other: equivalent(one, other, limits, progress, within).equal)
    most_unexplored, channels = 0.0, []
    for bits in _bit_inputs(first):
        found = [channel_of(tree, _given(tree, bits), numbers, limits, progress) for tree in (first, second)]
        channels, unexplored = [channel for channel, _ in found], [rest for _, rest in found]
        most_unexplored = max(most_unexplored, *unexplored)
        one, other = map(without_spares, channels)
        if distance(one, other) > _ROUNDING + sum(unexplored):
            return replace(_difference(first, bits, one, other), unexplored=most_unexplored)
    return Agreement(True, unexplored=most_unexplored, channels=channels)


def _describe_inputs(tree: Tree) -> str:
    kinds = [type(wire).__name__ for wire in tree.inputs]
    if len(kinds) > 4 and len(set(kinds)) == 1:
        return f"{len(kinds):,} {kinds[0].lower()}s"
    return " * ".join(kinds) or "no wires"


def _bit_inputs(tree: Tree) -> Iterator[tuple[bool, ...]]:
    bits = sum(isinstance(wire, Bit) for wire in tree.inputs)
    if bits > _MOST_BITS:
        raise TooManyInputBits(bits, _MOST_BITS).error()
    return product((False, True), repeat=bits)


def _given(tree: Tree, bits: tuple[bool, ...]) -> dict[Wire, bool]:
    return dict(zip([wire for wire in tree.inputs if isinstance(wire, Bit)], bits, strict=True))


def _difference(tree: Tree, bits: tuple[bool, ...], one: Channel, other: Channel) -> Equivalence:
    place, one, other = _telling_branch(one, other)
    inputs, one, other = _telling_input(tree, bits, one, other)
    gaps = {case: distance(_only(one, case), _only(other, case)) for case in sorted(one | other)}
    telling = sorted(gaps, key=lambda case: -gaps[case])[:_MOST_RESULTS]
    if inputs:
        reason = f"They differ on the input {', '.join(f'{name} = {state}' for name, state in inputs)}."
    else:
        reason = f"They differ on the branch {place}." if place else "They give different results."
    if telling[0].shared:
        reason += " Each is shown with the session's other qubits, since the difference is in how it relates to them."
    texts = [{ours[case].value for case in ours.keys() - theirs} for ours, theirs in ((one, other), (other, one))]
    if texts[0] & texts[1]:
        reason += " Their results print alike, but hold different circuits, types or constructors."
    elif all(len(unmatched) == 1 for unmatched in texts) and len(one) == len(other) == 1:
        reason += " The first gives `{}`, and the second `{}`.".format(*[min(each)[:_MOST_QUOTED] for each in texts])
    return Equivalence(False, reason, Witness(inputs, _results(one, telling), _results(other, telling)))


def _telling_branch(one: Channel, other: Channel) -> tuple[str, Channel, Channel]:
    """The first branch on which they are clearly apart, in words, and each channel given that branch."""
    ours, theirs = by_branch(one), by_branch(other)
    gaps = {branch: distance(ours.get(branch, {}), theirs.get(branch, {})) for branch in sorted(ours | theirs)}
    widest = max(gaps.values())
    branch = next(branch for branch, gap in gaps.items() if gap >= _CLEARLY_APART * widest)
    return describe_branch(branch, list(gaps)), _normalised(ours.get(branch, {})), _normalised(theirs.get(branch, {}))


def describe_branch(branch: SessionBranch, branches: Sequence[SessionBranch]) -> str:
    """Such as "u = 1, m = 0". What is so on all the branches goes unsaid."""
    told = [fact for fact in dict.fromkeys(branch) if not all(fact in other for other in branches)]
    words = [f"{name} = {_DIGITS.get(text, text[:_MOST_QUOTED])}" for name, text in told[-_MOST_NAMED:]]
    return ", ".join(["…"] * (len(told) > _MOST_NAMED) + words)


def _normalised(channel: Channel) -> Channel:
    scale = sum(mixture.probability for mixture in channel.values()) ** 0.5
    return {case: replace(mixture, parts=[mixture.factor / scale]) for case, mixture in channel.items()}


def _fed(channel: Channel, probe: str) -> Channel:
    """The channel on its other inputs, when its first is in that state."""
    zero, one = _PROBES[probe]
    fed = {}
    for case, mixture in channel.items():
        low, high = np.split(mixture.factor, 2)
        fed[case] = replace(mixture, parts=[(zero * low + one * high) / ROOT_HALF])
    return fed


def _telling_input(
    tree: Tree, bits: tuple[bool, ...], one: Channel, other: Channel
) -> tuple[tuple[tuple[str, str], ...], Channel, Channel]:
    """Fix the inputs one by one, each to the plainest state that leaves the channels clearly apart."""
    values = iter(bits)
    inputs = []
    for wire, name in zip(tree.inputs, name_wires(tree.inputs, tree.input_names).values(), strict=True):
        if isinstance(wire, Bit):
            inputs.append((name, str(int(next(values)))))
            continue
        gaps = {probe: distance(_fed(one, probe), _fed(other, probe)) for probe in _PROBES}
        probe = next(probe for probe, gap in gaps.items() if gap >= _CLEARLY_APART * max(gaps.values()))
        one, other = _fed(one, probe), _fed(other, probe)
        inputs.append((name, probe))
    return tuple(inputs), one, other


def _only(channel: Channel, case: ClassicalPart) -> Channel:
    return {case: channel[case]} if case in channel else {}


def _results(channel: Channel, cases: list[ClassicalPart]) -> tuple[State, ...]:
    possible = {case: mixture for case, mixture in channel.items() if mixture.probability > 1e-18}
    shown = {case: possible[case] for case in cases if case in possible} or possible
    by_number = {str(case.value): mixture for case, mixture in shown.items()}
    return tuple(mixture.state({}) for mixture in likeliest(by_number, _MOST_RESULTS))
