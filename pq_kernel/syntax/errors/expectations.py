"""What the grammar needs at the places where the parser can get stuck, each with a hint for when it is not there.

The parser names one of these, and `parser/parse_failures.py` works out which diagnostic fits the text round it.
"""

from __future__ import annotations

from typing import NamedTuple


class Expected(NamedTuple):
    """`what` completes the words "expected ..."."""

    what: str
    hint: str = ""


def token(text: str) -> Expected:
    return Expected(f"`{text}`")


NAME = Expected("a name")
OPERATOR = Expected("an operator")
EXPRESSION = Expected("an expression")

# The items of a block

BINDING = Expected("a binding")
ARM = Expected("an arm")
DO_LINE = Expected("a step")
CLAUSE = Expected("a clause")
METHOD = Expected("a method")

# Patterns

PATTERN = Expected("a pattern", "A pattern is a name, a number, a constructor with its fields, a tuple or a vector.")
PATTERN_COMMA = Expected(
    "`,`", "Put commas between the parts of a tuple. Only a constructor, which has a capital, takes fields."
)

# Terms

LAMBDA_ARGUMENT = Expected(
    "an argument", "Write a function like `\\q -> H q`, or `\\(q : Qubit) -> H q` to give the type."
)
LAMBDA_ARROW = Expected("`->`", LAMBDA_ARGUMENT.hint)
THEN = Expected(
    "`then`", "Write it like `if c then a else b`. Both arms are needed, because an `if` always has a value."
)
ELSE = Expected("`else`", THEN.hint)
IN = Expected("`in`", "Write it like `let q = H p in Meas q`: the bindings, then `in`, then the result.")
IN_BEFORE_LET = Expected(
    "`in`", "Write `let` once, line the later bindings up under the first, and end with `in` and the result."
)
OF = Expected("`of`", "Write `case x of`, then one arm on each line, like `True -> 1`.")

# Types

FORALL_VARIABLE = Expected("a variable", "Write it like `forall a (n : Nat) -> Vec a n`.")
FORALL_ARROW = Expected("`->`", FORALL_VARIABLE.hint)
SECOND_LIFTED_TYPE = Expected(
    "a second type in braces",
    "`u {A} {B}` is `A` where `u` is `False` and `B` where it is `True`. "
    "An implicit argument is never written: it is inferred.",
)

# Declarations

DPQ_DECLARATION = Expected("a declaration", "A .dpq file holds only declarations.")
DATA_EQUALS = Expected("`=`", "Write it like `data Shape = Dot | Line Nat`. A type with an index is declared `simple`.")
FIELD = Expected("a field", "Fields follow the constructor, each one word or in parentheses: `Line Nat (a * b)`.")
SIMPLE_COLON = Expected(
    "`:`", "Write it like `simple Tree a : Nat -> Type where`, then clauses like `Tree a Z = Leaf a`."
)
SIMPLE_WHERE = Expected("`where`", SIMPLE_COLON.hint)
GATE_COLON = Expected("`:`", "Write it like `gate G : Qubit -> Qubit`.")
FILE_NAME = Expected("a file name in double quotes", 'Write it like `import "shapes.pq"`.')


def declared_name(sort: str) -> Expected:
    return Expected(f"the name of the {sort}")


def simple_clause_head(type_name: str) -> Expected:
    return Expected(f"`{type_name}`", "Each clause starts with the name of the type.")


def fixity_operator(keyword: str) -> Expected:
    return Expected(OPERATOR.what, f"Write it like `{keyword} 6 <+>`. A name goes between backticks.")
