"""Refuses habits from Python and Haskell that the grammar would accept, with a meaning that nobody intends.

`Ry -1.0 q` is a well-formed subtraction, and `f :: Nat` puts `f` on the front of a vector. The type errors that would
follow say nothing of the cause, so the parser calls these checks at the few tokens where such a habit shows.
"""

from __future__ import annotations

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import foreign_syntax_errors as foreign
from pq_kernel.syntax.errors.token_errors import BareDecimalPoint
from pq_kernel.syntax.parser.cursor import Cursor
from pq_kernel.syntax.parser.parse_failures import diagnose

# The only operators that `check_operator` has anything to say about.
TELLING_OPERATORS = frozenset({":", ".", "-", "..", "->"})

_MATHS_MODULES = ("np", "numpy", "math")
_PYTHON_MODULES = (*_MATHS_MODULES, "cirq", "qiskit", "qc")
_TYPE_NAMES = ("Qubit", "Bit", "Unit", "Bool", "Nat", "Real", "Vec", "List", "Circ", "QChan", "Int", "Double")


def check_operator(cursor: Cursor, parts: list[s.Expr | s.Operator]) -> None:
    """Look at the infix operator under the cursor, which follows `parts`."""
    token, before = cursor.token, cursor.previous
    is_joined = before.end == token.start
    if token.text == "->":
        if cursor.item is cursor.arm_start and cursor.fence and _starts_next_arm(cursor, parts[-1]):
            raise diagnose(cursor).error()
    elif token.text == ":":
        if is_joined and (word := _python_word(cursor, parts[0])):
            raise foreign.PythonKeyword(word.span, word.text).error()
    elif token.text == ".." and "number" in (before.kind, cursor.peek().kind):
        raise foreign.RangeSyntax(cursor.here).error()
    elif token.text == "." and is_joined:
        _check_dot(cursor)
    elif token.text == "-" and not is_joined and cursor.peek().start == token.end:
        _check_minus(cursor, parts[-1])


def _check_dot(cursor: Cursor) -> None:
    """Refuse `1.`, `np.pi` and `qc.h(0)`."""
    dot, before, after = cursor.token, cursor.previous, cursor.peek()
    if before.kind == "number":
        raise BareDecimalPoint(cursor.here, before=before.text).error()
    if before.kind != "name" or after.kind != "name" or after.start != dot.end:
        return
    is_call = cursor.peek(2).kind == "(" and cursor.peek(2).start == after.end
    if is_call or before.text in _PYTHON_MODULES:
        span = cursor.span_of(before).to(cursor.span_of(after))
        raise foreign.MethodOrModule(span, after.text, is_maths=before.text in _MATHS_MODULES).error()


def _check_minus(cursor: Cursor, operand: s.Node) -> None:
    """Refuse `Ry -1.0 q`, where the `-` is spaced like a sign."""
    before, after = cursor.previous, cursor.peek()
    is_gate = isinstance(operand, s.Name) and before.is_constructor and before.text != "Z"
    is_applied = cursor.peek(2).kind in ("name", "(") and cursor.peek(2).indent > cursor.fence
    if is_gate or (after.kind == "number" and is_applied):
        raise foreign.NegativeArgument(cursor.here.to(cursor.span_of(after))).error()


def _starts_next_arm(cursor: Cursor, operand: s.Node) -> bool:
    """Whether the words before this `->` are on a line of their own, and were read as more arguments."""
    if not isinstance(operand, s.Apply) or "\n" not in operand.span.text:
        return False
    return operand.span.start < cursor.tokens[cursor.line_start()].start


def _python_word(cursor: Cursor, first: s.Node) -> s.Name | None:
    """The keyword of the Python construct whose header ends at this colon."""
    index = cursor.index - 1
    while index >= 0 and cursor.tokens[index].kind in ("name", ","):
        if cursor.tokens[index].text == "lambda" and index < cursor.index - 1:
            return cursor.name_of(cursor.tokens[index])
        if cursor.tokens[index] is cursor.item:
            break
        index -= 1
    head = first.function if isinstance(first, s.Apply) else None
    return head if isinstance(head, s.Name) and head.text in foreign.PYTHON_WORDS else None


def check_statement(cursor: Cursor) -> None:
    """Look at the start of a top-level item that has no keyword."""
    word = cursor.token.text
    if word in foreign.HASKELL_WORDS and cursor.peek().is_constructor and cursor.ahead(("=",)):
        raise foreign.HaskellKeyword(cursor.here, word).error()
    if cursor.kind == "!" and cursor.peek().text in ("pip", "pip3", "conda", "ls", "cd", "python", "git"):
        raise foreign.ShellEscape(cursor.here).error()
    check_double_colon(cursor, is_certain=False)


def check_double_colon(cursor: Cursor, is_certain: bool) -> None:
    """Refuse `f :: T`. Where an expression may stand, `q :: qs` is one, so there must be another sign of a type."""
    colons = (cursor.token.partner or cursor.index) + 1
    if cursor.token.kind == "end" or cursor.tokens[colons].text != "::" or cursor.ahead(("=",)):
        return
    if not (is_certain or _starts_a_type(cursor, colons + 1)):
        return
    name = cursor.source.text[cursor.token.start : cursor.tokens[colons - 1].end]
    raise foreign.DoubleColonSignature(cursor.span_of(cursor.tokens[colons]), name).error()


def _starts_a_type(cursor: Cursor, index: int) -> bool:
    """The signs are a familiar type, an arrow, or a capital with a clause of the same name as the next item."""
    tokens = cursor.tokens
    if tokens[index].text in _TYPE_NAMES or cursor.ahead(("->", "=>")):
        return True
    end = index
    while tokens[end].indent > cursor.fence and tokens[end].kind != ";":
        end += 1
    is_defined_next = tokens[end].text == cursor.token.text and cursor.ahead(("=",), end)
    return is_defined_next and tokens[index].is_constructor
