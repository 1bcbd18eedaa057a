"""The Bloch sphere, seen from a little above and to the right of its x axis."""

from __future__ import annotations

import math

from pq_kernel.render.canvas import formulas, typesetting
from pq_kernel.render.canvas.palette import CARD, FAINT, MUTED, PAPER, RED
from pq_kernel.render.canvas.scene import QUARTER_ARC, Scene, Style
from pq_kernel.render.notation.terminal_text import clip
from pq_kernel.render.states.drawn_state import coordinates

RADIUS = 52
CENTRE = (74, 72)
AZIMUTH, ELEVATION = math.radians(24), math.radians(17)


def project(x: float, y: float, z: float) -> tuple[float, float]:
    across = y * math.cos(AZIMUTH) - x * math.sin(AZIMUTH)
    towards = x * math.cos(AZIMUTH) + y * math.sin(AZIMUTH)
    up = z * math.cos(ELEVATION) - towards * math.sin(ELEVATION)
    return CENTRE[0] + RADIUS * across, CENTRE[1] - RADIUS * up


def sphere(name: str, vector: tuple[float, float, float]) -> Scene:
    scene = Scene(156, 180)
    cx, cy = CENTRE
    scene.circle(cx, cy, RADIUS, Style(CARD, MUTED, 0.9))
    for side, dash in ((-1, (2, 3)), (1, None)):
        bulge = side * RADIUS * math.sin(ELEVATION)
        pull = QUARTER_ARC * RADIUS
        scene.curve(
            Style(stroke=FAINT, dash=dash),
            ("M", ((cx - RADIUS, cy),)),
            ("C", ((cx - RADIUS, cy + QUARTER_ARC * bulge), (cx - pull, cy + bulge), (cx, cy + bulge))),
            ("C", ((cx + pull, cy + bulge), (cx + RADIUS, cy + QUARTER_ARC * bulge), (cx + RADIUS, cy))),
        )
    for x, y, z in ((1, 0, 0), (0, 1, 0), (0, 0, 1)):
        scene.line(Style(stroke=FAINT), project(-x, -y, -z), project(x, y, z))
    poles = {"0": (0, 0, 1, 0, -13), "1": (0, 0, -1, 0, 13), "+": (1, 0, 0, -3, 12), "+i": (0, 1, 0, 19, 1)}
    for label, (x, y, z, dx, dy) in poles.items():
        across, down = project(x, y, z)
        scene.text(across + dx, down + dy, typesetting.maths(f"|{label}⟩"), 13, MUTED, "middle")
    _arrow(scene, vector)
    caption = formulas.atom(typesetting.variables(clip(name, 18)), 17)
    scene.place(caption, cx - caption.width / 2, 143)
    scene.text(cx, 171, typesetting.roman(coordinates(vector)), 13, MUTED, "middle")
    return scene


def _arrow(scene: Scene, vector: tuple[float, float, float]) -> None:
    x, y, z = vector
    tip = project(x, y, z)
    if min(math.hypot(x, y), abs(z)) > 0.05:  # the shadow on the equator tells near from far
        scene.line(Style(stroke=RED, weight=0.8, dash=(2, 2)), CENTRE, project(x, y, 0), tip)
    scene.line(Style(stroke=RED, weight=2.2), CENTRE, tip)
    scene.circle(*tip, 4.5, Style(RED, PAPER, 1))
