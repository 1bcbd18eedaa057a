"""Each mistake in mistakes.txt is a program, `---`, and its message. PQ_UPDATE_GOLDEN=1 rewrites the messages."""

import os
import re
from pathlib import Path

import pytest
from support.surface_text import parsed

from pq_kernel.errors import PQError

GOLDEN = Path(__file__).with_name("mistakes.txt")
CASE = re.compile(r"^=== ([^\n]*)\n(.*?)\n---\n(.*?)\n(?=\n===|\Z)", re.MULTILINE | re.DOTALL)
CASES = CASE.findall(GOLDEN.read_text(encoding="utf-8"))


@pytest.mark.parametrize(("title", "program", "message"), CASES, ids=[title for title, _, _ in CASES])
def test_message(title, program, message):
    with pytest.raises(PQError) as failure:
        parsed(program)
    if os.environ.get("PQ_UPDATE_GOLDEN"):
        head = f"=== {title}\n{program}\n---\n"
        text = GOLDEN.read_text(encoding="utf-8")
        GOLDEN.write_text(text.replace(head + message, head + str(failure.value)), encoding="utf-8")
    assert (failure.value.kind, str(failure.value)) == ("syntax", message)


def test_every_mistake_is_read():
    assert len(CASES) == GOLDEN.read_text(encoding="utf-8").count("=== ")
