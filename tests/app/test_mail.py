import json
import ssl
from contextlib import ExitStack
from email import message_from_bytes, policy

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.printed import page_texts
from tests.programs import free_port

pytestmark = pytest.mark.filterwarnings("ignore:(Session.login_data|Requiring AUTH)")
BOOKS = "barcode,call_number,title\nB1,QA1,One\n"


class Mailbox(list):
    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("nobody"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        self[-1].recipients = envelope.rcpt_tos
        return "250 OK"


@pytest.fixture
def post(make_site, shelfprint, tmp_path):
    """Start a real SMTP server that wants a log-in, and give a site that sends through it."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    (tmp_path / "books.csv").write_text(BOOKS)

    def start(security="starttls", certificate="ca.pem", password="right", more=""):
        box, port = Mailbox(), free_port()
        secure = {"starttls": {"tls_context": context}, "tls": {"ssl_context": context}}
        server = Controller(
            box,
            "127.0.0.1",
            port,
            authenticator=lambda *x: AuthResult(success=x[-1].password == b"right", handled=False),
            auth_required=True,
            auth_require_tls=False,
            ready_timeout=60,
            **secure.get(security, {}),
        )
        server.start()
        stack.callback(server.stop)
        settings = f"""{more}
            [mail]
            host = "127.0.0.1"
            port = {port}
            security = "{security}"
            from = "Labels <labels@example.org>"
            user = "labels"
            secret_file = "password"
            certificate = "{certificate}"
        """
        files = {"site.toml": settings, "password": password, "ca.pem": authority.cert_pem.bytes()}
        folder = make_site(files).folder
        box.run = lambda *arguments: shelfprint(*arguments, "--site", folder)
        return box

    with ExitStack() as stack:
        yield start


def attached(message):
    return {
        part.get_filename(): part.get_payload(decode=True) for part in message.iter_attachments()
    }


@pytest.mark.parametrize("security", ["starttls", "tls", "none"])
def test_a_report_arrives_with_a_summary_and_its_file(post, security):
    box = post(security)
    result = box.run(
        "report", "shelf-list", "books.csv", "--mail-to", "a@example.org, b@example.org"
    )
    assert (result.exit_code, result.stderr) == (0, "")
    (message,) = box
    assert message.recipients == ["a@example.org", "b@example.org"]
    assert message["Subject"].startswith("Shelf list")
    assert "Rows: 1" in message.get_body().get_content()
    (pdf,) = attached(message).values()
    assert "QA1" in page_texts(pdf)[0]


def test_a_shelf_reading_is_summed_up_by_its_kinds_of_finding(post, tmp_path):
    box = post()
    (tmp_path / "scans.txt").write_text("B1\nX9\n")
    to = ("--scans", "scans.txt", "--mail-to", "a@example.org")
    assert box.run("report", "shelf-reading", "books.csv", *to).exit_code == 0
    lines = box[0].get_body().get_content().splitlines()
    assert lines[2:4] == ["Scanned: 2", "Unknown barcode: 1"]


def test_a_report_goes_to_a_file_a_printer_and_mail_at_once(post, tmp_path):
    box = post(more=f"[printers.office]\nuri = '{(tmp_path / 'tray').as_uri()}'")
    to = ("-o", "list.json", "--printer", "office", "--mail-to", "a@example.org")
    assert box.run("report", "shelf-list", "books.csv", *to).exit_code == 0
    assert json.loads(attached(box[0])["list.json"])["items"][0]["barcode"] == "B1"
    assert ["QA1" in page_texts(x.read_bytes())[0] for x in tmp_path.glob("tray/*.pdf")] == [True]


def test_a_report_is_not_sent_to_a_roll_of_labels(post):
    box = post(more="[printers.roll]\nuri = 'socket://127.0.0.1:9'\nstock = '25x38mm'")
    result = box.run("report", "shelf-list", "books.csv", "--printer", "roll")
    assert (result.exit_code, "prints labels" in result.stderr) == (1, True)


@pytest.mark.parametrize("command", [("report", "missing-items"), ("labels", "--unprinted")])
def test_nothing_is_said_by_mail_unless_it_is_to_be_skipped(post, command):
    box = post()
    box.run("load", "books.csv")
    assert box.run(*command, "--mail-to", "a@example.org", "--skip-empty").exit_code == 0
    assert box == []
    assert box.run(*command, "--mail-to", "a@example.org").exit_code == 0
    assert ": 0" in box[0].get_body().get_content()


@pytest.mark.parametrize(
    ("server", "to", "said"),
    [
        ({"certificate": ""}, "a@example.org", "its certificate is not trusted"),
        ({"password": "wrong"}, "a@example.org", "refused the user or the password"),
        ({}, "nobody@example.org", "nobody@example.org was refused (550 No such user)"),
    ],
)
def test_a_failure_is_one_line_and_the_labels_stay_unprinted(post, tmp_path, server, to, said):
    box = post(**server)
    box.run("load", "books.csv")
    (tmp_path / "books.csv").write_text(f"{BOOKS}B2,QA2,Two\n")
    box.run("load", "books.csv")
    result = box.run("labels", "--unprinted", "-o", "new.pdf", "--mail-to", to)
    assert (result.exit_code, result.stderr.count("\n"), box) == (1, 1, [])
    assert said in result.stderr
    box = post()
    for __ in range(2):
        box.run("labels", "--unprinted", "--mail-to", "a@example.org", "--skip-empty")
    assert [page_texts(pdf) for each in box for pdf in attached(each).values()] == [["QA2"]]


def test_no_text_makes_a_header_of_its_own(post):
    box = post(more='[library]\nname = "=?utf-8?q?=0D=0ABcc:_x@example.org?="')
    hostile = ("--library", "MAIN\r\nBcc: spy@example.org")
    box.run("report", "shelf-list", "books.csv", *hostile, "--mail-to", "a@example.org")
    assert (box[0]["Bcc"], box[0].recipients) == (None, ["a@example.org"])
    refused = box.run("labels", "books.csv", "--mail-to", "a@example.org\nBcc: spy@example.org")
    assert (refused.exit_code, len(box)) == (2, 1)


@pytest.mark.parametrize(("more", "status"), [((), 3), (("--strict",), 1)])
def test_the_mail_names_an_unprintable_item_though_no_label_is_made(post, tmp_path, more, status):
    box = post()
    box.run("load", "books.csv")
    (tmp_path / "books.csv").write_text(f"{BOOKS}B2,,Two\n")
    box.run("load", "books.csv")
    result = box.run("labels", "--unprinted", "--mail-to", "a@example.org", "--skip-empty", *more)
    (message,) = box
    assert (result.exit_code, attached(message)) == (status, {})
    assert "barcode B2: the label would be empty" in message.get_body().get_content()
