"""Where `lift` is inserted: what runs once, and what runs at every use."""

import re

import pytest

MAKERS = """
    toss : Unit -> !Bool
    toss () = let b = coin () in lift b
    pick : Unit -> Qubit -> Qubit
    pick () = if coin () then X else id
"""
ONCE = {"[0, 0]": 0.5, "[1, 1]": 0.5}
EACH_TIME = dict.fromkeys(["[0, 0]", "[0, 1]", "[1, 0]", "[1, 1]"], 0.25)


@pytest.fixture
def pq(pq):
    pq.use("coin")
    pq(MAKERS)
    return pq


def notes(outputs):
    return [output.text for output in outputs if output.kind == "note"]


@pytest.mark.parametrize(
    "body",
    [
        "let b = coin () in lift b",
        "let n = 1 in let (b, _) = (coin (), n) in lift $ b",
        "if coin () then lift True else lift False",
        "case coin () of\n    True -> lift True\n    False -> lift False",
        "lift b\n  where b = coin ()",
        "let b = coin () in let rec g n = n in lift (g b)",
        "toss ()",
        "let n = 1 in toss ()",
        "if coin () then toss () else toss ()",
        "id (toss ())",
        "let b = coin () in id (lift b)",
        "fst (toss (), 1)",
        "(\\t -> t) (toss ())",
        "let b = coin () in (b : !Bool)",
    ],
)
@pytest.mark.parametrize("signature", ["", "f : Unit -> !Bool\n"])
def test_what_is_reusable_already_is_not_suspended_again(pq, signature, body):
    pq(f"{signature}f () = {body}")
    pq.gives("let t = f () in force t == force t", {"True": 1})


def test_a_written_lift_counts_where_two_are_wanted(pq):
    pq("f : Unit -> !(!Bool)\nf () = let b = coin () in lift (lift b)")
    pq.gives("let t = f () in force (force t) == force (force t)", {"True": 1})


def test_an_adapter_does_not_make_a_tossing_definition_reusable(pq):
    pq("g : Qubit -> !Bool\ng = let b = coin () in \\q -> let () = discard q in lift b")
    pq.rejects("let h : Qubit -> Bool = g in (h (Init0 ()), h (Init0 ()))", "linearity")
    assert notes(pq("map (g : Qubit -> Bool) (zeros 2)"))


@pytest.mark.parametrize("body", ["let b = coin () in lift b", "toss ()", "id (toss ())", "let u = toss () in u"])
def test_a_definition_without_arguments_keeps_its_bang(pq, body):
    pq(f"same : !Bool -> Bool\nsame u = force u == force u\nt : !Bool\nt = {body}")
    pq.gives("same t", {"True": 1})


def test_a_suspended_circuit_is_made_at_each_use(pq):
    pq("either () = if coin () then box Qubit X else box Qubit id")
    pq.gives("let t = lift (either ()) in map t (zeros 2)", EACH_TIME)
    pq.gives("map (either ()) (zeros 2)", ONCE)
    pq("chosen () = let b = coin () in lift (if b then box Qubit X else box Qubit id)")
    pq.gives("map (chosen ()) (zeros 2)", ONCE)


def test_a_reusable_definition_may_name_the_variables_of_its_signature(pq):
    pq("g : !({n : Nat} -> Vec Qubit n -> Vec Qubit n)\ng = c where c = box (Vec Qubit n) (map X)")
    pq("width : !Nat\nwidth = let k = 2 in lift k\nf : Vec Qubit width -> Vec Qubit 2\nf v = g v")
    pq.gives("f (zeros 2)", {"[1, 1]": 1})


def test_one_written_lift_is_enough(pq):
    pq("f : Unit -> !Bool\nf () = if coin () then lift True else False")
    pq.gives("let t = f () in force t == force t", {"True": 1})


@pytest.mark.parametrize(
    "body", ["coin ()", "let b = coin () in b", "lift (let b = coin () in b)", "not (coin ())", "lift (toss ())"]
)
def test_a_computation_is_suspended_whole(pq, body):
    pq(f"f : Unit -> !Bool\nf () = {body}")
    pq.gives("let t = f () in force t == force t", {"True": 0.5, "False": 0.5})


@pytest.mark.parametrize(
    "function",
    [
        "if coin () then X else id",
        "let b = coin () in when b X",
        "let b = coin () in \\q -> if b then X q else q",
        "case coin () of\n  True -> X\n  False -> id",
        "let flip = \\q -> X q in let b = coin () in \\q -> if b then flip q else q",
        "let b = coin () in let a = Init0 () in \\q -> let () = Term0 a in when b X q",
        "let b = coin () in if b then box Qubit X else box Qubit id",
    ],
)
def test_a_function_is_chosen_once(pq, function):
    pq.gives(f"map ({function}) (zeros 2)", ONCE)


def test_a_polymorphic_function_is_chosen_once(pq):
    pq("f : Unit -> !(forall a -> a * a -> a * a)\nf () = if coin () then swap else id")
    pq.gives("let g = f () in g (1, 2) == g (1, 2)", {"True": 1})


