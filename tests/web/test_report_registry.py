import io
import json
import pickle
import subprocess
import sys
from datetime import date

import pytest
from lxml import html

from renderer.app.inputs import Inputs, Upload
from renderer.app.options import Option
from renderer.app.reports import shelf_lists
from renderer.app.reports.make import make_report
from renderer.app.reports.registry import REPORTS, ReportKind
from renderer.app.reports.request import ReportRequest
from renderer.render.report import Report, ReportRow
from renderer.site import Site
from tests.printed import page_texts, squashed
from tests.web.api_calls import refusal, stock_catalogue

SERIALS = "serials.csv", {"as_of": "2030-01-01", "library": "main"}
# Each report's example, its options, and words that it prints.
CASES = {
    "shelf-list": ("items.csv", {"scheme": "lc", "paper": "a5"}, "Scheme: lc"),
    "shelf-reading": ("serials.csv", {"scans": "39002000000001\nX9\n"}, "X9"),
    "range-signs": ("serials.csv", {"scans": "39002000000001", "range": "A - F"}, "QL"),
    "missing-items": ("items.csv", {"language": "it"}, "Esemplari mancanti"),
    "completed-volumes": (*SERIALS, "Estuary Birds"),
    "bindery-slips": (*SERIALS, "Estuary Birds"),
    "volume-labels": ("serials.csv", {"as_of": "2030-01-01", "stock": "25x38mm"}, "QL"),
    "holdings-list": (*SERIALS, "Estuary Birds"),
    "check-in-sheet": ("serials.csv", {"count": "2", "claim_days": "7"}, "Estuary Birds"),
    "late-issues": (*SERIALS, "Known from the pattern"),
    "record-sheet": ("heritage.xml", {"public": "true"}, "For the public"),
}


def posted(client, name, data, **parts):
    file = io.BytesIO(data), "items"
    return client.post(f"/api/v1/reports/{name}", data={"file": file, **parts})


@pytest.mark.parametrize("name", REPORTS)
def test_the_command_and_the_api_give_the_same_report(name, api, shelfprint, examples, tmp_path):
    example, options, words = CASES[name]
    client, flags = api(), []
    for option, value in options.items():
        if option == "scans":
            (tmp_path / "scans").write_text(value)
        flag = f"--{option.replace('_', '-')}"
        flags += {"scans": [flag, "scans"], "public": [flag]}.get(option, [flag, value])
    (tmp_path / "items").write_bytes(data := (examples / example).read_bytes())
    for format in {"pdf", "csv", "xml"} & set(REPORTS[name].formats):
        site = client.service.site.folder
        result = shelfprint("report", name, "items", *flags, "--site", site, "-o", f"out.{format}")
        reply = posted(client, name, data, format=format, **options)
        assert (result.exit_code, reply.status_code) == (0, 200)
        assert result.stderr.count("warning: ") == int(reply.headers["Shelfprint-Warnings"])
        written = (tmp_path / f"out.{format}").read_bytes()
        if format == "pdf":
            assert page_texts(reply.data) == page_texts(written)
            assert words in "".join(page_texts(written))
        else:
            assert reply.data == written


def test_both_fill_in_a_list_of_barcodes_from_the_catalogue(api, shelfprint, tmp_path):
    client, barcodes = api(), b"barcode\nB2\nB1\nB9\n"
    books = [{"barcode": f"B{n}", "call_number": f"QA{n}", "title": f"Book {n}"} for n in (1, 2, 3)]
    stock_catalogue(client, *books)
    (tmp_path / "list.csv").write_bytes(barcodes)
    site = client.service.site.folder
    result = shelfprint("report", "shelf-list", "list.csv", "--site", site, "-o", "out.json")
    reply = posted(client, "shelf-list", barcodes, format="json")
    assert reply.json["items"] == json.loads((tmp_path / "out.json").read_bytes())["items"]
    assert [(x["call_number"], x["title"]) for x in reply.json["items"]] == [
        ("QA1", "Book 1"),
        ("QA2", "Book 2"),
    ]
    assert (result.exit_code, [x["barcode"] for x in reply.json["problems"]]) == (3, ["B9"])
    refusal(posted(client, "shelf-list", barcodes, strict="true"), 422)


def test_a_new_entry_appears_everywhere(monkeypatch, api, shelfprint, tmp_path):
    def titles(request, problems):
        items = request.inputs.items(problems)
        rows = [ReportRow(x, {}) for x in items if request.values["word"] in x.title]
        fixed = {"form": "shelf-list", "title": "Titles", "scope": "", "key": "items"}
        return Report(**fixed, day=date.today(), rows=rows, columns=["title"])

    word = Option("word", "Only titles with it.", default="", caption="Word in the title")
    monkeypatch.setattr(shelf_lists, "titles", titles, raising=False)
    monkeypatch.setitem(REPORTS, "titles", ReportKind("Titles", "", "shelf_lists:titles", (word,)))
    # A child process would not have the new entry.
    monkeypatch.setattr(
        "renderer.web.reply_files.run_heavy", lambda site, work, *given: work(*given)
    )
    monkeypatch.delitem(sys.modules, "renderer.cli.reports", raising=False)
    client, data = api(), b"barcode,title\nB1,Tides\nB2,Rivers\n"

    shelfprint("report", "titles", "-", "--word", "Tide", "-o", "out.csv", stdin=data)
    sys.modules.pop("renderer.cli.reports")  # it has the new command
    written = (tmp_path / "out.csv").read_bytes()
    assert written.decode("utf-8-sig").split() == ['"order","title"', '"1","Tides"']
    assert posted(client, "titles", data, word="Tide", format="csv").data == written
    described = client.get("/api/v1/openapi.json").json["paths"]["/api/v1/reports/titles"]
    assert "word" in [each["name"] for each in described["get"]["parameters"]]
    page = html.fromstring(client.get("/reports").text)
    assert page.xpath("//input[@name='report']/@value")[-1] == "titles"
    assert page.xpath("//*[@data-reports='titles']/label/text()") == ["Word in the title"]


def test_a_request_and_its_result_can_cross_to_another_process():
    inputs = Inputs((), Site(), uploads=[Upload("items.csv", b"barcode,title\nB1,Tides\n")])
    request = pickle.loads(pickle.dumps(ReportRequest("shelf-list", inputs)))
    made = pickle.loads(pickle.dumps(make_report(request)))
    assert "Tides" in page_texts(made.content.data)[0]


def test_listing_the_reports_loads_no_renderer():
    heavy = "{'lxml', 'reportlab', 'sqlalchemy', 'pymarc'}"
    code = f"import sys, renderer.cli.reports; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    "name",
    [
        x
        for x, kind in REPORTS.items()
        if "xlsx" in kind.formats and kind.uses_catalogue and x != "range-signs"
    ],
)
def test_a_report_s_own_spreadsheet_drops_on_the_desk_without_warnings(name, api, examples):
    example, options, __ = CASES[name]
    client = api()
    workbook = posted(client, name, (examples / example).read_bytes(), format="xlsx", **options)
    read = client.post("/desk/read", data={"file": (io.BytesIO(workbook.data), "ours.xlsx")})
    assert read.json["problems"] == []


def test_typed_range_signs_need_no_file_and_no_catalogue(api):
    reply = api().get("/api/v1/reports/range-signs?range=A+-+F&range=G+-+Z")
    assert list(map(squashed, page_texts(reply.data))) == ["AtoF", "GtoZ"]
