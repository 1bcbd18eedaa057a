"""A tree as a channel: one Choi matrix for each classical result.

Each is held as a factor F of F F†: a unitary on ten qubits is then one column, where its Choi matrix would have 10^12
entries. The rows are those of the reference qubits, then the result's qubits, then the shared and the spare ones.
Shared qubits are those of the session that are compared along with the result. Spare ones are the session's other
qubits, which are traced out for the comparison and looked at only to tell whether that loses anything.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

from pq_kernel.backends.engine.best_first_search import BestFirstSearch, with_speculative_forgetting
from pq_kernel.backends.engine.choi import begin_entangled, on_every_input, references
from pq_kernel.backends.engine.mixtures import Mixture, name_wires, narrowed, wires_among
from pq_kernel.backends.engine.walker import Arrival, exact_walker
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.queries.value_equality import ValueNumbers
from pq_kernel.backends.result_types import Amplitudes, Progress
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.observations import Pieces, parts_of
from pq_kernel.circuit.outcomes.templates import HOLES
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.limits import Limits

SessionBranch = tuple[tuple[str, str], ...]  # the name and the text of each value that is known of the session


class ClassicalPart(NamedTuple):
    """All that is classical at a leaf."""

    branch: SessionBranch
    value: int  # see `ValueNumbers`
    shared: int  # how many qubits
    spare: int


Channel = dict[ClassicalPart, Mixture]


def channel_of(
    tree: Tree, bits: Mapping[Wire, bool], numbers: ValueNumbers, limits: Limits | None, progress: Progress | None
) -> tuple[Channel, float]:
    """The channel on those input bits, and the probability left unexplored."""
    walker = exact_walker(limits, WorkBudget(progress), amplitudes=True)

    def walk() -> tuple[Channel, float]:
        search = BestFirstSearch(walker, begin_entangled(tree, bits))
        channel: Channel = {}
        for arrival in search.leaves():
            _add(arrival, list(references(tree)), numbers, channel)
        if search.stopped is not None:
            raise search.stopped
        return channel, search.unexplored

    with on_every_input("channel") if tree.inputs else nullcontext():
        return with_speculative_forgetting(walker, walk)


def _add(arrival: Arrival, leading: list[Wire], numbers: ValueNumbers, channel: Channel) -> None:
    leaf, allocation = arrival.segment.end, arrival.allocation
    assert isinstance(leaf, Leaf)
    value, known, shared, spare = parts_of(leaf)
    own, others = wires_among(value), wires_among((*shared, *spare))
    # The result's wires are named by position, so that the two sides can be read against each other.
    names = name_wires([*own, *others], {wire: leaf.names[wire] for wire in others})
    qubits = [wire for wire in (*own, *others) if wire in allocation.places]
    guards = {piece: allocation.guard(piece) for piece in leaf.result if isinstance(piece, Condition)}
    holes = [piece for piece in value if not isinstance(piece, str)]

    def read(piece: Wire | Condition, record: int) -> bool | int | None:
        if isinstance(piece, Condition):
            return guards[piece].holds(record)
        return None if piece in allocation.places else int(bool(record & allocation.masks[piece]))

    def text(pieces: Pieces, record: int) -> str:
        def word(piece: Wire | Condition) -> str:
            found = read(piece, record)
            return names[piece] if found is None and not isinstance(piece, Condition) else str(found)

        return "".join([piece if isinstance(piece, str) else word(piece) for piece in pieces])

    for register, records in arrival.ensemble.members:
        factor = register.factor([allocation.places[wire] for wire in (*leading, *qubits)])
        for record, weight in records.items():
            filling = iter([read(hole, record) for hole in holes])
            nodes = tuple(
                [node._replace(label=next(filling)) if node in HOLES else node for node in leaf.template.nodes]
            )
            branch = tuple([(name, text(pieces, record)) for name, pieces in known])
            case = ClassicalPart(branch, numbers.number(nodes), len(shared), len(spare))
            if case not in channel:
                bits = {names[wire]: bit for wire in own if (bit := read(wire, record)) is not None}
                named = tuple([names[wire] for wire in qubits])
                channel[case] = Mixture(text(value, record), named, bits, [], leaf.template.is_only_wires)
            channel[case].add(factor * weight**0.5)


def without_spares(channel: Channel) -> Channel:
    traced: Channel = {}
    for case, mixture in channel.items():
        if case.spare:
            factor = mixture.factor
            parts = [factor.reshape(len(factor) >> case.spare, -1)]
            mixture = replace(mixture, qubits=mixture.qubits[: -case.spare], parts=parts)
        rest = case._replace(spare=0)
        traced[rest] = replace(mixture, parts=[*traced[rest].parts, *mixture.parts]) if rest in traced else mixture
    return traced


def by_branch(channel: Channel) -> dict[SessionBranch, Channel]:
    branches: dict[SessionBranch, Channel] = {}
    for case, mixture in channel.items():
        branches.setdefault(case.branch, {})[case] = mixture
    return branches


def distance(one: Channel, other: Channel) -> float:
    total = 0.0
    for case in one.keys() | other.keys():
        if case in one and case in other:
            total += _gap(one[case].factor, other[case].factor)
        else:
            total += (one.get(case) or other[case]).probability
    return total


def _gap(first: Amplitudes, second: Amplitudes) -> float:
    """The Frobenius norm of F F† - G G†, worked out in the space that the columns span."""
    first, second = narrowed(first), narrowed(second)
    together = np.asarray(np.linalg.qr(np.hstack([first, second]), mode="r"))
    left, right = together[:, : first.shape[1]], together[:, first.shape[1] :]
    return float(np.linalg.norm(left @ left.conj().T - right @ right.conj().T))
