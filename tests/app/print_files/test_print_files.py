import pytest

from renderer.render.printout.print_file_parts import is_unfinished
from renderer.render.printout.saved_printouts import Printout
from tests.aleph import label, printout
from tests.capped import run_capped
from tests.printed import page_texts, scan_pdf, squashed

XSL = '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">{}</xsl:stylesheet>'


def saying(words):
    return XSL.format(
        f'<xsl:template match="/"><report><text>{words}</text></report></xsl:template>'
    )


def with_funcs(templates):
    return XSL.format(f'<xsl:include href="funcs.xsl"/>{templates}')


def call(name, **parameters):
    given = "".join(
        f'<xsl:with-param name="{key.replace("_", "-")}" select="{value}"/>'
        for key, value in parameters.items()
    )
    return f'<xsl:call-template name="{name}">{given}</xsl:call-template>'


@pytest.fixture
def render(shelfprint, make_site, tmp_path):
    def run(data, *options, files=None):
        (tmp_path / "in.prn").write_bytes(data.encode() if isinstance(data, str) else data)
        site = make_site(files or {}).folder
        result = shelfprint("render", "in.prn", "--site", site, "-o", "out.pdf", *options)
        if result.exit_code in (0, 3):
            result.pdf = (tmp_path / "out.pdf").read_bytes()
            result.pages = page_texts(result.pdf)
        return result

    return run


def test_the_example_prints_a_page_for_each_slip_and_scans(shelfprint, examples, tmp_path):
    site = examples / "aleph"
    result = shelfprint("render", site / "transfers.prn", "--site", site, "-o", "out.pdf")
    assert (result.exit_code, result.stderr) == (0, "")
    pdf = (tmp_path / "out.pdf").read_bytes()
    first, second = page_texts(pdf)
    assert "Science & Medicine" in first
    assert "Do not stack" in first
    assert "Ipromessisposi" in squashed(second)
    assert not set("#*<") & set(first + second)
    barcodes = ["39001000000012", "39001000000020", "39001000000038", "BOX-0417", "BOX-0418"]
    assert sorted(scan_pdf(pdf)) == barcodes


@pytest.mark.parametrize("maker", ["", "<made-by>Shelfprint</made-by>"], ids=["Aleph", "ours"])
def test_a_printout_is_not_searched_again_for_each_of_its_labels(render, monkeypatch, maker):
    searches = []

    def counted(search):
        return property(lambda self: searches.append(search) or search.fget(self))

    for name in ("header", "is_alephs"):  # each can go through all the sections
        monkeypatch.setattr(Printout, name, counted(getattr(Printout, name)))

    def searches_for(count):
        section = "<section-01><z30-call-no>QA76 .P9</z30-call-no></section-01>"
        searches.clear()
        result = render(printout("item-copy-label", maker + section * count))
        assert "".join(result.pages).count("P9") == count
        return len(searches)

    assert searches_for(2) == searches_for(20)


def test_each_document_has_its_own_encoding_and_page_numbers(render):
    first = printout(
        "note", "<section-01><a>Città & co\x1f &#1;&amp; <1990>##next</a></section-01>"
    )
    second = printout("note", "<section-01><a>Perché</a></section-01>")
    second = second.replace('"1.0"', '"1.0" encoding="ISO-8859-1"')
    data = b"\xef\xbb\xbf" + first.encode() + second.encode("latin-1") + b"\x1a"
    result = render(data.replace(b"\n", b"\r\n"), "--form", "plain")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Città&co&<1990>next" in squashed(result.pages[0])
    assert "Perché" in result.pages[1]
    assert all("Page 1 of 1" in page for page in result.pages)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_file_that_is_not_utf8_keeps_its_letters(render, encoding):
    data = printout("note", "<section-01><a>Perché</a></section-01>") * 2
    result = render(data.encode(encoding), "--form", "plain")
    assert ["Perché" in page for page in result.pages] == [True, True]


