"""Characters that word processors and PDFs put in place of the ones that were typed."""

from __future__ import annotations

import re
import unicodedata

INVISIBLE = "\u200b"
LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬅ": "st", "ﬆ": "st"}

_LOOKALIKES = {
    " ": "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000",
    INVISIBLE: "\u00ad\u180e\u200c\u200d\u200e\u200f\u2060\ufeff\ufe0f",
    "-": "\u2010\u2011\u2012\u2013\u2212\ufe63",
    "'": "‘’′´ʼ",
    '"': "“”„″",
    "*": "∗",
    "⟨": "\u2329\u3008",
    "⟩": "\u232a\u3009",
    "^": "ˆ",
    "|": "∣",
    "/": "∕⁄",
}
_PLAIN = {ord(odd): usual for usual, odds in _LOOKALIKES.items() for odd in odds}
_PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # the full-width forms of ASCII
_SPELLED_OUT = str.maketrans({INVISIBLE: "", **LIGATURES})


def plain(text: str) -> str:
    """The text with look-alikes replaced one for one, so that every position stays the same."""
    if "\r" in text:
        text = text.replace("\r\n", " \n").replace("\r", "\n")
    if text.isascii():
        return text
    # TeX prints a backtick as an opening quote.
    return re.sub(r"(?<!\w)‘(\w+)‘", r"`\1`", text).translate(_PLAIN)


def spelled_out(word: str) -> str:
    """A word of plain text without ligatures or invisible characters, and with its accents composed."""
    return unicodedata.normalize("NFC", word.translate(_SPELLED_OUT))
