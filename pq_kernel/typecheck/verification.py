"""Puts what the elaborator gives to the second checker, before any of it runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pq_kernel.core import Global, Term, Var
from pq_kernel.errors import InternalFault, at
from pq_kernel.host.recursion import recursion_limit_at_least
from pq_kernel.source import Span
from pq_kernel.typecheck.checked_items import Declared, Preview, Statement
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.scope import Declarations, Options, Scope, Variables, VerifiedVariables
from pq_kernel.verify.conversion.reduction import BUDGET
from pq_kernel.verify.verifier import Rejected, VerifiedVariable, Verifier

# The second checker counts smaller steps than the elaborator's unfoldings, and must never be the first to give up.
_STEPS_PER_UNFOLDING = 100
_DEEPEST_RECURSION = 1_000_000


class Verification:
    """Confirms the results of one item, which was elaborated in `scope`. A rejection is an `InternalFault`.

    The prelude and the standard library are taken on trust, since the tests recheck all of them.
    """

    def __init__(self, scope: Scope, options: Options, span: Span | None) -> None:
        self._scope = scope
        self._affine = options.affine
        self._span = span
        variables = scope.variables
        self._bindings = bindings = variables.bindings if isinstance(variables, VerifiedVariables) else {}
        budget = max(BUDGET, _STEPS_PER_UNFOLDING * options.limits.max_type_steps)
        self._verifier = Verifier(lambda var: bindings.get(_key(var)), options.affine, budget, trusts_library=True)

    @property
    def unfinished(self) -> set[Global]:
        return self._verifier.unfinished

    def globals(self, targets: Iterable[Global]) -> None:
        with self._reporting():
            self._verifier.declarations(targets)

    def declared(self, result: Declared) -> Declared:
        before, after = self._scope, result.scope
        self.globals([*result.declared, *_unnamed(before.declarations, after.declarations)])
        if after.variables is before.variables:
            return result
        with self._reporting():
            self._check_hidden([target.name for target in result.declared], set())
        return result._replace(scope=self._keeping(after, {}))

    def statement(self, result: Statement) -> Statement:
        with self._reporting():
            used, bound = self._verifier.statement(result.term, result.type, result.pattern)
            self._agree(used, result.used)
            dropped = set(result.dropped)
            changed = dict(bound)
            for var in *used, *result.dropped:
                binding = changed.get(var) or self._bindings.get(_key(var))
                if binding is None or (binding.spent and var in dropped):
                    raise Rejected("linearity", f"`{var.name}` is dropped, but is not there to drop")
                if var in dropped and not (self._affine or binding.is_empty):
                    raise Rejected("linearity", "it drops a variable, though `affine` is off")
                changed[var] = binding._replace(spent=binding.linear)
            self._check_hidden([var.name for var in result.bound], used | dropped)
            for var in bound:
                if changed[var].linear and not changed[var].spent and not _is_tracked(result.scope.variables, var):
                    raise Rejected("linearity", f"`{var.name}` is linear, but nothing has to use it")
        return result._replace(scope=self._keeping(result.scope, changed))

    def preview(self, result: Preview) -> Preview:
        with self._reporting():
            self._agree(self._verifier.expression(result.term, result.core_type), result.used)
            if result.boxed is not None:
                self._agree(self._verifier.expression(result.boxed), [])
        return result

    def typed(self, term: Term, type: Term) -> None:
        with self._reporting():
            self._verifier.expression(term, type)

    def _agree(self, ours: set[Var], theirs: list[Var]) -> None:
        """On what is used. A variable that only the elaborator takes for linear holds no wire, so it cannot matter."""
        for var in ours ^ {var for var in theirs if self._is_owed(var)}:
            raise Rejected("linearity", f"the two checkers differ on whether `{var.name}` is used")

    def _check_hidden(self, names: list[str], gone: set[Var]) -> None:
        for name in names:
            old = self._scope.variables.get(name)
            if old is not None and old.var not in gone and self._is_owed(old.var):
                raise Rejected("linearity", f"the earlier `{name}` is hidden, but never used")

    def _is_owed(self, var: Var) -> bool:
        binding = self._bindings.get(_key(var))
        return binding is not None and binding.linear and not binding.spent

    def _keeping(self, scope: Scope, changed: dict[Var, VerifiedVariable]) -> Scope:
        bindings = extended(self._bindings, {_key(var): binding for var, binding in changed.items()})
        return scope._replace(variables=VerifiedVariables(scope.variables, bindings))

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            with recursion_limit_at_least(_DEEPEST_RECURSION):
                yield
        except Rejected as rejection:
            target = rejection.within
            subject = f"`{target.name.lstrip('%')}`" if target else "this"
            message = f"the second checker rejects {subject}, which the first accepted: {rejection}"
            raise InternalFault(message, at((target.span if target else None) or self._span)) from rejection


def _key(var: Var) -> str:
    return str(var.stamp)


def _is_tracked(variables: Variables, var: Var) -> bool:
    variable = variables.get(var.name)
    return variable is not None and variable.var is var and variable.is_owed


def _unnamed(before: Declarations, after: Declarations) -> Iterator[Global]:
    """What has been declared without coming into scope by name: instances, and what an imported file imports."""
    if after.instances is not before.instances:
        for wanted, instances in after.instances.items():
            if instances is not before.instances.get(wanted):
                yield from instances
    if after.modules is not before.modules:
        for path, module in after.modules.items():
            if module is not before.modules.get(path):
                yield from module.exports.names.values()
