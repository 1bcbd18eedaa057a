"""A call under an inserted `lift` runs at each use if it can. If not, it runs once, and a note says so."""

import pytest

ONCE = {"[False, False]": 0.5, "[True, True]": 0.5}
EACH_TIME = dict.fromkeys(["[False, False]", "[False, True]", "[True, False]", "[True, True]"], 0.25)
PLUS = "(H (Init0 ()))"


def twice(test):
    return f"replicate 2 (if {test} then True else False)"


SAMPLE = f"f m q = {twice('m q')}"
TWO_PLACES = f"f m g q = ({twice('m q')}, {twice('g ()')})"


@pytest.fixture
def pq(pq):
    pq.use("coin")
    return pq


def notes(outputs):
    return [output.text for output in outputs if output.kind == "note"]


@pytest.mark.parametrize(
    "definition",
    [
        SAMPLE,
        f"f = \\m q -> {twice('m q')}",
        "f m q = replicate 2 (let b = m q in b)",
        f"g m q = {twice('m q')}\nf m q = g m q",
        f"g m q Z = {twice('m q')}\ng m q (S n) = g m q n\nf m q = g m q 2",
        f"f m q = {twice('m (later q)')}\nlater : a -> a\nlater x = x",
        f"g (m, q) = {twice('m q')}\nf m q = g (m, q)",
    ],
)
def test_one_definition_serves_a_qubit_and_a_parameter(pq, definition):
    pq(definition)
    pq("later x = 3")
    pq.gives(f"f measure {PLUS}", ONCE)
    pq.gives("f coin ()", EACH_TIME)
    pq.gives(f"snd (f measure {PLUS}, f coin ())", EACH_TIME)
    pq.rejects("clone q = (f measure q, q)", "linearity")


def test_only_the_place_that_needs_it_runs_once(pq):
    pq(f"{TWO_PLACES}\nh m q = f m coin q")
    pq.gives(f"fst (h measure {PLUS})", ONCE)
    pq.gives(f"snd (h measure {PLUS})", EACH_TIME)


def test_a_local_function_may_be_given_a_qubit(pq):
    pq.gives(f"(\\m q -> {twice('m q')}) measure {PLUS}", ONCE)
    pq(f"both q = let {SAMPLE} in (f measure q, f coin ())")
    pq.gives(f"fst (both {PLUS})", ONCE)
    pq.gives(f"snd (both {PLUS})", EACH_TIME)


def test_a_place_behind_another_is_given_up_with_it(pq):
    pq("f a b = replicate 2 (let x = a () in let y = b () in xor x y)")
    pq.gives("let q = Init1 () in f (\\u -> measure q) coin", EACH_TIME)
    pq.gives("let q = Init1 () in f coin (\\u -> measure q)", ONCE)


def test_a_function_that_a_pattern_declares_may_be_given_a_qubit(pq):
    pq(f"(f, n) = (lift (\\g -> {twice('g ()')}), 1)")
    pq.gives(f"let q = {PLUS} in f (\\() -> measure q)", ONCE)
    pq.gives("f coin", EACH_TIME)


def test_a_statement_that_cannot_be_inferred_again_says_what_to_write(pq):
    pq(f"let u = measure (Init0 ())\nlet q = {PLUS}\nlet f = \\g -> {twice('xor u (g ())')}")
    assert "let f = \\(g : Unit -> Bool) ->" in pq.rejects("f (\\() -> measure q)", "linearity").hint
    pq(f"let f = \\(g : Unit -> Bool) -> {twice('xor u (g ())')}")
    pq.gives("f (\\() -> measure q)", ONCE)


def test_the_mistake_that_remains_is_the_one_reported(pq):
    assert pq.rejects(f"{SAMPLE}\nclone q = (f measure q, H q)", "linearity").code == "linearity.used-twice"


def test_a_declaration_does_not_turn_into_a_statement_for_a_caller(pq):
    pq("t = let g = coin in lift (if g () then True else False)")
    pq.rejects("clone q = (force t, H q, H q)", "linearity")
    pq.gives("[force t, force t]", EACH_TIME)


@pytest.mark.parametrize("other_name", ["k", "compose not k", "if coin () then k else k"])
def test_an_argument_is_called_for_each_element_under_another_name(pq, other_name):
    assert not notes(pq(f"f k = let g = {other_name} in {twice('g ()')}"))
    pq.gives("f coin", EACH_TIME)
    pq.gives(f"let q = {PLUS} in f (\\() -> measure q)", ONCE)


def test_a_type_variable_that_keeps_a_call_in_front_is_noted(pq):
    (note,) = notes(pq(f"f : !(a -> Bool) -> a -> Vec Bool 2\n{SAMPLE}"))
    assert "`Parameter a`" in note
    pq.gives("f coin ()", ONCE)
    pq(f"f : (Parameter a) => !(a -> Bool) -> a -> Vec Bool 2\n{SAMPLE}")
    pq.gives("f coin ()", EACH_TIME)


def test_an_argument_may_hold_a_qubit(pq):
    pq(f"f g = {twice('g ()')}")
    pq.gives(f"let q = {PLUS} in f (\\u -> measure q)", ONCE)


