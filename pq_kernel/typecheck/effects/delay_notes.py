"""The note for an inserted `lift` that delays gates or a measurement, as in `map (when (coin ()) X) qs`."""

from __future__ import annotations

import re
from collections.abc import Container
from contextlib import suppress

from pq_kernel.core import App, Lam, Local, Suspend, Term, Var
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.effects.abstract_interpreter import UNSURE, Abstract, AbstractInterpreter, Env
from pq_kernel.typecheck.effects.call_graph import BUILDS, LIFTS, MEASURES
from pq_kernel.typecheck.normalise.semantic_values import Thunk
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.printing.type_printer import numbered_names

_LONGEST_QUOTE = 70


def delay_notes(term: Term, inserted: Container[Term]) -> tuple[list[tuple[Span, str]], frozenset[Term]]:
    """The notes, and the suspensions that call code which the term does not show."""
    run = _Run(inserted, set(free_variables(term)))
    with suppress(PQError):  # from code that is never run: the check of effects has passed the rest
        run.explore(run.eval(term, {}, None))
    notes = [(found.span, _note(found, found.span, does)) for found, does in run.found.items() if found.span]
    return notes, frozenset(run.unsure.difference(run.found))


class _Run(AbstractInterpreter):
    def __init__(self, inserted: Container[Term], outside: set[Var]) -> None:
        super().__init__()
        self.outside = outside  # the variables that statements have bound
        self.inserted = inserted
        self.found: dict[Suspend, str] = {}
        self.unsure: set[Term] = set()

    def eval(self, term: Term, env: Env, site: Span | None) -> Abstract | None:
        if isinstance(term, Local) and term.var in self.outside and isinstance(term.var.definition, Thunk):
            return self._statement_variable(term.var.definition.term)
        value = super().eval(term, env, site)
        if isinstance(term, Suspend) and term in self.inserted:
            operand = _operand(term.body) if isinstance(term.body, Lam) else None
            effects = self._apart(lambda: self.eval(operand, env, site) if operand else self._force(value))[1]
            if MEASURES in effects or LIFTS in effects:
                self.found[term] = "measures"
            elif BUILDS in effects:
                self.found.setdefault(term, "adds gates")
            elif UNSURE in effects:
                self.unsure.add(term)
        return value

    def _statement_variable(self, value: Term) -> Abstract | None:
        self.outside.update(free_variables(value))
        return self._apart(lambda: self._once(value, {}, None))[0]


def _operand(section: Lam) -> Term | None:
    """The largest part of a section that does not need its argument."""
    call = section.body
    while isinstance(call, App) and section.var in free_variables(call.argument):
        call = call.function
    if isinstance(call, App) and section.var in free_variables(call.function):
        call = call.argument
    return None if section.var in free_variables(call) else call


def _note(suspension: Suspend, span: Span, does: str) -> str:
    whole, nameable = quoted(span), suspension.inserted or ()
    if isinstance(suspension.body, Lam) and nameable:
        return (
            f"{span.source.name}, line {span.line}: `{quoted(nameable[0])}` {does}, and a section works its operand "
            "out again at every use.\n"
            "To do that once, name the result in a `let` in front of the section, which works if it holds no qubit.\n"
            "To do it at every use, write a lambda in place of the section."
        )
    return (
        f"{span.source.name}, line {span.line}: `{whole}` {does} before it gives a function, "
        "and does so again at every use of that function.\n"
        f"To do that once, {_once(span, nameable)}.\n"
        f"To do it at every use, write `lift ({whole})`."
    )


def _once(span: Span, nameable: tuple[Span, ...]) -> str:
    inside = [part for part in nameable if span.start <= part.start and part.end <= span.end]
    if not inside or len(span.text) > _LONGEST_QUOTE or "\n" in span.text:
        return "name the result first, as in `let x = … in \\y -> …`, which works if it holds no qubit"
    taken = set(re.findall(r"[\w']+", span.text))
    names = (name for name in numbered_names("bcde") if name not in taken)
    bindings, rest, position = [], "", span.start
    for part, name in zip(sorted(inside, key=lambda part: part.start), names, strict=False):
        bindings.append(f"let {name} = {quoted(part)} in ")
        rest, position = rest + span.source.text[position : part.start] + name, part.end
    rest = _bare(rest + span.source.text[position : span.end])
    return f"write `{''.join(bindings)}{rest}`"


def quoted(span: Span) -> str:
    text = _bare(" ".join(span.text.split()))
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def _bare(text: str) -> str:
    """Without the parentheses round the whole, or round a lone name."""
    text = re.sub(r"\(([a-z]\w*)\)", r"\1", text)
    depth = 0
    for character in text[:-1]:
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return text
    return text[1:-1] if text.startswith("(") else text
