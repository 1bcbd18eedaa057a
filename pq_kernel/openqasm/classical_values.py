"""OpenQASM's classical values, and casts between them. Each is a constant, or else code that computes it.

A whole number that was made from bits stays a row of `Digits` for as long as it can. Conditions on Bools rejoin, where
a number that depends on measurements would fork the circuit once for each of its values.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pq_kernel.openqasm.generated_text import ATOM, Code, call, code, infix, natural, vector
from pq_kernel.openqasm.qasm_errors import QasmMismatch, QasmSizesDiffer

Truth = bool | Code
Real = float | Code
Whole = int | Code
MACHINE_WIDTH = 64


@dataclass(frozen=True, slots=True)
class Digits:
    """Binary digits, the least significant first."""

    bits: tuple[Truth, ...]
    signed: bool = False


class ClassicalType(NamedTuple):
    """A lone `bit` is a "bool". An angle with a width is a whole number of steps, and one without is in radians."""

    kind: Literal["bool", "bits", "int", "uint", "float", "angle", "array"]
    width: int | None = None

    @property
    def is_real(self) -> bool:
        return self.kind == "float" or self == ("angle", None)

    @property
    def held_as(self) -> str:
        return "Bool" if self.kind == "bool" else "Real" if self.is_real else "Integer"

    def __str__(self) -> str:
        name = "bit" if self.kind == "bits" else self.kind
        return f"{'an' if name[0] in 'ai' else 'a'} `{name}{'' if self.width is None else [self.width]}`"


BOOL, INT, FLOAT, ARRAY = ClassicalType("bool"), ClassicalType("int"), ClassicalType("float"), ClassicalType("array")


class ClassicalValue(NamedTuple):
    """`content` is a constant, `Code` or `Digits`. An array's is a tuple of values."""

    type: ClassicalType
    content: Any

    @property
    def is_constant(self) -> bool:
        if self.type.kind == "array":
            return all([item.is_constant for item in self.content])
        return isinstance(self.content, int | float)


def negation(a: Truth) -> Truth:
    if isinstance(a, bool):
        return not a
    return Code(a.text[4:]) if a.text.startswith("not ") and a.text[4:].isidentifier() else call("not", a)


def both(a: Truth, b: Truth) -> Truth:
    if isinstance(a, bool):
        return b if a else False
    return (a if b else False) if isinstance(b, bool) else infix(a, "&&", b)


def either(a: Truth, b: Truth) -> Truth:
    if isinstance(a, bool):
        return True if a else b
    return (True if b else a) if isinstance(b, bool) else infix(a, "||", b)


def any_of(truths: Iterable[Truth]) -> Truth:
    some: Truth = False
    for truth in truths:
        some = either(some, truth)
    return some


def differ(a: Truth, b: Truth) -> Truth:
    if isinstance(a, bool):
        return negation(b) if a else b
    return differ(b, a) if isinstance(b, bool) else call("xor", a, b)


def from_digits(bits: Sequence[Truth], signed: bool = False) -> int | Digits:
    if not all(isinstance(bit, bool) for bit in bits):
        return Digits(tuple(bits), signed)
    return sum(1 << place for place, bit in enumerate(bits) if bit) - (signed and bits[-1] is True) * (1 << len(bits))


def digits(content: int | Digits | Code, width: int) -> list[Truth]:
    """The lowest digits of a number, in two's complement."""
    if isinstance(content, Digits):
        return [*content.bits, *[content.signed and content.bits[-1]] * width][:width]
    if isinstance(content, Code):
        return [call("digitAt", natural(place), content) for place in range(width)]
    return [bool(content >> place & 1) for place in range(width)]


def whole_number(content: int | Digits | Code) -> Whole:
    if not isinstance(content, Digits):
        return content
    number = call("fromDigits", Code(vector(code(bit).text for bit in content.bits), ATOM))
    return call("wrapSigned", natural(len(content.bits)), number) if content.signed else number


