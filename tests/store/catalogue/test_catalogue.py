import random
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import pytest
import sqlalchemy as sql

from renderer.base.items import DATE_FIELDS, FIELDS, Item
from renderer.base.problems import Problem, ShelfprintError
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import Site
from renderer.store.catalogue import load_lock, new_versions
from renderer.store.catalogue import lookup as catalogue
from renderer.store.catalogue.load import load
from renderer.store.catalogue.lookup import all_items, look_up, neighbours, summary
from renderer.store.catalogue.tables import as_of, item_from, versions
from renderer.store.database import StoreUnavailableError

SITE = Site()


def book(n, **others):
    return Item(**{"barcode": f"B{n}", "call_number": f"QA{n} .C5", "title": "Old"} | others)


def books(count, **others):
    return [book(n, **others) for n in range(1, count + 1)]


def put(database, entries, site=SITE, **options):
    problems = []
    return load(database, entries, site, problems, **options), problems


def rows(database):
    with database.reading() as connection:
        return connection.scalar(sql.select(sql.func.count()).select_from(versions))


def test_every_field_reads_back(database):
    values = {name: f"{name} 한\0" for name in FIELDS} | dict.fromkeys(DATE_FIELDS, date(987, 2, 3))
    item = Item(**values, extra={"note": "a\0b", "empty": ""}, stated_scheme="lc")
    put(database, [item])
    (found,) = look_up(database, item.barcode)
    assert (found, found.stated_scheme) == (item, "lc")


def test_a_load_writes_only_differences_and_keeps_what_it_superseded(database):
    put(database, books(3))
    assert put(database, [book(1), book(2, title="New"), book(4)]) == ((1, 1, 1, 0, 4), [])
    assert rows(database) == 5
    assert put(database, [book(1)], replace=True) == ((0, 0, 1, 3, 1), [])
    assert list(all_items(database)) == [book(1)]
    with database.reading() as connection:
        first = connection.scalars(sql.select(versions.c.details).where(as_of(1)))
        assert set(map(item_from, first)) == set(books(3))


def test_look_up_prefers_the_nearest_barcode_and_then_tries_call_numbers(database):
    upper, lower = book(1, barcode="AB1"), book(2, barcode="ab1")
    plain, framed = book(3, barcode="31234"), book(4, barcode="A555B")
    marked = book(5, prefix="REF", description="v.2")
    _, problems = put(database, [upper, lower, plain, framed, marked, book(6, barcode="qa1.c5")])
    assert {problem.barcode for problem in problems} == {"AB1", "ab1"}
    expected = {
        "ab1": [lower],
        "Ab1": [upper, lower],
        " b5 ": [marked],
        "a31234b": [plain],
        "555": [framed],
        "qa3 c5": [plain],
        "REF QA5.C5 v.2": [marked],
        "QA5 .C5 v.3": [],
        "QA1 .C5": [book(6, barcode="qa1.c5")],
        "": [],
        "%\0\ud800": [],
    }
    assert {text: look_up(database, text) for text in expected} == expected


def test_shelf_order_holds_across_pages_and_for_keys_too_long_to_index(database, monkeypatch):
    monkeypatch.setattr(catalogue, "_PAGE", 4)
    long = random.Random(1).randbytes(4000).hex()
    items = books(12) + [book(n, call_number=f"{long} {40 - n}") for n in range(20, 30)]
    put(database, items)
    key = read_shelf_order(SITE).key
    items.sort(key=key)
    assert list(all_items(database)) == items
    for n in (0, 5, 11, 15, 21):
        around = items[max(n - 2, 0) : n], items[n + 1 : n + 3]
        assert neighbours(database, key(items[n]), 2) == around
    walk = all_items(database)
    first = next(walk)
    put(database, [book(99)], replace=True)
    assert [first, *walk] == items


