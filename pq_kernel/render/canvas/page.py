"""The sheet that a picture is printed on. It brings its own paper, so it reads the same on light and dark themes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pq_kernel.render.spelling import clip
from pq_kernel.render.vector import typeset
from pq_kernel.render.vector.palette import MUTED, PAPER
from pq_kernel.render.vector.scene import PAGE_WIDTH, Scene, Style, text_block

MARGIN = 14


def page(body: Scene, title: str, notes: Sequence[str]) -> Scene:
    content = Scene()
    if title:
        content.append(text_block(typeset.code(clip(title, 300)), 16, max(body.width, PAGE_WIDTH)))
    content.append(body, 8)
    room = max(content.width, 560)
    for index, note in enumerate(notes):
        content.append(text_block(typeset.prose(note), 14.5, room, MUTED), 1 if index else 10)
    sheet = Scene(math.ceil(content.width + 2 * MARGIN), math.ceil(content.height + 2 * MARGIN))
    sheet.rectangle(0, 0, sheet.width, sheet.height, Style(PAPER), radius=6)
    sheet.place(content, MARGIN, MARGIN)
    return sheet
