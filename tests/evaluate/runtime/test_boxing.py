"""Boxes, channels and the circuits made from them."""

import numpy as np
import pytest
from support.wellformed import check_tree

from pq_kernel.circuit.ops import Call


def calls(pq, expression):
    return [op for op in pq.circuit(expression).tree.rejoined().ops if isinstance(op, Call)]


def test_applying_a_box_records_one_step_under_its_name(pq):
    pq.use("bell")
    pq("turn = box Qubit (\\q -> H (T q))\nspin : Nat -> Circ(Qubit, Qubit)\nspin n = box Qubit (\\q -> iterate n T q)")
    found = calls(pq, "let local = box Qubit (\\q -> X q) in (box Unit bell (), local (spin 2 (turn (Init0 ()))))")
    assert [(call.box.name, call.box.size) for call in found] == [("bell", 4), ("turn", 2), ("spin", 2), ("local", 1)]


def test_wires_are_named_after_their_variables(pq):
    pq("f : Qubit * Vec Qubit 2 -> Qubit * Vec Qubit 2 * Qubit\nf (c, ts) = let extra = H (Init0 ()) in (c, ts, extra)")
    tree = pq.circuit("box (Qubit * Vec Qubit 2) f").tree
    assert [tree.input_names[wire] for wire in tree.inputs] == ["c", "ts[0]", "ts[1]"]
    assert tree.rejoined().end.names[3] == "extra"
    pq.use("bell")
    pq("let (a, b) = bell ()\nlet qs = zeros 2")
    assert pq.circuit().tree.rejoined().end.names == {0: "a", 1: "b", 2: "qs[0]", 3: "qs[1]"}


def test_a_box_may_start_end_and_permute_wires(pq):
    pq("c = box (Qubit * Qubit * Qubit) (\\(a, b, c) -> let () = Term1 b in (Meas c, Init1 (), a))")
    use = "c (Init0 (), Init1 (), Init1 ())"
    check_tree(pq.circuit(use).tree)
    pq.gives(use, {"(1, 1, 0)": 1})


def test_a_program_without_arguments_runs_at_each_mention(pq):
    pq("plus : Qubit\nplus = H (Init0 ())\nc = box Qubit H")
    assert pq.circuit("(plus, plus)").gate_counts() == {"Init0": 2, "H": 2}
    first, second = calls(pq, "c (c (Init0 ()))")
    assert first.box is second.box


def test_only_the_middle_of_a_conjugation_is_controlled(pq):
    pq("c = box (Qubit * Unit) (withComputed (box Qubit H) (\\(q, u) -> (Z q, u)))")
    assert np.allclose(pq.unitary("control c"), np.eye(4)[[0, 1, 3, 2]])
    assert pq.circuit("control c").gate_counts()["H"] == 2


def test_a_bit_controls_a_box(pq):
    pq.gives("controlBit (box Qubit X) (Meas (H (Init0 ())), Init0 ())", {"(0, 0)": 0.5, "(1, 1)": 0.5})


def test_exists_box_finds_the_shape_of_its_output(pq):
    pq("grow : Qubit -> (n : Nat) * Vec Qubit n\ngrow q = (3, q :: zeros 2)")
    pq.gives("let (n, c) = existsBox Qubit (\\n -> Vec Qubit n) grow in (n, c (Init1 ()))", {"(3, [1, 0, 0])": 1})


@pytest.mark.parametrize(
    ("body", "place"), [("let () = discard q in Init0 ()", "discard"), ("init (measure q)", "measure")]
)
@pytest.mark.parametrize("operation", ["reverse", "control"])
def test_a_hidden_measurement_is_refused_where_it_is_written(pq, body, place, operation):
    pq(f"data Held = Held (Circ(Qubit, Qubit))\nheld = Held (box Qubit (\\q -> {body}))")
    error = pq.rejects(f"case held of Held c -> {operation} c", "effect")
    assert error.labels[0].span.text == place


def test_a_channel_can_return_a_function_that_holds_a_qubit(pq):
    pq("keep = boxChan Qubit (\\q -> \\r -> CNOT q r)")
    pq.gives("(keep (Init1 ()) (Init0 ()), keep (Init0 ()) (Init0 ()))", {"(1, 1, (0, 0))": 1})


def test_a_box_that_reads_a_lifted_value_is_made_on_each_branch(pq):
    pq("let u = measure (H (Init0 ()))")
    pq("let c = reverse (box Qubit (\\q -> if u then X q else q))")
    pq.gives("(u, c (Init0 ()))", {"(False, 0)": 0.5, "(True, 1)": 0.5})


