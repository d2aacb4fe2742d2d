import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from renderer.site import open_site
from renderer.web.app import create_app
from renderer.web.service import service_of
from tests.aleph import label
from tests.printed import page_texts
from tests.programs import free_port

HEADER = "barcode,call_number,library,title\n"


def book(number, mark=None, library="MAIN", title="Book"):
    return f"B{number},{mark or f'QA{number}'},{library},{title}\n"


@pytest.fixture(params=["sqlite", "postgresql"])
def any_database(request, monkeypatch):
    if request.param == "postgresql":
        monkeypatch.setenv("SHELFPRINT_DATABASE_URL", request.getfixturevalue("postgresql_url"))


@pytest.fixture
def library(make_site, shelfprint):
    """A site whose printer is switched off."""
    printer = f"[printers.desk]\nuri = 'socket://127.0.0.1:{free_port()}'"

    class Library:
        folder = make_site({"site.toml": printer}).folder

        def run(self, *arguments):
            return shelfprint(*arguments, "--site", self.folder)

        def load(self, *books):
            Path("export.csv").write_text(HEADER + "".join(books))
            assert self.run("load", "export.csv").exit_code == 0

        def unprinted(self, *options, status=0):
            """The numbers of the books that a run prints."""
            Path("out.pdf").unlink(missing_ok=True)
            result = self.run("labels", "--unprinted", "-o", "out.pdf", *options)
            assert result.exit_code == status, result.stderr
            return numbers_in(Path("out.pdf"))

    return Library()


def numbers_in(path):
    text = "".join(page_texts(path.read_bytes())) if path.exists() else ""
    return [int(each) for each in re.findall(r"QA\s*(\d+)", text)]


def test_a_week_with_a_missed_and_a_failed_night_prints_each_label_once(any_database, library):
    library.load(book(1), book(2))
    printed = []
    for night in range(11, 18):
        library.load(book(night), *[book(2, "QA200")] * (night == 14))
        if night == 12:
            continue
        if night == 15:
            assert library.run("labels", "--unprinted", "--printer", "desk").exit_code == 1
        else:
            printed.append(library.unprinted())
    assert printed == [[11], [12, 13], [14, 200], [15, 16], [17]]
    assert library.unprinted() == []


def test_only_a_change_that_shows_counts_and_so_does_changing_back(library):
    library.load(book(1), book(2))
    library.load(book(1, title="Another"), book(2, "QA9"))
    assert (library.unprinted(), library.unprinted("--form", "internal")) == ([9], [1, 9])
    library.load(book(2))
    assert library.unprinted() == [2]


def test_previews_and_left_out_items_do_not_count_but_any_file_does(library):
    library.load(book(1))
    library.load(book(2), book(3), book(4, "QA4 " + "\U0001f9ff" * 3))
    library.run("labels", "--unprinted", "-o", "preview.png")
    Path("list.txt").write_text("barcode\nB2\n")
    library.run("labels", "list.txt", "--form", "narrow-spine", "-o", "own.pdf")
    assert library.unprinted(status=3) == [3]
    library.load(book(4))
    assert library.unprinted() == [4]


def test_a_branch_gets_its_own_and_a_mistyped_one_is_told(library):
    library.load(book(1))
    library.load(book(2, library="EAST"), book(3))
    assert library.unprinted("--library", "east") == [2]
    assert library.run("labels", "--unprinted", "--library", "EAST", "-o", "x.pdf").stderr == ""
    slip = library.run("labels", "--unprinted", "--library", "EST", "-o", "x.pdf")
    assert "Did you mean 'EAST'?" in slip.stderr
    assert library.unprinted() == [3]


def test_copies_that_nothing_tells_apart_each_get_a_label(library):
    library.load(book(1))
    twin = ",QA5,MAIN,Twin\n"
    library.load(twin)
    assert library.unprinted() == [5]
    library.load(twin, twin)
    assert (library.unprinted(), library.unprinted()) == ([5], [])


