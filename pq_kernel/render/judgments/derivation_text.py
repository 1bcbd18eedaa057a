"""A derivation in characters: as a tree, or as an outline, which fits any width."""

from __future__ import annotations

from pq_kernel.render.judgments.inferences import Inference, InferenceFigure, InferenceMetrics, pieces, placed
from pq_kernel.render.notation.documents import Word, Words, laid_out, text_of
from pq_kernel.render.notation.terminal_text import cells, pad, spell

_LONGEST_LABEL = 16


def text_pieces(root: Inference, width: int, unicode: bool) -> list[InferenceFigure]:
    def label_width(label: str) -> float:
        return 1 + cells(spell(label, unicode))

    columns = max(width - _LONGEST_LABEL, 12)
    return pieces(
        root, InferenceMetrics(width - 1, columns, 3, lambda line: cells(text_of(line)), label_width, unicode)
    )


def tree_lines(found: list[InferenceFigure], unicode: bool) -> list[str]:
    lines: list[str] = []
    for piece in found:
        marks, height = placed(piece, 1)
        rows = [""] * round(height)
        for mark in sorted(marks, key=lambda mark: mark.x):
            x, text = int(mark.x), text_of(mark.words) if mark.words is not None else spell(mark.sign, unicode)
            if mark.inference:
                bar = (
                    ("═" if mark.inference.is_faulty else "─") if unicode else "=" if mark.inference.is_faulty else "-"
                )
                text = f"{bar * (int(mark.end) - x)} {spell(mark.inference.label, unicode)}"
            elif mark.sign:
                x -= cells(text) // 2
            row = len(rows) - 1 - int(mark.y)
            rows[row] = pad(rows[row], x) + text
        lines += ["", f"D{piece.number} =", *rows] if piece.number else rows
    return lines


def outline(root: Inference, width: int, unicode: bool) -> list[Words]:
    """Each conclusion above its premises. One that lies too far to the right starts again, under a name."""
    fork, last, rail = ("├ ", "└ ", "│ ") if unicode else ("+ ", "` ", "| ")
    lines: list[Words] = []
    parts = [root]
    for number, part in enumerate(parts):
        lines += [[], [Word(f"D{number} =")]] if number else []
        pending = [(part, "", "")]
        while pending:
            inference, first, later = pending.pop()
            is_moved = bool(inference.premises) and cells(later) > width // 3
            premises = () if is_moved else inference.premises
            label = f"D{len(parts)}" if is_moved else inference.label + " ⋮" * inference.is_folded
            parts += [inference] * is_moved
            label = spell(label, unicode)
            room = width - cells(later) - 2
            judgment = laid_out(inference.conclusion, room - cells(label), unicode)
            head = [Word(first, "muted"), Word(label, "fault" if inference.is_faulty else "muted")]
            if len(judgment) == 1:
                lines.append([*head, Word("  "), *judgment[0]])
            else:
                margin = Word(later + (rail if premises else "  "), "muted")
                lines += [head, *[[margin, *line] for line in laid_out(inference.conclusion, room, unicode)]]
            for index, premise in reversed(list(enumerate(premises, 1))):
                is_last = index == len(premises)
                pending.append((premise, later + (last if is_last else fork), later + ("  " if is_last else rail)))
    return lines
