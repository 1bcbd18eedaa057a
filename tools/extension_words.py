"""Writes the word lists that the JupyterLab extension reads: `python tools/extension_words.py`. It needs no Node."""

from __future__ import annotations

import json
from pathlib import Path

from pq_kernel.syntax import completeness, lexer, tokens, vocabulary

FILE = Path(__file__).parent.parent / "labextension" / "vocabulary.json"


def text() -> str:
    """In the form that extension/src/language/vocabulary.ts describes."""
    words = {
        "keywords": tokens.KEYWORDS,
        "contextualKeywords": tokens.CONTEXTUAL_KEYWORDS,
        "types": vocabulary.TYPES,
        "symbolicNames": list(tokens.SYMBOLIC_NAMES),
        "gates": vocabulary.GATES,
        "circuitPrimitives": vocabulary.CIRCUIT_PRIMITIVES,
        "pathCommands": vocabulary.PATH_COMMANDS,
        "reservedSymbols": tokens.RESERVED_SYMBOLS,
        "brackets": tokens.BRACKETS,
        "aliases": tokens.ALIASES,
        "symbol": tokens.SYMBOL,
        "number": tokens.NUMBER,
        "blockKeywords": completeness.BLOCK_KEYWORDS,
        "needMore": completeness.NEED_MORE,
        "continuations": lexer.CONTINUATIONS,
    }
    return json.dumps(words, default=sorted, ensure_ascii=False, indent=1) + "\n"


if __name__ == "__main__":
    FILE.write_text(text(), encoding="utf-8", newline="\n")
