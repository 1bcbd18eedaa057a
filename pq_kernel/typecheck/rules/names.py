"""Looking names up, quantifying the free names of a signature, and the two meanings of `Z` and `S`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pq_kernel.core import Constructor, DataType, Definition, Force, Global, Local, Ref, Suspend, Term, Var
from pq_kernel.core.builtins import NAT, QUBIT, SUCCESSOR, TYPE, ZERO, arrow
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import paper_names
from pq_kernel.typecheck.added_names import is_added
from pq_kernel.typecheck.errors import scope_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_kind
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Thunk, Value, VBang, VPi, is_global
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.normalise.universe import names_universe
from pq_kernel.typecheck.rules.mismatches import mismatch
from pq_kernel.typecheck.rules.reuses import note_variable, variant_at

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


@dataclass(eq=False, repr=False, slots=True)
class Resolved(surface.Name):
    """A name that sugar stands for. No shadowing reaches it."""

    target: Global


@dataclass(eq=False, repr=False, slots=True)
class Elaborated(surface.Expr):
    """An expression that has been elaborated already, so that a rule can pass it on to another."""

    term: Term
    type: Value


class Quantifier:
    """Collects the free lower-case names of a type: as variables for a signature, or else as unknowns."""

    def __init__(self, rigid: bool) -> None:
        self.rigid = rigid
        self.found: dict[str, Typed] = {}
        self.variables: list[Var] = []

    def take(self, el: Elaborator, name: surface.Name) -> Typed:
        if name.text not in self.found:
            tell = el.surroundings.options.on_note
            if tell and name.text in paper_names.TYPES and not el.surroundings.library:
                tell(name.span, paper_names.type_variable_note(name.text))
            # As old as the whole signature, so that any metavariable in it may mention them.
            type = el.solver.fresh()
            type.meta.stamp = el.start
            if self.rigid:
                var = Var(name.text, embed(type), name.span)
                var.stamp = el.start
                self.variables.append(var)
                self.found[name.text] = Local(var, name.span), type
            else:
                unknown = el.solver.fresh(type, name.span, name.text)
                self.found[name.text] = embed(unknown), type
        return self.found[name.text]


def builtin(el: Elaborator, name: str, span: Span, like: Value | None = None) -> surface.Name:
    """What a piece of sugar means: a constructor of the type at hand, or else the prelude's name."""
    type = None if like is None else el.solver.force(like)
    if isinstance(type, Rigid) and isinstance(type.head, DataType):
        for constructor in type.head.constructors:
            if constructor.name == name:
                return Resolved(span, name, constructor)
    target = el.surroundings.prelude.get(name) if el.surroundings.dialect == "pq" else None
    return surface.Name(span, name) if target is None else Resolved(span, name, target)


def find(el: Elaborator, name: surface.Name) -> Var | Global | None:
    return name.target if isinstance(name, Resolved) else meaning(el, name.text)


def meaning(el: Elaborator, text: str) -> Var | Global | None:
    surroundings = el.surroundings
    if text in el.locals:
        return el.locals[text]
    if surroundings.sees_variables and text in surroundings.scope.variables:
        return surroundings.scope.variables[text].var
    return surroundings.ahead(text) or surroundings.scope.declarations.names.get(text)


def library_name(el: Elaborator, expr: surface.Expr) -> str | None:
    """The name, if the expression is one that means something of the library's, and not of the user's own."""
    target = find(el, expr) if isinstance(expr, surface.Name) else None
    return target.name if isinstance(target, Global) and target.library else None


def unknown(el: Elaborator, name: surface.Name) -> PQError:
    scope = el.surroundings.scope
    if name.text in scope.variables:
        return scope_errors.StatementVariableInDefinition(
            name.span, name.text, scope.variables[name.text].var.span
        ).error()
    known = (*el.locals, *scope.variables, *scope.declarations.names)
    visible = [text for text in known if text[0] != "%" and " " not in text]
    return scope_errors.Undefined(name.span, name.text, visible).error()


def constructor(el: Elaborator, name: surface.Name) -> Constructor:
    target = find(el, name)
    if target is None:
        raise unknown(el, name)
    target = el.surroundings.prelude.get(paper_names.constructor_spelled(target) or "", target)
    if not isinstance(target, Constructor):
        raise scope_errors.NotAConstructor(name.span, name.text).error()
    return target


