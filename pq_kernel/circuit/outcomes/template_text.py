"""How the nodes of a value are written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pq_kernel.circuit.outcomes.templates import TemplateNode

_PLAIN_BITS = 4_096  # `str` takes quadratic time, and refuses long numbers
_BRACKETS = {"tuple": "()", "list": "[]"}


def tokens(nodes: Iterable[TemplateNode]) -> Iterator[str | TemplateNode]:
    """The punctuation and the constructors as text, with every other node in its place."""
    unfinished: list[tuple[Iterator[str], str]] = []  # what goes before each remaining child, and after the last
    for node in nodes:
        is_field = bool(unfinished) and unfinished[-1][1] not in (")", "]")
        if node.kind in _BRACKETS:
            opening, closing = _BRACKETS[node.kind][0], _BRACKETS[node.kind][1]
            yield opening
            unfinished.append((iter(["", *[", "] * (node.children - 1)][: node.children]), closing))
        elif node.kind == "data":
            if is_field and node.children:
                yield "("
                unfinished.append((iter(()), ")"))
            yield node.label.name if node.label.name[0].isalpha() else f"({node.label.name})"
            unfinished.append((iter(" " * node.children), ""))
        elif is_field and (node.kind == "real" and node.label < 0 or node.kind == "text" and not node.label.isalnum()):
            yield from ("(", node, ")")
        else:
            yield node
        while unfinished and (separator := next(unfinished[-1][0], None)) is None:
            if closing := unfinished.pop()[1]:
                yield closing
        if unfinished and separator:
            yield separator


def word(atom: TemplateNode) -> str:
    """The text of a node that `tokens` leaves in place, unless it is a hole."""
    if atom.kind == "nat":
        return digits(atom.label)
    if atom.kind in ("function", "circuit", "type"):
        return f"<{atom.kind} {atom.label}>" if atom.label else f"<{atom.kind}>"
    return str(atom.label)


def digits(number: int) -> str:
    if number.bit_length() <= _PLAIN_BITS:
        return str(number)
    import decimal  # a session starts without it

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def convert(number: int) -> decimal.Decimal:
        half = number.bit_length() // 2
        if half <= _PLAIN_BITS:
            return decimal.Decimal(number)
        return exact.fma(convert(number >> half), exact.power(2, half), convert(number & ((1 << half) - 1)))

    return format(convert(number), "f")
