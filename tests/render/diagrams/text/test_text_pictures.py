"""Each circuit beside its text picture."""

import math
from textwrap import dedent

import pytest
from support.drawings import boxed, call, circuit, doubled, endless, fourier, gate, measured, teleport

from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.ops import Conditional, DynLift
from pq_kernel.circuit.transforms.controlled_boxes import controlled_box
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.errors import PQError
from pq_kernel.render.diagrams.circuit_diagram import circuit_picture
from pq_kernel.render.notation.terminal_text import cells


def looks(tree, expected, width=100, unicode=True, **options):
    assert circuit_picture(tree, **options).text(width, unicode) == dedent(expected).strip("\n")


def fair(paths):
    return {path: 0.5 ** len(path) for path in paths}


def test_teleportation_as_a_tree():
    expected = """
        teleport : Circ(Qubit, Qubit)
        q ───────────────●──┤H├──┤M╞══(z)
                         │
        a   |0⟩──┤H├──●──⊕─────────────────
                      │
        b   |0⟩───────⊕────────────────────
        ├─ z = 0
        │  a ──┤M╞══(x)
        │
        │  b ────────────
        │  ├─ x = 0
        │  │  b ──────  ↦ b (p = 1/4)
        │  └─ x = 1
        │     b ──┤X├──  ↦ b (p = 1/4)
        └─ z = 1
           a ──┤M╞══(x)

           b ────────────
           ├─ x = 0
           │  b ──┤Z├──  ↦ b (p = 1/4)
           └─ x = 1
              b ──┤X├──┤Z├──  ↦ b (p = 1/4)
        Probabilities are for inputs of |0⟩.
    """
    looks(teleport(), expected, probabilities=fair)


def test_teleportation_with_conditions():
    expected = """
        q ───────────────●──┤H├──┤M╞══(z)═══●
                         │                  ║
        a   |0⟩──┤H├──●──⊕──┤M╞══(x)═══●    ║
                      │                ║    ║
        b   |0⟩───────⊕───────────────┤X├──┤Z├──
    """
    looks(teleport(), expected, view="conditions", title="")


def test_ascii():
    expected = """
        q ------------------@---[H]--[M]==(z)===@
                            |                   :
        a   |0>--[H]---@---(+)--[M]==(x)===@    :
                       |                   :    :
        b   |0>-------(+)-----------------[X]--[Z]--
    """
    looks(teleport(), expected, unicode=False, view="conditions", title="")


def test_the_standard_symbols():
    ops = [gate("Init1", 3), gate("CZ", 0, 1), gate("SWAP", 0, 2), gate("CCX", 0, 1, 2), gate("Tdg", 1)]
    ops += [gate("X", 3, controls=((Qubit(2), False),)), gate("Rz", 0, by=(3 * math.pi / 4,)), gate("Term1", 3)]
    expected = """
        a ──●──╳───●───┤Rz(3π/4)├──────────
            │  │   │
        b ──●──┼───●──────┤T†├─────────────
               │   │
        c ─────╳───⊕───────○───────┤M╞══╡
                           │
                  |1⟩──────⊕───────|1⟩
    """
    looks(circuit("a b c", [*ops, gate("Meas", 2), gate("Discard", 2)]), expected)


def test_a_condition_is_tied_to_each_of_its_measurements():
    u, s = variable(0), variable(1)
    ops = [
        *measured(0, "u"),
        *measured(1, "s"),
        Conditional(u ^ s, [gate("X", 2)]),
        Conditional(~u & s, [gate("H", 2)]),
    ]
    expected = """
        a ──┤M╞══(u)═══════■═════════○
                           ║         ║
        b ──┤M╞══(s)══(if u xor s)═══●
                           ║         ║
        c ────────────────┤X├───────┤H├──
    """
    looks(circuit("a b c", ops), expected, view="conditions")


def nested():
    inner = boxed("f", 2, [gate("H", 0), gate("CNOT", 0, 1)])
    outer = boxed("g", 2, [call(inner, 1, 0), gate("T", 0)])
    ops = [call(outer, 2, 0, controls=((Qubit(3), True),)), call(controlled_box(inner), 0, 1, 2), gate("X", 0)]
    return circuit("a b c d", ops)


def test_closed_boxes():
    expected = """
            ┌────┐
        a ──┤1 g ├────●────┤X├──
            │    │  ┌─┴─┐
        b ──┼────┼──┤ f ├───────
            │    │  │   │
        c ──┤0   ├──┤   ├───────
            └─┬──┘  └───┘
        d ────●─────────────────
    """
    looks(nested(), expected)


