"""The vector forms of states."""

from __future__ import annotations

import cmath
from collections.abc import Sequence

from pq_kernel.diagnostics.wording import counted
from pq_kernel.render.canvas import formulas, typesetting
from pq_kernel.render.canvas.formulas import atom, beside
from pq_kernel.render.canvas.palette import FAINT, INK, MUTED, PURPLE, RULE, phase_colour
from pq_kernel.render.canvas.scene import PAGE_WIDTH, Scene, Style, flow, text_block
from pq_kernel.render.charts.matrices import Matrix
from pq_kernel.render.charts.matrix_scene import matrix_scene
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.amplitudes import Amplitude, basis_label
from pq_kernel.render.notation.terminal_text import clip
from pq_kernel.render.states.bloch import sphere
from pq_kernel.render.states.drawn_state import MOST_INGREDIENTS, TERMS_IN_A_SUM, Ket, Reading

SIZE = 19
FULL_BASIS = 4  # up to this many qubits, every basis state has a place, whatever its amplitude
TALLEST_BAR = 96


def _sum(start: Scene, ket: Ket, room: float) -> Scene:
    """`start`, and then the terms, on as many lines as they need."""
    ket = ket.at_most(TERMS_IN_A_SUM)
    divisor, terms = ket.written()
    pieces: list[Scene] = []
    for value, basis in terms:
        sign = value.sign(is_first=not pieces)
        coefficient = Scene() if value.is_unit else formulas.amplitude(value, SIZE, signed=False)
        pieces.append(beside([atom(typesetting.roman(sign), SIZE), coefficient, atom(formulas.ket(basis), SIZE)], 1.5))
    if divisor:
        factor = formulas.amplitude(Amplitude(divisor=divisor), SIZE)
        pieces[0] = beside([factor, atom(typesetting.roman("("), 1.3 * SIZE), pieces[0]], 2)
        pieces[-1] = beside([pieces[-1], atom(typesetting.roman(")"), 1.3 * SIZE)], 2)
    if ket.omitted:
        pieces.append(atom(typesetting.roman(f"+ {ket.remainder}"), 16, MUTED))
    indent = min(start.width + 6, room / 4)
    whole, row, left = Scene(), start, 0.0
    for piece in pieces:
        if left + row.width + piece.width > room:
            whole.append(row, 4, left)
            row, left = Scene(), indent
        row = beside([row, piece], 6)
    whole.append(row, 4, left)
    return whole


def _formula(reading: Reading, room: float) -> Scene:
    register = typesetting.variables(reading.register)
    if not reading.qubits:
        scene = atom(typesetting.roman("no qubits"), 16, MUTED)
    elif reading.ket:
        scene = _sum(atom(typesetting.roman("|") + register + typesetting.roman("⟩ ="), SIZE), reading.ket, room)
    else:
        scene = text_block(register + typesetting.roman(f": {reading.mixedness}"), 17, room)
        for weight, ket in reading.mixture[:MOST_INGREDIENTS]:
            chance = atom(typesetting.roman(f"{reals.probability(weight)}: "), 16, MUTED)
            scene.append(_sum(chance, ket, room - 18), 3, 18)
        if reading.unlisted:
            scene.append(atom(typesetting.roman(reading.unlisted), 16, MUTED), 3, 18)
    if reading.state.note:
        scene.append(text_block(typesetting.prose(reading.state.note), 14.5, room, MUTED), 3)
    return scene


def _places(ket: Ket) -> Sequence[int]:
    return range(1 << ket.qubits) if ket.qubits <= FULL_BASIS else list(ket.terms)


