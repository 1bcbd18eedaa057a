"""Forks, joins, the names of lifts, and sessions that branch."""

import math

import pytest
from support.replaying import recorded_lifts
from support.wellformed import check_tree

from pq_kernel.circuit.ops import Conditional, DynLift
from pq_kernel.circuit.trees import Leaf


def lift_names(segment):
    names = []
    while True:
        names += [op.name for op in segment.ops if isinstance(op, DynLift)]
        if isinstance(segment.end, Leaf):
            return names
        segment = segment.end.branch(True)


@pytest.mark.parametrize(
    ("expression", "names"),
    [
        ("let u = measure (Init0 ()) in u", ["u"]),
        ("let (u, q) = peek (Init0 ()) in (u, q)", ["u"]),
        ("let w = not (coin ()) in w", ["lift_1"]),
        ("(coin (), coin ())", ["lift_1", "lift_2"]),
        ("let (a, b) = (coin (), coin ()) in xor a b", ["a", "b"]),
        ("let (second, first) = both () in xor first second", ["first", "second"]),
        ("let either = (let a = coin (); b = coin () in a || b) in either", ["a", "b"]),
        ("let pair = both () in pair", ["x", "y"]),
        ("let u = coin (); s = if u then coin () else False in s", ["u", "s"]),
        ("let u = coin (); u = coin (); u_2 = coin () in u", ["u", "u_2", "u_2_2"]),
        ("let u_2 = coin (); u = coin (); u = coin () in u", ["u_2", "u", "u_3"]),
        ("teleport (teleport (Init0 ()))", ["z", "x", "z_2", "x_2"]),
        ("let c = boxChan Qubit measure; a = c (Init0 ()); b = c (Init0 ()) in (a, b)", ["a", "b"]),
    ],
)
def test_a_lift_is_named_after_its_variable_in_both_forms(pq, expression, names):
    pq.use("coin", "teleport")
    pq("both () = let x = coin (); y = coin () in if x then (y, x) else (y, x)")
    tree = pq.circuit(expression).tree
    assert lift_names(tree.enumerated()) == names
    assert lift_names(tree.rejoined()) == names


HALF = {"(False, 0)": 0.5, "(True, 1)": 0.5}


@pytest.mark.parametrize(
    ("body", "distribution"),
    [
        ("(u, init u)", HALF),
        ("(u, (if u then X else \\q -> q) (Init0 ()))", HALF),
        ("(u, Ry (2 * (if u then pi / 2 else 0)) (Init0 ()))", HALF),
        ("(u, if u then box Unit Init1 () else Init0 ())", HALF),
        ("let q = Init0 () in (u, if u then Meas (X q) else Meas q)", HALF),
        ("let q = Init0 () in (u, if u then (let () = discard q in Init1 ()) else q)", HALF),
        ("let q = Init1 () in (u, if u then q else (let () = Term1 q in Init0 ()))", HALF),
        ("case Just (u, ()) of { Just (False, _) -> (u, Init0 ()); _ -> (u, Init1 ()) }", HALF),
        ("let s = coin () in (xor u s == (u && not s || s && not u), 1)", {"(True, 1)": 1}),
        ("let a = Init0 (); b = Init1 () in if u then [b, a] else [a, b]", {"[0, 1]": 0.5, "[1, 0]": 0.5}),
        ("let s = coin (); q = Init0 () in if u then (if s then X q else q) else q", {"0": 0.75, "1": 0.25}),
    ],
)
def test_arms_of_one_shape_rejoin(pq, body, distribution):
    pq.use("coin")
    expression = f"let u = coin () in {body}"
    tree = pq.circuit(expression).tree
    assert isinstance(tree.rejoined().end, Leaf)
    check_tree(tree)
    pq.gives(expression, distribution)


@pytest.mark.parametrize(
    ("body", "distribution"),
    [
        ("if u then 1 else 2", {"1": 0.5, "2": 0.5}),
        ("if u then 1.5 else 2.5", {"1.5": 0.5, "2.5": 0.5}),
        ("if u then coin () else False", {"True": 0.25, "False": 0.75}),
        ("if u then Just (Init1 ()) else Nothing", {"Just 1": 0.5, "Nothing": 0.5}),
        (
            "let a = Meas (Init0 ()); b = Meas (Init1 ()) in if u then (a, b) else (b, a)",
            {"(0, 1)": 0.5, "(1, 0)": 0.5},
        ),
    ],
)
def test_other_arms_fork(pq, body, distribution):
    pq.use("coin")
    expression = f"let u = coin () in {body}"
    tree = pq.circuit(expression).tree
    assert not isinstance(tree.rejoined().end, Leaf)
    check_tree(tree)
    pq.gives(expression, distribution)


def test_an_assertion_in_one_arm_is_still_checked(pq):
    pq.use("coin")
    pq.rejects(":probs let q = Init1 () in if coin () then Term0 q else discard q", "runtime")


@pytest.mark.parametrize(
    ("start", "arms", "gate"),
    [
        ("Init0", "(let () = Term1 q in Init0 ()) else q", "Term1"),
        ("Init0", "q else (let () = Term1 q in Init0 ())", "Term1"),
        ("Init0", "(let () = Term1 (Init0 ()) in q) else q", "Term1"),
        ("Init0", "Term1 q else Term0 q", "Term1"),
        ("Init1", "Term1 q else Term0 q", "Term0"),
    ],
)
def test_a_false_assertion_in_a_joined_arm_is_reported_as_written(pq, start, arms, gate):
    pq.use("coin")
    expression = f"let q = {start} () in if coin () then {arms}"
    assert isinstance(pq.circuit(expression).tree.rejoined().end, Leaf)
    error = pq.rejects(f":probs {expression}", "runtime")
    assert error.message.startswith(f"`{gate}` asserts") and error.labels[0].span.text == gate


