"""Colours. The hues follow Okabe and Ito's, which colour-blind readers can tell apart; none carries a meaning alone."""

from __future__ import annotations

import math

PAPER = "#fff"
INK = "#1b1f27"
MUTED = "#5b6472"
FAINT = "#aab2bf"
RULE = "#dde2e9"
CARD = "#f7f8fa"

BLUE, BLUE_TINT = "#0072b2", "#e1f0fa"
GREEN, GREEN_TINT = "#00795a", "#def4ec"
PURPLE, PURPLE_TINT = "#9c4a7c", "#f8e8f2"
RED, RED_TINT = "#b84f00", "#fdeee2"
GREY_TINT = "#eceff3"
BAR = "#4b9fd5"
NEW = "#ffe08a"

# Phases 0, π/2, π and 3π/2: opposite phases differ in hue, and the imaginary ones in lightness too.
_PHASES = ((0x1F, 0x83, 0xC6), (0x9F, 0xDC, 0xC8), (0xE6, 0x8A, 0x00), (0x6B, 0x2A, 0x62))


def phase_colour(radians: float, strength: float = 1.0) -> str:
    """The colour of a phase, faded towards the paper as `strength` falls to 0."""
    quarter, part = divmod(round(radians / (math.pi / 2), 6), 1)
    before, after = _PHASES[int(quarter) % 4], _PHASES[(int(quarter) + 1) % 4]
    channels = (low + (high - low) * part for low, high in zip(before, after, strict=True))
    return "#" + "".join(f"{round(255 + (channel - 255) * strength):02x}" for channel in channels)
