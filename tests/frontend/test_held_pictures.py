"""What the extension is told about a circuit's picture."""

import json
import re
from pathlib import Path

import cirq
import numpy as np
import pytest

from pq_kernel import Session
from pq_kernel.backends.queries import midway_states
from pq_kernel.backends.queries.state_trace import state_trace
from pq_kernel.frontend import channel, held_pictures
from pq_kernel.frontend.cell_place import CellPlace
from pq_kernel.frontend.notebook_cells import NotebookCells
from pq_kernel.render.canvas import palette

SVG = "image/svg+xml"
BOXES = """
pair = box (Qubit * Qubit) (\\(a, b) -> CNOT (Ry 0.7 a) (T (H b)))
twice = box (Qubit * Qubit) (\\(a, b) -> let (a, b) = pair (a, b) in pair (b, a))
box (Qubit * Qubit * Qubit) (\\(k, a, b) ->
  let (a, b) = twice (a, b)
      (k, (b, a)) = control pair (H k, (b, a))
      (a, b) = reverse pair (a, b)
  in (k, a, b))
"""
TELEPORT = """
teleport : Qubit -> Qubit
teleport q =
  let (a, b) = CNOT (H (Init0 ())) (Init0 ())
      (q, a) = CNOT q a
      (m, n) = (Meas (H q), Meas a)
      z = dynlift m
      x = dynlift n
      b = if x then X b else b
  in if z then Z b else b
"""
SENT = np.array([np.cos(0.4), np.sin(0.4)])


class Explored:
    """The last picture of a cell, asked about through the channel."""

    def __init__(self, *texts, cells=None, cell="a"):
        self.cells = cells or NotebookCells(Session())
        for text in texts[:-1]:
            self.cells.session.execute(text)
        output = self.cells.execute(CellPlace(cell), texts[-1], texts[-1])[-1]
        self.picture = output.picture
        self.name = self.cells.pictures.metadata(output, CellPlace(cell, (cell,)))[SVG]["pq-kernel"]
        self.choices = {"boxes": [], "folded": [], "grown": []}

    def ask(self, request="drawing", **more):
        sent = {"request": request, "picture": self.name, **self.choices, **more}
        return json.loads(json.dumps(channel.answer(self.cells, sent)))["reply"]

    def regions(self, *kinds):
        return [region for region in self.ask()["regions"] if region["kind"] in kinds]

    def labels(self, *kinds):
        return [region["label"] for region in self.regions(*kinds)]

    def click(self, box):
        self.choices["boxes"].append({**box, "open": box["kind"] == "closed"})

    def open_all(self):
        while closed := self.regions("closed"):
            self.click(closed[0])

    def cases(self, step):
        """The states that the reply was drawn from."""
        found, real = [], midway_states.midway_states
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(midway_states, "midway_states", lambda *given: found.append(real(*given)) or found[0])
            assert "svg" in self.ask("state", step=step)
        return found[0].cases


def test_one_call_opens_and_closes_and_the_others_stay():
    circuit = Explored(BOXES)
    first = circuit.ask()
    assert circuit.labels("closed") == ["twice a b", "pair a b controlled by k", "pair† a b"]
    circuit.click(circuit.regions("closed")[0])
    circuit.click(circuit.regions("closed")[1])
    assert circuit.labels("opened") == ["twice", "pair"]
    assert circuit.labels("gate", "closed")[:6] == [
        *("pair a b", "Ry(0.7) b", "H a", "T a", "CNOT a controlled by b", "H k"),
    ]
    circuit.click(circuit.regions("opened")[0])
    assert circuit.ask() == first and first["svg"] == circuit.picture.svg()


def test_a_box_that_a_depth_opened_can_be_closed():
    circuit = Explored(BOXES.replace("\nbox (Qubit * Qubit * Q", "\nall = box (Qubit * Qubit * Q"), ":draw depth=2 all")
    circuit.click(circuit.regions("opened")[1])
    assert circuit.labels("closed") == ["pair a b"]


