"""Patterns as text, in the syntax that users write."""

from __future__ import annotations

from pq_kernel import core


def show_pattern(pattern: core.Pattern, nested: bool = False) -> str:
    match pattern:
        case core.PVar():
            return "_" if pattern.var.name.startswith("%") else pattern.var.name
        case core.PNat():
            return str(pattern.value)
        case core.PPair():
            left = show_pattern(pattern.left)
            return f"({left[1:-1] if isinstance(pattern.left, core.PPair) else left}, {show_pattern(pattern.right)})"
    assert isinstance(pattern, core.PCon)
    name, fields = pattern.constructor.name, pattern.fields
    if name == "VNil" and not fields:
        return "[]"
    if name == "VCons" and len(fields) == 2:
        rest = show_pattern(fields[1])
        if rest.startswith("[") and rest.endswith("]") and "::" not in rest:
            first = show_pattern(fields[0])
            return f"[{first}]" if rest == "[]" else f"[{first}, {rest[1:]}"
        text = f"{show_pattern(fields[0], nested=True)} :: {rest}"
    else:
        text = " ".join([name, *[show_pattern(field, nested=True) for field in fields]])
    return f"({text})" if nested and fields else text


def show_case(row: list[core.Pattern]) -> str:
    """Patterns side by side, as the arguments of a clause."""
    return " ".join(show_pattern(pattern, nested=len(row) > 1) for pattern in row)
