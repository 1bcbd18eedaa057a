"""Copying terms, substitution, and quoting values back into terms. Quoting a closure substitutes its environment."""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel.core import (
    App,
    Arm,
    Bang,
    Drop,
    Force,
    Lam,
    Let,
    LetRec,
    Lit,
    Local,
    Match,
    NoDynLift,
    Pair,
    Pattern,
    PCon,
    Pi,
    PPair,
    PVar,
    Ref,
    Shape,
    Sigma,
    Suspend,
    Term,
    Unknown,
    Var,
)
from pq_kernel.core.builtins import NAT_ADD, NAT_MUL, call
from pq_kernel.typecheck.normalise.semantic_values import (
    Env,
    Flex,
    Matching,
    Meta,
    Rigid,
    Spine,
    Thunk,
    Value,
    VBang,
    VLam,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
    VSuspend,
)


def solution(meta: Meta) -> Term | None:
    """The term of a solved metavariable."""
    if meta.term is None and meta.value is not None:
        meta.term = quote(meta.value)
    return meta.term


class Rewriter:
    """Copies a term. Subclasses say what happens to variables, binders and metavariables."""

    def local(self, term: Local) -> Term:
        return term

    def unknown(self, term: Unknown) -> Term:
        solved = solution(term.meta)
        return term if solved is None else self.term(solved)

    def bind(self, var: Var) -> Var:
        return var

    def term(self, term: Term) -> Term:
        match term:
            case Ref() | Lit():
                return term
            case Local():
                return self.local(term)
            case App():
                return App(self.term(term.function), self.term(term.argument), term.mode)
            case Unknown():
                return self.unknown(term)
            case Pi():
                return Pi(self.bind(term.var), self.term(term.body), term.mode, term.dependent)
            case Sigma():
                return Sigma(self.bind(term.var), self.term(term.body), term.dependent)
            case Lam():
                return Lam(self.bind(term.var), self.term(term.body), term.mode)
            case Pair():
                left, right = self.term(term.left), self.term(term.right)
                return Pair(left, right, None if term.type is None else self.term(term.type))
            case Let():
                value = self.term(term.value)
                return Let(self.bind(term.var), value, self.term(term.body))
            case LetRec():
                variables = [self.bind(var) for var, _ in term.bindings]
                values = [self.term(value) for _, value in term.bindings]
                return LetRec(list(zip(variables, values, strict=True)), self.term(term.body))
            case Match():
                scrutinees = [self.term(scrutinee) for scrutinee in term.scrutinees]
                return Match(scrutinees, [self.arm(arm) for arm in term.arms], self.term(term.type), term.span)
            case Bang():
                return Bang(self.term(term.type))
            case Force():
                return Force(self.term(term.body))
            case Suspend():
                return Suspend(self.term(term.body), term.span, term.inserted)
            case Shape() | NoDynLift():
                return type(term)(self.term(term.body), term.span)
            case Drop():
                var, body = self.local(Local(term.var)), self.term(term.body)
                return Drop(var.var, body) if isinstance(var, Local) else body
        raise TypeError(term)

    def arm(self, arm: Arm) -> Arm:
        return Arm([self.pattern(pattern) for pattern in arm.patterns], self.term(arm.body), arm.span)

    def pattern(self, pattern: Pattern) -> Pattern:
        match pattern:
            case PVar():
                return PVar(self.bind(pattern.var))
            case PPair():
                return PPair(self.pattern(pattern.left), self.pattern(pattern.right))
            case PCon():
                indices = [self.bind(index) for index in pattern.indices]
                return PCon(pattern.constructor, indices, [self.pattern(field) for field in pattern.fields])
        return pattern


class Substitution(Rewriter):
    """Replaces free variables, and gives every binder a fresh variable."""

    def __init__(self, replacements: Mapping[Var, Term | Value]) -> None:
        self.replacements = dict(replacements)

    def local(self, term: Local) -> Term:
        found = self.replacements.get(term.var, term)
        return quote(found) if isinstance(found, Value) else found

    def bind(self, var: Var) -> Var:
        copy = Var(var.name, self.term(var.type), var.span, var.erased)
        self.replacements[var] = Local(copy)
        return copy


def substitute(term: Term, replacements: Mapping[Var, Term | Value]) -> Term:
    return Substitution(replacements).term(term)


def embed(value: Value) -> Term:
    """A value as a term, quoted only if something looks inside."""
    if isinstance(value, Rigid) and not value.spine:
        return Local(value.head) if isinstance(value.head, Var) else Ref(value.head)
    meta = Meta(None)
    meta.value = value
    return Unknown(meta)


def quote(value: Value) -> Term:
    """The term of a value. Nothing is unfolded, so messages keep the student's own names."""
    match value:
        case Rigid():
            return _with_spine(Local(value.head) if isinstance(value.head, Var) else Ref(value.head), value.spine)
        case Flex():
            return _with_spine(Unknown(value.meta), value.spine)
        case VNat():
            return _quote_natural(value)
        case VPi() | VSigma() | VLam() | Thunk():
            return _close(value.term, value.env)
        case Matching():
            return _with_spine(_close(value.term, value.env), value.spine)
        case VPair():
            return Pair(quote(value.left), quote(value.right))
        case VBang():
            return Bang(quote(value.type))
        case VSuspend():
            return Suspend(_close(value.body, value.env))
        case VReal():
            return Lit(value.value)
    raise TypeError(value)


def _close(term: Term, env: Env) -> Term:
    return substitute(term, env) if env else term


def _with_spine(term: Term, spine: Spine) -> Term:
    for argument, mode in spine:
        term = Force(term) if mode is None else App(term, quote(argument), mode)
    return term


def _quote_natural(value: VNat) -> Term:
    summands: list[Term] = []
    for coefficient, atoms in value.products:
        factors = ([Lit(coefficient)] if coefficient != 1 else []) + [quote(atom) for atom in atoms]
        summands.append(_fold(Ref(NAT_MUL), factors))
    if value.constant or not summands:
        summands.append(Lit(value.constant))
    return _fold(Ref(NAT_ADD), summands)


def _fold(operator: Term, operands: list[Term]) -> Term:
    result = operands[0]
    for operand in operands[1:]:
        result = call(operator, result, operand)
    return result
