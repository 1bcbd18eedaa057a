"""Every command, once: its options, its help and its examples. Running, help and completion all read this table."""

from __future__ import annotations

from pq_kernel.session.commands import (
    asking,
    asserting,
    circuits,
    configuring,
    exporting,
    files,
    history,
    lessons,
    simulating,
)
from pq_kernel.session.commands.command import Command

_BELL = "CNOT (H (Init0 ())) (Init0 ())"

_ALL = (
    Command(
        "type",
        asking.type_,
        "EXPRESSION",
        "show an expression's type and effects",
        (":type CNOT", ":type \\q -> measure (H q)"),
        "expression",
    ),
    Command("info", asking.info, "NAME", "show a name's type and documentation", (":info box", ":info Vec"), "name"),
    Command(
        "context", asking.context, "", "list the variables that can still be used", ("let q = Init0 ()", ":context")
    ),
    Command(
        "draw",
        circuits.draw,
        "[CIRCUIT]",
        "draw a circuit",
        (f":draw {_BELL}", ":draw view=conditions \\(a, b) -> if measure a then X b else b"),
        "circuit",
        circuits.DRAWING,
    ),
    Command(
        "run",
        simulating.run,
        "[EXPRESSION]",
        "run a circuit many times, and count the outcomes",
        (f":run shots=100 seed=1 {_BELL}", ":run noise=readout:0.1 Init1 ()"),
        "circuit",
        simulating.RUNNING,
        details="Each qubit in the result is measured. A boxed circuit is given zeros.",
    ),
    Command(
        "probs",
        simulating.probs,
        "[EXPRESSION]",
        "show the exact probability of each outcome",
        (":probs Ry (pi / 3) (Init0 ())",),
        "circuit",
        simulating.EXACT,
    ),
    Command(
        "state",
        simulating.state,
        "[EXPRESSION]",
        "show the quantum state on each branch",
        (f":state {_BELL}", ":state view=bloch T (H (Init0 ()))"),
        "circuit",
        simulating.STATES,
    ),
    Command(
        "step",
        simulating.step,
        "[EXPRESSION]",
        "show the state after each gate",
        (f":step {_BELL}",),
        "circuit",
        simulating.STEPPING,
    ),
    Command(
        "count",
        circuits.count,
        "[CIRCUIT]",
        "count gates, T gates, depth and width",
        (":count iterate 10 (\\q -> T (H q))",),
        "circuit",
        circuits.COUNTING,
    ),
    Command(
        "unitary",
        simulating.unitary,
        "[CIRCUIT]",
        "show a circuit's matrix",
        (":unitary H", ":unitary control (box Qubit S)"),
        "circuit",
    ),
    Command(
        "equiv",
        simulating.equiv,
        "(CIRCUIT, CIRCUIT)",
        "decide whether two circuits are the same channel",
        (simulating.EQUIV_EXAMPLE, ":equiv (H, X)"),
        "claim",
        details="If they are not, it gives an input that tells them apart.",
    ),
    Command(
        "assert",
        asserting.assert_,
        "CLAIM",
        "fail the cell unless a claim holds",
        (
            ":assert 2 + 2 == 4",
            ":assert H (Init1 ()) == Z (H (Init0 ()))",
            ":assert H : Qubit -> Qubit",
            f":assert {_BELL} ~ {{(0, 0): 1/2, (1, 1): 1/2}}",
            ":assert measure (Ry 3.0 (Init0 ())) ~ {True: > 0.9, ...}",
        ),
        "claim",
        asserting.ASSERTING,
        details=(
            "A claim is a Bool; `a == b` for values, states or circuits; `e : T`; or `e ~ {outcome: probability}`. "
            "States must be equal on every branch, and in how they relate to the session's other wires."
        ),
    ),
    Command(
        "expect",
        lessons.expect,
        'KIND ["WORDS"]',
        "on a cell's first line: the cell must fail with this kind of error",
        (":expect linearity\nclone : Qubit -> Qubit * Qubit\nclone q = (q, q)",),
        words=lessons.KINDS,
        rarely_typed=True,
        affects_checking=True,
    ),
    Command(
        "exercise",
        lessons.exercise,
        "[TITLE]",
        "on a cell's first line: a ?hole means that it is not solved yet",
        (":exercise\nflipped : Qubit -> Qubit\nflipped q = ?answer\n:assert flipped == X",),
        rarely_typed=True,
        affects_checking=True,
    ),
    Command(
        "export",
        exporting.export,
        "FILE [CIRCUIT]",
        "write OpenQASM 3, Cirq JSON or a picture",
        (f":export bell.qasm {_BELL}", f":export qasm {_BELL}", f":export odds.svg :probs {_BELL}"),
        "path and circuit",
        exporting.EXPORTING,
        details=(
            "The name ends with .qasm, .json, .svg, .png, .pdf or .txt. The word `qasm` or `json` shows the text "
            "instead. A command in place of the circuit has its own picture written."
        ),
    ),
    Command("save", files.save, "FILE", "write a .pq file that rebuilds this session", (":save today.pq",), "path"),
    Command(
        "load",
        files.load,
        "FILE",
        "run a .pq file as a cell, or load a .dpq file",
        (":save today.pq", ':load "today.pq"'),
        "path",
        affects_checking=True,
    ),
    Command(
        "reload",
        files.reload,
        "",
        "load the latest file again, in place of its earlier statements",
        (":save today.pq", ":load today.pq", ":reload"),
        affects_checking=True,
    ),
    Command(
        "undo",
        history.undo,
        "[N]",
        "take back the latest cell that changed something",
        ("let q = Init0 ()", ":undo"),
        affects_checking=True,
    ),
    Command(
        "reset",
        history.reset,
        "[all]",
        "start a new circuit; with `all`, drop declarations and settings too",
        (":reset", ":reset all"),
        words=("all",),
        affects_checking=True,
    ),
    Command(
        "set",
        configuring.set_,
        "[NAME VALUE]",
        "change a setting, or list them all",
        (":set", ":set shots 100", ":set lifting sample seed 7"),
        "setting",
        affects_checking=True,
    ),
    Command(
        "cell",
        files.begin_cell,
        "",
        "in a file: keep what is above from seeing the definitions below",
        ("f x = 1\n:cell\nf x = 2",),
        options=(files.OUTCOMES,),
        rarely_typed=True,
        details="`:save` writes it where a name is redefined, and before each sampled lift.",
    ),
    Command("help", asking.help_, "[COMMAND]", "list the commands, or explain one", (":help run",), "command"),
    Command("quit", history.quit_, "", "end the session", (":quit",), affects_checking=True),
)

COMMANDS = {command.name: command for command in _ALL}
SHORTHANDS = {"t": "type", "l": "load", "r": "reload", "q": "quit", "?": "help"}