def test_dropping_a_function_discards_the_qubits_that_it_holds(pq):
    pq(":set affine on")
    use = "let q = Init0 (); r = Init1 (); f = \\x -> CNOT q x in r"
    assert pq.circuit(use).gate_counts() == {"Init0": 1, "Init1": 1, "Meas": 1, "Discard": 1}
    pq("let q = Init0 ()\nlet q = Init1 ()")
    assert pq.circuit().gate_counts() == {"Init0": 1, "Init1": 1, "Meas": 1, "Discard": 1}
    assert pq.status().qubits == 1


def test_a_type_that_mentions_wires_leaves_them_alone(pq):
    pq("""
        toNat : List Unit -> Nat
        toNat Nil = 0
        toNat (Cons _ rest) = S (toNat rest)
        let xs = Cons (Init0 ()) (Cons (Init0 ()) Nil)
    """)
    assert pq.circuit("box (Vec Qubit (toNat xs)) (map H)").gate_counts() == {"H": 2}
    assert pq.circuit().gate_counts() == {"Init0": 2}


def test_a_declared_gate_may_change_its_wires(pq):
    pq("gate Split Real : Qubit -> Bit * Qubit * Qubit")
    circuit = pq.circuit("Split 0.5 (Init0 ())")
    check_tree(circuit.tree)
    assert circuit.gate_counts() == {"Init0": 1, "Split": 1}


REFERENCE = """module Sample where
data Bool = True | False
data Nat = Z | S Nat
data Colour = Red | Green
object Qubit
gate Init0 : Unit -> Qubit
gate Term0 : Qubit -> Unit
gate H : Qubit -> Qubit
gate CNotGate Bool : Qubit -> Qubit -> Qubit * Qubit
controlled Not_g : Qubit -> Qubit

flip : ! (Qubit * Qubit * Qubit -> Qubit * (Qubit * Qubit))
flip x =
  let (t, a, b) = x
      (a, b) = CNotGate False a b
  in Not_g t (a, b)

simulate : ! (Bool * Bool * Bool -> Bool * (Bool * Bool))
simulate x = runCirc (box (Qubit * Qubit * Qubit) flip) x

assertZero : ! (Bool -> Unit)
assertZero b = runCirc (box Qubit Term0) b

turned : ! (Bool -> Bool)
turned b = runCirc (box Qubit H) b

toffoli : ! (Qubit -> Qubit * Qubit -> Qubit * (Qubit * Qubit))
toffoli t cs = controlled (box Qubit (\\ q -> let (q, u) = Not_g q () in q)) t cs

withAncilla : Circ(Unit * Qubit, Unit * Qubit)
withAncilla = withComputed (box Qubit (\\ q -> (H q, Init0 ()))) (box (Unit * Qubit) (\\ x -> x))

wasted = Term0 (Init0 ())

red : ! (Colour -> Nat)
red c = case c of
          Red -> 2
"""


def test_a_reference_file_runs(pq, tmp_path):
    (tmp_path / "Sample.dpq").write_text(REFERENCE)
    pq(f':load "{tmp_path / "Sample.dpq"}"')
    assert pq.value("simulate (False, True, True)") == (True, (True, True))
    assert pq.value("simulate (False, True, False)") == (False, (False, False))
    pq.gives("toffoli (Init0 ()) (H (Init0 ()), Init0 ())", {"(0, (0, 0))": 0.5, "(0, (1, 0))": 0.5})
    assert pq.circuit("withAncilla").gate_counts() == {"H": 2, "Init0": 1, "Term0": 1}
    assert pq.circuit("wasted").gate_counts() == {}
    assert pq.value("(red Red, assertZero False)") == (2, ())
    assert pq.rejects("red Green", "runtime").line == 36
    assert "Term0" in pq.rejects("assertZero True", "runtime").message
    assert "`H`" in pq.rejects("turned True", "runtime").message


def test_values_from_python(pq):
    pq.session.define("angles", [1, 0.5, -2])
    pq.session.define("table", [(1, True), (2, False)])
    pq.session.define("flip", np.array([[0, 1], [1, 0]], dtype=complex))
    assert (pq.type_of("angles"), pq.value("angles")) == ("Vec Real 3", [1.0, 0.5, -2.0])
    assert pq.value("table") == [(1, True), (2, False)]
    pq.gives("control flip (Init1 (), Init0 ())", {"(1, 1)": 1})


@pytest.mark.parametrize(
    ("circuit", "name"),
    [
        ("box Qubit (Ry 1.2)", ""),
        ("box Qubit Z", ""),
        ("turn 0.3", ""),
        ("let c = box Qubit (Ry 1.2) in c", "c"),
        ("tilt", "tilt"),
    ],
)
def test_a_box_of_one_gate_has_no_name_that_would_hide_its_angle(pq, circuit, name):
    pq("turn angle = box Qubit (Phase angle)\ntilt = box Qubit (Ry 0.5)")
    assert pq.circuit(f"unbox ({circuit}) (Init0 ())").tree.rejoined().ops[-1].box.name == name