def wrapped(content: int | Digits | Code, type_: ClassicalType) -> int | Digits | Code:
    """The number with the digits that the type has no room for dropped."""
    width, signed = type_.width or MACHINE_WIDTH, type_.kind == "int"
    if isinstance(content, Code):
        return call("wrapSigned" if signed else "wrapUnsigned", natural(width), content)
    if isinstance(content, Digits):
        fits = len(content.bits) < width and (signed or not content.signed)
        return content if fits else from_digits(digits(content, width), signed)
    half = signed << (width - 1)
    return (content + half) % (1 << width) - half


def as_truth(value: ClassicalValue) -> Truth:
    content = _scalar(value).content
    if isinstance(content, Digits):
        return any_of(content.bits)
    if isinstance(content, Code):
        return content if value.type == BOOL else infix(content, "/=", natural(0))
    return bool(content)


def as_integer(value: ClassicalValue) -> int | Digits | Code:
    """A bool, a register of bits or a whole number, as a whole number."""
    if value.type.kind in ("float", "angle", "array"):
        raise QasmMismatch(None, "a whole number", str(value.type)).error()
    content: int | Digits | Code = from_digits([value.content]) if value.type == BOOL else value.content
    return content


def as_real(value: ClassicalValue) -> Real:
    type_, content = _scalar(value)
    if type_.is_real:
        return content if isinstance(content, Code) else float(content)
    if type_ == BOOL and isinstance(content, Code):
        return Code(f"if {content.text} then 1.0 else 0.0", 0)
    number = whole_number(content if type_.kind == "angle" else as_integer(value))
    real = call("integerToReal", number) if isinstance(number, Code) else float(number)
    return scaled(real, math.ldexp(math.tau, -(type_.width or 0))) if type_.kind == "angle" else real


def scaled(real: Real, factor: Real) -> Real:
    if isinstance(real, Code) or isinstance(factor, Code):
        return 0.0 if 0.0 in (real, factor) else real if factor == 1.0 else infix(code(factor), "*", code(real))
    return real * factor


def added(a: Real, b: Real) -> Real:
    if isinstance(a, Code) or isinstance(b, Code):
        return b if a == 0.0 else a if b == 0.0 else infix(code(a), "+", code(b))
    return a + b


def _scalar(value: ClassicalValue) -> ClassicalValue:
    if value.type == ARRAY:
        raise QasmMismatch(None, "a single value", "an `array`").error()
    return value


def cast(value: ClassicalValue, type_: ClassicalType) -> ClassicalValue:
    """Arithmetic gives an `int` of any size, so only that type is cast to itself."""
    if value.type == type_ and (type_ != INT or (isinstance(value.content, Code) and value.content.level == ATOM)):
        return value
    return ClassicalValue(type_, _converted(value, type_))


def _converted(value: ClassicalValue, type_: ClassicalType) -> object:
    source, content = _scalar(value)
    if type_ == BOOL:
        return as_truth(value)
    if type_.kind == "float":
        return as_real(value)
    if type_.kind == "angle":
        return _as_angle(value, type_)
    if type_.kind == "bits" and type_.width and source.kind in ("bits", "angle") and source.width:
        if source.width != type_.width:
            raise QasmSizesDiffer(None, type_.width, source.width).error()
        return content
    if source == FLOAT and type_.kind != "bits":
        return wrapped(call("truncated", content) if isinstance(content, Code) else int(content), type_)
    if source.kind in ("float", "angle"):
        raise QasmMismatch(None, str(type_), str(source)).error()
    return as_integer(value) if source == BOOL else wrapped(content, type_)


def _as_angle(value: ClassicalValue, type_: ClassicalType) -> object:
    source, content = value
    if type_.width and source.width and (source.kind == "angle" or source == ("bits", type_.width)):
        kept = digits(content, source.width)[-type_.width :]
        return from_digits([*[False] * (type_.width - len(kept)), *kept])
    if source.kind == "bits":
        raise QasmMismatch(None, str(type_), str(source)).error()
    real = as_real(value)
    if type_.width is None:
        return call("wrapAngle", real) if isinstance(real, Code) else real % math.tau
    if isinstance(real, Code):
        return call("angleSteps", natural(type_.width), real)
    return round(math.ldexp(real / math.tau, type_.width)) % (1 << type_.width)