def test_a_definition_keeps_the_settings_under_which_it_was_written(pq):
    pq(f":set affine on\nf m q = let spare = Init0 () in {twice('m q')}\n:set affine off")
    pq.gives(f"f measure {PLUS}", ONCE)


def test_a_call_that_gives_up_a_place_is_noted(pq):
    assert not notes(pq(f"{SAMPLE}\nf coin ()"))
    (note,) = notes(pq(f"f measure {PLUS}"))
    assert "`if m q then True else False`" in note and "just once" in note


@pytest.mark.parametrize(
    ("definition", "call"),
    [
        (f"f q = let (g, h) = (coin, \\u -> measure q) in ({twice('g ()')}, {twice('h ()')})", f"f {PLUS}"),
        (
            f"data D = D (Unit -> Bool)\nf (D h) = let (g, n) = (coin, 1) in ({twice('g ()')}, {twice('h ()')})",
            "f (D coin)",
        ),
        (f"f k = let (g, n) = (coin, 1) in let h = k 1 in ({twice('g ()')}, {twice('h ()')})", "f (\\n -> coin)"),
    ],
)
def test_a_function_that_cannot_be_reusable_does_not_hold_back_another(pq, definition, call):
    (note,) = notes(pq(definition))
    assert "uses `h` just once" in note
    pq.gives(f"fst ({call})", EACH_TIME)
    pq.gives(f"snd ({call})", ONCE)


@pytest.mark.parametrize(
    ("elsewhere", "other"),
    [
        ("let h : Bool -> Bool = \\x -> not x in", "h (h True)"),
        ("let h : a -> a\n        h x = x\n    in", "(h 1, h True)"),
        ("let h = lift not in", "(if coin () then h else not) True"),
        ("let rec h k = k + 1 in", "h"),
        ("let size u = 1 in", "discard (zip (zeros (size ())) (zeros (size ())))"),
    ],
)
def test_the_rest_of_a_definition_does_not_hold_a_function_back(pq, elsewhere, other):
    assert not notes(pq(f"f () =\n    {elsewhere} let (g, n) = (coin, 1) in ({twice('g ()')}, {other})"))
    pq.gives("fst (f ())", EACH_TIME)


def test_a_local_function_with_a_signature_may_call_one_from_a_pair(pq):
    pq(f"f () = let (g, n) = (coin, 1) in let h : Unit -> Bool = \\u -> g u in {twice('h ()')}")
    pq.gives("f ()", EACH_TIME)


@pytest.mark.parametrize("use", [twice("g ()"), "let t : !Bool = g () in [force t, force t]"])
@pytest.mark.parametrize(
    ("function", "distribution"),
    [
        ("let b = measure q in \\u -> xor b (coin ())", EACH_TIME),
        ("if measure q then coin else coin", EACH_TIME),
        ("let r = H (H q) in \\u -> measure r", ONCE),
    ],
)
def test_a_function_that_was_made_with_a_qubit_need_not_hold_one(pq, use, function, distribution):
    assert bool(notes(pq(f"f q = let g = ({function}) in {use}"))) == (distribution is ONCE)
    pq.gives(f"f {PLUS}", distribution)


def test_a_function_beside_a_measurement_is_called_for_each_element(pq):
    pq(f"f q = let p = (measure q, coin) in {twice('snd p ()')}")
    pq.gives(f"f {PLUS}", EACH_TIME)


def test_one_place_is_found_among_many(pq):
    pq("f0 m q = " + twice("m q") + "".join(f"\nf{i + 1} m q = snd (f{i} m q, f{i} coin ())" for i in range(30)))
    assert len(notes(pq("k q = f5 measure q"))) == 1
    pq.gives("f2 measure (Init0 ())", EACH_TIME)


def test_a_function_is_shared_though_another_cannot_be(pq):
    pq("""
        f () = (map (let g = if coin () then not else id in \\x -> g x) [True, True],
                map (let g = CNOT (Init0 ()) in \\q -> g q) (zeros 1))
    """)
    pq.gives("let (v, w) = f () in let () = discard w in v", ONCE)


def test_a_function_is_taken_out_of_a_pair_for_each_element(pq):
    pq(f"f () = let p = (coin, 1) in {twice('fst p ()')}")
    pq.gives("f ()", EACH_TIME)


@pytest.mark.parametrize(
    "cell",
    [
        f"f : (Unit -> Bool) -> Vec Bool 2\nf g = {twice('g ()')}",
        f"let (g, n) = (coin, 1)\nlet v = {twice('g ()')}",
        f"make () = let b = coin () in \\() -> xor b (coin ())\nf () = let g = make () in {twice('g ()')}",
    ],
)
def test_a_call_that_runs_once_for_lack_of_a_bang_is_noted(pq, cell):
    (note,) = notes(pq(cell))
    assert "uses `g` just once" in note


@pytest.mark.parametrize(
    "cell",
    [
        f"f q = {twice('measure q')}",
        f"f q = let g u = measure q in {twice('g ()')}",
        f"f : !(Unit -> Bool) -> Vec Bool 2\nf g = {twice('g ()')}",
        "f : (Unit -> Bool) -> Vec Bool 2\nf g = let b = g () in replicate 2 b",
    ],
)
def test_nothing_is_noted_where_the_program_says_what_it_means(pq, cell):
    assert not notes(pq(cell))