def test_a_form_is_found_by_language_then_number(render):
    files = {
        "xsl/ita/note.xsl": saying("italian"),
        "xsl/eng/note-01.xsl": saying("english one"),
        "xsl/eng/note.xsl": saying("english"),
        "xsl/note-01.xsl": saying("plain folder"),
    }
    asked = [("01", "ITA"), ("01", "ENG"), ("02", "ENG"), ("01", "HUN"), ("01", "../eng")]
    result = render("".join(printout("note", "", *each) for each in asked), files=files)
    assert result.pages == ["italian", "english one", "english", "plain folder", "plain folder"]


def test_the_funcs_beside_a_form_come_first(render):
    own = '<xsl:template match="/printout"><report><text>{}</text></report></xsl:template>'
    files = {
        "xsl/eng/note.xsl": with_funcs(""),
        "xsl/eng/funcs.xsl": XSL.format(own.format("beside")),
        "xsl/funcs.xsl": XSL.format(own.format("above")),
    }
    assert render(printout("note", ""), files=files).pages == ["beside"]


def test_broken_documents_are_reported_by_line_and_the_rest_print(render):
    parts = [label("1001"), printout("x", "<a></b>"), printout("unknown", ""), label("1002")[:-30]]
    result = render("".join([*parts, label("1003")]))
    assert result.exit_code == 3
    assert sorted(scan_pdf(result.pdf)) == ["1001", "1003"]
    assert "line 11: not a printout" in result.stderr
    assert "line 14: there is no form 'unknown-00'" in result.stderr
    assert result.stderr.count("error:") == 3


def test_labels_of_consecutive_documents_share_sheets(render):
    data = label("1001") + label("1002") + printout("shelf-list", "") + label("1003")
    result = render(data, "--start", "29")
    assert [("1001" in p, "1002" in p, "1003" in p) for p in result.pages] == [
        (True, True, False),
        (False, False, False),
        (False, False, True),
    ]


ITEM = "<z30-barcode>{}</z30-barcode><z30-call-no>$$kREF$$hQA76.73$$i.P98</z30-call-no>"
TITLE = "<z13-title>Python</z13-title><z30-description/>"


@pytest.mark.parametrize(
    "body",
    [
        "<section-01>{0}</section-01><section-01>{1}</section-01>",
        "<section-02>{0}</section-02><section-02>{1}</section-02>",
        "<section-01>{0}</section-01><section-02>{1}</section-02>",
        "<section-01>{2}</section-01><section-02>{0}</section-02><section-02>{1}</section-02>",
        "<section-01>{0}</section-01><section-02>{2}</section-02><section-01>{1}</section-01>",
    ],
)
def test_an_items_fields_may_be_in_either_section(render, body):
    body = body.format(ITEM.format(1001), ITEM.format(1002), TITLE)
    assert sorted(scan_pdf(render(printout("item-copy-label", body)).pdf)) == ["1001", "1002"]
    spines = render(printout("item-copy-label", body, "20"))
    assert [page.split() for page in spines.pages] == [["REF", "QA", "76.73", ".P98"]] * 2


def test_a_label_form_for_aleph_gets_its_sections_and_the_pieces(render):
    form = with_funcs(
        '<xsl:template name="section-02">'
        + call("generic-line", line="concat(//section-01/z13-title, '##', call-no-piece-02)")
        + call("table-open")
        + call("display-gen", value="z30-barcode", type="'barcode'")
        + call("table-close")
        + "</xsl:template>"
    )
    rows = "".join(f"<section-02>{ITEM.format(each)}</section-02>" for each in (1001, 1002))
    data = printout("item-copy-label", f"<section-01>{TITLE}</section-01>{rows}", "05")
    result = render(data, "--stock", "90x40mm", files={"xsl/eng/item-copy-label-05.xsl": form})
    assert [page.split()[:2] for page in result.pages] == [["Python", "76.73"]] * 2
    assert scan_pdf(result.pdf) == ["1001", "1002"]


def test_the_sites_stock_goes_with_its_usual_form(render):
    files = {"site.toml": '[labels]\nform = "internal"\nstock = "60x30mm"\n'}
    assert len(render(label("1001") + label("1002"), files=files).pages) == 2


