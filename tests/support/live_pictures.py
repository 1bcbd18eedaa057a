"""A picture in JupyterLab, as the browser tests handle it."""

import re


def expect(locator):
    from playwright.sync_api import expect

    return expect(locator)


class Picture:
    def __init__(self, notebook, index, run=True):
        if run:
            notebook.run(index)
        self.node = notebook.cells.nth(index).locator(".pq-Picture").last
        self.viewport, self.image = self.node.locator(".pq-Viewport"), self.node.locator(".pq-Sheet img")
        self.tip, self.slider = self.node.get_by_role("tooltip"), self.node.get_by_role("slider")
        self.node.evaluate("node => node.scrollIntoView({block: 'start'})")

    def button(self, name):
        return self.node.get_by_role("button", name=name, exact=True)

    def says(self, text):
        expect(self.image).to_have_attribute("alt", re.compile(re.escape(text)))

    def has_state(self, text):
        state = self.node.locator(".pq-State[aria-busy=false] img")
        expect(state).to_have_attribute("alt", re.compile(re.escape(text)))

    @property
    def scrolled(self):
        return self.viewport.evaluate("node => [node.scrollLeft, node.scrollTop]")

    @property
    def width(self):
        return self.image.bounding_box()["width"]


def set_theme(lab, name):
    lab.command("apputils:change-theme", theme=f"JupyterLab {name}")
    expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {name}")
    lab.page.locator("#jupyterlab-splash").wait_for(state="detached")
