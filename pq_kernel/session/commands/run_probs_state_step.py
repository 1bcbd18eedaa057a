"""Commands that run a circuit: `:run`, `:probs`, `:state`, `:step`, `:unitary` and `:equiv`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pq_kernel.errors import PQError, at
from pq_kernel.session.commands.command import Request
from pq_kernel.session.commands.draw_count import BRANCH, CONFIG
from pq_kernel.session.display import pictures
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import Option, choice, expect_end, split_at, whole_number
from pq_kernel.session.queries.query import Query, Subject
from pq_kernel.session.session_wording import one_line
from pq_kernel.session.state.settings import BACKEND, NOISE, SEED, SHOTS
from pq_kernel.source import Span
from pq_kernel.syntax import surface

if TYPE_CHECKING:
    from pq_kernel.backends import result_types

RUNNING = (SHOTS, SEED, BACKEND, NOISE, CONFIG, Option("job", str, "the id of an earlier Google job, to fetch again"))
EXACT = (BACKEND._replace(help="the simulator"), NOISE)
STATES = (
    BRANCH,
    NOISE,
    choice("view", ("auto", "ket", "bars", "bloch"), "kets, amplitude bars or Bloch spheres"),
    Option("branches", whole_number(1), "the most branches to show"),
)
STEPPING = (BRANCH, Option("steps", whole_number(1), "the most gates to show"))
EQUIV_EXAMPLE = ":equiv (\\q -> H (H q), \\q -> q)"


def sample(query: Query, span: Span, options: Mapping[str, Any]) -> tuple[result_types.RunResult, Output]:
    from pq_kernel.backends.queries.sample import run

    settings = query.settings.changed({name: options[name] for name in options.keys() - {"config", "job"}})
    if "job" in options:
        result = _fetched(query, span, settings.backend, options["job"])
        return result, pictures.histogram_output(result, None, settings, f"job {options['job']}")
    subject = query.outcome_subject(span)
    result = run(
        subject.tree,
        shots=settings.shots,
        seed=settings.seed,
        backend=settings.backend,
        noise=settings.noise,
        limits=query.limits,
        progress=query.progress,
        config=options.get("config", ""),
    )
    return result, pictures.histogram_output(result, subject.tree, settings, subject.name)


def _fetched(query: Query, span: Span, backend: object, job: str) -> result_types.RunResult:
    from pq_kernel.backends.devices import device_dispatch

    expect_end(span, "`job=`, since the job has already been sent")
    if not (isinstance(backend, str) and backend.startswith("google:")):
        hint = f"Write `:run backend=google:PROJECT/PROCESSOR job={job}`."
        raise PQError("backend", "fetching a job needs the back end that ran it", hint=hint)
    return device_dispatch.fetch(backend, job, query.progress)


def exact(
    query: Query, subject: Subject, options: Mapping[str, Any], partial: bool = False
) -> result_types.Probabilities:
    from pq_kernel.backends.queries.probabilities import probabilities

    backend, noise = options.get("backend", "auto"), options.get("noise", query.settings.noise)
    return probabilities(subject.tree, backend, noise, query.limits, query.progress, partial)


def states_of(query: Query, subject: Subject, options: Mapping[str, Any]) -> result_types.States:
    from pq_kernel.backends.queries.final_states import states

    most, noise = options.get("branches", 16), options.get("noise", query.settings.noise)
    return states(
        subject.tree, branch=options.get("branch"), most=most, noise=noise, limits=query.limits, progress=query.progress
    )


def run(cell: Cell, request: Request) -> None:
    cell.outputs.append(sample(cell.query, request.argument, request.options)[1])


def probs(cell: Cell, request: Request) -> None:
    subject = cell.query.outcome_subject(request.argument)
    found = exact(cell.query, subject, request.options, partial=True)
    cell.outputs.append(pictures.distribution_output(found, subject.name))


def state(cell: Cell, request: Request) -> None:
    subject = cell.query.subject(request.argument, of_state=True)
    found = states_of(cell.query, subject, request.options)
    cell.outputs.append(pictures.states_output(found, subject.name, request.options.get("view", "auto")))


def step(cell: Cell, request: Request) -> None:
    from pq_kernel.backends.queries.state_trace import state_trace

    subject, options = cell.query.subject(request.argument), request.options
    found = state_trace(
        subject.tree, branch=options.get("branch"), most=options.get("steps", 64), limits=cell.query.limits
    )
    cell.outputs.append(pictures.steps_output(found, subject.name))


def unitary(cell: Cell, request: Request) -> None:
    from pq_kernel.backends.queries.unitary import unitary

    subject = cell.query.subject(request.argument)
    found = unitary(subject.tree, limits=cell.query.limits, progress=cell.progress)
    cell.outputs.append(pictures.matrix_output(found, subject.title))


def _two_circuits(query: Query, span: Span) -> tuple[surface.Expr, surface.Expr]:
    """Written `(f, g)`, `f, g`, `f == g` or `f g`."""
    if sides := split_at(span, r",|==|[=~≡≈]"):
        return query.parse(sides[0]), query.parse(sides[1])
    pair = query.parse(span)
    if isinstance(pair, surface.Tuple) and len(pair.items) == 2:
        return pair.items[0], pair.items[1]
    if (sides := split_at(span, r"\s+")) and not split_at(sides[1], r"\s+"):
        return query.parse(sides[0]), query.parse(sides[1])
    raise PQError("syntax", "`:equiv` takes a pair of circuits", at(span), f"For example, `{EQUIV_EXAMPLE}`.")


def equiv(cell: Cell, request: Request) -> None:
    from pq_kernel.session.queries.comparisons import compare

    sides = _two_circuits(cell.query, request.required("two circuits", EQUIV_EXAMPLE))
    found = compare(cell.query, *sides)
    first, second = (one_line(side.span.text) for side in sides)
    if found.equal:
        verdict = f"Equivalent: `{first}` and `{second}` are the same channel."
        if found.unexplored > pictures.NEGLIGIBLE:
            verdict += f" Branches of probability {found.unexplored:.2g} were not explored."
        cell.say(verdict, "success")
        return
    cell.say(f"Not equivalent. {found.reason}")
    if found.witness is not None:
        cell.outputs.append(pictures.witness_output(found.witness, (first, second)))
