"""Values as text."""

from __future__ import annotations

from types import FunctionType

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.outcomes.template_text import tokens, word
from pq_kernel.circuit.outcomes.templates import HOLES, TemplateNode
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.errors.runaway_errors import ValueTooLargeToPrint
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.representation import Value, components, elements, is_data
from pq_kernel.evaluate.values.template_nodes import nodes_of
from pq_kernel.limits import Limits

Piece = str | Wire | Condition
_PARTS_IN_A_MEGABYTE = 10_000
_SURELY_PRINTABLE = 10_000
_SHOWN_DIGITS = 400
_SHOWN_CHARACTERS = 2_000
_TYPE_PARTS, _TYPE_DEPTH = 12, 4
_PLACEHOLDERS = {Qubit: "<qubit>", Bit: "<bit>", Condition: "<lifted>"}
_ATOM_TYPES = {
    Qubit: "Qubit",
    Bit: "Bit",
    bool: "Bool",
    Condition: "Bool",
    int: "Nat",
    float: "Real",
    CircuitValue: "Circ",
    ChannelValue: "Circ",
    FunctionType: "function",
}


def pieces(value: Value, limits: Limits) -> tuple[Piece, ...]:
    """The whole value, with its wires and its Bools that depend on lifts left in place."""
    if type(value) is Qubit or type(value) is Condition:
        return (value,)
    found: list[Piece] = []
    text: list[str] = []
    holes: list[Wire | Condition] = []
    for count, token in enumerate(tokens(nodes_of(value, holes))):
        if count == _SURELY_PRINTABLE and _size(value) > limits.max_memory * _PARTS_IN_A_MEGABYTE:
            raise ValueTooLargeToPrint(limits.max_memory).error()
        if holes and token in HOLES:
            found += ("".join(text), holes.pop())
            text.clear()
        else:
            text.append(token if isinstance(token, str) else word(token))
    return tuple([piece for piece in (*found, "".join(text)) if piece != ""])


def _size(value: Value) -> int:
    """The number of parts, with each occurrence of a shared one counted."""
    sizes: dict[int, int] = {}
    pending = [value]
    while pending:
        missing = [part for part in pending[-1] if type(part) is tuple and id(part) not in sizes]
        if missing:
            pending += missing
        else:
            whole = pending.pop()
            sizes[id(whole)] = 1 + sum([sizes.get(id(part), 1) for part in whole])
    return sizes[id(value)]


def display(value: Value) -> str:
    """The value for a person to read, cut short if it is long."""
    shown: list[str] = []
    length = 0
    holes: list[Wire | Condition] = []
    for token in tokens(nodes_of(value, holes, readable=True)):
        if length > _SHOWN_CHARACTERS:
            items = elements(value)
            return "".join(shown).rstrip() + " …" + ("" if items is None else f"] ({len(items):,} elements)")
        shown.append(_PLACEHOLDERS[type(holes.pop())] if token in HOLES else _short(token))
        length += len(shown[-1])
    return "".join(shown)


def _short(token: str | TemplateNode) -> str:
    if isinstance(token, str):
        return token
    text = word(token)
    if token.kind == "text" and len(text) > _SHOWN_CHARACTERS:
        return f"{text[:_SHOWN_CHARACTERS].rpartition(' ')[0]} …"
    is_long = token.kind == "nat" and len(text) > _SHOWN_DIGITS
    return f"{text[:30]}…{text[-30:]} ({len(text):,} digits)" if is_long else text


def type_text(value: Value, depth: int = 0) -> str:
    """The type, as far as the value shows it: enough to tell branches of different types apart."""
    if type(value) is not tuple:
        return _ATOM_TYPES.get(type(value), "Type")
    if not value:
        return "Unit"
    if depth > _TYPE_DEPTH:
        return "…"
    if not is_data(value):
        parts = components(value)
        texts = [type_text(part, depth + 1) for part in parts[:_TYPE_PARTS]] + ["…"] * (len(parts) > _TYPE_PARTS)
        return " * ".join(f"({text})" if " * " in text and not text.startswith("Vec ") else text for text in texts)
    data = value[0].data
    if data.indices and (items := elements(value)) is not None:
        element = type_text(items[0], depth + 1) if items else "_"
        return f"Vec {f'({element})' if ' ' in element else element} {len(items)}"
    return str(data.name) + " _" * int(data.parameters + data.indices)
