import json
import socket
from contextlib import closing
from urllib.request import Request, urlopen

import pytest

from renderer.base.items import Item
from renderer.store.catalogue.load import load
from renderer.store.database import open_database
from tests.printed import page_texts, scan_pdf
from tests.printers.arrived import BARCODE, assert_is_the_label, postscript_page
from tests.printers.loopback import SocketPrinter
from tests.programs import free_port, wait_until

ITEMS = f"barcode,call_number,title\n{BARCODE},QA76 .M37,Dvořák\n"


def desk_site(make_site, stock, more="", name="dymo"):
    settings = (
        f'[printers.desk]\nuri = "system:{name}"\nform = "barcode"\nstock = "{stock}"\n{more}'
    )
    return make_site({"site.toml": settings, "items.csv": ITEMS}).folder


def print_labels(windows, site, copy):
    return windows.run(
        "labels", site / "items.csv", "--printer", "desk", "-o", copy, "--site", site
    )


def test_the_readmes_command_gives_the_same_pdf_as_here(windows, shelfprint, examples, tmp_path):
    done = windows.run("labels", r"examples\items.csv", "-o", tmp_path / "from windows.pdf")
    assert (done.returncode, done.stdout) == (0, b"")
    assert b"Setting up" not in done.stderr  # that was done once
    shelfprint("labels", examples / "items.csv", "-o", "here.pdf")
    assert (tmp_path / "from windows.pdf").read_bytes() == (tmp_path / "here.pdf").read_bytes()


@pytest.mark.parametrize(("stock", "is_turned"), [("dymo-30334", False), ("88.9x27.9mm", True)])
def test_a_label_comes_through_the_spooler_at_its_true_size(
    windows, printed, make_site, tmp_path, stock, is_turned
):
    done = print_labels(windows, desk_site(make_site, stock), tmp_path / "copy.pdf")
    assert done.returncode == 0, done.stderr
    (postscript,) = wait_until(lambda: printed)
    pdf = (tmp_path / "copy.pdf").read_bytes()
    assert_is_the_label(postscript_page(postscript, 300), pdf, 300, is_turned)


def test_zpl_goes_through_the_spooler_raw(windows, printed, make_site, tmp_path):
    site = desk_site(make_site, "50x25mm", 'format = "zpl"', "Zebra")
    assert print_labels(windows, site, tmp_path / "copy.zpl").returncode == 0
    assert wait_until(lambda: printed) == [(tmp_path / "copy.zpl").read_bytes()]


@pytest.mark.parametrize("stock", ["avery-5160", "45x45mm"])
def test_a_size_that_the_driver_lacks_is_refused(windows, printed, make_site, tmp_path, stock):
    done = print_labels(windows, desk_site(make_site, stock), tmp_path / "copy.pdf")
    assert (done.returncode, printed) == (1, [])
    assert b"has no paper of" in done.stderr


def test_installed_printers_are_listed(windows):
    assert b"system:Dymo" in windows.run("printers", "--installed").stdout


def test_the_service_prints_a_job_once_and_cancels_one_that_hangs(windows, printed, make_site):
    port, hung = free_port(), SocketPrinter()
    more = f'[printers.hung]\nuri = "{hung.uri}"\n[server]\nport = {port}'
    site = desk_site(make_site, "dymo-30334", more)

    def ask(path, body=None):
        data = None if body is None else json.dumps(body).encode()
        address = f"http://127.0.0.1:{port}/api/v1/{path}"
        with urlopen(Request(address, data, {"Content-Type": "application/json"})) as reply:
            return reply.read()

    def submit(printer):
        return "jobs/" + json.loads(ask("jobs", {"printer": printer, **label}))["id"]

    label = {"form": "barcode", "stock": "dymo-30334", "items": [{"barcode": BARCODE}]}
    with windows.double_clicked(site, port):
        assert scan_pdf(ask("render", label)) == [BARCODE]
        job = submit("desk")
        wait_until(lambda: json.loads(ask(job))["state"] == "done")
        (postscript,) = wait_until(lambda: printed)
        assert_is_the_label(postscript_page(postscript, 300), ask(f"{job}/document"), 300)
        with socket.create_server(("127.0.0.1", hung.port)):
            stuck, behind = submit("hung"), submit("hung")
            wait_until(lambda: "earlier job" in json.loads(ask(behind))["reason"])
            assert json.loads(ask(f"{stuck}/cancel", {}))["state"] == "cancelled"
            wait_until(lambda: json.loads(ask(behind))["state"] == "printing")
    assert len(printed) == 1


def test_a_long_job_is_drawn_in_a_child_and_comes_through_the_driver(windows, printed, make_site):
    port = free_port()
    site = desk_site(make_site, "dymo-30334", f"[server]\nport = {port}")
    asked = {"printer": "desk", "form": "barcode", "items": [{"barcode": BARCODE}], "copies": 101}
    address = f"http://127.0.0.1:{port}/api/v1/jobs"
    with windows.double_clicked(site, port):
        sent = Request(address, json.dumps(asked).encode(), {"Content-Type": "application/json"})
        with urlopen(sent) as reply:
            assert json.load(reply)["pages"] == 101
        (postscript,) = wait_until(lambda: printed)
    assert postscript.count(b"%%Page: ") == 101


def test_a_report_and_a_sites_form_are_made_in_child_processes(windows, make_site):
    port, source = free_port(), "<report><text>Our own</text></report>"
    site = make_site({"site.toml": f"[server]\nport = {port}", "forms/own.xml.j2": source})
    books = [Item(barcode=f"B{n}", call_number=f"QA{n}", title="x" * 9000) for n in range(1, 151)]
    with closing(open_database(site)) as database:
        load(database, books, site, [])
    address = f"http://127.0.0.1:{port}/api/v1/reports/shelf-list"
    with windows.double_clicked(site.folder, port):
        with urlopen(f"{address}?format=json") as reply:  # large enough to be sent from a file
            assert len(json.load(reply)["items"]) == 150
        with urlopen(f"{address}?form=own") as reply:
            assert page_texts(reply.read()) == ["Our own"]
    assert not list((windows.checkout.parent / "wine/drive_c/users").rglob("Temp/shelfprint-*"))
