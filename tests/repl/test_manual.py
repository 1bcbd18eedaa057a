"""`pq manual`, the copy of the manual beside the course, and the tutorial at a real prompt."""

import os
import re
import shlex
from pathlib import Path
from urllib.parse import unquote

import pytest
from support.terminal import ALT_ENTER, CTRL_D, PromptDriver

from pq_repl import manual
from pq_repl.cli import main
from pq_repl.lab import copy_course

ROOT = Path(__file__).parents[2]
TUTORIAL = ROOT / "docs" / "tutorial" / "prompt.md"
TRANSCRIPT = re.compile(r"(?<=```transcript\n).*?(?=\n```)", re.DOTALL)
ENTRY = re.compile(r"^pq\[\d+\]> (.*(?:\n +\.\.\.\| .*)*)", re.MULTILINE)


def test_every_link_of_a_students_copy_leads_to_a_file_and_a_heading(tmp_path):
    copy_course(ROOT / "notebooks", tmp_path)
    manual.copy_manual(tmp_path)
    followed = set()
    for page in [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]:
        prose = re.sub(r"```(?s:.*?)```|`[^`\n]*`", "", page.read_text("utf-8"))
        for name, anchor in re.findall(r"\]\(([\w./-]+\.\w+|(?=#))(?:#([^)]*))?\)", prose):
            target = (page.parent / name).resolve() if name else page
            assert target.is_file() and target.is_relative_to(tmp_path), (page.name, name)
            followed.add((page.suffix, target.suffix, "manual" in target.parts))
            if anchor:  # JupyterLab's is the heading's own text, with dashes for spaces
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").replace("`", ""), re.MULTILINE)
                assert unquote(anchor) in [heading.replace(" ", "-") for heading in headings], (page.name, anchor)
    assert followed >= {(".md", ".md", True), (".md", ".ipynb", False), (".md", ".svg", True), (".ipynb", ".md", True)}


def test_only_links_are_changed():
    text = "`[a](../docs/x.md)` [b](../docs/x.md) [c](https://example.org/docs/x.md)\n```\n[d](../docs/x.md)\n```\n"
    assert manual.relinked(text, "notebooks/a.md", manual.BESIDE_THE_COURSE) == text.replace("b](../docs", "b](manual")


def test_the_copy_follows_the_release_and_keeps_what_the_user_wrote(tmp_path, monkeypatch):
    def release(folder, **pages):
        (tmp_path / folder).mkdir()
        for name, text in pages.items():
            (tmp_path / folder / f"{name}.md").write_text(text)
        monkeypatch.setattr(manual, "bundled_folder", lambda _: tmp_path / folder)
        manual.copy_manual(tmp_path)
        return {path.stem: path.read_text() for path in copy.glob("*.md")}

    copy = tmp_path / "manual"
    copy.mkdir()
    (copy / "own.md").write_text("mine")
    release("first", own="1", plain="1", edited="1", deleted="1", dropped="1", kept="1")
    (copy / "edited.md").write_text("mine")
    (copy / "kept.md").write_text("mine")
    (copy / "deleted.md").unlink()
    expected = {"own": "mine", "plain": "2", "edited": "mine", "deleted": "1", "kept": "mine", "new": "2"}
    assert release("second", own="2", plain="2", edited="2", deleted="1", new="2") == expected

    for number, damage in enumerate([b"", b"[1]", b"\xff{", b'{"plain.md": 3}']):
        (copy / ".written.json").write_bytes(damage)
        assert release(f"later{number}", own="2", plain="2", edited="2") == expected


def test_pq_manual_lists_the_pages_and_prints_each(capsys):
    assert main(["manual"]) == 0
    listing = capsys.readouterr().out
    assert re.findall(r"^\w+$", listing, re.MULTILINE) == ["Tutorial", "Guides", "Reference", "Teaching", "Internals"]
    names = re.findall(r"^  (\S+)", listing, re.MULTILINE)
    assert sorted(names) == sorted(path.stem for path in (ROOT / "docs").glob("*/*.md"))
    for spelling in "noise", "Noise", "guides/noise.md":
        assert main(["manual", spelling]) == 0 and capsys.readouterr().out.startswith("# Noise\n")


def test_a_terminal_without_unicode_still_shows_the_circuits(monkeypatch, capsys):
    monkeypatch.setattr("pq_repl.terminal._shows_unicode", lambda _: False)
    main(["manual", "prompt"])
    assert "|0>--|H|--|M|==" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "hint"), [("nosie", "Did you mean `noise`?"), ("../pyproject.toml", "lists the pages")]
)
def test_pq_manual_has_no_such_page(name, hint, capsys):
    assert main(["manual", name]) == 1
    assert hint in capsys.readouterr().err


def test_the_tutorial_is_what_a_terminal_shows(tmp_path, monkeypatch):
    """PQ_UPDATE_GOLDEN=1 writes its transcripts afresh."""
    prompt = PromptDriver(tmp_path)

    def typed(entry):
        shown = f"pq[{prompt.number}]> {entry}"
        prompt.paste(re.sub(r"\n +\.\.\.\| ", "\n", entry))
        prompt.press(ALT_ENTER)
        return f"{shown}\n{prompt.wait_for_next_cell()}"

    page = TUTORIAL.read_text("utf-8")
    fresh = TRANSCRIPT.sub(lambda transcript: "\n\n".join(map(typed, ENTRY.findall(transcript[0]))), page)
    prompt.press(CTRL_D)
    assert prompt.exit_status() == 0
    if os.environ.get("PQ_UPDATE_GOLDEN"):
        TUTORIAL.write_text(fresh, "utf-8")
    assert TUTORIAL.read_text("utf-8") == fresh and prompt.number > 10

    monkeypatch.chdir(tmp_path)
    assert [main(shlex.split(line)) for line in re.findall(r"^pq (.*)", page, re.MULTILINE)] == [0, 0]
    assert (tmp_path / "bell.png").read_bytes().startswith(b"\x89PNG")
