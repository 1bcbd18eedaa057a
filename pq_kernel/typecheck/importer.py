"""Imports: finding a file, checking it once, and bringing in what it declares."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from pq_kernel.core import GateDefinition
from pq_kernel.core.globals import CHECKING_LIBRARY
from pq_kernel.errors import PQError, at
from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.syntax.source_files import is_dpq, is_qasm, read_source
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.added_names import giving_way
from pq_kernel.typecheck.checked_items import Statement
from pq_kernel.typecheck.declarations import inference, statements
from pq_kernel.typecheck.declarations.declarer import Declarer
from pq_kernel.typecheck.errors import scope_errors
from pq_kernel.typecheck.library_path import LIBRARY, library_modules
from pq_kernel.typecheck.rules import desugaring
from pq_kernel.typecheck.scope import Declarations, Instances, Module, Options, Scope, Surroundings

if TYPE_CHECKING:
    from pq_kernel.openqasm.translator import Translation

K = TypeVar("K")
V = TypeVar("V")

_LIBRARY_MODULES: dict[Path, Module] = {}  # like the prelude, checked once for all the sessions of a process


def locate(item: surface.Import, options: Options) -> Path:
    """A .dpq path is tried under DPQ first. Then any path beside the importer, above it, and in the library."""
    importer = item.span.source.path
    folder = Path(importer).absolute().parent if importer else options.directory or Path.cwd()
    written = Path(os.path.expanduser(item.path))
    roots = [folder, *folder.parents] if is_dpq(written) else [folder, LIBRARY]
    if is_dpq(written) and os.environ.get("DPQ"):
        roots.insert(0, Path(os.environ["DPQ"]).expanduser())
    for root in roots:
        for candidate in (root / written, Path(f"{root / written}.pq")):
            if os.path.isfile(candidate):
                return candidate.resolve()
    if os.path.isfile(candidate := Path(f"{folder / written}.qasm")):
        return candidate.resolve()
    if is_dpq(written):
        raise scope_errors.DpqImportNotFound(item.span, item.path, os.environ.get("DPQ")).error()
    raise scope_errors.ImportNotFound(item.span, item.path, library_modules()).error()


def translated(source: Source, limits: Limits) -> Translation:
    from pq_kernel.openqasm.translator import translate  # a session starts without it

    return translate(source, prelude.public().names, limits)


def _items_of(translation: Translation, limits: Limits) -> list[surface.Item]:
    """The limits have been applied to the file as written. Its import is the library's, whatever lies beside it."""
    module = translation.module
    items = parse(module, "pq", limits._replace(max_source=len(module.text), max_nesting=4 * limits.max_nesting))
    return [
        surface.Import(item.span, str(LIBRARY / item.path)) if isinstance(item, surface.Import) else item
        for item in items
    ]


def merge(into: Declarations, exports: Declarations) -> Declarations:
    instances = dict(into.instances)
    for wanted, more in exports.instances.items():
        instances[wanted] = (*[old for old in instances.get(wanted, ()) if old not in more], *more)
    return Declarations(
        {**into.names, **exports.names},
        {**into.fixities, **exports.fixities},
        instances,
        {**into.modules, **exports.modules},
        into.users,
    )


def _added(after: Mapping[K, V], before: Mapping[K, V]) -> dict[K, V]:
    return {key: value for key, value in after.items() if before.get(key) is not value}


def _added_instances(after: Declarations, before: Declarations) -> Instances:
    return {
        wanted: tuple(instance for instance in instances if instance not in before.instances.get(wanted, ()))
        for wanted, instances in _added(after.instances, before.instances).items()
    }


