"""What `:set` changes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

from pq_kernel.backends.backend_names import SIMULATED, VIRTUAL
from pq_kernel.diagnostics.wording import quoted, suggestion
from pq_kernel.errors import PQError, at
from pq_kernel.limits import MEANINGS, Limits
from pq_kernel.session.options.command_text import Option, choice, switch, whole_number
from pq_kernel.source import Span


class Settings(NamedTuple):
    affine: bool = False
    lifting: str = "tree"
    seed: int | None = None
    backend: Any = "auto"  # a name, or a cirq.Sampler
    shots: int = 1000
    noise: Any = None  # a description, or a Cirq noise model
    view: str = "auto"
    exercises: str = "lenient"
    limits: Limits = Limits()

    def get(self, name: str) -> Any:
        return getattr(self.limits if name in MEANINGS else self, name)

    def changed(self, values: Mapping[str, Any]) -> Settings:
        limits = self.limits._replace(**{name: value for name, value in values.items() if name in MEANINGS})
        return self._replace(limits=limits, **{name: value for name, value in values.items() if name not in MEANINGS})

    def written(self, name: str) -> str | None:
        """The value as `:set` takes it, or None for an object from Python."""
        value = self.get(name)
        if isinstance(value, bool):
            return "on" if value else "off"
        if value is None:
            return "none"
        return str(value) if isinstance(value, int | str) else None


def _seed(text: str) -> int | None:
    try:
        return None if text.lower() == "none" else whole_number(0)(text)
    except ValueError:
        raise ValueError("a whole number or `none`") from None


def _backend(text: str) -> str:
    names = SIMULATED + VIRTUAL
    if text.startswith("google:"):
        return text
    if text.lower() not in names:
        known = quoted([*names, "google:PROJECT/PROCESSOR"], "or", most=len(names))
        hint = suggestion(text, names, f"Choose {known}.")
        raise PQError("backend", f"there is no back end called `{text}`", hint=hint)
    return text.lower()


def _noise(text: str) -> str | None:
    if text.lower() in ("none", "off"):
        return None
    from pq_kernel.backends.noise import parse_noise

    parse_noise(text)
    return text


SEED = Option("seed", _seed, "makes random outcomes repeatable", ("none",))
SHOTS = Option("shots", whole_number(1), "how many times to run")
BACKEND = Option("backend", _backend, "the simulator or device", (*SIMULATED, *VIRTUAL, "google:"))
NOISE = Option(
    "noise",
    _noise,
    "errors to simulate, such as depolarize:0.01",
    ("none", "depolarize:0.01", "damp:0.01", "dephase:0.01", "bitflip:0.01", "readout:0.01"),
)
VIEW = choice("view", ("auto", "tree", "conditions"), "draw lifts as forks, or as conditions on gates")

SETTINGS = {
    option.name: option
    for option in (
        Option("affine", switch, "let linear values be dropped, which discards their wires", ("on", "off")),
        choice("lifting", ("tree", "sample"), "follow both outcomes of a lift, or measure and follow one"),
        SEED,
        BACKEND,
        SHOTS,
        NOISE,
        VIEW,
        choice("exercises", ("lenient", "strict"), "whether an unsolved exercise fails its cell"),
        *(Option(name, whole_number(1), meaning) for name, meaning in MEANINGS.items()),
    )
}


def find_setting(name: str, span: Span | None = None) -> Option:
    if name not in SETTINGS:
        hint = suggestion(name, SETTINGS, "`:set` alone lists the settings.")
        raise PQError("scope", f"there is no setting called `{name}`", at(span), hint)
    return SETTINGS[name]


def python_options(given: Mapping[str, object], options: Iterable[Option]) -> dict[str, Any]:
    """Keyword arguments, held to the same rules as options. Samplers and noise models pass as they are."""
    known = {option.name: option for option in options}
    values = {}
    for name, value in given.items():
        if name not in known:
            raise PQError("scope", f"there is no option called `{name}`", hint=suggestion(name, known))
        if isinstance(value, Mapping):  # a branch, or kinds of noise
            values[name] = known[name].value(",".join(f"{key}:{each}" for key, each in value.items()))
        elif name in ("backend", "noise") and not isinstance(value, str | Real | None):
            values[name] = value
        else:
            values[name] = known[name].value(str(value))
    return values


def initial_settings() -> Settings:
    return Settings(exercises=SETTINGS["exercises"].value(os.environ.get("PQ_EXERCISES") or "lenient"))
