"""Functions, circuits, types and constructors inside a result are compared or refused, and never taken on trust."""

import pytest

DECLARATIONS = """
data Holder = Holder (Qubit -> Qubit) Nat
data Colour = Red | Green
red = Red
data Light = Red | Amber
prelude = Cons 1 Nil
data Chain = Nil | Cons Nat Chain
gates : Vec (!(Qubit -> Qubit)) 2
gates = [H, X]
either b = if b then box Qubit H else box Qubit X
tossed = boxChan Qubit (\\q -> if coin () then H q else X q)
rarely : Nat -> !(Qubit -> Qubit) -> Maybe Qubit
rarely n f =
  if n == 0 then Just (f (H (Init0 ())))
  else if measure (Ry 3.0 (Init0 ())) then rarely (n - 1) f else Nothing
"""
HXH = "(\\(q : Qubit) -> H (X (H q)))"
ZED = "(\\(q : Qubit) -> Z q)"
# Each has one place, in which the first two fillings are equal and the third is not.
FUNCTIONS = [
    "(Init0 (), {})",
    "(1, {})",
    "Just {}",
    "[H, {}]",
    "(Init0 (), Just (Holder {} 3))",
    "(Init0 (), lift {})",
    "(Init0 (), box Qubit {})",
    "[Just (box Qubit {})]",
    "(0, boxChan Qubit (\\q -> {} (teleport q)))",
    "(0, lift ({} (H (Init0 ()))))",
    "boxChan Qubit (\\q -> (q, {}))",
    "boxChan Qubit (\\q -> (q, box Qubit {}))",
    "boxChan Qubit (\\q -> CNOT ({} q))",
    "(\\(q : Qubit) -> (coin (), CZ ({} q)))",
    "(1, \\(m : Bit) -> if dynlift m then {} (H (Init0 ())) else Init0 ())",
    "(1, \\(qs : Vec Qubit 2) -> map {} qs)",
]


@pytest.fixture
def session(pq):
    pq.use("coin", "teleport")
    pq(DECLARATIONS)
    return pq


@pytest.mark.parametrize("place", FUNCTIONS)
def test_a_function_on_wires_is_compared_wherever_it_is(session, place):
    assert session(f":assert {place.format(HXH)} == {place.format(ZED)}")[-1].kind == "success"
    false = f"{place.format(HXH)} == {place.format('X')}"
    assert "not equivalent" in session.rejects(f":assert {false}", "runtime").message
    assert session(f":equiv {false}")[0].text.startswith("Not equivalent")


@pytest.mark.parametrize(
    "claim",
    [
        "boxChan Qubit CNOT == boxChan Qubit CZ",
        "(Init0 (), gates) == (Init0 (), reverse' gates)",
        "(Init0 (), either (coin ())) == (Init0 (), tossed)",
        "(Init0 (), Qubit) == (Init0 (), Bit)",
        "(Init0 (), Vec Qubit 2) == (Init0 (), Vec Qubit 3)",
        "(Init0 (), red) == (Init0 (), Red)",
        "(Init0 (), 0.3) == (Init0 (), 0.3000001)",
        "(Init0 (), 10 ^ 500) == (Init0 (), 10 ^ 500 + 10 ^ 250)",
        "red == Red",
        "prelude == Cons 1 Nil",
        "(measure (Init0 ()), red) == (False, Red)",
        "Init0 () == Meas (Init0 ())",
        "(Init0 (), Meas (Init0 ())) == (Meas (Init0 ()), Init0 ())",
        "rarely 20 (\\q -> q) == rarely 20 (\\q -> Z q)",
    ],
)
def test_results_that_print_alike_but_differ(session, claim):
    session("reverse' : Vec a 2 -> Vec a 2\nreverse' [x, y] = [y, x]")
    assert "assertion failed" in session.rejects(f":assert {claim}", "runtime").message
    assert session(f":equiv {claim}")[0].text.startswith("Not equivalent")


@pytest.mark.parametrize(
    "claim",
    [
        "boxChan Qubit CNOT == boxChan Qubit CNOT",
        "(Init0 (), Vec Qubit 2) == (Init0 (), Vec Qubit (1 + 1))",
        "(Init0 (), 0.1 + 0.2) == (Init0 (), 0.3)",
        "within=0.01 (Init0 (), 0.301) == (Init0 (), 0.3)",
        "prelude == [1]",
        "Cons 1 Nil == [1]",
    ],
)
def test_results_that_are_equal(session, claim):
    assert session(f":assert {claim}")[-1].kind == "success"


@pytest.mark.parametrize("command", [":assert", ":equiv"])
@pytest.mark.parametrize(
    ("claim", "what"),
    [
        ("(Init0 (), not) == (Init0 (), \\(b : Bool) -> b)", "a function"),
        ("(1, Rz) == (1, Rx)", "a function"),
        ("(1, lift not) == (1, lift (\\(b : Bool) -> b))", "a function"),
        ("(1, \\x y -> x == y) == (1, \\x y -> x /= y)", "a function"),
        ("(Init0 (), Nat) == (Init0 (), Real)", "a type"),
    ],
)
def test_what_cannot_be_compared_is_refused_at_its_place(session, command, claim, what):
    error = session.rejects(f"{command} {claim}", "type")
    assert f"holds {what} that cannot be compared" in error.message
    assert claim.startswith(side := error.labels[0].span.text) or claim.endswith(side)


def test_a_function_is_compared_with_the_qubit_that_it_holds(session):
    session("let (a, b) = CNOT (H (Init0 ())) (Init0 ())")
    session(":assert (1, CZ a) == (1, \\(q : Qubit) -> let (a, q) = CNOT a (H q) in (a, H q))")
    session.rejects(":assert (1, CZ a) == (1, CZ (X a))", "runtime")


def test_a_circuit_in_a_result_is_compared_on_each_branch(session):
    session("let u = coin ()")
    session(":assert (Init0 (), either u) == (Init0 (), box Qubit (\\q -> if u then H q else X q))")
    session.rejects(":assert (Init0 (), either u) == (Init0 (), either (not u))", "runtime")
