"""A function whose `!` is inferred does not keep a term out of an inserted `lift`. A qubit does."""

import pytest

ONCE = {"[False, False]": 0.5, "[True, True]": 0.5}
EACH_TIME = dict.fromkeys(["[False, False]", "[False, True]", "[True, False]", "[True, True]"], 0.25)


@pytest.fixture
def pq(pq):
    pq.use("coin")
    pq("both : !Bool -> Vec Bool 2\nboth t = [force t, force t]")
    return pq


@pytest.mark.parametrize(
    "use",
    [
        "both (g ())",
        "both (let b = g () in b)",
        "replicate 2 (if g () then True else False)",
        "replicate 2 (let b = g () in not b)",
    ],
)
@pytest.mark.parametrize(
    ("binder", "call"),
    [
        ("f g =", "f coin"),
        ("f () = let g u = coin () in", "f ()"),
        ("f () = let h = \\u -> coin () in let g u = h u in", "f ()"),
        ("f g = let (a, b) = (not, not) in let c = a (a (b (b True))) in", "f coin"),
    ],
)
def test_a_function_that_can_be_reusable_is_called_at_each_use(pq, binder, call, use):
    pq(f"{binder} {use}")
    pq.gives(call, EACH_TIME)


@pytest.mark.parametrize("use", ["both (g ())", "replicate 2 (if g () then True else False)"])
def test_a_function_that_holds_a_qubit_is_called_once(pq, use):
    pq(f"f q = let g u = measure q in {use}")
    pq.gives("f (H (Init0 ()))", ONCE)


def test_a_call_that_might_spend_no_qubit_is_not_quietly_run_once(pq):
    pq.rejects("f : a -> !(a -> Bool) -> !Bool\nf x g = g x", "linearity")


@pytest.mark.parametrize("elsewhere", ["", "let (a, b) = (not, not) in let c = a (a (b (b True))) in"])
@pytest.mark.parametrize(
    "bindings",
    [
        "g = if coin () then not else id",
        "(g, n) = (if coin () then not else id, 1)",
        "g = (let b = coin () in \\x -> xor b x)",
        "(h, n) = (not, 1) in let b = coin () in let g x = h (xor b x)",
    ],
)
def test_a_function_chosen_in_front_of_a_lambda_is_chosen_once(pq, bindings, elsewhere):
    pq(f"f () = {elsewhere} map (let {bindings} in \\x -> g x) [True, True]")
    pq.gives("f ()", ONCE)


def test_sharing_a_function_does_not_ask_more_of_callers(pq):
    pq("f k = map (let g = k () in \\x -> not (g (not x))) [True, True]\npick () = xor (coin ())")
    pq.gives("f pick", EACH_TIME)


def test_an_experiment_that_is_passed_in_with_its_input_runs_for_each_element(pq):
    pq("sample run x = replicate 2 (if run x then True else False)")
    pq.gives("sample coin ()", EACH_TIME)


def test_a_signature_can_say_that_the_input_is_a_qubit(pq):
    pq("spread : (Qubit -> Bool) -> Qubit -> Vec Bool 2\nspread run q = replicate 2 (if run q then True else False)")
    pq.gives("spread measure (H (Init0 ()))", ONCE)


@pytest.mark.parametrize("elsewhere", ["", "let b = g () in"])
@pytest.mark.parametrize("binding", ["(g, n) = (coin, 1)", "g = if coin () then coin else coin"])
def test_a_function_that_only_decoration_makes_reusable_is_called_at_each_use(pq, binding, elsewhere):
    pq(f"f () = let {binding} in {elsewhere} replicate 2 (if g () then True else False)")
    pq.gives("f ()", EACH_TIME)


def test_a_function_from_a_pair_that_holds_a_qubit_is_called_once(pq):
    pq("f q = let (g, n) = (\\u -> measure q, 1) in replicate 2 (if g () then True else False)")
    pq.gives("f (H (Init0 ()))", ONCE)


def test_a_function_that_a_signature_makes_linear_is_called_once(pq):
    pq("f : (Unit -> Bool) -> Vec Bool 2\nf g = replicate 2 (if g () then True else False)")
    pq.gives("f coin", ONCE)
