"""Chronologies, words and numerals in call numbers, and the schemes that have to be stated."""

import json
from itertools import pairwise

import pytest

from renderer import Item, filing_key, split_call_number
from renderer.rules.callnumbers.stated_schemes import StatedSchemes
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import Site
from renderer.sources.normalise import make_item

ORDER = read_shelf_order(Site())


def book(text, scheme="", **fields):
    return make_item({"call_number": text, "scheme": scheme, **fields}, {}, "", None)


def out_of_order(texts, key):
    return [(a, b) for a, b in pairwise(texts) if key(a) >= key(b)]


def assert_in_order(row, order=ORDER, start="", scheme=""):
    marks = [start + each for each in row.split("|")]
    keys = {mark: order.key(book(mark, scheme)) for mark in marks}
    assert out_of_order(marks, keys.get) == []


CHRONOLOGIES = [
    "Mar.16-31 1984|May 1-15 1984|May 16-31 1984|Dec.16-Jan.15 1985|Jan.16-31 1985|Feb. 1986",
    "June-9 July 1998|20 June 1998|3 Aug.-5 Oct. 1998|1-15 Nov. 1998|2 Feb.-9 Mar. 1999",
    "1969|Jan.-June 1970|1970 July-Dec.|1971|Feb. 2, 1972|1972:Feb.10|1972 Dec.-Jan. 1973",
    "genn. 1990|magg.-giugno 1990|15 ag. 1990|dic. 1990|febbr. 1991",
    "März 1990|3. Mai 1990|Okt. 1990|Dez. 1990|Jänner 1991",
    "1er févr. 1990|avril 1990|juil.-août 1990|déc. 1990|janv. 1991",
    "1990. márc. 15.|1990. ápr. 2.|1990. szept.|1991. jan.",
    "Winter 1990|Spring 1990|Fall 1990|Winter 1990/91|Summer 1991",
    "APR 1990|MAY 1990|DEC 1990|JAN 1991",
]


@pytest.mark.parametrize("start", ["Film G7 ", "AP2 .N6 ", "071 T58 ", "PER 140 ", "PER Il Sole "])
@pytest.mark.parametrize("row", CHRONOLOGIES)
def test_a_chronology_files_by_the_calendar(start, row):
    assert_in_order(row, start=start)
    marks = [start + each for each in row.split("|")]
    assert out_of_order(marks, filing_key) == []


@pytest.mark.parametrize("material", ["", "ISSUE"])
@pytest.mark.parametrize("row", CHRONOLOGIES)
def test_a_chronology_files_the_same_way_in_the_description(row, material):
    texts = row.split("|")
    keys = {each: ORDER.key(book("AP2 .N6", description=each, material=material)) for each in texts}
    assert out_of_order(texts, keys.get) == []


@pytest.mark.parametrize(
    "row",
    [
        "823.9 DEA 2005|823.9 DIC 1999|823.9 LEE|823.9 MAR 1980|823.9 May 1970|823.9 ORW",
        "FIC ADA|FIC MAR 2001|FIC Winter 1999|FIC WOO",
        "Tribune 9 Jan. 1990|Tribune 2 Feb. 1990|Tribune 1 Jan. 1991",
        "TEEN ADA|TEEN DEC 2004|TEEN JAN 2001|TEEN WOO",
        "TIME JAN 2001|TIME FEB 2001|TIME APR 2001|TIME JAN 2002",
        "Life 9 Jan. 1990|Life 2 Feb. 1990|Life 1 Jan. 1991",
        "398.2 AES|B LINCOLN|E|E 398.2 GAL|E SEU|J|J FIC ROW",
        "MAG 1200|MAG 1850|MAG 2300",
        "PER 12 Dec. 1990|PER 12 Jan. 1991|PER 13 Jan. 1960",
        "AP2 .N6 no.9 Dec. 1990|AP2 .N6 no.10 Jan. 1990",
    ],
)
def test_names_and_numbers_are_not_taken_for_dates(row):
    assert_in_order(row)


@pytest.mark.parametrize(
    "row",
    [
        "641 OLI|B KING|E 92 PAR|E 590 ZOO|E ABC|F ADA|J 92 KIN|J 500 SCI|J BIO KIN|JF ROW",
        "CD 9|CD 781.6 BEA|CD 12345|CD JAZZ 4|DVD 791.4 UP|DVD COMEDY|REF 030 WOR|REF ATLAS",
        "ARM 3 C 1|ARM 20 A 1|ARM A 7|ARM AC 2|ARM ARTE 1|ARM B 2|ARMI 1|SALA 1",
        "A 12|A II 3|B 1|B IV 2|B IX 1",
        "REF A1 .B2|REF Z5 .B2|REF FOLIO A1 .B2|REFLEX",
    ],
)
def test_all_that_starts_with_one_word_stands_together(row):
    assert_in_order(row)


