"""Diagnostics while a long file is typed. These rows count processor time."""

from __future__ import annotations

import time
from functools import partial

from benchmarks.model import Against, Gauge, Quoted, Row, Side, expect
from pq_kernel import Session

_BASE = """turn : Real -> Qubit -> Qubit
turn angle q = Rz angle (H q)

stage0 : Vec Qubit n -> Vec Qubit n
stage0 qs = map (turn 0.5) qs
"""
_STAGE = """
-- | Stage {k} entangles neighbours, and then does all the stages before it.
link{k} : Qubit -> Qubit -> Qubit * Qubit
link{k} a b =
  let (a, b) = CNOT (turn {k}.0 a) b
      b = T b
  in (a, b)

check{k} q = if measure q then Init1 () else H (Init0 ())

stage{k} : Vec Qubit n -> Vec Qubit n
stage{k} [] = []
stage{k} (q :: rest) =
  let (q, helper) = link{k} q (Init0 ())
      () = discard (check{k} helper)
  in q :: stage{before} rest
"""
# What is typed in place of the first definition's body, and the mistakes that each text has.
_KEYSTROKES: tuple[tuple[str, list[str]], ...] = (
    ("Rz angle (H (q)", ["syntax.unclosed-bracket"]),
    ("Rz angle (H (Sd q))", ["scope.undefined"]),
    ("Rz angle (H (Sdg q))", []),
    ("Rz True (H (Sdg q))", ["type.mismatch"]),
    ("\n  Rz angle (H (Sdg q))", []),
)


def rows(quick: bool) -> list[Row]:
    lines = 60 if quick else 500
    return [
        Row(
            "analyse-edit",
            f"Diagnostics after an edit in a file of {lines} lines",
            Side("pq", partial(typed, lines, remembering=True)),
            (
                Against(Quoted("a budget of", 0.1), 1),
                Against(Side("analysing it afresh", partial(typed, lines, remembering=False)), None),
            ),
        )
    ]


def long_file(lines: int) -> str:
    text, stage = _BASE, 0
    while text.count("\n") < lines:
        stage += 1
        text += _STAGE.format(k=stage, before=stage - 1)
    return text


def typed(lines: int, gauge: Gauge, remembering: bool) -> None:
    text, path, session, seconds = long_file(lines), gauge.folder / "long.pq", Session(), []
    expect(session.analyse_file(path, text).errors, [], "the mistakes at first")
    for body, mistakes in _KEYSTROKES if remembering else _KEYSTROKES[-1:]:
        edited, session = text.replace("Rz angle (H q)", body), session if remembering else Session()
        began = time.process_time()
        errors = session.analyse_file(path, edited).errors
        seconds.append(time.process_time() - began)
        expect([error.code for error in errors], mistakes, "the mistakes")
    gauge.readings.append(max(seconds))
