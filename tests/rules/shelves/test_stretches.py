import random
from dataclasses import replace
from itertools import permutations

import pytest

from renderer.rules.shelves.scans import Scan
from renderer.rules.shelves.selection import Selection
from renderer.rules.shelves.shelf_reading import read_shelves
from renderer.rules.shelves.stretches import Stretch
from renderer.site import Site
from tests.rules.shelves.test_shelf_reading import books, shelf


def stretch(barcodes, **more):
    return Stretch([Scan(n, text) for n, text in enumerate(barcodes, 1)], **more)


def read(items, *walks, is_inventory=False, **chosen):
    stretches = [each if isinstance(each, Stretch) else stretch(each) for each in walks]
    return read_shelves(iter(items), stretches, Selection(**chosen), Site(), is_inventory)


def found(items, *walks, **more):
    return sorted((each.kind, each.barcode) for each in read(items, *walks, **more).findings)


def unread(items, *walks, **more):
    sections = read(items, *walks, **more).coverage.sections
    return [(x.first.barcode, x.last.barcode, x.books) for x in sections if not x.is_read]


def without(barcodes, *absent):
    return [barcode for barcode in barcodes if barcode not in absent]


def test_a_book_found_in_another_stretch_is_misshelved_in_whatever_order_they_come():
    walks = without(shelf(1, 30), "S9", "S20"), shelf(31, 60), [*shelf(61, 70), "S9", "S71"]
    for order in permutations(walks):
        assert found(books(90), *order) == [("misshelved", "S9"), ("missing", "S20")]


@pytest.mark.parametrize("stray", ["S2", "S27", "S29", "S62", "S90", "R5", "T1", "T9"])
@pytest.mark.parametrize("position", [0, 30])
def test_a_stray_at_an_end_of_a_stretch_is_shown_up_by_the_others(stray, position):
    middle = shelf(31, 60)
    middle.insert(position, stray)
    others = shelf(1, 30), shelf(61, 90), shelf(1, 9, "R"), shelf(1, 9, "T")
    items = books(90) + books(9, "R") + books(9, "T")
    findings = found(items, middle, *(without(each, stray) for each in others))
    assert findings == [("misshelved", stray)]


@pytest.mark.parametrize("count", [1, 3])
def test_a_walk_goes_on_into_another_collection_only_from_the_end_of_its_own(count):
    items, first, rest = books(60) + books(30, "T"), shelf(1, count, "T"), shelf(count + 1, 30, "T")
    assert found(items, shelf(1, 30), shelf(31, 60) + first, rest) == []
    strays = found(items, shelf(1, 30) + first, shelf(31, 60), rest, collections=["S", "T"])
    assert strays == [("misshelved", barcode) for barcode in first]


@pytest.mark.parametrize(("first", "last"), [(34, 34), (51, 62)])
def test_the_books_before_a_block_at_an_end_are_never_missing(first, last):
    block = shelf(first, last)
    walk, following = shelf(1, 30) + block, without(shelf(31, 90), *block)
    assert found(books(90), walk) == [("unsure", barcode) for barcode in block]
    assert found(books(90), walk, following) == [("misshelved", barcode) for barcode in block]


def test_a_shelf_that_one_reader_skipped_and_another_read_is_no_fault():
    assert found(books(90), shelf(1, 30) + shelf(51, 62), shelf(31, 50), shelf(63, 90)) == []


def test_a_few_books_scanned_far_apart_leave_their_shelves_not_read():
    assert found(books(90), ["S10", "S30", "S50"]) == []


def test_shelves_between_stretches_are_not_read_but_a_book_or_two_is_missing():
    assert found(books(90), shelf(1, 30), shelf(41, 60)) == []
    assert unread(books(90), shelf(1, 30), shelf(41, 60)) == [("S31", "S40", 10)]
    assert found(books(90), shelf(1, 30), shelf(32, 60)) == [("missing", "S31")]
    assert found(books(90), stretch(shelf(1, 30), is_finished=False), shelf(32, 60)) == []


def test_an_inventory_has_its_whole_scope_to_read():
    items, walk = books(90) + books(5, "T"), shelf(2, 30)
    assert found(items, walk, is_inventory=True) == [("missing", "S1")]
    assert unread(items, walk, is_inventory=True) == [("S31", "S90", 60), ("T1", "T5", 5)]
    assert unread(items, is_inventory=True, collections=["S"], last="QA40") == [("S1", "S40", 40)]


