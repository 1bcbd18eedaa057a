"""The command table, options and settings."""

from pathlib import Path

import pytest

from pq_kernel import PQError, Session
from pq_kernel.limits import MEANINGS, Limits
from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.state.settings import SETTINGS

DOCS = Path(__file__).parents[3] / "docs" / "reference"


def said(pq, cell):
    return "\n".join(output.text for output in pq(cell))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_in_the_help_run(name, tmp_path):
    session = Session(tmp_path)
    shown = session.execute(f":help {name}")[0].text
    assert f":{name}" in "".join(COMMANDS[name].examples)
    for example in COMMANDS[name].examples:
        assert all(line in shown for line in example.splitlines())
        assert all(output.text and output.mimebundle() for output in session.execute(example))


def test_the_manual_names_every_command_option_setting_and_limit():
    manual, limits = (DOCS / "commands.md").read_text("utf-8"), (DOCS / "limits.md").read_text("utf-8")
    options = {option.name for command in COMMANDS.values() if command.name != "cell" for option in command.options}
    names = [f"`:{name}" for name in COMMANDS] + [f"`{name}`" for name in (options | set(SETTINGS)) - set(MEANINGS)]
    assert [name for name in names if name not in manual] == []
    assert [name for name, value in Limits()._asdict().items() if f"`{name}` | {value:,} |" not in limits] == []


def test_every_offered_value_is_accepted():
    for option in [*SETTINGS.values(), *(option for command in COMMANDS.values() for option in command.options)]:
        for example in option.examples:
            assert option.value(example) is not None or example == "none"


def test_prefixes_and_shorthands(pq):
    assert said(pq, ":t H") == said(pq, ":ty H") == "H : Qubit -> Qubit"
    assert "`:context` or `:count`" in pq.rejects(":co", "scope").message
    assert said(pq, ":ex qasm H").startswith("OPENQASM")
    pq(":q\nnowhere")
    assert pq.finished


@pytest.mark.parametrize(
    ("cell", "column", "words"),
    [
        (":rnu H", 1, "`:run`"),
        (":exit", 1, "`:quit`"),
        (":run shot=5 H", 6, "`shots`"),
        (":run shots=many H", 12, "whole number"),
        (":run shots=0 H", 12, "from 1"),
        (":run shots=1 shots=2 H", 14, "twice"),
        (":run shots=1 Init0 () shots=5", 23, "twice"),
        (":run --shots 5 Init0 ()", 6, "`shots=…`"),
        (":run shots 5 Init0 ()", 6, "`:run shots=…`"),
        (":assert probs H == {0: 1}", 9, "A claim is"),
        (":run backend=stm H", 14, "`stim`"),
        (":run noise=depolarize:2 H", 12, "from 0 to 1"),
        (":run job=abc", 1, "backend=google:"),
        (":draw view=tre H", 12, "`tree`"),
        (":draw branch=u H", 14, "u:1"),
        (":draw config=x H", 16, "only for `google:"),
        (":count backend=stim config=x H", 30, "only for `google:"),
        (":draw map", 7, "not one circuit"),
        (":unitary depth=1 H", 10, "no options"),
        (":set afine on", 6, "`affine`"),
        (":set lifting sampel", 14, "`sample`"),
        (":set max_depth -1", 16, "whole number"),
        (":info CNot", 7, "`CNOT`"),
        (":equiv H", 8, "pair"),
        (":export out.doc H", 9, ".qasm"),
        (":export out.svg :type H", 17, "no picture"),
        (':load "open', 7, "never closed"),
        (":save a\0.pq", 7, "character"),
        (":load", 1, "needs a file"),
        (":reload", 1, "no file"),
        (":undo twice", 7, "whole number"),
    ],
)
def test_mistakes_are_located_and_explained(pq, cell, column, words):
    with pytest.raises(PQError) as failure:
        pq(cell)
    assert words in str(failure.value)
    assert (failure.value.line, failure.value.column) == (1, column)


def test_type_shows_effects(pq):
    assert said(pq, ":type measure (Init0 ())") == "measure (Init0 ()) : Bool  -- measures and lifts"


def test_functions_stand_for_their_circuits(pq):
    pq.use("teleport")
    assert said(pq, ":draw teleport").startswith("teleport : Qubit -> Qubit")
    assert said(pq, ":equiv (teleport, \\q -> q)").startswith("Equivalent")
    assert said(pq, ":equiv (\\q -> q, box Qubit teleport)").startswith("Equivalent")
    assert said(pq, ":equiv (teleport, Z)").startswith("Not equivalent")


