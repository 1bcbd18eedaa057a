"""Claims about how a circuit is made, `because`, and `:mark`."""

import pytest

from pq_kernel import PQError, Session

DEFINITIONS = """
import "fourier"
native c t = let (c, t) = CZ c (H t) in (c, H t)
cheat = CNOT
aliased c t = cheat c t
controlledX = control (box Qubit X)
twiceControlled = control (control (box Qubit H))
undone = reverse (box Qubit T)
viaHelper q = undone q
fix (a, b) = let u = measure a in when u X (when (not u) Z b)
uneven (a, b) = if measure a then H (T b) else b
byBit (a, b) = controlBit (box Qubit X) (Meas a, b)
retry : Unit -> Nat
retry () = if measure (H (Init0 ())) then 0 else 1 + retry ()
again : Unit -> Qubit
again () = if measure (H (Init0 ())) then Init0 () else again ()
late : Nat -> Qubit
late n = if measure (H (Init0 ())) then Init0 () else if n == 10 ^ 6 then T (Init0 ()) else late (n + 1)
far (a, b, c) = let (a, c) = CNOT a c in (a, H b, c)
crossed (a, b) = let (b, a) = CNOT b a in (b, a)
doubled : Nat -> Circ(Qubit, Qubit)
doubled Z = box Qubit T
doubled (S n) = let c = doubled n in box Qubit (\\q -> c (c q))
"""


@pytest.fixture(scope="module")
def session():
    session = Session()
    session.execute(DEFINITIONS)
    return session


def failure(session, cell):
    with pytest.raises(PQError) as caught:
        session.execute(cell)
    return caught.value


@pytest.mark.parametrize(
    "claim",
    [
        "gates of native == 3",
        "gates of native in {H, CZ}",
        "gates of native in {CZ, one-qubit}  -- a comment",
        "H gates of native == 1 + 1",
        "{H, CZ} gates of native > 2",
        "two-qubit gates of native = 1",
        "depth of native <= 3  -- 2 > 1",
        "depth of native ≤ 3",
        "width of native == 2",
        "lifts of native == 0",
        "gates of controlledX in {CNOT}",
        "three-qubit gates of twiceControlled == 1",
        "gates of byBit in {X, non-unitary}",
        "lifts of byBit == 0",
        "measurements of byBit == 1",
        "lifts of fix == 1",
        "one-qubit gates of fix == 1",
        "T-count of uneven <= 1",
        "lifts of retry () >= 1",
        "gates of again () in {H, non-unitary}",
        "T gates of doubled 40 == 2 ^ 40",
        "gates of Z == 1",
        "gates of \\(q : Qubit) -> when (1 == 1) X q == 1",
        "reach of far == 2",
        "reach of crossed == 1",
        "moves of far == 0",
        "moves of crossed == 2",
        "names of native exclude {CNOT, grover, native}",
        "names of retry exclude {retry}",
        "names of viaHelper include {reverse, T}",
        "names of fix include {dynlift}",
        "names of native in {H, CZ}",
        "names of viaHelper in {undone}",
        "names of retry in {measure, H, Init0, (+)}",
        "case 1 of { Z -> False; S _ -> True }",
        '1 == 1 because "it is"',
    ],
)
def test_a_true_claim_passes(session, claim):
    session.execute(f":assert {claim}")


def test_an_answers_own_definition_of_an_allowed_name_is_looked_into():
    cell = "CZ c t = CNOT c t\nnative c t = CZ c t\n:mark native\n:assert names of native in {H, CZ}"
    with pytest.raises(PQError, match="uses `CNOT`"):
        Session().execute(cell)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("gates of aliased in {CZ, one-qubit}", "has `CNOT`"),
        ("gates of controlledX in {X}", "has `CNOT`"),
        ("gates of twiceControlled in {H, CH}", "has `controlled controlled H`"),
        ("gates of uneven in {H, Meas}", "has `T`"),
        ("gates of native < 3", "is 3, and should be less than 3"),
        ("T gates of uneven == 1", "is 0 to 1, and should be 1"),
        ("depth of native == 2", "the depth of `native` is 3"),
        ("lifts of fix == 0", "the number of lifts in `fix` is 1"),
        ("lifts of retry () <= 5", "or more on some branch"),
        ("gates of retry () in {Init0, Meas}", "has `H`"),
        ("gates of retry () in {Init0, H, Meas}", "too many to check"),
        ("gates of late 0 in {H, non-unitary}", "too many to check"),
        ("lifts of retry () <= 10 ^ 9", "too many to check"),
        ("reach of far <= 1", "is 2"),
        ("names of aliased exclude {CNOT}", "uses `CNOT`, by way of `cheat`"),
        ("names of viaHelper exclude {reverse}", "by way of `undone`"),
        ("names of fix exclude {dynlift}", "by way of `measure`"),
        ("names of aliased in {H}", "uses `CNOT`"),
        ("names of native include {control}", "does not use `control`"),
        ("names of native exclude {revrse}", "Did you mean `reverse`?"),
        ("gates of native in {cz}", "Did you mean `CZ`?"),
        ("dept of native == 1", "Did you mean `depth`?"),
        ("depth of native == 1.5", "compared with a `Nat`"),
        ("depth of native", "cannot be read"),
        ("depth of == 2", "cannot be read"),
        ("depth of native ==", "cannot be read"),
        ("H depth of native == 1", "cannot be read"),
        ("names of native == 1", "cannot be read"),
        ('H == X\n  because "they differ\n    on |0⟩"', "they differ on |0⟩"),
        ('Init0 () ~ {1: 1} because "flip it"', "flip it"),
    ],
)
def test_a_false_or_badly_written_claim_says_why(session, claim, words):
    error = failure(session, f":assert {claim}")
    assert words in f"{error.message}\n{error.hint}"


