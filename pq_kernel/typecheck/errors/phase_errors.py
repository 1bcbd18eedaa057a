"""Mistakes in what crosses between types and run time, and effects where none is allowed."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic, Label, at
from pq_kernel.source import Span


class Erased(Diagnostic):
    """An erased variable is needed at run time. The caller may mend that by having `binder` passed."""

    code = "type.erased-at-run-time"
    span: Span | None
    name: str
    type: str
    binder: Span | None
    message = "`{name}` is needed at run time, but it is known only to the type checker"
    hint = "Make it an argument, `({name} : {type}) -> …`, or have it passed for you, `{{{name} : {type}}} -> …`."

    @property
    def labels(self) -> Sequence[Label]:
        binder = self.binder if self.binder != self.span else None
        return at(self.span, "needed here") + at(binder, "erased before the program runs")


class KindAsType(Diagnostic):
    code = "type.kind-as-type"
    span: Span | None
    message = "a type variable cannot stand for `Type` itself"
    hint = (
        "`Type` can be given a name, as in `let k = Type`, but nothing that it may come out of can be an argument. "
        "Other types can be passed, as `(a : Type) -> …`."
    )


class KindKept(Diagnostic):
    code = "type.kind-kept"
    span: Span | None
    message = "`Type` itself cannot come out of a statement, or of a definition with a signature"
    hint = "Give it a name of its own, as in `K = Type`, and use that name."


class AssumptionRuns(Diagnostic):
    code = "type.misplaced-assumption"
    span: Span | None
    message = "only a function or a whole definition can assume `Parameter`"
    hint = "Put the constraint first in the signature of a definition, or on a function that takes an argument."


class AssumptionPassedOn(Diagnostic):
    code = "type.assumption-passed-on"
    span: Span | None
    name: str
    message = "`{name}` assumes `Parameter` of an argument, so it cannot be passed on"
    hint = "Its constraint is checked when it is given its arguments, so give them here."


class CodeFromType(Diagnostic):
    code = "type.code-from-type"
    span: Span | None
    found: str
    message = "an inferred argument cannot bring a qubit or a function out of a type"
    label = "its argument would be {found}"
    hint = (
        "A type only mentions a value, so nothing there counts as a use. Pass the value as an ordinary argument, or"
        " give it a definition and mention that by name."
    )


class MeasurementNotAllowed(Diagnostic):
    """A circuit that measures or lifts cannot be reversed, controlled or uncomputed."""

    code = "effect.measurement-not-allowed"
    site: Span | None
    demand: Span | None
    verb: str
    lifts: bool
    hint = (
        "A measurement cannot be undone or done in superposition. Move it out of the box, and end a qubit that is "
        "back in a known state with `Term0` or `Term1`."
    )

    @property
    def message(self) -> str:
        return f"cannot {self.verb} a circuit that {'lifts' if self.lifts else 'measures'}"

    @property
    def labels(self) -> Sequence[Label]:
        here = "lifted here" if self.lifts else "measured or discarded here"
        return at(self.site, here) + at(self.demand, "needs a circuit with no measurement")


class LiftInType(Diagnostic):
    code = "effect.lift-in-type"
    span: Span | None
    site: Span | None
    message = "a type cannot depend on a term that lifts"
    hint = "Its value could differ each time. Name the result first, as in `let n = … in …`, and use the name."

    @property
    def labels(self) -> Sequence[Label]:
        is_elsewhere = self.site and self.span and not _inside(self.site, self.span)
        return at(self.span, "a type mentions this") + at(self.site if is_elsewhere else None, "lifts here")


def _inside(inner: Span, outer: Span) -> bool:
    return inner.source is outer.source and outer.start <= inner.start <= outer.end
