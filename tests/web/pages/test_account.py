import re

import pytest
from playwright.sync_api import expect

from renderer.store.accounts import credentials as accounts
from renderer.store.accounts.failed_log_ins import LogInAttempt, note_failure
from renderer.store.jobs.job_table import list_jobs
from tests.printed import page_texts
from tests.web.pages.desk_actions import AUSTEN, PYTHON, TITLES, press, scan

PASSWORD = "correct horse"


@pytest.fixture
def server(serve, examples):
    server = serve(examples / "items.csv")
    accounts.add_account(server.service.database, "ada", PASSWORD, "cataloguer")
    return server


def log_in(page, name="ada", password=PASSWORD):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def take_errors(page, status):
    assert page.errors
    assert all(str(status) in each for each in page.errors)
    page.errors.clear()


def test_a_wrong_password_is_explained_and_the_right_one_leads_on(page, server, axe):
    page.goto(f"{server.url}/jobs?state=failed")
    expect(page.get_by_label("Name")).to_be_focused()
    log_in(page, password="a wrong one")
    expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    expect(page.get_by_label("Name")).to_have_value("ada")
    expect(page.get_by_label("Password")).to_be_focused()
    assert axe() == []
    log_in(page)
    expect(page).to_have_url(f"{server.url}/jobs?state=failed")


def test_a_slowed_log_in_says_how_long_to_wait(page, server):
    for _ in range(12):
        note_failure(server.service.database, LogInAttempt("ada", "127.0.0.1"))
    page.goto(f"{server.url}/log-in")
    log_in(page)
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"Wait \d+ seconds"))
    expect(page.get_by_label("Name")).to_have_value("ada")


def test_a_role_sees_and_reaches_only_its_own_pages(page, server):
    accounts.set_role(server.service.database, "ada", "desk")
    page.goto(f"{server.url}/log-in?next=/log-in/done")
    log_in(page)
    links = page.get_by_role("navigation").get_by_role("link")
    expect(links).to_have_text(["Desk", "Shelf reading", "Jobs"])
    assert page.goto(f"{server.url}/reports").status == 403
    expect(page.get_by_role("alert")).to_contain_text("cataloguer")
    run = "import('/static/common.js').then(m => m.ask('/reports/shelf-list', {}))"
    assert page.evaluate(f"{run}.catch(error => error.status)") == 403
    take_errors(page, 403)


def test_a_refusal_names_the_roles_in_the_readers_language(api):
    client = api()
    accounts.add_account(client.service.database, "ada", PASSWORD, "desk")
    page = client.get("/reports", auth=("ada", PASSWORD), headers={"Accept-Language": "it"})
    assert "Serve il ruolo catalogatore, e il tuo è banco." in page.json["detail"]


def test_logging_in_and_out_need_the_csrf_token(page, server):
    spoil = "field => field.value = 'stale'"
    page.goto(f"{server.url}/reports")
    page.locator("[name=csrf_token]").evaluate(spoil)
    log_in(page)
    expect(page.get_by_role("alert")).to_contain_text("out of date")
    log_in(page)
    expect(page).to_have_url(f"{server.url}/reports")
    for path in ("/log-out", "/reports/shelf-list", "/jobs/1"):
        post = "path => fetch(path, {method: 'POST'}).then(reply => reply.status)"
        assert page.evaluate(post, path) == 403
    with page.expect_navigation():
        page.get_by_role("button", name="Log out ada").click()
    page.goto(f"{server.url}/reports")
    expect(page.get_by_role("heading")).to_have_text("Log in")
    take_errors(page, 403)


