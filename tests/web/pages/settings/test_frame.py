import re

import pytest
from playwright.sync_api import expect

from renderer.store.accounts import credentials as accounts

PASSWORD = "shelf ready 42"


def settings_routes(client):
    for rule in client.application.url_map.iter_rules():
        if rule.rule.startswith("/settings"):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield method, re.sub("<.*?>", "1", rule.rule)


def log_in(client, role):
    accounts.add_account(client.service.database, role, PASSWORD, role)
    token = re.search(r'name="csrf_token" value="(\w+)', client.get("/log-in").text)[1]
    client.post("/log-in", data={"name": role, "password": PASSWORD, "csrf_token": token})
    return client.get("/log-in/token").json["token"]


def test_every_route_needs_an_administrator_and_the_csrf_token(api, monkeypatch):
    monkeypatch.setattr(accounts, "HASH_METHOD", "scrypt:256:8:1")
    client = api()
    routes, token = list(settings_routes(client)), log_in(client, "cataloguer")
    assert ("POST", "/settings/history/1/undo") in routes
    for method, path in routes:
        reply = client.open(path, method=method, headers={"X-CSRF-Token": token})
        assert (path, reply.status_code) == (path, 403)
    client.post("/log-out", data={"csrf_token": token})
    log_in(client, "administrator")
    for method, path in routes:
        with client.open(path, method=method) as reply:
            assert reply.status_code in ((200, 302, 404) if method == "GET" else (403,)), path


@pytest.mark.parametrize("language", ["en", "it"])
def test_a_site_that_switches_settings_off_shows_them_without_controls(api, language):
    client = api("[access]\nbrowser_settings = false")
    client.set_cookie("shelfprint_language", language)
    reply = client.post("/settings/library", data={"reports.paper": "a5"})
    assert (reply.json["code"], "a5" in client.service.site.file.read_text()) == (
        "read-only",
        False,
    )
    for name in ("checklist", "library", "labels", "stocks", "prefixes", "statuses", "history"):
        page = client.get(f"/settings/{name}").text
        assert 'id="read-only"' in page
        assert "<button" not in page.partition("<main")[2], name


def test_edits_of_different_settings_are_both_saved_at_once(serve, page):
    server = serve(settings="[reports]\nlanguage = 'en'")
    file = server.service.site.file
    page.goto(f"{server.url}/settings/library")
    page.get_by_label("Name of the library").fill("Riverside")
    file.write_text(file.read_text().replace("'en'", "'it'\npaper = 'letter'"))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_focused()
    assert "'it'\npaper = 'letter'" in file.read_text()
    assert 'name = "Riverside"' in file.read_text()


def test_a_hand_edit_meanwhile_is_noticed_and_both_are_kept(serve, page, axe):
    server = serve(settings="# Ours\n[reports] # for the office\nlanguage = 'en'")
    file = server.service.site.file
    page.goto(f"{server.url}/settings/library")
    page.get_by_label("Paper for reports").select_option("a5")
    file.write_text(by_hand := file.read_text().replace("'en'", "'it'  # Ann\npaper = 'letter'\n"))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("site.toml was changed while you were editing")).to_be_focused()
    expect(page.get_by_text("Meanwhile this was set to: Italiano")).to_be_visible()
    assert (file.read_text(), axe()) == (by_hand, [])
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_focused()
    assert file.read_text() == by_hand.replace("letter", "a5")

    page.get_by_role("link", name="History of changes").click()
    page.get_by_text("What changed").click()
    expect(page.locator("ins")).to_have_text("+paper = 'a5'")
    page.get_by_role("button", name="Undo 1").click()
    expect(page.get_by_text("Change 1 is undone.")).to_be_visible()
    assert (file.read_text(), axe()) == (by_hand, [])