def lookup(el: Elaborator, name: surface.Name, expected: Value | None, applied: bool) -> Typed:
    """`expected` is for the whole application, if the name is `applied`."""
    target = find(el, name)
    if isinstance(target, Constructor) and not isinstance(name, Resolved) and _wants_type(el, expected):
        target = el.surroundings.scope.declarations.type_named(name.text)
    quantifier = el.quantifier if el.solver.in_type and name.text[0].islower() else None
    if quantifier and name.text not in el.locals:
        taken = target is None or name.text in quantifier.found
        taken = taken or (is_added(target) and not isinstance(name, Resolved) and _gives_way(el, expected, applied))
        if taken or (isinstance(target, Definition | Var) and not applied and _cannot_be_meant(el, target, expected)):
            return quantifier.take(el, name)
    if target is None:
        raise unknown(el, name)
    if isinstance(target, Var) and names_universe(Local(target)):  # `let k = Type` only abbreviates
        target = TYPE
    if isinstance(target, Var):
        if target.name not in el.locals:
            note_variable(el, target)
        return _generalised_variant(el, target, name.span) or rule_var(el, target, name.span)
    if target in (ZERO, SUCCESSOR) and el.strict and not (el.solver.in_type or isinstance(name, Resolved)):
        return _gate_or_number(el, name, target, applied)
    return rule_const(el, variant_at(el, target, name.span), name.span)


def _generalised_variant(el: Elaborator, var: Var, span: Span) -> Typed | None:
    """A local function that was inferred as a definition has that definition's variants."""
    match var.definition:
        case Thunk(term=Suspend(body=Ref(target=target))) if (variant := variant_at(el, target, span)) is not target:
            return Suspend(Ref(variant, span)), VBang(el.solver.eval(variant.type))
    return None


def rule_var(el: Elaborator, var: Var, span: Span) -> Typed:
    """Rule (var) of Proto-Quipper-D, Definition C.3.

        x : A ⊢ x : A

    That nothing else linear is left over is for the usage pass to check.
    """
    type = el.solver.eval(var.type)
    if el.strategy.overlooks_bangs and var in el.recursive and isinstance(bang := el.solver.resolve(type), VBang):
        return Force(Local(var, span)), bang.type  # so that its `!` is not inferred for all that it meets
    return Local(var, span), type


def rule_const(el: Elaborator, target: Global, span: Span) -> Typed:
    """Rule (const) of Proto-Quipper-M, Table 5.2.

        Φ ⊢ c : A, where A is the declared type of c

    Gates, constructors, `box` and `dynlift` are all constants here, with types from the prelude.
    """
    return Ref(target, span), el.solver.eval(target.type)


def _wants_type(el: Elaborator, expected: Value | None) -> bool:
    if expected is None or isinstance(el.solver.force(expected), Flex):
        return el.solver.in_type
    return is_kind(el.solver, expected)


def _gives_way(el: Elaborator, expected: Value | None, applied: bool) -> bool:
    """An added name is still a type variable wherever one is allowed, which is anywhere but as a function on values."""
    if el.surroundings.library:
        return False
    if expected is None or isinstance(goal := el.solver.force(expected), Flex) or is_kind(el.solver, expected):
        return True
    return not applied and not isinstance(goal.type if isinstance(goal, VBang) else goal, VPi)


def _cannot_be_meant(el: Elaborator, target: Definition | Var, expected: Value | None) -> bool:
    """After `a = 3`, the `a` of `a -> a` is still any type."""
    if expected is None:
        return False
    type, goal = el.solver.eval(target.type), el.solver.force(expected)
    if isinstance(target, Definition) and isinstance(type, VBang):
        type = type.type
    if is_global(goal, TYPE):
        return not is_kind(el.solver, type)
    return is_global(goal, NAT) and not is_global(el.solver.force(type), NAT)


def _gate_or_number(el: Elaborator, name: surface.Name, number: Global, applied: bool) -> Typed:
    """`Z` and `S` are gates on qubits and constructors on numbers. The choice waits for the type."""
    solver = el.solver
    gate = Ref(el.surroundings.prelude[name.text + " gate"], name.span)
    gate_type = solver.eval(gate.target.type)
    if number is ZERO and applied:
        return gate, gate_type
    subject = solver.fresh()
    type = subject if number is ZERO else solver.eval(arrow(embed(subject), embed(subject)))

    def choose() -> Term:
        known = solver.force(subject)
        if is_global(known, NAT):
            return Ref(number, name.span)
        if number is ZERO and isinstance(known, VBang) and solver.unify(known.type, gate_type):
            return Suspend(gate)
        if solver.unify(type, gate_type):
            return gate
        if number is SUCCESSOR:
            raise mismatch(solver, name.span, Rigid(QUBIT), known)
        raise mismatch(solver, name.span, known, gate_type if isinstance(known, VPi | Flex) else Rigid(NAT))

    return solver.want(type, name.span, choose, subject), type