def test_work_outlives_the_session(page, server, axe):
    page.goto(f"{server.url}/reports")
    log_in(page)
    page.get_by_label("From call number").fill("PR1")
    accounts.set_password(server.service.database, "ada", "another password")
    with page.expect_response("**/reports/shelf-list*") as refused:
        page.get_by_role("button", name="Preview").click()
    assert "Basic" not in refused.value.header_value("WWW-Authenticate")
    expect(page.locator("#error")).to_contain_text("Log in again")
    assert axe() == []
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Log in again in a new tab").click()
    log_in(opened.value, password="another password")
    expect(opened.value.get_by_role("heading")).to_have_text("You are logged in")
    opened.value.close()
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_alt_text("The first page of the report")).to_be_visible()
    expect(page.locator("#session-ended")).to_be_hidden()
    expect(page.get_by_label("From call number")).to_have_value("PR1")
    take_errors(page, 40)  # the 401, and perhaps a 403 for the old token


def test_next_leads_only_to_a_page_of_this_service(api):
    client = api()
    accounts.add_account(client.service.database, "ada", PASSWORD, "desk")
    token = re.search(r'name="csrf_token" value="(\w+)"', client.get("/log-in").text)[1]
    client.post("/log-in", data={"name": "ada", "password": PASSWORD, "csrf_token": token})

    def after(wanted):
        return client.get("/log-in", query_string={"next": wanted}).location

    assert after("/jobs?state=done") == "/jobs?state=done"
    elsewhere = ["//example.org", "https://example.org/jobs", "/\\example.org", "/\t/example.org"]
    no_pages = ["", "jobs", "%2Fjobs", "/nowhere", "/log-out", "/api/v1/jobs", "/jobs?\r\nA: b"]
    assert {after(each) for each in elsewhere + no_pages} == {"/"}


def test_with_no_accounts_logging_in_goes_to_the_desk(api):
    assert api().get("/log-in?next=/jobs").location == "/"


def test_a_desk_account_scans_and_prints_under_its_name(page, server, tray):
    accounts.add_account(server.service.database, "bo", PASSWORD, "desk")
    page.goto(server.url)
    log_in(page, "bo")
    expect(page.locator("#stock")).to_contain_text("Default: 25x38mm")
    page.keyboard.type("39001000000012\n")
    expect(page.locator("#latest img")).to_have_attribute("alt", re.compile("^Label: QA"))
    page.get_by_role("button", name="Print", exact=True).click()
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 1 label.")
    assert page_texts(next(tray.glob("*.pdf")).read_bytes())[0].startswith("QA")
    assert [job.user for job in list_jobs(server.service.database)] == ["bo"]


def scan_while_logged_out(page, server):
    """Ada's session ends; she scans twice and presses Print. Gives the tab for logging in."""
    page.goto(server.url)
    log_in(page)
    expect(page.locator("#stock")).to_contain_text("Default: 25x38mm")
    accounts.set_password(server.service.database, "ada", PASSWORD)
    scan(page, PYTHON)
    expect(page.locator("#offline")).to_contain_text("Your scans are kept")
    scan(page, AUSTEN)
    press(page, "Print")
    expect(page.locator(TITLES)).to_have_text([PYTHON, AUSTEN])
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Log in again in a new tab").click()
    return opened.value


def test_the_desk_keeps_its_scans_while_the_log_in_is_renewed(page, server):
    log_in(scan_while_logged_out(page, server))
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 2 labels.")
    take_errors(page, 40)


def test_a_batch_and_its_pending_print_wait_for_their_own_user(page, server):
    accounts.add_account(server.service.database, "bo", PASSWORD, "desk")
    log_in(scan_while_logged_out(page, server), "bo")
    expect(page.get_by_role("button", name="Log out bo")).to_be_visible()
    expect(page.locator("#stock")).to_contain_text("Default: 25x38mm")
    expect(page.locator(TITLES)).to_have_count(0)
    assert list_jobs(server.service.database) == []
    with page.expect_navigation():
        press(page, "Log out bo")
    log_in(page)
    expect(page.locator("#jobs")).to_have_text("Printed on desk: 2 labels.")
    assert [job.user for job in list_jobs(server.service.database)] == ["ada"]
    take_errors(page, 40)
