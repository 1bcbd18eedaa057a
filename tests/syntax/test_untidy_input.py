import codecs

import pytest
from support.surface_text import parsed

from pq_kernel.errors import PQError
from pq_kernel.limits import Limits
from pq_kernel.source import Source
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.syntax.source_files import decode, read_source

PROGRAM = """\
-- Schrödinger’s coin
import "coins.pq"
flip' : Real -> Qubit -> Qubit
flip' angle q =
  let half = angle - 1 `div` 2 -- a note
      first = Ry (-half * 1e-3) q
  in first
"""

PASTES = {
    "byte-order mark": lambda text: "\ufeff" + text,
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no final newline": str.rstrip,
    "tab before every line": lambda text: "\t" + text.replace("\n", "\n\t"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "thin spaces": lambda text: text.replace(" ", "\u2009"),
    "zero-width spaces everywhere": lambda text: text.replace(" ", "\u200b ").replace("al", "a\u200bl"),
    "zero-width space in an arrow": lambda text: text.replace("->", "-\u200b>"),
    "curly quotes": lambda text: text.replace('"c', "“c").replace('q"', "q”").replace("'", "’").replace("`", "‘"),
    "primes": lambda text: text.replace("'", "′"),
    "minus signs": lambda text: text.replace("-", "−").replace("*", "∗"),
    "short dashes": lambda text: text.replace(" - ", " – ").replace("(-", "(–"),
    "ligatures": lambda text: text.replace("fl", "ﬂ", 1).replace("fi", "ﬁ", 1),
    "full-width punctuation": lambda text: text.replace("(", "（").replace(")", "）").replace(":", "："),
}


@pytest.mark.parametrize("change", PASTES.values(), ids=PASTES)
def test_pasted_text_reads_as_clean_text(change):
    assert parsed(change(PROGRAM)) == parsed(PROGRAM)


def test_an_accent_is_the_same_composed_or_not():
    assert parsed("cafe\u0301") == ["caf\u00e9"]


def test_positions_count_the_characters_as_pasted():
    with pytest.raises(PQError) as failure:
        parse(Source("x = 1\r\nﬂip\u200b\u00a0= λq → 𝜓 )", "cell"))
    assert (failure.value.line, failure.value.column, failure.value.labels[0].span.text) == (2, 15, ")")


def test_colour_codes_are_named():
    with pytest.raises(PQError, match="terminal's colour code"):
        parsed("\x1b[32mx\x1b[0m = 1")


def test_an_imported_path_is_taken_as_written():
    assert parsed('import "Ann’s – ﬁle.pq"') == ["Import(Ann’s – ﬁle.pq)"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"],
)
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    path = tmp_path / "my file.pq"
    path.write_bytes(PROGRAM.replace("\n", newline).encode(encoding))
    source = read_source(path)
    assert (source.text, source.path) == (PROGRAM, str(path))


def test_a_file_edited_in_two_encodings():
    assert decode("θ = 1\n".encode() + "-- é\n".encode("cp1252"), "f") == "θ = 1\n-- é\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n", "a PDF document"),
        (b"PK\x03\x04", "office document"),
        (b"{\\rtf1\\ansi x = 1}", "rich-text"),
        (b'{\n "cells": [], "nbformat": 4}', "Jupyter notebook"),
        (b"\x7fELF\x02\x01\x01" + bytes(99), "binary data"),
        (bytes(range(256)), "binary data"),
        (codecs.BOM_UTF16_LE + "x\ny".encode("utf-16-le")[:-1], "UTF-16-LE, but line 2"),
    ],
)
def test_what_is_not_a_program_is_named(data, cause):
    with pytest.raises(PQError, match=cause):
        decode(data, "f.pq")


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "teleport.pq").write_text("x = 1\n" * 100)
    with pytest.raises(PQError, match=r"(?s)there is no file.*Did you mean.*teleport\.pq"):
        read_source(tmp_path / "telport.pq")
    with pytest.raises(PQError, match="There is no folder"):
        read_source(tmp_path / "absent" / "a.pq")
    with pytest.raises(PQError, match="is a folder"):
        read_source(tmp_path)
    with pytest.raises(PQError, match="not a valid file name"):
        read_source("a\0b")
    with pytest.raises(PQError, match="max_source") as failure:
        read_source(tmp_path / "teleport.pq", Limits(max_source=10))
    assert failure.value.kind == "limit"
