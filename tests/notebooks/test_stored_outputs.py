"""The comparison of stored outputs passes what another machine would give, and nothing else."""

import io

import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_output
from support.stored_outputs import difference

from pq_kernel import Session

COIN = "Meas (Ry 1 (Init0 ()))"
ENERGY = "(pauliZ 0, Ry t (Init0 ()))"


def given_by(source, old="", new=""):
    outputs = Session().execute(f'import "observables"\n{source}')
    bundles = [{kind: text.replace(old, new) for kind, text in output.mimebundle().items()} for output in outputs]
    return [new_output("display_data", bundle) for bundle in bundles]


@pytest.mark.parametrize(
    "source",
    [
        f":run shots=1000 seed=SEED {COIN}",
        ":run shots=1000 seed=SEED backend=stim noise=0.1 Meas (H (Init0 ()))",
        "t = 1.0\n:observe shots=1000 seed=SEED " + ENERGY,
        ":plot t=0..3 points=5 :observe shots=100 seed=SEED " + ENERGY,
        ":minimize t=SEED.5 :observe " + ENERGY,
    ],
)
def test_another_sample_or_another_path_passes(source):
    stored, fresh = (given_by(source.replace("SEED", seed)) for seed in "12")
    assert stored != fresh and difference(source, stored, fresh) is None


@pytest.mark.parametrize(
    ("source", "old", "new"),
    [
        ("1 + 1", "2", "3"),
        (":core H", "padding:8px", "padding:9px"),
        (f":probs {COIN}", "0.77", "0.78"),
        (f":draw {COIN}", "#1b1f27", "#1b1f28"),
        (f":draw {COIN}", '<rect x="', '<rect x="1'),
        (f":run shots=1000 seed=1 {COIN}", "outcome", "result"),
        (f":run shots=1000 seed=1 {COIN}", "77.0%\n", "77.1%\n"),
        (f":run shots=1000 seed=1 {COIN}", "#4b9fd5", "#4b9fd6"),
        (f":run shots=1000 seed=1 {COIN}", "1,000 shots", "1,001 shots"),
        ("t = 1.0\n:observe shots=1000 seed=1 " + ENERGY, "= 0.", "= -0."),
        (":minimize t=2.5 :observe " + ENERGY, "3.141", "3.142"),
    ],
)
def test_a_changed_word_number_colour_or_place_is_found(source, old, new):
    assert difference(source, given_by(source, old, new), given_by(source))


def test_shots_from_another_distribution_are_found():
    stored, fresh = (given_by(f":run shots=1000 seed=1 {COIN}") for _ in range(2))
    rows = stored[-1].data["text/plain"].split("\n")
    first, second = (row.split()[2] for row in rows[2:4])
    rows[2:4] = rows[2].replace(first, second, 1), rows[3].replace(second, first, 1)
    stored[-1].data["text/plain"] = "\n".join(rows)
    assert difference("", stored, fresh)


def test_shots_on_stim_without_noise_are_the_same_everywhere_and_so_must_match():
    stored, fresh = (given_by(f":run shots=1000 seed={seed} Meas (H (Init0 ()))") for seed in "12")
    assert difference("", stored, fresh)


def test_a_matplotlib_figure_of_another_version_is_compared_by_its_labels():
    def plot(middle=0.5, label="angle", version="Matplotlib v"):
        figure, svg = Figure(figsize=(2, 1)), io.StringIO()
        figure.add_subplot(xlabel=label).plot([0, middle, 1])
        figure.savefig(svg, format="svg", metadata={"Date": None})
        return [new_output("display_data", {"image/svg+xml": svg.getvalue().replace("Matplotlib v", version)})]

    today = plot()
    assert not difference("", plot(), today) and difference("", plot(0.6), today)
    assert not difference("", plot(0.6, version="Matplotlib v0"), today)
    assert difference("", plot(label="turn", version="Matplotlib v0"), today)