def test_a_job_counts_unless_it_is_cancelled_even_once_it_has_expired(any_database, library):
    from renderer.store.jobs.job_table import expire_jobs

    library.load(book(1))
    library.load(book(2), book(3), book(4))
    app = create_app(open_site(library.folder), start_worker=False)
    with closing(service_of(app)) as service:
        client = app.test_client()
        jobs = [
            client.post("/api/v1/jobs", json={"barcodes": [each], "printer": "desk"}).json["id"]
            for each in ("B2", "B3", "B4")
        ]
        for job in jobs[1:]:
            client.post(f"/api/v1/jobs/{job}/cancel")
        assert client.post(f"/api/v1/jobs/{jobs[2]}/reprint").json["state"] == "queued"
        assert expire_jobs(service.database, -1) == 2
    assert library.unprinted() == [3]


def test_two_runs_at_once_share_out_the_labels(any_database, library):
    library.load(book(1))
    library.load(*map(book, range(2, 300)))
    command = [sys.executable, "-m", "renderer", "labels", "--unprinted", "--site", library.folder]
    runs = [subprocess.Popen([*command, "-o", name]) for name in ("a.pdf", "b.pdf")]
    assert [run.wait() for run in runs] == [0, 0]
    assert numbers_in(Path("a.pdf")) + numbers_in(Path("b.pdf")) == list(range(2, 300))


def test_an_item_with_no_barcode_is_named_in_its_warning(library):
    library.load(book(1))
    library.load(book(1), ",QA2,MAIN,Book\n")
    result = library.run("labels", "--unprinted", "--form", "internal", "-o", "out.pdf")
    assert "no barcode" in result.stderr
    assert "'QA2'" in result.stderr


PAMPHLETS = "\n[[labels.rules]]\nlibrary = 'PAM'\nform = 'narrow-spine'\n"


def test_each_stock_gets_a_file_of_its_own(library):
    (library.folder / "site.toml").write_text(PAMPHLETS)
    library.load(book(1))
    library.load(book(2, library="PAM"), book(3))
    assert "out-avery-5167.pdf" in library.run("labels", "--unprinted", "-o", "out.pdf").stderr
    assert [numbers_in(Path(name)) for name in ("out.pdf", "out-avery-5167.pdf")] == [[3], [2]]
    assert library.unprinted() == []


def test_a_printer_prints_what_suits_its_stock_and_the_rest_are_named(library, tmp_path):
    (tray := tmp_path / "tray").mkdir()
    printer = f"[printers.desk]\nuri = '{tray.as_uri()}'\nstock = '25x38mm'"
    (library.folder / "site.toml").write_text(f"{printer}{PAMPHLETS}stock = 'avery-5167'")
    library.load(book(1))
    library.load(book(2, library="PAM"), book(3))
    for __ in range(2):
        result = library.run("labels", "--unprinted", "--printer", "desk")
        assert result.exit_code == 3
        assert "barcode B2: 'QA2' needs the stock avery-5167" in result.stderr
    assert list(map(numbers_in, tray.glob("*.pdf"))) == [[3]]
    assert library.unprinted("--only-stock", "avery-5167") == [2]


def test_a_printout_counts_once_it_is_rendered_or_watched(library, tmp_path):
    (folder := tmp_path / "in").mkdir()
    printer = f"[printers.desk]\nuri = '{tmp_path.as_uri()}'\n[watch]\nsettle_seconds = 1"
    (library.folder / "site.toml").write_text(printer)
    library.load(book(1))
    library.load(book(2), book(3, "QA3 " + "\U0001f9ff" * 3))
    library.run("labels", "--unprinted", "-o", "saved.xml")
    library.run("render", "saved.xml", "-o", "preview.png")
    library.load(book(4, "QA76 .P9"), book(5))
    (folder / "aleph.prn").write_text(label("B4").replace(">00<", ">20<"))  # a spine
    assert library.run("watch", folder, "--once", "--printer", "desk").exit_code == 0
    library.run("labels", "--unprinted", "-o", "left.xml")
    assert re.findall(r"barcode>B(\d)", Path("left.xml").read_text()) == ["2", "3", "5"]
    assert library.run("render", "saved.xml", "--printer", "desk").exit_code == 3
    assert library.unprinted(status=3) == [5]
