import io
import os
import time

import pytest
from playwright.sync_api import expect

from renderer.app.catalogue.uploads import find_upload, receive_upload, record, take_lock
from renderer.store.accounts import credentials
from renderer.store.catalogue.lookup import all_items
from tests.library_systems import SECRET, library_systems
from tests.web.pages.settings.conftest import ITEMS
from tests.web.pages.settings.test_frame import log_in

ODD_HEADER = "barcode,Ripiano K,title\nB1,QA76.73 .P98 2019,Python\nB9,PZ7 .R79 1998,Stone\n"


def as_file(text, name="export.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def call_numbers(service):
    return {item.barcode: item.call_number for item in all_items(service.database)}


def settled(client, page):
    """The upload at this address, once the work on it has ended."""
    while (upload := find_upload(client.service.site, page.rpartition("/")[2])).is_running:
        time.sleep(0.05)
    return upload


def send(client, text, name="export.csv"):
    file = (io.BytesIO(text.encode()), name)
    page = client.post("/settings/catalogue/uploads", data={"file": file}).json["next"]
    return page, settled(client, page)


def load(client, page, **more):
    client.post(f"{page}/load", data={"checked_at": settled(client, page).time, **more})
    return settled(client, page)


def test_a_file_is_corrected_foreseen_and_loaded(server, page, press, axe):
    page.goto(f"{server.url}/settings/checklist")
    page.get_by_role("link", name="Load your items").click()
    page.wait_for_load_state()
    page.get_by_label("A spreadsheet").set_input_files(as_file(ODD_HEADER))
    press("Check the file")
    expect(page.get_by_text("It looks like: Call number")).to_be_visible()
    page.get_by_label("Read Ripiano K as").select_option(label="Call number")
    page.get_by_role("button", name="Load the items").click()
    expect(page.get_by_text("You have changed how the file is read")).to_be_focused()
    press("Save and read again")
    expect(page.get_by_role("img", name="PZ 7 .R79 1998")).to_be_visible()
    assert server.settings()["input"] == {"columns": {"Ripiano K": "call_number"}}

    page.get_by_label("Drop them").check()
    expect(page.locator("dd:visible")).to_have_text(["1", "1", "0", "2", "2"])
    page.get_by_role("button", name="Load the items").click()
    expect(page.get_by_label("Yes, drop 2 items")).to_be_focused()
    assert (len(call_numbers(server.service)), axe()) == (3, [])
    page.keyboard.press("Space")
    press("Load the items")
    page.goto(f"{server.url}/settings/catalogue")  # the load does not need its page
    page.get_by_role("link", name="export.csv").click()
    expect(page.get_by_text("The file is loaded.")).to_be_visible()
    expect(page.locator("dd")).to_have_text(["1", "1", "0", "2", "2"])
    assert call_numbers(server.service) == {"B1": "QA76.73 .P98 2019", "B9": "PZ7 .R79 1998"}
    assert list(server.service.site.folder.glob("data/.uploads/*/file")) == []

    page.get_by_role("link", name="Catalogue", exact=True).click()
    assert axe() == []
    press("Forget Ripiano K")
    assert not server.settings().get("input", {}).get("columns")


def test_the_desk_explains_a_dropped_file_and_offers_to_load_it(server, page, press, axe):
    page.goto(server.url)
    page.locator("#file").set_input_files(as_file(ODD_HEADER))
    page.get_by_text("How export.csv was read").click()
    expect(page.get_by_role("row", name="Ripiano K")).to_contain_text("It looks like: Call number")
    assert axe() == []
    press("Load it into the catalogue…")
    expect(page.get_by_role("button", name="Load the items")).to_be_visible()


def test_a_desk_account_gets_the_explanation_with_its_token_but_no_offer(api, monkeypatch):
    monkeypatch.setattr(credentials, "HASH_METHOD", "scrypt:256:8:1")
    client = api()
    token = log_in(client, "desk")
    assert "Load it into the catalogue" not in client.get("/").text
    for sent, status in (("", 403), (token, 200)):
        file = {"file": (io.BytesIO(ITEMS.encode()), "items.csv")}
        reply = client.post("/desk/explain", data=file, headers={"X-CSRF-Token": sent})
        assert reply.status_code == status
    assert "3 items were read." in reply.json["html"]


def test_a_file_with_nothing_to_load_is_explained_and_not_offered(api):
    client = api()
    page, upload = send(client, "title\n" + "".join(f"Story {n}\n" for n in range(10)))
    shown = client.get(page).text
    assert (shown.count("nothing else to know it by"), "And more: 7" in shown) == (3, True)
    assert (upload.forecast, "Load the items" in shown) == (None, False)


def test_a_marc_subfield_is_corrected(api):
    client = api()
    record = "=LDR  00000nam a2200000 a 4500\n=245  10$aEmma\n=050  00$aPR4034 .E5\n"
    record += "".join(f"={tag}  00$aA note\n" for tag in range(500, 520))
    page, __ = send(client, record + "=940  \\\\$p39001234567890\n", "records.mrk")
    assert 'name="part.940 $p."' in client.get(page).text
    assert "<summary>Not used: " in client.get(page).text
    client.post(f"{page}/correct", data={"part.940 $p.": "barcode"})
    assert load(client, page).step == "loaded"
    assert call_numbers(client.service) == {"39001234567890": "PR4034 .E5"}


def test_a_forecast_that_another_load_has_outdated_is_made_again(api):
    client = api()
    page, first = send(client, "barcode,title\nB1,Python\n", "../../site.toml")
    assert (first.name, first.forecast["replace"]["dropped"]) == ("site.toml", 0)
    assert {each.name for each in first.folder.iterdir()} <= {"file", "lock", "state.json"}
    load(client, send(client, ITEMS)[0])
    again = load(client, page, mode="replace")
    assert (again.step, again.forecast["replace"]["dropped"]) == ("checked", 2)
    assert len(call_numbers(client.service)) == 3


def test_a_failure_is_told_in_the_language_of_whoever_looks(api):
    client = api()
    page, upload = send(client, "<printout><form-name>x</form-name></printout>")
    assert (upload.step, "Choose a spreadsheet" in client.get(page).text) == ("failed", True)
    client.set_cookie("shelfprint_language", "it")
    assert "Scegli un foglio di calcolo" in client.get(page).text
    client.post(f"{page}/discard")
    assert (upload.folder.exists(), client.get(page).status_code) == (False, 404)


def test_work_that_was_cut_short_is_told_and_an_old_file_is_cleared_away(api):
    client = api()
    site = client.service.site
    upload = record(receive_upload(site, "a.csv", io.BytesIO(b"x"), "ann"), step="loading")
    page, lock = f"/settings/catalogue/uploads/{upload.id}", take_lock(upload)
    os.utime(upload.folder, (0, 0))
    assert "Being loaded" in client.get("/settings/catalogue").text
    lock.release()
    assert "was cut short" in client.get(page).text
    os.utime(upload.folder, (0, 0))
    client.get("/settings/catalogue")
    assert not upload.folder.exists()


@pytest.fixture
def start(monkeypatch):
    with library_systems(monkeypatch) as starter:
        yield starter


def test_a_look_up_is_tested_and_its_secret_goes_to_no_new_address(server, page, press, axe, start):
    koha, other = start("koha"), start("koha")
    page.goto(f"{server.url}/settings/look-up")
    page.get_by_label("Your library's system").select_option("koha")
    page.get_by_label("Address").fill(koha.url)
    page.get_by_label("User in that system").fill("desk")
    page.get_by_label("Password or key").fill("wrong")
    page.get_by_label("A barcode to test with").fill("39000001")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The look-up in Koha is not allowed")).to_be_visible()
    page.get_by_label("Password or key").fill(SECRET)
    page.get_by_role("button", name="Test the look-up").click()
    expect(page.get_by_text("It works:")).to_be_visible()
    assert ("catalogue" in server.settings(), axe()) == (False, [])
    press("Save")
    assert "s3cr" not in page.content() + server.service.site.file.read_text()

    page.get_by_label("Address").fill(other.url)
    for button in ("Test the look-up", "Save"):
        with page.expect_response(lambda reply: reply.request.method == "POST"):
            page.get_by_role("button", name=button).click()
        expect(page.get_by_text("must be given for this address")).to_be_visible()
    assert (other.requests, server.settings()["catalogue"]["url"]) == ([], koha.url)
    page.on("dialog", lambda dialog: dialog.accept())
    press("Stop using the live look-up")
    assert list(server.service.site.folder.glob("secrets/*")) == []


@pytest.mark.parametrize(
    ("kind", "way"),
    [("aleph", "aleph"), ("alma", "alma"), ("folio", "folio"), ("koha-oauth", "koha-client")],
)
def test_each_system_is_set_up_and_answers_the_desk(api, start, monkeypatch, kind, way):
    client, system = api(), start(kind)
    for name in [name for name, value in os.environ.items() if value == SECRET]:
        monkeypatch.delenv(name)
    who = {"user": "desk", "client_id": "desk", "library": "LIB50", "tenant": "diku"}
    typed = {"way": way, "url": system.url, **who}
    assert client.post("/settings/look-up", data=typed | {"secret": SECRET}).json == {"next": ""}
    assert "The system answers." in client.post("/settings/look-up/test", data=typed).json["html"]
    (found,) = client.post("/desk/look-up", json={"scans": ["39000001"]}).json["found"]
    assert [item["barcode"] for item in found] == ["39000001"]
