"""Pictures of real programs."""

import re
import runpy
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_gallery_script_makes_every_image_on_the_page(tmp_path):
    made = runpy.run_path(str(DOCS.parent / "tools" / "gallery.py"))["make_gallery"](tmp_path)
    pages = "".join(
        (DOCS / page).read_text(encoding="utf-8") for page in ("guides/pictures.md", "guides/observables.md")
    )
    linked = re.findall(r"\]\(\.\./images/([^)]+)\)", pages)
    assert [path.name for path in made] == linked
    assert all(path.stat().st_size > 1000 and (DOCS / "images" / path.name).exists() for path in made)


def test_a_statements_gates_stand_out_in_the_session(pq):
    pq("let (a, b) = (Init0 (), Init0 ())")
    assert pq("let a = H a")[-1].text.splitlines() == ["a   |0⟩──┤H├──", "         ^^^", "b   |0⟩───────", "^ new"]


def test_leaves_carry_the_programs_results_and_probabilities(pq):
    text = pq("let u = measure (Ry (pi / 3) (Init0 ())) in not u")[-1].text
    assert text.splitlines()[-2:] == ["├─ u = 0  ↦ True (p = 3/4)", "└─ u = 1  ↦ False (p = 1/4)"]
