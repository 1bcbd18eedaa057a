"""One item of either dialect, checked as a cell or an import would check it, but with no second checker."""

from __future__ import annotations

from collections.abc import Container, Sequence
from pathlib import Path

from pq_kernel.core import Global
from pq_kernel.errors import PQError
from pq_kernel.syntax import surface
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.checked_items import Declared, Preview, Statement
from pq_kernel.typecheck.declarations import inference
from pq_kernel.typecheck.declarations.declarer import Declarer
from pq_kernel.typecheck.errors import scope_errors
from pq_kernel.typecheck.importer import Importer
from pq_kernel.typecheck.scope import Declarations, Module, Options, Scope, Surroundings
from pq_kernel.typecheck.typechecker import CellChecker
from pq_kernel.typecheck.verification import Verification


class _DpqReader(Importer):
    def item(self, item: surface.Item, declarer: Declarer, scope: Scope) -> tuple[Scope, list[Global]]:
        """The files that it has read are noted among the modules, since each is read once however often it is named."""
        known, names = scope.declarations, set[str]()
        own = Path(item.span.source.path or "").resolve()
        texts = dict(known.modules[own].texts) if own in known.modules else {own: ""}
        before = Surroundings(scope, self.options, prelude.everything().names, "dpq", infer_definition=inference.infer)
        after = self._item(item, declarer, before, texts, names).scope.declarations
        if isinstance(item, surface.Import):
            after = after._replace(modules={**after.modules, own: Module(Declarations(), texts)})
        return Scope(after), [after.names[name] for name in names if name in after.names]


class ItemChecker(CellChecker):
    def __init__(
        self,
        unit: Sequence[surface.Item],
        left_out: Container[surface.Item],
        everything: Sequence[surface.Item],
        dialect: surface.Dialect,
    ) -> None:
        super().__init__([item for item in unit if item not in left_out])
        self._everything, self._dialect = everything, dialect

    def _confirmed(
        self, result: Declared | Statement | Preview, verification: Verification
    ) -> Declared | Statement | Preview:
        return result

    def check_item(self, item: surface.Item, scope: Scope, options: Options) -> tuple[Scope, list[Global]]:
        if isinstance(item, surface.Import):
            options = options._replace(watcher=None)
        try:
            if self._dialect == "dpq":
                self._declarer.advance_to(item)
                return _DpqReader(scope.declarations.modules, options).item(item, self._declarer, scope)
            result = self.check(item, scope, options)
        except PQError as error:
            missing = error.diagnostic
            if not isinstance(missing, scope_errors.Undefined) or item not in self._everything:
                raise
            whole = Declarer(self._everything)
            whole.advance_to(item)
            raise (missing.span.source is item.span.source and whole.explain(missing)) or error from None
        if isinstance(result, Preview):
            return scope, []
        return result.scope, list(result.declared) if isinstance(result, Declared) else []
