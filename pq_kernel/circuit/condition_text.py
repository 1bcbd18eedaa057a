"""Conditions in words."""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel.circuit.conditions import Condition, Literals

_MOST_TERMS = 8


def condition_text(condition: Condition, names: Mapping[int, str]) -> str:
    """A short formula, such as `u && not s`, or where there is none, `f(u, s, ...)` with the bits that matter."""

    def name(bit: int) -> str:
        return names.get(bit, f"bit{bit}")

    def join(connective: str, literals: Literals) -> str:
        return connective.join(name(bit) if value else f"not {name(bit)}" for bit, value in literals)

    if condition.constant is not None:
        return str(condition.constant)
    if cube := condition.as_cube():
        return join(" && ", cube)
    if cube := (~condition).as_cube():
        return join(" || ", tuple((bit, not value) for bit, value in cube))
    if parity := condition.as_parity():
        bits, odd = parity
        text = " xor ".join(map(name, bits))
        return text if odd else f"not ({text})"
    if condition.cube_count() > _MOST_TERMS:
        return f"f({', '.join(map(name, condition.variables))})"
    terms = dict.fromkeys(_widened(cube, condition) for cube in condition.cubes())
    return " || ".join(join(" && ", term) for term in sorted(terms))


def _widened(cube: Literals, condition: Condition) -> Literals:
    """The conjunction without the bits that it does not need in order to imply the condition."""
    for literal in cube:
        rest = tuple(other for other in cube if other != literal)
        if condition.restrict(dict(rest)).constant:
            cube = rest
    return cube
