"""Hints for habits that parse, but mean something else: `qs[0]`, `sin -1`, `a ⊕ b` on values, and the type `qbit`.

They are right in other programs. So they are looked for only beside a type error,
whichever rule has raised it.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from pq_kernel.core import Global, Pi
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.source import Span
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.typecheck import paper_names
from pq_kernel.typecheck.errors.type_errors import TooManyArguments
from pq_kernel.typecheck.scope import Scope

INDEXING = (
    "To apply a gate at an index, write `on1 0 H qs` or `on2 0 1 CNOT qs`; `on3` and `onMany` take more indices. "
    "`let [a, b] = qs` names every qubit. For plain data such as numbers, `at 0 xs` gives one element."
)
NEGATIVE = "A negative argument needs parentheses, as in `Ry (-1.0) q`. Without them, the `-` subtracts."
OPLUS = "`A ⊕ B` is a sum of two types. Exclusive or is `xor` on Bools, `BXor` on bits, and `CNOT` on qubits."
_OPLUS = re.compile(r" *⊕ *")
_INDEX = re.compile(r"(?P<name>[\w']+|[)\]])\[[^][,]+\]")
_MINUS = re.compile(r"(?P<left>[\w']+|[)\]])(?P<before> *)-(?P<after> *)[\w(]")
_INDEXED = frozenset({"on1", "on2", "on3"})
_REACH = 80  # characters on each side of an error


def with_habit_hint(error: PQError, scope: Scope) -> PQError:
    if error.kind not in ("type", "linearity"):
        return error
    places = [label.span for label in error.labels]
    plus = scope.meaning("⊕")
    if "Type" in error.message and isinstance(plus, Global) and plus.library and any(_touching(_OPLUS, places)):
        return error.amended(hint=OPLUS)
    surplus = error.diagnostic if isinstance(error.diagnostic, TooManyArguments) else None
    is_vector_applied = surplus and not surplus.taken and surplus.type.startswith(("Vec ", "List "))
    if is_vector_applied or any(not _is_function(scope, found["name"]) for found in _touching(_INDEX, places)):
        return error.amended(hint=f"Brackets do not index here. {INDEXING}")
    if places and places[0].text == "at" and error.code == "linearity.not-a-parameter":
        return error.amended(hint=f"{error.hint} {INDEXING}")
    if error.message.startswith("expected `Nat`") and "->" in error.message and _INDEXED & {p.text for p in places}:
        return error.amended(hint="The indices come before the gate, as in `on1 0 H qs` and `on2 0 1 CNOT qs`.")
    if surplus or "->" in error.message:
        for found in _touching(_MINUS, places):
            is_spaced_as_a_sign = found["before"] and not found["after"]
            if is_spaced_as_a_sign or found["left"][0].isupper() or (surplus and not surplus.taken):
                return error.amended(hint=NEGATIVE)
    return error


def with_type_variable_hint(error: PQError, scope: Scope, notes: Collection[str]) -> PQError:
    """Where `qbit` or its like became a type variable: in this item, as its `notes` say, or in a type that is shown."""
    if error.kind in ("syntax", "scope", "limit") or isinstance(error, InternalFault):
        return error
    shown = set(re.findall(r"[\w']+", " ".join(re.findall(r"`([^`]*)`", error.message))))
    shown -= {label.span.text for label in error.labels}
    for name in paper_names.TYPES:
        is_shown = name in shown and error.kind == "type" and scope.meaning(name) is None
        if is_shown or any(note.startswith(f"`{name}` is a type variable") for note in notes):
            return error.amended(hint=f"{paper_names.type_variable_note(name)} {error.hint}".strip())
    return error


def _touching(habit: re.Pattern[str], places: list[Span]) -> Iterator[re.Match[str]]:
    for source, start, end in places:
        offset = max(start - _REACH, 0)
        text = plain(source.text[offset : min(end, start + _REACH) + _REACH])
        position = 0
        while found := habit.search(text, position):
            if offset + found.start() <= end and start <= offset + found.end():
                yield found
            position = found.end() - 1


def _is_function(scope: Scope, name: str) -> bool:
    target = scope.meaning(name)
    return isinstance(target, Global) and isinstance(target.type, Pi)
