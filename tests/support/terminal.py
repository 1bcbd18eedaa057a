"""The real `pq` prompt in a pseudo-terminal, with the screen that a person would see."""

import os
import re
import sys
import time

import pexpect
import pyte

from support.endless import TIMEOUT

ENTER, TAB, SHIFT_TAB, UP, RIGHT, BACKSPACE, ALT_ENTER = "\r", "\t", "\x1b[Z", "\x1b[A", "\x1b[C", "\x7f", "\x1b\r"
CTRL_C, CTRL_D, CTRL_O, CTRL_R = "\x03", "\x04", "\x0f", "\x12"

_PERSONAL = ("NO_COLOR", "COLUMNS", "LINES", "PQ_HISTORY", "XDG_STATE_HOME", "PYTHONIOENCODING", "PROMPT_TOOLKIT")


def plain_environment(**variables):
    """This process's environment, without the settings of whoever runs the tests."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(_PERSONAL)}
    return kept | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | variables


class PromptDriver:
    def __init__(self, home, columns=100, rows=200, **variables):
        self.screen = pyte.Screen(columns, rows)
        self.received = ""
        self._stream = pyte.Stream(self.screen)
        self.process = pexpect.spawn(
            sys.executable,
            ["-m", "pq_repl"],
            cwd=home,
            env=plain_environment(HOME=str(home), **variables),
            dimensions=(rows, columns),
            encoding="utf-8",
        )
        self.process.delaybeforesend = None
        self.screen.write_process_input = self.process.send  # answers the prompt's question of where the cursor is
        self.number = 0
        self.wait_for_next_cell()

    @property
    def lines(self):
        rows = (self.screen.buffer[y] for y in range(self.screen.lines))
        return ["".join(row[x].data for x in range(max(row, default=-1) + 1)).rstrip() for row in rows]

    @property
    def text(self):
        return "\n".join(self.lines).rstrip()

    @property
    def before_cursor(self):
        cursor = self.screen.cursor
        return self.lines[cursor.y].ljust(cursor.x)[: cursor.x]

    @property
    def toolbar(self):
        return self.lines[-1]

    def cell_at(self, text):
        """The screen cell, with its colours, at which the text last starts."""
        row, line = [(row, line) for row, line in enumerate(self.lines) if text in line][-1]
        return self.screen.buffer[row][line.index(text)]

    def wait_until(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            assert time.monotonic() < deadline, f"timed out with this on the screen:\n{self.text}"
            try:
                data = self.process.read_nonblocking(1 << 16, timeout=0.2)
            except pexpect.TIMEOUT:
                continue
            except pexpect.EOF:
                raise AssertionError(f"pq ended with this on the screen:\n{self.text}") from None
            self.received += data
            self._stream.feed(data)

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text)

    def press(self, keys, until=None):
        """Send keys, and wait until the line up to the cursor ends with `until`."""
        self.process.send(keys)
        if until is not None:
            self.wait_until(lambda: self.before_cursor.endswith(until))

    def type_line(self, text, indent):
        """Type a line as a person does, with Enter on its own, and wait for a new one with this indentation."""
        self.press(text, until=text)
        self.press(ENTER, until="...| " + " " * indent)

    def paste(self, text):
        self.press(f"\x1b[200~{text}\x1b[201~")

    def wait_for_next_cell(self):
        """What the running cell printed."""
        self.number += 1
        self.wait_until(lambda: self.before_cursor == f"pq[{self.number}]> " and self.toolbar)
        cell = rf".*^pq\[{self.number - 1}\]>[^\n]*\n(?: *\.\.\.\|[^\n]*\n)*(.*?)^pq\[{self.number}\]>"
        printed = re.match(cell, self.text, re.MULTILINE | re.DOTALL)
        return printed[1].strip("\n") if printed else ""

    def run(self, keys):
        self.press(keys + ENTER)
        return self.wait_for_next_cell()

    def exit_status(self):
        self.process.expect(pexpect.EOF, timeout=TIMEOUT)
        self.process.close()
        return self.process.exitstatus
