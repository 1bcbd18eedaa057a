"""Unitaries and density matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pq_kernel.diagnostics.wording import counted, whole
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.render.notation.amplitudes import NEGLIGIBLE, basis_label, common_divisor, recognise
from pq_kernel.render.notation.terminal_text import cells, pad_left, spell
from pq_kernel.render.picture import Picture

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

MOST_ROWS = 32
MOST_LINES = 72


def matrix_picture(matrix: Any, *, title: str = "", note: str = "") -> Picture:
    """A matrix, given as rows or an array, between basis states: a column for each input, a row for each output."""
    return Matrix(matrix, title, note)


class Matrix(Picture):
    def __init__(self, matrix: Any, title: str = "", note: str = "") -> None:
        super().__init__(title, note)
        self._matrix = matrix
        self._sizes = len(matrix), len(matrix[0])

    @cached_property
    def entries(self) -> list[list[complex]]:
        """The corner that is shown."""
        return [[complex(value) for value in row[:MOST_ROWS]] for row in self._matrix[:MOST_ROWS]]

    @cached_property
    def divisor(self) -> tuple[str, float]:
        return common_divisor([value for row in self.entries for value in row])

    @cached_property
    def labels(self) -> tuple[list[str], list[str]]:
        """The basis states of the rows, and of the columns."""
        rows, columns = (
            [basis_label(index, (size - 1).bit_length()) for index in range(min(size, MOST_ROWS))]
            for size in self._sizes
        )
        return rows, columns

    def _own_notes(self) -> Sequence[str]:
        if max(self._sizes) <= MOST_ROWS:
            return ()
        return (f"This is the top left corner of a matrix of {whole(self._sizes[0])} by {whole(self._sizes[1])}.",)

    def _description(self) -> str:
        size = f"A matrix of {self._sizes[0]} rows and {self._sizes[1]} columns"
        if max(self._sizes) > 4:
            return f"{size}, with entries coloured by phase."
        rows = (", ".join(str(recognise(value)) for value in row) for row in self.entries)
        return f"{size}: {'; '.join(rows)}."

    def _lines(self, width: int, unicode: bool) -> list[str]:
        written, scale = self.divisor
        rows, columns = self.labels
        zero = "·" if unicode and len(rows) > 4 else "0"

        def shown(value: complex) -> str:
            return spell(str(recognise(value * scale)), unicode) if abs(value) >= NEGLIGIBLE else zero

        table = [[spell(f"|{label}⟩", unicode) for label in columns]]
        table += [[shown(value) for value in row] for row in self.entries]
        stubs = [""] + [spell(f"⟨{label}|", unicode) for label in rows]
        lines = [spell(f"1/{written} times", unicode)] if written else []
        block = [pad_left(stub, cells(stubs[1])) for stub in stubs]
        margin = list(block)
        for index, column in enumerate(zip(*table, strict=True)):
            column_width = 2 + max(map(cells, column))
            if block != margin and cells(block[0]) + column_width > width:
                if len(lines) + 2 * len(block) > MOST_LINES:
                    return [*lines, *block, f"… and {counted(len(columns) - index, 'more column')}"]
                lines += [*block, ""]
                block = margin
            block = [line + pad_left(entry, column_width) for line, entry in zip(block, column, strict=True)]
        return lines + block

    def _body(self) -> Scene:
        from pq_kernel.render.charts.matrix_scene import matrix_scene  # a session starts without it

        return matrix_scene(self)
