"""Checking a unit, unless it has been checked before and all that it read is the same.

The earlier results are then used again, so that they keep their identity. That is what stops an edit from spreading
to cells that it does not affect, and what makes an unchanged definition no redefinition.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from pq_kernel import core
from pq_kernel.errors import PQError
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.further_down import borrowing
from pq_kernel.session.execute.units import ItemGroup
from pq_kernel.session.state.traces import CHECKING_SETTINGS, Result, Step, WatchedInstances, reads_of
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.library_path import LIBRARY
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.redeclaring import ResumingChecker
from pq_kernel.typecheck.rules.occurrences import declared_names
from pq_kernel.typecheck.scope import Declarations, Instances, Scope

Checked = typechecker.Declared | typechecker.Statement | typechecker.Preview

# The items whose results can be entered in another scope. The rest are cheap to check, or have a cache of their own.
_REUSABLE = (
    *(surface.Definition, surface.Data, surface.Class, surface.Instance, surface.Object, surface.Gate),
    *(surface.Binding, surface.Expression),
)


class UnitChecker:
    """Checks the units of one cell or file, in order."""

    def __init__(self, items: Sequence[surface.Item]) -> None:
        self._items = items
        self._checker = ResumingChecker(items)

    def step_for(self, cell: Cell, unit: ItemGroup, known: Iterable[Step] = ()) -> tuple[Step, bool]:
        """The checked unit, and whether its results are earlier ones. Its statements are still to be run."""

        def attempt() -> tuple[Step, bool]:
            try:
                return _step_for(cell, unit, self._checker, known)
            except PQError:
                self._checker = ResumingChecker(self._items)  # the old one holds half-checked definitions
                self._checker.pass_over(self._items[: self._items.index(unit.items[0])])
                raise

        return borrowing(cell, attempt)


def _step_for(cell: Cell, unit: ItemGroup, checker: ResumingChecker, known: Iterable[Step]) -> tuple[Step, bool]:
    candidates = [*known, *cell.earlier_steps(unit.text)]
    if not all(isinstance(item, _REUSABLE) for item in unit.items):
        candidates = []
    usable = [step for step in candidates if step.reads.hold_but_for_instances(cell.snapshot)]
    valid = [step for step in usable if step.reads.hold_in(cell.snapshot)]
    if valid:
        checker.pass_over(unit.items)
        return next((step for step in valid if step.holds_in(cell.snapshot)), valid[0]), True
    step = _checked(cell, unit, checker)
    if same := next((earlier for earlier in usable if _means_the_same(earlier, step)), None):
        return same._replace(reads=step.reads._replace(own=same.reads.own)), True
    return step, False


def _checked(cell: Cell, unit: ItemGroup, checker: ResumingChecker) -> Step:
    snapshot, results = cell.snapshot, []
    notes: dict[Span, str] = {}
    options = cell.query.options._replace(on_note=notes.setdefault)
    table = snapshot.declarations.instances
    watched = WatchedInstances(table)
    scope = snapshot.scope
    for item in unit.items:
        seen = scope
        if scope.declarations.instances is table:
            seen = scope._replace(declarations=scope.declarations._replace(instances=watched))
        if isinstance(item, surface.Import):
            checked = with_known_modules(cell, scope, partial(checker.check, item, options=options))
        else:
            checked = checker.check(item, seen, options)
        if not isinstance(checked, typechecker.Preview) and checked.scope.declarations.instances is watched:
            unwatched = checked.scope.declarations._replace(instances=table)
            checked = checked._replace(scope=checked.scope._replace(declarations=unwatched))
        results.append(result_of(checked, scope.declarations, item))
        scope = scope if isinstance(checked, typechecker.Preview) else checked.scope
    declared = {name: target for result in results for name, target in result.names.items()}
    sees_variables = any(isinstance(item, surface.Binding | surface.Expression) for item in unit.items)
    bound = [name for item in unit.items for name in declared_names(item)]
    reads = reads_of(snapshot, unit.mentions, {*declared, *bound, *(unit.mentions if sees_variables else ())})
    if any(isinstance(result.checked, typechecker.Statement) for result in results):
        reads = reads._replace(variables=snapshot.construction.variables, unbound=())
    # The checker copies the table to add an instance, and what it asks of the copy is not seen.
    unseen = any(isinstance(item, surface.Instance) for item in unit.items)
    own = {name: declared.get(f"{name} type", declared[name]) for name in unit.redeclares if name in declared}
    reads = reads._replace(instances=table if unseen else watched.asked, every_class=unseen, own=own)
    return Step(unit.text, unit.items, reads, results, notes)


def result_of(checked: Checked, before: Declarations, item: object) -> Result:
    if not isinstance(checked, typechecker.Declared):
        return Result(checked)
    after = checked.scope.declarations
    keys = [key for target in checked.declared for key in (target.name, f"{target.name} type")]
    instances: Instances = {}
    if after.instances is not before.instances:
        added = {
            wanted: tuple([each for each in group if each not in before.instances.get(wanted, ())])
            for wanted, group in after.instances.items()
        }
        instances = {wanted: group for wanted, group in added.items() if group}
    fixities = {}
    if after.fixities is not before.fixities:
        stated = item.operators if isinstance(item, surface.FixityDeclaration) else ()
        fixities = {op: new for op, new in after.fixities.items() if op in stated or new != before.fixities.get(op)}
    return Result(checked, {key: after.names[key] for key in keys if key in after.names}, instances, fixities)


def with_known_modules(cell: Cell, scope: Scope, load: Callable[[Scope], Checked]) -> Checked:
    """An import, which finds the files that the session has checked before, wherever on the page that was."""
    settings = tuple([getattr(cell.snapshot.settings, name) for name in CHECKING_SETTINGS])
    known = cell.history.modules.setdefault(settings, {})
    before = {**scope.declarations.modules, **known}
    loaded = load(scope._replace(declarations=scope.declarations._replace(modules=before)))
    if isinstance(loaded, typechecker.Declared):
        modules = loaded.scope.declarations.modules
        known.update({path: module for path, module in modules.items() if module is not before.get(path)})
        brought_in = [module for module in modules.values() if _is_brought_in(module.exports, loaded)]
        for path in {path for module in brought_in for path in module.texts if path.parent != LIBRARY.resolve()}:
            cell.note_file(path)
    return loaded


def _is_brought_in(exports: Declarations, loaded: typechecker.Declared) -> bool:
    return not exports.names or not set(loaded.declared).isdisjoint(exports.names.values())


def _means_the_same(earlier: Step, step: Step) -> bool:
    """Whether the same definitions, checked among other instances, have come to use the very same ones."""
    old, new = list(_definitions(earlier)), list(_definitions(step))
    if len(old) != len(new) or not all(isinstance(each, core.Definition) for each in [*old, *new]):
        return False
    renamed = dict(zip(new, old, strict=True))
    return all(
        _references(then) == [renamed.get(target, target) for target in _references(now)]
        for now, then in renamed.items()
    )


def _definitions(step: Step) -> Iterator[core.Global | None]:
    for result in step.results:
        yield from result.checked.declared if isinstance(result.checked, typechecker.Declared) else [None]
        for group in result.instances.values():
            for instance in group:
                yield from (instance, *instance.methods)


def _references(target: core.Global | None) -> list[core.Global]:
    assert isinstance(target, core.Definition) and target.body is not None
    return [part.target for term in (target.type, target.body) for part in subterms(term) if isinstance(part, core.Ref)]
