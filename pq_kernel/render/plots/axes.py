"""An axis: where a value lies along it, and the ticks that a textbook would put on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

from pq_kernel.render.notation import reals

_PARTS_OF_PI = (64, 32, 16, 12, 8, 6, 4, 3, 2)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SLACK = 1e-9


class PlotVariable(NamedTuple):
    """What was swept, with its values in rising order."""

    name: str
    values: Sequence[float]
    whole: bool = False
    logarithmic: bool = False

    def written(self, value: float) -> str:
        if self.whole:
            return f"{self.name} = {round(value):,}"
        is_angle = _in_pi(self.values[0], self.values[-1]) and reals.pi_multiple(value)
        return f"{self.name} = {reals.angle(value) if is_angle else figure(value)}"


class Tick(NamedTuple):
    value: float
    label: str


class Axis(NamedTuple):
    low: float
    high: float
    ticks: Sequence[Tick]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """0 at the low end, and 1 at the high end."""
        if self.logarithmic:
            return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def figure(value: float) -> str:
    """A value to be read off a plot. Rounding error does not show."""
    if abs(value) < 1e15 and abs(value - round(value)) < 1e-12:
        return f"{round(value):,}".replace("-", reals.MINUS)
    return reals.decimal(value, 4)


def variable_axis(variable: PlotVariable, most: int = 8) -> Axis:
    """It ends where the sweep does."""
    low, high = variable.values[0], variable.values[-1]
    if low == high:
        spread = max(abs(low) / 2, 0 if variable.logarithmic else 1)
        return Axis(low - spread, high + spread, [Tick(low, figure(low))], variable.logarithmic)
    if variable.logarithmic:
        return Axis(low, high, _powers(low, high, most), logarithmic=True)
    if not variable.whole and _in_pi(low, high):
        return Axis(low, high, _multiples_of_pi(low, high, most))
    return Axis(low, high, _multiples(low, high, _round_step(high - low, most, variable.whole)))


def quantity_axis(low: float, high: float, most: int = 6, whole: bool = False, logarithmic: bool = False) -> Axis:
    """It ends at ticks. A quantity that varies only by rounding error is drawn as the constant that it is."""
    if logarithmic:
        last = min(math.ceil(math.log10(high) - _SLACK), 308)
        low, high = 10.0 ** max(min(math.floor(math.log10(low) + _SLACK), last - 1), -300), 10.0**last
        return Axis(low, high, _powers(low, high, most), logarithmic=True)
    if is_flat(low, high):
        spread = abs(low) / 2 if abs(low) > 1e-12 else 1
        low, high = 0 if whole else low - spread, high + spread
    step = _round_step(high - low, most, whole)
    low, high = math.floor(low / step + 1e-6) * step, math.ceil(high / step - 1e-6) * step
    return Axis(low, high, _multiples(low, high, step))


def colour_axis(low: float, high: float, most: int = 6) -> Axis:
    """It ends at the least and the greatest value, so that every colour is used."""
    if is_flat(low, high):
        return quantity_axis(low, high, most)
    return Axis(low, high, _multiples(low, high, _round_step(high - low, most, whole=False)))


def cell_edges(variable: PlotVariable, axis: Axis) -> list[float]:
    """Where each value's cell begins and ends, as shares of the axis. The outer cells stick out by half."""
    middles = [axis.share(value) for value in variable.values]
    if len(middles) == 1:
        return [0, 1]
    inner = [(low + high) / 2 for low, high in pairwise(middles)]
    return [2 * middles[0] - inner[0], *inner, 2 * middles[-1] - inner[-1]]


def is_flat(low: float, high: float) -> bool:
    return high - low <= max(1e-12, _SLACK * abs(high))


def _round_step(length: float, most: int, whole: bool) -> float:
    power = 10.0 ** math.floor(math.log10(length / most))
    step = next(power * factor for factor in (1, 2, 5, 10) if length / (power * factor) <= most + _SLACK)
    return max(step, 1) if whole else step


def _steps_within(low: float, high: float, step: float) -> list[float]:
    return [step * index for index in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]


def _multiples(low: float, high: float, step: float) -> list[Tick]:
    places, largest = max(0, -math.floor(math.log10(step) + _SLACK)), max(abs(low), abs(high))
    digits = math.ceil(math.log10(largest / step + 1)) + 1

    def label(value: float) -> str:
        if not value or largest >= 1e9 or largest < 1e-4:
            return reals.decimal(value, digits)
        return f"{value:,.{places}f}".replace("-", reals.MINUS)

    return [Tick(value, label(value)) for value in _steps_within(low, high, step)]


def _in_pi(low: float, high: float) -> bool:
    return all(reals.pi_multiple(end) for end in (low, high)) and high - low > math.pi / 33


def _multiples_of_pi(low: float, high: float, most: int) -> list[Tick]:
    """The finest that fit, and among those one with a tick at each end, if there is one. Halves come before thirds."""
    whole = (factor * 10**power for power in count() for factor in (1, 2, 5))
    steps = [math.pi / parts for parts in _PARTS_OF_PI] + [math.pi * next(whole) for _ in range(9)]
    fitting = [step for step in steps if (high - low) / step <= most + _SLACK]

    def misses(step: float) -> tuple[bool, bool, bool]:
        off_the_ends = any(abs(end / step - round(end / step)) > 1e-6 for end in (low, high))
        return (high - low) / step < 2 - _SLACK, off_the_ends, round(math.pi / step) in (3, 6, 12)

    return [Tick(value, reals.angle(value)) for value in _steps_within(low, high, min(fitting, key=misses))]


def _powers(low: float, high: float, most: int) -> list[Tick]:
    first, last = math.ceil(math.log10(low) - _SLACK), math.floor(math.log10(high) + _SLACK)
    if last - first >= 2:
        powers = range(first, last + 1, math.ceil((last - first) / most))
        plain = first >= -3 and last <= 4
        return [Tick(10.0**p, figure(10.0**p) if plain else "10" + str(p).translate(_SUPERSCRIPTS)) for p in powers]
    values = [factor * 10.0**power for power in range(first - 1, last + 1) for factor in (1, 2, 5)]
    values = [value for value in values if low * (1 - _SLACK) <= value <= high * (1 + _SLACK)]
    return [Tick(value, reals.decimal(value, 4)) for value in (values if len(values) > 1 else (low, high))]


def plain_label(label: str) -> str:
    """A power of ten as any terminal can show it."""
    digits = label.translate({raised: plain for plain, raised in _SUPERSCRIPTS.items()})
    return label if digits == label else f"1e{digits[2:]}"
