"""The value of an expression. One that measures or calls a subroutine also writes bindings."""

from __future__ import annotations

from pq_kernel.errors import PQError, at
from pq_kernel.openqasm import qasm_errors as errors
from pq_kernel.openqasm import qasm_tree as q
from pq_kernel.openqasm.classical_operators import binary, unary
from pq_kernel.openqasm.classical_values import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    ClassicalType,
    ClassicalValue,
    Digits,
    Truth,
    any_of,
    as_real,
    as_truth,
    both,
    cast,
    either,
    negation,
)
from pq_kernel.openqasm.operands import Operands
from pq_kernel.openqasm.places import Place


def is_plain(expression: q.QasmExpression) -> bool:
    """Whether it surely writes no binding and cannot fail, so that it does no harm to work it out needlessly."""
    if isinstance(expression, q.Operation):
        return expression.operator not in ("/", "%", "**") and all([is_plain(each) for each in expression.operands])
    if isinstance(expression, q.Indexed):
        return is_plain(expression.base) and all([isinstance(each, q.Literal) for each in expression.indices])
    return is_plain(expression.operand) if isinstance(expression, q.Cast) else type(expression) in _LEAVES


_LEAVES = (q.Literal, q.Identifier)


class QasmExpressions(Operands):
    def measure(self, qubits: q.QasmExpression, into: Place | None) -> Place:
        raise NotImplementedError

    def function_call(self, call: q.FunctionCall) -> ClassicalValue | None:
        raise NotImplementedError

    def evaluate(self, expression: q.QasmExpression) -> ClassicalValue:
        try:
            return self._value(expression)
        except PQError as error:
            raise error if error.labels else error.amended(labels=at(expression.span)) from None
        except ZeroDivisionError:
            reason = "it divides by zero"
        except OverflowError:
            reason = "it is too large"
        except ValueError:
            reason = "it is not defined for these numbers"
        raise errors.QasmNoValue(expression.span, reason).error()

    def truth(self, expression: q.QasmExpression) -> Truth:
        return as_truth(self.evaluate(expression))

    def _value(self, expression: q.QasmExpression) -> ClassicalValue:
        match expression:
            case q.Literal(value=str(bits)):
                return ClassicalValue(ClassicalType("bits", len(bits)), int(bits, 2))
            case q.Literal(value=value):
                if value == float("inf"):
                    raise OverflowError
                return ClassicalValue(BOOL if type(value) is bool else INT if type(value) is int else FLOAT, value)
            case q.Operation(operator=symbol, operands=[operand]):
                return unary(symbol, self.evaluate(operand))
            case q.Operation(operator=symbol, operands=[left, right]):
                return self._operation(expression, symbol, left, right)
            case q.Cast(type=written, operand=operand) if not written.is_array:
                return cast(self.evaluate(operand), self.scalar_type(written))
            case q.Identifier() | q.Indexed():
                return self.read(self.place(expression))
            case q.Braces(items=items):
                return ClassicalValue(ARRAY, tuple([self.evaluate(item) for item in items]))
            case q.Measurement(qubits=qubits):
                return self.read(self.measure(qubits, None))
            case q.FunctionCall():
                if result := self.function_call(expression):
                    return result
                raise errors.QasmMismatch(None, "a value", "a call that returns nothing").error()
        raise errors.QasmMisplaced(expression.span, "this", "where a value is wanted").error()

    def _operation(
        self, whole: q.QasmExpression, symbol: str, left: q.QasmExpression, right: q.QasmExpression
    ) -> ClassicalValue:
        if symbol in ("&&", "||"):
            return ClassicalValue(BOOL, self._short_circuit(symbol == "&&", self.truth(left), right))
        a = self.evaluate(left)
        if symbol == "in" and isinstance(right, q.Braces):
            matches = [binary("==", a, self.evaluate(item)).content for item in right.items]
            return ClassicalValue(BOOL, any_of(matches))
        if symbol == "in":
            raise errors.QasmMismatch(right.span, "a set in braces", "no set").error()
        b = self.evaluate(right)
        if self.program.version == 2 and symbol in ("/", "**"):  # it has only real arithmetic
            a = ClassicalValue(FLOAT, as_real(a))
        result = binary(symbol, a, b)
        if symbol == "/" and result.type == INT and type(left) is type(right) is q.Literal and a.content % b.content:
            self.notes[whole.span] = f"divides whole numbers, and is {result.content}. For a fraction, write `.0`."
        if symbol == "==" and isinstance(a.content, Digits) and a.content.signed and result.content is False:
            self.notes[whole.span] = "is never true, since the top bit of an `int` is its sign. A `uint` has none."
        return result

    def _short_circuit(self, is_and: bool, first: Truth, second: q.QasmExpression) -> Truth:
        if first is (not is_and):
            return first
        if first is is_and or is_plain(second):
            return (both if is_and else either)(first, self.truth(second))
        result = self.variable("holds")
        result.content = not is_and
        self.branch(first if is_and else negation(first), lambda: self.store([result], [self.truth(second)]))
        holds: Truth = result.content
        return holds
