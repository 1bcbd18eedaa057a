"""`:plot` with a list of values, which gives a curve for each."""

import numpy as np
import pytest
from support.prompt import Prompt

from pq_kernel.errors import PQError


@pytest.fixture(scope="module")
def pq():
    """Shared, since nothing here changes it."""
    prompt = Prompt()
    prompt('import "observables"\nturned t = Ry t (Init0 ())')
    prompt("vote : Vec Bool n -> Bool\nvote bits = 2 * countTrue bits > length bits")
    return prompt


def picture(pq, cell):
    return pq(cell)[-1].picture


def words(plot):
    return " ".join(plot.text().split())


def curves(plot):
    return {series.label: np.array(series.values) for series in plot.series}


def test_each_distance_has_a_curve_of_the_later_of_two_outcomes(pq):
    plot = picture(pq, ":plot p=0..1 d={1, 3, 5} points=5 :probs noise=readout:p vote (map measure (zeros d))")
    p = np.linspace(0, 1, 5)
    assert list(curves(plot)) == ["d = 1", "d = 3", "d = 5"]
    assert curves(plot)["d = 1"] == pytest.approx(p)
    assert curves(plot)["d = 3"] == pytest.approx(3 * p**2 - 2 * p**3)
    assert curves(plot)["d = 5"] == pytest.approx(10 * p**3 - 15 * p**4 + 6 * p**5)
    assert plot.quantity.name == "probability of True" and "The only other outcome is `False`" in words(plot)


def test_values_are_expressions_and_are_labelled_as_written(pq):
    cell = ":plot s={0, max 1 0.5, -- this, too\n  pi / 2}, t=0..1 points=3 :observe (pauliZ 0, turned (s + t))"
    found = curves(picture(pq, cell))
    assert list(found) == ["s = 0", "s = max 1 0.5", "s = pi / 2"]
    for shift, values in zip([0, 1, np.pi / 2], found.values(), strict=True):
        assert values == pytest.approx(np.cos(shift + np.linspace(0, 1, 3)))


def test_a_vector_is_one_value_and_a_list_may_hold_vectors(pq):
    command = "t=0..1 points=2 :observe (pauliZ 0, turned (t * sum v))"
    assert curves(picture(pq, f":plot v=[1.0, 2.0] {command}"))[""] == pytest.approx([1, np.cos(3)])
    found = curves(picture(pq, f":plot v={{[1.0, 2.0], [0.5]}} {command}"))
    assert found["v = [1.0, 2.0]"] == pytest.approx([1, np.cos(3)])
    assert found["v = [0.5]"] == pytest.approx([1, np.cos(0.5)])


def test_two_lists_give_every_combination_and_a_rate_of_noise_may_be_listed(pq):
    found = curves(
        picture(pq, ":plot b={False, True} p={0, 0.1} n=0..1 :probs noise=readout:p Meas (iterate n X (init b))")
    )
    assert {label: list(values.round(9)) for label, values in found.items()} == {
        "b = False, p = 0": [0, 1],
        "b = False, p = 0.1": [0.1, 0.9],
        "b = True, p = 0": [1, 0],
        "b = True, p = 0.1": [0.9, 0.1],
    }


def test_more_outcomes_are_named_in_the_legend_and_those_left_out_are_told_of(pq):
    plot = picture(pq, ":plot t=0..1 k={1, 2, 3} points=3 :probs (turned t, turned (k * t))")
    assert len(plot.series) == 6 and "Not shown: 2 outcomes" in words(plot)
    t = np.linspace(0, 1, 3)
    assert curves(plot)["(0, 1) at k = 3"] == pytest.approx((np.cos(t / 2) * np.sin(3 * t / 2)) ** 2)
    plot = picture(pq, ":plot n=1..2 k={1, 2, 3} :count iterate k (map H) (zeros n)")
    assert list(curves(plot)["gates at k = 3"]) == [4, 8] and "Not shown: width." in words(plot)


def test_the_grid_is_fine_enough_for_the_fastest_curve(pq):
    plot = picture(pq, ":plot t=0..2*pi k={1, 20} :probs turned (k * t)")
    t = np.array(plot.variable.values)
    assert len(t) > 97
    assert curves(plot)["k = 1"] == pytest.approx(np.sin(t / 2) ** 2)
    assert curves(plot)["k = 20"] == pytest.approx(np.sin(10 * t) ** 2)


def test_sampled_curves_have_their_own_random_draws(pq):
    found = curves(picture(pq, ":plot t=1..2.0 k={1, 2} points=6 :run seed=1 fst (measure (turned t), k + 1)"))
    assert list(found["k = 1"]) != list(found["k = 2"])
    assert all(values == pytest.approx(np.sin(np.linspace(1, 2, 6) / 2) ** 2, abs=0.07) for values in found.values())


def test_a_heat_map_has_a_panel_for_each_value_on_one_scale(pq):
    heat = picture(pq, ":plot a=0..1 b=0..1 k={1, 3} points=2 :observe (pauliZ 0, turned (k * a * b))")
    assert heat.headings(24) == ["⟨pauliZ 0⟩ at k = 1", "⟨pauliZ 0⟩ at k = 3"]
    assert curves(heat)["k = 3"] == pytest.approx([1, 1, 1, np.cos(3)])
    assert heat.colours(heat.series[0]).low == heat.colours(heat.series[1]).low


def test_a_terminal_and_a_file_name_each_curve(pq, tmp_path):
    command = ":plot t=0..pi k={1, 2} points=3 :probs turned (k * t)"
    text = pq(command)[-1].text
    assert "● k = 1   ○ k = 2" in text
    assert [line.split()[1:] for line in text.splitlines()[-4:-1]] == [["0", "0"], ["0.5", "1"], ["1", "0"]]
    for suffix in ("svg", "txt"):
        pq(f':export "{tmp_path}/family.{suffix}" {command}')
        assert "k = 2" in (tmp_path / f"family.{suffix}").read_text("utf-8").replace("\xa0", " ")


@pytest.mark.parametrize(
    ("head", "code"),
    [
        ("t=0..1 k={}", "syntax.not-a-list-of-values"),
        ("t=0..1 k={1,}", "syntax.not-a-list-of-values"),
        ("t=0..1 k={1, 2", "syntax.not-a-list-of-values"),
        ("t=0..1 k={", "syntax.not-a-list-of-values"),
        ("t=0..1 k={1..3}", "syntax.not-a-variable"),
        ("t=0..1 k={1, 1.0}", "runtime.value-listed-twice"),
        ("t=0..1 k={1, 2, 3, 4, 5, 6, 7, 8, 9}", "limit.too-many-curves"),
        ("t=0..1 k={1, 2} points=30000", "limit.sweep-points"),
        ("t=0..1 k=1 d={1, 2}", "scope.variable-not-used"),
        ("t=1 k={1, 2}", "syntax.plot-needs-ranges"),
    ],
)
def test_a_bad_list_is_refused(pq, head, code):
    with pytest.raises(PQError) as caught:
        pq(f":plot {head} :probs turned (k * t)")
    assert caught.value.code == code
