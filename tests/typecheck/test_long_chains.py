"""Checking a long chain takes work in proportion to its length. Work is counted in calls, so nothing is timed."""

import cProfile
import pstats

import pytest

from pq_kernel import Session

CHAINS = {
    "numbers": (lambda n: "v = " + "1 :: " * n + "[]", "sum v"),
    "an open end": (lambda n: "f r = " + "1 :: " * n + "r", "sum (f [])"),
    "else if": (
        lambda n: "f (x : Nat) = " + "".join(f"if x == {i} then {i} else " for i in range(n)) + str(n),
        "f 999",
    ),
}


def work(chain, length):
    program, expression = CHAINS[chain]
    session, profile = Session(), cProfile.Profile()
    profile.runcall(session.execute, program(length))
    assert session.value(expression) == length
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("chain", CHAINS)
def test_four_times_the_length_is_four_times_the_work(chain):
    work(chain, 2)  # the library's definitions are checked on first use
    assert work(chain, 240) < 4.2 * work(chain, 60)
