"""The papers' own terms are shown with the papers' rules, though `lift`, `box` and the rest are library calls here."""

import re

import pytest

from pq_kernel.render.notation.documents import one_line, text_of


def derived(pq, text):
    pending, found = [pq(f":derive {text}")[-1].picture.root], []
    while pending:
        inference = pending.pop()
        found.append((inference.label, text_of(one_line(inference.conclusion))))
        pending += reversed(inference.premises)
    return found


def shows(pq, text):
    return pq(text)[-1].text


def steps(pq, text):
    return re.findall(r"→ \(([\w-]+)\) ?(.*)", shows(pq, f":reduce {text}"))


def test_each_form_has_its_own_rule(pq):
    found = derived(pq, "apply(box Qubit (lift (\\x -> apply(H, x))), force (lift (Init0 ())))")
    rules = " ".join(rule for rule, _ in found)
    assert rules == "(apply) (box) (lift) (lam) (apply) (const) (var) (force) (lift) (app) (const) (unit)"
    assert found[5] == ("(const)", "∅ ⊢ H : Circ(Qubit, Qubit)")


def test_apply_splits_the_context(pq):
    found = derived(pq, "\\(q : Qubit) -> apply(let b = measure q in box Qubit H, q)")
    assert [rule for rule, _ in found if "✗" in rule] == ["(apply) ✗"]


def test_a_programs_own_apply_is_an_ordinary_function(pq):
    pq("apply (f, x) = f x")
    assert "(apply)" not in dict(derived(pq, "apply (H, Init0 ())"))


def test_a_written_lift_is_shown_once(pq):
    pq("flip : !(Qubit -> Qubit)\nflip = lift (\\q -> X q)")
    assert derived(pq, "flip")[0] == ("(lift)", "∅ ⊢ lift (λq. X q) : !(Qubit ⊸ Qubit)")
    assert shows(pq, ":core types=off box Qubit (lift H)").startswith("box Qubit (lift H) :")


def test_applying_a_gate_appends_that_gate(pq):
    assert steps(pq, "apply(CNOT, (apply(Init1, ()), force (lift (Init0 ()))))") == [
        ("apply", "Init1() → ℓ0"),
        ("force", ""),
        ("gate", "Init0() → ℓ1"),
        ("apply", "CNOT(ℓ0, ℓ1) → (ℓ2, ℓ3)"),
    ]


@pytest.mark.parametrize("command", [":derive", ":core", ":draw", ":reduce"])
def test_commands_take_a_function_that_drops_a_qubit(pq, command):
    shown = shows(pq, f":set affine on\n{command} \\(p : Qubit) (q : Qubit) -> p")
    assert ("┤M╞══╡" if command == ":draw" else "drop") in shown


def test_a_lifted_term_knows_its_branch_without_a_signature(pq):
    pq("maybe q a = let u = measure q in u {a} {Meas a}")
    pq("surely q a = let (u, r) = maybe q a in u {Meas r} {r}")
    pq.gives("surely (H (Init0 ())) (Init1 ())", {"1": 1})
    assert "`s` is not defined" in pq.rejects("early a = s {H a} {a}", "scope").message


def test_discarding_is_one_free_in_a_channel(pq):
    pq("f v = let (b, v) = peek v in if b then (init True, discard v) else (v, ())")
    assert "(v, meas v (init tt q0 free v ε{q0}) (ε{v}), [⟨q0, ∗⟩, ⟨v, ∗⟩])" in shows(pq, ":draw view=channel f")


@pytest.mark.parametrize("command", [":draw", ":reduce"])
def test_peek_is_drawn_as_one_measurement_but_its_gates_are_drawn_as_written(pq, command):
    shown = shows(pq, f"{command} \\q -> peek q")
    assert "──┤M├──" in shown and "⊕" not in shown
    assert "⊕" in shows(pq, f"{command} \\q -> let (q, copy) = CNOT q (Init0 ()) in (measure copy, q)")


def test_no_hint_offers_to_discard_a_list(pq):
    assert "each wire" in pq.rejects("f : List Qubit -> Unit\nf qs = ()", "linearity").hint


def test_a_papers_names_and_numerals_take_no_steps_of_their_own(pq):
    pq('import "qlc"')
    assert [detail.split(":")[0] for _, detail in steps(pq, "CNOT ⟨new 1, new 0⟩")] == ["new", "new", "CNOT"]
    found = derived(pq, "λl : list qbit. λs : ⊤ ⊕ qbit ⊗ bit. let b = meas (new 0) in ⟨cons ⟨new b, l⟩, s⟩")
    assert found[0][1].split(" : ")[1].startswith("List Qubit ⊸ Unit ⊕ Qubit ⊗ Bool ⊸ ")
    assert {"(numeral)", "(let) lifts b"} <= dict(found).keys() and "(conv)" not in dict(found)
    assert shows(pq, "c : ⊤ ⊸ ⊤\nc = λx. x") == "c : ⊤ -> ⊤"


def test_logic_on_bits_stands_for_its_circuit_as_any_gate_does(pq):
    term = "apply(BAnd, apply(BCopy, apply(BNot, apply(BInit0, ()))))"
    pq.gives(term, {"1": 1})
    assert [rule for rule, _ in steps(pq, term)] == ["apply"] * 4
    assert ("(const)", "∅ ⊢ BAnd : Circ(Bit ⊗ Bit, Bit)") in derived(pq, term)


def test_a_lift_that_suspends_nothing_is_not_shown(pq):
    assert derived(pq, "\\(x : !Qubit) -> lift x")[-1] == ("(var)", "x : !Qubit; ∅ ⊢ x : !Qubit")
    pq("nest : !Qubit -> !(!Qubit)\nnest x = lift x")
    assert [rule for rule, _ in derived(pq, "nest")] == ["(lam)", "(lift)", "(var)"]
