"""Each primitive and each form of term, against the compiler, with the type checked at every step."""

import cirq
import numpy as np
import pytest
from support.interpreting import assert_same_tree, reductions
from support.prompt import SAMPLES

from pq_kernel import Session, core
from pq_kernel.backends.queries.unitary import unitary
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.trees import tree_of
from pq_kernel.evaluate.codegen.inline_arithmetic import INLINE
from pq_kernel.evaluate.runtime import primitives
from pq_kernel.interpret import small_step
from pq_kernel.interpret.runtime_terms import labels_in
from pq_kernel.verify.observing.step_checker import wires_used
from pq_kernel.verify.verifier import Rejected

# `:reduce` refuses these by name. Add a new primitive here, or better, give it a rule in `interpret/`.
WITHOUT_A_RULE = {"derived"}  # it is always erased


@pytest.fixture(scope="module")
def session():
    session = Session()
    session.execute(
        "\n".join(f'import "{name}"' for name in ("fourier", "garbage", "observables", "oracles", "states"))
    )
    session.execute(SAMPLES["coin"])
    session.execute("oneWay : Qubit -> Qubit -> u {Qubit} {Bit}\noneWay q a = if measure (H q) then Meas a else a")
    return session


def test_the_primitives_that_it_lacks():
    assert {*primitives.PRIMITIVES, *INLINE} - small_step.PRIMITIVES == WITHOUT_A_RULE


def test_a_primitive_without_a_rule_is_refused_by_name(pq, monkeypatch):
    monkeypatch.delitem(small_step.ON_NUMBERS, "sqrt")
    assert "`sqrt`" in pq.rejects(":reduce abs (sqrt 2)", "runtime").message


@pytest.mark.parametrize(
    "expression",
    [
        "(7 - 9, 2 ^ 10, div 7 2, mod 7 2, 3 < 4, gcd 12 18, toBits 3 5, [Just 1] == [Just 1])",
        "(sqrt 2 / 3, negate pi, (-1.5) ^ 3, floor 2.7, round (exp (log 5)), atan (tan (asin (sin (acos (cos 0.3))))))",
        "let rec f n = if n == 0 then 1 else n * f (n - 1) in f 4",
        "let rec ev Z = True; ev (S n) = not (ev n) in ev 3",
        "reverseVec (map H (zeros 2 ++ [Init1 ()]))",
        "replicate 2 (H (Init0 ()))",
        "qft (zeros 2)",
        "reverse (box (Vec Qubit 2) qft)",
        "control (box Qubit (\\q -> Rx 0.3 (T q)))",
        "controlBit (box Qubit X) (Meas (Init1 ()), Init0 ())",
        "control (box Qubit (conjugated (box Qubit H) T))",
        "withComputed (box Qubit H) (\\(a, b) -> CNOT a b) (Init0 (), Init1 ())",
        "xorInto qall ([Init1 (), Init1 (), Init0 ()], Init0 ())",
        "let c = boxChan Qubit peek in (c (H (Init0 ())), c (Init1 ()))",
        "let c = boxChan Qubit (\\q -> \\r -> CNOT q r) in c (Init1 ()) (Init0 ())",
        "discard (Init0 (), Meas (Init1 ()), zeros 2)",
        "oneWay",
        "(on2 2 0 CNOT (on1 2 H (zeros 3)), at 1 [4, 5])",
        "evolve (pauliZ 0 * pauliX 1) 0.4 1 (zeros 2)",
        "prepareComplex 1 [(1, 0), (0, 1)]",
    ],
)
def test_it_agrees_with_the_compiler(session, expression):
    assert_same_tree(session, expression, check_every=97 if expression.startswith(("evolve", "prepare")) else 1)


@pytest.mark.parametrize(
    "expression",
    [
        "let u = coin (); u = coin () in (u, coin (), coin ())",
        "let (u, q) = peek (H (Init0 ())) in (q, if u then coin () else u)",
        "let toss () = (let b = coin () in b); (x, y) = (toss (), not (toss ())) in (x, y)",
        "map measure (map H (zeros 2))",
    ],
)
def test_lifts_have_the_names_that_pictures_give_them(session, expression):
    assert_same_tree(session, expression, same_names=True)


@pytest.mark.parametrize(
    "expression",
    ["vectorOracleOf 2 2 (\\v -> [xor (at 0 v) (at 1 v), at 0 v])", "phaseOracleOf 3 (\\v -> fromBits v < 3)"],
)
def test_an_oracle_has_the_compilers_matrix(session, expression):
    [(circuit, value, _)] = reductions(session, expression)
    box = Box(*[tuple(label.wire for label in labels) for labels in (circuit.inputs, labels_in(value))], circuit.ops)
    assert np.allclose(unitary(tree_of(box)).matrix, session.unitary(expression))


def test_the_primitives_of_the_other_dialect(pq, tmp_path):
    (tmp_path / "Own.dpq").write_text("""module Own where
data Bool = False | True
object Qubit
gate Init0 : Unit -> Qubit
gate H : Qubit -> Qubit
gate CNot : Qubit -> Qubit -> Qubit * Qubit
both : Circ(Qubit * Qubit, Qubit * Qubit)
both = box (Qubit * Qubit) (\\x -> let (a, b) = x in CNot a b)
run : Bool * Bool
run = runCirc both (False, True)
under : !(Qubit * Qubit -> Qubit * Qubit)
under x = let (a, b) = x in controlled (box Qubit H) a b
wrapped : Circ(Qubit * Qubit, Qubit * Qubit)
wrapped = withComputed (box Qubit (\\a -> CNot (Init0 ()) a)) both
""")
    pq(f':load "{tmp_path / "Own.dpq"}"')
    for name in "run", "under", "wrapped":
        assert_same_tree(pq.session, name)


def test_values_from_python(pq):
    pq.define("angles", [(0.5, True), (1.5, False)])
    pq.define("gate", cirq.Circuit(cirq.H(cirq.q(0)), cirq.CNOT(cirq.q(0), cirq.q(1))))
    assert_same_tree(pq.session, "gate (fold (\\q (t, b) -> when b (Rx t) q) (Init0 ()) angles, Init1 ())")


def test_statements_are_run_first_and_what_is_dropped_is_discarded(pq):
    pq(":set affine on\nlet (a, b, _) = (H (Init0 ()), Init1 (), Init0 ())\nlet u = measure a\nlet f = \\q -> CNOT b q")
    assert len(assert_same_tree(pq.session, "if u then Just (f (Init0 ())) else Nothing")) == 2


def test_the_check_of_a_step_can_fail(session):
    [(circuit, value, _)] = reductions(session, "H (Init0 ())")
    labels, qubit = set(circuit.outputs), circuit.outputs[0].type
    assert wires_used(value, qubit, labels) == labels
    for term, type in (
        (value, core.Ref(core.builtins.BIT)),
        (core.Pair(value, value), core.builtins.tensor(qubit, qubit)),
    ):
        with pytest.raises(Rejected):
            wires_used(term, type, labels)
