"""The builder's own check that no wire is copied or lost, tried with programs that get past both type checkers."""

import pytest

from pq_kernel import PQError
from pq_kernel.errors import InternalFault
from pq_kernel.evaluate.program.program import Program

# Each of the first four is checked as a harmless loop, and then run with the code of its twin.
HOLES = """
    copy : a -> a * a
    copy x = copy x
    lose : a -> Unit
    lose x = lose x
    cast : a -> b
    cast x = cast x
    share : a -> !a
    share x = share x

    copyTwin x = (x, x)
    loseTwin x = ()
    castTwin x = x
    shareTwin : Nat -> !Nat
    shareTwin x = lift x

    fork : Unit -> Nat
    fork () = if coin () then 1 else 2
    later : Qubit -> (Unit -> Qubit) * Unit
    later q = (\\() -> q, ())
"""


@pytest.fixture
def holed(pq):
    pq.use("coin", "bell")
    pq(HOLES)
    snapshot = pq.session._snapshot
    names, code_cache = snapshot.declarations.names, snapshot.construction.program.code_cache
    for name in ("copy", "lose", "cast", "share"):
        code_cache._routines[names[name]] = code_cache.routine(names[f"{name}Twin"])
    return pq


def fault_of(action, words):
    with pytest.raises(InternalFault) as failure:
        action()
    error = failure.value
    assert words in error.message and "internal fault" in str(error) and "report" in error.hint, str(error)
    assert error.labels, str(error)
    return error


TWICE = "was copied: it is in the"
LOST = "was lost"
ENDED = "after it was ended"
# Each has the qubit `q` to use, and a qubit for its value.
BODIES = [
    ("let (a, b) = copy q; (a, b) = CNOT a b; () = discard b in a", "`CNOT` is given it twice"),
    ("let (a, b) = copy q; (a, c, b) = CCX a (Init0 ()) b; () = discard (b, c) in a", "`CCX` is given it twice"),
    ("let (a, b) = copy q; m = Meas a; b = H b; () = Discard m in b", "given to `H` after it was measured"),
    ("let (a, b) = copy q; () = Term0 a in Rx 0.5 b", "given to `Rx` " + ENDED),
    ("let (a, b) = copy q; () = discard a in b", ENDED),
    ("let (a, b) = copy (Meas q) in init (xor (dynlift a) (dynlift b))", "given to `dynlift` " + ENDED),
    ("let () = lose q in Init0 ()", LOST),
    ("let () = lose (H (Init0 ())) in q", LOST),
    ("let () = lose (Meas (Init0 ())) in q", LOST),
    ("let () = lose (later q) in Init0 ()", LOST),
    ("let () = discard (copy (q, Init0 ())) in Init0 ()", ENDED),
    ("H (cast (Meas q))", "is given to `H`, which takes a qubit"),
    ("init (dynlift (cast q))", "is lifted without being measured"),
    ("let () = discard q in H (cast 7)", "not a wire"),
    # Applying and making boxes
    ("let (a, b) = box (Qubit * Qubit) (\\(a, b) -> CZ a b) (copy q); () = discard b in a", "is given it twice"),
    ("let (a, b) = copy q; () = discard a; b = box Qubit id b; () = lose b in Init0 ()", ENDED),
    ("let (a, b) = copy q; b = box Qubit Meas b; a = H a; () = Discard b in a", "after it was measured"),
    ("let g = share q in box Qubit (\\x -> let () = lose x in force g) (Init0 ())", "captured by a box"),
    ("let c = box Qubit copy in q", TWICE),
    ("let c = box (Qubit * Qubit) copy in q", TWICE),
    ("let c = box Qubit lose in q", LOST),
    ("let c = boxChan Qubit (\\x -> copy (later x)) in q", TWICE),
    ("let (n, c) = existsBox Qubit (\\n -> Vec Qubit n) (\\x -> let () = lose x in (0, [])) in q", LOST),
    ("let (n, c) = existsBox Qubit (\\(n : Nat) -> Unit) (\\x -> (cast x, ())) in q", "escaped from a box"),
    ("fst (withComputed (box Qubit H) (\\(a, u) -> (Init0 (), lose (a, u))) (q, ()))", LOST),
    ("let (a, b) = withComputed (box Qubit H) (\\(a, ()) -> copy a) (q, ()); () = discard a in b", ENDED),
    # One arm of a match that would rejoin
    ("if coin () then (let () = lose q in Init0 ()) else q", LOST),
    ("if coin () then q else (let () = lose q in Init0 ())", LOST),
    ("if coin () then (let () = lose (Init1 ()) in q) else q", LOST),
    ("let () = if coin () then discard (copy q) else discard q in Init0 ()", ENDED),
    ("let () = if coin () then lose q else discard q in Init0 ()", LOST),
    ("let () = if coin () then lose q else lose (H q) in Init0 ()", LOST),
    ("init (if coin () then (let (a, b) = copy q; () = Term0 a in measure b) else measure q)", ENDED),
    ("if coin () then (if coin () then (let (a, b) = copy q; () = discard a in b) else q) else q", ENDED),
    (
        "let r = Init0 (); (a, b) = if coin () then (let () = lose r in copy q) else (q, r); () = discard a in b",
        ENDED,
    ),
    # One branch of a fork: resumed, replayed, and with the same future as a sound one
    ("let n = fork () in if n == 1 then (let () = lose q in Init0 ()) else q", LOST),
    ("let (a, b) = copy q; () = discard a; n = fork () in H b", ENDED),
    ("fst (withComputed (box Qubit H) (\\(a, ()) -> (a, if fork () == 2 then lose (Init0 ()) else ())) (q, ()))", LOST),
    ("let () = if fork () == 1 then lose q else discard q in init (fork () == 1)", LOST),
    ("let () = if fork () == 2 then lose q else discard q in init (fork () == 1)", LOST),
]


