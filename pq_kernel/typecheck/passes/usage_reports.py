"""The messages for a linear value that is copied, dropped or captured."""

from __future__ import annotations

import re

from pq_kernel.core import Var
from pq_kernel.core.builtins import PARAMETER, QUBIT
from pq_kernel.errors import PQError, at
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.semantic_values import Value, VPi, as_variable, is_global, is_wire
from pq_kernel.typecheck.passes.usage import FAMILY, Irregular
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.unify.solver import Solver

_STARTING_OVER = "`:undo` takes the last cell back, and `:reset` starts a new circuit."
_BOXES = ("box", "boxChan", "existsBox")


def _noun(type: Value) -> str:
    if is_wire(type):
        return "qubit" if is_global(type, QUBIT) else "bit"
    return "function" if isinstance(type, VPi) else ""


class _Subject:
    """A linear variable, as a message speaks of it."""

    def __init__(self, solver: Solver, var: Var) -> None:
        type = solver.eval(var.type)
        forced, parts = solver.force(type), obstacles(solver, PARAMETER, type)
        printer = Printer(solver)
        self.type = printer.show(type)
        self.name = "" if var.name[0] == "%" or var.name == "_" else var.name
        self.noun = _noun(forced)
        self.has_wires = all(is_wire(part) for part in parts)
        self.generic = next((printer.show(part) for part in parts if as_variable(part)), "")

    def __str__(self) -> str:
        if self.name:
            return f"{self.noun} `{self.name}`".strip()
        return f"a {self.noun}" if self.noun else f"a value of type `{self.type}`"

    def why_linear(self, verb: str) -> str:
        if self.generic:
            advice = f"Add `Parameter {self.generic} =>` to the signature."
            return f"`{self.generic}` could be a qubit, which cannot be {verb}. {advice}"
        if self.noun == "function":
            advice = f"A reusable one has type `!{type_errors.as_argument(self.type)}`."
            return f"A plain function may hold qubits, so it is called exactly once. {advice}"
        return f"A `{self.type}` holds {'wires' if self.has_wires else 'a linear value'}, so it cannot be {verb}."

    def how_to_drop(self) -> str:
        name = self.name
        if self.type.startswith("Vec ") and self.type.endswith(" 0"):
            return "It is empty, but its type is linear all the same. Match it with the pattern `[]`."
        if not name and self.has_wires:
            return "A `_` does not throw wires away. Give it a name, and return it or `discard` it."
        if self.noun == "qubit":
            return (
                f"A qubit cannot be forgotten. Return it, measure it, or throw it away with `let () = discard {name}`."
            )
        if self.noun == "bit":
            return (
                f"A bit is a wire, and must end somewhere. Return it, `dynlift` it, or write `let () = Discard {name}`."
            )
        advice = f" Return it, or throw it away with `let () = discard {name}`." if self.has_wires else ""
        return self.why_linear("dropped") + advice


def explain(solver: Solver, found: Irregular) -> PQError:
    subject = _Subject(solver, found.var)
    if found.how == "twice":
        return _used_twice(subject, found.here, found.there)
    if found.how == "captured":
        return _captured(subject, found)
    if found.how == "arm":
        labels = at(found.here, "not used in this branch") + at(found.there, "used in this one")
        return PQError(
            "linearity", f"{subject} is used in one branch but not in another", labels, subject.how_to_drop()
        )
    label = "bound here" if subject.name else "dropped here"
    return PQError("linearity", f"{subject} is never used", at(found.here, label), subject.how_to_drop())


class UsedInAnotherCell(PQError):
    """A second use of a variable whose first use is in another cell or file."""


def _used_twice(subject: _Subject, again: Span | None, first: Span | None) -> PQError:
    name = subject.name or "x"
    hints = {
        "qubit": f"A qubit cannot be copied. A gate gives its qubits back, so use its result: `let {name} = H {name}`. "
        f"To entangle a fresh qubit with it, write `CNOT {name} (Init0 ())`.",
        "bit": f"A bit is a wire, and goes to one place. `dynlift {name}` gives a `Bool`, which you can use freely.",
    }
    if first and _is_measured(first):
        hints["qubit"] = (
            f"Measuring uses a qubit up. `let (result, {name}) = peek {name}` measures it and gives it back."
        )
    message, hint = f"{subject} is used twice", hints.get(subject.noun) or subject.why_linear("copied")
    labels = at(again, "used again here") + at(first, "first used here")
    if again and first and again.source is not first.source:
        message = f"{subject} was already used in {first.source.name}"
        hint = f"It went into the circuit there, and cannot be used again. {_STARTING_OVER}"
        return UsedInAnotherCell("linearity", message, labels, hint)
    return PQError("linearity", message, labels, hint)


def _is_measured(use: Span) -> bool:
    just_before = use.source.text[: use.start][-40:]
    return re.search(r"\b(measure|Meas)[\s(]+$", just_before) is not None


def _captured(subject: _Subject, found: Irregular) -> PQError:
    if found.holder in _BOXES:
        what, reason = "a box", "A boxed circuit can be applied many times, so it cannot hold wires from outside."
    elif found.holder == FAMILY:
        labels = at(found.here, "used here")
        hint = "A type sees only the shape of a value, so working one out cannot use a wire up."
        return PQError("linearity", f"{subject} is used by {FAMILY}", labels, hint)
    elif found.holder == "let rec":
        what, reason = "a recursive function", "A recursive function can be called many times."
    elif found.holder:
        what, reason = "a reusable value", f"`{found.holder}` may run its argument many times."
    else:
        what, reason = "a reusable value", "A `!` value can be used many times."
    advice = "Pass it in as an argument instead." if subject.has_wires else subject.why_linear("copied")
    labels = at(found.here, "used here") + at(found.var.span if found.var.span != found.here else None, "bound outside")
    return PQError("linearity", f"{subject} is captured by {what}", labels, f"{reason} {advice}")


def holds_linear(solver: Solver, reuse: PQError, capture: Irregular) -> PQError:
    """A local function is used many times, and cannot be made reusable."""
    labels = reuse.labels + at(capture.here, "held by the function")
    hint = f"It holds {_Subject(solver, capture.var)}, so it must be called exactly once. Pass that as an argument."
    return PQError("linearity", reuse.message, labels, hint)


def shadowed(solver: Solver, var: Var, span: Span | None) -> PQError:
    subject = _Subject(solver, var)
    labels = at(span, "this would hide it") + at(var.span, "bound here")
    hint = f"Choose another name, or use the old one up first, as with `discard {var.name}`. {_STARTING_OVER}"
    return PQError("linearity", f"{subject} has not been used yet, so its name is taken", labels, hint)
