"""The real prompt, through a pseudo-terminal."""

import re
import textwrap

import pytest
from support.endless import LONG_RUN, TOSSES
from support.prompt import SAMPLES
from support.terminal import (
    ALT_ENTER,
    BACKSPACE,
    CTRL_C,
    CTRL_D,
    CTRL_O,
    CTRL_R,
    ENTER,
    RIGHT,
    SHIFT_TAB,
    TAB,
    UP,
    PromptDriver,
)

TELEPORT = textwrap.dedent(SAMPLES["teleport"]).strip()


@pytest.fixture
def start(tmp_path):
    started = []

    def start(**options):
        started.append(PromptDriver(tmp_path, **options))
        return started[-1]

    yield start
    for prompt in started:
        prompt.process.close(force=True)


def test_a_pasted_program_is_one_cell_and_is_drawn_and_run(start):
    prompt = start(columns=70)
    prompt.paste((TELEPORT + "\n\n\none = Init1\n").replace("\n", "\r\n"))
    assert "teleport : Qubit -> Qubit" in prompt.run("")
    assert "─" in prompt.run("box Qubit teleport")
    assert re.search(r"^\s*1\b.*\b321\b", prompt.run(":run shots=321 teleport (one ())"), re.MULTILINE)
    prompt.press(":quit" + ENTER)
    assert prompt.exit_status() == 0


def test_typing_several_lines(start):
    prompt = start()
    prompt.type_line("f : Nat -> Nat", indent=0)
    prompt.type_line("f x =", indent=2)
    prompt.type_line("let y = x + 1", indent=6)
    prompt.type_line("z = y * 2", indent=6)
    prompt.press(BACKSPACE * 2, until="...|   ")
    prompt.type_line("in z", indent=0)
    prompt.run("")
    assert prompt.run("f 20") == "42 : Nat"

    prompt.press("1" + CTRL_O + TAB, until="...|   ")
    prompt.press("+ 2" + ALT_ENTER)
    assert prompt.wait_for_next_cell() == "3 : Nat"
    prompt.press("1 +" + ALT_ENTER)
    assert prompt.wait_for_next_cell().startswith("error: ")


def test_text_that_brings_its_own_indentation_is_not_indented_twice(start):
    prompt = start()
    prompt.press(TELEPORT.replace("\n", ENTER) + ENTER + ENTER)
    assert "teleport : Qubit -> Qubit" in prompt.wait_for_next_cell()
    prompt.type_line("g x =", indent=2)
    prompt.type_line("  let y = x", indent=6)
    prompt.press("      z = y" + ENTER + "  in z" + ENTER + ENTER)
    assert "g : a -> a" in prompt.wait_for_next_cell()


def test_completion_inspection_and_the_toolbar(start):
    prompt = start()
    prompt.press("let q = Ini" + TAB)
    prompt.wait_until(lambda: re.search(r"Init1 +Unit -> Qubit", prompt.text))
    prompt.press(TAB + TAB + ENTER, until="Init1")
    prompt.press(SHIFT_TAB)
    prompt.wait_for("Init1 : Unit -> Qubit")
    prompt.wait_until(lambda: prompt.before_cursor.endswith("= Init1"))
    prompt.run(" ()")
    assert "1 qubit" in prompt.toolbar
    prompt.run("let u = measure (H q)")
    assert "2 branches" in prompt.toolbar


def test_history_lasts_and_is_searched_and_suggested(start):
    first = start()
    for cell in ("1200 + 34", "7 * 8", "True"):
        first.run(cell)
    first.press(CTRL_D)
    assert first.exit_status() == 0

    second = start()
    second.press("12")
    second.wait_for("1200 + 34")
    assert second.run(RIGHT) == "1234 : Nat"
    second.press("7" + UP, until="7 * 8")
    assert second.run("") == "56 : Nat"
    second.press(CTRL_R + "ru")
    second.wait_for("pq[3]> True")


def test_history_works_with_nowhere_to_keep_it(start, tmp_path):
    (tmp_path / ".local").write_text("a file, so that not even root can write below it")
    prompt = start()
    prompt.run("6 * 7")
    prompt.press(UP, until="6 * 7")
    assert prompt.run("") == "42 : Nat"


def test_ctrl_c_drops_a_line_or_stops_a_run_and_keeps_the_session(start):
    prompt = start()
    prompt.paste(TOSSES + "let q = Init1 ()\n")
    prompt.run("")
    prompt.press("nonsense", until="nonsense")
    prompt.press(CTRL_C, until="pq[2]> ")
    prompt.press(LONG_RUN + ENTER)
    prompt.wait_for("░")
    prompt.press(CTRL_C)
    assert prompt.wait_for_next_cell().startswith("Interrupted.")
    assert "░" not in prompt.text
    assert "m : Bit" in prompt.run("let m = Meas q")


def test_code_and_errors_are_coloured(start):
    prompt = start()
    assert "cell 1, line 1" in prompt.run("if oops then 1 else 2")
    assert prompt.cell_at("error").fg == "red"
    assert prompt.cell_at("^^^^").fg == "red"
    assert prompt.screen.buffer[1][len("pq[1]> ")].fg == "magenta"


def test_no_color_and_an_ascii_locale(start):
    prompt = start(NO_COLOR="1", LC_ALL="C")
    prompt.run("if oops then 1 else 2")
    assert "--" in prompt.run("let q = H (Init0 ())")
    assert prompt.received.isascii()
    assert not re.search(r"\x1b\[(\d+;)*(3|4|9|10)\d[;m]", prompt.received)


def test_a_narrow_terminal_breaks_text_between_words(start):
    assert "documentation" in start(columns=44).run(":help").split()


def test_the_toolbar_shows_the_type_at_the_cursor_or_the_first_mistake(start):
    prompt = start()
    for keys, shown in [
        ("let q = Meas", "Meas : Qubit -> Bit"),
        (" (Init0", "Init0 : Unit -> Qubit"),
        (" ())", "(Init0 ()) : Qubit"),
        (" True", "error: `Meas` takes 1 argument, but is given more"),
    ]:
        prompt.press(keys, until=keys)
        prompt.wait_until(
            lambda shown=shown: shown in prompt.toolbar and ("error" in shown) == ("error" in prompt.toolbar)
        )
    prompt.press(CTRL_C)
    prompt.wait_until(lambda: "error" not in prompt.toolbar and "0 qubits" in prompt.toolbar)
