"""Sees through aliases, methods of known instances and the library's small wrappers.

`n + 1` thus becomes Python's own addition, and the gates inside `measure q` point at the user's `measure`.
"""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.evaluate.ir.routines import is_length
from pq_kernel.evaluate.ir.spines import Arguments, applied, binders, run_time_variables, spine, temporary
from pq_kernel.source import Span

_MAX_SIZE = 14
_MAX_DEPTH = 6


class _Copied(core.Ref):
    """A mention that came out of `depth` wrappers. Counting them ends the unfolding of ones that call each other."""

    __slots__ = ("depth",)

    def __init__(self, target: core.Global, span: Span | None, depth: int) -> None:
        super().__init__(target, span)
        self.depth = depth


class _NotSmall(Exception):
    pass


def inline(mention: core.Ref, arguments: Arguments) -> Term | None:
    """A cheaper term with the same meaning as the application, if there is one."""
    target = mention.target
    depth = mention.depth + 1 if isinstance(mention, _Copied) else 1
    if not isinstance(target, core.Definition) or depth > _MAX_DEPTH:
        return None
    if is_length(target):  # a continuation key has to see the call
        return None
    if target.selects is not None and arguments and arguments[0] is not None:
        instance, needs = spine(arguments[0])
        if isinstance(instance, core.Ref) and not needs and (methods := _methods(instance.target)):
            return applied(_Copied(methods[target.selects[1]], mention.span, depth), arguments[1:])
    if target.body is None or target.methods or target.selects is not None:
        return None
    parameters, body = binders(target.body)
    if len(arguments) < len(parameters):
        return None
    head, given = spine(body)
    is_alias = not parameters and not given and isinstance(head, core.Ref)
    if not is_alias and not (target.library and parameters):
        return None
    copier = _Copier(target, mention.span, depth)
    shared: list[tuple[Var, Term]] = []
    for var, argument in zip(parameters, arguments, strict=False):
        if var is not None and argument is not None:
            if not _is_atomic(argument):
                shared.append((temporary(), argument))
                argument = core.Local(shared[-1][0])
            copier.replacements[var] = argument
    try:
        result = applied(copier.copy(body), arguments[len(parameters) :])
    except _NotSmall:
        return None
    for var, value in reversed(shared):
        result = core.Let(var, value, result)
    return result


def _methods(target: core.Global) -> tuple[core.Definition, ...]:
    return target.methods if isinstance(target, core.Definition) else ()


def _is_atomic(term: Term) -> bool:
    """Whether a term costs nothing and does nothing, so that it may be moved and repeated."""
    head, arguments = spine(term)
    if arguments:
        return False
    if not isinstance(head, core.Ref):
        return isinstance(head, core.Local | core.Lit)
    target = head.target
    if isinstance(target, core.Definition):
        return bool(target.methods) or (target.body is not None and bool(binders(target.body)[0]))
    return True


class _Copier:
    def __init__(self, wrapper: core.Definition, span: Span | None, depth: int) -> None:
        self.replacements: dict[Var, Term] = {}
        self._wrapper = wrapper
        self._span = span
        self._depth = depth
        self._size = 0

    def copy(self, term: Term) -> Term:
        head, arguments = spine(term)
        self._size += 1
        if self._size > _MAX_SIZE:
            raise _NotSmall
        copied = self._head(head)
        return applied(copied, [None if argument is None else self.copy(argument) for argument in arguments])

    def _head(self, term: Term) -> Term:
        match term:
            case core.Local():
                return self.replacements.get(term.var, term)
            case core.Lit():
                return term
            case core.Ref() if term.target is not self._wrapper:
                return _Copied(term.target, self._span or term.span, self._depth)
            case core.Pair():
                return core.Pair(self.copy(term.left), self.copy(term.right))
            case core.Let():
                value = self.copy(term.value)
                return core.Let(self._renamed(term.var), value, self.copy(term.body))
            case core.Match():
                scrutinees = [self.copy(scrutinee) for scrutinee in term.scrutinees]
                return core.Match(scrutinees, [self._arm(arm) for arm in term.arms], term.type, self._span)
        raise _NotSmall

    def _arm(self, arm: core.Arm) -> core.Arm:
        self._size += sum(len(run_time_variables(pattern)) for pattern in arm.patterns) // 2
        patterns = [self._pattern(pattern) for pattern in arm.patterns]
        return core.Arm(patterns, self.copy(arm.body), self._span)

    def _pattern(self, pattern: core.Pattern) -> core.Pattern:
        match pattern:
            case core.PVar():
                return core.PVar(self._renamed(pattern.var))
            case core.PPair():
                return core.PPair(self._pattern(pattern.left), self._pattern(pattern.right))
            case core.PCon():
                return core.PCon(pattern.constructor, [], [self._pattern(field) for field in pattern.fields])
        return pattern

    def _renamed(self, var: Var) -> Var:
        """The copy has no name, so that a wrapper's variables never name the user's wires and lifts."""
        copy = temporary()
        self.replacements[var] = core.Local(copy)
        return copy