def _bars(ket: Ket) -> Scene:
    """A bar as tall as each amplitude and coloured by its phase, under its probability and a dial for the phase."""
    places = _places(ket)
    labels = [formulas.ket(clip(basis_label(index, ket.qubits), 26)) for index in places]
    label_width = typesetting.width(labels[0], 15)
    pitch = min(max(44, label_width + 6), 740 / len(places))
    upright, roomy = label_width + 3 <= pitch, pitch >= 38
    base = TALLEST_BAR + (38 if roomy else 22)
    scene = Scene(pitch * len(places), base + (24 if upright else label_width + 6))
    largest = max(map(abs, ket.terms.values()))
    for place, (index, label) in enumerate(zip(places, labels, strict=True)):
        x, value = pitch * (place + 0.5), ket.terms.get(index, 0)
        if value:
            height, half = max(TALLEST_BAR * abs(value) / largest, 1), min(0.36 * pitch, 15)
            scene.rectangle(x - half, base - height, 2 * half, height, Style(phase_colour(cmath.phase(value))))
            formulas.phase_dial(scene, x, base - height - 11, 7, value)
        if value and roomy:
            share = reals.percent(abs(value) ** 2).replace(".0%", "%")
            scene.text(x, base - height - 29, typesetting.roman(share), 13.5, MUTED, "middle")
        if upright:
            scene.text(x, base + 13, label, 15, INK if value else FAINT, "middle")
        else:
            scene.hanging_text(x, base + 5, label, 15)
    scene.line(Style(stroke=MUTED), (0, base), (scene.width, base))
    if ket.omitted:
        caption = f"the {len(ket.terms)} largest of {counted(len(ket.terms) + ket.omitted, 'amplitude')}"
        scene.append(atom(typesetting.roman(caption), 14.5, MUTED), 6)
    return scene


def _panel(reading: Reading, view: str, alone: bool) -> tuple[Scene, bool]:
    """One state, and whether it needs the key to the colours."""
    scene = Scene()
    if reading.heading:
        scene.append(text_block(typesetting.roman(reading.heading), 16, colour=PURPLE))
    scene.append(_formula(reading, PAGE_WIDTH - 40), 4)
    charts, ket = [], reading.ket
    barred = bool(ket and ket.terms and reading.qubits and view in ("auto", "bars", "both"))
    if ket and barred:
        charts.append(_bars(ket))
        if alone:
            charts.append(formulas.phase_key())
    if not ket and view in ("auto", "bars", "both") and reading.qubits <= (3 if alone else 1):
        charts.append(matrix_scene(Matrix(reading.state.density), name="ρ"))
    charts = [beside(charts, 18)] if charts else []
    if view in ("bloch", "both") or (view == "auto" and reading.qubits <= (5 if alone else 1)):
        spheres = list(map(sphere, reading.state.names, reading.bloch))
        charts += [flow(spheres, 6)] if spheres else []
    if charts:
        scene.append(flow(charts, 20), 12)
    return scene, barred and not alone


def branch_panels(readings: Sequence[Reading], view: str) -> Scene:
    if view == "auto" and len(readings) > 8:
        view = "ket"
    panels = [_panel(reading, view, len(readings) == 1) for reading in readings]
    widest = max((panel.width for panel, _ in panels), default=0)
    for panel, _ in panels:
        panel.width = widest
    grid = flow([panel for panel, _ in panels], 40, PAGE_WIDTH - 110)
    return beside([grid, formulas.phase_key()], 16) if any(keyed for _, keyed in panels) else grid


def _strip(ket: Ket) -> Scene:
    """Small bars, to be read down the rows of a state trace."""
    pitch, height = min(13, 128 >> ket.qubits), 28
    scene = Scene(pitch << ket.qubits, height)
    for index, value in ket.terms.items():
        tall = max(height * abs(value), 1)
        scene.rectangle(pitch * index + 1, height - tall, pitch - 2, tall, Style(phase_colour(cmath.phase(value))))
    scene.line(Style(stroke=FAINT), (0, height), (scene.width, height))
    return scene


def trace_rows(readings: Sequence[Reading]) -> Scene:
    labels = [text_block(typesetting.code(reading.heading), 16, 220) for reading in readings]
    strips = [_strip(each.ket) if each.ket and 0 < each.qubits <= FULL_BASIS else Scene() for each in readings]
    strip_left = max((label.width for label in labels), default=0) + 22
    strip_width = max((strip.width for strip in strips), default=0)
    formula_left = strip_left + (strip_width + 22 if strip_width else 0)
    table, rules = Scene(), []
    for label, strip, reading in zip(labels, strips, readings, strict=True):
        formula = _formula(reading, PAGE_WIDTH - 110 - formula_left)
        top, height = table.height, max(formula.height, label.height, 30) + 10
        for part, left in ((label, 0), (strip, strip_left), (formula, formula_left)):
            table.place(part, left, top + (height - part.height) / 2)
        table.height = top + height
        rules.append(table.height)
    for y in rules[:-1]:
        table.line(Style(stroke=RULE), (0, y), (table.width, y))
    if strip_width:
        table.place(formulas.phase_key(), table.width + 14, 0)
    return table
