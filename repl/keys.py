"""The keys that differ from prompt_toolkit's own: entering, indenting and pasting several lines."""

from __future__ import annotations

import re
from collections.abc import Callable

from prompt_toolkit.application import get_app, run_in_terminal
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, has_completions, has_focus, has_selection
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys

from pq_kernel.source import TAB_STOP
from pq_kernel.syntax.completeness import next_indent, submits

_INDENT = "  "


@Condition
def _in_indentation() -> bool:
    return get_app().current_buffer.document.current_line_before_cursor.isspace()


@Condition
def _at_start_of_later_line() -> bool:
    return get_app().current_buffer.document.text_before_cursor.endswith("\n")


def key_bindings(describe: Callable[[str, int], None]) -> KeyBindings:
    """`describe` prints what is known of the name at a position in a text."""
    keys = KeyBindings()
    editing = has_focus(DEFAULT_BUFFER) & ~has_selection
    # The text as it was just after the prompt indented a new line.
    auto_indented: str | None = None

    def new_line(event: KeyPressEvent) -> None:
        nonlocal auto_indented
        buffer = event.current_buffer
        indent = next_indent(buffer.document.text_before_cursor)
        buffer.insert_text("\n" + indent)
        auto_indented = buffer.text

    def drop_auto_indent(buffer: Buffer) -> None:
        """Text that was not typed key by key brings its own indentation."""
        nonlocal auto_indented
        if buffer.text == auto_indented:
            buffer.delete_before_cursor(len(buffer.document.current_line_before_cursor))
        auto_indented = None

    @keys.add("enter", filter=editing)
    def enter(event: KeyPressEvent) -> None:
        buffer, document = event.current_buffer, event.current_buffer.document
        following = _next_key(event)
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.apply_completion(buffer.complete_state.current_completion)
        elif document.line_count > 1 and document.text_after_cursor.strip():
            new_line(event)
        elif following not in (" ", "\t") and submits(buffer.text):
            run(event)
        elif following:  # a paste, in a terminal that does not mark pastes
            buffer.insert_text("\n")
        else:
            buffer.cursor_position = len(buffer.text)
            new_line(event)

    @keys.add("escape", "enter", filter=editing)
    def run(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        buffer.text = buffer.text.rstrip()
        buffer.validate_and_handle()

    keys.add("c-o", filter=editing)(new_line)

    @keys.add(" ", filter=editing & _in_indentation)
    def space(event: KeyPressEvent) -> None:
        if _next_key(event):
            drop_auto_indent(event.current_buffer)
        event.current_buffer.insert_text(" ")

    @keys.add(Keys.BracketedPaste, filter=editing)
    def paste(event: KeyPressEvent) -> None:
        text = re.sub(r"\r\n?", "\n", event.data).expandtabs(TAB_STOP)
        if text.startswith(" "):
            drop_auto_indent(event.current_buffer)
        event.current_buffer.insert_text(text)

    @keys.add("tab", filter=editing & (_in_indentation | _at_start_of_later_line))
    def indent(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(_INDENT)

    @keys.add("backspace", filter=editing & _in_indentation)
    def dedent(event: KeyPressEvent) -> None:
        column = event.current_buffer.document.cursor_position_col
        event.current_buffer.delete_before_cursor(column % len(_INDENT) or len(_INDENT))

    @keys.add("s-tab", filter=editing & ~has_completions)
    def inspect(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        run_in_terminal(lambda: describe(buffer.text, buffer.cursor_position))

    return keys


def _next_key(event: KeyPressEvent) -> str:
    """The key that arrived together with this one, which means that no person is typing them."""
    waiting = (press for press in event.key_processor.input_queue if press.key != Keys.CPRResponse)
    return next((press.data for press in waiting), "")
