"""Mistakes in the commands that show the calculus."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class NotAType(Diagnostic):
    code = "type.command-needs-a-type"
    span: Span
    command: str
    type: str
    message = "`:{command}` needs a type, but this is a term of type `{type}`"
    hint = "To ask about its type, write `:{command} {type}`."


class FamilyHasNoShape(Diagnostic):
    code = "type.family-has-no-shape"
    span: Span
    kind: str
    message = "this is not yet a type, since its kind is `{kind}`"
    hint = "Give it all its arguments, as in `:shape Vec Qubit 3`."


class LiftsDependOnArguments(Diagnostic):
    code = "type.lifts-depend-on-arguments"
    span: Span
    type: str
    message = "the lifting tree of a `{type}` depends on what it is given"
    hint = "Give it every argument that is not a wire, and say which wires it takes if its type leaves that open."


class NotALibraryFunction(Diagnostic):
    code = "scope.not-a-library-function"
    span: Span
    name: str
    message = "`library=` names `{name}`, which the library does not define"
    hint = "Write `library=on` to step into every call, or list some, as in `library=measure,map`."


class OnlyDerivationsAreLatex(Diagnostic):
    code = "runtime.no-latex-form"
    span: Span
    message = "only a derivation can be written as LaTeX"
    hint = "Write `:export proof.tex :derive e`. For any other picture, a .pdf file can be included in a document."
