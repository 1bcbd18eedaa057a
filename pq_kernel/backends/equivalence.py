"""Whether two circuits are the same channel, and an input that shows it when they are not.

A channel is taken as one Choi matrix for each classical result, and each is held as a factor F of F F†: a unitary on
ten qubits is then one column, where its Choi matrix would have 10^12 entries.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from pq_kernel.backends.results import Amplitudes, Equivalence, Progress, State, Witness
from pq_kernel.backends.walking.choi import begin_entangled, choi_walker, on_every_input, references
from pq_kernel.backends.walking.mixtures import Mixture, gather, likeliest, name_wires, narrowed, result_wires
from pq_kernel.backends.walking.search import Search, forgetfully
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Bit, Wire
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

Channel = dict[str, Mixture]

_ROUNDING = 1e-9
_MOST_BITS = 12
_MOST_RESULTS = 8  # shown for each circuit
_CLEARLY_APART = 0.6  # the share of the widest gap at which a plainer input is preferred
_ROOT_HALF = 0.5**0.5
# Their density matrices span all others, so channels that agree on every product of them are equal.
_PROBES = {"|0⟩": (1, 0), "|1⟩": (0, 1), "|+⟩": (_ROOT_HALF, _ROOT_HALF), "|i⟩": (_ROOT_HALF, _ROOT_HALF * 1j)}


def equivalent(
    first: Tree, second: Tree, limits: Limits | None = None, progress: Progress | None = None
) -> Equivalence:
    """Compare the results, quantum and classical, on every input. Global phase and other lifts are ignored."""
    if list(map(type, first.inputs)) != list(map(type, second.inputs)):
        return Equivalence(
            False, f"The first takes {_describe_inputs(first)}, and the second {_describe_inputs(second)}."
        )
    most_unexplored = 0.0
    for bits in _bit_inputs(first):
        one, one_unexplored = _channel(first, bits, limits, progress)
        other, other_unexplored = _channel(second, bits, limits, progress)
        most_unexplored = max(most_unexplored, one_unexplored, other_unexplored)
        if _distance(one, other) > _ROUNDING + one_unexplored + other_unexplored:
            witness = _witness(first, bits, one, other)
            given = ", ".join(f"{name} = {state}" for name, state in witness.inputs)
            reason = f"They differ on the input {given}." if given else "They give different results."
            return Equivalence(False, reason, witness, most_unexplored)
    return Equivalence(True, unexplored=most_unexplored)


def _describe_inputs(tree: Tree) -> str:
    kinds = [type(wire).__name__ for wire in tree.inputs]
    if len(kinds) > 4 and len(set(kinds)) == 1:
        return f"{len(kinds):,} {kinds[0].lower()}s"
    return " * ".join(kinds) or "no wires"


def _bit_inputs(tree: Tree) -> Iterator[tuple[bool, ...]]:
    bits = sum(isinstance(wire, Bit) for wire in tree.inputs)
    if bits > _MOST_BITS:
        message = f"these circuits take {bits:,} bits, and all the values of at most {_MOST_BITS} can be tried"
        raise PQError("limit", message, hint="Compare them at a smaller size.")
    return product((False, True), repeat=bits)


def _channel(
    tree: Tree, bits: tuple[bool, ...], limits: Limits | None, progress: Progress | None
) -> tuple[Channel, float]:
    """The channel on those input bits, and the probability left unexplored."""
    walker = choi_walker(limits, progress)
    bit_wires = [wire for wire in tree.inputs if isinstance(wire, Bit)]
    given: dict[Wire, bool] = dict(zip(bit_wires, bits, strict=True))

    def walk() -> tuple[Channel, float]:
        search = Search(walker, begin_entangled(tree, given))
        channel: Channel = {}
        for arrival in search.leaves():
            assert isinstance(arrival.segment.end, Leaf)
            # Outputs are named by position, so that the two circuits' results have the same text.
            gather(arrival, name_wires(result_wires(arrival.segment.end), {}), channel, list(references(tree)))
        if search.stopped is not None:
            raise search.stopped
        return channel, search.unexplored

    with on_every_input("this circuit is not a channel, and cannot be compared"):
        return forgetfully(walker, walk)


def _distance(one: Channel, other: Channel) -> float:
    total = 0.0
    for value in one.keys() | other.keys():
        if value in one and value in other:
            total += _gap(one[value].factor, other[value].factor)
        else:
            total += (one.get(value) or other[value]).probability
    return total


def _gap(first: Amplitudes, second: Amplitudes) -> float:
    """The Frobenius norm of F F† - G G†, worked out in the space that the columns span."""
    first, second = narrowed(first), narrowed(second)
    together = np.asarray(np.linalg.qr(np.hstack([first, second]), mode="r"))
    left, right = together[:, : first.shape[1]], together[:, first.shape[1] :]
    return float(np.linalg.norm(left @ left.conj().T - right @ right.conj().T))


def _fed(channel: Channel, probe: str) -> Channel:
    """The channel on its other inputs, when its first is in that state."""
    zero, one = _PROBES[probe]
    fed = {}
    for value, mixture in channel.items():
        low, high = np.split(mixture.factor, 2)
        fed[value] = replace(mixture, parts=[(zero * low + one * high) / _ROOT_HALF])
    return fed


def _witness(tree: Tree, bits: tuple[bool, ...], one: Channel, other: Channel) -> Witness:
    """Fix the inputs one by one, each to the plainest state that leaves the channels clearly apart."""
    values = iter(bits)
    inputs = []
    for wire, name in zip(tree.inputs, name_wires(tree.inputs, tree.input_names).values(), strict=True):
        if isinstance(wire, Bit):
            inputs.append((name, str(int(next(values)))))
            continue
        gaps = {probe: _distance(_fed(one, probe), _fed(other, probe)) for probe in _PROBES}
        probe = next(probe for probe, gap in gaps.items() if gap >= _CLEARLY_APART * max(gaps.values()))
        one, other = _fed(one, probe), _fed(other, probe)
        inputs.append((name, probe))
    differences = {value: _distance(_only(one, value), _only(other, value)) for value in sorted(one | other)}
    telling = sorted(differences, key=lambda value: -differences[value])[:_MOST_RESULTS]
    return Witness(tuple(inputs), _results(one, telling), _results(other, telling))


def _only(channel: Channel, value: str) -> Channel:
    return {value: channel[value]} if value in channel else {}


def _results(channel: Mapping[str, Mixture], values: list[str]) -> tuple[State, ...]:
    possible = {value: mixture for value, mixture in channel.items() if mixture.probability > 1e-18}
    shown = {value: possible[value] for value in values if value in possible} or possible
    return tuple(mixture.state({}) for mixture in likeliest(shown, _MOST_RESULTS))
