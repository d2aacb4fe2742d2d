import re

import pytest

from renderer import Item, ShelfprintError, render_labels
from renderer.app.setup.settings_check import check_settings
from tests.printed import page_sizes, page_texts

BOOK = Item(barcode="1", call_number="E99 .C5", library="MAIN", collection="STACK", title="Book")
PAMPHLET = Item(barcode="2", call_number="HD95 .U5", library="MAIN", collection="pam")
FILM = Item(barcode="3", call_number="791.43 CAS", material="DVD", title="Casablanca")
STACKED, RUNNING = "E\n99\n.C5", "HD95 .U5"
RULES = """
[[labels.rules]]
collection = "PAM"
form = "narrow-spine"

[[labels.rules]]
material = "dvd"
scheme = "dewey"
form = "internal"

[[labels.rules]]
library = "MAIN"
collection = "PA#"
form = "barcode"
"""


@pytest.fixture
def site(make_site):
    return make_site({"site.toml": RULES})


def test_the_first_matching_rule_picks_each_items_form(site):
    not_dewey = Item(call_number="PN19 .C3", material="DVD")
    texts = page_texts(render_labels([BOOK, PAMPHLET, FILM, not_dewey], stock="50x25mm", site=site))
    assert [texts[0], texts[1], texts[3]] == [STACKED, RUNNING, "PN\n19\n.C3"]
    assert "Casablanca" in texts[2]


def test_a_form_that_is_asked_for_outranks_the_rules(site):
    assert page_texts(render_labels([PAMPHLET], "spine", site=site)) == ["HD\n95\n.U5"]


def test_a_batch_for_one_rule_goes_on_its_forms_stock(site):
    assert page_sizes(render_labels([PAMPHLET] * 2, site=site)) == [(215.9, 279.4)]
    assert page_sizes(render_labels([BOOK], site=site)) == [(25, 38)]


@pytest.mark.parametrize("items", [[BOOK, PAMPHLET], [PAMPHLET, BOOK]])
def test_a_batch_that_needs_two_stocks_says_so(site, items):
    with pytest.raises(ShelfprintError, match="needs two stocks") as refusal:
        render_labels(items, site=site)
    assert "25x38mm for 'E99 .C5'" in refusal.value.cause
    assert "avery-5167 for 'HD95 .U5'" in refusal.value.cause


def test_each_stocks_items_can_be_printed_in_turn(site, shelfprint, tmp_path):
    rows = "Barcode,Call number,Collection\n1,E99 .C5,STACK\n2,HD95 .U5,PAM\n"
    command = ("labels", "-", "--site", site.folder, "-o", "out.pdf")
    assert "--only-stock" in shelfprint(*command, stdin=rows).stderr
    for stock, text in (("25x38mm", STACKED), ("avery-8167", RUNNING)):
        assert shelfprint(*command, "--only-stock", stock, stdin=rows).exit_code == 0
        assert page_texts((tmp_path / "out.pdf").read_bytes()) == [text]


def test_built_in_spines_share_the_sites_spine_stock(make_site):
    site = make_site({"site.toml": f'[labels]\nstock = "38x25mm"\n{RULES}'})
    assert page_texts(render_labels([BOOK, PAMPHLET], site=site)) == [STACKED, RUNNING]
    with pytest.raises(ShelfprintError, match="two stocks"):
        render_labels([BOOK, FILM], site=site)


def test_a_rules_own_stock_must_be_the_one_in_the_printer(make_site, shelfprint, tmp_path):
    printer = f'[printers.desk]\nuri = "{tmp_path.as_uri()}"\nstock = "25x38mm"\n'
    rule = '[[labels.rules]]\nmaterial = "DVD"\nform = "internal"\nstock = "zebra-2x1in"'
    site, rows = make_site({"site.toml": printer + rule}), "Barcode,Material\n3,DVD\n"
    result = shelfprint("labels", "-", "--site", site.folder, "--printer", "desk", stdin=rows)
    assert "needs the stock zebra-2x1in, and the printer has 25x38mm" in result.stderr
    assert not list(tmp_path.glob("*.pdf"))


@pytest.mark.parametrize(
    ("rule", "key"),
    [
        ('form = "spine"', "collection"),
        ('library = "A"', "form"),
        ('library = "A"\nform = "narow-spine"', "form"),
        ('scheme = "ddc23"\nform = "spine"', "scheme"),
        ('library = "A"\nform = "spine"\nstock = "avery-1"', "stock"),
    ],
)
def test_a_mistake_in_a_rule_is_reported_with_its_key(make_site, rule, key):
    (problem,) = check_settings(make_site({"site.toml": f"[[labels.rules]]\n{rule}"}))
    assert problem.field == f"labels.rules.0.{key}"


def test_a_form_that_leaves_part_of_a_set_blank_is_warned_of_once(site, shelfprint):
    command = ("labels", "-", "--site", site.folder, "--stock", "avery-5160-set", "-o", "out.pdf")
    books = "Barcode,Call number,Collection\n1,E99 .C5,STACK\n"
    assert shelfprint(*command, stdin=books).stderr == ""
    result = shelfprint(*command, stdin=books + "2,HD95 .U5,PAM\n3,HD96 .U5,PAM\n")
    (warning,) = result.stderr.splitlines()
    assert "barcode 2" in warning
    assert "narrow spine' leaves part of the set avery-5160-set blank: pocket, pocket-2" in warning


@pytest.mark.parametrize("rules_stock", ["", "stock = 'avery-5167'"])
def test_a_zpl_printer_never_gets_a_rules_sheet(make_site, shelfprint, tmp_path, rules_stock):
    printer = f"[printers.z]\nuri = '{tmp_path.as_uri()}'\nformat = 'zpl'\n"
    rule = f"[[labels.rules]]\ncollection = 'PAM'\nform = 'narrow-spine'\n{rules_stock}"
    site, rows = make_site({"site.toml": printer + rule}), "Call number,Collection\nHD95,PAM\n"
    result = shelfprint("labels", "-", "--site", site.folder, "--printer", "z", stdin=rows)
    widths = [re.search(r"\^PW(\d+)", path.read_text())[1] for path in tmp_path.glob("*.zpl")]
    assert widths == ([] if rules_stock else ["200"])  # 25 mm
    assert ("needs the stock avery-5167" in result.stderr) == bool(rules_stock)
