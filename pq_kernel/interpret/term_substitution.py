"""M[V/x], in types too. Every binder on the way is renamed, so nothing is ever captured."""

from __future__ import annotations

from collections.abc import Container, Mapping

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.interpret.runtime_terms import Unrolled


class Substituter:
    """One substitution. It passes over the terms that are known to be `closed`, and counts the rest as `visited`."""

    def __init__(self, values: Mapping[Var, Term], closed: Container[Term] = ()) -> None:
        self._values = dict(values)
        self._closed = closed
        self.visited = 0

    def term(self, term: Term) -> Term:
        self.visited += 1
        if isinstance(term, core.Local):
            return self._values.get(term.var, term)
        if isinstance(term, core.Ref | core.Lit) or term in self._closed:
            return term
        match term:
            case core.App():
                return core.App(self.term(term.function), self.term(term.argument), term.mode)
            case core.Pair():
                return core.Pair(self.term(term.left), self.term(term.right), term.type and self.term(term.type))
            case core.Match():
                scrutinees = [self.term(scrutinee) for scrutinee in term.scrutinees]
                return core.Match(scrutinees, [self._arm(arm) for arm in term.arms], self.term(term.type), term.span)
            case core.Force():
                return core.Force(self.term(term.body))
            case core.Bang():
                return core.Bang(self.term(term.type))
            case Unrolled():
                return Unrolled(term.name, self.term(term.body))
            case core.Suspend():
                return core.Suspend(self.term(term.body), term.span, term.inserted)
            case core.Shape() | core.NoDynLift():
                return type(term)(self.term(term.body), term.span)
            case core.Drop():
                return self._drop(term)
        outer = dict(self._values)
        result = self._binder(term)
        self._values = outer
        return result

    def _binder(self, term: Term) -> Term:
        match term:
            case core.Lam():
                return core.Lam(self._bind(term.var), self.term(term.body), term.mode)
            case core.Pi():
                return core.Pi(self._bind(term.var), self.term(term.body), term.mode, term.dependent)
            case core.Sigma():
                return core.Sigma(self._bind(term.var), self.term(term.body), term.dependent)
            case core.Let():
                value = self.term(term.value)
                return core.Let(self._bind(term.var), value, self.term(term.body))
            case core.LetRec():
                variables = [self._bind(var) for var, _ in term.bindings]
                values = [self.term(value) for _, value in term.bindings]
                return core.LetRec(list(zip(variables, values, strict=True)), self.term(term.body))
        raise TypeError(term)

    def _drop(self, term: core.Drop) -> Term:
        """Only a variable can be dropped, so `drop V in M` is written `let x = V in drop x in M`."""
        value, body = self.term(core.Local(term.var)), self.term(term.body)
        if isinstance(value, core.Local) and type(value.var) is Var:
            return core.Drop(value.var, body)
        var = Var(term.var.name, self.term(term.var.type))
        return core.Let(var, value, core.Drop(var, body))

    def _bind(self, var: Var) -> Var:
        renamed = Var(var.name, self.term(var.type), var.span, var.erased)
        self._values[var] = core.Local(renamed)
        return renamed

    def _arm(self, arm: core.Arm) -> core.Arm:
        outer = dict(self._values)
        result = core.Arm([self._pattern(pattern) for pattern in arm.patterns], self.term(arm.body), arm.span)
        self._values = outer
        return result

    def _pattern(self, pattern: core.Pattern) -> core.Pattern:
        match pattern:
            case core.PVar():
                return core.PVar(self._bind(pattern.var))
            case core.PPair():
                return core.PPair(self._pattern(pattern.left), self._pattern(pattern.right))
            case core.PCon():
                indices = [self._bind(index) for index in pattern.indices]
                return core.PCon(pattern.constructor, indices, [self._pattern(field) for field in pattern.fields])
        return pattern
