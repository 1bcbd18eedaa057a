"""Pictures of one state for each branch, and of the state after each gate, with their text forms."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.diagnostics.wording import counted
from pq_kernel.render.charts.text_bars import bar
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.amplitudes import basis_label, recognise
from pq_kernel.render.notation.terminal_text import cells, clip, fill, pad, right_aligned, spell, wrap
from pq_kernel.render.picture import Picture, check_view
from pq_kernel.render.states.drawn_state import (
    MOST_INGREDIENTS,
    MOST_SPHERES,
    TERMS_IN_A_SUM,
    DrawnState,
    Ket,
    Reading,
    coordinates,
)

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

VIEWS = ("auto", "ket", "bars", "bloch")
MOST_BRANCHES = 16
MOST_TRACED = 128
LONGEST_BAR = 20


def states_picture(states: Sequence[DrawnState], *, view: str = "auto", title: str = "", note: str = "") -> Picture:
    """A panel for each state. The ket is always there; "auto" adds bars and Bloch spheres where there is room."""
    check_view(view, VIEWS)
    return StatesPicture(states, view, title, note)


def state_trace_picture(states: Sequence[DrawnState], *, title: str = "", note: str = "") -> Picture:
    """A row for each state, whose label is the gate that led to it."""
    return StateTracePicture(states, title, note)


def _formula(reading: Reading, width: int, unicode: bool) -> list[str]:
    """The state as a sum of kets, or as a mixture of such sums."""

    def lines(start: str, ket: Ket) -> list[str]:
        pieces = [spell(piece, unicode) for piece in (start, *ket.at_most(TERMS_IN_A_SUM).pieces())]
        return fill(pieces, width, "  ")

    if not reading.qubits:
        return ["no qubits"]
    if reading.ket:
        return lines(f"|{reading.register}⟩ =", reading.ket)
    found = wrap(spell(f"{reading.register}: {reading.mixedness}", unicode), width)
    for weight, ket in reading.mixture[:MOST_INGREDIENTS]:
        found += lines(f"  {reals.probability(weight)}:", ket)
    if reading.unlisted:
        found.append(f"  {reading.unlisted}")
    return found


def _amplitude_table(ket: Ket, width: int, unicode: bool) -> list[str]:
    table = [["", "amplitude", "phase", "probability"]]
    for index, value in ket.terms.items():
        # Rounding error, or a negative zero, would turn a phase of π into −π.
        phase = cmath.phase(complex(value.real, round(value.imag, 12) + 0.0))
        row = f"|{basis_label(index, ket.qubits)}⟩", str(recognise(value)), reals.angle(phase)
        table.append([spell(entry, unicode) for entry in (*row, reals.percent(abs(value) ** 2))])
    heading, *lines = right_aligned(table)
    length = min(LONGEST_BAR, width - cells(heading) - 2)
    if length <= 2:
        return [heading, *lines]
    largest = max(map(abs, ket.terms.values()))
    bars = (bar(abs(value / largest) ** 2, length, unicode) for value in ket.terms.values())
    return [heading, *(f"{line}  {shown}" for line, shown in zip(lines, bars, strict=True))]


def _spoken(reading: Reading) -> str:
    formula = " ".join(line.strip() for line in _formula(reading, 400, unicode=True))
    return clip(f"{reading.heading}: {formula}" if reading.heading else formula, 300)


class StatesPicture(Picture):
    def __init__(self, states: Sequence[DrawnState], view: str, title: str, note: str) -> None:
        super().__init__(title, note)
        self._readings = [Reading(state) for state in states[:MOST_BRANCHES]]
        self._omitted = len(states) - len(self._readings)
        self._view = view

    def _own_notes(self) -> Sequence[str]:
        notes = [f"Not shown: {counted(self._omitted, 'more branch', 'more branches')}."] if self._omitted else []
        if self._view == "bloch" and any(reading.qubits > MOST_SPHERES for reading in self._readings):
            notes.append(f"Only the first {MOST_SPHERES} qubits have a sphere.")
        return notes

    def _description(self) -> str:
        return f"Quantum state. {'. '.join(map(_spoken, self._readings[:4]))}."

    def _lines(self, width: int, unicode: bool) -> list[str]:
        lines: list[str] = []
        for reading in self._readings:
            indent = "  " if reading.heading else ""
            lines += wrap(spell(reading.heading, unicode), width)
            lines += [indent + line for line in self._panel(reading, width - len(indent), unicode)]
        return lines

    def _panel(self, reading: Reading, width: int, unicode: bool) -> list[str]:
        lines = _formula(reading, width, unicode)
        alone = self._view == "auto" and len(self._readings) == 1
        if reading.ket and reading.qubits and (self._view == "bars" or (alone and len(reading.ket.terms) > 1)):
            lines += _amplitude_table(reading.ket.at_most(TERMS_IN_A_SUM) if alone else reading.ket, width, unicode)
        if self._view == "bloch" or (alone and reading.qubits == 1):
            for name, vector in zip(reading.state.names, reading.bloch, strict=False):
                lines += wrap(spell(f"{name}: Bloch vector {coordinates(vector)}", unicode), width)
        return lines + wrap(spell(reading.state.note, unicode), width)

    def _body(self) -> Scene:
        from pq_kernel.render.states.state_scenes import branch_panels  # a session starts without it

        return branch_panels(self._readings, self._view)


class StateTracePicture(Picture):
    def __init__(self, states: Sequence[DrawnState], title: str, note: str) -> None:
        super().__init__(title, note)
        self._readings = [Reading(state) for state in states[:MOST_TRACED]]
        self._omitted = len(states) - len(self._readings)

    def _own_notes(self) -> Sequence[str]:
        return [f"Not shown: {counted(self._omitted, 'more step')}."] if self._omitted else []

    def _description(self) -> str:
        last = f" The last is {_spoken(self._readings[-1])}." if self._readings else ""
        return f"A table of {counted(len(self._readings), 'state')}, one after each step.{last}"

    def _lines(self, width: int, unicode: bool) -> list[str]:
        labels = [spell(reading.heading, unicode) for reading in self._readings]
        margin = min(max(map(cells, labels), default=0), width // 3)
        lines = []
        for label, reading in zip(labels, self._readings, strict=True):
            room = width - margin - 2
            formula = _formula(reading, room, unicode) + wrap(spell(reading.state.note, unicode), room)
            if cells(label) > margin:
                lines += wrap(label, width)
                label = ""
            lines += [f"{pad('' if index else label, margin)}  {line}" for index, line in enumerate(formula)]
        return lines

    def _body(self) -> Scene:
        from pq_kernel.render.states.state_scenes import trace_rows  # a session starts without it

        return trace_rows(self._readings)
