"""Adding the inferred signature to a definition never changes its distribution.

GENERATED_PROGRAMS makes the run longer.
"""

import os
from collections import Counter

import pytest
from support.tossing_definitions import PREAMBLE, definition, observer, read_type

from pq_kernel import PQError, Session

SEEDS = range(int(os.environ.get("GENERATED_PROGRAMS", "150")))


def generated(seed):
    return definition(seed, size=2 + seed % 3)


def accepts(session, text):
    try:
        session.execute(text)
    except PQError as error:
        assert error.kind in ("type", "linearity"), str(error)
        return False
    return True


def distributions(text):
    """Without the signature, and with it if it is accepted. There are none if the definition cannot be observed."""
    session = Session()
    session.execute(PREAMBLE)
    if not accepts(session, text) or "{" in (type := session.type_of("f")):  # no observer reads a lifted type
        return []
    observed = observer("f", read_type(type))
    if observed.count("force") > 12:  # too many outcomes to list
        return []
    found = [dict(session.probabilities(observed))]
    if accepts(session, f"f : {type}\n{text}"):
        found.append(dict(session.probabilities(observed)))
    return found


def test_a_signature_does_not_change_the_distribution():
    counts, changed = Counter(), []
    for seed in SEEDS:
        text, _ = generated(seed)
        match distributions(text):
            case [inferred, signed]:
                counts.update(compared=1, uncertain=len(inferred) > 1)
                if signed != pytest.approx(inferred, abs=1e-9):
                    changed.append(f"seed {seed}: {text}")
            case [_]:
                counts.update(refused=1)
    print(f"{len(SEEDS)} definitions, {len(changed)} changed: {dict(counts)}")
    assert not changed, "\n".join(sorted(changed, key=len)[:5])
    assert counts["compared"] > 0.8 * len(SEEDS) and counts["uncertain"] > counts["compared"] / 2
    # Inference can place a `!` inside a scrutinee's type where checking cannot. That is a refusal, and must stay rare.
    assert counts["refused"] <= 1 + len(SEEDS) // 100


@pytest.mark.parametrize(
    ("once", "each_time"),
    [
        ("let b = coin () in lift b", "lift (coin ())"),
        ("let b = coin () in Step (\\x -> b)", "Step (\\x -> coin ())"),
        ("let b = coin () in (True, Just (lift b))", "(True, Just (lift (coin ())))"),
    ],
)
def test_the_observer_tells_one_toss_from_two(once, each_time):
    assert len(distributions(f"f () = {once}")[0]) == 2
    assert len(distributions(f"f () = {each_time}")[0]) == 4


def test_the_definitions_are_varied():
    wanted = {"toss", "binding", "branch", "match", "redex", "through", "higher-order argument"}
    wanted |= {"Bool", "!", "->", "*", "Maybe", "Vec", "Thunk", "Step"}
    assert set().union(*[generated(seed)[1] for seed in range(150)]) == wanted
