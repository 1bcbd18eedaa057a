"""Entering what has been checked already in another scope."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.core import Global
from pq_kernel.syntax import surface
from pq_kernel.typecheck import prelude, redefinitions
from pq_kernel.typecheck.checked_items import Declared
from pq_kernel.typecheck.declarations import statements
from pq_kernel.typecheck.scope import Instances, Options, Scope, Surroundings
from pq_kernel.typecheck.typechecker import CellChecker
from pq_kernel.typecheck.verification import Verification


class ResumingChecker(CellChecker):
    def pass_over(self, items: Sequence[surface.Item]) -> None:
        """For items that need no checking. None of them may mention a later one that does, or be mentioned early."""
        for item in items:
            self._declarer.advance_to(item)


def constant_again(constant: Global, scope: Scope) -> Declared:
    """A value from Python, which may hide a statement variable that was not there before."""
    variables = statements.hide(Surroundings(scope, Options(), prelude.everything().names), [constant], None)
    after = scope if variables is None else scope._replace(variables=variables)
    return Verification(scope, Options(), None).declared(declared_again(Declared(scope, [constant]), {}, after))


def with_instances(table: Instances, added: Instances) -> Instances:
    """One that is there already becomes the newest."""
    if not added:
        return table
    older = {wanted: [each for each in table.get(wanted, ()) if each not in group] for wanted, group in added.items()}
    return {**table, **{wanted: (*older[wanted], *group) for wanted, group in added.items()}}


def declared_again(earlier: Declared, instances: Instances, scope: Scope) -> Declared:
    """The caller has seen to the statement variables that these names would hide."""
    before, declared = scope.declarations, list(earlier.declared)
    after = before.adding(*declared)._replace(instances=with_instances(before.instances, instances))
    after = redefinitions.with_users(after, declared)
    return earlier._replace(
        scope=scope._replace(declarations=after), notes=redefinitions.notes(before, after, declared)
    )
