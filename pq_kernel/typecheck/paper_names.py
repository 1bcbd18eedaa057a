"""The papers write types and constructors in lower case, where this language would see variables."""

from __future__ import annotations

from pathlib import PurePath

from pq_kernel.core import Global
from pq_kernel.typecheck.library_path import PAPER_MODULES

# Each with our own name for it. The `bit` of the quantum lambda calculus is a Bool, and that of Proto-Quipper-M a wire.
TYPES = {
    "qbit": "`Qubit`",
    "qubit": "`Qubit`",
    "bit": "`Bit` or `Bool`",
    "bool": "`Bool`",
    "nat": "`Nat`",
    "list": "`List`",
}
_CONSTRUCTORS = {"tt": "True", "ff": "False", "nil": "Nil", "unit": "()"}
_CONSTRUCTORS |= dict.fromkeys(("left", "inl", "injl"), "Left") | dict.fromkeys(("right", "inr", "injr"), "Right")


def constructor_spelled(target: object) -> str | None:
    """The constructor that a name from a paper's module stands for."""
    if not isinstance(target, Global) or target.name not in _CONSTRUCTORS or not target.library or target.span is None:
        return None
    return _CONSTRUCTORS[target.name] if PurePath(target.span.source.name).stem in PAPER_MODULES else None


def type_variable_note(name: str) -> str:
    from pq_kernel.typecheck.library_index import paper_imports  # a session starts without it

    return (
        f"`{name}` is a type variable here, so it stands for any type. The type itself is {TYPES[name]}. "
        f"{paper_imports(name)}"
    )
