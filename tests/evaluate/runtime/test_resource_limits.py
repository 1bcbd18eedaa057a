"""Programs that fail or never end."""

import gc
import sys

import pytest


@pytest.mark.parametrize(
    ("expression", "words", "place"),
    [
        ("1 + 7 `div` 0", "division by zero", "div"),
        ("1 + mod 7 0", "division by zero", "mod"),
        ("2 + 1 / 0.0", "division by zero", "/"),
        ("2 + sqrt (-1)", "`sqrt` is not defined at -1.0", "sqrt"),
        ("2 + log 0", "`log` is not defined", "log"),
        ("2 + exp 1000", "too large", "exp"),
        ("2 + 10.0 ^ 308 * 10", "too large", "*"),
        ("2 + 10.0 ^ 400", "too large", "^"),
        ("2 + toReal (10 ^ 400)", "too large", "toReal"),
        ("map (div 1) [1, 0]", "division by zero", "div"),
    ],
)
def test_arithmetic_errors_point_at_the_operation(pq, expression, words, place):
    error = pq.rejects(expression, "runtime")
    assert words in error.message
    assert error.labels[0].span.text.strip("`") == place


@pytest.mark.parametrize(
    ("limit", "definition", "use"),
    [
        ("max_depth 5000", "f : Nat -> Nat\nf n = 1 + f (n + 1)", "f 0"),
        ("max_steps 5000", "f : Nat -> Nat\nf n = f (n + 1)", "f 0"),
        ("max_gates 5000", "f : Qubit -> Qubit\nf q = f (H q)", "let q = f (Init0 ())"),
        ("max_gates 5000", "f : Qubit -> Qubit\nf q = f (H q)", "box Qubit f"),
        ("max_gates 5000", "f : Vec Qubit n -> Vec Qubit n\nf qs = qs", "box (Vec Qubit (10 ^ 12)) f"),
        ("max_memory 10", "f : List Nat -> Nat\nf xs = f (Cons 1 xs)", "f Nil"),
        ("max_digits 5000", "f : Nat -> Nat\nf n = f (n * n)", "f 2"),
        ("max_digits 5000", "f : Nat -> Nat\nf n = n ^ n ^ n ^ n", "f 5"),
        ("max_joined_lifts 30", "f : Unit -> Bool\nf () = let u = measure (H (Init0 ())) in f ()", "let u = f ()"),
        ("max_lifts 30", "f : Unit -> Bool\nf () = if measure (H (Init0 ())) then f () else f ()", "let u = f ()"),
    ],
)
def test_a_runaway_program_meets_a_limit_that_it_names(pq, limit, definition, use):
    before = sys.getrecursionlimit()
    pq(f":set {limit}")
    pq(definition)
    error = pq.rejects(use, "limit")
    assert f":set {limit.split()[0]}" in error.hint and error.line is not None
    assert pq.value("1 + 1") == 2
    assert gc.isenabled() and sys.getrecursionlimit() == before


def test_recursion_through_closures_boxes_and_lifted_matches_goes_deep(pq):
    pq("""
        let u = measure (H (Init0 ()))
        down : Bool -> Nat -> Nat
        down b Z = 0
        down b (S n) = (\\m -> if b then 1 + down True m else 2 + down False m) n
        again : Bool -> Bool -> Nat -> Bool
        again b c Z = c
        again b c (S n) = not (if not b then again b c n else again b c n)
        nest : Nat -> Qubit -> Qubit
        nest Z q = X q
        nest (S n) q = box Qubit (\\q -> nest n q) q
    """)
    pq.gives("down u 30000", {"30000": 0.5, "60000": 0.5})
    pq.gives("again u True 15001", {"False": 1})
    assert pq.circuit("box Qubit (nest 12000)").gate_counts() == {"X": 1}


def test_an_error_on_one_branch_fails_the_statement(pq):
    pq("let u = measure (H (Init0 ()))")
    pq.rejects("let n = if u then 1 `div` 0 else 1", "runtime")
    assert pq.context() == {"u": "Bool"}


def test_an_arm_that_cannot_be_reached_is_not_run(pq):
    pq("let u = measure (H (Init0 ()))")
    pq.gives("if u then (if not u then 1 `div` 0 else 1) else 2", {"1": 0.5, "2": 0.5})


def test_a_run_never_builds_a_branch_that_cannot_happen(pq):
    assert pq.run("if measure (Init0 ()) then 1 `div` 0 else 1", shots=5).counts == {"1": 5}


def test_a_value_that_shares_its_parts_is_joined_and_refused_without_being_unfolded(pq):
    pq("data Tree = Tip | Fork Tree Tree\nfull : Nat -> Tree\nfull Z = Tip\nfull (S n) = let t = full n in Fork t t")
    pq("let t = if measure (H (Init0 ())) then full 100 else full 100")
    assert "max_memory" in pq.rejects(":run t", "limit").hint


def test_an_interrupt_at_any_moment_leaves_the_session_sound(pq):
    pq.use("teleport")
    pq("flip = box Qubit X\nlet q = teleport (Init1 ())")
    statement = "let q = flip (teleport (if measure (Init0 ()) then teleport q else q))"

    def interrupted_after(calls):
        def trace(frame, event, argument):
            nonlocal calls
            calls -= "evaluate" in frame.f_code.co_filename
            if calls == 0:
                raise KeyboardInterrupt

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            pq(statement)
        except KeyboardInterrupt:
            return True
        finally:
            sys.settrace(before)
        return False

    calls = 1
    while interrupted_after(calls):
        calls += 37
    assert calls > 500 and gc.isenabled()
    pq.gives("q", {"0": 1})


@pytest.mark.parametrize("depth", [10, 300, 5000])
def test_max_depth_holds_at_any_size(pq, depth):
    pq(f"count : Nat -> Nat\ncount Z = 0\ncount (S n) = 1 + count n\n:set max_depth {depth}")
    assert pq.value(f"count {depth - 1}") == depth - 1
    assert f"more than {depth:,} calls" in pq.rejects(f"count {depth + 60}", "limit").message


def test_endless_lifting_is_refused_with_the_number_that_is_set(pq):
    pq("never : Unit -> Unit\nnever () = let u = measure (Init0 ()) in never ()\n:set max_joined_lifts 1234")
    assert "lifted 1,234 times" in pq.rejects(":run never ()", "limit").message


def test_a_lift_that_the_checker_cannot_see_is_still_kept_out_of_a_type(pq):
    pq("""
        total : Vec (Unit -> Nat) n -> Nat
        total [] = 0
        total (f :: fs) = f () + total fs
        one () = 1
        either () = if measure (H (Init0 ())) then 1 else 2
        later () = zeros (total [one, one, one, one, one, one, one, one, either])
    """)
    error = pq.rejects("later ()", "effect")
    assert [label.text for label in error.labels] == ["lifts here", "a type depends on this"]


@pytest.mark.parametrize("use", ["Meas q", "reverse (box Qubit H) q"])
def test_a_type_may_run_gates_on_the_shape_of_a_qubit(pq, use):
    pq("data P (b : Nat) = P\nget : {b : Nat} -> P b -> Nat\nget b P = b")
    pq(f"size : Qubit -> Nat\nsize q = let () = discard ({use}) in 1")
    assert pq.value("get (P : P (size ()))") == 1