def test_bare_z_and_s_are_gates_where_a_circuit_is_wanted(pq):
    assert pq.session.unitary("S").diagonal() == pytest.approx([1, 1j])
    assert pq.session.unitary("Z").diagonal() == pytest.approx([1, -1])


def test_count(pq):
    rows = [line.split() for line in said(pq, ":count \\q -> T (H (T q))").splitlines()[1:]]
    assert dict(rows) == {"gates": "3", "T": "2", "H": "1", "T-count": "2", "depth": "3", "width": "1"}


def test_the_t_count_names_the_gates_that_it_does_not_look_into(pq):
    assert "`CCX`" in pq(":count CCX")[0].text
    assert "compiling" not in pq(":count T")[0].text


def test_equally_likely_parts_of_a_mixed_state_are_the_plainest(pq):
    shown = pq(":state noise=0.1 CNOT (H (Init0 ())) (Init0 ())")[0].text
    assert "0.0622: |01⟩\n  0.0622: |10⟩" in shown


def test_a_branch_can_be_chosen(pq):
    pq("let u = measure (H (Init0 ()))\nlet q = if u then X (Init0 ()) else Init0 ()")
    state = said(pq, ":state branch=u:1")
    assert "|1⟩" in state and "|0⟩" not in state
    assert "X" in said(pq, ":draw branch=u:1") and "X" not in said(pq, ":draw branch=u:0")


def test_with_no_wires_left_the_outcome_is_the_variables(pq):
    pq("let u = measure (Init1 ())")
    pq.gives("", {"True": 1})
    pq("let q = Init0 ()")
    pq.gives("", {"0": 1})


def test_outcomes_are_in_the_order_of_the_pictures_wires(pq):
    pq("let (a, b) = (Init0 (), Init0 ())\nlet a = X a")
    assert [line[:6] for line in said(pq, ":probs").splitlines()[::2]] == ["(a, b)", "(1, 0)"]


def test_an_empty_circuit_is_said_to_be_empty(pq):
    assert all("is empty" in said(pq, command) for command in (":draw", ":run", ":state", ":unitary"))


def test_a_circuit_that_depends_on_a_lift_is_refused(pq):
    pq("let u = measure (H (Init0 ()))")
    assert "depends on" in pq.rejects(":unitary \\q -> if u then X q else q", "runtime").message
    assert pq.session.unitary("X")[0, 1] == pytest.approx(1)


def test_settings_apply_and_options_override_them(pq):
    pq(":set shots 7\n:set backend=stim\n:set seed 1")
    assert "7 shots on stim" in said(pq, ":run H")
    assert "9 shots on statevector" in said(pq, ":run shots=9 backend=statevector H")
    assert pq.run("H", shots=200).counts == pq.run("H", shots=200).counts
    assert said(pq, ":set shots").split()[:2] == ["shots", "7"]


def test_a_limit_can_be_set(pq):
    pq(":set max_shots 1_000")
    pq.rejects(":run shots=1001 H", "limit")


@pytest.mark.parametrize(("name", "start"), [("c.qasm", b"OPENQASM 3"), ("my c.txt", b"H : "), ("c.svg", b"<")])
def test_export(pq, tmp_path, name, start):
    pq(f':export "{tmp_path / name}" H')
    assert [(file.name, file.read_bytes()[: len(start)]) for file in tmp_path.iterdir()] == [(name, start)]


def flips(session, number=12):
    for _ in range(number):
        session.execute("let u = measure (H (Init0 ()))")
    (branch,) = session.circuit().leaves()
    return list(branch.values())


def test_sampling_repeats_with_a_seed_whatever_else_is_run():
    outcomes = flips(Session(lifting="sample", seed=5))
    assert set(outcomes) == {False, True}
    other = Session(lifting="sample", seed=5)
    for cell in ("measure (H (Init0 ()))", "let v = measure (H (Init0 ()))", ":undo"):
        other.execute(cell)
    assert flips(other) == outcomes != flips(Session(lifting="sample", seed=6))


def test_sampling_follows_the_born_rule():
    cell = "let u = measure (Ry (pi / 3) (Init0 ()))"
    ones = sum("True" in Session(lifting="sample", seed=seed).execute(cell)[0].text for seed in range(200))
    assert 30 < ones < 70


def test_the_help_names_a_page_of_the_manual_that_tells_of_the_command(pq):
    assert "manual/index.md" in said(pq, ":help")
    for name in COMMANDS:
        page = said(pq, f":help {name}").rpartition("In the manual: ")[2]
        assert f":{name}" in (DOCS.parent / page).read_text("utf-8"), page