def test_twenty_teleportations_are_one_segment(pq):
    pq.use("teleport")
    segment = pq.circuit("box Qubit (iterate 20 teleport)").tree.rejoined()
    assert isinstance(segment.end, Leaf)
    assert sum(isinstance(op, Conditional) for op in segment.ops) == 40


def test_trying_both_arms_is_given_up_when_it_is_exponential(pq):
    pq("""
        parity : Vec Bool n -> Bool -> Bool
        parity [] odd = odd
        parity (b :: bs) odd = if b then parity bs (not odd) else parity bs odd
    """)
    assert pq.run("parity (map (\\q -> measure (X q)) (zeros 41)) False", shots=3).counts == {"True": 3}


def test_leaves_have_the_type_of_their_value(pq):
    pq("f q a = let u = measure (H q) in if u then (Meas a, zeros 2) else (a, zeros 2)")
    fork = pq.circuit("f (Init0 ()) (Init0 ())").tree.enumerated().end
    assert fork.branch(False).end.type == "Bool * (Qubit * Vec Qubit 2)"
    assert fork.branch(True).end.type == "Bool * (Bit * Vec Qubit 2)"


def test_a_long_retry_is_not_replayed_at_every_fork(pq, monkeypatch):
    pq.use("coin")
    pq("tries : Nat -> Nat\ntries n = if coin () then n else 1 + tries (n + 1)")
    lifts = recorded_lifts(monkeypatch)
    segment = pq.circuit("tries 0").tree.rejoined()
    for _ in range(200):
        segment = segment.end.branch(False)
    assert [op.name for op in segment.ops if isinstance(op, DynLift)] == ["lift_201"]
    assert segment.end.branch(True).end.result == ("400",)
    assert 200 < len(lifts) < 800


def test_a_statement_does_not_run_the_earlier_ones_again(pq, monkeypatch):
    pq.use("coin")
    pq("tries : Nat -> Nat\ntries n = if coin () then n else tries (n + 1)\nlet n = tries 0\nlet q = Init0 ()")
    for _ in range(30):
        pq("let u = coin ()\nlet q = if u then Z q else q")
    lifts = recorded_lifts(monkeypatch)
    pq("let q = X q")
    assert not lifts
    assert pq.run("q", shots=4).counts == {"1": 4}
    assert pq.value("1 + 1") == 2


def test_a_statement_whose_branches_are_all_long_is_accepted(pq):
    pq.use("coin")
    pq("ones : Nat -> Nat\nones Z = 0\nones (S n) = (if measure (Init1 ()) then 1 else 0) + ones n")
    pq("let n = ones 40")
    pq.gives("n", {"40": 1})


def test_the_summary_counts_live_wires_and_branches(pq):
    pq.use("coin", "bell")
    pq("let (a, b) = bell ()\nlet m = Meas a\nlet u = coin ()\nlet n = if u && coin () then 1 else 0")
    status = pq.status()
    assert (status.qubits, status.bits) == (1, 1)
    assert len(pq.circuit().leaves()) == 4


def test_live_variables_come_in_the_order_of_their_wires(pq):
    pq("let (a, b) = (Init0 (), Init0 ())\nlet a = X a")
    assert pq.circuit().tree.rejoined().end.result == ("(", 0, ", ", 1, ")")


def test_a_wire_keeps_its_first_name_beside_its_latest(pq):
    pq("let a = Init0 ()\nlet (b, c) = CNOT a (Init0 ())\nlet m = Meas b")
    leaf = pq.circuit().tree.rejoined().end
    assert (leaf.first_names, leaf.names) == ({0: "a", 1: "c"}, {0: "m", 1: "c"})


def test_a_highlight_comes_before_the_latest_steps(pq):
    pq("let q = Init0 ()\nlet q = H q")
    program, limits = pq.session._snapshot.construction.program, pq.session._snapshot.settings.limits
    segment = program.tree(limits, highlight=True).rejoined()
    assert (len(segment.ops), segment.new_from) == (2, 1)


def test_sampling_follows_one_branch_of_earlier_lifts_too(pq):
    pq.use("bell")
    pq("let (a, b) = bell ()\nlet (b, c) = CNOT b (Init0 ())\nlet u = measure a")
    pq(":set lifting sample")
    pq("let s = measure b")
    u = pq.value("u")
    assert pq.circuit().leaves() == [{"u": u, "s": u}]
    pq.gives("c", {str(int(u)): 1})
    pq(":set lifting tree")
    pq("let t = measure (Ry 1.0 c)")
    pq.gives("xor t u", {"False": math.cos(0.5) ** 2, "True": math.sin(0.5) ** 2})


def test_two_long_measured_vectors_can_be_compared(pq):
    pq('import "states"\nkey () = map measure (ghz 30)')
    pq.gives("key () == key ()", {"True": 0.5, "False": 0.5})
    pq.gives("let a = key () in any id (zipWith xor a (map measure (map init a)))", {"False": 1})
