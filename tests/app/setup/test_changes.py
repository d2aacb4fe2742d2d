import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import pytest

from renderer.app.setup.changes import (
    Change,
    ChangeRefusedError,
    EditedMeanwhileError,
    change_site,
    undo_change,
    versions,
)
from renderer.base.language import _, use_language
from renderer.base.problems import ShelfprintError
from renderer.site import open_site
from renderer.site.editing import history
from renderer.site.editing.secrets import has_secret
from renderer.site.editing.table_text import table_text, with_row_added
from renderer.site.editing.toml_text import value_at
from renderer.site.schema.starter import starter_text

COMMENTED = """\
# Riverside's settings

[printers.desk]   # by the door
uri = 'socket://127.0.0.1:9100'  # ask Ann
# format = "zpl"

# What we buy
[labels]
stock = "25x38mm"

# The workroom
[printers.back]
uri = "socket://127.0.0.1:9101"
"""
KOHA = {("catalogue",): {"system": "koha", "url": "http://127.0.0.1:1", "user": "shelf"}}
STOCK = ("labels", "stock")


def edit(site, settings=None, **more):
    return change_site(site, Change("An edit", settings or {}, **more), "ann")


def everything_in(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def site(make_site):
    return make_site({"site.toml": COMMENTED})


@pytest.mark.parametrize(
    ("edits", "old", "new"),
    [
        ({STOCK: "avery-5160"}, "25x38mm", "avery-5160"),
        ({("printers", "desk", "dpi"): 300}, "# format", "dpi = 300\n# format"),
        ({("labels", "form"): "spine"}, 'mm"\n', 'mm"\nform = "spine"\n'),
        ({("printers", "back"): None}, '[printers.back]\nuri = "socket://127.0.0.1:9101"\n', ""),
        ({STOCK: None}, '[labels]\nstock = "25x38mm"\n', ""),
    ],
)
def test_comments_and_order_survive_an_edit_and_its_undoing(site, edits, old, new):
    edit(site, edits)
    assert site.file.read_text().split() == COMMENTED.replace(old, new).split()
    undo_change(site, 1, "bob")
    assert site.file.read_text() == COMMENTED


@pytest.mark.parametrize(
    "text",
    [
        starter_text(),
        COMMENTED.replace("\n", "\r\n"),
        "printers.a.uri = 'socket://127.0.0.1:1' # dotted",
        "printers = { a = { uri = 'socket://127.0.0.1:1' } } # inline\n",
        "[[watch.rules]]\nprinter = 'new' # first\n\n# jobs\n[jobs]\nkeep_days = 3\n",
    ],
    ids=["new", "windows", "dotted", "inline", "lists"],
)
def test_a_table_can_be_added_to_any_layout(make_site, text):
    site, new = make_site({"site.toml": text}), {"uri": "socket://127.0.0.1:2", "offset": [1, 0.5]}
    count = len(site.section("watch").get("rules", []))
    edit(site, {("printers", "new"): new, ("watch", "rules", count): {"printer": "new"}})
    written = site.file.read_bytes().decode()
    assert tomllib.loads(written)["printers"]["new"] == new
    assert len(tomllib.loads(written)["watch"]["rules"]) == count + 1
    comments = [[line.partition("#")[2] for line in t.splitlines()] for t in (text, written)]
    assert list(filter(None, comments[0])) == list(filter(None, comments[1]))
    assert written.count("\r\n") == written.count("\n") * ("\r" in text)


def test_only_mistakes_that_a_change_brings_refuse_it(make_site):
    site = make_site({"site.toml": "[jobs]\nkeep_days = 0\n", "tab/tab_label_parse": "# # # x y\n"})
    assert edit(site, {STOCK: "25x38mm"}, files={"tab/tab_label": "MAIN  REF  Ref\n"})
    before = everything_in(site.folder)
    with pytest.raises(ChangeRefusedError) as refused:
        edit(site, {STOCK: "none"}, files={"forms/bad.xml.j2": "{% if"})
    assert {(p.file, p.field) for p in refused.value.problems} == {
        ("site.toml", "labels.stock"),
        ("forms/bad.xml.j2", ""),
    }
    assert everything_in(site.folder) == before


DESK, RULES = ("printers", "desk"), ("labels", "rules")
RULE = {"library": "A", "form": "spine"}


@pytest.mark.parametrize(
    ("theirs", "mine", "is_saved"),
    [
        ({STOCK: "20x38mm"}, {(*DESK, "dpi"): 300}, True),
        ({(*DESK, "form"): "spine"}, {(*DESK, "dpi"): 300}, True),
        ({(*DESK, "form"): "spine"}, {DESK: None}, False),
        ({DESK: None}, {(*DESK, "dpi"): 300}, False),
        ({RULES: [RULE]}, {RULES: [RULE | {"library": "B"}]}, False),
    ],
)
def test_a_later_save_is_refused_only_for_the_same_setting(site, theirs, mine, is_saved):
    seen = versions(site, "site.toml")
    edit(site, theirs)
    with nullcontext() if is_saved else pytest.raises(EditedMeanwhileError):
        edit(site, mine, seen=seen)
    kept = theirs | mine if is_saved else theirs
    assert {key: value_at(open_site(site.folder).settings, key) for key in kept} == kept


def test_old_history_is_dropped_but_each_file_can_still_go_back(site, monkeypatch):
    monkeypatch.setattr(history, "_MOST_KEPT", 2)
    edit(site, {STOCK: "20x38mm"})
    for prefix in ("Old", "Ref"):
        edit(site, files={"tab/tab_label": f"MAIN  REF  {prefix}\n"})
    for width in range(21, 25):
        edit(site, {STOCK: f"{width}x38mm"})
    changes = list(history.recorded_changes(site.folder))
    assert [each.number for each in changes] == [7, 6, 3, 1]
    needed = {version for each in changes for both in each.files.values() for version in both}
    assert {path.name for path in (site.folder / "history/files").iterdir()} == needed
    undo_change(site, 3, "ann")
    assert "Old" in (site.folder / "tab/tab_label").read_text()


def test_of_two_editors_one_is_told(site):
    seen = versions(site, "site.toml")
    with ThreadPoolExecutor() as pool:
        saves = [pool.submit(edit, site, {STOCK: f"{n}x38mm"}, seen=seen) for n in (20, 30)]
    assert {type(each.exception()) for each in saves} == {type(None), EditedMeanwhileError}
    assert len(list(history.recorded_changes(site.folder))) == 1


def test_a_failed_write_leaves_every_file_as_it_was(site, monkeypatch):
    replace = Path.replace

    def full_at_the_last(draft, path):
        if path == site.file:
            raise OSError(28, "No space left")
        return replace(draft, path)

    monkeypatch.setattr(Path, "replace", full_at_the_last)
    with pytest.raises(ShelfprintError, match="No space left"):
        edit(site, {STOCK: "20x30mm"}, files={"forms/logo.png": b"picture"})
    assert (site.file.read_text(), list(site.folder.glob("forms/*"))) == (COMMENTED, [])
    assert list(history.recorded_changes(site.folder)) == []


def test_undoing_keeps_later_changes_and_hand_edits(site):
    for place in ("REF", "JUV"):
        table = with_row_added(table_text(site, "tab_label"), ["MAIN", place, place.title()])
        printer = {("printers", place): {"uri": "socket://127.0.0.1:1"}}
        edit(site, printer, files={"tab/tab_label": table})
    site.file.write_text(f"# by hand\n{site.file.read_text()}")
    undo_change(site, 1, "bob")
    assert set(open_site(site.folder).section("printers")) == {"desk", "back", "JUV"}
    assert site.file.read_text().startswith("# by hand\n# Riverside")
    assert table_text(site, "tab_label").endswith(">\nMAIN       JUV                  Juv\n")
    edit(site, {("printers", "JUV", "dpi"): 300})
    with pytest.raises(ShelfprintError, match="changed again"):
        undo_change(site, 2, "bob")


def test_a_change_is_recorded_for_readers_of_either_language(site):
    with use_language("it"):
        change_site(site, Change(_("Undid change {number}").format(number=7), {STOCK: None}), "ann")
    (change,) = history.recorded_changes(site.folder)
    assert (change.who, change.summary, change.time[-6:]) == ("ann", "Undid change 7", "+00:00")


@pytest.mark.parametrize(
    "name",
    ["forms/../x", "forms/a/b", "forms/a\\b", "data/x", "/x", "fonts/NUL.ttf", "tab/.x", "x"],
)
def test_a_name_cannot_be_a_path(site, name):
    with pytest.raises(ShelfprintError, match="cannot be used as a name"):
        edit(site, files={name: b""})


def test_a_site_can_switch_changes_off(make_site):
    with pytest.raises(ShelfprintError, match="switched off"):
        edit(make_site({"site.toml": "[access]\nbrowser_settings = false"}), {STOCK: "9x9mm"})


def test_a_secret_is_kept_apart_and_never_follows_a_new_address(make_site):
    site = make_site({"site.toml": '[jobs]\nbroker = "redis://:by-hand@127.0.0.1/0"\n'})
    edit(site, KOHA, secrets={"catalogue": "first-secret"})
    edit(site, {("catalogue", "retries"): 1})
    moved = {("catalogue", "url"): "http://127.0.0.1:2"}
    with pytest.raises(ShelfprintError) as refused:
        edit(site, moved)
    assert refused.value.field == "catalogue.secret"
    edit(site, moved, secrets={"catalogue": "second-secret"})
    assert everything_in(site.folder / "secrets") == b"second-secret"
    kept = everything_in(site.folder / "history")
    assert not any(word in kept for word in (b"first-secret", b"second-secret", b"by-hand"))
    undo_change(site, 3, "ann")
    assert not has_secret(open_site(site.folder), "catalogue")
    assert ":by-hand@" in site.file.read_text()
