"""The designer, in a browser and through the routes that it calls."""

import io
import json
import re
from base64 import b64decode
from itertools import product

import pytest
from PIL import Image
from playwright.sync_api import expect

from renderer.app.designs import survey
from renderer.base.built_in import BUILT_IN
from renderer.render.output.raster import rasterise
from renderer.sources.readers import read_entries
from renderer.store.accounts import credentials as accounts
from renderer.store.catalogue.load import load
from tests.printed import page_texts
from tests.web.pages.settings.test_frame import log_in

ITEMS = """barcode,call_number,title,Genre
B1,FIC SMI,The hundred and one dalmatians,Animals
B2,KFN5225.A7 N49 1998 v.3 pt.2,New York laws,
B3,84(2) Толс,Война и мир,Historical
B4,E SEU,<img src=x onerror=alert(1)>,Humor
"""
SPINE = {"stock": "25x38mm", "rows": [{"field": "spine"}]}


@pytest.fixture
def items(tmp_path):
    (tmp_path / "items.csv").write_text(ITEMS, "utf-8")
    return tmp_path / "items.csv"


@pytest.fixture
def designer(page, serve, items):
    server = serve(items)
    page.goto(f"{server.url}/cataloguer/designer")
    expect(page.locator("#fit")).to_contain_text("Every item fits")
    return server


@pytest.fixture
def client(api, items):
    made = api()
    site = made.service.site
    load(made.service.database, read_entries(str(items), site), site, [])
    made.folder = site.folder
    return made


def post(client, path, design=None, **asked):
    asked |= {"design": json.dumps(design)} if design else {}
    reply = client.post(f"/cataloguer/{path}", json=asked)
    assert reply.status_code == 200, reply.text
    return reply.json


def row(page, number):
    return page.get_by_role("group", name=f"Row {number}", exact=True)


def press(place, name):
    place.get_by_role("button", name=name, exact=True).press("Enter")


