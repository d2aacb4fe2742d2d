"""The tab that proposes a call number."""

import pytest
from playwright.sync_api import expect

from tests.web.pages.cataloguer.printing import batch, print_label
from tests.web.pages.desk_actions import press

RECORD = """=LDR  00000nam a2200000 a 4500
=008  070101s2007
=082  04$a823.8
=100  1\\$aDickens, Charles
=245  14$aThe old <b>shop</b> for {dollar}5
=600  10$aBach, <img src=x>
"""


@pytest.fixture
def tab(serve, page, tmp_path):
    (tmp_path / "items.csv").write_text("barcode,call_number\nB1,823.8 D548o 007a\nB2,780 B118\n")
    page.goto(f"{serve(tmp_path / 'items.csv').url}/cataloguer")
    page.get_by_role("link", name="Suggest").click()
    page.wait_for_load_state()
    return page


def test_a_pasted_record_is_numbered_by_the_name_picked(tab, axe):
    tab.get_by_label("Or paste a record").fill(RECORD)
    expect(tab.locator("#number")).to_have_text("823.8 D548o 007b")
    expect(tab.locator("#parts")).to_contain_text("in use: 007a")
    tab.get_by_label("Take the name from").select_option("600")
    expect(tab.locator("#number")).to_have_text("823.8 B118o 007a")
    expect(tab.locator("#parts")).to_contain_text("Bach, <img src=x> (600)")
    assert axe() == []


def test_a_kept_number_is_not_given_to_the_next_record(tab, tmp_path):
    (tmp_path / "new.mrk").write_text(f"{RECORD}\n{RECORD}")
    tab.get_by_label("Open a file of records").set_input_files(tmp_path / "new.mrk")
    expect(tab.locator("#number")).to_have_text("823.8 D548o 007b")
    assert "for {dollar}5" in tab.locator("#record").input_value()
    tab.get_by_role("button", name="Keep this number").click()
    tab.get_by_label("Records in the file").select_option(index=1)
    expect(tab.locator("#number")).to_have_text("823.8 D548o 007c")


def test_typed_parts_warn_of_a_duplicate_and_mistakes_are_explained(tab):
    tab.get_by_label("Class", exact=True).fill("780")
    tab.get_by_label("Name, surname first").fill("Bach")
    expect(tab.locator("#problems")).to_contain_text("already has 780 B118: B2")
    tab.get_by_label("Year").fill("20x7")
    expect(tab.locator("#year-problems")).to_contain_text("'20x7' is not a year")
    expect(tab.locator("#number")).to_be_hidden()
    tab.get_by_label("Or paste a record").fill("no record")
    expect(tab.locator("#record-problems")).to_contain_text("not a file of MARC")


def test_a_printed_number_is_kept_and_the_next_record_starts_clean(tab, tray):
    typed = {"class_number": "QA76", "name": "Smith, Jo", "title": "Logic", "year": "1981"}
    for name, value in (typed | {"prefix": "REF"}).items():
        tab.fill(f"#{name}", value)
    assert print_label(tab, tray) == "REFQA76.S651981"
    tab.get_by_role("link", name="Serials").click()
    tab.get_by_role("link", name="Suggest").click()
    expect(tab.locator("#kept code")).to_have_text(["REF QA76 .S65 1981"])
    expect(tab.locator("#number")).to_have_text("REF QA76 .S65 1981")
    tab.fill("#name", "Smith, Kay")
    expect(tab.locator("#number")).to_have_text("REF QA76 .S66 1981")

    tab.get_by_label("Or paste a record").fill(RECORD)
    expect(tab.locator("#number")).to_have_text("823.8 D548o 007b")
    press(tab, "Keep this number")
    press(tab, "Add them all to the batch")
    assert [(each["call_number"], each["author"]) for each in batch(tab)] == [
        ("QA76 .S65 1981", "Smith, Jo"),
        ("823.8 D548o 007b", "Dickens, Charles"),
    ]
    press(tab, "Put it back")
    expect(tab.locator("#name")).to_have_value("Smith, Kay")