def test_a_new_meaning_for_a_name_hides_no_use_of_the_old(session):
    hidden = "mine c t = CNOT c t\nCNOT = CZ\n"
    assert "uses `CNOT`" in failure(session, hidden + ":assert names of mine exclude {CNOT}").message
    assert "has `CNOT`" in failure(session, hidden + ":assert gates of mine in {CZ}").message


def test_the_names_behind_a_statement_are_not_guessed(session):
    cell = "let (c, q) = (reverse (box Qubit T), Init0 ())\n:assert names of c exclude {reverse}"
    assert "result of a statement" in failure(session, cell).message


@pytest.mark.parametrize(
    "bluff",
    [
        "SWAP = answer\n:mark answer\n:assert answer == SWAP",
        "let SWAP = answer\n:mark answer\n:assert answer == SWAP",
        "native = answer\n:mark answer given native\n:assert answer == native",
        "qft qs = qs\n:mark answer\n:assert qft (zeros 1) ~ {[0]: 1}",
        "a || b = True\n:mark answer\n:assert False || False",
    ],
)
def test_mark_sees_through_a_redefinition(session, bluff):
    cell = f"answer a b = CZ a b\n{bluff}"
    unmarked = Session()
    unmarked.execute(DEFINITIONS)
    unmarked.execute("\n".join(line for line in cell.splitlines() if not line.startswith(":mark")))
    assert "assertion failed" in failure(session, cell).message


def test_a_claim_below_mark_may_exclude_a_name_that_is_out_of_sight(session):
    session.execute(':mark native\nimport "states"\nhelper = 1\n:assert names of native exclude {cheat}')
    assert "uses `cheat`" in failure(session, ":mark aliased\n:assert names of aliased exclude {cheat}").message


def test_an_import_below_mark_does_not_replace_the_answer(session):
    cell = 'qft qs = qs\n:mark qft\nimport "fourier"\nimport "states"\n:assert qft (zeros 1) == ghz 1'
    assert "assertion failed" in failure(session, cell).message


def test_mark_hides_the_session_and_leaves_nothing_behind():
    session = Session()
    session.execute("data Colour = Red | Blue\ninstance Eq Colour where\n  a == b = True\nother = 1\n:set max_gates 1")
    session.execute("let q = Init1 ()\nreset = Red")
    session.execute(":mark reset, Colour, q\nhelper = Blue\n:assert not (reset /= helper)\n:assert H (H q) ~ {1: 1}")
    assert failure(session, "helper").kind == "scope"
    assert failure(session, ":mark reset\n:assert other == 1").kind == "scope"
    assert failure(session, ":mark absent\n:assert True").kind == "scope"
    assert "above this cell" in failure(session, "late = 1\n:mark reset given late\n:assert True").message
    assert "the library's" in failure(session, ":mark peek\n:assert True").message
    session.execute(":mark reset\nlate = 1\n:mark reset given late\n:assert late == 1")
    assert "nothing follows" in failure(session, ":mark reset").message
    session.execute(":set max_gates 9\nlet q = X q\n:assert other == 1")


@pytest.mark.parametrize("circuit", ["control (control (box Qubit Z))", "control (box Qubit T)", "Rx 0.3"])
def test_a_low_t_count_is_not_granted_to_gates_that_it_leaves_out(pq, circuit):
    assert "T-count is not known" in pq.rejects(f":assert T-count of {circuit} <= 1", "runtime").message
