"""Core terms as they look at run time: erased arguments gone, applications and binders gathered into lists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.source import Span

# In both lists None stands for a suspension: a `Force` among arguments, a `Suspend` among binders.
Arguments = list[Term | None]
Binders = list[Var | None]


def temporary() -> Var:
    return Var("%", Term())


def is_named(var: Var) -> bool:
    """Whether the user chose this variable's name."""
    return var.name != "_" and not var.name.startswith("%")


def spine(term: Term) -> tuple[Term, Arguments]:
    """The head of an application, and what it is given."""
    arguments: Arguments = []
    while True:
        if isinstance(term, core.App):
            if not term.mode.erased:
                arguments.append(term.argument)
            term = term.function
        elif isinstance(term, core.Force):
            arguments.append(None)
            term = term.body
        elif isinstance(term, core.Lam) and term.mode.erased:
            term = term.body
        elif isinstance(term, core.Suspend) and arguments and arguments[-1] is None:
            arguments.pop()
            term = term.body
        else:
            return term, arguments[::-1]


def applied(head: Term, arguments: Sequence[Term | None]) -> Term:
    for argument in arguments:
        head = core.Force(head) if argument is None else core.App(head, argument)
    return head


def binders(term: Term) -> tuple[Binders, Term]:
    """What a function takes before it does anything, and its body."""
    found: Binders = []
    while isinstance(term, core.Lam | core.Suspend):
        if isinstance(term, core.Suspend):
            found.append(None)
        elif not term.mode.erased:
            found.append(term.var)
        term = term.body
    return found, term


def abstracted(parameters: Binders, body: Term) -> Term:
    for var in reversed(parameters):
        body = core.Suspend(body) if var is None else core.Lam(var, body)
    return body


def binders_of_type(type: Term) -> Binders:
    found: Binders = []
    while isinstance(type, core.Pi | core.Bang):
        if isinstance(type, core.Bang):
            found.append(None)
            type = type.type
        else:
            if not type.mode.erased:
                found.append(type.var)
            type = type.body
    return found


def run_time_variables(pattern: core.Pattern) -> list[Var]:
    """The variables that a pattern binds, without the erased indices of its constructors."""
    found, pending = [], [pattern]
    while pending:
        match pending.pop():
            case core.PVar(var=var):
                found.append(var)
            case core.PPair(left=left, right=right):
                pending += (right, left)
            case core.PCon(fields=fields):
                pending += reversed(fields)
    return found


class FreeVariables:
    """Finds the variables that a term needs at run time. Each match with several arms is looked at only once."""

    def __init__(self, in_types: bool = True) -> None:
        """Without `in_types`, only those that it uses: naming a variable in a type does not use it."""
        self._in_types = in_types
        self._matches: dict[Term, list[Var]] = {}

    def of(self, root: Term) -> list[Var]:
        if root in self._matches:
            return self._matches[root]
        used: dict[Var, None] = {}
        bound: set[Var] = set()
        pending = [root]
        while pending:
            term = pending.pop()
            if isinstance(term, core.Local):
                used[term.var] = None
            elif isinstance(term, core.App):
                pending += (term.function,) if term.mode.erased else (term.argument, term.function)
            elif isinstance(term, core.Match) and len(term.arms) > 1 and term is not root:
                used.update(dict.fromkeys(self.of(term)))
            elif self._in_types or not isinstance(term, core.Shape | core.Sigma):
                if isinstance(term, core.Drop):
                    used[term.var] = None
                variables, children = _parts(term)
                if not self._in_types and isinstance(term, core.Let) and term.var.erased:
                    children = [term.body]
                bound.update(variables)
                pending += children
        self._matches[root] = [var for var in used if var not in bound]
        return self._matches[root]


def first_place(term: Term) -> Span | None:
    """The place of the outermost part of a term that has one."""
    terms = [term]
    for part in terms:
        head, arguments = spine(part)
        if span := getattr(head, "span", None):
            return cast("Span", span)
        terms += [*reversed(_parts(head)[1]), *filter(None, arguments)]
    return None


def _parts(term: Term) -> tuple[list[Var], list[Term]]:
    """The variables that a term binds, and its subterms that run."""
    match term:
        case core.Lam():
            return [term.var], [term.body]
        case core.Let():
            return [term.var], [term.body, term.value]
        case core.LetRec():
            return [var for var, _ in term.bindings], [term.body, *[value for _, value in term.bindings]]
        case core.Match():
            variables = [var for arm in term.arms for pattern in arm.patterns for var in run_time_variables(pattern)]
            return variables, [*[arm.body for arm in term.arms], *term.scrutinees]
        case core.Pair():
            return [], [term.right, term.left]
        case core.Sigma():
            return [term.var], [term.body, term.var.type]
        case core.Suspend() | core.Force() | core.Shape() | core.NoDynLift() | core.Drop():
            return [], [term.body]
    return [], []