SHELF = (
    "500 SCI|E 590 ZOO|E ABC|FOLIO QA7 .B2|J 92 KIN|J 500 SCI|J BIO KIN|J GN PIL|YA 300 SOC|YA FIC"
)


@pytest.mark.parametrize(
    ("first", "last", "covered"),
    [
        ("J", "J", "J 92 KIN|J 500 SCI|J BIO KIN|J GN PIL"),
        ("E", "J", "E 590 ZOO|E ABC|J 92 KIN|J 500 SCI|J BIO KIN|J GN PIL"),
        ("J 500", "J BIO", "J 500 SCI|J BIO KIN"),
        ("J GN", "YA 399", "J GN PIL|YA 300 SOC"),
        ("FOLIO", "FOLIO", "FOLIO QA7 .B2"),
        ("YA", "", "YA 300 SOC|YA FIC"),
    ],
)
def test_a_range_of_words_covers_prefixes_too(first, last, covered):
    covers, books = ORDER.range(first, last), map(book, SHELF.split("|"))
    assert "|".join(it.call_number for it in books if covers(it, ORDER.place(it))) == covered


NUMERALS = "I II IV V VIII IX X XIV XVIII XIX XX XXIX XXX XXXIX"


@pytest.mark.parametrize(
    "shape",
    [
        "FONDO {} 3",
        "Misc. {}. 3",
        "MAG {}.3",
        "{} 3",
        "{} C 3",
        "{}.B.3",
        "{} C.3",
        "12 {} 3",
        "A.{}.3",
    ],
)
def test_roman_numerals_file_by_value(shape, make_site):
    assert_in_order("|".join(map(shape.format, NUMERALS.split())))
    further = read_shelf_order(make_site({"site.toml": "[call_numbers]\nroman_up_to = 399"}))
    numerals = f"{NUMERALS} XL XLIX L LXXXIX XC C CI CC CCCXCIX".split()
    assert_in_order("|".join(map(shape.format, numerals)), further)


def test_single_letters_keep_their_order():
    assert_in_order("C 1|D 1|I 1|J 1|L 1|M 1|U 1|V 1|W 1|X 1|Y 1", start="SALA ")


@pytest.mark.parametrize(
    ("scheme", "row"),
    [
        ("clc", "B84/3|B84-49/2|B84-53/1|B840/1|B9/1|K825.6=7/2|K825.61/1|T-0/1|TP3/9|TP3/10"),
        ("clc", "TP311.13/5|TP312/5|TP312/5-2|TP312/12|TP312C/3|TP312JA/1|TP39/1"),
        ("clc", "H319.4/A123|H319.4/A13|H319.4:I712/4|H319.41/1"),
        ("rvk", "ST 250 K92|ST 250 K92-2|ST 250 K92-10|ST 250 K92(2)|ST 250 K92(10)|ST 250 K92 A1"),
        ("rvk", "80/ST 250 M245|80/ST 250 M245+2|80/ST 250 M25|80/ST 1000 A1|81/AB 100 A1"),
        ("rvk", "PD 2080.985|PD 2080.2001|PD 2080 E15"),
        ("sudoc", "C 3.2:987|C 3.2:2004|C 3.2:AG 8|C 3.2:5|C 3.2:120"),
    ],
)
def test_a_stated_scheme_files_by_its_own_rules(scheme, row):
    assert_in_order(row, scheme=scheme)
    assert {book(mark, scheme).scheme for mark in row.split("|")} == {scheme}


@pytest.mark.parametrize(
    "row",
    ["U.S./2|US/2", "N.Y. 3|NY 3", "S.HRG.110-4|S HRG 110-4", "F 7/v.2|F 7/v 2", "H.R. 5|HR 5"],
)
def test_a_sudoc_abbreviation_files_the_same_without_its_periods(row):
    assert len({filing_key(f"Y 4.2:{each}", "sudoc") for each in row.split("|")}) == 1


