"""Hands circuits and the back ends' results to the renderer. The two know nothing of each other.

A picture is made only when a front end asks for it. The renderer is imported then, so that a session starts without it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from pq_kernel.backends.backend_names import SIMULATORS
from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.diagnostics.wording import counted, listed
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.fidelity_wording import fidelity_notes
from pq_kernel.session.queries.backend_requests import SampledSubject, narrowed
from pq_kernel.session.queries.query import Subject
from pq_kernel.session.queries.query_options import NOTATIONS, DrawOptions, LayoutOptions
from pq_kernel.session.session_wording import shortened
from pq_kernel.session.state.settings import Settings

if TYPE_CHECKING:
    from pq_kernel.backends import result_types
    from pq_kernel.circuit.trees import Tree
    from pq_kernel.render.diagrams.survey_cache import SurveyCache
    from pq_kernel.render.picture import Picture
    from pq_kernel.render.states.drawn_state import DrawnState

NEGLIGIBLE = 1e-9  # a probability that is not worth a mention


def drawing(subject: Subject, settings: Settings, options: DrawOptions) -> Output:
    subject = narrowed(subject, settings.limits, options)
    return circuit_output(subject.tree, settings, subject.title, options, note=" ".join(subject.notes))


def circuit_output(
    tree: Tree,
    settings: Settings,
    title: str | None = None,
    given: LayoutOptions | None = None,
    survey_cache: SurveyCache | None = None,
    note: str = "",
) -> Output:
    def draw() -> Picture:
        from pq_kernel.render.diagrams.circuit_diagram import circuit_picture

        layout = given or LayoutOptions(settings)
        if layout.view in NOTATIONS:
            return _in_notation(tree, title or "", layout)
        return circuit_picture(
            tree,
            view=layout.view,
            depth=layout.depth,
            start=layout.start,
            gates=layout.gates,
            wires=layout.wires,
            branches=layout.branches,
            title=title,
            note=note,
            survey_cache=survey_cache,
            probabilities=branch_probabilities,
        )

    def branch_probabilities(paths: Sequence[tuple[bool, ...]]) -> dict[tuple[bool, ...], float]:
        if len(paths) < 2:
            return {}  # a plain circuit is drawn without loading a simulator
        from pq_kernel.backends.queries.branch_probability import BranchProbability

        known = BranchProbability(tree, settings.limits)
        return {path: chance for path in paths if (chance := known.of(path)) is not None}

    return Output(draw)


def _in_notation(tree: Tree, title: str, layout: LayoutOptions) -> Picture:
    from pq_kernel.render.judgments.channel_terms import channel_picture
    from pq_kernel.render.judgments.circuit_descriptions import crl_picture

    write = crl_picture if layout.view == "crl" else channel_picture
    return write(tree, title, layout.gates or 100, layout.branches or 16)


def histogram_output(sampled: SampledSubject) -> Output:
    run, name, tree, noise, limits = sampled

    def draw() -> Picture:
        from pq_kernel.backends.queries.probabilities import quick_probabilities
        from pq_kernel.render.charts.histograms import histogram_picture

        exact = quick_probabilities(tree, noise, limits) if tree else None
        ideal = ["The exact probabilities are those without noise."] if exact and run.backend not in SIMULATORS else []
        title = f"{name}: {counted(run.shots, 'shot')} on {run.backend}"
        note = " ".join([*fidelity_notes(run.fidelity), *run.notes, *ideal])
        if exact is None:
            return histogram_picture(run.counts, title=title, note=note)
        return histogram_picture(_labelled_like(exact.outcomes, run.counts), exact.outcomes, title=title, note=note)

    return Output(draw)


def _labelled_like(exact: Mapping[str, float], counts: Mapping[str, int]) -> Mapping[str, int]:
    """A run that met only one of two values that print alike has not marked which it was."""
    if counts.keys() <= exact.keys():
        return counts
    labels = {key.identity: key for key in exact if isinstance(key, Outcome)}
    return {labels.get(key.identity, key) if isinstance(key, Outcome) else key: n for key, n in counts.items()}


def distribution_output(found: result_types.Probabilities, name: str) -> Output:
    def draw() -> Picture:
        from pq_kernel.render.charts.histograms import distribution_picture

        note = f"The search stopped at the limit `{found.stopped}`." if found.stopped else ""
        return distribution_picture(found.outcomes, title=name, note=note, unexplored=found.unexplored)

    return Output(draw)


def _drawn(state: result_types.State, label: str = "", alone: bool = False) -> DrawnState:
    from pq_kernel.render.states.drawn_state import DrawnState

    label = ": ".join(filter(None, (label, state.condition)))
    # The ket says it all when the value is just its qubits.
    note = "" if state.only_wires else f"value: {shortened(state.value, 200)}"
    return DrawnState(state.qubits, state.ket, state.density, label, None if alone else state.probability, note)


def _all_drawn(states: Sequence[result_types.State], label: str = "") -> list[DrawnState]:
    return [_drawn(state, label, alone=len(states) == 1 and state.probability > 1 - NEGLIGIBLE) for state in states]


def states_output(found: result_types.States, name: str, view: str = "auto") -> Output:
    def draw() -> Picture:
        from pq_kernel.render.states.state_pictures import states_picture

        left_out = f"Branches of total probability {found.omitted:.3g} are left out. `branch=` chooses one."
        note = left_out if found.omitted > NEGLIGIBLE else ""
        return states_picture(_all_drawn(found.branches), view=view, title=name, note=note)

    return Output(draw)


def steps_output(found: result_types.StateTrace, name: str) -> Output:
    def draw() -> Picture:
        from pq_kernel.render.states.state_pictures import state_trace_picture

        branch = ",".join(f"{lift}:{int(value)}" for lift, value in found.lifted.items())
        notes = [f"This follows branch={branch}."] if branch else []
        if not found.complete:
            notes.append("Later gates are left out. `steps=` shows more.")
        states = [state for step in found.steps for state in _all_drawn(step.states, step.label)]
        return state_trace_picture(states, title=name, note=" ".join(notes))

    return Output(draw)


def matrix_output(found: result_types.Unitary, name: str) -> Output:
    def draw() -> Picture:
        from pq_kernel.render.charts.matrices import matrix_picture

        note = f"The first of {listed(found.inputs)} is the most significant bit." if len(found.inputs) > 1 else ""
        return matrix_picture(found.matrix, title=name, note=note)

    return Output(draw)


def witness_output(witness: result_types.Witness, names: Iterable[str]) -> Output:
    def draw() -> Picture:
        from pq_kernel.render.states.state_pictures import states_picture

        sides = zip((witness.first, witness.second), names, strict=True)
        states = [state for side, name in sides for state in _all_drawn(side, name)]
        return states_picture(states, view="ket")

    return Output(draw)
