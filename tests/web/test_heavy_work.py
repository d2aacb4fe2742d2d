"""Reports and large batches are made in child processes, and the server stays free meanwhile."""

import base64
import io
import json
import os
import re
import select
import socket
import sys
import tempfile
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from zipfile import ZipFile

import pytest
from PIL import Image

from renderer.base.items import Item
from renderer.base.problems import ShelfprintError
from renderer.jobs.heavy_work import run_for_items, run_heavy
from renderer.site import Site
from renderer.store.catalogue.load import load
from renderer.store.database import open_database
from tests.printed import page_texts
from tests.programs import wait_until
from tests.web.api_calls import BOOK, refusal
from tests.web.test_serving import ask, serving


def shelf_list(client, rows, path="/api/v1/reports/shelf-list", **fields):
    books = "barcode,call_number\n" + "".join(f"B{n},QA{n + 1} .A1\n" for n in range(rows))
    return client.post(path, data={"file": (io.BytesIO(books.encode()), "books.csv"), **fields})


def test_only_a_large_batch_leaves_the_process():
    assert run_for_items(100, Site(), os.getpid) == os.getpid()
    assert run_for_items(101, Site(), os.getpid) != os.getpid()


def test_a_large_batch_gives_the_same_labels_and_refusals_as_a_small_one(api):
    client = api('[[labels.rules]]\ncollection = "PAM"\nform = "spine"\n')
    items = [{"barcode": f"B{n}", "call_number": f"QA{n + 1} .A1"} for n in range(120)]
    asked = {"stock": "25x38mm", "items": [*items, {"barcode": "B120"}]}
    large = client.post("/api/v1/render", json=asked)
    small = client.post("/api/v1/render", json=asked | {"items": items[-3:]})
    assert page_texts(large.data)[-3:] == page_texts(small.data)
    assert (large.headers["Shelfprint-Pages"], large.headers["Shelfprint-Errors"]) == ("120", "1")
    assert client.post("/api/v1/jobs", json=asked | {"printer": "desk"}).json["labels"] == 120
    refused = client.post("/api/v1/jobs", json=asked | {"printer": "desk", "strict": True})
    assert "strict" in refusal(refused, 422)
    assert [each["barcode"] for each in refused.json["problems"]] == ["B120"]


BOOKS = [Item(barcode=f"B{n}", call_number=f"QA{n} .A1", status="01") for n in range(1, 121)]
LISTED = [{"barcode": each.barcode, "call_number": each.call_number} for each in BOOKS]


@pytest.fixture
def loaded(api):
    """A client of a catalogue whose second load added all of BOOKS but one."""
    client = api()
    for books in (BOOKS[:1], BOOKS):
        load(client.service.database, books, client.service.site, [])
    return client


@pytest.fixture
def not_here(monkeypatch):
    """Break functions in this process alone, so that only a child can do their work."""
    return lambda *names: [monkeypatch.setattr(f"renderer.{name}", None) for name in names]


def test_the_desks_searches_are_made_in_a_child(loaded, not_here):
    not_here("app.labels.unprinted.revised_after", "app.labels.outdated.revised_since")
    new = [each.barcode for each in BOOKS[1:]]
    for path, asked in (("unprinted", {}), ("changed", {"new_since": "2000-01-01"})):
        found = loaded.post(f"/desk/{path}", json=asked).json["items"]
        assert [each["barcode"] for each in found] == new


def test_many_scans_are_looked_up_in_a_child(loaded, not_here):
    not_here("store.catalogue.lookup.look_up_all")
    scans = [each.barcode for each in BOOKS]
    found = loaded.post("/desk/look-up", json={"scans": [*scans, "B0"]}).json["found"]
    assert [[each["barcode"] for each in items] for items in found] == [*([x] for x in scans), []]
    labels = loaded.post("/api/v1/render", json={"barcodes": scans, "stock": "25x38mm"})
    assert page_texts(labels.data)[-1].split() == ["QA", "120", ".A1"]


