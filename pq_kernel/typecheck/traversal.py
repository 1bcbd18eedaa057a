"""Generic walks over core terms, substitution, and quoting values back into terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from pq_kernel.typecheck.builtins import NAT_ADD, NAT_MUL, call
from pq_kernel.typecheck.core import (
    App,
    Arm,
    Bang,
    Drop,
    Force,
    Lam,
    Let,
    LetRec,
    Lift,
    Lit,
    Local,
    Match,
    Mode,
    NoLift,
    Pair,
    Pattern,
    PCon,
    Pi,
    PPair,
    PVar,
    Ref,
    Shape,
    Sigma,
    Term,
    Unknown,
    Var,
)
from pq_kernel.typecheck.values import (
    Env,
    Flex,
    Matching,
    Meta,
    Rigid,
    Spine,
    Suspended,
    Value,
    VBang,
    VLam,
    VLift,
    VNat,
    VPair,
    VPi,
    VReal,
    VSigma,
)


def pattern_variables(pattern: Pattern) -> list[Var]:
    match pattern:
        case PVar():
            return [pattern.var]
        case PPair():
            return pattern_variables(pattern.left) + pattern_variables(pattern.right)
        case PCon():
            return pattern.indices + [var for field in pattern.fields for var in pattern_variables(field)]
    return []


def arm_variables(arm: Arm) -> list[Var]:
    return [var for pattern in arm.patterns for var in pattern_variables(pattern)]


def unapply(term: Term) -> tuple[Term, list[App]]:
    """The head of an application, and its `App` nodes from the first argument to the last."""
    applications = []
    while isinstance(term, App):
        applications.append(term)
        term = term.function
    return term, applications[::-1]


def solution(meta: Meta) -> Term | None:
    if meta.term is None and meta.value is not None:
        meta.term = quote(meta.value)
    return meta.term


def _parts(term: Term) -> tuple[list[Var], list[Term]]:
    """The variables that a term binds, and its children apart from type annotations."""
    match term:
        case App():
            return [], [term.function, term.argument]
        case Unknown():
            solved = solution(term.meta)
            return [], [] if solved is None else [solved]
        case Pi() | Sigma():
            return [term.var], [term.var.type, term.body]
        case Lam():
            return [term.var], [term.body]
        case Let():
            return [term.var], [term.value, term.body]
        case LetRec():
            return [var for var, _ in term.bindings], [*[value for _, value in term.bindings], term.body]
        case Match():
            bound = [var for arm in term.arms for var in arm_variables(arm)]
            return bound, [*term.scrutinees, *[arm.body for arm in term.arms]]
        case Pair():
            return [], [term.left, term.right]
        case Bang():
            return [], [term.type]
        case Lift() | Force() | Shape() | NoLift() | Drop():
            return [], [term.body]
    return [], []


def subterms(term: Term, bound: set[Var] | None = None, relevant: bool = False) -> Iterator[Term]:
    """Every subterm, left to right, adding binders to `bound`. If `relevant`, only those that exist at run time."""
    stack = [term]
    while stack:
        term = stack.pop()
        yield term
        if isinstance(term, Ref | Local):
            continue
        variables, children = _parts(term)
        if bound is not None:
            bound.update(variables)
        if relevant and isinstance(term, App) and term.mode.erased:
            children = children[:1]
        elif relevant and isinstance(term, Pi | Bang):
            children = []
        stack.extend(reversed(children))


def dependencies(term: Term, relevant: bool = False) -> tuple[list[Var], list[Meta]]:
    """The free variables and the unsolved metavariables of a term, in order of appearance."""
    bound: set[Var] = set()
    variables: dict[Var, None] = {}
    metas: dict[Meta, None] = {}
    for part in subterms(term, bound, relevant):
        if isinstance(part, Local):
            if part.var not in bound:
                variables[part.var] = None
        elif isinstance(part, Unknown) and part.meta.value is None:
            metas[part.meta] = None
    return list(variables), list(metas)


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
                return Pair(self.term(term.left), self.term(term.right), term.type and self.term(term.type))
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
            case Lift() | Shape() | NoLift():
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
        case VPi() | VSigma() | VLam() | Suspended():
            return _close(value.term, value.env)
        case Matching():
            return _with_spine(_close(value.term, value.env), value.spine)
        case VPair():
            return Pair(quote(value.left), quote(value.right))
        case VBang():
            return Bang(quote(value.type))
        case VLift():
            return Lift(_close(value.body, value.env))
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


Telescope = list[tuple[Var, Mode]]


def abstract(telescope: Telescope, body: Term) -> Term:
    for var, mode in reversed(telescope):
        body = Lam(var, body, mode)
    return body


def quantify(telescope: Telescope, body: Term) -> Term:
    """The function type over a telescope, with binders of its own."""
    for var, mode in reversed(telescope):
        body = Pi(var, body, mode, dependent=var in dependencies(body)[0])
    return substitute(body, {}) if telescope else body


def instantiate(function: Term, telescope: Telescope) -> Term:
    for var, mode in telescope:
        function = App(function, Local(var), mode)
    return function
