"""Effects: whether a term builds, measures or lifts. `call_graph` answers if it can, and else an abstract run.

Nothing is written in types, so an effect passes through any higher-order function. What this misses (it gives up on
deep recursion through data) is caught when the circuit is built.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Term
from pq_kernel.source import Span
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.effects.call_graph import BUILDS, DEMANDS, LIFTS, MEASURES
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.scope import Options

if TYPE_CHECKING:
    from pq_kernel.typecheck.effects.abstract_interpreter import AbstractInterpreter


def _new_run() -> AbstractInterpreter:
    from pq_kernel.typecheck.effects.abstract_interpreter import AbstractInterpreter  # a session starts without it

    return AbstractInterpreter()


def check(term: Term, found: frozenset[str], options: Options) -> frozenset[Term]:
    """Raises if something that the term reaches, which is `found`, has an effect where none is allowed.

    Gives what `note_delays` does.
    """
    if DEMANDS in found and (MEASURES in found or LIFTS in found):
        latent(term)
    return note_delays(term, options)


def note_delays(term: Term, options: Options) -> frozenset[Term]:
    """Tells of each inserted `lift` that makes gates run at every use of a function, where they seem to run once.

    Gives those of which only a caller can tell, since they call an argument.
    """
    if options.on_note is None:
        return frozenset()
    inserted: set[Term] = set()
    for part in subterms(term):
        if isinstance(part, core.Suspend) and part.inserted is not None:
            if part.inserted or not call_graph.is_value(part.body):
                inserted.add(part)
        elif isinstance(part, core.Ref) and isinstance(part.target, core.Definition):
            inserted |= part.target.unsure_delays
    if not inserted:
        return frozenset()
    from pq_kernel.typecheck.effects.delay_notes import delay_notes  # a session starts without it

    notes, unsure = delay_notes(term, inserted)
    for span, text in notes:
        options.on_note(span, text)
    return unsure


def forbid_lifts(type: Term, span: Span) -> None:
    if LIFTS in call_graph.of_term(type):
        _new_run().eval(core.Shape(type, span), {}, None)


def latent(term: Term) -> tuple[str, ...]:
    """The effects that `:type` shows: of running the term, and of calling what it gives."""
    run = _new_run()
    run.explore(run.eval(term, {}, None))
    return tuple(effect for effect in (MEASURES, LIFTS) if effect in run.effects)


def lifts_when_run(term: Term) -> bool:
    """Whether running a closed term makes a dynamic lift. Those of a function that it gives do not count."""
    if LIFTS not in call_graph.of_term(term):
        return False
    run = _new_run()
    run.eval(term, {}, None)
    return LIFTS in run.effects


def is_pure(term: Term) -> bool:
    """Whether running a closed term surely leaves the circuit alone."""
    if BUILDS not in call_graph.of_term(term):
        return True
    run = _new_run()
    run.eval(term, {}, None)
    return not run.effects
