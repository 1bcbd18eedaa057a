"""The walk over a term that gathers the implications, and leaves behind how to rewrite it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import App, Force, Lam, Local, Mode, Ref, Suspend, Term, Var
from pq_kernel.core.builtins import NAT, PARAMETER, REAL, TYPE
from pq_kernel.typecheck.decoration import subtyping
from pq_kernel.typecheck.decoration.decorated_context import DecoratedContext, Rewrite, as_binder
from pq_kernel.typecheck.decoration.decorated_types import ALWAYS, NEVER, Decorated, Flag, NoDecoration
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Thunk, Value, VPi, VSigma, is_global
from pq_kernel.typecheck.normalise.substitution import quote, solution
from pq_kernel.typecheck.normalise.telescopes import quantify
from pq_kernel.typecheck.normalise.term_traversal import free_variables, head_global, unapply
from pq_kernel.typecheck.rules import transparency
from pq_kernel.typecheck.unify.constraints import Need, require

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

Inferred = tuple[Rewrite, Decorated]


class Decorator(DecoratedContext):
    """Nodes are changed in place, since the elaborator's notes for later passes are kept by node."""

    # Checking

    def check(self, term: Term, goal: Decorated) -> Rewrite:
        match term:
            case core.Let():
                value = self.check(term.value, self._bind_let(term))
                return _updating(term, value=value, body=self.check(term.body, goal))
            case core.LetRec():
                return _updating(term, bindings=self._knot(term), body=self.check(term.body, goal))
            case core.Match():
                return self._match(term, goal)
            case core.Pair() if goal.form == "pair" and not goal.flag.on and term.type is None:
                left = self.check(term.left, goal.parts[0])
                return _updating(term, left=left, right=self.check(term.right, goal.parts[1]))
            case Suspend() if goal.flag is ALWAYS:
                return _updating(term, body=self.check(term.body, self.types.plain(goal)))
        if isinstance(term, Lam) and (plain := self._lam(term, goal.flagged(NEVER))):
            return self._suspended_if(goal.flag, term, plain)
        return self._subsumed(term, goal)

    def _bind_let(self, term: core.Let) -> Decorated:
        """A local function with a signature is as reusable as one without, like any definition."""
        var, type = term.var, self._bind(term.var)
        is_function = type.form == "function" or isinstance(type.value, VPi)
        is_named = var not in self.variables and not var.name.startswith("%")
        if is_named and is_function and type.flag is not ALWAYS and self._can_be_repeated(term.value):
            type = self.variables[var] = type.flagged(Flag(free=True))
        return type

    def _subsumed(self, term: Term, goal: Decorated) -> Rewrite:
        rewrite, type = self.infer(term)
        is_function = type.form == "function" or isinstance(type.value, VPi)
        suspends = is_function and not (type.flag.on or type.flag.free) and self._can_be_repeated(term)
        target = goal.flagged(NEVER) if suspends else goal
        subtyping.constrain(self.types, type, target)
        coerced = self._here(lambda: subtyping.coerced(self.types, rewrite(), type, target))
        return self._suspended_if(goal.flag, term, coerced) if suspends else coerced

    def _can_be_repeated(self, term: Term) -> bool:
        """Instantiating a local polymorphic function does no work either."""
        head, applications = unapply(term)
        match head:
            case Force(body=Local(var=Var(definition=Thunk(term=Suspend(body=body))))) if call_graph.is_value(body):
                return all([application.mode.erased for application in applications])
        return transparency.can_be_repeated(self.el, term)

    def _suspended_if(self, flag: Flag, term: Term, rewrite: Rewrite) -> Rewrite:
        """Rule (λ2): a function may have a `!` if all that it holds does."""
        for var in free_variables(term, relevant=True) if flag.on or flag.free else ():
            self.type_of(var).is_reusable_if(flag)
        return lambda: Suspend(rewrite()) if flag.on else rewrite()

    def _lam(self, term: Lam, goal: Decorated) -> Rewrite | None:
        solver, binder = self.solver, goal.value
        with solver.under(solver.facts):
            if goal.form == "function" and term.mode is Mode.EXPLICIT:
                self._bind(term.var, goal.parts[0])
                return _updating(term, body=self.check(term.body, goal.parts[1]))
            if isinstance(binder, VPi) and binder.mode is term.mode:
                self._bind(term.var, self.types.fixed(binder.domain))
                solver.assume_variable(term.var, term.mode)
                result = self.types.fixed(solver.codomain(binder, Rigid(term.var)))
                return _updating(term, body=self.check(term.body, result))
        return None

    def _knot(self, term: core.LetRec) -> Callable[[], object]:
        types = [self._bind(var) for var, _ in term.bindings]
        values = [(var, self.check(value, type)) for (var, value), type in zip(term.bindings, types, strict=True)]
        return lambda: [(var, value()) for var, value in values]

    def _match(self, term: core.Match, goal: Decorated) -> Rewrite:
        scrutinees = [self._scrutinee(term, column) for column in range(len(term.scrutinees))]
        bodies = []
        for arm in term.arms:
            with self.solver.under(arm.facts):
                for pattern, (_, type) in zip(arm.patterns, scrutinees, strict=True):
                    self._pattern(pattern, type)
                bodies.append(self.check(arm.body, self.types.opened(goal)))

        def rewrite() -> Term:
            term.scrutinees, term.type = [scrutinee() for scrutinee, _ in scrutinees], self.types.written(goal)
            for arm, body in zip(term.arms, bodies, strict=True):
                arm.body = body()
            return term

        return rewrite

    def _scrutinee(self, term: core.Match, column: int) -> Inferred:
        is_taken_apart = any([not isinstance(arm.patterns[column], core.PVar) for arm in term.arms])
        return self._forced(term.scrutinees[column]) if is_taken_apart else self.infer(term.scrutinees[column])

    # Inferring

    def infer(self, term: Term) -> Inferred:
        solver, types = self.solver, self.types
        match term:
            case Local():
                return lambda: term, self.types.opened(self.type_of(term.var))
            case Force(body=Local() as function) if function.var in self.el.recursive:
                return self.infer(function)
            case Force():
                return self._forced(term.body)
            case App():
                return self._application(term)
            case core.Pair() if term.type is None:
                (left, first), (right, second) = self._loosened(term.left), self._loosened(term.right)
                return _updating(term, left=left, right=right), Decorated("pair", NEVER, [first, second])
            case Suspend():
                body, type = self.infer(term.body)
                if type.flag.on or type.flag.free:
                    return _updating(term, body=body), Decorated("leaf", ALWAYS, [], types.stand_in(type))
                return _updating(term, body=body), type.flagged(ALWAYS)
            case core.Let():
                value = self.check(term.value, self._bind_let(term))
                body, type = self._loosened(term.body)
                return _updating(term, value=value, body=body), type
            case core.LetRec():
                bindings = self._knot(term)
                body, type = self._loosened(term.body)
                return _updating(term, bindings=bindings, body=body), type
            case core.Match():
                type = types.free(solver.eval(term.type))
                return self._match(term, type), type
            case Lam():
                return self._inferred_lam(term)
            case core.Unknown() if solved := solution(term.meta):
                return self.infer(solved)
        return self._kept(term)

    def _loosened(self, term: Term) -> Inferred:
        """Like `infer`, but a function that could be reusable is free to be."""
        rewrite, type = self.infer(term)
        if type.form != "function" or type.flag.on or type.flag.free or not self._can_be_repeated(term):
            return rewrite, type
        flag = Flag(free=True)
        return self._suspended_if(flag, term, rewrite), type.flagged(flag)

    def _forced(self, term: Term) -> Inferred:
        rewrite, type = self.infer(term)
        return lambda: Force(rewrite()) if type.flag.on else rewrite(), self.types.plain(type)

    def _inferred_lam(self, term: Lam) -> Inferred:
        solver, types = self.solver, self.types
        with solver.under(solver.facts):
            solver.assume_variable(term.var, term.mode)
            domain = self._bind(term.var)
            body, result = self._loosened(term.body)
        rewrite = _updating(term, body=body)
        if term.mode is Mode.EXPLICIT and term.var not in types.mentioned:
            return rewrite, Decorated("function", NEVER, [domain, result])
        codomain = solver.eval(types.written(result))
        self._agree(result, types.fixed(codomain))
        self._agree(domain, types.fixed(solver.eval(term.var.type)))
        return rewrite, Decorated("leaf", NEVER, [], solver.eval(quantify([(term.var, term.mode)], quote(codomain))))

    def _application(self, term: App) -> Inferred:
        solver, types = self.solver, self.types
        function, type = self._forced(term.function)
        if type.form == "function":
            return _updating(term, function=function, argument=self.check(term.argument, type.parts[0])), type.parts[1]
        binder, value = as_binder(type.value), solver.eval(term.argument)
        domain = solver.force(binder.domain)
        if term.mode is Mode.FORALL and is_global(domain, TYPE):
            head = head_global(term)
            chosen = types.free(value, in_sum=isinstance(head, core.Constructor) and head.data.sort == "data")
            argument, value = (lambda: types.written(chosen)), types.stand_in(chosen)
        elif isinstance(domain, Rigid) and domain.head is PARAMETER:
            types.fixed(domain.arguments[0]).is_reusable_if(ALWAYS)
            need = self.el.set_aside.get(term.argument, Need(None))
            argument = self._here(lambda: require(solver, solver.eval(types.without_stand_ins(domain)), need))
        elif term.mode is Mode.EXPLICIT:
            types.mentioned.update(free_variables(term.argument))
            argument = self.check(term.argument, types.fixed(domain))
        else:
            argument = self._as_it_is(term.argument, domain)
        return _updating(term, function=function, argument=argument), types.fixed(solver.codomain(binder, value))

    def _as_it_is(self, argument: Term, type: Value) -> Rewrite:
        """A size or a dictionary was found for its type as it was, so that type must not change."""
        self.types.mentioned.update(free_variables(argument))
        now = self.solver.eval(self.types.without_stand_ins(type))
        self._agree(Decorated("leaf", NEVER, [], type), Decorated("leaf", NEVER, [], now))
        return lambda: argument

    def _kept(self, term: Term) -> Inferred:
        """A term with no part that could change."""
        solver, types = self.solver, self.types
        match term:
            case Ref():
                return lambda: term, types.fixed(solver.eval(term.target.type))
            case core.Lit():
                return lambda: term, types.fixed(Rigid(NAT if isinstance(term.value, int) else REAL))
            case core.NoDynLift():
                body, type = self.infer(term.body)
                return _updating(term, body=body), type
            case core.Shape():
                types.mentioned.update(free_variables(term))
                return lambda: term, types.fixed(self.el.implicits.get(term) or Rigid(TYPE))
            case core.Unknown() if term.meta.type:
                return lambda: term, types.fixed(term.meta.type)
            case core.Pair(type=core.Term() as written) if isinstance(
                pair := solver.force(solver.eval(written)), VSigma
            ):
                types.mentioned.update(free_variables(term.left))
                left = self.check(term.left, types.fixed(pair.domain))
                right = self.check(term.right, types.fixed(solver.codomain(pair, solver.eval(term.left))))
                return _updating(term, left=left, right=right), types.fixed(pair)
        raise NoDecoration


def _updating(term: Term, **parts: Callable[[], object]) -> Rewrite:
    def rewrite() -> Term:
        for name, part in parts.items():
            setattr(term, name, part())
        return term

    return rewrite


def decorate(el: Elaborator, term: Term, type: Value, reused: list[Var], is_inferred: bool) -> tuple[Term, Value]:
    """`reused` are the variables that are not used exactly once. A type that `is_inferred` may gain `!` too."""
    decorator = Decorator(el)
    types = decorator.types
    whole = types.free(type, free_wires=False) if is_inferred else types.fixed(type)
    whole = whole if whole.flag.on else whole.flagged(NEVER)
    if is_inferred and el.itself:
        decorator.variables[el.itself] = whole.flagged(ALWAYS)
    rewrite = decorator.check(term, whole)
    for var in reused:
        decorator.type_of(var).is_reusable_if(ALWAYS)
    return decorator.finish(rewrite), el.solver.eval(types.written(whole)) if is_inferred else type
