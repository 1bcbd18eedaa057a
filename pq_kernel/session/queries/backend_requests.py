"""Asking a back end about a circuit, with the options that were given.

Each back end is imported when it is first asked, so that a session starts without it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.backend_names import is_device
from pq_kernel.limits import Limits
from pq_kernel.session.errors.subject_errors import JobNeedsItsBackend
from pq_kernel.session.fidelity_wording import fidelity_text
from pq_kernel.session.queries.query import Query, Subject
from pq_kernel.session.queries.query_options import CircuitOptions, ProbsOptions, RunOptions, StateOptions
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.backends import result_types
    from pq_kernel.circuit.trees import Tree


class SampledSubject(NamedTuple):
    result: result_types.RunResult
    name: str
    tree: Tree | None  # none for a job that was fetched
    noise: object
    limits: Limits


def narrowed(subject: Subject, limits: Limits, options: CircuitOptions) -> Subject:
    """The chosen branch of a circuit, as the chosen device would run it."""
    tree, name = subject.tree, subject.name
    if options.branch is not None:
        from pq_kernel.circuit.transforms.branch_selection import select

        tree = select(tree, options.branch, limits)
    if is_device(options.backend) or options.config:  # `compiled` refuses a `config` that the back end has no use for
        from pq_kernel.backends.devices import device_dispatch

        tree, fidelity, warnings = device_dispatch.on_device(tree, options.backend, limits, options.config)
        expected = "" if fidelity is None else f", expected fidelity {fidelity_text(fidelity)}"
        return Subject(tree, f"{name} on {tree.name}{expected}", "", warnings)
    return subject._replace(tree=tree)


def sample(query: Query, span: Span, options: RunOptions) -> SampledSubject:
    from pq_kernel.backends.queries.sample import run

    if options.job is not None:
        result = _fetched(query, span, options.backend, options.job)
        return SampledSubject(result, f"job {options.job}", None, options.noise, query.limits)
    subject = query.outcome_subject(span)
    result = run(
        subject.tree,
        shots=options.shots,
        seed=options.seed,
        backend=options.backend,
        noise=options.noise,
        limits=query.limits,
        progress=query.progress,
        config=options.config,
    )
    return SampledSubject(result, subject.name, subject.tree, options.noise, query.limits)


def _fetched(query: Query, span: Span, backend: object, job: str) -> result_types.RunResult:
    from pq_kernel.backends.devices import device_dispatch
    from pq_kernel.session.options.command_text import expect_end  # a session starts without it

    expect_end(span, "`job=`, since the job has already been sent")
    if not (isinstance(backend, str) and backend.startswith("google:")):
        raise JobNeedsItsBackend(job).error()
    return device_dispatch.fetch(backend, job, query.progress)


def exact_probabilities(
    query: Query, subject: Subject, options: ProbsOptions, partial: bool = False
) -> result_types.Probabilities:
    from pq_kernel.backends.queries.probabilities import probabilities

    return probabilities(subject.tree, options.backend, options.noise, query.limits, query.progress, partial)


def states_of(query: Query, subject: Subject, options: StateOptions) -> result_types.States:
    from pq_kernel.backends.queries.final_states import states

    return states(subject.tree, options.branch, options.branches, options.noise, query.limits, query.progress)