def test_locations_are_counted_and_chosen_by_code_or_name(database):
    assert summary(database) == (0, None, [])
    law = book(1, library="LAW", extra={"library_name": "Law Library"})
    put(database, [law, book(2, library="OLD"), book(3, library="MAIN", collection="REF")])
    put(database, [book(2, library="MAIN", collection="REF")])
    assert summary(database).locations == [("LAW", "", 1), ("MAIN", "REF", 2)]
    assert list(all_items(database, ["law library"])) == [law]
    assert len(list(all_items(database, collections=["ref"]))) == 2


def test_changed_filing_tables_refile_even_items_that_the_load_lacks(database, make_site):
    volumes = [book(n, call_number="QA1", description=f"v.{n}") for n in (1, 2, 3)]
    put(database, volumes)
    site = make_site({"tab/tab_z30_sort": "SHELF D 00 D 00\n"})
    assert put(database, volumes[:1], site)[0] == (0, 0, 1, 0, 3)
    assert list(all_items(database)) == volumes[::-1]


def test_a_changed_scheme_setting_refiles_the_catalogue(database, make_site):
    marks = [book(n, call_number=text, scheme="other") for n, text in enumerate(("I3/1", "I25/1"))]
    put(database, marks)
    site = make_site({"site.toml": '[[call_numbers.schemes]]\nscheme = "clc"'})
    put(database, marks[:1], site)
    assert list(all_items(database)) == marks[::-1]


def test_replace_drops_nothing_when_a_row_could_not_be_read(database):
    put(database, books(3))
    loaded, problems = put(database, [book(4), Problem("error", "bad")], replace=True)
    assert loaded == (1, 0, 0, 0, 4)
    assert "no item was dropped" in problems[-1].cause


def test_a_failed_strict_or_empty_load_changes_nothing(database):
    def failing():
        yield from books(1500, title="New")
        raise ShelfprintError("cut short")

    put(database, books(2))
    for entries in (failing(), [], [book(3), Problem("error", "bad")]):
        with pytest.raises(ShelfprintError):
            put(database, entries, replace=True, strict=True)
        assert list(all_items(database)) == books(2)


def test_of_a_barcode_given_twice_the_later_is_kept_with_a_warning(database):
    twice = [book(1, row=2), book(1, title="New", row=3), book(2), book(2), Item(barcode="B2")]
    _, (problem,) = put(database, twice)
    assert (problem.severity, problem.row, problem.cause[:5]) == ("warning", 3, "row 2")
    assert put(database, twice)[0] == (0, 0, 2, 0, 2)
    assert list(all_items(database)) == [book(1, title="New"), book(2)]


def test_of_many_rows_for_one_barcode_the_last_with_details_is_kept(database):
    bare = Item(barcode="B1")
    given = [bare, book(1, row=3), bare, book(2), book(1, title="New", row=6), bare]
    loaded, (problem,) = put(database, given)
    assert (loaded.total, problem.row, problem.cause[:5]) == (2, 6, "row 3")
    assert list(all_items(database)) == [book(1, title="New"), book(2)]


def test_bare_barcodes_wipe_no_details(database):
    put(database, books(2))
    put(database, [Item(barcode="B1"), Item(barcode="b2")], replace=True)
    assert list(all_items(database)) == books(2)


def test_items_without_barcodes_are_known_again_until_they_gain_one(database):
    issue = Item(record_id="7", title="Nature", enumeration_a="1", enumeration_b="2")
    mark = Item(call_number="MAG A 12", title="Rime")
    entries = [issue, mark, mark, Item(title="Only a title")]
    loaded, (problem,) = put(database, entries)
    assert (loaded.total, problem.severity) == (3, "error")
    assert put(database, entries)[0] == (0, 0, 3, 0, 3)
    arrived = replace(issue, barcode="I1", arrival_date=date(2024, 1, 1))
    assert put(database, [arrived])[0] == (0, 1, 0, 0, 3)
    assert list(all_items(database)) == [mark, mark, arrived]


KILLED = """
import os, sys
from renderer.site import open_site
from renderer.store.catalogue import load as catalogue
from renderer.store.catalogue import load_lock
from renderer.store import database
from renderer.base.items import Item
load_lock.LoadLock.finish = lambda *_: (print(flush=True), sys.stdin.read())
site = open_site(sys.argv[1])
items = (Item(barcode=f"B{n}", title="New") for n in range(2, 1500))
catalogue.load(database.open_database(site), items, site, [], replace=True)
"""


