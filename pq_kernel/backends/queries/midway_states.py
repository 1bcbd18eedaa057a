"""The state part of the way through a circuit, from inputs of all zeros."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pq_kernel.backends.engine.mixtures import Mixture, gather, likeliest, name_wires
from pq_kernel.backends.engine.walker import begin, exact_walker
from pq_kernel.backends.engine.work_budget import QUICK, WorkBudget
from pq_kernel.backends.result_types import State
from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.ops import Op, lifts_among
from pq_kernel.circuit.traversal.op_wires import wires_in_and_out
from pq_kernel.circuit.trees import Fork, Leaf, Segment
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.limits import Limits

MOST_CASES = 8
_LIFTS_KEPT_APART = 3  # each doubles the cases
_WORK = 20 * QUICK
_WIDEST = 20  # qubits: reading out every amplitude is work that the walker does not count


class TooManyAmplitudes(Exception):
    pass


class Passage(NamedTuple):
    """A segment's operations, and the answer that is taken at the fork after them."""

    ops: Sequence[Op]
    condition: Condition
    answer: bool


class MidwayStates(NamedTuple):
    """A state for each value of the bits and of the latest lifts. There is none if the place cannot be reached."""

    cases: tuple[State, ...]
    omitted: float  # the probability of the cases that are left out
    averaged: tuple[str, ...]  # earlier lifts, whose outcomes are mixed together


def midway_states(
    inputs: Sequence[Wire], passages: Sequence[Passage], ops: Sequence[Op], known_names: Mapping[int, str]
) -> MidwayStates:
    """The state of every live wire after the passages and then `ops`. Raises `OverBudget` if that is slow to find."""
    everything = [*[op for passage in passages for op in passage.ops], *ops]
    started, live = _wires_after(inputs, everything)
    if sum([type(wire) is Qubit for wire in live]) > _WIDEST:
        raise TooManyAmplitudes
    # A wire with no name is numbered among all that have started, so that it keeps its number as others end.
    names = name_wires(live, {**name_wires(started, known_names), **known_names})
    fixed = {bit for _, test, answer in passages for bit, _ in (test if answer else ~test).as_cube() or ()}
    lifts = [lift for lift in lifts_among(everything) if lift.outcome is None and lift.bit not in fixed]
    apart, averaged = lifts[-_LIFTS_KEPT_APART:], lifts[:-_LIFTS_KEPT_APART]
    # Results are told apart by their text, so each lift is a word of it.
    shown: list[Wire | Condition] = [*[variable(lift.bit) for lift in apart], *live]
    leaf = Leaf(tuple([piece for each in shown for piece in (each, " ")]))

    def segment(index: int, _answer: bool = False) -> Segment:
        if index == len(passages):
            return Segment(ops, leaf)
        return Segment(passages[index].ops, Fork(passages[index].condition, partial(segment, index + 1)))

    walker = exact_walker(Limits(), WorkBudget(budget=_WORK), amplitudes=True)
    pending = [begin(partial(segment, 0), dict.fromkeys(inputs, False))]
    for passage in passages:
        arrivals = [arrival for each in pending for arrival in walker.advance(each, each.build())]
        pending = [each for one in arrivals for each in walker.branches(one) if each.answers[-1] == passage.answer]
    mixtures: dict[str, Mixture] = {}
    for each in pending:
        for arrival in walker.advance(each, each.build()):
            gather(arrival, names, mixtures)
    cases = []
    for mixture in likeliest(mixtures, MOST_CASES):
        lifted = {lift.name: word == "True" for lift, word in zip(apart, mixture.value.split(), strict=False)}
        cases.append(replace(mixtures.pop(mixture.value).state(lifted), value="", only_wires=True))
    omitted = sum([mixture.probability for mixture in mixtures.values()])
    return MidwayStates(tuple(cases), omitted, tuple([lift.name for lift in averaged]))


def _wires_after(inputs: Sequence[Wire], ops: Sequence[Op]) -> tuple[list[Wire], list[Wire]]:
    """Those that have started, and those that are still alive, in the order in which they started."""
    live: dict[int, Wire] = {wire: wire for wire in inputs}
    started = dict(live)
    for taken, given in map(wires_in_and_out, ops):
        for wire in set(taken).difference(given):
            del live[wire]
        for wire in given:
            started[wire] = live[wire] = wire
    return list(started.values()), list(live.values())
