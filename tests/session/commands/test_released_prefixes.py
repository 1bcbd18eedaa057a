"""Whatever could be typed for a command in a release still means that command."""

from pathlib import Path

from pq_kernel.session.commands.command_table import COMMANDS

LINES = Path(__file__).with_name("released_prefixes.txt").read_text("utf-8").splitlines()
RELEASED = {typed: line.split(":")[0] for line in LINES if line[0] != "#" for typed in line.split()[1:]}


def test_every_released_prefix_keeps_its_meaning():
    """If this fails for a new command, mark its row `rarely_typed`, or add a shorthand for the older command."""
    assert RELEASED["p"] == "probs" and len(RELEASED) > 80
    meanings = {typed: [command.name for command in COMMANDS.candidates(typed)] for typed in RELEASED}
    assert meanings == {typed: [name] for typed, name in RELEASED.items()}