@pytest.mark.internal_fault
@pytest.mark.parametrize(("body", "words"), BODIES)
def test_a_hole_in_the_types_ends_in_an_error_by_every_route(holed, body, words):
    holed(f"fst : a * Unit -> a\nfst (x, ()) = x\nbad : Qubit -> Qubit\nbad q = {body}")
    holed("let (q, other) = bell ()")
    before = holed.session._snapshot
    fault_of(lambda: holed.probabilities("bad q"), words)
    fault_of(lambda: holed.run("bad (Init0 ())", seed=1), words)
    fault_of(lambda: holed("bad q"), words)
    fault_of(lambda: holed("let q = bad q"), words)
    fault_of(lambda: holed.probabilities("box Qubit bad"), words)
    assert holed.session._snapshot is before
    holed.gives("(q, other)", {"(0, 0)": 0.5, "(1, 1)": 0.5})


@pytest.mark.internal_fault
@pytest.mark.parametrize("value", ["q", "(q, Init0 ())", "[q]", "Just (Meas q)", "later q", "(\\x -> CNOT q x)"])
def test_a_result_may_not_hold_a_wire_twice(holed, value):
    holed("let q = Init0 ()")
    for cell in (f"copy ({value})", f"let (a, b) = copy ({value})"):
        assert "`q`" in fault_of(lambda cell=cell: holed(cell), TWICE).message


@pytest.mark.internal_fault
def test_the_error_names_the_wire_and_shows_where_it_was_measured(holed):
    holed("let coin = Init0 ()")
    error = fault_of(lambda: holed("let (m, b) = let (a, b) = copy coin in (Meas a, H b)"), "qubit `coin` was copied")
    assert [label.span.text for label in error.labels] == ["H", "Meas"]


@pytest.mark.internal_fault
def test_a_variable_of_a_parameter_type_holds_no_wire(holed):
    holed("let q = Init0 ()")
    fault_of(lambda: holed("let g = share q"), "`q` is bound to `g`")
    fault_of(lambda: holed("let _ = share q"), "`q` is bound to `_`")


@pytest.mark.internal_fault
def test_a_sampled_lift_is_checked_before_it_is_simulated(holed):
    holed(":set lifting sample\nlet q = H (Init0 ())")
    fault_of(lambda: holed("let p = let (a, b) = copy (Meas q) in (dynlift a, dynlift b)"), ENDED)
    fault_of(lambda: holed("let u = let () = lose q in coin ()"), "`q` was lost")


@pytest.mark.internal_fault
def test_a_fault_counts_even_on_a_branch_that_cannot_happen(holed):
    fault_of(lambda: holed("let () = if measure (Init0 ()) then lose (Init0 ()) else ()"), LOST)


