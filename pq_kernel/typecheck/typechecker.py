"""The checker as the session sees it. Nothing leaves here until the second checker has confirmed it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pq_kernel.core import Constant, Global, Ref, Term
from pq_kernel.errors import PQError
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse_expression
from pq_kernel.typecheck import prelude, redefinitions
from pq_kernel.typecheck.added_names import giving_way
from pq_kernel.typecheck.checked_items import Declared as Declared
from pq_kernel.typecheck.checked_items import Preview as Preview
from pq_kernel.typecheck.checked_items import Statement as Statement
from pq_kernel.typecheck.declarations import definitions, expressions, inference, statements
from pq_kernel.typecheck.declarations.declarer import Declarer
from pq_kernel.typecheck.errors import scope_errors
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import desugaring
from pq_kernel.typecheck.scope import Options, Scope, Surroundings
from pq_kernel.typecheck.unify.solver import Solver
from pq_kernel.typecheck.verification import Verification


def initial_scope() -> Scope:
    return Scope(prelude.public())


def _surroundings(scope: Scope, options: Options, sees_variables: bool = True) -> Surroundings:
    return Surroundings(
        scope, options, prelude.everything().names, sees_variables=sees_variables, infer_definition=inference.infer
    )


@contextmanager
def _hinting(scope: Scope, options: Options) -> Iterator[Options]:
    """Gives options that also keep the notes, since one of them may explain an error."""
    notes: list[str] = []

    def keep(span: Span, text: str) -> None:
        notes.append(text)
        if options.on_note:
            options.on_note(span, text)

    try:
        yield options._replace(on_note=keep) if options.on_note else options
    except PQError as error:
        from pq_kernel.typecheck.errors import habit_hints  # a session starts without it

        hinted = habit_hints.with_type_variable_hint(habit_hints.with_habit_hint(error, scope), scope, notes)
        if hinted is error:
            raise
        raise hinted from None


class CellChecker:
    """Checks the items of one cell, each against the scope that the last one left."""

    def __init__(self, items: Sequence[surface.Item]) -> None:
        self._declarer = Declarer(items)
        self._unconfirmed: set[Global] = set()  # mentioned above their declarations

    def check(self, item: surface.Item, scope: Scope, options: Options) -> Declared | Statement | Preview:
        self._declarer.advance_to(item)
        try:
            with _hinting(scope, options) as noting:
                result = self._check(item, scope, noting)
        except PQError as error:
            if isinstance(error.diagnostic, scope_errors.Undefined):
                raise self._declarer.explain(error.diagnostic) or error from None
            raise
        return self._confirmed(result, Verification(scope, options, item.span))

    def _confirmed(
        self, result: Declared | Statement | Preview, verification: Verification
    ) -> Declared | Statement | Preview:
        if isinstance(result, Declared):
            result = verification.declared(result)
            self._unconfirmed.difference_update(result.declared)
        else:
            result = verification.statement(result) if isinstance(result, Statement) else verification.preview(result)
        if not isinstance(result, Declared) or result.is_statement:  # it may run some of them ahead of their turn
            verification.globals(self._unconfirmed)
            self._unconfirmed.clear()
        self._unconfirmed |= verification.unfinished
        return result

    def _check(self, item: surface.Item, scope: Scope, options: Options) -> Declared | Statement | Preview:
        if isinstance(item, surface.Binding):
            item = desugaring.capitalised(item, scope.declarations.names.get)
        if isinstance(item, surface.Import):
            from pq_kernel.typecheck.importer import locate  # a session starts without it

            return _import(locate(item, options), scope, options, item.span)
        if isinstance(item, surface.Binding | surface.Expression):
            return self._statement(item, _surroundings(scope, options))
        before = _surroundings(scope, options, sees_variables=False)
        after, declared = self._declarer.declare(item, before)
        return _declared(before, after.scope, declared, item.span)

    def _statement(
        self, item: surface.Binding | surface.Expression, surroundings: Surroundings
    ) -> Declared | Statement | Preview:
        result: Statement | Preview | list[Global]
        while True:  # again, once the definitions further down that it runs have been checked
            if isinstance(item, surface.Binding):
                result = statements.check(surroundings, item)
            else:
                result = expressions.item(surroundings, item.value)
            terms = [Ref(target) for target in result] if isinstance(result, list) else [result.term]
            progress = [self._declarer.complete(term, surroundings) for term in terms]
            if not any(progress):
                break
        if not isinstance(result, list):
            return result
        named = [target for target in result if target.name != "_"]
        return _declared(surroundings, surroundings.adding(*named).scope, named, item.span)._replace(is_statement=True)


def _declared(before: Surroundings, after: Scope, declared: list[Global], span: Span | None) -> Declared:
    after = after._replace(declarations=redefinitions.with_users(after.declarations, declared))
    variables = statements.hide(before, declared, span)
    scope = after if variables is None else after._replace(variables=variables)
    return Declared(scope, declared, redefinitions.notes(before.scope.declarations, after.declarations, declared))


def load_module(path: Path, scope: Scope, options: Options, span: Span | None = None) -> Declared:
    """Brings in what a file declares. `span` is the import, if there is one."""
    return Verification(scope, options, span).declared(_import(path, scope, options, span))


def _import(path: Path, scope: Scope, options: Options, span: Span | None) -> Declared:
    from pq_kernel.typecheck.importer import Importer, merge  # a session starts without it

    try:
        exports = Importer(scope.declarations.modules, options).exports(path.resolve(), span)
    except PQError as error:
        from pq_kernel.typecheck.errors.dpq_hints import in_dpq_terms  # a session starts without it

        if (hinted := in_dpq_terms(error)) is error:
            raise
        raise hinted from None
    exports = exports._replace(names=giving_way(exports.names, scope.declarations.names, scope.variables))
    after = scope._replace(declarations=merge(scope.declarations, exports))
    declared = _declared(_surroundings(scope, options), after, list(exports.names.values()), span)
    return declared._replace(notes=[*exports.modules[path.resolve()].notes, *declared.notes])


def check_expression(expr: surface.Expr, scope: Scope, options: Options, function_input: Term | None = None) -> Preview:
    """`function_input` is the type at which to take a polymorphic function."""
    with _hinting(scope, options) as noting:
        preview = expressions.argument(_surroundings(scope, noting), expr, function_input)
    return Verification(scope, options, expr.span).preview(preview)


def type_of(expr: surface.Expr, scope: Scope, options: Options) -> tuple[str, tuple[str, ...]]:
    with _hinting(scope, options) as noting:
        preview = expressions.preview(_surroundings(scope, noting), expr)
    Verification(scope, options, expr.span).preview(preview)
    return preview.type, preview.effects


def has_type(expr: surface.Expr, type: surface.Expr, scope: Scope, options: Options) -> tuple[Term, Term]:
    """The term and the type, both finished. Raises unless the expression has that type."""
    with _hinting(scope, options) as noting:
        typed = expressions.conform(_surroundings(scope, noting), expr, type)
    Verification(scope, options, expr.span).typed(*typed)
    return typed


def signature(target: Global) -> str:
    """The type of a global, as text."""
    solver = Solver(_surroundings(initial_scope(), Options()))
    return Printer(solver).show(solver.eval(target.type))


def define_constant(name: str, type: str, value: object, scope: Scope) -> Declared:
    """Declares a value that came from Python. Its type is read against the prelude."""
    span = Source(type, "Python").whole
    pristine = _surroundings(initial_scope(), Options())
    constant = definitions.with_signature(Constant, pristine, surface.Name(span, name), parse_expression(span), "")
    constant.value, constant.span = value, None
    surroundings = _surroundings(scope, Options())
    declared = _declared(surroundings, surroundings.adding(constant).scope, [constant], None)
    return Verification(scope, Options(), None).declared(declared)
