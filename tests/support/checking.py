"""The lexer, parser and checker without a session, whose guard would turn a crash into a PQError."""

import sys

from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser import parse
from pq_kernel.typecheck import cells
from pq_kernel.typecheck.results import Preview
from pq_kernel.typecheck.scope import Options

_FRAMES = 200_000  # as in a session


def check_cell(text, scope=None, affine=False):
    """The result of each item that is not a command."""
    scope, results, usual = scope or cells.initial_scope(), [], sys.getrecursionlimit()
    sys.setrecursionlimit(_FRAMES)
    try:
        items = parse(Source(text, "cell"))
        checker = cells.CellChecker(items)
        for item in items:
            if not isinstance(item, surface.Command):
                results.append(checker.check(item, scope, Options(affine)))
                scope = scope if isinstance(results[-1], Preview) else results[-1].scope
    finally:
        sys.setrecursionlimit(usual)
    return results


def check_module(text, path):
    path.write_text(text, encoding="utf-8", errors="replace")
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(_FRAMES)
    try:
        return cells.load_module(path, cells.initial_scope(), Options())
    finally:
        sys.setrecursionlimit(usual)


def check_program(text, dialect, folder):
    return check_cell(text) if dialect == "pq" else [check_module(text, folder / "Program.dpq")]
