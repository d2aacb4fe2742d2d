"""The desk loses and doubles nothing."""

import re

import pytest
import sqlalchemy as sql
from playwright.sync_api import expect

from renderer.app.accounts import Accounts
from renderer.store.jobs.job_table import list_jobs
from tests.printed import ink_box, page_images, page_sizes, page_texts, scan_pdf, squashed
from tests.printers.loopback import SocketPrinter
from tests.web.pages.desk_actions import AUSTEN, DARWIN, PYTHON, TITLES, press, printed, scan


@pytest.fixture
def server(page, serve, examples):
    """With the printer "off", which is switched off and holds sheets, and the desk open."""
    off = f'[printers.off]\nuri = "{SocketPrinter().uri}"\nstock = "avery-5160"'
    started = serve(examples / "items.csv", off)
    page.goto(started.url)
    expect(page.locator("#start")).to_have_value("1")
    return started


def states(server):
    return [job.state for job in list_jobs(server.service.database)]


def print_scans(page, *texts):
    scan(page, *texts)
    expect(page.locator("#batch li.found")).to_have_count(len(texts))
    press(page, "Print")
    expect(page.locator(TITLES)).to_have_count(0)


def test_a_scan_may_end_with_tab_and_is_never_typed_into_a_label(page, server):
    for key in (*PYTHON, "Tab"):
        page.keyboard.press(key)
    press(page, "Edit", row=0)
    expect(page.locator("#lines")).to_have_value(re.compile("^QA\n"))
    page.locator("#lines").fill("REF\nQA76")
    scan(page, AUSTEN)
    expect(page.locator("#edit-dialog")).to_contain_text(f"The scan {AUSTEN} went to the batch")
    page.get_by_role("button", name="Use the original lines").focus()
    scan(page, DARWIN)
    expect(page.locator("#lines")).to_have_value("REF\nQA76")
    page.locator("#lines").press_sequentially("\n.P9876\n2020", delay=150)  # a person's pace
    press(page, "Save")
    expect(page.locator(TITLES)).to_contain_text(["Python", "Pride", "origin"])
    expect(page.locator("#batch .mark").first).to_have_text("REF QA76 .P9876 2020")


def test_waiting_jobs_are_totalled_and_cancelled_before_they_are_put_back(page, server, axe):
    print_scans(page, PYTHON, AUSTEN)
    print_scans(page, DARWIN)
    expect(page.locator("#jobs")).to_contain_text("Waiting for off: 3 labels.")
    expect(page.locator("#start")).to_have_value("4")
    assert axe() == []
    press(page, "Put back in the batch")
    expect(page.locator(TITLES)).to_contain_text(["Python", "Pride", "origin"])
    assert states(server) == ["cancelled"] * 2
    expect(page.locator("#start")).to_have_value("1")

    press(page, "Print")
    press(page, "Cancel the job")
    expect(page.locator("#jobs")).to_have_text("Cancelled on off: 3 labels.")
    expect(page.locator("#start")).to_have_value("1")
    press(page, "Put back in the batch")
    expect(page.locator(TITLES)).to_have_count(3)
    assert states(server) == ["cancelled"] * 3


def test_each_printer_has_its_own_sheet_and_a_job_cancelled_elsewhere_frees_it(page, server):
    print_scans(page, PYTHON)
    page.locator("#printer").select_option("desk")
    page.locator("#stock").select_option("avery-5160")
    expect(page.locator("#start")).to_have_value("1")
    page.locator("#printer").select_option("off")
    expect(page.locator("#start")).to_have_value("2")
    server.service.queue.cancel(list_jobs(server.service.database)[0].id)
    expect(page.locator("#start")).to_have_value("1")


@pytest.mark.parametrize("state", ["uncertain", "failed"])
def test_a_notice_goes_once_its_job_is_seen_to_elsewhere(page, server, state):
    server.service.queue.stop()
    print_scans(page, PYTHON)
    database, queue = server.service.database, server.service.queue
    database.write(sql.text("UPDATE jobs SET state = :state, step = 'over'").params(state=state))
    expect(page.locator("#jobs .error")).to_be_visible()
    (job,) = list_jobs(database)
    queue.settle(job.id, printed=True) if state == "uncertain" else queue.reprint(job.id, "")
    expect(page.locator("#jobs")).to_be_empty()
    expect(page.locator("#after")).to_be_hidden()