@pytest.mark.parametrize(
    ("text", "scheme", "lines"),
    [
        ("TP311.13-43/27/2", "clc", ["TP311.13-43/", "27/", "2"]),
        ("K825.6=7/L12 v.1/2", "clc", ["K825.6=7/", "L12", "v.1/2"]),
        ("J599.75/092", None, ["J", "599.75/092"]),
        ("80/ST 250 K92(2)", "rvk", ["80/", "ST", "250", "K92", "(2)"]),
        ("911.05-김54조-v.1-2", None, ["911.05-", "김54조-", "v.1-2"]),
        ("아 813.8-권73ㄱ", None, ["아", "813.8-", "권73ㄱ"]),
        ("913.6||Na58||2", None, ["913.6||", "Na58||", "2"]),
        ("913.6/ナ/2", None, ["913.6/", "ナ/", "2"]),
        ("G254.1/0817A", None, ["G254.1/", "0817A"]),
        ("文庫/913.6/ナ", None, ["文庫/", "913.6/", "ナ"]),
        ("911.05 - 김54조", None, ["911.05 -", "김54조"]),
        ("913.6-Na58", None, ["913.6-", "Na58"]),
        ("306/.46 D55", None, ["306/.46", "D55"]),
        ("A/12/3", None, ["A/12/3"]),
    ],
)
def test_east_asian_separators_end_a_line(text, scheme, lines):
    assert split_call_number(text, scheme) == lines


def test_a_korean_author_mark_is_a_decimal_whatever_stands_before_it():
    assert_in_order("813.7-김123|813.7 김13|813.7-김2")


def test_a_site_states_the_scheme_of_a_location_and_can_take_it_back(make_site):
    site = make_site({"site.toml": '[[call_numbers.schemes]]\ncollection = "east"\nscheme = "clc"'})
    books = [book(text, collection="EAST") for text in ("I25/4", "I3/2", "FIC ABC")]
    stated = list(StatedSchemes(site).entries([*books, book("I25/4", collection="WEST")]))
    assert [each.scheme for each in stated] == ["clc", "clc", "other", "other"]
    order = read_shelf_order(site)
    assert order.key(books[0]) < order.key(books[1])
    assert StatedSchemes(Site()).applied(stated[0]) == books[0]
    assert StatedSchemes(site).applied(Item(collection="EAST")).scheme == ""


def test_a_filing_key_keeps_a_local_mark_that_looks_like_lc_with_its_fellows():
    assert out_of_order(["ARM AB 1", "ARM AC 2", "ARM AD 3"], filing_key) == []


@pytest.mark.parametrize("stray", [False, True])
def test_shelves_that_follow_the_shelf_list_read_as_in_order(shelfprint, tmp_path, stray):
    marks = [
        "E 590 ZOO",
        "E ABC",
        "E SEU",
        "J 500 SCI",
        "J 900 HIS",
        "J BIO KIN",
        "J GN PIL",
        "YA 300 SOC",
        "ZINE A",
    ]
    rows = "".join(f"B{n},{mark}\n" for n, mark in enumerate(marks))
    (tmp_path / "in.csv").write_text(f"barcode,call_number\n{rows}")
    walk = [0, 6, 1, 2, 3, 4, 5, 7, 8] if stray else range(9)
    (tmp_path / "scans.txt").write_text("".join(f"B{n}\n" for n in walk))
    files = tmp_path / "in.csv", "--scans", tmp_path / "scans.txt", "-o", tmp_path / "out.json"
    shelfprint("report", "shelf-reading", *files)
    findings = json.loads((tmp_path / "out.json").read_text())["findings"]
    assert [each["barcode"] for each in findings] == ["B6"] * stray


@pytest.mark.parametrize(
    ("marks", "stated"),
    [
        ("A 5|B 12|C 3|QA76 .P9|B 92 L736|B ADAMS", ""),
        ("813 A|B 72 .R8|B 9|B 12|B ADAMS|F 12|F SMITH", "by the item"),
        ("813 A|B 72 .R8|B 9|B 12|B ADAMS|F 12|F SMITH", "by the site"),
    ],
)
def test_a_letter_and_a_number_stand_with_the_names_among_dewey(make_site, marks, stated):
    rule = "[[call_numbers.schemes]]\nlibrary = 'MAIN'\nscheme = 'dewey'"
    order = read_shelf_order(make_site({"site.toml": rule}) if "site" in stated else Site())
    own = {"library": "MAIN", "scheme": "dewey" if "item" in stated else ""}
    items = [make_item({"call_number": mark, **own}, {}, "", 1) for mark in marks.split("|")]
    assert all(order.key(one) < order.key(other) for one, other in pairwise(items))
