"""The lexer, parser and checker without a session, whose guard would turn a crash into a PQError."""

import sys
from contextlib import contextmanager

from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.checked_items import Preview
from pq_kernel.typecheck.scope import Options


@contextmanager
def _room_to_recurse():
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(200_000)  # as in a session
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)


@_room_to_recurse()
def check_cell(text, scope=None, affine=False):
    """The result of each item that is not a command."""
    scope, results, items = scope or typechecker.initial_scope(), [], parse(Source(text, "cell"))
    checker = typechecker.CellChecker(items)
    for item in items:
        if not isinstance(item, surface.Command):
            results.append(checker.check(item, scope, Options(affine)))
            scope = scope if isinstance(results[-1], Preview) else results[-1].scope
    return results


def check_program(text, dialect, folder, affine=False):
    if dialect == "pq":
        return check_cell(text, affine=affine)
    path = folder / "Program.dpq"
    path.write_text(text, encoding="utf-8")
    return check_cell(f'import "{path.as_posix()}"', affine=affine)
