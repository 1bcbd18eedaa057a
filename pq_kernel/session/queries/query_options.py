"""The options of the questions that both a command and the Python interface can ask."""

from __future__ import annotations

from pq_kernel.session.options.option import Option, OptionRecord, word_option
from pq_kernel.session.options.value_readers import one_of, whole_number
from pq_kernel.session.state.settings import Settings

_EVERY_LEVEL = 10**6


def _branch(text: str) -> dict[str, bool]:
    from pq_kernel.circuit.transforms.branch_selection import parse_branch  # a session starts without it

    return parse_branch(text)


def _depth(text: str) -> int:
    return _EVERY_LEVEL if text == "all" else whole_number(0)(text)


_CONFIG = Option(str, "the device configuration of a Google processor", default="")


class _OnOneBranch(OptionRecord):
    branch = Option(_branch, "the outcomes of lifts to follow, such as u:1,s:0", default=None)


class CircuitOptions(_OnOneBranch):
    """Which circuit is drawn, counted or exported."""

    backend = Settings.backend.ignoring_setting("a device: use what it would really run")
    config = _CONFIG


class LayoutOptions(OptionRecord):
    """What is not given is left to the renderer."""

    view = Settings.view.overriding()
    depth = Option(_depth, "how many levels of boxes to open, or all", ("all",), default=None)
    start = Option(whole_number(0), "where the window on a long circuit starts", default=None)
    gates = Option(whole_number(1), "the most gates to draw", default=None)
    wires = Option(whole_number(1), "the most wires to draw singly", default=None)
    branches = Option(whole_number(1), "the most branches to draw", default=None)


NOTATIONS = ("crl", "channel")
_DRAW_VIEWS = (*Settings.view.examples, *NOTATIONS)


class DrawOptions(LayoutOptions, CircuitOptions):
    view = Option(
        one_of(_DRAW_VIEWS),
        "lifts as forks or as conditions; or text, as in Proto-Quipper-K (crl) or Proto-Quipper-L (channel)",
        _DRAW_VIEWS,
        default="auto",
        follows_setting=True,
    )


class RunOptions(OptionRecord):
    shots = Settings.shots.overriding()
    seed = Settings.seed.overriding()
    backend = Settings.backend.overriding()
    noise = Settings.noise.overriding()
    config = _CONFIG
    job = Option(str, "the id of an earlier Google job, to fetch again", default=None)


class ProbsOptions(OptionRecord):
    backend = Settings.backend.ignoring_setting("the simulator")
    noise = Settings.noise.overriding()


class ObserveOptions(OptionRecord):
    """As for `:probs` without `shots`, and as for `:run` with them."""

    shots = Option(whole_number(1), "estimate, from this many runs of each group of terms", ("1000",), default=None)
    seed = Settings.seed.overriding()
    backend = Option[object](
        Settings.backend.read, Settings.backend.help, Settings.backend.examples, default=None, takes_objects=True
    )
    noise = Settings.noise.overriding()
    config = _CONFIG


class StateOptions(_OnOneBranch):
    noise = Settings.noise.overriding()
    view = word_option(("auto", "ket", "bars", "bloch"), "kets, amplitude bars or Bloch spheres")
    branches = Option(whole_number(1), "the most branches to show", default=16)


class StepOptions(_OnOneBranch):
    steps = Option(whole_number(1), "the most gates to show", default=64)
