"""The sheet that a picture is printed on. It brings its own paper, so it reads the same on light and dark themes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.palette import MUTED, PAPER
from pq_kernel.render.canvas.scene import PAGE_WIDTH, Scene, Style, text_block
from pq_kernel.render.notation.terminal_text import clip

MARGIN = 14


def page(body: Scene, title: str, notes: Sequence[str]) -> Scene:
    content = Scene()
    if title:
        content.append(text_block(typesetting.code(clip(title, 300)), 16, max(body.width, PAGE_WIDTH)))
    content.append(body, 8)
    room = max(content.width, 560)
    for index, note in enumerate(notes):
        content.append(text_block(typesetting.prose(note), 14.5, room, MUTED), 1 if index else 10)
    sheet = Scene(math.ceil(content.width + 2 * MARGIN), math.ceil(content.height + 2 * MARGIN))
    sheet.rectangle(0, 0, sheet.width, sheet.height, Style(PAPER), radius=6)
    sheet.place(content, MARGIN, MARGIN)
    return sheet
