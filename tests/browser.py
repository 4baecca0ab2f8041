"""A report in real Chromium, for the tests of its script."""

import os
import shutil

import pytest
import rotlinks as rl

CHROMIUM = os.environ.get("ROTLINKS_CHROMIUM") or shutil.which("chromium")


def launched(playwright):
    if CHROMIUM is None:
        reason = "needs Chromium: install Debian's chromium, or name one in ROTLINKS_CHROMIUM"
        (pytest.fail if os.environ.get("ROTLINKS_NEEDS_BROWSER") else pytest.skip)(reason)
    return playwright.chromium.launch(executable_path=CHROMIUM)


class Report:
    """What a reader sees and does. Any error of the script, and any request, is recorded."""

    def __init__(self, context, path):
        self.page, self.path, self.mishaps = context.new_page(), path, []
        self.page.on("pageerror", lambda error: self.mishaps.append(str(error)))
        self.page.on("dialog", lambda dialog: (self.mishaps.append("dialog"), dialog.dismiss()))
        self.page.on("request", lambda x: x.url == path.as_uri() or self.mishaps.append(x.url))
        self.page.goto(path.as_uri())
        self.editor = self.page.locator(".editor")

    def handle(self, facility):
        return self.editor.locator(".facility").nth(facility)

    def middle(self, facility):
        box = self.handle(facility).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def hold(self, facility, to):
        """`to` is another facility, or a place on the screen."""
        to = self.middle(to) if isinstance(to, int) else to
        self.page.mouse.move(*self.middle(facility))
        self.page.mouse.down()
        self.page.mouse.move(*to, steps=2)

    def drag(self, facility, to):
        self.hold(facility, to)
        self.page.mouse.up()

    def press(self, name):
        self.editor.get_by_role("button", name=name, exact=True).and_(
            self.editor.locator("button")
        ).click()

    def figure(self, label):
        own = self.editor.locator(".figures > div", has=self.page.get_by_text(label, exact=True))
        return float(own.locator("data").get_attribute("value"))

    def cost(self):
        return self.figure("Cost after" if "Cost after" in self.text(".figures") else "Cost")

    def text(self, selector):
        return self.editor.locator(selector).inner_text()

    def table(self, name, parent=".editor"):
        rows = self.page.locator(
            f"{parent} .listing", has=self.page.get_by_text(name, exact=True)
        ).first
        return rows.evaluate(
            "x => [...x.querySelectorAll('tr')].map(r => [...r.cells].map(c => c.textContent))"
        )

    def download(self):
        with self.page.expect_download() as download:
            self.press("Download")
        download.value.save_as(path := self.path.with_name(download.value.suggested_filename))
        return path

    def layout(self):
        return rl.read_layout(self.download())