def test_a_book_that_turned_up_elsewhere_does_not_split_what_is_to_read():
    walk = [*shelf(1, 10), "S50", *shelf(11, 20)]
    assert unread(books(90), walk, is_inventory=True) == [("S21", "S90", 69)]


def test_stretches_may_overlap():
    assert found(books(60), shelf(1, 35), shelf(30, 60), without(shelf(10, 20), "S11", "S12")) == []
    assert found(books(40), without(shelf(1, 40), "S20"), shelf(18, 22)) == []


def test_joined_files_are_told_apart_with_a_warning():
    reading = read(books(150), without(shelf(101, 150) + shelf(1, 60) + shelf(61, 100), "S70"))
    assert [(each.kind, each.barcode) for each in reading.findings] == [("missing", "S70")]
    assert [note.row for note in reading.notes] == [51]


@pytest.mark.parametrize("chosen", [{}, {"first": "QA1", "last": "QA90"}, {"is_inventory": True}])
def test_a_block_at_the_end_is_unsure_and_the_gap_is_not_missing(chosen):
    walk = shelf(1, 30) + shelf(51, 53)
    assert found(books(90), walk, **chosen) == [("unsure", each) for each in shelf(51, 53)]
    walk = shelf(7, 9) + shelf(30, 60)
    assert found(books(90), walk, **chosen) == [("unsure", each) for each in shelf(7, 9)]


def test_the_next_stretch_or_the_reader_settles_the_doubt():
    walk, block = shelf(1, 30) + shelf(51, 53), shelf(51, 53)
    moved = [("misshelved", each) for each in block]
    assert found(books(90), walk, without(shelf(31, 90), *block)) == moved
    assert found(books(90), walk, shelf(31, 50)) == moved
    vouched = stretch(walk, vouched=frozenset({31}))
    assert found(books(90), vouched) == [("missing", each) for each in shelf(31, 50)]


@pytest.mark.parametrize(
    "walks",
    [
        [["S1", "S2", "S8", "S3", "S4", "S5", "S6", "S7", "S8", "S9"]],  # met again in its place
        [["S1", "S2", "S8", "S3", "S4", "S5", "S8"]],  # carried ahead
        [[*shelf(1, 7), *shelf(9, 15), "S8", "S16", "S17", "S8", "S18"]],  # carried back
        [["S1", "S2", "S8", "S3", "S4", "S5"], shelf(6, 12)],
        [["S1", "S2", "S8", *shelf(3, 7), "S9"], ["S8"]],
    ],
)
def test_a_book_that_is_reshelved_and_scanned_again_is_put_right(walks):
    assert found(books(20), *walks) == [("put_right", "S8")]


def test_a_book_met_twice_in_one_wrong_place_is_still_misshelved():
    walk = ["S1", "S2", "S18", *shelf(3, 9)]
    assert found(books(20), walk, walk[1:]) == [("misshelved", "S18")]
    assert ("misshelved", "S18") in found(books(20), walk[:5] + walk[1:])


def test_the_latest_sighting_counts():
    early = stretch(shelf(1, 10), times=[1] * 10)
    late = stretch([*shelf(11, 15), "S3", *shelf(16, 20)], times=[2] * 11)
    assert found(books(20), late, early) == [("misshelved", "S3")]


def test_a_book_lent_since_it_was_scanned_has_no_wrong_status():
    items = [replace(item, status="on loan") for item in books(2)]
    walk = stretch(shelf(1, 2), not_on_loan=frozenset({1}))
    assert found(items, walk) == [("wrong_status", "S2")]


@pytest.mark.parametrize("seed", range(5))
def test_cutting_tidy_shelves_anywhere_gives_no_findings(seed):
    chance = random.Random(seed)
    items = [item for name in "ABCDEFGHIJ" for item in books(chance.choice([1, 2, 5, 40]), name)]
    barcodes = [item.barcode for item in items]
    cuts = [0, *sorted(chance.sample(range(1, len(items)), 8)), len(items)]
    walks = [barcodes[cuts[n] : cuts[n + 1]] for n in chance.sample(range(9), 9)]
    assert found(items, *walks, is_inventory=True) == []
    assert unread(items, *walks, is_inventory=True) == []


@pytest.mark.parametrize(("count", "warnings"), [(11, 0), (20, 1)])
def test_a_gap_as_long_as_a_short_shelf_is_missing_but_warned_of(count, warnings):
    items = books(120)
    barcodes = [item.barcode for item in items]
    reading = read(items, barcodes[:50] + barcodes[50 + count :])
    assert [each.kind for each in reading.findings] == ["missing"] * count
    assert ["short shelf" in each.advice for each in reading.notes] == [True] * warnings
