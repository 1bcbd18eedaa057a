"""Random cells, errors, re-runs and undo, against a fresh session that is given only the cells that survive."""

import random
from typing import NamedTuple

import pytest

from pq_kernel import PQError, Session


class Line(NamedTuple):
    text: str
    is_statement: bool
    cell_id: str | None


def without_statements_from(lines, cell_id):
    """The model of a re-run."""
    own = [i for i, line in enumerate(lines) if line.is_statement and cell_id and line.cell_id == cell_id]
    return [line for i, line in enumerate(lines) if not (own and i >= own[0] and line.is_statement)]


def without_later_statements(lines, cell_id, order):
    """The model of a re-run that meets a variable which is already used."""
    later = order[order.index(cell_id) + 1 :] if cell_id in order else []
    first = next((line.cell_id for line in lines if line.is_statement and line.cell_id in later), None)
    return without_statements_from(lines, first)


def meets_a_used_variable(lines):
    try:
        fresh(lines)
    except PQError as error:
        return "already used" in error.message
    return False


def random_line(rng, cell_id):
    a, b = rng.sample("abc", 2)
    gate = rng.choice(["H", "X", "T", "Ry 0.4"])
    statements = [
        f"let {a} = H (Init0 ())",
        f"let {a} = Init1 ()",
        f"let {a} = {gate} {a}",
        f"let {a} = turn {a}",
        f"let ({a}, {b}) = CNOT {a} {b}",
        f"let u = measure {a}",
        f"let {a} = if u then X {a} else {a}",
    ]
    others = [f"turn q = {gate} q", "turn q = turn' (H q)", f"turn' : Qubit -> Qubit\nturn' q = {gate} q", "nowhere"]
    if rng.random() < 0.75:
        return Line(rng.choice(statements), True, cell_id)
    return Line(rng.choice(others), False, cell_id)


def fresh(lines):
    session = Session()
    for line in lines:
        session.execute(line.text)
    return session


def succeeds(action, *arguments):
    try:
        action(*arguments)
    except PQError as error:
        assert "internal fault" not in error.message
        return False
    return True


def assert_alike(session, other):
    assert session.context() == other.context()
    assert session.circuit().gate_counts() == other.circuit().gate_counts()
    everything = f"({', '.join(session.context())})"
    assert session.probabilities(everything) == pytest.approx(other.probabilities(everything))


@pytest.mark.parametrize("seed", range(8))
def test_a_session_is_its_surviving_cells(seed, tmp_path):
    rng, session = random.Random(seed), Session(tmp_path)
    history, order, reruns = [[]], [], 0
    for _ in range(70):
        if rng.random() < 0.08:
            session.execute(":undo")
            history = history[:-1] or [[]]
        else:
            cell_id = rng.choice([None, *"pqrs"])
            lines = [random_line(rng, cell_id) for _ in range(rng.choice([1, 1, 2]))]
            cell, kept = "\n:cell\n".join(line.text for line in lines), without_statements_from(history[-1], cell_id)
            if meets_a_used_variable(kept + lines):
                kept = without_later_statements(kept, cell_id, order)
            accepted = succeeds(session.execute, cell, cell_id)
            assert accepted == succeeds(fresh, kept + lines), cell
            if not accepted:
                continue
            if cell_id and cell_id not in order:
                order.append(cell_id)
            reruns += kept != history[-1]
            history.append(kept + lines)
        assert_alike(session, fresh(history[-1]))
    assert reruns
    session.execute(":save survivors.pq")
    loaded = Session(tmp_path)
    loaded.execute(":load survivors.pq")
    assert_alike(session, loaded)
