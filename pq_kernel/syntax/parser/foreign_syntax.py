"""Habits from Python and Haskell that the grammar would accept, with a meaning that nobody intends."""

from __future__ import annotations

from pq_kernel.errors import PQError, at
from pq_kernel.syntax import surface as s
from pq_kernel.syntax.parser.cursor import Cursor

# The only operators that `check_operator` has anything to say about.
TELLING_OPERATORS = frozenset({":", ".", "-", "..", "->"})

# What to say about a word that starts a construct of Python.
PYTHON_WORDS = {
    "def": "Define a function by an equation, with no keyword: `flip q = X q`.",
    "lambda": "Write a function like `\\q -> H q`.",
    "for": "There are no loops. Use `map H qs` for each element, `iterate n f x` to repeat, or recursion.",
    "while": "There are no loops. To repeat until something holds, write a function that calls itself.",
    "elif": "Write `else if c then ...`.",
    "from": 'The gates are built in. To load a file of definitions, write `import "file.pq"`.',
}
_HASKELL_WORDS = {
    "type": "Leave it out: a type is named like any other value, as in `Reg n = Vec Qubit n`.",
    "newtype": "Write `data` instead.",
}
_METHOD_HINT = "A gate is a function, and returns the qubits that it is given: `let q = H q`, `let (a, b) = CNOT a b`."
_FOREIGN_OPERATORS = {
    "!=": 'Write `/=` for "not equal".',
    "**": "Write `^` for a power.",
    "%": "Write `mod a b` for a remainder.",
    "//": "Write `div a b` to divide whole numbers. A comment starts with `--`.",
    "===": "Write `==` to compare.",
    ":=": "Write `=` to bind a name.",
    "+=": "Bind the name again instead: `let n = n + 1`.",
    "-=": "Bind the name again instead: `let n = n - 1`.",
}
_MATHS_MODULES = ("np", "numpy", "math")
_PYTHON_MODULES = (*_MATHS_MODULES, "cirq", "qiskit", "qc")
_TYPE_NAMES = ("Qubit", "Bit", "Unit", "Bool", "Nat", "Real", "Vec", "List", "Circ", "QChan", "Int", "Double")


def check_operator(cursor: Cursor, parts: list[s.Expr | s.Operator]) -> None:
    """Look at the infix operator under the cursor, which follows `parts`."""
    token, before = cursor.token, cursor.previous
    is_joined = before.end == token.start
    if token.text == "->":
        if cursor.item is cursor.arm_start and cursor.fence and _starts_next_arm(cursor, parts[-1]):
            cursor.unexpected()
    elif token.text == ":":
        if is_joined and (word := _python_word(cursor, parts[0])):
            cursor.refuse(word.span, f"`{word.text}` is Python, not Proto-Quipper", PYTHON_WORDS[word.text])
    elif token.text == ".." and "number" in (before.kind, cursor.peek().kind):
        hint = "List the elements, as in `[1, 2, 3]`, or build them by recursion."
        cursor.refuse(cursor.span_of(token), "there are no ranges", hint)
    elif token.text == "." and is_joined:
        _check_dot(cursor)
    elif token.text == "-" and not is_joined and cursor.peek().start == token.end:
        _check_minus(cursor, parts[-1])


def _check_dot(cursor: Cursor) -> None:
    """Refuse `1.`, `np.pi` and `qc.h(0)`."""
    dot, before, after = cursor.token, cursor.previous, cursor.peek()
    if before.kind == "number":
        cursor.refuse(cursor.span_of(dot), "a decimal point needs a digit on each side", f"Write `{before.text}.0`.")
    if before.kind != "name" or after.kind != "name" or after.start != dot.end:
        return
    is_call = cursor.peek(2).kind == "(" and cursor.peek(2).start == after.end
    if is_call or before.text in _PYTHON_MODULES:
        hint = f"Write just `{after.text}`." if before.text in _MATHS_MODULES else _METHOD_HINT
        cursor.refuse(cursor.span_of(before).to(cursor.span_of(after)), "there are no methods or modules", hint)


def _check_minus(cursor: Cursor, operand: s.Node) -> None:
    """Refuse `Ry -1.0 q`, where the `-` is spaced like a sign."""
    minus, before, after = cursor.token, cursor.previous, cursor.peek()
    is_gate = isinstance(operand, s.Name) and before.is_constructor and before.text != "Z"
    is_applied = cursor.peek(2).kind in ("name", "(") and cursor.peek(2).indent > cursor.fence
    if is_gate or (after.kind == "number" and is_applied):
        hint = "Write it like `Ry (-1.0) q`. Without them, the `-` subtracts."
        cursor.refuse(cursor.span_of(minus).to(cursor.span_of(after)), "a negative argument needs parentheses", hint)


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
    return head if isinstance(head, s.Name) and head.text in PYTHON_WORDS else None


def check_statement(cursor: Cursor) -> None:
    """Look at the start of a top-level item that has no keyword."""
    word = cursor.token.text
    if word in _HASKELL_WORDS and cursor.peek().is_constructor and cursor.ahead(("=",)):
        cursor.refuse(cursor.span_of(cursor.token), f"`{word}` is Haskell, not Proto-Quipper", _HASKELL_WORDS[word])
    if cursor.kind == "!" and cursor.peek().text in ("pip", "pip3", "conda", "ls", "cd", "python", "git"):
        hint = "Run it in a terminal, or in a Python notebook."
        cursor.refuse(cursor.span_of(cursor.token), "`!` does not run shell commands here", hint)
    check_double_colon(cursor, is_certain=False)


def check_double_colon(cursor: Cursor, is_certain: bool) -> None:
    """Refuse `f :: T`. Where an expression may stand, `q :: qs` is one, so there must be another sign of a type."""
    colons = (cursor.token.partner or cursor.index) + 1
    if cursor.token.kind == "end" or cursor.tokens[colons].text != "::" or cursor.ahead(("=",)):
        return
    if not (is_certain or _starts_a_type(cursor, colons + 1)):
        return
    name = cursor.source.text[cursor.token.start : cursor.tokens[colons - 1].end]
    hint = f"Write `{name} : ...`. Here `::` puts an element on the front of a vector."
    cursor.refuse(cursor.span_of(cursor.tokens[colons]), "a signature has one colon, not two", hint)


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


def check_undeclared(operator: s.Operator) -> None:
    """These operators are free for a program's own use once it declares their fixity."""
    if hint := _FOREIGN_OPERATORS.get(operator.text):
        hint += f" To use your own `{operator.text}`, declare it first, as in `infixl 6 {operator.text}`."
        raise PQError("syntax", f"`{operator.text}` is not an operator here", at(operator.span), hint)