@pytest.mark.internal_fault
@pytest.mark.parametrize(
    ("cell", "wrong", "words"),
    [
        ("let r = H q", {"used": []}, "while something else holds it"),
        ("let r = q", {"used": []}, "while something else holds it"),
        ("let q = Init1 ()", {"dropped": []}, "the wires of `q` were lost"),
    ],
)
def test_a_statement_is_held_to_the_variables_that_it_is_said_to_use(pq, monkeypatch, cell, wrong, words):
    pq(":set affine on\nlet q = Init0 ()")
    extend = Program.extend
    monkeypatch.setattr(Program, "extend", lambda self, it, *rest: extend(self, it._replace(**wrong), *rest))
    fault_of(lambda: pq(cell), words)


@pytest.mark.internal_fault
def test_a_variable_that_is_used_up_owns_nothing(pq):
    pq("let q = Init0 ()")
    variables = pq.session._snapshot.construction.variables
    pq("let r = H q")
    snapshot = pq.session._snapshot
    spoilt = snapshot._replace(construction=snapshot.construction._replace(variables=variables))
    pq.session._notebook.snapshot = spoilt
    fault_of(lambda: pq.probabilities("X q"), "while something else holds it")
    fault_of(lambda: pq("let s = q"), "while something else holds it")


def test_a_preview_leaves_other_variables_alone_and_a_type_uses_none(pq):
    pq("""
        size : List Unit -> Nat
        size Nil = 0
        size (Cons _ rest) = 1 + size rest
        let qs = Cons (Init1 ()) Nil
        let (a, b) = CNOT (H (Init0 ())) (Init0 ())
    """)
    pq.gives("a", {"0": 0.5, "1": 0.5})
    assert pq.circuit("box (Vec Qubit (size qs)) (map H)").gate_counts() == {"H": 1}


def test_a_closure_does_not_own_a_wire_that_it_cannot_reach(pq):
    pq("""
        f : (b : Bool) -> b {Unit} {Qubit} -> b {Unit} {Qubit} * (Unit -> Unit)
        f b x = (x, \\() -> if b then () else x)
        let (q, g) = f True (Init1 ())
    """)
    assert pq.status().qubits == 1
    pq("let u = measure q\ng ()")
    pq.gives("u", {"True": 1})


def test_a_closure_owns_a_wire_that_it_uses_inside_a_match(pq):
    pq("let q = Init0 ()\nlet g = \\b -> if b then X q else q")
    assert pq.status().qubits == 1
    pq.gives("g True", {"1": 1})


def test_affine_drops_end_their_wires(pq):
    pq(":set affine on\nlet (a, b) = CNOT (H (Init0 ())) (Init0 ())\nlet a = \\() -> a\nlet a = Init1 ()\nlet _ = b")
    pq.gives("(\\(x, y) -> x) (a, Init0 ())", {"1": 1})
    assert pq.status().qubits == 1


FIELDS = """
    noisy : Nat -> Nat
    noisy n = let () = discard (Init0 ()) in n
    simple W : Nat -> Type where
      W n = MkW (Vec Qubit (noisy n) * Unit)
"""


@pytest.mark.parametrize("type", ["W 2", "Vec (W 1) (noisy 2)", "Qubit * W (noisy 1)"])
def test_working_out_a_type_adds_no_gates(pq, type):
    pq(FIELDS)
    circuit = pq.circuit(f"box ({type}) id")
    assert circuit.gate_counts() == {} and len(circuit.tree.inputs) == 2


def test_a_lift_in_the_type_of_a_field_is_a_located_error(holed):
    holed("size : Nat -> Nat\nsize n = n\ntossed : Nat -> Nat\ntossed n = if measure (H (Init0 ())) then n else 0")
    holed("simple W : Nat -> Type where\n  W n = MkW (Vec Qubit (size n))")
    snapshot = holed.session._snapshot
    names, code_cache = snapshot.declarations.names, snapshot.construction.program.code_cache
    code_cache._routines[names["size"]] = code_cache.routine(names["tossed"])
    with pytest.raises(PQError, match="a type cannot depend on a computation that lifts") as failure:
        holed("box (W 1) id")
    assert [label.span.text for label in failure.value.labels] == ["measure", "box"]