def test_print_on_scan_fills_a_sheet_and_takes_a_chosen_match(page, server, tray):
    page.locator("#printer").select_option("desk")
    page.locator("#form").select_option("internal")
    page.locator("#sheet [data-place='28']").click()
    page.get_by_label("Print on scan").check()
    scan(page, PYTHON, "DG311 .G5 1994", AUSTEN)
    expect(page.locator("#gathering")).to_contain_text("Waiting: 2 labels. Free places: 3.")
    assert states(server) == []
    press(page, "Add this one")
    expect(page.locator(TITLES)).to_have_count(0)
    scan(page, DARWIN)
    [sheet] = page_texts(*printed(page, tray))
    assert len(re.findall(r"\d{14}", sheet)) == 3
    expect(page.locator("#gathering")).to_contain_text("Waiting: 1 label. Free places: 30.")
    press(page, "Print")
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 4 labels.")


def test_a_roll_prints_each_scan_and_an_unknown_call_number_is_offered(page, server, tray):
    page.locator("#printer").select_option("desk")
    page.get_by_label("Print on scan").check()
    scan(page, PYTHON)
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 1 label.")
    scan(page, "823.8 ELI", AUSTEN)
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 2 labels.")
    expect(page.locator("#batch img")).to_have_attribute("alt", "Label: 823.8 ELI")
    expect(page.locator("#batch .note.notice")).to_contain_text("made from what you typed")
    press(page, "Print")
    expect(page.locator(TITLES)).to_have_count(0)
    assert squashed(*page_texts(printed(page, tray)[-1])) == "823.8ELI"


def test_a_typed_label_has_every_field_and_a_run_prints_as_barcodes(page, server, tray, axe):
    page.locator("#printer").select_option("desk")
    press(page, "Type a label")
    typed = {"prefix": "REF", "call_number": "AE5 .E363 2010", "description": "v.3", "copy": "2"}
    for name, value in typed.items():
        page.locator(f"#hand-{name}").fill(value)
    page.locator("#hand-barcode").focus()
    scan(page, "B12345")
    expect(page.locator("#hand-barcode")).to_have_value("B12345")
    press(page, "Add to the batch")
    press(page, "Numbered run")
    page.get_by_label("First number").fill("A0998")
    page.get_by_label("Last number").fill("A1000")
    assert axe() == []
    press(page, "Add to the batch")
    expect(page.locator("#turns")).to_contain_text("Numbered run: 3 labels")
    press(page, "Print")
    expect(page.locator(TITLES)).to_have_count(3)
    assert squashed(*page_texts(*printed(page, tray))) == "REFAE5.E3632010v.3c.2"
    press(page, "Print")
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 3 labels.")
    assert sorted(scan_pdf(printed(page, tray)[1])) == ["A0998", "A0999", "A1000"]
    scan(page, AUSTEN)  # the run has not changed the form
    expect(page.locator("#batch img")).to_have_attribute("alt", re.compile("PR 4034"))
    expect(page.locator("#form")).to_have_value("")


def test_another_page_prints_an_item_whole_or_adds_it_to_the_batch(page, server, tray, axe):
    page.goto(f"{server.url}/items/{PYTHON}")
    expect(page.locator(".label-picture")).to_have_js_property("naturalHeight", 300)  # on a 5160
    page.goto(f"{server.url}/items/{PYTHON}?form=internal")
    page.get_by_label("Printer").select_option("desk")
    page.get_by_label("First free label").fill("5")
    page.get_by_role("button", name="Print", exact=True).dblclick()
    expect(page.locator("#label-said")).to_have_text("Printed on desk: 1 label.")
    expect(page.get_by_label("First free label")).to_have_value("6")
    assert axe() == []
    press(page, "Add to the batch")
    expect(page.locator("#label-said")).to_contain_text("Added to the batch")
    page.goto(server.url)
    expect(page.locator(TITLES)).to_contain_text(["Python"])
    assert scan_pdf(*printed(page, tray)) == [PYTHON]


def test_the_sheet_and_the_typed_fields_follow_the_sites_own_forms(page, serve, examples):
    rule = '[[labels.rules]]\nscheme = "lc"\nform = "internal"'
    design = 'title = "House"\nstock = "25x38mm"\n[[rows]]\nfield = "Genre"'
    page.goto(serve(examples / "items.csv", rule, {"forms/house.design.toml": design}).url)
    scan(page, PYTHON)
    page.get_by_label("First free label").fill("7")
    press(page, "Print")
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 1 label.")
    scan(page, AUSTEN)
    expect(page.get_by_label("First free label")).to_have_value("8")
    page.locator("#form").select_option(label="House")
    expect(page.locator("#sheet")).to_be_hidden()
    press(page, "Type a label")
    page.locator("#hand-title").fill("The moonstone")
    page.get_by_label("Genre").fill("Mystery")
    expect(page.locator("#hand-dialog img")).to_be_visible()


