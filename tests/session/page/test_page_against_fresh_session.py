"""Random inserts, moves, deletes and edits, against a fresh session that runs the page from the top.

`PAGE_EXAMPLES=500` runs it at length.
"""

import os
import re
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from pq_kernel import PQError, Session

GATES = ("H", "X", "T", "Ry 0.4")
START = (
    "turn q = H q",
    "data Coin = Heads | Tails",
    "class Acts a where\n  act : a -> Qubit -> Qubit",
    "instance Acts Coin where\n  act c q = X q",
    "size = 2",
    "twice q = turn (turn q)",
    "let a = Init0 ()\nlet b = H (Init0 ())",
    "let u = measure (H (Init0 ()))",
    "let a = twice a",
    ":probs (a, b)",
)
DECLARATIONS = (
    *[f"turn q = {gate} q" for gate in GATES],
    *[f"instance Acts Coin where\n  act c q = {gate} q" for gate in GATES[:2]],
    "turn q = Meas q",
    "twice q = turn (turn q)",
    "-- a remark\ntwice q = turn (turn q)",
    "twice q = iterate size turn (act Heads q)",
    "twice q = inner q\ninner : Qubit -> Qubit\ninner q = turn (S q)",
    "data Coin = Heads | Tails",
    "data Coin = Heads | Tails | Edge",
    "class Acts a where\n  act : a -> Qubit -> Qubit",
    "size = 3",
    "size = size + 1",
    "u = True",
    "infixr 5 <->\nx <-> y = (x : Nat) - y",
    "infixl 5 <->",
    "size = 5 <-> 2 <-> 1",
    ":exercise\nturn q = ?gate",
    ":exercise\ntwice q = turn (X q)\n:assert twice (Init0 ()) ~ {0: 1/2, 1: 1/2}",
)
STATEMENTS = (
    *[f"let {wire} = {gate} {wire}" for wire in "ab" for gate in ("H", "T", "turn", "twice", "act Tails")],
    "let (a, b) = CNOT a b",
    "let u = measure a\nlet a = Init0 ()",
    "let u = measure (Ry 1.0 (Init0 ()))",
    "let b = if u then X b else b",
    "turn q = Y q\nlet a = turn a",
    "let a = late a\nlate : Qubit -> Qubit\nlate q = turn q",
    ":reset\nlet (a, b) = (Init1 (), Init0 ())",
    "let b = Init1 ()",
)
OTHERS = (
    *(":set lifting sample", ":set lifting tree", ":set seed 5", ":set affine on", ":set shots 7", ":undo"),
    *(":probs (a, b)", ":probs twice (Init0 ())", ":run a", "size", "u", "H a", ":type turn", ":context"),
    *("nowhere", "let a = (", "let a = X a\nnowhere", ":expect linearity\nlet c = (a, a)", ""),
)
texts = st.one_of(*map(st.sampled_from, (DECLARATIONS, STATEMENTS, OTHERS)))
places = st.integers(0, 100)
seen = Counter()


def answer(session, text, **options):
    """What a cell shows apart from notes, or else its error."""
    try:
        outputs = session.execute(text, **options)
    except PQError as error:
        return error, []
    shown = [re.sub(r"cell \d+", "cell", output.text) for output in outputs if output.kind != "note"]
    return shown, [output.text for output in outputs if output.kind == "note"]


def state_of(session):
    wires = [name for name, type_ in session.context().items() if type_ in ("Qubit", "Bit", "Bool")]
    return session.context(), session.settings, dict(session.probabilities(f"({', '.join(wires)})"))


