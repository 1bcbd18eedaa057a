"""Mistakes with names and imports."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from pq_kernel.diagnostics.wording import suggestion
from pq_kernel.errors import Diagnostic, Label, at
from pq_kernel.source import Span


class Undefined(Diagnostic):
    """The name is misspelt, or needs an `import`, or its cell has not been run.

    The cell may know better, since the name could be defined further down: see `Declarer.explain`.
    """

    code = "scope.undefined"
    span: Span
    name: str
    in_scope: Sequence[str]
    message = "`{name}` is not defined"

    @property
    def hint(self) -> str:
        from pq_kernel.typecheck.errors import name_suggestions  # a session starts without it

        return name_suggestions.pointer(self.name, self.in_scope)


class ConstantAsPattern(Diagnostic):
    code = "scope.constant-as-pattern"
    span: Span
    name: str
    constructor: str
    message = "in a pattern, `{name}` would be a new variable, which matches anything"
    hint = "Write `{constructor}` here."


class StatementVariableInDefinition(Diagnostic):
    code = "scope.statement-variable-in-definition"
    span: Span | None
    name: str
    bound: Span | None
    message = "a definition cannot use the statement variable `{name}`"
    hint = (
        "A definition may run many times, but `{name}` belongs to the circuit under construction. Make it an "
        "argument of the definition."
    )

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, "used here") + at(self.bound, "bound by this statement")


class DefinedTooLate(Diagnostic):
    code = "scope.defined-too-late"
    span: Span | None
    name: str
    later: Span
    could_have_signature: bool
    message = "`{name}` is used before it is defined"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span) + at(self.later, "defined here")

    @property
    def hint(self) -> str:
        return "Move its definition above this line" + (
            ", or give it a signature." if self.could_have_signature else "."
        )


class LoneSignature(Diagnostic):
    code = "scope.lone-signature"
    span: Span | None
    name: str
    message = "`{name}` has a signature but no definition"
    hint = "Write the definition under it, in the same cell: `{name} … = …`."


class BoundTwice(Diagnostic):
    code = "scope.bound-twice"
    name: str
    again: Span | None
    first: Span | None
    message = "`{name}` is bound twice"
    hint = "Give each one a name of its own."

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.again, "bound again here") + at(self.first, "first bound here")


class BoundTwiceInClause(Diagnostic):
    code = "scope.bound-twice-in-clause"
    span: Span | None
    name: str
    message = "`{name}` is bound twice"
    label = "in the clause for this constructor"
    hint = "Give each one a name of its own."


class NotAConstructor(Diagnostic):
    code = "scope.not-a-constructor"
    span: Span | None
    name: str
    message = "`{name}` is not a constructor, so it cannot be matched"
    hint = "A pattern is made of constructors, numbers, tuples and variables, whose names start in lower case."


class NotAMethod(Diagnostic):
    code = "scope.not-a-method"
    span: Span | None
    name: str
    class_name: str
    methods: Sequence[str]
    message = "`{name}` is not a method of `{class_name}`"

    @property
    def hint(self) -> str:
        listed = ", ".join(f"`{method}`" for method in self.methods)
        return f"It has {listed or 'none'}."


class PrimitiveOutsidePrelude(Diagnostic):
    code = "scope.primitive-outside-prelude"
    span: Span | None
    message = "only the prelude can declare a primitive"
    hint = "To declare a gate of your own, write `gate G : Qubit -> Qubit`."


class ImportNotFound(Diagnostic):
    code = "scope.import-not-found"
    span: Span | None
    path: str
    library: Sequence[str]
    message = 'cannot find the file "{path}"'

    @property
    def hint(self) -> str:
        modules = f"The standard library has {', '.join(f'`{module}`' for module in self.library)}."
        return f"{suggestion(self.path, self.library)} {modules}".strip()


class DpqImportNotFound(Diagnostic):
    code = "scope.dpq-import-not-found"
    span: Span | None
    path: str
    dpq_folder: str | None
    message = 'cannot find the file "{path}"'

    @property
    def hint(self) -> str:
        where = f"`DPQ` is `{self.dpq_folder}`, where there is no such file. " if self.dpq_folder else ""
        return (
            f"{where}For the library of Proto-Quipper-D, clone its repository and set the environment variable `DPQ` "
            "to that folder before you start: `export DPQ=~/dpq`."
        )


class ImportCycle(Diagnostic):
    code = "scope.import-cycle"
    span: Span | None
    files: Sequence[Path]
    message = "these imports go round in a cycle"

    @property
    def hint(self) -> str:
        cycle = " imports ".join(f"`{file.name}`" for file in self.files)
        return f"{cycle}. Move what they share into a file of its own."


class StatementInImport(Diagnostic):
    code = "scope.statement-in-import"
    span: Span | None
    message = "an imported file may hold declarations only"
    label = "this is not one"
    hint = "Give it a signature to make it a definition, or run the file with `:load`."
