"""What must hold of every layout, on seeded random circuits."""

import random
from itertools import combinations

import pytest
from support.drawings import boxed, call, circuit, doubled, fourier, gate, measured, random_circuit

from pq_kernel.circuit.ops import Conditional, DynLift
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.scene import Rectangle, Text
from pq_kernel.render.diagrams.circuit_diagram import circuit_picture
from pq_kernel.render.diagrams.vector.vector_symbols import BLOCK, METER, PLAIN_GATE, TURNING_GATE
from pq_kernel.render.notation.terminal_text import cells

SEEDS = range(40)


def example(seed, widest=7):
    rng = random.Random(seed)
    return random_circuit(rng, rng.randint(1, widest), rng.randint(1, 40))


def assorted(seed):
    """A random circuit under random options, so that windows, bundles and trees all come up."""
    rng = random.Random(-seed)
    return circuit_picture(
        example(seed, rng.choice([4, 12])),
        view=rng.choice(["auto", "tree", "conditions"]),
        depth=rng.choice([None, 0, 1, 5]),
        start=rng.choice([None, None, 7]),
        gates=rng.choice([None, 15]),
        wires=rng.choice([None, 4]),
    )


def whole(tree, depth=9):
    return circuit_picture(tree, view="conditions", depth=depth, gates=5000, wires=500).trunk.layout


def cells_of(placed):
    return {(row, placed.column) for row in range(placed.top, placed.bottom + 1)}


@pytest.mark.parametrize("seed", SEEDS)
def test_glyphs_never_overlap_and_sit_on_unbroken_wires(seed):
    for panel in assorted(seed).trunk.everything():
        layout = panel.layout
        taken = [cell for placed in layout.placed_glyphs for cell in cells_of(placed)]
        assert len(taken) == len(set(taken))
        for glyph, column in layout.placed_glyphs:
            for part in glyph.parts:
                entering, leaving = layout.strands[part.row][column : column + 2]
                assert (entering and entering.kind, leaving and leaving.kind) == (part.before, part.after)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_outline_holds_its_own_glyphs_and_no_others(seed):
    layout = whole(example(seed))
    for outline in layout.outlines:
        rows, columns = range(outline.top, outline.bottom + 1), range(outline.first, outline.last + 1)
        inside = {(row, column) for row in rows for column in columns}
        for placed in layout.placed_glyphs:
            assert (
                cells_of(placed) <= inside
                if outline.enclosure in placed.glyph.enclosures
                else not cells_of(placed) & inside
            )


def test_an_ancilla_does_not_start_inside_an_outline_that_it_only_passes_through():
    box = boxed("f", 2, [gate("H", 0)] * 3)
    ops = [gate("Init0", 1), gate("Init0", 2), call(box, 0, 2), gate("CZ", 0, 1), gate("Term0", 1)]
    layout = whole(circuit("a", ops))
    assert layout.placed_glyphs[0].column < layout.outlines[0].first


def flat_wires(tree):
    """For each gate of the flattened circuit, its name and its wires, with the bits that its condition reads."""
    for op in flatten(tree.rejoined().ops):
        if isinstance(op, DynLift):
            yield "dynlift", {op.bit}
            continue
        for each in op.ops if isinstance(op, Conditional) else [op]:
            always = each.gate.spec.role in ("init", "term") or not isinstance(op, Conditional)
            read = () if always else op.condition.variables
            if not isinstance(op, Conditional) or op.condition.constant is not False:
                is_block = each.gate.spec.symbol == "box" and len(each.gate.meaning.targets) > 1
                yield (
                    each.gate.label if is_block else each.gate.name,
                    {*each.wires, *(wire for wire, _ in each.controls), *read},
                )


@pytest.mark.parametrize("seed", SEEDS)
def test_following_a_drawn_wire_meets_the_flattened_circuits_gates_in_order(seed):
    tree = example(seed)
    layout, expected = whole(tree), list(flat_wires(tree))
    assert [placed.glyph.name for placed in layout.placed_glyphs] == [name for name, _ in expected]
    true_histories, drawn_histories, current = {}, [], {}
    for number, (_, wires) in enumerate(expected):
        for wire in wires:
            true_histories.setdefault(wire, []).append(number)
    # Only rows and columns are read here, as a person would read them.
    for number, placed in sorted(enumerate(layout.placed_glyphs), key=lambda numbered: numbered[1].column):
        for part in placed.glyph.parts:
            if part.before is None or part.row not in current:
                drawn_histories.append(current.setdefault(part.row, []) if part.before else [])
                current[part.row] = drawn_histories[-1]
            current[part.row].append(number)
            if part.before and layout.strands[part.row][0] and len(current[part.row]) == 1:
                assert part.row in expected[number][1]
    assert sorted(drawn_histories) == sorted(true_histories.values())


