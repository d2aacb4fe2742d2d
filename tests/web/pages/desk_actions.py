"""What a person and a scanner do at the desk."""

import re
import time

from playwright.sync_api import expect

PYTHON, AUSTEN, DARWIN = "39001000000012", "39001000000020", "39001000000046"
TITLES = "#batch .title"


def scan(page, *texts):
    """Type as a scanner does. The keys state their own times, which a busy machine cannot slow."""
    browser = page.context.new_cdp_session(page)
    for text in texts:
        keys = [{"key": each, "text": each} for each in text]
        keys.append({"key": "Enter", "text": "\r", "windowsVirtualKeyCode": 13})
        began = time.time()
        for number, key in enumerate(keys):
            key["timestamp"] = began + number / 2000
            for kind in ("keyDown", "keyUp"):
                browser.send("Input.dispatchKeyEvent", {"type": kind, **key})
    browser.detach()


def press(page, name, row=None):
    within = page if row is None else page.locator("#batch li").nth(row)
    within.get_by_role("button", name=name, exact=True).click()


def printed(page, tray):
    """Every PDF that the printer has received, oldest first, once the desk is at rest."""
    page.wait_for_function("() => !JSON.parse(localStorage['shelfprint.desk']).sending")
    expect(page.locator("#jobs")).to_have_text(re.compile(r"^Printed on desk: \d+ labels?\.$"))
    files = sorted(tray.glob("*.pdf"), key=lambda path: path.stat().st_mtime_ns)
    return [path.read_bytes() for path in files]
