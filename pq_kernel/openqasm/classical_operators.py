"""OpenQASM's operators and built-in functions."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from pq_kernel.openqasm.classical_values import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    MACHINE_WIDTH,
    ClassicalType,
    ClassicalValue,
    Digits,
    Truth,
    Whole,
    as_integer,
    as_real,
    as_truth,
    both,
    cast,
    differ,
    digits,
    either,
    from_digits,
    negation,
    whole_number,
    wrapped,
)
from pq_kernel.openqasm.generated_text import ATOM, Code, call, code, infix, natural, vector
from pq_kernel.openqasm.qasm_errors import QasmMismatch, QasmNeedsConstant, QasmWrongCount

_MOST_BITS = 8_192  # of a constant
_NARROWEST_UNPROMOTED = 32  # as in C, whose rules OpenQASM follows


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _power(base: int, exponent: int) -> int:
    if abs(base) > 1 and exponent * abs(base).bit_length() > _MOST_BITS:
        raise OverflowError
    return int(base**exponent) if exponent >= 0 else _quotient(1, base**-exponent if abs(base) < 2 else 2)


# Each operator on constants, and its name in Proto-Quipper.
_Table = dict[str, tuple[Callable[..., Any], str]]
_RING: _Table = {"+": (operator.add, "+"), "-": (operator.sub, "-"), "*": (operator.mul, "*")}
_ORDER: _Table = {"==": (operator.eq, "=="), "<": (operator.lt, "<")}
_ON_REALS = _RING | _ORDER | {"/": (operator.truediv, "/"), "%": (math.fmod, "realMod"), "**": (math.pow, "realPower")}
_ON_WHOLES: _Table = {
    **_RING,
    **_ORDER,
    "/": (_quotient, "integerDiv"),
    "%": (lambda a, b: a - b * _quotient(a, b), "integerMod"),
    "**": (_power, "integerPower"),
    "<<": (lambda a, b: a << min(b, _MOST_BITS), "shiftedLeft"),
    ">>": (operator.rshift, "shiftedRight"),
}
_BITWISE: _Table = {"&": (both, "(&&)"), "|": (either, "(||)"), "^": (differ, "xor")}
_REAL_FUNCTIONS: _Table = {
    **{name: (getattr(math, name), name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log")},
    **{
        f"{arc}{name}": (getattr(math, f"a{name}"), f"a{name}")
        for name in ("sin", "cos", "tan")
        for arc in ("a", "arc")
    },
    "ln": (math.log, "log"),
    "floor": (lambda real: float(math.floor(real)), "realFloor"),
    "ceiling": (lambda real: float(math.ceil(real)), "realCeiling"),
}
FUNCTIONS = {**dict.fromkeys([*_REAL_FUNCTIONS, "popcount"], 1), **dict.fromkeys(("mod", "pow", "rotl", "rotr"), 2)}


def _applied(table: _Table, name: str, *operands: Any) -> Any:
    on_constants, ours = table[name]
    if not any(isinstance(operand, Code) for operand in operands):
        result = on_constants(*operands)
        if abs(result) >> _MOST_BITS if isinstance(result, int) else not math.isfinite(result):
            raise OverflowError
        return result
    if ours[0].isalpha():
        return call(ours, *operands)
    left, right = (natural(each) if type(each) is int and each >= 0 else code(each) for each in operands)
    return infix(left, ours, right)


def unary(symbol: str, value: ClassicalValue) -> ClassicalValue:
    type_, content = value
    if symbol == "!" or (symbol == "~" and type_ == BOOL):
        return ClassicalValue(BOOL, negation(as_truth(value)))
    if symbol == "~":
        return _bitwise("^", value, ClassicalValue(INT, -1), type_)
    if type_ == FLOAT:
        return ClassicalValue(FLOAT, Code(f"-{content.within(ATOM)}", 0) if isinstance(content, Code) else -content)
    return binary("-", ClassicalValue(INT, 0), value)


def binary(symbol: str, a: ClassicalValue, b: ClassicalValue) -> ClassicalValue:
    if symbol == "++":
        return _joined(a, b)
    if symbol in ("!=", "<=", ">="):
        return unary("!", binary({"!=": "==", "<=": ">", ">=": "<"}[symbol], a, b))
    if symbol == ">":
        return binary("<", b, a)
    if symbol in _BITWISE:
        if a.type == b.type == BOOL:
            return ClassicalValue(BOOL, _BITWISE[symbol][0](a.content, b.content))
        widest = max(a.type, b.type, key=lambda type_: (type_.kind == "angle", type_ != BOOL, type_.width or math.inf))
        return _bitwise(symbol, a, b, widest)
    if symbol in ("<<", ">>"):
        return _shifted(symbol, a, whole_number(as_integer(b)))
    if "angle" in (a.type.kind, b.type.kind) and (result := _on_angles(symbol, a, b)):
        return result
    is_negative_power = symbol == "**" and b.is_constant and b.content < 0
    if a.type.kind in ("float", "angle") or b.type.kind in ("float", "angle") or is_negative_power:
        return ClassicalValue(BOOL if symbol in _ORDER else FLOAT, _applied(_ON_REALS, symbol, as_real(a), as_real(b)))
    widest = max(
        a.type, b.type, key=lambda type_: (type_.width or MACHINE_WIDTH * (type_ == INT), type_.kind == "uint")
    )
    if widest.kind == "uint" and (widest.width or 0) >= _NARROWEST_UNPROMOTED:
        result = _on_wholes(symbol, cast(a, widest).content, cast(b, widest).content)
        return result if symbol in _ORDER else cast(result, widest)
    return _on_wholes(symbol, as_integer(a), as_integer(b))


def _on_wholes(symbol: str, a: Any, b: Any) -> ClassicalValue:
    if symbol in _ORDER and Digits in (type(a), type(b)) and Code not in (type(a), type(b)):
        return ClassicalValue(BOOL, _compared(symbol, a, b))
    result = _applied(_ON_WHOLES, symbol, whole_number(a), whole_number(b))
    return ClassicalValue(BOOL if symbol in _ORDER else INT, result)


def _compared(symbol: str, a: int | Digits, b: int | Digits) -> Truth:
    """Digit by digit, with enough of them that the last is the sign."""
    for row, number in ((a, b), (b, a)):
        if symbol == "==" and isinstance(row, Digits) and isinstance(number, int):
            wanted = digits(number, len(row.bits))
            fits = from_digits(wanted, row.signed) == number
            return fits and reduce(both, [x if y else negation(x) for x, y in zip(row.bits, wanted, strict=True)])
    width = 1 + max(len(each.bits) if isinstance(each, Digits) else each.bit_length() for each in (a, b))
    pairs = list(zip(digits(a, width), digits(b, width), strict=True))
    if symbol == "==":
        return reduce(both, dict.fromkeys(differ(x, negation(y)) for x, y in pairs))
    less: Truth = False
    for x, y in [*pairs[:-1], pairs[-1][::-1]]:
        less = either(both(negation(x), y), both(either(negation(x), y), less))
    return less


def _on_angles(symbol: str, a: ClassicalValue, b: ClassicalValue) -> ClassicalValue | None:
    """What wraps round at 2π. Any other operation takes its angles in radians."""
    angles = [type_ for type_ in (a.type, b.type) if type_.kind == "angle"]
    type_ = max(angles, key=lambda type_: type_.width or math.inf)
    if symbol in ("+", "-", "==", "<") or (symbol == "/" and len(angles) == 2):
        x, y = cast(a, type_).content, cast(b, type_).content
    elif len(angles) == 1 and FLOAT not in (a.type, b.type) and (symbol == "*" or (symbol, a.type) == ("/", type_)):
        x, y = (
            as_real(each) if type_.is_real else each.content if each.type == type_ else as_integer(each)
            for each in (a, b)
        )
    else:
        return None
    result = _applied(_ON_REALS, symbol, x, y) if type_.is_real else _on_wholes(symbol, x, y).content
    if symbol in _ORDER:
        return ClassicalValue(BOOL, result)
    if symbol == "/" and len(angles) == 2:
        return cast(ClassicalValue(FLOAT if type_.is_real else INT, result), ClassicalType("uint", type_.width))
    return (
        cast(ClassicalValue(FLOAT, result), type_) if type_.is_real else ClassicalValue(type_, wrapped(result, type_))
    )


def pattern(value: ClassicalValue) -> Any:
    """The number whose binary digits the value is held in."""
    return value.content if value.type.kind == "angle" and value.type.width else as_integer(value)


def _bitwise(symbol: str, a: ClassicalValue, b: ClassicalValue, type_: ClassicalType) -> ClassicalValue:
    (on_bits, ours), x, y, width = _BITWISE[symbol], pattern(a), pattern(b), type_.width or MACHINE_WIDTH
    if isinstance(x, Code) or isinstance(y, Code):
        number = call("digitwise", natural(width), Code(ours), whole_number(x), whole_number(y))
        return ClassicalValue(type_, wrapped(number, type_) if type_.kind == "int" else number)
    bits = list(map(on_bits, digits(x, width), digits(y, width)))
    return ClassicalValue(type_, from_digits(bits, type_.kind == "int"))


def _shifted(symbol: str, value: ClassicalValue, by: Whole) -> ClassicalValue:
    type_, content = INT if value.type == BOOL else value.type, pattern(value)
    if isinstance(content, Digits) and isinstance(by, int) and by >= 0:
        by = min(by, type_.width or MACHINE_WIDTH)
        bits = [*[False] * by, *content.bits] if symbol == "<<" else digits(content, by + len(content.bits))[by:]
        moved = from_digits(bits, content.signed)
    else:
        moved = _applied(_ON_WHOLES, symbol, whole_number(content), by)
    return ClassicalValue(type_, wrapped(moved, type_))


def _joined(a: ClassicalValue, b: ClassicalValue) -> ClassicalValue:
    if a.type == b.type == ARRAY:
        return ClassicalValue(ARRAY, a.content + b.content)
    bits = [*bits_of(a), *bits_of(b)]
    return ClassicalValue(ClassicalType("bits", len(bits)), from_digits(bits))


def bits_of(value: ClassicalValue) -> list[Truth]:
    if value.type.is_real or value.type == ARRAY:
        raise QasmMismatch(None, "something made of bits", str(value.type)).error()
    return digits(pattern(value), 1 if value.type == BOOL else value.type.width or MACHINE_WIDTH)


def built_in(name: str, arguments: Sequence[ClassicalValue]) -> ClassicalValue:
    if len(arguments) != FUNCTIONS[name]:
        raise QasmWrongCount(None, name, "argument", FUNCTIONS[name], len(arguments)).error()
    first, last = arguments[0], arguments[-1]
    if name in _REAL_FUNCTIONS:
        return ClassicalValue(FLOAT, _applied(_REAL_FUNCTIONS, name, as_real(first)))
    if name in ("mod", "pow"):
        return binary("%" if name == "mod" else "**", first, last)
    bits = bits_of(first)
    if name == "popcount":
        if first.is_constant:
            return ClassicalValue(INT, bits.count(True))
        row = call("countOfOnes", natural(len(bits).bit_length()), Code(vector(code(bit).text for bit in bits)))
        return ClassicalValue(INT, call("fromDigits", row))
    if not last.is_constant:
        raise QasmNeedsConstant(None, "the distance of a rotation").error()
    cut = (-1 if name == "rotl" else 1) * int(last.content) % len(bits)
    return ClassicalValue(first.type, from_digits(bits[cut:] + bits[:cut], first.type.kind == "int"))
