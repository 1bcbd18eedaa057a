"""`pq lab`: JupyterLab, with the kernel and the extension registered, and a copy of the course and the manual.

What signs notebooks is imported only when there are new ones, so that a later `pq lab` starts without it.
"""

from __future__ import annotations

import os
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from .bundled import bundled_files, bundled_folder, write_whole
from .command_line_errors import CannotCopyCourse, JupyterLabMissing
from .install import install_kernel
from .manual import as_copied, copy_manual


def start_lab(folder: Path, lab_arguments: list[str]) -> int:
    if find_spec("jupyterlab") is None:
        raise JupyterLabMissing(sys.executable).error()
    folder = folder.expanduser().absolute()
    course = bundled_folder("notebooks")
    copied = copy_course(course, folder)
    _trust([path for path in copied if path.suffix == ".ipynb"])
    _register_kernel()
    print(f"The course is in {folder} (new files: {len(copied)}; your own are never overwritten).")
    print(_place_manual(folder), flush=True)

    ours = [*_opening_arguments(course, folder, lab_arguments), *_printing_arguments()]
    command = [sys.executable, "-m", "jupyterlab", *ours, *lab_arguments]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that Ctrl-C, and whoever stops this process, reach JupyterLab itself
    return subprocess.call(command)


def copy_course(course: Path, folder: Path) -> list[Path]:
    """Copy the files that the folder lacks, solutions excepted, and return them."""
    copied = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, original in bundled_files(course):
            if not os.path.lexists(folder / name):
                write_whole(folder / name, as_copied(original, f"notebooks/{name}"))
                copied.append(folder / name)
    except OSError as error:
        raise CannotCopyCourse(folder, error).error() from None
    return copied


def _place_manual(folder: Path) -> str:
    """A read-only folder, or a file of the same name, must not keep a student from the course."""
    try:
        copy_manual(folder)
    except OSError as error:
        return f"The manual could not be put beside it ({error.filename}: {error.strerror}), but `pq manual` shows it."
    return "The manual is beside it, in manual/index.md."


def _trust(fresh_copies: list[Path]) -> None:
    """Do what `jupyter trust` does, or JupyterLab would show the lessons' stored pictures as text."""
    if not fresh_copies:
        return
    import sqlite3

    import nbformat
    from nbformat.sign import NotebookNotary

    with suppress(OSError, ValueError, sqlite3.Error):  # the pictures then appear as the cells are run
        notary = NotebookNotary()
        for path in fresh_copies:
            notary.sign(nbformat.read(path, as_version=4))


def _register_kernel() -> None:
    """Inside a virtual environment the kernel goes there, and leaves with it."""
    if sys.prefix != sys.base_prefix and os.access(sys.prefix, os.W_OK):
        install_kernel(sys.prefix)
    else:
        install_kernel()


def _opening_arguments(course: Path, folder: Path, lab_arguments: list[str]) -> list[str]:
    """Serve the folder and open the first lesson, except where the user's own arguments say otherwise."""
    given = {argument.partition("=")[0] for argument in lab_arguments}
    if given & {"--notebook-dir", "--ServerApp.root_dir"}:
        return []
    arguments = [f"--ServerApp.root_dir={folder}"]
    first = min(course.glob("*.ipynb"), default=None)
    if first is not None and "--LabApp.default_url" not in given:
        arguments.append(f"--LabApp.default_url=/lab/tree/{first.name}")
    return arguments


def _printing_arguments() -> list[str]:
    """With these, PDF and LaTeX in the export menu need no Inkscape for a notebook of ours."""
    from pq_kernel.printing import PREPROCESSORS  # it needs nbconvert, which the prompt starts without

    return [f"--LatexExporter.default_preprocessors={name}" for name in PREPROCESSORS]
