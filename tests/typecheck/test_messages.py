"""One tiny program and one expected message for each mistake. Set PQ_UPDATE_GOLDEN=1 to rewrite the messages."""

import os
from pathlib import Path

import pytest

from pq_kernel import PQError

PROGRAMS = sorted(Path(__file__).with_name("mistakes").glob("*.pq"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_message(pq, program):
    *earlier, last = program.read_text(encoding="utf-8").split("-- next cell\n")
    for cell in earlier:
        pq(cell)
    with pytest.raises(PQError) as failure:
        pq(last)
    message = f"[{failure.value.kind}] {failure.value}\n"
    golden = program.with_suffix(".txt")
    if os.environ.get("PQ_UPDATE_GOLDEN"):
        golden.write_text(message, encoding="utf-8")
    assert message == golden.read_text(encoding="utf-8")
