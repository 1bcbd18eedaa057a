"""`:observe`, `:plot`, `:minimize` and `:maximize`."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from support.prompt import Prompt

from pq_kernel import Session
from pq_kernel.typecheck import typechecker


@pytest.fixture(scope="module")
def pq():
    """Shared, since nothing here changes it."""
    prompt = Prompt()
    prompt('import "observables"\nimport "fourier"\nturned t = Ry t (Init0 ())')
    return prompt


def picture(pq, cell):
    return pq(cell)[-1].picture


def curves(plot):
    return {series.label: np.array(series.values) for series in plot.series}


def found(pq, cell):
    """The value of a search, and its variables as they are written."""
    text = pq(cell)[0].text
    return float(re.search(r"⟩ = ([-\d.e]+)", text)[1]), dict(re.findall(r"\n  (\w+) = (.*)", text))


def test_observe_shows_the_value_and_how_it_was_estimated(pq):
    assert pq(":observe (pauliZ 0, turned 1)")[0].text == "⟨pauliZ 0⟩ = 0.54030231"
    assert pq(":observe (pauliZ 0), turned (pi / 2)")[0].text == "⟨(pauliZ 0)⟩ = 0"
    first, second = pq(":observe (pauliZ 0 + pauliX 0, turned 1) shots=400 seed=1")[0].text.splitlines()
    value, error = map(float, re.fullmatch(r"⟨pauliZ 0 \+ pauliX 0⟩ = (\S+) ± (\S+)", first).groups())
    assert error == pytest.approx(1 / 20, rel=0.15) and abs(value - np.cos(1) - np.sin(1)) < 4 * error
    assert "400 shots for each of 2 groups" in second


@pytest.mark.parametrize("head", ["t=-pi..pi", "t = -pi .. 2 * pi / 2,", "t=-pi..pi -- a whole turn\n  ", "θ=-pi..pi"])
def test_a_real_range_gives_a_curve_for_each_outcome(pq, head):
    plot = picture(pq, f":plot {head} :probs turned {head[0]} points=9")
    angles = np.linspace(-np.pi, np.pi, 9)
    assert plot.variable.values == pytest.approx(angles)
    assert curves(plot)["1"] == pytest.approx(np.sin(angles / 2) ** 2)
    assert curves(plot)["0"] == pytest.approx(np.cos(angles / 2) ** 2)


def test_whole_ends_give_nats_unless_a_real_is_needed(pq):
    assert picture(pq, ":plot t=0..1 points=3 :probs turned t").variable.values == [0, 0.5, 1]
    plot = picture(pq, ":plot n=1..6 :count box (Vec Qubit n) qft")
    assert plot.variable.values == [1, 2, 3, 4, 5, 6]
    assert list(curves(plot)["gates"]) == [1, 3, 6, 10, 15, 21] and list(curves(plot)["width"]) == [1, 2, 3, 4, 5, 6]
    assert picture(pq, ":plot n=1..100 points=3 log=x :count zeros n").variable.values == [1, 10, 100]


def test_a_noise_rate_may_be_an_expression(pq):
    plot = picture(pq, ":plot p=0..0.2 k=2 points=5 :observe noise=bitflip:p,readout:k*p (pauliZ 0, Init1 ())")
    rates = np.linspace(0, 0.2, 5)
    assert curves(plot)[""] == pytest.approx(-(1 - 2 * rates) * (1 - 4 * rates))
    both = picture(pq, ":plot p=0..1 points=3 :probs noise=damp:p turned (pi * p)")
    assert curves(both)["1"] == pytest.approx([0, 0.25, 0])


def test_shots_bring_error_bars(pq):
    [_, ones] = picture(pq, ":plot t=1..2 points=6 :run shots=400 seed=1 turned t").series
    chances = np.sin(np.linspace(1, 2, 6) / 2) ** 2
    assert ones.errors == pytest.approx(np.sqrt(chances * (1 - chances) / 400), rel=0.15)
    assert all(abs(ones.values - chances) < 4 * np.array(ones.errors))


def test_a_heat_map_has_the_first_variable_across(pq):
    heat = picture(pq, ":plot a=0..pi n=1..3 points=5 :observe (pauliZ 0, iterate n (Ry a) (Init0 ()))")
    assert (heat.across.name, heat.up.values) == ("a", [1, 2, 3])
    assert heat.value(heat.series[0], 1, 2) == pytest.approx(np.cos(3 * np.pi / 4))
    assert "The greatest is 1, at a = 0, n = 1." in heat.notes[0]


def test_equal_curves_are_shared_and_low_ones_are_counted(pq):
    plot = picture(pq, ":plot t=0..pi points=5 :probs replicate 2 (turned t)")
    assert plot.labels(20) == [["[0, 0]"], ["[0, 1]", "[1, 0]"], ["[1, 1]"]]
    many = picture(pq, ":plot t=0.1..0.2 points=2 :probs map (\\k -> turned (t * k)) [1.0, 2.1, 3.2, 4.7]")
    assert len(many.series) == 8 and "Not shown: 8 outcomes" in many.notes[0]


def test_an_oscillation_that_the_grid_would_hide_is_found(pq):
    """At the usual 97 points, this is 1 every time."""
    plot = picture(pq, ":plot t=0..192*pi :observe (pauliZ 0, turned t)")
    assert curves(plot)[""] == pytest.approx(np.cos(plot.variable.values)) and min(curves(plot)[""]) < -0.99


def test_the_expression_is_checked_once(pq, monkeypatch):
    checked, check = [], typechecker.check_expression
    monkeypatch.setattr(typechecker, "check_expression", lambda e, *rest: checked.append(e) or check(e, *rest))
    pq(":plot t=0..pi n=1..4 points=4 :probs map (Ry t) (zeros n)")
    assert [each.span.text for each in checked].count("map (Ry t) (zeros n)") == 1


def test_a_plot_is_exported_in_every_form(tmp_path):
    session = Session(tmp_path)
    for suffix in ("svg", "png", "pdf", "txt"):
        session.execute(f":export rabi.{suffix} :plot t=0..pi points=5 :probs Ry t (Init0 ())")
    assert "Plot of probability against t" in ElementTree.parse(tmp_path / "rabi.svg").getroot()[0].text
    assert (tmp_path / "rabi.png").read_bytes()[1:4] == b"PNG" and (tmp_path / "rabi.pdf").read_bytes()[:4] == b"%PDF"
    assert "3π/4" in (tmp_path / "rabi.txt").read_text("utf-8")


@pytest.mark.parametrize("method", ["auto", "cobyla", "nelder-mead", "powell"])
def test_a_search_leaves_the_opposite_extreme(pq, method):
    """The slope is 0 where it starts."""
    value, at = found(pq, f":minimize t=0 method={method} :observe (pauliZ 0, turned t)")
    assert value == pytest.approx(-1) and np.cos(float(at["t"])) == pytest.approx(-1)


def test_a_search_takes_bounds_and_vectors_and_reports_progress(pq):
    assert found(pq, ":minimize t=0..2 :observe (pauliZ 0, turned t)") == (pytest.approx(np.cos(2)), {"t": "2.000000"})
    cell, labels = ":maximize ts=[1, 2] :observe (pauliX 0 - pauliZ 1, map turned ts)", []
    value, at = found(pq, cell)
    assert value == pytest.approx(2) and pq.value(at["ts"]) == pytest.approx([np.pi / 2, np.pi], abs=1e-4)
    [curve] = pq(cell, progress=lambda label, done, total: labels.append(label))[-1].picture.series
    assert curve.values[0] == pytest.approx(np.sin(1) - np.cos(2)) and list(curve.values) == sorted(curve.values)
    assert "best so far 2; evaluations" in labels


def test_a_search_under_shots_or_cut_short_says_so(pq):
    value, at = found(pq, ":minimize t=1 :observe shots=500 seed=1 (pauliZ 0 + pauliX 0, turned t)")
    assert np.cos(float(at["t"])) + np.sin(float(at["t"])) < -1.35 and value == pytest.approx(-np.sqrt(2), abs=0.2)
    assert "had not settled" in pq(":minimize t=1 evaluations=4 :observe (pauliZ 0, turned t)")[0].text


def test_a_search_without_an_end_does_not_claim_one(pq):
    assert "had not settled" in pq(":minimize t=1 :observe (t * pauliZ 0, Init0 ())")[0].text


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        (":plot t=0..1 poi", "points="),
        (":plot t=0..1 :obs", ":observe"),
        (":export a.svg :plot t=0..1 :run sh", "shots="),
        (":minimize t=1 :observe (pauliZ 0, turn", "turned"),
    ],
)
def test_completion_reaches_the_inner_command(pq, typed, offered):
    assert offered in [match.text for match in pq.complete(typed, len(typed)).matches]


def test_a_plot_on_a_page_follows_the_cells_above_it():
    session, page = Session(), ["above", "plot"]
    for gate, chance in (("Ry", 1), ("Rz", 0)):
        session.execute(f"turn t = {gate} t (Init0 ())", "above", page=page)
        assert gate == "Ry" or session.stale_cells(page) == ["plot"]
        plot = session.execute(":plot t=0..pi points=2 :probs turn t", "plot", page=page)[-1].picture
        assert 1 - curves(plot)["0"][-1] == pytest.approx(chance)
        assert session.probabilities("turn t", given={"t": np.pi}).get("1", 0) == pytest.approx(chance)
    session.execute(":set shots 10", "above", page=page)
    session.execute(":plot t=0..pi points=2 :run Ry t", "plot", page=page)
    session.execute(":set shots 20", "above", page=page)
    assert session.stale_cells(page) == ["plot"]


@pytest.mark.parametrize(
    ("cell", "code", "place"),
    [
        (":observe (1, Init0 (), Init0 ())", "syntax.observe-needs-pair", "(1, Init0 (), Init0 ())"),
        (":plot t=0..1 turned t", "syntax.sweep-needs-command", "t=0..1 turned t"),
        (":plot t 0..1 :probs turned t", "syntax.not-a-variable", "t 0..1"),
        (":plot t=0.. :probs turned t", "syntax.not-a-variable", "t=0.."),
        (":plot t=1 :probs turned t", "syntax.plot-needs-ranges", ":plot"),
        (":plot a=0..1 b=0..1 c=0..1 :probs U3 a b c", "syntax.plot-needs-ranges", "c"),
        (":plot t=0..1 :state turned t", "syntax.command-cannot-be-swept", ":state"),
        (":plot t=1..0 :probs turned t", "runtime.range-is-empty", "1..0"),
        (":plot t=0..True :probs turned t", "type.range-end-is-not-a-number", "True"),
        (":plot t=0..1 t=0..2 :probs turned t", "scope.variable-given-twice", "t"),
        (":plot u=0..1 :probs turned 1", "scope.variable-not-used", "u"),
        (":plot t=0..1 log=x :probs turned t", "runtime.logarithmic-range-from-zero", "0"),
        (":plot n=0..3 :probs on1 1 X (zeros n)", "runtime.index-out-of-range", "on1"),
        (":plot t=0..1 points=1e9 :probs turned t", "limit.sweep-points", "t=0..1"),
        (":plot t=0..1 :run job=a turned t", "backend.job-cannot-be-swept", "t=0..1"),
        (":minimize t=0 :probs turned t", "syntax.command-cannot-be-swept", ":probs"),
        (":minimize :observe (1, H)", "syntax.nothing-to-vary", ":minimize"),
        (":maximize t=True :observe (1, turned t)", "type.start-is-not-reals", "True"),
    ],
)
def test_mistakes(pq, cell, code, place):
    error = pq.rejects(cell, code.partition(".")[0])
    assert error.code == code and error.labels[0].span.text.startswith(place)