def test_opened_boxes():
    expected = """
            ╭ g ╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╮
            ╎ ╭ f ╌╌╌╌╌╮        ╎  ╭ control f ╮
        a ──────┤H├──●────────────────●────●──────┤X├──
            ╎ ╎  │   │ ╎        ╎  ╎  │    │   ╎
        b ───────┼───┼───────────────┤H├───●───────────
            ╎ ╎  │   │ ╎        ╎  ╎       │   ╎
        c ───────┼───⊕────┤T├──────────────⊕───────────
            ╎ ╎  │   │ ╎   │    ╎  ╰╌╌╌╌╌╌╌╌╌╌╌╯
        d ───────●───●─────●───────────────────────────
            ╎ ╰╌╌╌╌╌╌╌╌╯        ╎
            ╰╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╯
    """
    looks(nested(), expected, depth=2)


def test_a_long_circuit_wraps():
    expected = """
        q[0] ──┤H├──┤R2├──┤R3├──⋯
                     │     │
        q[1] ────────●─────┼────⋯
                           │
        q[2] ──────────────●────⋯

        q[0] ⋯──────────────────

        q[1] ⋯──┤H├──┤R2├───────
                      │
        q[2] ⋯────────●────┤H├──
    """
    looks(fourier(3), expected, width=36)


def test_new_gates_stand_out_and_idle_wires_are_bundled():
    expected = """
         w0…w19 /20 ━━━━━━━━━━

                w20 ──┤H├──●──
                           │
         w21…w29 /9 ━━━━━━━┿━━
                           │
                w30 ───────⊕──
                           ^
        w31…w49 /19 ━━━━━━━━━━
        ^ new
        A thick line is a bundle of wires. `:draw wires=N` shows more rows.
    """
    names = " ".join(f"w{index}" for index in range(50))
    looks(circuit(names, [gate("H", 20), gate("CNOT", 20, 30)], new_from=1), expected)


def test_a_result_in_another_order_is_spelt_out():
    expected = """
        a ──┤H├──

        b ───────
        ↦ (b, a)
    """
    looks(circuit("a b", [gate("H", 0)], ["(", Qubit(1), ", ", Qubit(0), ")"]), expected)


def test_a_sampled_lift_shows_its_outcome():
    looks(circuit("a", measured(0, "u", outcome=True)), "a ──┤M╞══(u = 1)")


def forking(build):
    root = Segment([DynLift(Bit(0), "u")], Fork(variable(0), build))
    return Tree((Bit(0), Qubit(1)), lambda: root, lambda: root, {0: "m", 1: "q"})


def test_leaves_show_their_types_where_these_differ():
    leaves = Segment([], Leaf((Qubit(1),), {}, "Qubit")), Segment([gate("Meas", 1)], Leaf((Bit(1),), {}, "Bit"))
    expected = """
        m ══(u)

        q ───────
        ├─ u = 0
        │  q ──────  ↦ q : Qubit
        └─ u = 1
           q ──┤M╞══  ↦ q : Bit
    """
    looks(forking(leaves.__getitem__), expected)


def test_a_branch_that_fails_says_so_and_spares_the_other():
    def build(answer):
        if answer:
            raise PQError("runtime", "division by zero")
        return Segment([gate("H", 1)], Leaf((Qubit(1),)))

    text = circuit_picture(forking(build)).text()
    assert "┤H├" in text and "fails: division by zero" in text


def test_an_endless_tree_is_cut_and_says_what_is_missing():
    text = circuit_picture(endless(), probabilities=fair).text()
    assert text.count("↦ q") == 3
    assert text.endswith("Cut short: 1 branch, reached with probability 1/8. `:draw branches=8` shows more.")
    assert circuit_picture(endless(), branches=8).text().count("↦ q") == 7


def test_thirty_lifts_are_drawn_rejoined_unless_the_tree_is_asked_for():
    ops = [op for w in range(1, 31) for op in (gate("Init0", w), *measured(w, f"u{w}"))]
    tree = circuit("q", ops)
    assert "Its 2^30 branches are drawn rejoined" in circuit_picture(tree).text()
    assert "Cut short: 8 branches" in circuit_picture(tree, view="tree").text()


def test_a_huge_circuit_gets_a_summary_and_a_window():
    text = circuit_picture(doubled(40), depth=40, start=11, gates=5).text()
    assert text.count("┤T├") == 5
    assert "1,099,511,627,776 gates in all" in text and "Steps 11 to 15 of" in text and "`:draw start=16`" in text


def test_wide_characters_keep_the_wires_aligned():
    lines = circuit_picture(circuit("量子 b", [call(boxed("箱", 1, [gate("H", 0)]), 0), gate("CZ", 0, 1)])).text()
    assert len({cells(line[: line.index("●")]) for line in lines.splitlines() if "●" in line}) == 1


@pytest.mark.parametrize("options", [{"view": "forest"}, {"depth": -1}, {"gates": 0}, {"branches": 10**6}])
def test_bad_options_are_refused_with_a_hint(options):
    with pytest.raises(PQError) as refusal:
        circuit_picture(teleport(), **options)
    assert next(iter(options)) in refusal.value.message and refusal.value.hint