@pytest.mark.parametrize("loaded", ["", 'stock = "25x38mm"'])
def test_a_batch_that_needs_two_stocks_prints_in_turns(page, serve, examples, tray, axe, loaded):
    settings = f"""[printers.own]\nuri = "{tray.as_uri()}"\n{loaded}
        [[labels.rules]]\nscheme = "dewey"\nform = "spine"\nstock = "avery-5160"
    """
    page.goto(serve(examples / "items.csv", settings).url)
    page.locator("#printer").select_option("own")
    scan(page, "823.8 ELI", PYTHON, AUSTEN)
    turns = page.locator("#turns fieldset")
    expect(turns).to_contain_text(["1 label on avery-5160", "2 labels on 25x38mm"])
    expect(page.locator("#batch img")).to_have_count(3)
    assert axe() == []
    press(page, "Print")
    expect(page.locator("#jobs")).to_have_text("Printed on own: 2 labels.")
    turns.get_by_label("Start at label").fill("30")
    turns.get_by_role("button", name="Print these").dblclick()
    expect(page.locator("#jobs")).to_have_text("Printed on own: 1 label.")
    expect(page.locator("#turns")).to_be_hidden()
    roll, sheet = (path.read_bytes() for path in sorted(tray.glob("*.pdf")))
    assert [round(width) for width, _ in page_sizes(roll) + page_sizes(sheet)] == [25, 25, 216]
    assert ink_box(*page_images(sheet))[1] > 240


def test_a_batch_from_before_the_first_account_is_offered_and_does_not_print(page, server):
    scan(page, PYTHON)
    expect(page.locator("#batch img")).to_be_visible()
    site, database, _ = server.service
    Accounts(site, database, "").add("ada", "a long password", "administrator")
    scan(page, AUSTEN)
    press(page, "Print")
    other = page.context.new_page()
    other.goto(f"{server.url}/log-in?next=/jobs")
    other.get_by_label("Name").fill("ada")
    other.get_by_label("Password").fill("a long password")
    other.get_by_role("button", name="Log in").click()
    expect(page.locator("#earlier-batch")).to_contain_text("Items in it: 2.")
    expect(page.locator(TITLES)).to_have_count(0)
    press(page, "Add them to my batch")
    expect(page.locator(TITLES)).to_contain_text(["Python", "Pride"])
    page.reload()
    expect(page.locator("#batch img")).to_have_count(2)
    expect(page.locator("#earlier-batch")).to_be_hidden()
    assert states(server) == []
    page.errors[:] = [error for error in page.errors if not re.search("40[13]", error)]


def test_the_sheet_follows_what_is_cancelled_and_reprinted_under_jobs(page, server):
    print_scans(page, PYTHON, AUSTEN)
    page.goto(f"{server.url}/jobs")
    first = page.locator(".job").last
    first.locator("summary").click()
    place = first.locator(".reprint", has_text="on off").get_by_label("First free label")
    for button in ("Reprint", "Reprint on off"):
        expect(place).to_have_value("3")
        press(page, "Cancel the job")
        expect(place).to_have_value("1")
        first.get_by_role("button", name=button, exact=True).click()
    expect(place).to_have_value("3")
    page.goto(server.url)
    expect(page.locator("#jobs")).to_contain_text("Waiting for off: 2 labels.")
    expect(page.get_by_role("button", name="Put back in the batch")).to_have_count(0)


def test_rows_are_checked_before_print_and_only_known_ones_have_links(page, server):
    scan(page, PYTHON)
    rows = [f"B{n},{'' if n == 150 else 'QA76'},Book" for n in range(160)]
    rows[20] = f"B20,{'W' * 60},Book"
    text = "\n".join(["Barcode,Call number,Title", *rows]).encode()
    page.locator("#file").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": text})
    expect(page.locator("#attention")).to_have_text("To check: 2")
    expect(page.locator("#batch a[href]")).to_have_text([PYTHON])
    page.locator("#attention").click()
    expect(page.locator("#batch .fault", has_text="is broken as")).to_be_in_viewport()
    page.locator("#attention").click()
    expect(page.locator("#batch .fault.error")).to_contain_text("would be empty")
    page.locator("#form").select_option(label="Barcode under the library name")
    expect(page.locator("#attention")).to_be_hidden()


def test_a_rules_sheet_on_a_zpl_printer_is_refused_with_its_cause(api, tray):
    client = api(f"""[printers.z]\nuri = "{tray.as_uri()}"\nformat = "zpl"
        [[labels.rules]]\nscheme = "lc"\nform = "narrow-spine"\nstock = "avery-5167"
    """)
    asked = {"printer": "z", "items": [{"call_number": "QA76 .P9"}]}
    refusal = client.post("/desk/preview", json=asked).json
    assert refusal["status"] == 422
    assert "is a ZPL printer for rolls. Form rule 1 asks for it" in refusal["detail"]
