"""`pq lab` in real JupyterLab, in Chromium. Run it with `pytest -m browser`."""

import json
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import pytest
from support.endless import TIMEOUT
from support.kernel import KERNEL_NAME, jupyter_environment
from support.terminal import plain_environment

pytestmark = pytest.mark.browser

CELLS = ["let q = Init0 ()", "let m = Meas (H q)", ":probs m"]
OFFLINE = [
    "--ServerApp.ip=127.0.0.1",
    "--LabApp.news_url=None",
    "--LanguageServerManager.autodetect=False",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
# `pq lab` registers the kernel in the environment where it can, and the test is to leave that as it is.
PQ_OUTSIDE_AN_ENVIRONMENT = "import sys; from pq_repl.cli import main; sys.base_prefix = sys.prefix; sys.exit(main())"


@pytest.fixture
def notebook_url(tmp_path):
    course = tmp_path / "course"
    course.mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in CELLS])
    notebook.metadata.kernelspec = {"name": KERNEL_NAME, "display_name": "Proto-Quipper"}
    nbformat.write(notebook, course / "edit.ipynb")

    token = secrets.token_hex()
    options = ["--dir", course, "--no-browser", "--allow-root", "--port=0", *OFFLINE]
    environment = plain_environment(HOME=str(tmp_path), JUPYTER_TOKEN=token, **jupyter_environment(tmp_path))
    server = subprocess.Popen([sys.executable, "-c", PQ_OUTSIDE_AN_ENVIRONMENT, "lab", *options], env=environment)
    try:
        yield f"http://127.0.0.1:{port_of(server, tmp_path)}/lab/tree/edit.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(TIMEOUT)


def port_of(server, folder):
    deadline = time.monotonic() + TIMEOUT
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return json.loads((folder / "runtime" / f"jpserver-{server.pid}.json").read_text())["port"]
        except (FileNotFoundError, json.JSONDecodeError):
            time.sleep(0.1)
    raise AssertionError("JupyterLab did not start")


@pytest.fixture
def page(notebook_url):
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs Chromium"
    expect.set_options(timeout=TIMEOUT * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1200, "height": 1400})
        page.set_default_timeout(TIMEOUT * 1000)
        page.goto(notebook_url)
        page.get_by_text("Proto-Quipper | Idle").wait_for()
        yield page
        browser.close()


def test_editing_and_rerunning_a_measurement_shows_the_new_picture(page):
    from playwright.sync_api import expect

    cells = page.locator(".jp-Notebook .jp-CodeCell")

    def run(index, count, new_source=None):
        cell = cells.nth(index)
        cell.locator(".cm-content").click()
        if new_source is not None:
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(new_source)
        page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-InputPrompt")).to_have_text(f"[{count}]:")
        picture = cell.locator(".jp-OutputArea img").last
        expect(picture).to_be_visible()
        assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
        return picture.get_attribute("src")

    run(0, 1)
    circuit, histogram = run(1, 2), run(2, 3)
    new_circuit, new_histogram = run(1, 4, "let m = Meas (X q)"), run(2, 5)

    assert new_circuit != circuit and new_histogram != histogram
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert cells.first.locator(".cm-line span", has_text="let").count() == 1, "`let` is not highlighted"
