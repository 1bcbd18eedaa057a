"""What `:set` changes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property

from pq_kernel.backends.backend_names import SIMULATED, VIRTUAL
from pq_kernel.limits import MEANINGS, Limits
from pq_kernel.session.errors.option_errors import UnknownBackendOption, UnknownSetting
from pq_kernel.session.options.option import GivenOption, Option, OptionRecord, OptionSyntax, word_option
from pq_kernel.session.options.value_readers import switch, whole_number
from pq_kernel.source import Span


def _seed(text: str) -> int | None:
    try:
        return None if text.lower() == "none" else whole_number(0)(text)
    except ValueError:
        raise ValueError("a whole number or `none`") from None


def _backend(text: str) -> object:
    names = SIMULATED + VIRTUAL
    if text.startswith("google:"):
        return text
    if text.lower() not in names:
        raise UnknownBackendOption(text, names).error()
    return text.lower()


def _noise(text: str) -> object:
    if text.lower() in ("none", "off"):
        return None
    from pq_kernel.backends.noise import parse_noise  # a session starts without it

    parse_noise(text)
    return text


class Settings(OptionRecord):
    """Besides these there is a setting for each limit. `backend` and `noise` are text, or objects from Cirq."""

    affine = Option(switch, "let linear values be dropped, which discards their wires", ("on", "off"), default=False)
    lifting = word_option(("tree", "sample"), "follow both outcomes of a lift, or measure and follow one")
    seed = Option(_seed, "makes random outcomes repeatable", ("none",), default=None)
    backend = Option[object](
        _backend, "the simulator or device", (*SIMULATED, *VIRTUAL, "google:"), default="auto", takes_objects=True
    )
    shots = Option(whole_number(1), "how many times to run", default=1000)
    noise = Option(
        _noise,
        "errors to simulate, such as depolarize:0.01",
        ("none", "depolarize:0.01", "damp:0.01", "dephase:0.01", "bitflip:0.01", "readout:0.01", "idle:0.01"),
        default=None,
        takes_objects=True,
    )
    view = word_option(("auto", "tree", "conditions"), "draw lifts as forks, or as conditions on gates")
    exercises = word_option(("lenient", "strict"), "whether an unsolved exercise fails its cell")

    @cached_property
    def limits(self) -> Limits:
        return Limits(*[getattr(self, name) for name in Limits._fields])

    def given(self, name: str) -> GivenOption:
        """What brings other settings to this one's value."""
        return GivenOption(name, getattr(self, name))

    def written(self, name: str) -> str | None:
        """The value as `:set` takes it, or None for an object from Python."""
        value = self.given(name).value
        if isinstance(value, bool):
            return "on" if value else "off"
        if value is None:
            return "none"
        return str(value) if isinstance(value, int | str) else None


SETTINGS = Settings.declared = {
    **Settings.declared,
    **{
        name: Option(whole_number(1), meaning, default=getattr(Limits(), name), name=name)
        for name, meaning in MEANINGS.items()
    },
}
DEFAULT_SETTINGS = Settings(None)


def find_setting(name: str, span: Span | None = None) -> OptionSyntax:
    if name not in SETTINGS:
        raise UnknownSetting(span, name, list(SETTINGS)).error()
    return SETTINGS[name]


def settings_from_python(keywords: Mapping[str, object]) -> list[GivenOption]:
    settings = [find_setting(name) for name in keywords]
    return [setting.from_python(keywords[setting.name]) for setting in settings]


def initial_settings() -> Settings:
    return DEFAULT_SETTINGS.changed([Settings.exercises.from_text(os.environ.get("PQ_EXERCISES") or "lenient")])
