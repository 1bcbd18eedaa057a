"""A derivation as a vector drawing."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.render.canvas import palette, typesetting
from pq_kernel.render.canvas.scene import Scene, Style
from pq_kernel.render.judgments.inferences import Inference, InferenceFigure, InferenceMetrics, pieces, placed
from pq_kernel.render.judgments.word_styles import maths_width, set_maths
from pq_kernel.render.notation.documents import Document, laid_out

SIZE, LABEL_SIZE, LINE = 14.5, 12, 20
_BAR = 0.3  # of a line
_ROOM, _COLUMNS = 980, 115


def _label_width(label: str) -> float:
    return 5 + typesetting.width(typesetting.roman(label), LABEL_SIZE)


def derivation_scene(root: Inference, definitions: Sequence[Document]) -> Scene:
    found = pieces(root, InferenceMetrics(_ROOM, _COLUMNS, 26, lambda line: maths_width(line, SIZE), _label_width))
    width, scene = max([piece.width for piece in found]), Scene()
    for piece in found:
        if piece.number:
            heading = Scene(width, LINE + 6)
            heading.line(Style(stroke=palette.RULE), (0, 0), (width, 0))
            heading.text(0, 6 + LINE / 2, (*_name(f"D{piece.number}"), *typesetting.roman(" =")), SIZE + 1)
            scene.append(heading, 12)
        drawn = _piece(piece)
        scene.append(drawn, -LINE if piece.number and width - piece.width > 100 else 0, (width - piece.width) / 2)
    legend = Scene()
    for line in [line for definition in definitions for line in laid_out(definition, _COLUMNS)]:
        set_maths(legend, 0, legend.height + LINE / 2, line, SIZE)
        legend.width, legend.height = max(legend.width, maths_width(line, SIZE)), legend.height + LINE
    if definitions:
        scene.append(legend, 14)
    return scene


def _name(sign: str) -> typesetting.Line:
    return (*typesetting.maths("D"), *typesetting.subscript(sign[1:])) if sign[0] == "D" else typesetting.roman(sign)


def _piece(piece: InferenceFigure) -> Scene:
    marks, height = placed(piece, _BAR)
    scene = Scene(piece.width, (height + _BAR) * LINE)
    for mark in marks:
        y = scene.height - mark.y * LINE
        if mark.inference:
            is_faulty = mark.inference.is_faulty
            ink = palette.RED if is_faulty else palette.INK
            scene.line(Style(stroke=ink, weight=2.2 if is_faulty else 0.8), (mark.x, y), (mark.end, y))
            label = typesetting.roman(mark.inference.label)
            scene.text(mark.end + 4, y - 1, label, LABEL_SIZE, ink if is_faulty else palette.MUTED)
        elif mark.words is not None:
            set_maths(scene, mark.x, y, mark.words, SIZE)
        else:
            scene.text(mark.x, y, _name(mark.sign), SIZE + 1, anchor="middle")
    return scene
