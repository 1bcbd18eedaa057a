"""Rechecking declarations, statements and expressions. Each function raises `Rejected` at the first fault."""

from __future__ import annotations

import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from weakref import WeakSet

from pq_kernel.typecheck import core
from pq_kernel.typecheck.core import Global, Term, Var
from pq_kernel.typecheck.recheck import derivation
from pq_kernel.typecheck.recheck.matches import Row
from pq_kernel.typecheck.recheck.terms import Checker
from pq_kernel.typecheck.recheck.values import Binder, Neutral, Stage, Value, as_atom
from pq_kernel.typecheck.recheck.values import Rejected as Rejected

_MAX_FRAMES = 1_000_000


class Rechecker:
    """Remembers the globals that have passed, and the variables that statements have bound."""

    def __init__(self) -> None:
        self.passed: WeakSet[Global] = WeakSet()
        self._variables: dict[Var, Value] = {}

    def declarations(self, targets: Iterable[Global]) -> None:
        """Some globals, and all that they mention. One that is announced but not yet declared is left for later."""
        pending = list(targets)
        while pending:
            target = pending.pop()
            if target not in self.passed and _is_finished(target):
                with _checker(f"`{target.name}`") as checker:
                    _check_global(checker, target)
                self.passed.add(target)
                pending += checker.mentioned

    def expression(self, term: Term, type: Term | None = None, live: Collection[Var] = ()) -> set[Var]:
        """Gives the linear variables that the term uses. They must be among the `live` statement variables."""
        with _checker("an expression") as checker:
            if type is None:
                checker.infer(term, self._variables)
            else:
                checker.check(term, checker.type(type, self._variables), self._variables)
            owners = {as_atom(self._variables.get(var)): var for var in live}
            used = [atom for atom in checker.ledger.used if checker.ledger.is_linear(atom)]
            for atom in used:
                if atom not in owners:
                    raise Rejected("linearity", f"`{atom.name}` was used by an earlier statement")
        self.declarations(checker.mentioned)
        return {owners[atom] for atom in used}

    def statement(
        self, term: Term, type: Term, pattern: core.Pattern, live: Collection[Var] = ()
    ) -> tuple[set[Var], set[Var]]:
        """Gives the linear variables that the statement uses, and those that it binds."""
        used = self.expression(term, type, live)
        with _checker("a statement") as checker:
            row = Row(checker, self._variables)
            with checker.under(checker.facts):
                row.bind(pattern, checker.eval(type, self._variables))
            if isinstance(pattern, core.PVar):
                checker.define(row.atoms[pattern.var], term, self._variables)
            bound = {var for var, atom in row.atoms.items() if not atom.erased and checker.ledger.is_linear(atom)}
        self._variables.update({var: Neutral(atom) for var, atom in row.atoms.items()})
        return used, bound


@contextmanager
def _checker(subject: str) -> Iterator[Checker]:
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(max(usual, _MAX_FRAMES))
    try:
        yield Checker()
    except Rejected as rejection:
        rejection.args = (f"in {subject}: {rejection}",)
        raise
    finally:
        sys.setrecursionlimit(usual)


def _is_finished(target: Global) -> bool:
    if isinstance(target, core.Definition):
        return target.body is not None
    return not isinstance(target, core.DataType) or target.finished


def _check_global(checker: Checker, target: Global) -> None:
    type = checker.type(target.type, {})
    if isinstance(target, core.Definition) and target.body:
        checker.check(target.body, type, {})
        if target.silent and not derivation.has(checker, "Parameter", type):
            raise Rejected("linearity", "it is worked out only once, but its type is linear")
    elif isinstance(target, core.DataType):
        if not derivation.is_kind(checker, type):
            raise Rejected("type", "its kind does not end in `Type`")
        for part in *target.constructors, *target.methods, *target.defaults.values():
            checker.infer(core.Ref(part), {})  # so that it is checked in its turn
        if target.maker:
            checker.makes_wires = True
            with checker.staged(Stage.SHAPE):  # its arguments are the indices of a type
                checker.check(target.maker, _maker_type(checker, Neutral(target), type), {})


def _maker_type(checker: Checker, data: Value, kind: Value) -> Value:
    """A maker takes what its type takes, and gives a value of that type."""
    binder = checker.reduce(kind)
    if not isinstance(binder, Binder):
        return data

    def codomain(argument: Value) -> Value:
        return _maker_type(checker, checker.apply(data, [(argument, binder.mode)]), binder.codomain(argument))

    return Binder(binder.mode, binder.domain, codomain)