def test_a_design_is_made_by_keyboard_and_the_desk_prints_with_it(designer, page, tray, axe):
    page.locator("#whole").get_by_label("Font").press("M")  # Monospaced
    press(page, "Add a row")
    expect(row(page, 2).get_by_label("Prints")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.type("Gift <b>")
    press(page, "Add a row")
    page.keyboard.type("Another")
    page.keyboard.press("Tab")
    page.keyboard.type("Genre")
    row(page, 3).get_by_text("Colour band").press("Enter")
    press(row(page, 3), "Add a colour")
    page.keyboard.type("Animals")
    press(row(page, 3), "Move up")
    page.keyboard.press("Enter")
    expect(row(page, 1).get_by_label("Column", exact=True)).to_have_value("Genre")
    expect(page.locator("#cases")).to_contain_text("Another script")
    assert axe() == []
    page.reload()  # nothing is lost
    page.get_by_label("Name of the design").fill("house")
    press(page, "Save and make it the default")
    expect(page.locator("#saved")).to_contain_text("Labels use this design")

    page.goto(designer.url)
    expect(page.locator("#form")).to_contain_text("Default: house")
    page.keyboard.type("B1\n")
    expect(page.locator("#batch .title")).to_have_count(1)
    page.locator("#print").click()
    expect(page.locator("#jobs")).to_contain_text("Printed on desk: 1 label")
    (pdf,) = (path.read_bytes() for path in tray.glob("*.pdf"))
    assert page_texts(pdf)[0].split() == ["Animals", "FIC", "SMI", "Gift", "<b>"]
    assert b"Hack-Bold" in pdf
    assert next(rasterise(pdf, 300)).getpixel((230, 35)) == (31, 78, 158)


def test_a_mistake_is_beside_its_control_and_is_not_saved(designer, page, axe):
    size = row(page, 1).get_by_label("Size (pt)", exact=True)
    size.fill("big")
    expect(size).to_have_accessible_description(re.compile("Must be from 3 to 200"))
    page.get_by_label("Name of the design").fill("house")
    press(page, "Save")
    expect(page.locator("#saved")).to_contain_text("Nothing was saved")
    expect(size).to_be_focused()
    assert not list(designer.service.site.folder.rglob("*.design.toml"))
    page.set_viewport_size({"width": 360, "height": 740})
    assert axe() == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    size.fill("30")
    row(page, 1).get_by_label("Least size (pt)").fill("30")
    expect(page.locator("#fit")).to_contain_text("3 of 4 items will not fit")
    expect(page.locator("#unfit")).to_contain_text("KFN5225")


def test_an_uploaded_font_and_logo_go_on_the_label(designer, page):
    logo = io.BytesIO()
    Image.new("RGB", (40, 20), "red").save(logo, "PNG")
    font = (BUILT_IN / "fonts" / "Go-Regular.ttf").read_bytes()
    for kind, name, data, said in [
        ("font", "ours.ttf", b"not a font", "not a TrueType font"),
        ("logo", "crest.png", b"not a picture", "not a PNG"),
        ("font", "ours.ttf", font, "Go is added"),
        ("logo", "crest.png", logo.getvalue(), "crest.png is added"),
    ]:
        page.set_input_files(f"#{kind}", {"name": name, "mimeType": "x/y", "buffer": data})
        expect(page.locator("#uploads")).to_contain_text(said)
    with page.expect_download() as download:
        press(page, "Download a test PDF")
    pdf = download.value.path().read_bytes()
    assert b"GoRegular" in pdf
    assert next(rasterise(pdf, 300)).getpixel((60, 60)) == (255, 0, 0)


def test_the_survey_goes_through_the_catalogue_in_slices(client, monkeypatch):
    monkeypatch.setattr(survey, "SLICE", 3)
    design = SPINE | {"stock": "25x16mm", "size": 11, "min_size": 11}
    first = post(client, "designer/survey", design)
    last = post(client, "designer/survey", design, after=first["next"])
    assert (first["tried"], last["tried"], last["total"], last["next"]) == (3, 1, 4, None)
    assert [each["item"][:7] for each in first["unfit"]["examples"]] == ["KFN5225"]
    genres = [each["columns"]["Genre"] for each in (first, last)]
    assert genres == [["Historical", "Humor"], ["Animals"]]  # a first load is in shelf order
    hardest = [first["hardest"][way]["id"] for way in ("lines", "script")]
    cases = post(client, "designer/preview", design, cases=hardest)["cases"]
    assert [(each["item"][:5], len(each["pictures"])) for each in cases.values()] == [
        ("KFN52", 0),
        ("84(2)", 1),
    ]


def test_a_design_is_shown_and_counted_as_the_chosen_printer_prints_it(api, tmp_path):
    client = api(f'[printers.zebra]\nuri = "{tmp_path.as_uri()}"\nformat = "zpl"')
    banded = {"stock": "25x38mm", "rows": [{"text": "Gift", "band": "blue"}]}

    def mode(design, **asked):
        (picture,) = post(client, "designer/preview", design, **asked)["pictures"]
        return Image.open(io.BytesIO(b64decode(picture["src"].partition(",")[2]))).mode

    assert (mode(banded), mode(banded, printer="zebra")) == ("RGB", "L")
    assert mode(banded | {"stock": "avery-5160"}, printer="zebra") == "RGB"  # it takes no sheet
    narrow = {"stock": "28x25mm", "padding": 0, "rows": [{"field": "barcode"}]}
    asked = ({}, {"printer": "zebra"})  # whose coarser dots make wider bars
    fine, coarse = (post(client, "designer/survey", narrow, **each)["unfit"] for each in asked)
    assert fine["count"] == 0 < coarse["count"]


def test_every_route_that_takes_a_post_needs_the_csrf_token(client):
    rules = [each for each in client.application.url_map.iter_rules() if "POST" in each.methods]
    paths = [each.rule for each in rules if each.rule.startswith("/cataloguer/")]
    assert {"/cataloguer/designer/upload/font", "/cataloguer/form/install"} <= set(paths)
    token = log_in(client, "administrator")
    asked = {"name": "ours", "design": json.dumps(SPINE)}
    for path, headers in product(paths, ({}, {"X-CSRF-Token": "stale"})):
        assert (path, client.post(path, json=asked, headers=headers).status_code) == (path, 403)
    assert not (client.folder / "forms/ours.design.toml").exists()
    client.post("/cataloguer/designer/save", json=asked, headers={"X-CSRF-Token": token})
    assert (client.folder / "forms/ours.design.toml").exists()


def test_saving_keeps_comments_and_going_back_goes_further_each_time(client):
    file = client.folder / "forms" / "house.design.toml"
    file.parent.mkdir()
    original = '# Ours\nsize = 9  # agreed\npadding = 1\n\n[[rows]]\nfield = "spine"\n'
    file.write_text(original)
    opened = stale = post(client, "designer/open", name="house")
    for size in (10, 11):
        design = opened["design"] | {"size": size}
        opened = post(client, "designer/save", design, name="house", version=opened["version"])
    assert file.read_text() == original.replace("9", "11")
    refused = post(client, "designer/save", SPINE, name="house", version=stale["version"])
    assert refused["code"] == "edited-meanwhile"
    for size in (10, 9):
        opened = post(client, "designer/back", name="house", version=opened["version"])
        assert opened["design"]["size"] == size
    assert (file.read_text(), opened["has_earlier"]) == (original, False)


@pytest.mark.parametrize("name", ["", "spine", "Shelf-List", "plain-spine", "../x", "_x", "a.xsl"])
def test_a_new_design_cannot_take_a_name_that_is_in_use_or_is_no_name(client, name):
    assert post(client, "designer/save", SPINE, name=name)["problems"][0]["field"] == "name"
    assert not (client.folder / "forms").exists()


def test_changing_the_font_keeps_the_labels_that_the_library_chose(api):
    client = api('[labels]\nstock = "avery-5160"\n')
    assert post(client, "designer/open", name="book-plate")["design"]["stock"] == "avery-L7160"
    design = post(client, "designer/open", name="plain-spine")["design"]
    assert design["stock"] == "avery-5160"
    post(client, "designer/save", design | {"font": "mono"}, name="house")
    post(client, "designer/default", name="house")
    assert 'stock = "avery-5160"' in client.service.site.file.read_text()


def test_a_copy_that_keeps_its_title_is_told_apart_in_menus(client):
    for name in ("ours", "wide"):
        post(client, "designer/save", SPINE | {"title": "House"}, name=name)
    for path in ("/", "/cataloguer/form"):
        assert re.findall(r">(House[^<]*)", client.get(path).text) == [
            "House (ours)",
            "House (wide)",
        ]


def test_cataloguers_design_and_only_administrators_install_code(client):
    statuses = {}
    for role in accounts.ROLES:
        accounts.add_account(client.service.database, role, "a long password", role)
        key = {"Authorization": f"Bearer {accounts.add_token(client.service.database, role)}"}
        asked = {"designer/save": {"design": json.dumps(SPINE)}, "form/install": {"source": ""}}
        statuses[role] = [
            client.post(f"/cataloguer/{path}", json=body | {"name": role}, headers=key).status_code
            for path, body in asked.items()
        ]
    assert statuses == {"desk": [403, 403], "cataloguer": [200, 403], "administrator": [200, 200]}


def test_a_tried_form_is_downloaded_and_installed_and_issues_keep_theirs(page, serve, axe):
    server = serve()
    page.goto(f"{server.url}/cataloguer/form")
    expect(page.locator("#form option:checked")).to_have_text("Spine label")
    expect(page.locator("#issues")).to_contain_text("have a form of their own")
    page.select_option("#syntax", "jinja")
    page.on("dialog", lambda dialog: dialog.accept())
    page.fill("#source", "<label><txt/></label>")
    press(page, "Install")
    expect(page.locator("#installed")).to_contain_text("<txt> cannot stand in <label>")
    file = server.service.site.folder / "forms" / "item-copy-label-20.xml.j2"
    assert not file.exists()

    source = "<label><text>Ours</text></label>"
    page.fill("#source", source)
    with page.expect_download() as download:
        press(page, "Download")
    assert download.value.suggested_filename == file.name
    press(page, "Install")
    expect(page.locator("#file")).to_have_text(f"forms/{file.name}")
    assert file.read_text() == download.value.path().read_text() == source
    assert axe() == []
    press(page, "Try the form for issues")
    expect(page.locator("#file")).to_contain_text("item-issue-label-20")


def test_a_faulty_file_opens_with_its_mistake_and_saving_mends_it(client):
    file = client.folder / "forms" / "house.design.toml"
    file.parent.mkdir()
    file.write_text('min-size = 7\n[[rows]]\nfield = "spine"\nsise = 9\n')
    opened = post(client, "designer/open", name="house")
    assert "line 4: row 1: sise is not a setting" in opened["problems"][0]["text"]
    saved = post(client, "designer/save", opened["design"], name="house", version=opened["version"])
    assert (saved["problems"], saved["design"]["min_size"]) == ([], 7)


def test_with_no_catalogue_every_built_in_design_is_tried_on_samples(api):
    client = api('[library]\nname = "Riverside"')
    for each in post(client, "designer/open", name="plain-spine")["lists"]["designs"]:
        design = post(client, "designer/open", name=each["name"])["design"]
        tried = post(client, "designer/survey", design)
        assert (tried["total"], tried["unfit"]["count"], len(tried["hardest"])) == (0, 0, 6)
        shown = post(client, "designer/preview", design, cases=[-1, -2])
        assert (shown["problems"], len(shown["pictures"]), len(shown["cases"])) == ([], 1, 2)
