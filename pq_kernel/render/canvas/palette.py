"""Colours. The hues follow Okabe and Ito's, which colour-blind readers can tell apart; none carries a meaning alone.

extension/src/pictures/darkColours.ts gives each its shade for a dark theme.
"""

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
ON_PALE, ON_DEEP = "#000", "#fefefe"  # for marks on a colour that stands for a number, and so stays in a dark theme
SERIES = (BLUE, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK, "#8a8f98")

# Evenly spaced samples of viridis, the colour map of van der Walt and Smith.
_HEAT = (
    *((68, 1, 84), (71, 45, 123), (59, 82, 139), (44, 114, 142), (33, 145, 140)),
    *((40, 174, 128), (94, 201, 98), (173, 220, 48), (253, 231, 37)),
)

# Phases 0, π/2, π and 3π/2: opposite phases differ in hue, and the imaginary ones in lightness too.
_PHASES = ((0x1F, 0x83, 0xC6), (0x9F, 0xDC, 0xC8), (0xE6, 0x8A, 0x00), (0x6B, 0x2A, 0x62))


def phase_colour(radians: float, strength: float = 1.0) -> str:
    """The colour of a phase, faded towards the paper as `strength` falls to 0."""
    quarter, part = divmod(round(radians / (math.pi / 2), 6), 1)
    before, after = _PHASES[int(quarter) % 4], _PHASES[(int(quarter) + 1) % 4]
    channels = (low + (high - low) * part for low, high in zip(before, after, strict=True))
    return "#" + "".join(f"{round(255 + (channel - 255) * strength):02x}" for channel in channels)


def heat_colour(share: float) -> str:
    """From dark to light as `share` rises from 0 to 1, so that it reads the same in grey."""
    place = min(max(share, 0.0), 1.0) * (len(_HEAT) - 1)
    index = min(int(place), len(_HEAT) - 2)
    channels = (low + (high - low) * (place - index) for low, high in zip(*_HEAT[index : index + 2], strict=True))
    return "#" + "".join(f"{round(channel):02x}" for channel in channels)