def test_each_step_has_the_state_that_cirq_and_the_step_command_give():
    circuit = Explored(BOXES)
    k, a, b = cirq.LineQubit.range(3)

    def pair(a, b):
        return [cirq.ry(0.7)(a), cirq.H(b), cirq.T(b), cirq.CNOT(a, b)]

    controlled = [gate.controlled_by(k) for gate in pair(a, b)]  # `twice` has exchanged the names
    gates = [*pair(a, b), *pair(b, a), cirq.H(k), *controlled, *cirq.inverse(pair(b, a))]
    expected = [cirq.Circuit(gates[:count]).unitary([k, a, b], [k, a, b])[:, 0] for count in range(1, len(gates) + 1)]
    for step, count in zip(circuit.regions("gate", "closed"), (8, 9, 13, 17), strict=True):
        assert np.allclose(circuit.cases(step)[0].ket, expected[count - 1])
    circuit.open_all()
    traced = state_trace(circuit.picture._tree).steps[1:]
    for step, ket, row in zip(circuit.regions("gate"), expected, traced, strict=True):
        [state] = circuit.cases(step)
        assert state.qubits == ("k", "a", "b") and np.allclose(state.ket, ket)
        assert np.allclose(state.ket, row.states[0].ket)


def test_each_branch_of_teleportation_has_the_state_that_was_sent():
    circuit = Explored(TELEPORT, "teleport (Ry 0.8 (Init0 ()))")
    for branch in ("00", "01", "10", "11"):
        [state] = circuit.cases({"branch": branch, "at": None})
        assert abs(np.vdot(state.ket, SENT)) == pytest.approx(1) and state.probability == pytest.approx(1 / 4)
    [uncorrected] = circuit.cases({"branch": "01", "at": []})
    assert abs(np.vdot(uncorrected.ket, SENT[::-1])) == pytest.approx(1)
    assert "z = 0, x = 1, probability 1/4" in circuit.ask("state", step={"branch": "01", "at": None})["alt"]


def test_a_rejoined_circuit_has_a_state_for_each_outcome():
    circuit = Explored(TELEPORT, ":draw view=conditions teleport (Ry 0.8 (Init0 ()))")
    *_, lift, flip, last = circuit.regions("gate")
    x, z = cirq.unitary(cirq.X), cirq.unitary(cirq.Z)
    for step, errors in ((lift, {"x": x, "z": z}), (flip, {"z": z}), (last, {})):
        cases = circuit.cases(step)
        assert len({case.condition for case in cases}) == 4
        for case in cases:
            ket = SENT
            for name, error in errors.items():
                ket = error @ ket if case.lifted[name] else ket
            assert abs(np.vdot(case.ket, ket)) == pytest.approx(1) and case.probability == pytest.approx(1 / 4)


def test_many_lifts_are_mixed_and_the_picture_says_so():
    circuit = Explored(TELEPORT, "teleport (teleport (teleport (teleport (teleport (Ry 0.8 (Init0 ()))))))")
    end = {"branch": "", "at": None}
    assert [abs(np.vdot(case.ket, SENT)) for case in circuit.cases(end)] == pytest.approx([1] * 8)
    assert "7 earlier lifts are mixed" in circuit.ask("state", step=end)["alt"]


def test_a_step_inside_a_conditional_box_with_an_ancilla():
    kick = "kick = box Qubit (\\q -> let (q, s) = CNOT q (Init0 ()); (q, s) = CNOT q (S s); () = Term0 s in q)"
    toss = ":draw view=conditions let q = H (Init0 ()) in if measure (H (Init0 ())) then kick q else q"
    circuit = Explored(kick, toss)
    circuit.open_all()
    [step] = [region for region in circuit.regions("gate") if region["label"].startswith("S")]
    tails, heads = circuit.cases(step)
    assert abs(np.vdot(tails.ket, [1, 0, 1, 0])) ** 2 == pytest.approx(2)
    assert abs(np.vdot(heads.ket, [1, 0, 0, 1j])) ** 2 == pytest.approx(2)


def test_a_step_of_a_long_session_is_the_gate_that_is_drawn():
    circuit = Explored("let q = Init0 ()", *["let q = Ry 0.01 q"] * 70, "let q = Ry 0.5 q")
    *_, before, last = circuit.regions("gate")
    assert circuit.cases(before)[0].ket[1] == pytest.approx(np.sin(0.35))
    assert circuit.cases(last)[0].ket[1] == pytest.approx(np.sin(0.6))
    assert circuit.ask()["earlier"] and circuit.ask(start=1)["regions"][0]["label"] == "Init0 q"


def test_folding_hides_a_subtree_and_keeps_its_probability():
    circuit = Explored(TELEPORT, "box Qubit teleport")
    circuit.choices["folded"] = ["1"]
    assert circuit.labels("edge") == ["z = 0", "x = 0", "x = 1"] and set(circuit.labels("folded")) == {"z = 1"}
    assert "If z = 1: no gates; ⋯ folded: 2 branches; probability 1/2." in circuit.ask()["alt"]
    assert circuit.ask()["likeliest"] == "00"  # the slider takes a branch that can be seen


