"""`pq install`, `pq lab` and the wheel."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from pygments.lexers import get_lexer_by_name
from support.endless import TIMEOUT
from support.kernel import jupyter_environment

from pq_kernel.printing import PREPROCESSORS
from pq_repl import lab
from pq_repl.cli import main

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def private_jupyter(tmp_path, monkeypatch):
    for name, value in jupyter_environment(tmp_path).items():
        monkeypatch.setenv(name, value)
    (tmp_path / "environment").mkdir()
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "environment"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def course(tmp_path, monkeypatch):
    folder = tmp_path / "course"
    for name in ("02-b.ipynb", "01-a.ipynb", "data/x.pq", "solutions/01-a.ipynb", ".ipynb_checkpoints/01-a.ipynb"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("original")
        (folder / name).chmod(0o444)
    monkeypatch.setattr(lab, "bundled_folder", lambda _: folder)
    return folder


@pytest.fixture
def launched(monkeypatch):
    """The commands that would have started JupyterLab; the browser test starts it for real."""
    commands = []
    monkeypatch.setattr(lab, "find_spec", lambda _: True)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", lambda command: commands.append(command) or 0)
    return commands


@pytest.mark.parametrize(
    ("options", "place"),
    [
        ([], "data"),
        (["--user"], "data"),
        (["--sys-prefix"], "environment/share/jupyter"),
        (["--prefix", "my prefix"], "my prefix/share/jupyter"),
    ],
)
def test_install(tmp_path, capsys, options, place):
    assert main(["install", *options]) == 0
    folder = tmp_path / place / "kernels" / "proto-quipper"
    assert json.loads((folder / "kernel.json").read_text())["argv"][0] == sys.executable
    assert {logo.name for logo in folder.glob("logo-*")} == {"logo-32x32.png", "logo-64x64.png", "logo-svg.svg"}
    assert str(folder) in capsys.readouterr().out
    extension = tmp_path / place / "labextensions" / "pq-kernel"
    assert (extension / json.loads((extension / "package.json").read_text())["jupyterlab"]["_build"]["load"]).is_file()


def test_install_replaces_an_older_extension(tmp_path):
    extension = tmp_path / "data/labextensions/pq-kernel"
    main(["install"])
    (extension / "static/older.js").touch()
    (extension / "vocabulary.json").write_text("{}")
    main(["install"])
    assert not (extension / "static/older.js").exists() and "CNOT" in (extension / "vocabulary.json").read_text("utf-8")


def test_install_where_nothing_can_be_written(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["install", "--prefix", "file"]) == 1
    assert "cannot register the kernel" in capsys.readouterr().err


def test_lab_copies_the_course_and_opens_its_first_notebook(tmp_path, course, launched):
    assert main(["lab", "--dir", "my course", "--port", "8899", "--no-browser"]) == 0
    copy = tmp_path / "my course"
    files = {path.relative_to(copy).as_posix() for path in copy.rglob("*") if path.is_file()}
    assert {name for name in files if not name.startswith("manual/")} == {"01-a.ipynb", "02-b.ipynb", "data/x.pq"}
    assert "manual/index.md" in files
    assert (copy / "01-a.ipynb").stat().st_mode & 0o200
    assert (tmp_path / "environment/share/jupyter/kernels/proto-quipper/kernel.json").exists()
    opening = [f"--ServerApp.root_dir={copy}", "--LabApp.default_url=/lab/tree/01-a.ipynb"]
    printing = [f"--LatexExporter.default_preprocessors={name}" for name in PREPROCESSORS]
    assert launched == [[sys.executable, "-m", "jupyterlab", *opening, *printing, "--port", "8899", "--no-browser"]]


def test_lab_keeps_edits_and_restores_what_is_missing(tmp_path, course, launched):
    main(["lab", "--dir", "mine"])
    (tmp_path / "mine/01-a.ipynb").write_text("my answers")
    (tmp_path / "mine/02-b.ipynb").unlink()
    main(["lab", "--dir", "mine"])
    assert (tmp_path / "mine/01-a.ipynb").read_text() == "my answers"
    assert (tmp_path / "mine/02-b.ipynb").read_text() == "original"


def test_lab_trusts_its_own_lessons_and_no_other_notebook(tmp_path, course, launched):
    lesson, foreign = (nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]) for code in "12")
    (course / "00-first.ipynb").write_text(nbformat.writes(lesson))
    (tmp_path / "mine").mkdir()
    nbformat.write(foreign, tmp_path / "mine/01-a.ipynb")
    main(["lab", "--dir", "mine"])
    notary = NotebookNotary()
    assert notary.check_signature(lesson) and not notary.check_signature(foreign)


def test_lab_starts_even_where_the_manual_has_no_room(tmp_path, course, launched, capsys):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/manual").write_text("my notes")
    assert main(["lab", "--dir", "mine"]) == 0 and launched
    assert (tmp_path / "mine/manual").read_text() == "my notes" and "`pq manual`" in capsys.readouterr().out


def test_lab_without_jupyterlab(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlab", None)
    assert main(["lab", "--dir", "mine"]) == 1
    assert "pip install jupyterlab" in capsys.readouterr().err


def test_lab_in_a_folder_that_cannot_be_made(tmp_path, course, launched, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", "--dir", "file/mine"]) == 1
    assert "--dir" in capsys.readouterr().err


def test_the_lexer_is_registered_with_pygments():
    assert get_lexer_by_name("proto-quipper").name == "Proto-Quipper"


def test_the_wheel_holds_every_file_of_the_product(tmp_path):
    homes = {"pq_kernel": "pq_kernel", "repl": "pq_repl"}
    homes |= {name: f"pq_repl/{name}" for name in ("docs", "kernelspec", "labextension", "notebooks")}
    expected = {"share/jupyter/kernels/proto-quipper/kernel.json"}
    bundle = [path.relative_to(ROOT / "labextension") for path in (ROOT / "labextension").rglob("*") if path.is_file()]
    expected |= {f"share/jupyter/labextensions/pq-kernel/{path.as_posix()}" for path in bundle}
    for folder, home in homes.items():
        copy = Path(shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__", ".*")))
        expected |= {f"{home}/{path.relative_to(copy).as_posix()}" for path in copy.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, name)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], check=True, capture_output=True, timeout=TIMEOUT)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        assert expected - {name.rpartition(".data/data/")[2] for name in wheel.namelist()} == set()