def test_every_reader_of_a_bit_is_right_of_its_measurement():
    readers = 0
    for seed in SEEDS:
        placed_glyphs = whole(example(seed), depth=0).placed_glyphs
        written = {p.wire: placed.column for placed in placed_glyphs for p in placed.glyph.parts if p.symbol == "meter"}
        for placed in placed_glyphs:
            for part in placed.glyph.parts:
                if part.before == "bit":
                    assert placed.column > written[part.wire]
                    readers += 1
    assert readers > 100


def test_a_gate_after_a_sampled_lift_is_drawn_after_it():
    meter, lift, flip = whole(circuit("a b", [*measured(0, "u", outcome=True), gate("X", 1)])).placed_glyphs
    assert meter.column < lift.column < flip.column


def test_independent_gates_share_a_column():
    ops = [gate("H", 0), gate("CNOT", 0, 2), gate("H", 1), gate("X", 3)]
    assert [placed.column for placed in whole(circuit("a b c d", ops)).placed_glyphs] == [0, 1, 0, 0]


def test_a_closed_box_numbers_its_ports_in_argument_order():
    (placed,) = whole(circuit("a b c d", [call(boxed("f", 3, [gate("H", 0)]), 3, 0, 1)]), depth=0).placed_glyphs
    assert [(port.row, port.label) for port in placed.glyph.ports] == [(0, "1"), (1, "2"), (3, "0")]


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_windows_in_turn_show_every_glyph_once(seed):
    tree, seen = example(seed), []
    names = [placed.glyph.name for placed in whole(tree).placed_glyphs]
    for start in range(1, len(names) + 1, 7):
        panel = circuit_picture(tree, view="conditions", depth=9, start=start, gates=7, wires=500).trunk
        seen += [placed.glyph.name for placed in panel.layout.placed_glyphs]
    assert seen == names


def test_a_bundled_circuit_accounts_for_every_gate_and_wire():
    layout = circuit_picture(fourier(60)).trunk.layout
    assert sum(placed.glyph.gates for placed in layout.placed_glyphs) == 60 * 61 // 2
    assert sum(row[0].size for row in layout.strands) == 60


def test_a_bundle_counts_the_wires_that_are_alive_at_each_place():
    ops = [*(gate("H", wire) for wire in range(30)), *(gate("Init0", wire) for wire in range(30, 100))]
    layout = circuit_picture(circuit(" ".join(f"w{index}" for index in range(30)), ops)).trunk.layout
    assert [sum(row[end].size for row in layout.strands if row[end]) for end in (0, -1)] == [30, 100]


@pytest.mark.parametrize("wires", [1, 100])
def test_the_window_of_a_long_session_holds_the_new_gates(wires):
    old = [gate("T", index % wires) for index in range(5000)]
    names = " ".join(f"w{index}" for index in range(wires))
    placed_glyphs = circuit_picture(
        circuit(names, [*old, gate("H", 0), gate("X", 0)], new_from=5000)
    ).trunk.layout.placed_glyphs
    assert [placed.glyph.name for placed in placed_glyphs if placed.glyph.new] == ["H", "X"]
    assert len(placed_glyphs) < 30


def test_a_window_deep_inside_a_trillion_gates():
    window = circuit_picture(doubled(40), depth=50, start=2**40 - 2).trunk.window
    assert (window.length, [glyph.name for glyph in window.rows.glyphs]) == (2**40, ["T"] * 3)


def test_boxes_nested_beyond_the_recursion_limit_open():
    box = boxed("leaf", 1, [gate("H", 0)])
    for _ in range(3000):
        box = boxed("wrapper", 1, [call(box, 0)])
    assert "┤H├" in circuit_picture(circuit("q", [call(box, 0)]), depth=5000).text()


@pytest.mark.parametrize("seed", SEEDS)
def test_text_fits_its_width_without_being_cut(seed):
    picture = assorted(seed)
    for width, unicode in ((60, True), (80, False), (200, True)):
        assert max(map(cells, picture._lines(width, unicode))) <= width
        assert unicode or picture.text(width, unicode).isascii()
    assert max(map(cells, picture.text(20).splitlines())) <= 20


def apart(a, b):
    return a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_painted_boxes_and_words_neither_collide_nor_leave_the_page(seed):
    scene = assorted(seed).scene
    gates = [s for s in scene.marks if isinstance(s, Rectangle) and s.style in (BLOCK, METER, PLAIN_GATE, TURNING_GATE)]
    boxes = [(s.x, s.y, s.x + s.width, s.y + s.height) for s in gates]
    texts = [s for s in scene.marks if isinstance(s, Text)]
    words = [(s.x, s.y - 0.66 * s.size, s.x + typesetting.width(s.line, s.size), s.y) for s in texts]
    for bounds in (boxes, words):
        assert all(apart(a, b) for a, b in combinations(bounds, 2))
        assert all(b[0] >= 0 and b[1] >= 0 and b[2] <= scene.width and b[3] <= scene.height for b in bounds)
