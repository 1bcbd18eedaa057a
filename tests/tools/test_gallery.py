"""Pictures of real programs, and the manual's stored ones."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest
from support.stored_pictures import same_image, same_svg

from pq_kernel.render.canvas.scene import Text

ROOT = Path(__file__).parents[2]
gallery = SimpleNamespace(**runpy.run_path(str(ROOT / "tools" / "gallery.py")))
PAGES = gallery.illustrated_pages()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(gallery.DOCS).as_posix())
def test_the_stored_pictures_are_what_their_cells_draw(page, tmp_path):
    made = gallery.make_images(page, tmp_path)
    stale = [path.name for path in made if not same_image(gallery.IMAGES / path.name, path)]
    assert made and not stale, f"out of date in docs/images: {', '.join(stale)}. Run `python tools/gallery.py`."


def test_each_stored_image_is_linked_and_is_made_in_just_one_way():
    stored = sorted(path.name for path in gallery.IMAGES.iterdir() if not path.name.startswith("."))
    text = "".join(page.read_text("utf-8") for page in [ROOT / "README.md", *gallery.DOCS.rglob("*.md")])
    linked = set(re.findall(r"\]\([\w./]*images/([^)\s]+)", text))
    assert [name for name in stored if name not in linked] == [], "no page shows these: delete them"
    drawn = [example.image for page in PAGES for example in gallery.examples_on(page) if example.image]
    assert sorted([*drawn, *gallery.SCREENSHOTS]) == stored, "each image directly follows one `pq` cell"


def test_an_image_belongs_to_the_cell_directly_above_it_on_any_page(tmp_path):
    (tmp_path / "new").mkdir()
    page = tmp_path / "new" / "page.md"
    page.write_text(
        "```pq\ng = H\n```\n\n![a screenshot](../images/live-picture.png)\n\n"
        "```pq\ng (Init0 ())\n```\n\nWords.\n\n![not directly](../images/far.svg)\n\n"
        "```text\nH\n```\n\n![not a cell](../images/text.svg)\n\n"
        "- item\n\n  ```pq\n  g (Init1 ())\n  ```\n\n  ![in a list](../images/near.svg)\n"
    )
    (tmp_path / "plain.md").write_text("```pq\nH (Init0 ())\n```\n")
    assert gallery.illustrated_pages(tmp_path) == [page]
    (made,) = gallery.make_images(page, tmp_path / "images")
    assert made.name == "near.svg" and re.search("<title>.*Init1.*, H", made.read_text("utf-8"))


@pytest.mark.parametrize("suffix", ["svg", "png"])
def test_one_changed_mark_makes_a_picture_out_of_date(pq, tmp_path, suffix):
    def saved(name, change=lambda mark: mark):
        picture = pq("Meas (H (Init0 ()))")[-1].picture
        marks = picture.scene.marks
        last_label = max(index for index, mark in enumerate(marks) if isinstance(mark, Text))
        marks[last_label] = change(marks[last_label])
        picture.save(tmp_path / f"{name}.{suffix}")
        return tmp_path / f"{name}.{suffix}"

    stored = saved("stored")
    assert same_image(stored, saved("again"))
    assert not same_image(stored, saved("recoloured", lambda mark: mark._replace(colour="#555")))
    assert not same_image(stored, saved("moved", lambda mark: mark._replace(x=mark.x + 1)))


def test_a_length_may_round_the_other_way_but_a_number_that_is_shown_may_not():
    stored = '<title>0: 0.5</title><path d="M1 2.1h3l1-2"/>'
    assert same_svg(stored, '<title>0: 0.5</title><path d="M1 2l3 0.1l1-2"/>')
    assert not same_svg(stored, '<title>0: 0.5</title><path d="M1 2.1h3.5l1-2"/>')
    assert not same_svg(stored, stored.replace("0.5", "0.51"))


def test_a_statements_gates_stand_out_in_the_session(pq):
    pq("let (a, b) = (Init0 (), Init0 ())")
    assert pq("let a = H a")[-1].text.splitlines() == ["a   |0⟩──┤H├──", "         ^^^", "b   |0⟩───────", "^ new"]


def test_leaves_carry_the_programs_results_and_probabilities(pq):
    text = pq("let u = measure (Ry (pi / 3) (Init0 ())) in not u")[-1].text
    assert text.splitlines()[-2:] == ["├─ u = 0  ↦ True (p = 3/4)", "└─ u = 1  ↦ False (p = 1/4)"]