def test_a_call_number_that_many_items_share_is_looked_up_in_a_child(api, not_here):
    client, novels = api(), [Item(barcode=f"B{n}", call_number="FIC") for n in range(1001)]
    load(client.service.database, novels, client.service.site, [])
    not_here("store.catalogue.lookup.look_up_all")
    assert len(client.get("/api/v1/items?q=FIC").json["items"]) == 1001
    assert len(client.post("/desk/look-up", json={"scans": ["fic"]}).json["found"][0]) == 1001


def test_a_desks_everyday_work_starts_no_child(loaded, not_here):
    not_here("jobs.heavy_work.run_sandboxed")
    found = loaded.post("/desk/look-up", json={"scans": ["B1", "QA2 .A1"]}).json["found"]
    assert [items[0]["barcode"] for items in found] == ["B1", "B2"]
    assert loaded.post("/desk/preview", json={"items": [BOOK]}).json["picture"]
    assert loaded.post("/desk/examples").json["items"]
    job = loaded.post("/api/v1/jobs", json={"barcodes": ["B1"], "printer": "desk"}).json
    assert loaded.get(f"/api/v1/jobs/{job['id']}/document?format=png").mimetype == "image/png"


def test_a_long_batch_is_read_and_sorted_in_a_child(api, not_here):
    not_here("app.inputs.entries_of", "app.labels.sources.entries_of")
    client, backwards = api(), {"items": LISTED[::-1]}
    table = "call_number,title\n" + "".join(f"QA{n},{'x' * 200}\n" for n in range(1, 121))
    read = client.post("/desk/read", data={"file": (io.BytesIO(table.encode()), "books.csv")})
    assert [each["call_number"] for each in read.json["items"]][-1] == "QA120"
    assert client.post("/desk/sort", json=backwards).json["rows"] == list(range(120, 0, -1))
    stocks = client.post("/desk/stocks", json=backwards | {"stock": "25x38mm"}).json["stocks"]
    assert stocks == ["25x38mm"] * 120


def test_a_large_picture_of_one_label_is_drawn_in_a_child(api, not_here):
    not_here("render.output.raster.rasterise")
    asked = {"items": [BOOK], "stock": "avery-5160", "format": "png", "dpi": 600}
    assert Image.open(io.BytesIO(api().post("/api/v1/render", json=asked).data)).width == 5100


def test_whatever_reads_the_whole_database_does_so_in_a_child(loaded, not_here):
    not_here("app.setup.backup.copy_database", "app.setup.catalogue_words.all_items")
    not_here("app.numbers.counters.given_numbers")
    with loaded.get("/settings/backup/download") as reply, ZipFile(io.BytesIO(reply.data)) as made:
        assert made.testzip() is None and "shelfprint.db" in made.namelist()
    assert "120" in loaded.get("/settings/statuses").text
    assert loaded.get("/api/v1/numbers").json["numbers"] == []


def test_a_large_inventory_is_filled_and_read_in_a_child(loaded, not_here):
    page = loaded.post("/inventories", data={"name": "Spring"}).location
    id, scans = page.rpartition("/")[2], "".join(f"{x.barcode:200}\n" for x in BOOKS).encode()
    not_here("store.inventories.queries.scans_of")
    sent = {"inventory": id, "scans": (io.BytesIO(scans), "scans.txt")}
    assert "120 scans added" in loaded.post("/shelf-reading/files", data=sent).text
    stretch, key = re.search(rf"({page}/stretches/(\w+)/1)", loaded.get(page).text).groups()
    shown = loaded.post(stretch, data={"remove": "7"}, follow_redirects=True).text
    assert "Removed: B7" in shown and "<s>B7</s>" in shown and "B120" in shown
    findings = loaded.post("/shelf-reading/findings", json={"inventory": id, "stretch": key})
    assert "QA7 .A1" in findings.json["html"]


def leave_a_file_and_die():
    tempfile.mkstemp()
    os._exit(1)


def test_a_child_that_is_stopped_leaves_no_temporary_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with pytest.raises(ShelfprintError, match="broke off"):
        run_heavy(Site(), leave_a_file_and_die)
    assert not list(tmp_path.iterdir())


