"""A unit's mentions decide when it is checked again, so they must hold every name that the checker looks up."""

import json
from contextlib import suppress
from pathlib import Path

from pq_kernel import PQError, Session
from pq_kernel.session.execute import steps
from pq_kernel.session.execute.units import declared_names, units_of
from pq_kernel.source import Source
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck.rules import names

LESSONS = sorted((Path(__file__).parents[3] / "notebooks").glob("0[2-9]*.ipynb"))


def mentions(text):
    return [{name for name in unit.mentions if " " not in name} for unit in units_of(parse(Source(text, "a cell")))]


def test_local_variables_are_not_mentions():
    assert mentions("f q = let r = g q in \\s -> (f r, s, t)") == [{"g", "t"}]
    assert mentions("n = n\nf : Vec a n -> a\nf (Just x) = let x = y x in x") == [
        {"n"},
        {"->", "Vec", "a", "n", "Just", "y"},
    ]


def test_a_forward_mention_ties_items_together():
    assert mentions("a x = b x\nc x = k\nb : T\nb x = c x\nd x = a x") == [{"k", "T"}, {"a"}]


def test_the_checker_looks_up_nothing_else_in_the_lessons(monkeypatch):
    checked, find, allowed, looked_up, unforeseen = steps._checked, names.find, [], set(), set()

    def checking(cell, unit, checker):
        is_import = isinstance(unit.items[0], surface.Import)
        allowed.append(None if is_import else unit.mentions.union(*map(declared_names, unit.items)))
        try:
            return checked(cell, unit, checker)
        finally:
            allowed.pop()

    def finding(el, name):
        is_outside = not isinstance(name, names.Resolved) and name.text not in el.locals
        if allowed and allowed[-1] is not None and is_outside and not el.surroundings.library:
            looked_up.add(name.text)
            unforeseen.update({name.text} - allowed[-1])
        return find(el, name)

    monkeypatch.setattr(steps, "_checked", checking)
    monkeypatch.setattr(names, "find", finding)
    for lesson in LESSONS:
        session = Session()
        for cell in json.loads(lesson.read_text("utf-8"))["cells"]:
            if cell["cell_type"] == "code":
                with suppress(PQError):
                    session.execute("".join(line for line in cell["source"] if not line.startswith(":")))
    assert len(looked_up) > 50 and unforeseen == set()