class Page(RuleBasedStateMachine):
    @initialize()
    def start(self):
        self.session, self.page, self.made = Session(seed=1), [], 0
        self.good, self.changes, self.shown, self.failed = {}, {}, {}, set()
        for text in START:
            self.insert(len(self.page), text)

    def fresh_run(self, cells):
        """The fresh session, each cell's answer, and the first cell with effects that fails."""
        fresh, answers = Session(seed=1), {}
        for cell in [cell for cell in cells if cell in self.good]:
            answers[cell] = answer(fresh, self.good[cell])[0]
            if isinstance(answers[cell], PQError) and (self.changes[cell] or self.may_borrow(answers[cell], cell)):
                return fresh, answers, cell
        return fresh, answers, None

    def may_borrow(self, error, cell):
        below = "\n".join(self.good.get(each, "") for each in self.page[self.page.index(cell) + 1 :])
        if error.code == "type.no-instance":
            return "instance" in below
        name, line = error.labels[0].span.text, error.labels[0].span.source.text
        if error.kind != "scope" or (name in "ab" and "let" in line):
            return False
        return re.search(rf"^(let .*|data .*|class |  |x )?(?<!\w){re.escape(name)}(?!\w)", below, re.MULTILINE)

    def run(self, cell, text):
        above = self.page[: self.page.index(cell)]
        before = self.session.context(), self.session.settings
        ours, notes = answer(self.session, text, cell_id=cell, page=self.page)
        fresh, answers, broken = self.fresh_run(above)
        start = fresh._snapshot
        theirs = answers[broken] if broken is not None else answer(fresh, text)[0]
        if isinstance(theirs, PQError) and self.may_borrow(theirs, cell if broken is None else broken):
            seen["borrowing"] += 1
            assert isinstance(ours, PQError) or broken is not None or any("further down" in note for note in notes)
        elif isinstance(theirs, PQError):
            seen["failing" if broken is None else "blocked"] += 1
            assert isinstance(ours, PQError) and (ours.code, ours.line) == (theirs.code, theirs.line)
            assert ours.labels[0].span.source.text == theirs.labels[0].span.source.text
        else:
            seen["agreeing"] += 1
            assert ours == theirs
            (*facts, odds), (*expected_facts, expected_odds) = state_of(self.session), state_of(fresh)
            assert facts == expected_facts and odds == pytest.approx(expected_odds)
            assert any("earlier text" in note for note in notes) == any(each in self.failed for each in above)
        if isinstance(ours, PQError):
            assert (self.session.context(), self.session.settings) == before
            self.shown.pop(cell, None)
            self.failed.discard(cell)
            if self.good.get(cell, text) != text:
                self.failed.add(cell)
        else:
            self.good[cell], self.shown[cell] = text, ours
            self.changes[cell] = fresh._snapshot is not start or text == ":undo" or isinstance(theirs, PQError)
            self.failed.discard(cell)
            assert cell not in self.session.stale_cells(self.page)

    @rule(place=places, text=texts)
    def insert(self, place, text):
        self.made += 1
        self.page.insert(place % (len(self.page) + 1), self.made)
        self.run(self.made, text)

    @rule(text=texts)
    def append(self, text):
        self.insert(len(self.page), text)

    @precondition(lambda self: self.page)
    @rule(place=places, text=texts)
    def edit(self, place, text):
        self.run(self.page[place % len(self.page)], text)

    @precondition(lambda self: self.page)
    @rule(place=places)
    def run_again(self, place):
        cell = self.page[-1 - place % len(self.page)]
        self.run(cell, self.good.get(cell, ""))

    @precondition(lambda self: self.page)
    @rule(place=places, to=places)
    def move(self, place, to):
        cell = self.page.pop(place % len(self.page))
        self.page.insert(to % (len(self.page) + 1), cell)

    @precondition(lambda self: self.page)
    @rule(place=places)
    def delete(self, place):
        self.page.pop(place % len(self.page))

    @rule()
    def delete_what_no_longer_works(self):
        while (broken := self.fresh_run(self.page)[2]) is not None:
            self.page.remove(broken)

    @rule()
    def an_output_that_is_not_marked_stale_follows_from_the_page(self):
        stale = self.session.stale_cells(self.page)
        _, answers, broken = self.fresh_run(self.page)
        for cell, fresh in answers.items():
            if cell in self.shown and cell not in stale and not (cell == broken and self.may_borrow(fresh, cell)):
                seen["not stale"] += 1
                assert fresh == self.shown[cell], self.good[cell]


def test_a_cell_gives_what_a_fresh_session_would():
    examples = int(os.environ.get("PAGE_EXAMPLES", "10"))
    limits = settings(
        max_examples=examples,
        stateful_step_count=25,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Page, settings=limits)
    print(seen)
    assert all(seen[kind] for kind in ("agreeing", "failing", "not stale"))
