"""`pq lab` on localhost, and its pages in Chromium. Nothing here sleeps: every step waits for what it needs."""

import json
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import quote

import nbformat

from support.endless import TIMEOUT
from support.kernel import KERNEL_NAME, jupyter_environment
from support.terminal import plain_environment

OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--port=0",
    "--ServerApp.ip=127.0.0.1",
    "--LabApp.news_url=None",
    "--LanguageServerManager.autodetect=False",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
]
# `pq lab` registers the kernel in the environment where it can, and the test is to leave that as it is.
PQ_OUTSIDE_AN_ENVIRONMENT = "import sys; from pq_repl.cli import main; sys.base_prefix = sys.prefix; sys.exit(main())"


@contextmanager
def running_lab(folder):
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs Chromium"
    expect.set_options(timeout=TIMEOUT * 1000)
    token = secrets.token_hex()
    # nbgrader is installed for other tests. Its button would crowd ours out of the toolbar.
    (folder / "config" / "labconfig").mkdir(parents=True)
    (folder / "config" / "labconfig" / "page_config.json").write_text(
        '{"disabledExtensions": {"@jupyter/nbgrader": true}}'
    )
    environment = plain_environment(HOME=str(folder), JUPYTER_TOKEN=token, **jupyter_environment(folder))
    command = [sys.executable, "-c", PQ_OUTSIDE_AN_ENVIRONMENT, "lab", "--dir", folder / "course", *OPTIONS]
    server = subprocess.Popen(command, env=environment)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
            page = browser.new_page(viewport={"width": 1200, "height": 2400})
            page.set_default_timeout(TIMEOUT * 1000)
            lab = Lab(page, folder / "course", f"http://127.0.0.1:{_port_of(server, folder)}")
            page.goto(f"{lab.url}/lab/workspaces/tests?token={token}")
            lab.wait_for_start()
            yield lab
            browser.close()
    finally:
        server.terminate()
        try:
            server.wait(TIMEOUT)
        finally:
            server.kill()


def _port_of(server, folder):
    deadline = time.monotonic() + TIMEOUT
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return json.loads((folder / "runtime" / f"jpserver-{server.pid}.json").read_text())["port"]
        except (FileNotFoundError, json.JSONDecodeError):
            time.sleep(0.1)
    raise AssertionError("JupyterLab did not start")


class Lab:
    """Opening and closing go through JupyterLab's commands. What is being tested goes through keys and clicks."""

    def __init__(self, page, folder, url):
        self.page, self.folder, self.url = page, folder, url

    def wait_for_start(self):
        self.page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, given]) => { await jupyterapp.commands.execute(name, given) }", [name, arguments]
        )

    def write(self, name, cells, kernel=KERNEL_NAME, markdown=()):
        """Every notebook has the same cell ids, as copies do."""
        made = [nbformat.v4.new_code_cell(cell, id=f"cell-{number}") for number, cell in enumerate(cells)]
        notebook = nbformat.v4.new_notebook(cells=made + [nbformat.v4.new_markdown_cell(text) for text in markdown])
        notebook.metadata.kernelspec = {"name": kernel, "display_name": kernel}
        nbformat.write(notebook, self.folder / name)

    def open(self, name, **arguments):
        self.command("docmanager:open", path=name, **arguments)
        return self.current_notebook()

    def current_notebook(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status == 'idle'")
        return Notebook(self.page, self.page.locator(f"#{self.page.evaluate('jupyterapp.shell.currentWidget.id')}"))

    def kernel(self, expression):
        return self.page.evaluate(f"jupyterapp.shell.currentWidget.sessionContext.session.kernel.{expression}")

    def close_everything(self):
        self.page.evaluate("""async () => {
            for (const widget of [...jupyterapp.shell.widgets('main')]) widget.dispose();
            await jupyterapp.serviceManager.sessions.shutdownAll();
        }""")


class Notebook:
    """Code cells are counted from 0."""

    def __init__(self, page, panel):
        from playwright.sync_api import expect

        self.page, self.panel, self.expect = page, panel, expect
        self.cells = panel.locator(".jp-CodeCell")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def edit(self, index, text=None):
        editor = self.cells.nth(index).locator(".cm-content")
        editor.click(position={"x": 2, "y": 8})
        self.expect(editor).to_be_focused()
        if text is not None:
            self.press("ControlOrMeta+a", "Backspace")
            self.page.keyboard.insert_text(text)

    def select(self, index):
        """In command mode."""
        self.edit(index)
        self.press("Escape")
        self.expect(self.cells.nth(index)).to_be_focused()

    def insert(self, key, beside, text):
        """`key` is `a` for above, or `b` for below."""
        count = self.cells.count()
        self.select(beside)
        self.press(key)
        self.expect(self.cells).to_have_count(count + 1)
        self.edit(beside + (key == "b"), text)

    def delete(self, index):
        """JupyterLab forgets the first D after a second, which a loaded machine may take between two keys."""
        count = self.cells.count()
        self.select(index)
        for _ in range(5):
            self.press("d", "d")
            if self.page.evaluate("jupyterapp.shell.currentWidget.model.cells.length") < count:
                break
        self.expect(self.cells).to_have_count(count - 1)

    def run(self, index, key="Control+Enter"):
        """The count may be the same as before a restart, so it alone does not show that the cell has run."""
        self.edit(index)
        self.page.evaluate("""() => {
            window.started = false;
            jupyterapp.shell.currentWidget.sessionContext.iopubMessage.connect((_, { header }) => {
                window.started ||= header.msg_type == 'execute_input';
            });
        }""")
        self.press(key)
        self.page.wait_for_function("window.started")
        self.expect(self.cells.nth(index).locator(".jp-InputPrompt")).to_have_text(re.compile(r"\[\d+\]"))

    def run_all(self):
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator(".lm-Menu [data-command$=':run-all'], .lm-Menu [data-command$=':run-all-cells']").click()

    def shows(self, index, outcome):
        """The title of the cell's histogram says that this outcome is certain."""
        picture = self.cells.nth(index).locator(".jp-OutputArea img").last
        self.expect(picture).to_have_attribute("src", re.compile(re.escape(quote(f"over 1 outcome. {outcome}: 1."))))
        assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0

    def has_marks(self, *expected):
        """One word for each cell from the top, with "" for no mark. Those below have none."""
        for index in range(self.cells.count()):
            mark = self.cells.nth(index).locator(".pq-StaleMark")
            if index < len(expected) and expected[index]:
                self.expect(mark).to_contain_text(expected[index])
            else:
                self.expect(mark).to_have_count(0)
