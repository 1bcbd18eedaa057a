"""The `pq` command. Each subcommand imports what it needs when it is chosen, so that all of them start quickly."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pq_kernel import __version__
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.host.interrupts import interruptibly
from pq_kernel.host.start_up import starting_up

from .command_line_errors import StandardStreamFailed
from .terminal import Terminal

if TYPE_CHECKING:
    import argparse

EXIT_INTERRUPTED = 130  # what a shell reports for a command that SIGINT ended
EXIT_BROKEN_PIPE = 141  # and for SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        return _dispatch(arguments) if arguments else _read_input()
    except PQError as error:
        Terminal(sys.stderr).write_error(error)
        return 1
    except KeyboardInterrupt:
        Terminal(sys.stderr).write("Interrupted.")
        return EXIT_INTERRUPTED
    except OSError as error:
        # Python flushes standard output once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return EXIT_BROKEN_PIPE
        Terminal(sys.stderr).write_error(StandardStreamFailed(error).error())
        return 1
    except Exception as fault:
        Terminal(sys.stderr).write_error(InternalFault(fault))
        return 1


def _dispatch(arguments: Sequence[str]) -> int:
    parser = _parser()
    if arguments[0].lower().endswith((".pq", ".dpq", ".qasm")):
        parser.error(f"to run a file, write `pq run {arguments[0]}`")
    options, unknown = parser.parse_known_args(arguments)
    if unknown and options.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if options.version:
        print(f"pq {__version__}")
        return 0
    if options.command == "install":
        from .install import install_kernel

        print(f"Registered the Proto-Quipper kernel in {install_kernel(options.prefix)}")
        return 0
    if options.command == "lab":
        from .lab import start_lab

        return start_lab(options.dir, [argument for argument in unknown if argument != "--"])
    if options.command == "manual":
        from .manual import manual_text

        Terminal(sys.stdout).write_plain(manual_text(options.page))
        return 0
    if options.command == "lsp":
        from .lsp.language_server import serve

        return serve()
    if options.command == "convert":
        from .convert import convert_file

        if options.file.lower().endswith((".pq", ".dpq")):
            parser.error(f"`pq convert` reads OpenQASM. To write it, use `pq run {options.file} -e ':export qasm …'`")
        return convert_file(options.file)
    if options.command is None:
        return _read_input()

    with starting_up():
        from . import batch
        from .console import Console

        console = Console()
    if options.command == "run":
        return interruptibly(lambda: batch.run_file(console, options.file, options.cells))
    return interruptibly(lambda: batch.check_files(console, options.files))


def _read_input() -> int:
    """`pq` alone: the prompt, or what is piped in. It starts sooner for not building the parser of arguments."""
    if sys.stdin is not None and sys.stdin.isatty():
        with starting_up():
            from .prompt import Prompt

            prompt = Prompt()
        return prompt.loop()

    with starting_up():
        from .batch import run_piped
        from .console import Console

        console = Console()
    return interruptibly(lambda: run_piped(console))


def _parser() -> argparse.ArgumentParser:
    import argparse

    parser = argparse.ArgumentParser(
        prog="pq",
        description="Proto-Quipper, a typed language for quantum circuits. "
        "With no command, pq opens the prompt, or runs what is piped into it.",
        epilog="At the prompt, :help lists the commands of the language.",
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog, allow_abbrev=False)

    run = command("run", "run a file, then any cells", "example: pq run teleport.pq -e ':probs teleport (Init1 ())'")
    run.add_argument("file", metavar="FILE", help="a .pq, .dpq or .qasm file")
    run.add_argument(
        "-e", dest="cells", metavar="CELL", action="append", default=[], help="a cell to run next; may be repeated"
    )

    check = command("check", "type-check files without running them")
    check.add_argument("files", metavar="FILE", nargs="+", help="a .pq, .dpq or .qasm file")

    convert = command("convert", "print an OpenQASM file as Proto-Quipper", "example: pq convert bell.qasm > bell.pq")
    convert.add_argument("file", metavar="FILE", help="a file of OpenQASM 2 or 3")

    lsp = command("lsp", "serve an editor by the Language Server Protocol")
    lsp.add_argument("--stdio", action="store_true", help="on standard input and output (the default)")

    lab = command(
        "lab", "open the course and the manual in JupyterLab", "Other options, such as --no-browser, go to JupyterLab."
    )
    lab.add_argument(
        "--dir", type=Path, default="~/pq-course", metavar="FOLDER", help="your copy of the course (%(default)s)"
    )

    manual = command("manual", "list the manual's pages, or show one", "example: pq manual noise | less")
    manual.add_argument("page", metavar="PAGE", nargs="?", help="such as `prompt`, which is the tutorial")

    place = command("install", "register the kernel with Jupyter").add_mutually_exclusive_group()
    place.add_argument("--user", action="store_true", help="for you alone (the default)")
    place.add_argument(
        "--sys-prefix", dest="prefix", action="store_const", const=sys.prefix, help="in this Python environment"
    )
    place.add_argument("--prefix", help="in PREFIX/share/jupyter; /usr/local serves every user")
    return parser