def test_a_large_report_is_sent_from_a_file_that_is_then_gone(api, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr("renderer.web.reply_files._SMALL", 100)
    client = api()
    with shelf_list(client, 50, format="json") as reply:
        assert reply.is_streamed and reply.content_length == len(reply.data)
        assert (len(reply.json["items"]), reply.json["problems"]) == (50, [])
    with shelf_list(client, 50, "/reports/shelf-list", format="csv") as reply:
        assert len(base64.b64decode(reply.json["document"]).splitlines()) == 51
    assert not list(scratch.iterdir())


def test_a_report_has_a_limit_on_its_rows(api):
    client = api("[limits]\nreport_rows = 5")
    assert shelf_list(client, 5, format="csv").status_code == 200
    said = refusal(shelf_list(client, 6, format="csv"), 422)
    assert "more than 5 rows" in said and "report_rows" in said


@pytest.mark.parametrize(
    ("limit", "work"),
    [({"work_seconds": 1}, (time.sleep, 60)), ({"work_memory_mb": 900}, (bytes, 2**30))],
)
def test_work_that_passes_a_cap_is_told_which(limit, work):
    with pytest.raises(ShelfprintError, match=next(iter(limit))):
        run_heavy(Site(settings={"limits": limit}), *work)


def children_of(pid):
    """Each child's process id, with its niceness."""
    found = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = file.read_text().rpartition(")")[2].split()
            if int(fields[1]) == pid:
                found[int(file.parent.name)] = int(fields[16])
    return found


ENDLESS = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}"


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_an_endless_form_and_a_hung_printer_hold_up_no_other_preview(make_site):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings = (
            "[server]\nthreads = 1\n[limits]\nform_seconds = 600\nwork_at_once = 1\n"
            f'[printers.hung]\nuri = "ipp://127.0.0.1:{silent.getsockname()[1]}/ipp/print"'
        )
        forms = {
            "forms/slow.j2": f"<labels>{ENDLESS}</labels>",
            "forms/quick.j2": "<labels><label><text>Gift</text></label></labels>",
        }
        site = make_site({"site.toml": settings, **forms})
        with serving(site) as (server, port), ExitStack() as stack:
            *previews, asker = (
                stack.enter_context(closing(HTTPConnection("127.0.0.1", port))) for _ in range(4)
            )
            for each in previews:
                body = json.dumps({"items": [BOOK], "form": "slow"})
                each.request("POST", "/api/v1/render", body, {"Content-Type": "application/json"})
            wait_until(lambda: children_of(server.pid))
            asker.request("GET", "/api/v1/printers")
            stack.enter_context(silent.accept()[0])
            assert ask(port, "/api/v1/render", {"items": [BOOK]})[0] == 200
            assert not select.select([asker.sock], [], [], 0)[0]  # it is still waiting
            assert len(children_of(server.pid)) == 1
            assert ask(port, "/api/v1/render", {"items": [BOOK], "form": "quick"})[0] == 200


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_reports_hold_no_thread_and_end_when_their_clients_go(make_site):
    settings = "[server]\nthreads = 1\n[limits]\nform_seconds = 600\nwork_at_once = 1"
    site = make_site({"site.toml": settings, "forms/slow.j2": f"<report>{ENDLESS}</report>"})
    with closing(open_database(site)) as database:
        load(database, [Item(barcode="B1", call_number="QA1")], site, [])
    with serving(site) as (server, port):
        with ExitStack() as clients:
            for _ in range(8):
                client = clients.enter_context(closing(HTTPConnection("127.0.0.1", port)))
                client.request("GET", "/api/v1/reports/shelf-list?form=slow")
            (form_runner,) = wait_until(
                lambda: [x for child in children_of(server.pid) for x in children_of(child)]
            )
            assert ask(port, "/api/v1/render", {"items": [BOOK]})[0] == 200
            (niceness,) = children_of(server.pid).values()
            assert niceness > os.getpriority(os.PRIO_PROCESS, server.pid)
        wait_until(lambda: not children_of(server.pid))
        assert ask(port, "/api/v1/reports/shelf-list?format=csv")[0] == 200
        with suppress(OSError):  # with no file, it has gone altogether
            wait_until(lambda: ") Z" in Path(f"/proc/{form_runner}/stat").read_text())
