"""Types that depend on a lifted Boolean, and the effects of measuring and lifting."""

import pytest

BODY = "f q a = let u = measure q in if u then Meas a else a"


@pytest.mark.parametrize(
    ("definition", "type"),
    [
        (BODY, "Qubit -> Qubit -> u {Qubit} {Bit}"),
        ("f q a = let u = measure q in (u, if u then Meas a else a)", "Qubit -> Qubit -> u {Qubit} {Bit}"),
        ("f q a = let u = measure q in if u then X a else a", "Qubit -> Qubit -> Qubit"),
        ("f True a = Meas a\nf False a = a", "(x : Bool) -> Qubit -> x {Qubit} {Bit}"),
        ("f u a = case u of { False -> a; True -> Meas a }", "(u : Bool) -> Qubit -> u {Qubit} {Bit}"),
        (
            "f p q a = let u = measure p in if u then (q, a) else let s = measure q in if s then Meas a else a",
            "Qubit -> Qubit -> Qubit -> u {s {Qubit} {Bit}} {Qubit * Qubit}",
        ),
        ("f q = let n = if measure q then 2 else 1 in zeros n", "Qubit -> (n : Nat) * Vec Qubit n"),
    ],
)
def test_inferred(pq, definition, type):
    pq(definition)
    assert pq.type_of("f") == type


@pytest.mark.parametrize(
    "body",
    [
        "if measure q then Meas a else a",
        "let v = measure q in if v then (True, Meas a) else (False, a)",
        "let v = measure q in let r = if v then Meas a else a in r",
        "case measure q of { True -> Meas a; _ -> a }",
    ],
)
def test_ways_to_meet_a_declared_lifted_type(pq, body):
    pq(f"f : Qubit -> Qubit -> u {{Qubit}} {{Bit}}\nf q a = {body}")
    pq.gives("f (H (Init0 ())) (Init1 ())", {"(False, 1)": 0.5, "(True, 1)": 0.5})


def test_the_arms_must_be_the_right_way_round(pq):
    pq.rejects("f : Qubit -> Qubit -> u {Bit} {Qubit}\n" + BODY, "type")


def test_two_lifts_are_never_confused(pq):
    pq(BODY)
    pq("let (u, r) = f (H (Init0 ())) (Init0 ())\nlet (v, s) = f (H (Init0 ())) (Init0 ())")
    assert (pq.context()["r"], pq.context()["s"]) == ("u {Qubit} {Bit}", "v {Qubit} {Bit}")
    pq.rejects("if u then dynlift s else measure s", "type")


def test_an_arm_may_drop_what_is_a_parameter_there(pq):
    pq("end : (u : Bool) -> u {Qubit} {Unit} -> Unit\nend u r = if u then () else discard r")
    pq.rejects("end : (u : Bool) -> u {Qubit} {Unit} -> Unit\nend u r = if u then r else ()", "linearity")


def test_equal_arms_merge(pq):
    pq("f : (u : Bool) -> u {Qubit} {Qubit} -> Qubit\nf u q = H q")
    assert pq.type_of("f") == "Bool -> Qubit -> Qubit"


def test_a_lift_through_an_argument_cannot_reach_a_type(pq):
    pq.use("coin")
    pq("twins g = zip (zeros (g ())) (zeros (g ()))")
    pq.gives("twins (\\() -> 1)", {"[(0, 0)]": 1})
    pq.rejects("never () = twins (\\() -> if coin () then 1 else 2)", "effect")
    pq.rejects("f : Vec Qubit (if coin () then 1 else 2) -> Unit\nf qs = discard qs", "effect")
    pq.rejects(
        "h : !(Unit -> Nat) -> Unit\nh g = let n = g () in let m = g () in discard (zip (zeros n) (zeros m))", "type"
    )


@pytest.mark.parametrize(
    ("expression", "effects"),
    [
        ("H", ""),
        ("Meas", "measures"),
        ("dynlift", "lifts"),
        ("map teleport", "measures and lifts"),
        ("\\q -> let unused = box Qubit Meas in H q", ""),
        ("box Qubit (compose Meas H)", "measures"),
        ("fst (H, lift Meas)", ""),
    ],
)
def test_type_shows_effects(pq, expression, effects):
    pq.use("teleport")
    assert pq(f":type {expression}")[-1].text.partition("-- ")[2] == effects


@pytest.mark.parametrize(
    "use",
    [
        "invert teleport",
        "control (box Qubit (iterate 2 teleport))",
        "withComputed (box Qubit teleport) id",
        "reverse (box Qubit (case Just teleport of { Just f -> f; Nothing -> H }))",
        "reverse (box Qubit reset)",
    ],
)
def test_effects_are_refused_before_anything_runs(pq, use):
    pq.use("teleport")
    pq("invert f = reverse (box Qubit f)")
    pq("class Reset a where\n  reset : a -> a\ninstance Reset Qubit where\n  reset q = let () = discard q in Init0 ()")
    pq.rejects(f"neverCalled () = {use}", "effect")


def test_an_effect_that_inference_misses_is_caught_when_the_circuit_is_built(pq):
    pq.use("teleport")
    pq("chain : Vec (Qubit -> Qubit) n -> Qubit -> Qubit\nchain [] q = q\nchain (f :: fs) q = chain fs (f q)")
    pq("later () = reverse (box Qubit (chain [H, H, H, H, H, H, H, H, teleport]))")
    pq.rejects("later ()", "effect")


def test_a_negated_condition_refines_too(pq):
    pq("read : (u : Bool) -> u {Qubit} {Bit} -> Bool\nread u r = if not u then measure r else dynlift r")
    pq("g (u : Bool) a = if not u then a else Meas a")
    assert pq.type_of("g") == "(u : Bool) -> Qubit -> u {Qubit} {Bit}"