def test_an_endless_tree_grows_where_it_was_cut():
    again = "again : Qubit -> Qubit\nagain q = if measure (H (Init0 ())) then again (X q) else q"
    circuit = Explored(again, "box Qubit again")
    for depth in (3, 4, 5):
        [cut] = circuit.regions("cut")
        [state] = circuit.cases({"branch": cut["branch"][:-1] + "0", "at": None})
        assert state.probability == pytest.approx(2**-depth) and abs(state.ket[(depth - 1) % 2]) == pytest.approx(1)
        circuit.choices["grown"].append(cut["branch"])


def test_a_wire_with_no_name_keeps_its_number_when_another_ends():
    circuit = Explored("(Term0 (Init0 ()), H (Init0 ()))")
    assert circuit.cases({"branch": "", "at": None})[0].qubits == ("q1",)


@pytest.mark.parametrize(
    ("text", "branch", "said"),
    [
        ("box Qubit (\\q -> if measure q then Init1 () else Init0 ())", "1", "cannot happen from inputs of |0⟩"),
        ("box (Vec Qubit 40) (map H)", "", "too many qubits"),
        ("gate Mystery : Qubit -> Qubit\nbox Qubit (\\q -> H (Mystery q))", "", "`Mystery`"),
        ("box Qubit H", "0", "no state"),
    ],
)
def test_a_state_that_cannot_be_shown_is_explained(text, branch, said):
    assert said in Explored(text).ask("state", step={"branch": branch, "at": None})["note"]


def test_a_gate_gives_its_line_and_a_box_its_first():
    circuit = Explored(BOXES)
    box, gate, *_ = [region["source"] for region in circuit.regions("gate", "closed")]
    assert gate["place"] == "From cell 1, line 6" and gate["marked"].startswith("H")
    assert gate["before"] + gate["marked"] + gate["after"] == "(k, (b, a)) = control pair (H k, (b, a))"
    assert box["place"] == "Its first gate is from cell 1, line 2" and box["marked"].startswith("Ry")


def test_a_gate_of_the_library_or_of_openqasm_gives_its_own_file(tmp_path):
    (tmp_path / "bell.qasm").write_text('OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\nh q[0];\ncx q[0],q[1];\n')
    source = Explored(f'import "{tmp_path / "bell.qasm"}"', ":draw main").regions("gate")[-1]["source"]
    assert (source["place"], source["marked"]) == ("From bell.qasm, line 5", "cx q[0],q[1];")
    source = Explored('import "fourier"', "box (Vec Qubit 2) qft").regions("gate")[0]["source"]
    assert source["place"].startswith("From fourier.pq, line") and source["marked"] == "H"


@pytest.mark.parametrize("junk", [None, 3, "x", [[]], {"at": [99]}, [{"at": [0, 99, -1], "branch": 1}], {"at": ["a"]}])
def test_malformed_requests_are_answered(junk):
    circuit = Explored("box Qubit H")
    for key in ("boxes", "folded", "grown", "start", "step"):
        assert circuit.ask(**{key: junk}).keys() & {"svg", "note"}
    assert circuit.ask(picture=junk) is None


def test_the_store_is_bounded_and_a_cell_that_runs_again_lets_go(monkeypatch):
    monkeypatch.setattr(held_pictures, "MOST_HELD", 2)
    cells = NotebookCells(Session())
    first, second = [Explored("box Qubit H", cells=cells, cell=cell) for cell in "ab"]
    first.ask()
    third = Explored("box Qubit H", cells=cells, cell="c")
    assert first.ask() and third.ask() and second.ask() is None
    cells.execute(CellPlace("a"), "1", "1")
    assert first.ask() is None and third.ask()


def test_without_the_extension_nothing_is_held_or_added():
    cells = NotebookCells(Session())
    [output] = cells.execute(CellPlace("a"), "", "box Qubit H")
    assert cells.pictures.metadata(output, CellPlace("a")) == output.metadata()


def test_every_named_colour_has_a_dark_shade():
    table = (Path(__file__).parents[2] / "extension/src/pictures/darkColours.ts").read_text("utf-8")
    named = {colour for name, colour in vars(palette).items() if name.isupper() and isinstance(colour, str)}
    assert named - set(re.findall(r"'(#\w+)':", table)) == {palette.ON_PALE}
