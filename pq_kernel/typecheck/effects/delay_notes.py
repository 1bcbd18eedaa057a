"""The note for an inserted `lift` that delays gates or a measurement, as in `map (when (coin ()) X) qs`."""

from __future__ import annotations

import re
from collections.abc import Container
from contextlib import suppress

from pq_kernel.core import Local, Suspend, Term, Var
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.effects.abstract_interpreter import Abstract, AbstractInterpreter, Env
from pq_kernel.typecheck.effects.call_graph import BUILDS, LIFTS, MEASURES
from pq_kernel.typecheck.normalise.semantic_values import Thunk
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.printing.type_printer import numbered_names

_LONGEST_QUOTE = 70


def delay_notes(term: Term, inserted: Container[Term]) -> list[tuple[Span, str]]:
    run = _Run(inserted, set(free_variables(term)))
    with suppress(PQError):  # from code that is never run: the check of effects has passed the rest
        run.explore(run.eval(term, {}, None))
    return [
        (suspension.span, _note(suspension.span, suspension.inserted or (), does))
        for suspension, does in run.found.items()
        if suspension.span
    ]


class _Run(AbstractInterpreter):
    def __init__(self, inserted: Container[Term], outside: set[Var]) -> None:
        super().__init__()
        self.outside = outside  # the variables that statements have bound
        self.inserted = inserted
        self.found: dict[Suspend, str] = {}

    def eval(self, term: Term, env: Env, site: Span | None) -> Abstract | None:
        if isinstance(term, Local) and term.var in self.outside and isinstance(term.var.definition, Thunk):
            return self._statement_variable(term.var.definition.term)
        value = super().eval(term, env, site)
        if isinstance(term, Suspend) and term in self.inserted:
            effects = self._apart(lambda: self._force(value))[1]
            if MEASURES in effects or LIFTS in effects:
                self.found[term] = "measures"
            elif BUILDS in effects:
                self.found.setdefault(term, "adds gates")
        return value

    def _statement_variable(self, value: Term) -> Abstract | None:
        self.outside.update(free_variables(value))
        return self._apart(lambda: self._once(value, {}, None))[0]


def _note(span: Span, nameable: tuple[Span, ...], does: str) -> str:
    whole = _quoted(span)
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
        bindings.append(f"let {name} = {_quoted(part)} in ")
        rest, position = rest + span.source.text[position : part.start] + name, part.end
    rest = _bare(rest + span.source.text[position : span.end])
    return f"write `{''.join(bindings)}{rest}`"


def _quoted(span: Span) -> str:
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
