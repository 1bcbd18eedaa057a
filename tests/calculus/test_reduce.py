"""`:reduce`: its steps, its probabilities and states, and its bounds."""

import re

import pytest

from pq_kernel import Session
from pq_kernel.calculus import reduction_traces
from pq_kernel.interpret.small_step import Interpreter
from pq_kernel.render.notation.documents import one_line, text_of
from pq_kernel.render.notation.terminal_text import cells


def root(pq, text):
    return pq(f":reduce {text}")[-1].picture.root


def steps(branch):
    return [(row.rule, text_of(one_line(row.term))) for row in branch.rows]


def ends(branch, above=()):
    """The headings down to each end, its last term and what is said of it."""
    above = (*above, branch.heading.partition(", with")[0]) if branch.heading else above
    if not branch.branches:
        return [(", ".join(above), steps(branch)[-1][1], branch.ending)]
    return [end for child in branch.branches for end in ends(child, above)]


def test_each_redex_is_marked_and_each_rule_named(pq):
    assert steps(root(pq, "(\\q -> let (a, b) = CNOT q (Init1 ()) in (b, a)) (Init0 ())")) == [
        ("", "(λq. let (a, b) = CNOT q (Init1 ()) in (b, a)) ⟦Init0 ()⟧"),
        ("gate", "⟦(λq. let (a, b) = CNOT q (Init1 ()) in (b, a)) ℓ0⟧"),
        ("app", "let (a, b) = CNOT ℓ0 ⟦Init1 ()⟧ in (b, a)"),
        ("gate", "let (a, b) = ⟦CNOT ℓ0 ℓ1⟧ in (b, a)"),
        ("gate", "⟦let (a, b) = (ℓ2, ℓ3) in (b, a)⟧"),
        ("let-pair", "(ℓ3, ℓ2)"),
    ]


def test_a_box_is_a_value_and_is_drawn_once(pq):
    branch = root(pq, "let c = box Qubit H in c (c (Init0 ()))")
    assert [rule for rule, _ in steps(branch)] == ["", "box", "let", "gate", "apply", "apply"]
    assert "(k0, D1, k1)" in steps(branch)[1][1] and [name for row in branch.rows for name, _ in row.boxes] == ["D1"]


def test_a_binder_does_not_seem_to_capture_a_name(pq):
    assert steps(root(pq, "(\\f -> \\not -> f (not && True)) not"))[-1][1] == "λnot'. not (not' && True)"


def test_the_library_is_one_step_unless_asked_for(pq):
    def rules(option):
        branch = root(pq, f"{option} measure (init True)")
        return [rule for rule, _ in steps(branch) + steps(branch.branches[1])][1:]

    assert rules("") == ["library", "library"]
    assert rules("library=measure") == ["library", "def", "gate", "dynlift"]
    assert rules("library=on") == ["def", "if", "gate", "def", "gate", "dynlift"]
    pq.rejects(":reduce library=mesure 1", "scope")


@pytest.mark.parametrize("view", ["circuit", "state"])
def test_branches_have_their_probabilities(pq, view):
    term = "let u = measure (Ry (pi / 3) (Init0 ())); v = measure (if u then H (Init0 ()) else Init1 ()) in (u, v)"
    found = {
        re.search(r"\(\w+, \w+\)", last)[0]: said.split()[-1] for _, last, said in ends(root(pq, f"view={view} {term}"))
    }
    never = {"(False, False)": "0"} if view == "circuit" else {}  # a circuit is built whether or not it can happen
    assert found == {"(False, True)": "3/4", "(True, False)": "1/8", "(True, True)": "1/8", **never}


def test_teleportation_ends_in_the_state_that_was_sent(pq):
    pq.use("teleport")
    found = ends(root(pq, "view=state teleport (S (H (Init0 ())))"))
    assert [heading for heading, _, _ in found] == [f"z = {z}, x = {x}" for z in (0, 1) for x in (0, 1)]
    assert {end[1:] for end in found} == {("[(|0⟩ + i |1⟩)/√2, |ℓ2⟩, ℓ2]", "a value, reached with probability 1/4")}


def test_a_state_branches_at_a_measurement_that_is_lifted_later_or_never(pq):
    term = "let (a, b) = CNOT (H (Init0 ())) (Init0 ()); m = box Qubit Meas a in"
    assert [last for _, last, _ in ends(root(pq, f"view=state {term} (m, b)"))] == [
        f"[|{value}⟩, |ℓ1⟩, (ℓ0, ℓ1)] where ℓ0 = {value}" for value in (0, 1)
    ]
    chosen = ends(root(pq, f"view=state branch=u:1 {term} let u = dynlift m in (u, b)"))
    assert [last for _, last, _ in chosen] == ["[|1⟩, |ℓ1⟩, (True, ℓ1)]"]


def test_a_branch_that_goes_wrong_says_so(pq):
    pq.use("coin")
    assert [said for *_, said in ends(root(pq, "div 1 (if coin () then 1 else 0)"))][0] == "error: division by zero"
    assert "Term0" in root(pq, "view=state Term0 (H (Init0 ()))").ending


def test_statement_variables_on_each_branch_and_after_sampling_and_loading(pq, tmp_path):
    statements = "let (a, b) = CNOT (H (Init0 ())) (Init0 ())\nlet u = measure a"
    pq(statements)
    assert [end[:2] for end in ends(root(pq, "view=state when u X b"))] == [
        (f"u = {value}", "[|0⟩, |ℓ1⟩, ℓ1]") for value in (0, 1)
    ]
    pq(f':reset\n:set lifting sample seed 3\n{statements}\n:save "{tmp_path / "saved.pq"}"')
    value, loaded = int(pq.value("u")), Session()
    loaded.execute(f':load "{tmp_path / "saved.pq"}"')
    for session in pq, loaded.execute:
        assert [last for _, last, _ in ends(root(session, "view=state b"))] == [f"[|{value}⟩, |ℓ1⟩, ℓ1]"]
        assert [said for *_, said in ends(root(session, "b"))] == ["a value"]


def test_what_is_endless_or_huge_is_cut_with_a_caption(pq, monkeypatch):
    pq.use("coin")
    pq("loop : Nat -> Nat\nloop n = S (loop n)\nretry q = if coin () then q else retry (H q)")
    assert len(root(pq, "steps=7 loop 0").rows) == 8
    for text, words in [
        ("steps=60 loop 0", "cut at `…`"),
        ("loop 0", "`steps=`"),
        ("branches=3 retry", "`branches=`"),
        ("branches=2 map (\\q -> measure (H q)) (zeros 16)", "`branches=`"),
        ("range 200", "cut at `…`"),
        ("view=state zeros 17", "16 qubits"),
    ]:
        picture = pq(f":reduce {text}")[0].picture
        assert words in " ".join(picture.notes) and len(ends(picture.root)) <= 3, text
    monkeypatch.setattr(reduction_traces, "Interpreter", lambda: Interpreter(budget=10_000))
    assert "too much work" in pq(":reduce iterate 1000000 not True")[0].text
    pq.rejects(":reduce branch=w:1 coin ()", "runtime", "scope")


@pytest.mark.parametrize("view", ["circuit", "state"])
def test_it_fits_a_terminal_and_a_notebook(pq, view):
    pq.use("teleport")
    picture = pq(f":reduce view={view} teleport")[0].picture
    for width, unicode in (50, True), (80, False), (120, True):
        assert max(cells(line) for line in picture._lines(width, unicode)) <= width
    assert "?" not in picture.text(80, False) and picture.scene.width < 1100
