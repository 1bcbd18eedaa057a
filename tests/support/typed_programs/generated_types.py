"""The types that the generator knows. A pair type is a tuple, and a vector of qubits is its length."""

from dataclasses import dataclass, replace

QUBIT, BIT, UNIT, FUNCTION, HELD = "Qubit", "Bit", "Unit", "(Qubit -> Qubit)", "Held"


@dataclass(frozen=True)
class Lifted:
    """`condition {no} {yes}`, spelt with braces, with `if`, or with the family of that name."""

    condition: str
    no: object
    yes: object
    spelling: str


@dataclass(frozen=True)
class Declared:
    """A `simple` type at one index. Its constructor is `Mk` and its name, and has one field."""

    name: str
    index: int
    field: object


def conditions_of(*types):
    """The variables that some types mention, in order."""
    found = []
    for type in types:
        if isinstance(type, tuple):
            found += conditions_of(*type)
        elif isinstance(type, Lifted):
            found += [type.condition, *conditions_of(type.no, type.yes)]
    return list(dict.fromkeys(found))


def refined(type, condition, value):
    """A type where a condition is known to have that value."""
    if isinstance(type, tuple):
        return tuple(refined(part, condition, value) for part in type)
    if not isinstance(type, Lifted):
        return type
    no, yes = refined(type.no, condition, value), refined(type.yes, condition, value)
    return (yes if value else no) if type.condition == condition else replace(type, no=no, yes=yes)
