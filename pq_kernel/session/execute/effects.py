"""What a checked unit does to its cell's snapshot: declarations come into scope, and statements extend the circuit."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.item_display import ItemDisplay
from pq_kernel.session.execute.lift_sampler import sampler_for
from pq_kernel.session.execute.steps import result_of, with_known_modules
from pq_kernel.session.execute.units import ItemGroup
from pq_kernel.session.state.snapshots import Construction, Entry, FromPython, LoadedModule, next_moment
from pq_kernel.session.state.traces import Reads, Result, Step, reads_of
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.redeclaring import constant_again, declared_again


def take_effect(
    cell: Cell, unit: ItemGroup, step: Step, is_earlier: bool, group: int, show: ItemDisplay, draws: str
) -> None:
    if is_earlier:
        for then, now in zip(step.items, unit.items, strict=True):
            assert isinstance(then, surface.Item)
            then.span.source.moves[then.span.start, then.span.end] = now.span
    for span, text in step.notes.items():
        cell.remark(span, text.replace(_place(span), _place(span.latest), 1))
    start, results = cell.snapshot, list(step.results)
    is_built = step.built_on is not None and step.built_on.hold_in(start)
    has_statements = any(isinstance(result.checked, typechecker.Statement) for result in results)
    drew_alike = step.draws == draws or not any(result.outcomes for result in results)
    # The entries hold the step for what it checked, which is all that repeating them needs.
    entry = partial(_entry, cell, group, step._replace(draws=draws) if has_statements else step, next_moment())
    for position, (item, result) in enumerate(zip(unit.items, step.results, strict=True)):
        checked = result.checked
        if isinstance(checked, typechecker.Declared):
            if is_earlier:
                for target in checked.declared if isinstance(item, surface.Definition | surface.Binding) else ():
                    target.doc = getattr(item, "doc", "")
                scope = cell.snapshot.scope if step.reads.variables is None else checked.scope
                checked = declared_again(
                    checked, result.instances, scope._replace(declarations=cell.snapshot.declarations)
                )
            _declare(cell, checked, entry(item))
            show.declaration(checked, item)
        elif isinstance(checked, typechecker.Statement):
            before = cell.snapshot.construction.program
            if not (is_built and drew_alike and not cell.outcomes):
                ran = _run(cell, checked, f"{draws}/{position}")
                is_built = is_built and ran.outcomes == result.outcomes
                results[position] = result if is_built else ran
            _extend(cell, checked, results[position], entry(item))
            show.statement(checked, item, before)
        else:
            show.preview(checked, item.span)
    if has_statements and not (is_built and drew_alike):
        seeded = ("seed",) if any(result.outcomes for result in results) else ()
        built_on = Reads(start.settings, ("lifting", "noise", *seeded), program=start.construction.program)
        step = step._replace(results=results, built_on=built_on, draws=draws)
    cell.trace.append(step)
    cell.remember(step)


def _place(span: Span) -> str:
    return f"{span.source.name}, line {span.line}"


def _entry(cell: Cell, group: int, step: Step, unit: int, item: surface.Item | FromPython | LoadedModule) -> Entry:
    entry = Entry(next_moment(), cell.name, group, item, (), cell.snapshot.settings, cell.directory)
    return entry._replace(cell_id=cell.id, step=step, unit=unit, loading=tuple(cell.loading))


def declare(cell: Cell, declared: typechecker.Declared, item: FromPython | LoadedModule, group: int) -> None:
    """For declarations that are not written in the cell."""
    result = result_of(declared, cell.snapshot.declarations, item)
    step = Step(item, [item], reads_of(cell.snapshot, (), result.names)._replace(setting_names=()), [result])
    _declare(cell, declared, _entry(cell, group, step, next_moment(), item))
    cell.trace.append(step)


def define_again(cell: Cell, step: Step) -> None:
    """A value from Python, as it was when it was given."""
    [item], [constant] = step.items, step.results[0].names.values()
    assert isinstance(item, FromPython)
    declare(cell, constant_again(constant, cell.snapshot.scope), item, next_moment())


def load_module(cell: Cell, path: Path) -> typechecker.Declared:
    load = partial(typechecker.load_module, path, options=cell.query.options)
    module = with_known_modules(cell, cell.snapshot.scope, load)
    assert isinstance(module, typechecker.Declared)
    declare(cell, module, LoadedModule(str(path)), next_moment())
    return module


def _declare(cell: Cell, declared: typechecker.Declared, entry: Entry) -> None:
    snapshot = cell.snapshot
    names = tuple([declaration.name for declaration in declared.declared])
    statement = snapshot.construction.statements.latest
    entry = entry._replace(names=names, directory=cell.directory.absolute(), follows=statement and statement.moment)
    cell.snapshot = snapshot._replace(
        declarations=declared.scope.declarations,
        construction=snapshot.construction._replace(variables=declared.scope.variables),
        declared=snapshot.declared.plus(entry),
    )


def _run(cell: Cell, statement: typechecker.Statement, draws: str) -> Result:
    before, settings = cell.snapshot.construction, cell.snapshot.settings
    sampler = sampler_for(settings, before.samples, cell.outcomes, cell.history, draws)
    program = before.program if cell.checking_only else cell.query.program.extend(statement, settings.limits, sampler)
    return Result(statement, program=program, outcomes=tuple(sampler.outcomes) if sampler else ())


def _extend(cell: Cell, statement: typechecker.Statement, result: Result, entry: Entry) -> None:
    assert result.program is not None
    cell.note_rewind_point()
    snapshot, before = cell.snapshot, cell.snapshot.construction
    entry = entry._replace(moment=next_moment(), names=tuple(statement.types), outcomes=result.outcomes)
    samples = before.samples + len(result.outcomes)
    after = Construction(statement.scope.variables, result.program, before.statements.plus(entry), samples)
    left_out = snapshot.left_out
    if left_out and not cell.loading and cell.id is None:
        # A cell without an id can never be run again, so it is given up once the circuit goes on without it.
        left_out = {key: name for key, name in left_out.items() if key != name}
    cell.snapshot = snapshot._replace(construction=after, left_out=left_out)
    for name in entry.names:
        cell.history.undone.pop(name, None)
