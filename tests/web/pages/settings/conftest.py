import tomllib

import pytest

from renderer.printers.installed import InstalledPrinter
from renderer.web.pages.settings import printers

BY_HAND = """\
# Riverside's settings. Ask Ann before you change them.

[jobs]   # the queue
keep_days = 7  # the disk is small

# The printer by the door"""
ITEMS = """\
barcode,call_number,title,library,collection,material,status
B1,QA76.73 .P98 2019,Python,MAIN,REF,Book,XQ
B2,PR4034 .P7 1990,Pride,MAIN,Special Collections,Book,Checked out
B3,823.914 ROW,Stone,BRANCH,JUV,DVD,XQ
"""


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    """The pages never ask this computer's own printing service."""
    found = [InstalledPrinter("DYMO_450", "DYMO LabelWriter 450")]
    monkeypatch.setattr(printers, "list_installed_printers", lambda: found)


@pytest.fixture
def server(serve, tmp_path):
    """A site with three items. Every comment in its site.toml must outlast the test."""
    (tmp_path / "items.csv").write_text(ITEMS)
    started = serve(tmp_path / "items.csv", BY_HAND)
    file = started.service.site.file
    started.settings = lambda: tomllib.loads(file.read_text())
    yield started
    lines = iter(file.read_text().splitlines())
    assert all(line in lines for line in BY_HAND.splitlines())


@pytest.fixture
def press(page):
    """Press a button and wait for the page that it leads to."""

    def pressed(name):
        with page.expect_navigation():
            page.get_by_role("button", name=name, exact=True).click()

    return pressed