@pytest.mark.parametrize(
    "function",
    [
        "lift (if coin () then X else id)",
        "lift (if coin () then box Qubit X else box Qubit id)",
        "let a = H (Init0 ()) in \\q -> let (a, q) = CNOT a q in let () = discard a in q",
        "let g = pick () in \\q -> g q",
        "when (coin ()) X",
    ],
)
def test_a_function_that_is_suspended_whole_is_chosen_at_each_use(pq, function):
    pq.gives(f"map ({function}) (zeros 2)", EACH_TIME)


def test_a_generic_value_that_a_function_holds_is_made_at_each_use(pq):
    pq("pairs (make : !(Unit -> a)) xs = map (let y = make () in \\x -> (x, y)) xs")
    pq.gives("pairs Init1 [1, 2]", {"[(1, 1), (2, 1)]": 1})


@pytest.mark.parametrize("annotation", ["", " : Vec (Qubit -> Qubit) 2"])
def test_replicate_runs_its_argument_for_each_element(pq, annotation):
    pq.gives(f"zipWith (\\f q -> f q) (replicate 2 (if coin () then X else id){annotation}) (zeros 2)", EACH_TIME)
    assert len(pq.probabilities("replicate 2 (let b = coin () in b)")) == 4


def test_an_annotated_statement_may_choose_a_function(pq):
    pq("let u = coin ()\nlet f : Qubit -> Qubit = if u then X else id")
    pq.gives("(u, f (f (f (Init0 ()))))", {"(False, 0)": 0.5, "(True, 1)": 0.5})
    pq.rejects("let g : Bit -> Bit = if u then X else id", "type")


def test_the_note_gives_a_spelling_for_each_meaning(pq):
    (note,) = notes(pq("map (when (coin ()) X) (zeros 2)"))
    delayed, once, each_time = re.findall("`(.*?)`", note)
    assert delayed == "when (coin ()) X" and "line 1" in note
    for spelling, distribution in (once, ONCE), (each_time, EACH_TIME):
        pq.gives(f"map ({spelling}) (zeros 2)", distribution)
        assert not notes(pq(f"map ({spelling}) (zeros 2)"))


@pytest.mark.parametrize(
    "cell",
    [
        "f qs = map (when (coin ()) X) qs",
        "f = \\qs -> map (when (coin ()) X) qs",
        "let qs = map (pick ()) (zeros 2)",
        ":probs map (when (coin ()) X) (zeros 2)",
        "f () = let c = \\() -> coin () in map (when (c ()) X) (zeros 2)",
        "map (CNOT (Init0 ())) (zeros 2)",
        "let u = coin ()\nlet own = \\() -> when (xor u (coin ())) X\nlet qs = zeros 2\nlet qs = map (own ()) qs",
        "g : Qubit -> Qubit\ng = pick ()\ndup x = (x, x)\nf q = let (a, b) = dup g in a (b q)",
        "f : Unit -> !(Qubit -> Qubit)\nf () = when (later ()) X\nlater : Unit -> Bool\nlater () = coin ()",
        "f g qs = map (when (g ()) X) qs\nh g = f g (zeros 2)\nk () = h coin",
        "f : !(Unit -> Bool) -> Vec Qubit 2\nf g = map (when (g ()) X) (zeros 2)\nf coin",
        "f (g, n) = map (g ()) (zeros 2)\nf (pick, 1)",
        "let (own, u) = (lift pick, coin ())\nmap (own ()) (zeros 2)",
        "map (`xor` coin ()) [True, True]",
        "map (coin () ==) [True, True]",
        "map (pick () $) (zeros 2)",
        "f () = let g = (== coin ()) in (g True, g True)",
        "let u = coin ()\nlet g = (== xor u (coin ()))",
        "f : Nat -> Qubit -> Qubit\nf Z = pick ()\nf (S n) = let g = f n in \\q -> g (g q)",
    ],
)
def test_a_delay_is_noted_wherever_it_is_written(pq, cell):
    (note,) = notes(pq(cell))
    assert "at every use" in note


@pytest.mark.parametrize(
    "function", ["H", "when (1 == 1) X", "Ry (pi / 2)", "\\q -> when (coin ()) X q", "compose H X"]
)
def test_nothing_is_noted_where_nothing_is_delayed(pq, function):
    assert not notes(pq(f"map ({function}) (zeros 2)"))


@pytest.mark.parametrize(
    "cell",
    [
        "f g qs = map (when (g ()) X) qs\nf (\\() -> True) (zeros 2)",
        "map (== not True) [True, True]",
        "(== coin ()) True",
        "noisy a b = xor (coin ()) b || a\nmap (`noisy` not True) [True, True]",
    ],
)
def test_nothing_is_noted_of_an_argument_or_an_operand_that_does_nothing_again(pq, cell):
    assert not notes(pq(cell))
