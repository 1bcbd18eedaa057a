"""Values as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from types import FunctionType

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.bounds import limit_error
from pq_kernel.evaluate.boxing import Channel, Circuit
from pq_kernel.evaluate.values import Value, components, elements, is_data
from pq_kernel.limits import Limits

Piece = str | Wire | Condition
_PARTS_IN_A_MEGABYTE = 10_000
_SURELY_PRINTABLE = 10_000
_PLAIN_BITS = 4_096  # `str` takes quadratic time, and refuses long numbers
_SHOWN_DIGITS = 400
_SHOWN_CHARACTERS = 2_000
_TYPE_PARTS, _TYPE_DEPTH = 12, 4
_ATOM_TYPES = {
    Qubit: "Qubit",
    Bit: "Bit",
    bool: "Bool",
    Condition: "Bool",
    int: "Nat",
    float: "Real",
    Circuit: "Circ",
    Channel: "Circ",
    FunctionType: "function",
}


def pieces(value: Value, limits: Limits) -> tuple[Piece, ...]:
    """The whole value, with its wires and its Bools that depend on lifts left in place."""
    if type(value) is Qubit or type(value) is Condition:
        return (value,)
    found: list[Piece] = []
    text: list[str] = []
    for count, token in enumerate(_tokens(value)):
        if count == _SURELY_PRINTABLE and _size(value) > limits.max_memory * _PARTS_IN_A_MEGABYTE:
            raise limit_error("printing this value would take more than {} MB", "max_memory", limits)
        if isinstance(token, Qubit | Bit | Condition):
            found += ("".join(text), token)
            text.clear()
        else:
            text.append(token if isinstance(token, str) else digits(token))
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
    for token in _tokens(value):
        if length > _SHOWN_CHARACTERS:
            items = elements(value)
            return "".join(shown).rstrip() + " …" + ("" if items is None else f"] ({len(items):,} elements)")
        shown.append(_short(token))
        length += len(shown[-1])
    return "".join(shown)


def _short(token: Piece | int) -> str:
    if isinstance(token, str):
        return token
    if isinstance(token, Qubit | Bit | Condition):
        return "<lifted>" if isinstance(token, Condition) else f"<{type(token).__name__.lower()}>"
    text = digits(token)
    return text if len(text) <= _SHOWN_DIGITS else f"{text[:30]}…{text[-30:]} ({len(text):,} digits)"


def digits(number: int) -> str:
    if number.bit_length() <= _PLAIN_BITS:
        return str(number)
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def convert(number: int) -> decimal.Decimal:
        half = number.bit_length() // 2
        if half <= _PLAIN_BITS:
            return decimal.Decimal(number)
        return exact.fma(convert(number >> half), exact.power(2, half), convert(number & ((1 << half) - 1)))

    return format(convert(number), "f")


def _tokens(value: Value) -> Iterator[Piece | int]:
    pending = [iter([value])]
    while pending:
        for part in pending[-1]:
            if type(part) is tuple:
                pending.append(_layout(part))
                break
            yield _token(part)
        else:
            pending.pop()


def _token(atom: Value) -> Piece | int:
    if isinstance(atom, bool | float):
        return repr(atom)
    if isinstance(atom, str | int | Condition):
        return atom
    if isinstance(atom, Circuit | Channel):
        name = atom.box.name if isinstance(atom, Circuit) else atom.name
        return f"<circuit {name}>" if name else "<circuit>"
    return "<function>" if isinstance(atom, FunctionType) else "<type>"


def _layout(value: tuple[Value, ...]) -> Iterator[Value]:
    """The text and the parts of one level of a value."""
    if not value:
        yield "()"
    elif not is_data(value):
        yield from _listed("(", components(value), ")")
    elif (items := elements(value)) is not None:
        yield from _listed("[", items, "]")
    else:
        name = value[0].name
        yield name if name[0].isalpha() else f"({name})"
        for field in value[1:]:
            yield from (" (", field, ")") if _needs_parentheses(field) else (" ", field)


def _listed(opening: str, items: Sequence[Value], closing: str) -> Iterator[Value]:
    yield opening
    for index, item in enumerate(items):
        yield from (", ", item) if index else (item,)
    yield closing


def _needs_parentheses(field: Value) -> bool:
    if type(field) is tuple:
        return len(field) > 1 and is_data(field) and elements(field) is None
    return isinstance(field, float) and field < 0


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
