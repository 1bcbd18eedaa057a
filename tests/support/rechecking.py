"""Runs the second checker on everything that the elaborator gives in this process."""

import functools

from pq_kernel.typecheck import cells
from pq_kernel.typecheck.items import expressions
from pq_kernel.typecheck.recheck.rechecker import Rechecker, Rejected

RECHECKER = Rechecker()
# The session turns any exception into a PQError, which a test may be expecting, so faults are kept here too.
FAULTS = []


def recheck(result, before):
    """A result of the elaborator, and the scope that it was checked in."""
    live = _live(before)
    if isinstance(result, cells.Declared):
        added = instances(result.scope.declarations) - instances(before.declarations)
        RECHECKER.declarations([*result.declared, *added])
        _agree("are still to be used", live, _live(result.scope))
    elif isinstance(result, cells.Statement):
        used, bound = RECHECKER.statement(result.term, result.type, result.pattern, live)
        _agree("are used", used, set(result.used))
        _agree("are still to be used", ((live - used) | bound) - set(result.dropped), _live(result.scope))
    elif not isinstance(result, cells.Preview):
        RECHECKER.expression(*result, live)
    else:
        _agree("are used", RECHECKER.expression(result.term, result.core_type, live), set(result.used))
        if result.boxed is not None:
            RECHECKER.expression(result.boxed)


def instances(declarations):
    return {instance for group in declarations.instances.values() for instance in group}


def _live(scope):
    return {variable.var for variable in scope.variables.values() if variable.linear and variable.used_at is None}


def _agree(claim, ours, theirs):
    if ours != theirs:
        raise Rejected("linearity", f"the checkers differ on whether {[var.name for var in ours ^ theirs]} {claim}")


def _watch(owner, name, scope_of):
    elaborate = getattr(owner, name)

    @functools.wraps(elaborate)
    def watched(*arguments, **options):
        result = elaborate(*arguments, **options)
        try:
            recheck(result, scope_of(*arguments, **options))
        except Exception as fault:
            FAULTS.append(fault)
            raise
        return result

    setattr(owner, name, watched)


@functools.cache
def install():
    """Call this before the session is imported, since it takes some of these functions by name."""
    _watch(cells.CellChecker, "check", lambda self, item, scope, *_, **__: scope)
    _watch(cells, "check_expression", lambda expr, scope, *_, **__: scope)
    _watch(cells, "has_type", lambda expr, type, scope, *_, **__: scope)
    _watch(cells, "load_module", lambda path, scope, *_, **__: scope)
    _watch(cells, "define_constant", lambda name, type, value, scope: scope)
    _watch(expressions, "preview", lambda surroundings, *_, **__: surroundings.scope)


def raise_faults():
    faults = FAULTS.copy()
    FAULTS.clear()
    if faults:
        raise AssertionError(f"the second checker rejects what the elaborator accepted: {faults[0]!r}") from faults[0]
