"""The notation of the five papers, and the modules that hold their names."""

import pytest

from pq_kernel.syntax.completeness import status


@pytest.mark.parametrize(
    "term, value",
    [
        ("(λx. x) 1", "1"),
        ("(λx y.x) 1 2", "1"),
        ("(λx.λy.y) 1 2", "2"),
        (r"(\x.\y.x) 1 2", "1"),
        ("(λx.0) 1", "0"),
        ("(λx.-x) 1.5", "-1.5"),
        ("(λ⟨x, y⟩.⟨y, x⟩) ⟨1, 2⟩", "(2, 1)"),
        ("(λ(x : Nat) (y : Bool). x) 1 True", "1"),
        ("(λx : Nat ⊗ Nat. x) ⟨1, 2⟩", "(1, 2)"),
        ("(λf:Nat → Nat. f 1) (λx.x + 1)", "2"),
        ("(λ*.3) ⟨⟩", "3"),
        ("let f = λ*. * in let * = f * in ⟨f *, 2 * 3⟩", "((), 6)"),
        ("let ⟨a, b, c⟩ = (1, 2, 3) in ⟨c, ⟨a⟩⟩", "(3, 1)"),
        ("let 〈a, b〉 = 〈1, 2〉 in b", "2"),
        ("match Right 2 with (x ↦ x | y ↦ y + 1)", "3"),
        ("case Left 2 of {Left x → x | Right y → y + 1}", "2"),
        ("map (2 *) [1, 2]", "[2, 4]"),
    ],
)
def test_terms(pq, term, value):
    pq.gives(term, {value: 1})


def test_an_unfinished_lambda_or_pair_waits():
    assert [status(text) for text in ("f = λx.", "⟨1,", "λx. x")] == ["incomplete", "incomplete", "complete"]


def test_commands_read_angle_brackets(pq):
    pq(":assert ⟨Init1 (), Init0 ()⟩ ~ {⟨1, 0⟩: 1}")


@pytest.mark.parametrize(
    "written, meant",
    [
        ("Unit + Qubit * Bit ⊸ Bit", "Either Unit (Qubit * Bit) -> Bit"),
        ("a ⊗ b ⊕ !c ⊕ a", "Either (Either (a * b) (!c)) a"),
        ("Vec a (n + 1) + Vec a (2 * n + 1)", "Either (Vec a (S n)) (Vec a (S (n + n)))"),
        ("(Unit + Unit) * List (a + b)", "Either Unit Unit * List (Either a b)"),
    ],
)
def test_sums_of_types(pq, written, meant):
    pq(f"same : ({written}) -> ({meant})\nsame x = x")


def test_a_sum_is_known_for_a_type_without_a_signature(pq):
    pq("Two = Unit + Unit\nFour = (Two + Two) * Unit\nx : Four\nx = (Left (Right ()), ())")
    pq.gives("x", {"(Left (Right ()), ())": 1})


def test_a_programs_own_operators_keep_their_meaning_and_fixity(pq):
    pq("a ⊕ b = a + b\n(f . g) x = f (g x)\nmatch x with y = x + with + y")
    pq.gives("(2 * 3 ⊕ 4, (\\x -> (not . not) x) True, (λx. (not . id) x) True)", {"(14, True, False)": 1})
    pq.gives("let with = 2 in match 1 with (3)", {"6": 1})
    pq("(+) : Type -> Type -> Type\na + b = a * b\nboth : Qubit + Bit -> Qubit * Bit\nboth x = x")


def test_oplus_on_values_names_xor(pq):
    assert "`xor`" in pq.rejects("True ⊕ False", "type").hint


def test_qbit_without_an_import_is_a_type_variable_with_a_note(pq):
    assert 'import "qlc"' in " ".join(output.text for output in pq("same : qbit -> qbit\nsame x = x"))
    pq.gives("same True", {"True": 1})
    assert 'import "qlc"' in pq.rejects("f : qbit -> qbit\nf x = H x", "type").hint
    assert 'import "qlc"' in pq.rejects("g : bit -> bit * bit\ng x = (x, x)", "linearity").hint
    assert 'import "pql"' in pq.rejects("tt", "scope").hint
    assert not [output for output in pq("k : forall qbit -> qbit -> qbit\nk x = x") if output.kind == "note"]


