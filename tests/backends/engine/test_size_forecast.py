"""A tree that is far too large is refused after little work, and one that fits is never refused."""

import pytest
from support.simulation import tree

from pq_kernel import PQError
from pq_kernel.backends.engine.best_first_search import BestFirstSearch
from pq_kernel.backends.queries.probabilities import quick_probabilities
from pq_kernel.evaluate.program.statement_run import Junction

FORKS = """
    coin angle = measure (Ry angle (Init0 ()))
    number : Nat -> Nat
    number 0 = 0
    number (S n) = if coin 1.5 then 2 * number n + 1 else 2 * number n
    endless : Nat -> Nat
    endless a = if coin 1.0 then endless (2 * a) else endless (2 * a + 1)
    word : Unit -> List Bool
    word () = if coin 0.3 then Nil else if coin 1.5 then Cons True (word ()) else Cons False (word ())
    modulo : Nat -> Nat -> Nat -> Nat
    modulo m 0 a = a
    modulo m (S n) a = if coin 1.5 then modulo m n (mod (2 * a) m) else modulo m n (mod (2 * a + 1) m)
    dither : Nat -> Nat -> Nat -> Nat
    dither 0 a b = a + b
    dither (S n) a b = if coin 1.5 then dither n a (1 - b) else dither n a b
"""


@pytest.fixture
def built(pq, monkeypatch):
    pq(FORKS)
    branches, branch = set(), Junction.branch
    monkeypatch.setattr(Junction, "branch", lambda self, answer: branches.add((self, answer)) or branch(self, answer))
    return branches


@pytest.mark.parametrize(
    "command",
    [":probs number 30", ":probs number 17", ":probs endless 1", ":probs endless 0", ":export qasm modulo 99999 30 0"],
)
def test_the_refusal_takes_a_small_part_of_the_limit(pq, built, command):
    assert "more than 20,000" in str(pq.rejects(command, "limit"))
    assert 0 < len(built) < 1500


def test_part_of_an_answer_is_still_shown(pq, built):
    text = " ".join(pq(":probs word ()")[0].text.split())
    assert "20,000 branches" in text and "[True, False]" in text and len(built) < 1500
    with pytest.raises(PQError, match="20,000 branches"):
        pq.probabilities("word ()")


@pytest.mark.parametrize("program", ["number 7", "modulo 101 9 0", "modulo 64 10 0", "dither 6 (modulo 999 6 0) 0"])
def test_a_tree_that_only_just_fits_is_answered(pq, built, monkeypatch, program):
    searches, leaves = [], BestFirstSearch.leaves
    monkeypatch.setattr(BestFirstSearch, "leaves", lambda self: searches.append(self) or leaves(self))
    found = pq.probabilities(program)
    pq(f":set max_branches {searches[-1]._visited}")
    # With so low a limit, the forecast would give up before it had come to a wrong conclusion.
    monkeypatch.setattr("pq_kernel.backends.engine.size_forecast._SHARE_OF_LIMIT", 1)
    assert pq.probabilities(program) == found and sum(found.values()) == pytest.approx(1)


def test_exact_values_beside_a_run_are_given_up_sooner_where_each_fork_is_costly(pq, built):
    pq("""
        carrying : Vec Nat k -> Nat -> Nat
        carrying xs n = let found = number n in found + length (map (\\x -> x) xs)
    """)
    assert quick_probabilities(tree(pq, "carrying (range 500) 3")) is not None
    assert quick_probabilities(tree(pq, "carrying (range 500) 30")) is None and len(built) < 150
