"""Reports and large batches are made in child processes, and the server stays free meanwhile."""

import base64
import io
import os
import sys
import tempfile
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection
from pathlib import Path

import pytest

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


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_reports_hold_no_thread_and_end_when_their_clients_go(make_site):
    endless = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}"
    settings = "[server]\nthreads = 1\n[limits]\nform_seconds = 600\nwork_at_once = 1"
    site = make_site({"site.toml": settings, "forms/slow.j2": f"<report>{endless}</report>"})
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