def test_the_quantum_lambda_calculus(pq):
    pq("""
        import "qlc"
        :set affine on
        c : ⊤ ⊸ bit
        c = λ*. meas (H (new 0))
        deutsch : !((qbit ⊗ qbit ⊸ qbit ⊗ qbit) ⊸ bit)
        deutsch uf =
          let tens f g = λ⟨x, y⟩. ⟨f x, g y⟩ in
          let ⟨x, y⟩ = (tens H (λx.x)) (uf ⟨H (new 0), H (new 1)⟩) in
          meas x
        plus : bit ⊸ bit ⊸ bit
        plus = λx y. if x then (if y then 0 else 1) else (if y then 1 else 0)
        hs : list(qbit) ⊸ list(qbit)
        hs l = match unfold l with (u ↦ nil | ⟨q, r⟩ ↦ cons ⟨X q, hs r⟩)
    """)
    pq.gives("⟨deutsch CNOT, deutsch (λp.p)⟩", {"(True, False)": 1})
    pq.gives("let x = c * in meas (new (plus x x))", {"False": 1})
    pq.gives("let rec f x = (if c * then H (f x) else x) in f (new 0)", {"0": 5 / 6, "1": 1 / 6})
    pq.gives("case injl (new 1) of {injl q → meas q | injr b → b}", {"True": 1})
    pq(":assert hs (cons ⟨new 0, nil⟩) == Cons (new 1) Nil")


def test_proto_quipper_m(pq):
    pq("""
        import "pqm"
        f : I + qubit ⊸ bit
        f = λx. case x of {left u → let * = u in meas (Init1 ()) | right q → meas q}
        c : Circ(qubit ⊗ I, bit)
        c = box (qubit ⊗ I) (lift λ⟨q, *⟩. f (right q))
    """)
    pq.gives("⟨f (left ⟨⟩), apply(c, ⟨Init0 (), *⟩)⟩", {"(1, 0)": 1})


def test_proto_quipper_d(pq):
    pq("""
        import "pqd"
        conv : (x : List Qubit) ⊸ Vec Qubit (toNat x)
        conv = λx. case x of
          Nil → VNil
          Cons y ys → VCons y (conv ys)
    """)
    pq.gives("conv (Cons (Init1 unit) Nil)", {"[1]": 1})


def test_proto_quipper_l(pq):
    pq("""
        import "pql"
        e : qubit ⊸ qubit ⊗ I
        e = λv. let ⟨b, v⟩ = meas(v) in if b then ⟨init(tt), free(v)⟩ else ⟨v, ∗⟩
        channel : QChan(qubit, qubit ⊗ I)
        channel = box qubit e
    """)
    pq.gives("unbox channel (H (init ff))", {"(0, ())": 0.5, "(1, ())": 0.5})
    for text in ("case ff of tt -> 1; ff -> 2", "g tt = 1\ng ff = 2"):
        assert "`True`" in pq.rejects(text, "scope").hint


def test_proto_quipper_k(pq):
    pq("""
        import "pqk"
        f = λq : Qubit. return λa : Qubit. let (u, *) = unbox ML (H q) in if u then X a else return a
    """)
    pq.gives("f (Init0 ()) (Init0 ())", {"0": 0.5, "1": 0.5})


@pytest.mark.parametrize(
    "typed, completed",
    [
        (r"f : a \otimes", ["f : a ⊗"]),
        (r"f : a \oti", ["f : a ⊗"]),
        (r":type \langle", [":type ⟨"]),
        (r"a \to", ["a →"]),
        (r"\theta", ["θ", r"\theta1"]),
        (r"\the", [r"\theta1", r"\then"]),
        (r"\q -> measur", [r"\q -> measure"]),
        (r":load dir\to", []),
    ],
)
def test_tab_makes_symbols(pq, typed, completed):
    pq("theta1 = 1")
    start, _, matches = pq.session.complete(typed, len(typed))
    assert [typed[:start] + match.text for match in matches if "needs" not in match.type] == completed
