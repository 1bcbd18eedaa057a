"""Every command, once: its function, its help and its examples. Running, help and completion all read this table."""

from __future__ import annotations

from pq_kernel.session.commands import (
    assert_command,
    derive_reduce_core,
    draw_count,
    expect_exercise,
    export_command,
    help_command,
    load_reload_save_cell,
    mark_command,
    observe_command,
    plot_optimise,
    run_probs_state_step,
    set_command,
    type_info_context,
    undo_reset_quit,
    unitary_equiv,
)
from pq_kernel.session.commands.command import Command, CommandTable

_BELL = "CNOT (H (Init0 ())) (Init0 ())"
_OBSERVABLES = 'import "observables"'
_SEARCHING = (
    "There may be any number of variables. Each starts at a Real or a vector of Reals, or is kept within a range "
    "such as `a=0..pi`. The search is local."
)

_ALL = (
    Command(
        "type",
        type_info_context.type_,
        "EXPRESSION",
        "show an expression's type and effects",
        (":type CNOT", ":type \\q -> measure (H q)", ":type view=tree peek"),
        "expression",
    ),
    Command(
        "info",
        type_info_context.info,
        "NAME",
        "show a name's type and documentation",
        (":info box", ":info Vec"),
        "name",
    ),
    Command(
        "context",
        type_info_context.context,
        "",
        "list the variables that can still be used",
        ("let q = Init0 ()", ":context"),
    ),
    Command(
        "draw",
        draw_count.draw,
        "[CIRCUIT]",
        "draw a circuit",
        (f":draw {_BELL}", ":draw view=conditions \\(a, b) -> if measure a then X b else b"),
        "circuit",
    ),
    Command(
        "run",
        run_probs_state_step.run,
        "[EXPRESSION]",
        "run a circuit many times, and count the outcomes",
        (f":run shots=100 seed=1 {_BELL}", ":run noise=readout:0.1 Init1 ()"),
        "circuit",
        details="Each qubit in the result is measured. A boxed circuit is given zeros.",
    ),
    Command(
        "probs",
        run_probs_state_step.probs,
        "[EXPRESSION]",
        "show the exact probability of each outcome",
        (":probs Ry (pi / 3) (Init0 ())",),
        "circuit",
    ),
    Command(
        "state",
        run_probs_state_step.state,
        "[EXPRESSION]",
        "show the quantum state on each branch",
        (f":state {_BELL}", ":state view=bloch T (H (Init0 ()))"),
        "circuit",
    ),
    Command(
        "step",
        run_probs_state_step.step,
        "[EXPRESSION]",
        "show the state after each gate",
        (f":step {_BELL}",),
        "circuit",
    ),
    Command(
        "observe",
        observe_command.observe,
        "(OBSERVABLE, EXPRESSION)",
        "show an observable's expectation value",
        (_OBSERVABLES, observe_command.OBSERVE_EXAMPLE, f":observe shots=1000 (pauliX 0 * pauliX 1, {_BELL})"),
        "claim",
        details=(
            "The result's qubits count from 0. It is exact, unless `shots=` or a device asks for an estimate. "
            "An observable alone is asked of the circuit so far."
        ),
    ),
    Command(
        "plot",
        plot_optimise.plot,
        "NAME=LOW..HIGH COMMAND",
        "draw a command's answer against one or two variables",
        (
            plot_optimise.PLOT_EXAMPLE,
            ":plot t=0..pi k={1, 2, 3} :probs Ry (k * t) (Init0 ())",
            ":plot n=1..8 :count map H (zeros n)",
            ":plot p=0..0.5 points=6 :run noise=bitflip:p X (Init0 ())",
        ),
        "sweep",
        details=(
            "The command is `:probs`, `:run`, `:observe` or `:count`. A variable is a Real, a Nat or a rate of noise. "
            "Two ranges give a heat map, `name=value` holds a variable still, and `name={3, 5, 7}` gives a curve for "
            "each value. `:export FILE :plot …` writes a file."
        ),
        rarely_typed=True,
    ),
    Command(
        "minimize",
        plot_optimise.minimize,
        "NAME=START COMMAND",
        "search for the least value of `:observe`",
        (_OBSERVABLES, plot_optimise.MINIMIZE_EXAMPLE),
        "sweep",
        details=_SEARCHING,
    ),
    Command(
        "maximize",
        plot_optimise.maximize,
        "NAME=START COMMAND",
        "search for the greatest value of `:observe`",
        (_OBSERVABLES, plot_optimise.MAXIMIZE_EXAMPLE),
        "sweep",
        details=_SEARCHING,
    ),
    Command(
        "count",
        draw_count.count,
        "[CIRCUIT]",
        "count gates, T gates, depth and width",
        (":count iterate 10 (\\q -> T (H q))",),
        "circuit",
    ),
    Command(
        "unitary",
        unitary_equiv.unitary,
        "[CIRCUIT]",
        "show a circuit's matrix",
        (":unitary H", ":unitary control (box Qubit S)"),
        "circuit",
    ),
    Command(
        "equiv",
        unitary_equiv.equiv,
        "(CIRCUIT, CIRCUIT)",
        "decide whether two circuits are the same channel",
        (unitary_equiv.EQUIV_EXAMPLE, ":equiv (H, X)"),
        "claim",
        details="If they are not, it gives an input that tells them apart.",
    ),
    Command(
        "derive",
        derive_reduce_core.derive,
        "EXPRESSION",
        "show the typing derivation, or where linearity breaks it",
        (":derive \\q -> CNOT (H q) (Init0 ())", ":derive \\(q : Qubit) -> (q, q)", ":derive depth=2 peek"),
        "claim",
        details="For the name of a definition, it is the derivation of its body. `:export` writes it as LaTeX.",
        rarely_typed=True,
    ),
    Command(
        "reduce",
        derive_reduce_core.reduce,
        "EXPRESSION",
        "show the reduction, one step at a time",
        (":reduce (\\q -> measure (H q)) (Init0 ())", f":reduce view=state {_BELL}"),
        "expression",
        details="A function of wires is applied to new ones.",
        rarely_typed=True,
    ),
    Command(
        "core",
        derive_reduce_core.core,
        "EXPRESSION",
        "show a term with all that was filled in",
        (":core map H (zeros 2)", ":core types=off iterate"),
        "expression",
        details="`@` marks an argument that is erased, and braces one that is inferred but kept.",
        rarely_typed=True,
    ),
    Command(
        "shape",
        derive_reduce_core.shape,
        "TYPE",
        "show what other types see of a type's values",
        (":shape List Qubit",),
        "claim",
        rarely_typed=True,
    ),
    Command(
        "kind",
        derive_reduce_core.kind,
        "TYPE",
        "show a type's kind, and whether it is linear",
        (":kind Vec", ":kind Qubit * Bit"),
        "claim",
        rarely_typed=True,
    ),
    Command(
        "assert",
        assert_command.assert_,
        "CLAIM",
        "fail the cell unless a claim holds",
        (
            ":assert 2 + 2 == 4",
            ":assert H (Init1 ()) == Z (H (Init0 ()))",
            ":assert H : Qubit -> Qubit",
            f":assert {_BELL} ~ {{(0, 0): 1/2, (1, 1): 1/2}}",
            ":assert measure (Ry 3.0 (Init0 ())) ~ {True: > 0.9, ...}",
            ':assert gates of control (box Qubit X) in {CNOT} because "a controlled X is a CNOT"',
            ":assert names of measure exclude {reverse}",
        ),
        "claim",
        details=(
            "A claim is a Bool; `a == b` for values, states or circuits; `e : T`; or `e ~ {outcome: probability}`. "
            "States must be equal on every branch, and in how they relate to the session's other wires. "
            "Claims about how `e` is made read `depth of e <= 3` (or gates, width, T-count, lifts, measurements, "
            "reach, moves), `CZ gates of e == 1`, `gates of e in {H, two-qubit}` and `names of e exclude {reverse}` "
            "(or include, in). Words in quotes after `because` are shown if the claim fails."
        ),
    ),
    Command(
        "mark",
        mark_command.mark,
        "NAME... [given NAME...]",
        "the rest of the cell sees only the library and these names",
        ("flipped q = H (Z (H q))\n:mark flipped\n:assert flipped == X",),
        details="A name after `given` means what it did before this cell. Nothing below `:mark` stays in the session.",
        rarely_typed=True,
        affects_checking=True,
    ),
    Command(
        "expect",
        expect_exercise.expect,
        'KIND ["WORDS"]',
        "on a cell's first line: the cell must fail with this kind of error",
        (":expect linearity\nclone : Qubit -> Qubit * Qubit\nclone q = (q, q)",),
        words=expect_exercise.KINDS,
        rarely_typed=True,
        affects_checking=True,
    ),
    Command(
        "exercise",
        expect_exercise.exercise,
        "[TITLE]",
        "on a cell's first line: a ?hole means that it is not solved yet",
        (":exercise\nflipped : Qubit -> Qubit\nflipped q = ?answer\n:assert flipped == X",),
        rarely_typed=True,
        affects_checking=True,
    ),
    Command(
        "export",
        export_command.export,
        "FILE [CIRCUIT]",
        "write OpenQASM 3, Cirq JSON, Stim or a picture",
        (f":export bell.qasm {_BELL}", f":export qasm {_BELL}", f":export odds.svg :probs {_BELL}"),
        "path and circuit",
        details=(
            "The name ends with .qasm, .json, .stim, .svg, .png, .pdf or .txt, or with .tex for `:derive`. "
            "The word `qasm`, `json` or `stim` shows the text "
            "instead. A command in place of the circuit has its own picture written."
        ),
    ),
    Command(
        "save",
        load_reload_save_cell.save,
        "FILE",
        "write a .pq file that rebuilds this session",
        (":save today.pq",),
        "path",
    ),
    Command(
        "load",
        load_reload_save_cell.load,
        "FILE",
        "run a .pq file as a cell, or load a .dpq or .qasm file",
        (":save today.pq", ':load "today.pq"'),
        "path",
        affects_checking=True,
    ),
    Command(
        "reload",
        load_reload_save_cell.reload,
        "",
        "load the latest file again, in place of its earlier statements",
        (":save today.pq", ":load today.pq", ":reload"),
        affects_checking=True,
    ),
    Command(
        "undo",
        undo_reset_quit.undo,
        "[N]",
        "take back the latest cell that changed something",
        ("let q = Init0 ()", ":undo"),
        affects_checking=True,
    ),
    Command(
        "reset",
        undo_reset_quit.reset,
        "[all]",
        "start a new circuit; with `all`, drop declarations and settings too",
        (":reset", ":reset all"),
        words=("all",),
        affects_checking=True,
    ),
    Command(
        "set",
        set_command.set_,
        "[NAME VALUE]",
        "change a setting, or list them all",
        (":set", ":set shots 100", ":set lifting sample seed 7"),
        "setting",
        affects_checking=True,
    ),
    Command(
        "cell",
        load_reload_save_cell.begin_cell,
        "",
        "in a file: keep what is above from seeing the definitions below",
        ("f x = 1\n:cell\nf x = 2",),
        rarely_typed=True,
        details="`:save` writes it where a name is redefined, and before each sampled lift.",
    ),
    Command("help", help_command.help_, "[COMMAND]", "list the commands, or explain one", (":help run",), "command"),
    Command("quit", undo_reset_quit.quit_, "", "end the session", (":quit",), affects_checking=True),
)

_SHORTHANDS = {"t": "type", "l": "load", "r": "reload", "q": "quit", "?": "help"}
COMMANDS = CommandTable(_ALL, _SHORTHANDS | {"minimise": "minimize", "maximise": "maximize"})
