"""Commands that simulate a circuit from inputs of all zeros: `:run`, `:probs`, `:state` and `:step`."""

from __future__ import annotations

from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.display import pictures
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.queries.backend_requests import exact_probabilities, sample, states_of
from pq_kernel.session.queries.query_options import ProbsOptions, RunOptions, StateOptions, StepOptions


@takes(RunOptions)
def run(cell: Cell, request: Request, options: RunOptions) -> None:
    cell.outputs.append(pictures.histogram_output(sample(cell.query, request.argument, options)))


@takes(ProbsOptions)
def probs(cell: Cell, request: Request, options: ProbsOptions) -> None:
    subject = cell.query.outcome_subject(request.argument)
    found = exact_probabilities(cell.query, subject, options, partial=True)
    cell.outputs.append(pictures.distribution_output(found, subject.name))


@takes(StateOptions)
def state(cell: Cell, request: Request, options: StateOptions) -> None:
    subject = cell.query.subject(request.argument, of_state=True)
    cell.outputs.append(pictures.states_output(states_of(cell.query, subject, options), subject.name, options.view))


@takes(StepOptions)
def step(cell: Cell, request: Request, options: StepOptions) -> None:
    from pq_kernel.backends.queries.state_trace import state_trace  # a session starts without it

    subject = cell.query.subject(request.argument)
    found = state_trace(subject.tree, branch=options.branch, most=options.steps, limits=cell.query.limits)
    cell.outputs.append(pictures.steps_output(found, subject.name))
