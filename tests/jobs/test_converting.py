"""A long job is converted for its printer in a child process, and still prints exactly once."""

import os
import time
from contextlib import ExitStack, closing
from functools import partial

import pytest

from renderer import render_labels
from renderer.base.items import Item
from renderer.jobs.queue import NewJob, Queue
from renderer.render.output.raster import rasterise
from renderer.store.database import open_database
from tests.printers.arrived import raster_pages
from tests.printers.ipp_printers import IppPrinter, formats, media
from tests.programs import wait_until

ZPL = "renderer.render.output.zpl.pdf_as_zpl"


@pytest.fixture(scope="module")
def long_job():
    items = [Item(call_number=f"QA{n} .A1") for n in range(1, 102)]
    return NewJob("desk", render_labels(items, "spine", "25x38mm"), 300, 101, "Labels", "ann")


@pytest.fixture
def start(make_site, tmp_path):
    """Start a queue. Its printer takes ZPL into a folder, unless another is described."""
    zpl = f'uri = "{(tmp_path / "tray").as_uri()}"\nformat = "zpl"\ndpi = 300'
    with ExitStack() as stack:

        def start(limits="", printer=zpl):
            site = make_site({"site.toml": f"[limits]\n{limits}\n[printers.desk]\n{printer}"})
            queue = Queue(site, stack.enter_context(closing(open_database(site))))
            stack.callback(queue.stop)
            queue.start()
            return queue

        yield start


def ended(queue, job):
    wait_until(lambda: queue.find(job.id).step == "over")
    return queue.find(job.id)


def printed(folder):
    return [path.read_bytes() for path in sorted(folder.glob("tray/*.zpl"))]


def process_id(*job):
    return b"%d" % os.getpid()


def hang_once(sign, *job):
    if not sign.exists():
        sign.touch()
        time.sleep(600)
    return b"converted"


def die(log, times, *job):
    with log.open("a") as file:
        file.write("x")
    return os._exit(1) if len(log.read_text()) <= times else b"converted"


def test_a_child_gives_the_zpl_that_the_command_would(start, long_job, tmp_path):
    queue = start()
    assert ended(queue, queue.submit(long_job)).state == "done"
    assert printed(tmp_path) == [long_job.document.zpl(300)]


def test_only_a_long_job_leaves_the_process(start, long_job, document, tmp_path, monkeypatch):
    monkeypatch.setattr(ZPL, process_id)
    queue = start()
    queue.submit(long_job._replace(document=document))
    ended(queue, queue.submit(long_job))
    assert [each == process_id() for each in printed(tmp_path)] == [True, False]


def test_a_child_makes_a_printers_raster(start, long_job, monkeypatch):
    monkeypatch.setattr("renderer.printers.page_images.rasterise", None)  # in this process alone
    with IppPrinter(formats("image/urf"), media((2500, 3800))) as printer:
        queue = start(printer=f'uri = "{printer.uri}"')
        job = queue.submit(long_job)
        wait_until(lambda: queue.find(job.id).step != "waiting" and printer.jobs)
    (job,) = printer.jobs
    pages = raster_pages(job.document(b"UNIRAST"))
    (last,) = rasterise(long_job.document.data, 300, [100], grey=True)
    ink = [page.point(lambda shade: shade < 128).getbbox() for page in (pages[-1], last)]
    assert len(pages) == 101 and ink[0] == pytest.approx(ink[1], abs=1)


@pytest.mark.parametrize(("deaths", "state"), [(1, "done"), (2, "failed")])
def test_a_child_that_dies_is_replaced_once(start, long_job, tmp_path, monkeypatch, deaths, state):
    monkeypatch.setattr(ZPL, partial(die, tmp_path / "log", deaths))
    queue = start()
    job = ended(queue, queue.submit(long_job))
    assert (job.state, len(printed(tmp_path))) == (state, state == "done")
    assert ("work_memory_mb" in job.reason) == (state == "failed")


def test_a_conversion_is_capped_in_time(start, long_job, tmp_path, monkeypatch):
    monkeypatch.setattr(ZPL, partial(hang_once, tmp_path / "begun"))
    queue = start("work_seconds = 1")
    job = ended(queue, queue.submit(long_job))
    assert job.state == "failed" and "work_seconds" in job.reason and not printed(tmp_path)


def test_a_job_waits_while_no_child_can_be_started(start, long_job, tmp_path, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr("sys.executable", str(tmp_path / "none"))
        broken.setattr("renderer.base.processes.sandbox._idle", {True: []})
        queue = start()
        job = queue.submit(long_job)
        wait_until(lambda: "cannot be started" in queue.find(job.id).reason)
    assert (ended(queue, job).state, len(printed(tmp_path))) == ("done", 1)


def test_cancelling_stops_the_conversion_and_frees_the_printer(
    start, long_job, tmp_path, monkeypatch
):
    monkeypatch.setattr(ZPL, partial(hang_once, tmp_path / "begun"))
    queue = start()
    first, second = queue.submit(long_job), queue.submit(long_job)
    wait_until((tmp_path / "begun").exists)
    assert queue.cancel(first.id).state == "cancelled"
    assert (ended(queue, second).state, printed(tmp_path)) == ("done", [b"converted"])


def test_a_stop_midway_leaves_the_job_for_the_next_start(start, long_job, tmp_path, monkeypatch):
    monkeypatch.setattr(ZPL, partial(hang_once, tmp_path / "begun"))
    queue = start()
    job = queue.submit(long_job)
    wait_until((tmp_path / "begun").exists)
    queue.stop()
    assert (queue.find(job.id).state, printed(tmp_path)) == ("queued", [])
    assert (ended(start(), job).state, printed(tmp_path)) == ("done", [b"converted"])
