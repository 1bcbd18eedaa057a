"""Records of options: one declaration serves text, keyword arguments, help and the settings."""

import pytest

from pq_kernel import PQError, Session
from pq_kernel.limits import Limits
from pq_kernel.session.options.option import Option, OptionRecord
from pq_kernel.session.options.value_readers import whole_number
from pq_kernel.session.state.settings import DEFAULT_SETTINGS, SETTINGS, Settings

NOISY = DEFAULT_SETTINGS.changed([Settings.shots.set_to(7), Settings.noise.from_text("readout:0.1")])


class Sized(OptionRecord):
    size = Option(whole_number(1), "how large", default=4)


class Sampled(Sized):
    shots = Settings.shots.overriding()
    noise = Settings.noise.overriding()


class Noiseless(OptionRecord):
    noise = Settings.noise.ignoring_setting()


def test_options_are_named_by_their_attributes_with_inherited_ones_first():
    assert [option.name for option in Sampled.declared.values()] == ["size", "shots", "noise"]
    assert list(Sized.declared) == ["size"]


def test_what_is_not_given_comes_from_the_setting_or_the_default():
    options = Sampled(NOISY)
    assert (options.size, options.shots, options.noise) == (4, 7, "readout:0.1")
    assert Noiseless(NOISY).noise is None


def test_none_overrides_a_setting_and_outlasts_other_changes():
    options = Sampled(NOISY, [Sampled.noise.from_text("none")])
    changed = options.changed([Sampled.size.set_to(5)])
    assert (changed.noise, changed.size, changed.shots, options.size) == (None, 5, 7, 4)


def test_keyword_arguments_are_held_to_the_rules_of_text():
    assert Sampled.from_python(NOISY, {"size": "1e3", "noise": {"damp": 0.5}}) == Sampled(
        NOISY, [Sampled.size.set_to(1000), Sampled.noise.set_to("damp:0.5")]
    )
    model = object()
    assert Sampled.from_python(NOISY, {"noise": model}).noise is model
    for keywords, code in [
        ({"size": 0}, "syntax.invalid-option-value"),
        ({"size": model}, "syntax.invalid-option-value"),
        ({"sise": 1}, "scope.unknown-keyword-argument"),
    ]:
        with pytest.raises(PQError) as failure:
            Sampled.from_python(NOISY, keywords)
        assert failure.value.code == code


def test_each_limit_is_a_setting():
    assert DEFAULT_SETTINGS.limits == Limits()
    for name in Limits._fields:
        assert DEFAULT_SETTINGS.changed([SETTINGS[name].from_text("3")]).limits == Limits(**{name: 3})


def test_sessions_do_not_share_settings():
    first, second = Session(), Session()
    first.execute(":set shots 5 max_gates 9")
    assert (second.settings.shots, second.settings.limits) == (1000, Limits())
    with pytest.raises(AttributeError):
        first.settings.shots = 6