class Importer:
    """Reads the files behind one `import`. A file is checked again only if it, or one that it imports, has changed."""

    def __init__(self, known: Mapping[Path, Module], options: Options) -> None:
        self.known = dict(known)
        self.options = options
        self._reading: list[Path] = []
        self._notes: dict[Path, tuple[str, ...]] = {}

    def exports(self, path: Path, span: Span | None) -> Declarations:
        return self._module(path, span).exports._replace(modules=self.known)

    def _module(self, path: Path, span: Span | None) -> Module:
        """Two threads that both checked a module of the library would each have types of their own for it."""
        with CHECKING_LIBRARY if path.parent == LIBRARY.resolve() else nullcontext():
            return self._known_or_read(path, span)

    def _known_or_read(self, path: Path, span: Span | None) -> Module:
        module = self.known.get(path) or _LIBRARY_MODULES.get(path)
        if module is None or not self._is_current(module):
            base = prelude.for_dpq() if is_dpq(path) else prelude.public()
            texts: dict[Path, str] = {}
            declared: set[str] = set()
            after = self._read(path, span, base, texts, declared)
            # The names of a .dpq file hide the prelude's even where they are the same; its own built-ins come too.
            names = {
                name: after.names[name]
                for name in after.names
                if name.split()[0] in declared or name in ("revert", "runCirc")
            }
            exports = Declarations(names, _added(after.fixities, base.fixities), _added_instances(after, base))
            module = Module(exports, texts, self._notes.get(path, ()))
            if path.parent == LIBRARY.resolve():
                _LIBRARY_MODULES[path] = module
        self.known.update({each: _LIBRARY_MODULES[each] for each in module.texts if each in _LIBRARY_MODULES})
        self.known[path] = module
        return module

    def _is_current(self, module: Module) -> bool:
        try:
            texts = module.texts.items()
            return all(read_source(path, self._options_for(path).limits).text == text for path, text in texts)
        except PQError:
            return False

    def _options_for(self, path: Path) -> Options:
        """Sessions share the library's modules, so no session's settings have a say in how those are checked."""
        return Options() if path.parent == LIBRARY.resolve() else self.options

    def _read(
        self, path: Path, span: Span | None, declarations: Declarations, texts: dict[Path, str], declared: set[str]
    ) -> Declarations:
        self._check_cycle(path, span)
        options = self._options_for(path)
        try:
            source = read_source(path, options.limits)
        except PQError as error:
            raise error.amended(labels=error.labels or at(span)) from None
        texts[path] = source.text
        dialect: surface.Dialect = "dpq" if is_dpq(path) else "pq"
        if is_qasm(path):
            translation = translated(source, self.options.limits)
            texts.update({Path(each.path or ""): each.text for each in translation.read})
            declared.update(translation.names)
            self._notes[path] = tuple(translation.notes)
            items, declared = _items_of(translation, self.options.limits), set()  # its helpers stay private
        else:
            items = parse(source, dialect, options.limits)
        in_library = path.parent == LIBRARY.resolve()
        surroundings = Surroundings(
            Scope(declarations),
            options,
            prelude.everything().names,
            dialect,
            in_library,
            infer_definition=inference.infer,
        )
        declarer = Declarer(items)
        self._reading.append(path)
        try:
            for item in items:
                declarer.advance_to(item)
                surroundings = self._item(item, declarer, surroundings, texts, declared)
        except PQError as error:
            if isinstance(error.diagnostic, scope_errors.Undefined):
                raise declarer.explain(error.diagnostic) or error from None
            raise
        finally:
            self._reading.pop()
        return surroundings.scope.declarations

    def _check_cycle(self, path: Path, span: Span | None) -> None:
        if path in self._reading:
            raise scope_errors.ImportCycle(span, [*self._reading[self._reading.index(path) :], path]).error()

    def _item(
        self,
        item: surface.Item,
        declarer: Declarer,
        surroundings: Surroundings,
        texts: dict[Path, str],
        declared: set[str],
    ) -> Surroundings:
        declarations = surroundings.scope.declarations
        if isinstance(item, surface.Import):
            path = locate(item, self.options)
            self._check_cycle(path, item.span)
            if surroundings.dialect == "dpq" and is_dpq(path):  # one flat namespace, each file once
                after = declarations if path in texts else self._read(path, item.span, declarations, texts, declared)
                return surroundings.with_declarations(after)
            module = self._module(path, item.span)
            texts.update(module.texts)
            names = giving_way(module.exports.names, declarations.names, ())
            declared.update(names)
            return surroundings.with_declarations(merge(declarations, module.exports._replace(names=names)))
        if isinstance(item, surface.Binding):
            item = desugaring.capitalised(item, declarations.names.get)
        result = statements.check(surroundings, item) if isinstance(item, surface.Binding) else []
        if isinstance(result, Statement) or isinstance(item, surface.Expression | surface.Command):
            raise scope_errors.StatementInImport(item.span).error()
        if result:
            surroundings, targets = surroundings.adding(*result), result
        else:
            surroundings, targets = declarer.declare(item, surroundings)
        declared.update(target.name for target in targets)
        if targets and isinstance(targets[0], GateDefinition):
            return _alias_meas(surroundings, targets[0])
        return surroundings


def _alias_meas(surroundings: Surroundings, gate: GateDefinition) -> Surroundings:
    """Later versions of Proto-Quipper-D call the gate `Mea` by the name `Meas`."""
    declarations = surroundings.scope.declarations
    if gate.name != "Mea" or "Meas" in declarations.names:
        return surroundings
    return surroundings.with_declarations(declarations._replace(names={**declarations.names, "Meas": gate}))
