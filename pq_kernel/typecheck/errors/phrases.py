"""Pieces of wording that several errors of the checker share."""

from __future__ import annotations

from pq_kernel.diagnostics.wording import counted


def plural(number: int, noun: str) -> str:
    return counted(number, noun) if number else f"no {noun}s"


def as_argument(type: str) -> str:
    return f"({type})" if " " in type else type


def who(name: str) -> str:
    return f"`{name}`" if name else "this"
