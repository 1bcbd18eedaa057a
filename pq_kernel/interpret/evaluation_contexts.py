"""Where the next step happens: call by value, from left to right. These are the papers' congruence rules."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Mode, Term
from pq_kernel.interpret.runtime_terms import is_type


class Frame:
    """A term that waits for the value of one of its parts. A chain of frames is an evaluation context."""

    __slots__ = ("in_dictionary", "is_open", "outer", "position", "term")

    def __init__(self, term: Term, position: int, outer: Frame | None) -> None:
        self.term = term
        self.position = position
        self.outer = outer
        is_dictionary = isinstance(term, core.App) and term.mode is Mode.INSTANCE and position == 1
        self.in_dictionary: bool = is_dictionary or bool(outer and outer.in_dictionary)
        # Under an erased lambda, a term may mention its variable.
        self.is_open: bool = isinstance(term, core.Lam) or bool(outer and outer.is_open)

    def filled(self, part: Term) -> Term:
        term, first = self.term, self.position == 0
        match term:
            case core.App():
                return core.App(part if first else term.function, term.argument if first else part, term.mode)
            case core.Pair():
                return core.Pair(part if first else term.left, term.right if first else part, term.type)
            case core.Let():
                return core.Let(term.var, part, term.body)
            case core.Match():
                scrutinees = [part if index == self.position else old for index, old in enumerate(term.scrutinees)]
                return core.Match(scrutinees, term.arms, term.type, term.span)
            case core.Lam():
                return core.Lam(term.var, part, term.mode)
            case core.NoDynLift():
                return core.NoDynLift(part, term.span)
        return core.Force(part)


def strict_parts(term: Term) -> list[Term]:
    """The parts that must be values before the term can take a step, or be a value itself."""
    match term:
        case core.App() if not is_type(term):
            return [term.function] if term.mode.erased else [term.function, term.argument]
        case core.Pair():
            return [term.left, term.right]
        case core.Let() if not term.var.erased:
            return [term.value]
        case core.Match():
            return term.scrutinees
        case core.Lam() if term.mode.erased:
            return [term.body]
        case core.Force() | core.NoDynLift():
            return [term.body]
    return []


def frames(frame: Frame | None) -> list[Frame]:
    """From the innermost outwards."""
    found = []
    while frame is not None:
        found.append(frame)
        frame = frame.outer
    return found


def plugged(term: Term, context: Frame | None) -> Term:
    for frame in frames(context):
        term = frame.filled(term)
    return term


def name_for_result(context: Frame | None) -> str:
    """The outermost variable that the value in the hole will be bound to, as it is handed on."""
    name = ""
    path: list[int] | None = []  # where the value lies in the pairs round it
    for frame in frames(context):
        term = frame.term
        if path is None or isinstance(term, core.App | core.Force):
            break
        if isinstance(term, core.Pair):
            path = [frame.position, *path]
        elif isinstance(term, core.Let | core.Match):
            pattern, body = _binding(term, frame.position)
            while path and isinstance(pattern, core.PPair):
                pattern, path = (pattern.left, pattern.right)[path[0]], path[1:]
            if not isinstance(pattern, core.PVar):
                break
            name = pattern.var.name if not path and pattern.var.name[0].isalpha() else name
            place = _place_in_result(pattern.var, body)
            path = None if place is None else place + path
    return name


def _binding(term: core.Let | core.Match, position: int) -> tuple[core.Pattern | None, Term]:
    if isinstance(term, core.Let):
        return core.PVar(term.var), term.body
    return (term.arms[0].patterns[position], term.arms[0].body) if len(term.arms) == 1 else (None, term)


def _place_in_result(var: core.Var, term: Term) -> list[int] | None:
    while isinstance(term, core.Let | core.Drop) or (isinstance(term, core.Match) and len(term.arms) == 1):
        term = term.arms[0].body if isinstance(term, core.Match) else term.body
    for side, part in enumerate((term.left, term.right) if isinstance(term, core.Pair) else ()):
        if (place := _place_in_result(var, part)) is not None:
            return [side, *place]
    return [] if isinstance(term, core.Local) and term.var is var else None
