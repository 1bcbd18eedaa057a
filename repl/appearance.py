"""How the prompt looks: its colours, its margin and its toolbar."""

from __future__ import annotations

from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.styles import Style

# The terminal's own sixteen colours, which its user has already matched to a light or dark background.
STYLE = Style.from_dict(
    {
        "prompt": "ansigreen bold",
        "prompt-continuation": "ansigreen",
        "auto-suggestion": "ansibrightblack italic",
        "pygments.keyword": "ansimagenta bold",
        "pygments.keyword.type": "ansicyan nobold",
        "pygments.keyword.pseudo": "ansiblue bold",
        "pygments.name.class": "ansiblue",
        "pygments.name.constant": "ansiyellow",
        "pygments.name.builtin": "ansigreen",
        "pygments.name.function": "bold",
        "pygments.name.decorator": "ansired",
        "pygments.literal.number": "ansiyellow",
        "pygments.literal.string": "ansigreen",
        "pygments.operator": "ansimagenta",
        "pygments.comment": "ansibrightblack italic",
    }
)


def margin(number: int) -> StyleAndTextTuples:
    """The number is the one by which later messages name this cell."""
    return [("class:prompt", f"pq[{number}]> ")]


def continuation(width: int, _line: int, wraps: int) -> str:
    return ("" if wraps else "...| ").rjust(width)


def toolbar(status: str, is_multiline: bool, width: int, remark: str = "") -> str:
    """Where room is short, the keys go first, and then the status, to leave it to the `remark` on what is typed."""
    keys = "Blank line or Alt-Enter runs" if is_multiline else "Tab completes  :help  Ctrl-D quits"
    remark = "".join([character if character.isprintable() else " " for character in remark])
    left = f" {status}  |  {remark}" if remark else f" {status}"
    if remark and len(left) > width:
        left = f" {remark}" if len(remark) < width else f" {remark[: width - 4]}..."
    gap = width - len(left) - len(keys) - 1
    return f"{left}{' ' * gap}{keys}" if gap >= 2 else left[:width]