def test_a_killed_load_is_never_seen_and_the_next_clears_it(database, make_site, monkeypatch):
    put(database, books(3))
    command = [sys.executable, "-c", KILLED, make_site({}).folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        with monkeypatch.context() as patch, pytest.raises(ShelfprintError, match="another load"):
            patch.setattr(load_lock, "_PATIENCE", 0)
            put(database, [book(4)])
        process.kill()
    assert rows(database) > 1500
    assert list(all_items(database)) == books(3)
    monkeypatch.setattr(load_lock, "_LEASE", 0.5)
    put(database, [book(4)])
    assert (list(all_items(database)), rows(database)) == (books(4), 4)


def test_a_stalled_load_that_lost_its_turn_writes_no_more(database, monkeypatch):
    monkeypatch.setattr(load_lock, "_LEASE", 0.1)
    with load_lock.lock_catalogue(database, []) as stalled:
        put(database, books(1))
        with pytest.raises(ShelfprintError, match="stalled"):
            stalled.finish(b"", {}, {})
    assert summary(database).count == 1


def test_two_loads_at_once_do_not_interleave(database):
    inputs = [books(1100, title="One"), books(1200, title="Two")]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda items: put(database, items, replace=True), inputs))
    assert list(all_items(database)) in inputs


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_a_full_disk_leaves_the_catalogue_as_it_was(database, monkeypatch):
    monkeypatch.setattr(new_versions, "_BATCH", 1000)
    put(database, books(3))

    @sql.event.listens_for(database.engine, "checkout")
    def limit(connection, *_):
        connection.execute("PRAGMA max_page_count = 150")

    with pytest.raises(StoreUnavailableError, match="full"):
        put(database, books(4000, title="New"))
    assert rows(database) == 3  # what it had written is given back
    assert list(all_items(database)) == books(3)


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_other_writers_get_their_turn_throughout_a_load(database, monkeypatch):
    monkeypatch.setattr(new_versions, "_BATCH", 1000)
    with database.writing() as connection:
        connection.exec_driver_sql("CREATE TABLE sent (document BLOB)")
    sizes = set()
    with ThreadPoolExecutor() as pool:
        loading = pool.submit(put, database, books(15_000))
        while not loading.done():
            with database.writing() as connection:
                connection.exec_driver_sql("INSERT INTO sent VALUES (zeroblob(20000))")
            sizes.add(rows(database))
            time.sleep(0.02)
    assert loading.result()[0].total == 15_000
    assert len(sizes) > 5  # it wrote between the load's own writes


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_a_load_makes_more_way_once_something_else_has_written(database, monkeypatch):
    now, rests = [0.0], []
    clock = SimpleNamespace(monotonic=lambda: now[0], time=time.time, sleep=rests.append)
    monkeypatch.setattr(load_lock, "time", clock)

    def rest_after_writing(lock):
        for __ in range(2):
            with lock.writing():
                now[0] += 0.2
        return rests[-1]

    with load_lock.lock_catalogue(database, []) as lock:
        assert rest_after_writing(lock) == pytest.approx(0.05)
        with closing(sqlite3.connect(database.name)) as other:
            other.execute("CREATE TABLE sent (document BLOB)")
        assert rest_after_writing(lock) == pytest.approx(0.2)
        now[0] += 6
        assert rest_after_writing(lock) == pytest.approx(0.05)


def test_another_record_with_the_same_barcode_is_told_even_across_files(database):
    parts = [book(1, record_id=f"B1-{n}", file=f"part{n}.xml", row=1) for n in (1, 2)]
    update = replace(parts[1], title="New", file="later.xml")
    (problem,) = put(database, [*parts, update])[1]
    assert (problem.severity, problem.file) == ("warning", "part2.xml")
    assert problem.cause.startswith("row 1 of part1.xml has the same barcode")
