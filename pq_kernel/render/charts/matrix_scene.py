"""The vector form of a matrix: typeset entries while they fit, and squares coloured by phase after that."""

from __future__ import annotations

import cmath
from typing import TYPE_CHECKING

from pq_kernel.render.canvas import formulas, typesetting
from pq_kernel.render.canvas.palette import CARD, FAINT, INK, MUTED, ON_DEEP, ON_PALE, phase_colour
from pq_kernel.render.canvas.scene import PAGE_WIDTH, Scene, Style
from pq_kernel.render.notation.amplitudes import NEGLIGIBLE, Amplitude, recognise

if TYPE_CHECKING:
    from pq_kernel.render.charts.matrices import Matrix

MOST_TYPESET = 16
SQUARE = 16
LABEL = 13


def matrix_scene(matrix: Matrix, name: str = "") -> Scene:
    equals = formulas.atom(typesetting.maths(name and f"{name} ="), 19)
    if max(map(len, matrix.labels)) <= MOST_TYPESET:
        written, scale = matrix.divisor
        grid, cell = _typeset_entries(matrix.entries, scale)
        if grid.width <= PAGE_WIDTH - 100:
            factor = formulas.amplitude(Amplitude(divisor=written), 20) if written else Scene()
            return _bracketed(matrix, grid, cell, formulas.beside([equals, factor], 6))
    framed = _bracketed(matrix, _squares(matrix.entries), (SQUARE, SQUARE), equals)
    key = formulas.phase_key()
    key.append(formulas.atom(typesetting.roman("side: magnitude"), 14, MUTED), 8, 6)
    return formulas.beside([framed, key], 20)


def _typeset_entries(entries: list[list[complex]], scale: float) -> tuple[Scene, tuple[float, float]]:
    written = {
        (row, column): formulas.amplitude(recognise(value * scale), 17)
        for row, values in enumerate(entries)
        for column, value in enumerate(values)
        if abs(value) >= NEGLIGIBLE
    }
    width = 14 + max([26, *(entry.width for entry in written.values())])
    height = 8 + max([22, *(entry.height for entry in written.values())])
    grid = Scene(width * len(entries[0]), height * len(entries))
    for row, column in written:
        tint = phase_colour(cmath.phase(entries[row][column]), 0.08 + 0.17 * min(abs(entries[row][column]) * scale, 1))
        grid.rectangle(column * width + 1, row * height + 1, width - 2, height - 2, Style(tint), 3)
    for (row, column), entry in written.items():
        grid.place(entry, (column + 0.5) * width - entry.width / 2, (row + 0.5) * height - entry.height / 2)
    for row, values in enumerate(entries):
        for column in range(len(values)):
            if (row, column) not in written:
                grid.text((column + 0.5) * width, (row + 0.5) * height, typesetting.roman("0"), 17, FAINT, "middle")
    return grid, (width, height)


def _squares(entries: list[list[complex]]) -> Scene:
    grid = Scene(SQUARE * len(entries[0]), SQUARE * len(entries))
    grid.rectangle(0, 0, grid.width, grid.height, Style(CARD))
    largest = max(abs(value) for row in entries for value in row)
    squares = [
        (
            round(cmath.phase(value), 6),
            (SQUARE - 1) * abs(value) / largest,
            (column + 0.5) * SQUARE,
            (row + 0.5) * SQUARE,
        )
        for row, values in enumerate(entries)
        for column, value in enumerate(values)
        if abs(value) >= NEGLIGIBLE
    ]
    for phase, side, x, y in sorted(squares):
        grid.rectangle(x - side / 2, y - side / 2, side, side, Style(phase_colour(phase)))
    for phase, side, x, y in sorted(squares):  # a clock hand tells the phase without colour
        hand = cmath.rect(side / 2, phase)
        grid.line(Style(stroke=ON_PALE if hand.imag > side / 4 else ON_DEEP), (x, y), (x + hand.real, y - hand.imag))
    return grid


def _bracketed(matrix: Matrix, grid: Scene, cell: tuple[float, float], factor: Scene) -> Scene:
    """The entries between brackets, with kets above, bras to the right and the common factor in front."""
    rows, columns = matrix.labels
    heading = typesetting.width(formulas.ket(columns[0]), LABEL)
    upright = heading + 4 <= cell[0]
    left, top = factor.width + 12, 22 if upright else heading + 8
    scene = Scene()
    scene.place(factor, 0, top + (grid.height - factor.height) / 2)
    scene.place(grid, left, top)
    right, bottom = scene.width, top + grid.height + 2
    for x, inwards in ((left - 5, 6), (right + 5, -6)):
        corners = (x + inwards, top - 2), (x, top - 2), (x, bottom), (x + inwards, bottom)
        scene.line(Style(stroke=INK, weight=1.3), *corners)
    for index, label in enumerate(columns):
        x = left + (index + 0.5) * cell[0]
        if upright:
            scene.text(x, 8, formulas.ket(label), LABEL, MUTED, "middle")
        else:
            scene.hanging_text(x, 0, formulas.ket(label), LABEL, MUTED)
    for index, label in enumerate(rows):
        used = scene.text(right + 13, top + (index + 0.5) * cell[1], typesetting.roman(f"⟨{label}|"), LABEL, MUTED)
        scene.width = right + 13 + used
    scene.height = bottom + 1
    return scene
