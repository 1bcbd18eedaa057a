from collections import Counter

import pytest

from pq_kernel import PQError, Session
from pq_kernel.evaluate.program.program import Program
from pq_kernel.typecheck.typechecker import CellChecker


class Page(list):
    """A notebook's cell ids, with shorthands that run them."""

    def __init__(self, session):
        self.session, self.texts = session, {}

    def run(self, cell, text=None, **options):
        self.texts[cell] = text = self.texts[cell] if text is None else text
        return "\n".join(output.text for output in self.session.execute(text, cell, page=self, **options))

    def add(self, **cells):
        for cell, text in cells.items():
            self.append(cell)
            shown = self.run(cell, text)
        return shown

    def put(self, at, cell, text):
        self.insert(at, cell)
        return self.run(cell, text)

    def rejects(self, cell, text=None):
        if cell not in self:
            self.append(cell)
        with pytest.raises(PQError) as failure:
            self.run(cell, text)
        return failure.value

    def stale(self):
        return self.session.stale_cells(self)


@pytest.fixture
def page(tmp_path):
    return Page(Session(tmp_path))


@pytest.fixture
def work(monkeypatch):
    """Counts the items that are checked, and the statements that are run."""
    counts = Counter()

    def counted(owner, name):
        original = getattr(owner, name)

        def counting(*arguments, **options):
            counts[name] += 1
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, counting)

    counted(CellChecker, "check")
    counted(Program, "extend")
    return counts