@pytest.mark.parametrize(
    "name", ["shelf-list", "missing-item-report", "shelf-reading-report", "item-completed-volumes"]
)
def test_alephs_reports_lose_no_text_in_our_forms(render, name):
    body = "<form-date>Monday</form-date><section-01><a>Range</a></section-01>"
    result = render(
        printout(name, body + "<section-03><z16-note>Lost</z16-note></section-03>", "01")
    )
    assert all(each in result.pages[0] for each in ("Monday", "Range", "Note Lost"))


def test_funcs_runs_a_form_that_has_no_root_and_overrides_a_template(render):
    grid = (
        '<xsl:param name="header"/>'
        f'<xsl:if test="$header">{call("start-grid", grid_title="//title")}</xsl:if>'
        + call("table-start-row")
        + call("display-grid-gen", label="'No'", type="'index'", header="$header")
        + call("display-grid-gen", label="'Name'", value="a", header="$header")
        + call("display-grid-gen", value="a", type="'check'", check_value="'y'", header="$header")
        + call("table-end-row")
    )
    free = (
        call("table-open")
        + call("display-gen", label="'Hidden'", value="none")
        + call("display-gen", label="'Shown'", value="none", display="'always'")
        + call("generic-line", line="'Between'")
        + call("display-gen", label="'Sum'", value="5", type="'right'", style="'bold'")
        + call("table-close")
        + call("sublib-address")
    )
    templates = {
        "header": call("header-gen", title="'Top'"),
        "sublib-address": "Ours",
        "section-01": free,
        "section-02": grid,
        "signature": call("generic-line", line="'End'"),
    }
    form = "".join(f'<xsl:template name="{n}">{t}</xsl:template>' for n, t in templates.items())
    rows = "<section-02><a>x</a></section-02><section-02><a>y</a></section-02>"
    data = printout("note", f"<section-01><title>Grid</title></section-01>{rows}")
    (page,) = render(data, files={"xsl/note.xsl": with_funcs(form)}).pages
    assert squashed(page) == "TopShownBetweenSum5OursGridNoName1x☐2y☑End"


def test_a_form_sees_the_hash_signs_and_warns_once_for_the_file(render):
    html = "<p><xsl:value-of select='//a'/></p><p><xsl:value-of select=\"substring-after(//a, '##')\"/></p><img src='gone.png'/>"  # noqa: E501
    files = {"xsl/note.xsl": XSL.format(f'<xsl:template match="/">{html}</xsl:template>')}
    body = "<section-01><a>one##two</a></section-01>"
    result = render(printout("note", body) * 2, files=files)
    assert [page.splitlines() for page in result.pages] == [["one", "two", "two"]] * 2
    assert result.stderr.count("gone.png") == 1


def test_every_beginning_of_a_document_is_unfinished():
    data = b"\xef\xbb\xbf" + label("1").encode().rstrip()
    for start in (data, data[data.index(b"<?xml") :]):
        assert [n for n in range(len(start) + 1) if not is_unfinished(start[:n])] == [len(start)]
    assert is_unfinished(data + b"\n## - X")
    assert not is_unfinished(b"%PDF-1.4")


@pytest.mark.parametrize(
    ("body", "limit", "raised"),
    [
        (" " * 2**20, "file_mb = 1", "file_mb = 2"),
        ("<a>" * 120 + "</a>" * 120, "nesting = 100", "nesting = 130"),
    ],
    ids=["file_mb", "nesting"],
)
def test_a_print_file_past_a_limit_is_refused_until_the_site_raises_it(
    make_site, tmp_path, body, limit, raised
):
    xml = (
        f"<printout><form-name>plain</form-name><section-01><b>c</b>{body}</section-01></printout>"
    )
    (tmp_path / "f.xml").write_text(xml)

    def render(setting):
        site = make_site({"site.toml": f"[limits]\n{setting}"})
        return run_capped("render", "f.xml", "--site", site.folder, "-o", "out.pdf", cwd=tmp_path)

    refused = render(limit)
    assert refused.returncode == 1
    assert f"raise {limit.split()[0]} under [limits]" in refused.stderr
    assert not (tmp_path / "out.pdf").exists()
    assert render(raised).returncode == 0
