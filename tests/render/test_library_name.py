import pytest

from tests.printed import page_texts

ITEMS = "barcode,call_number,title,library\n39001,QA76 .K6,A title,MAIN\n"
NAMED = {"site.toml": '[library]\nname = "Hill & Dale School"\n'}


@pytest.fixture
def printed(shelfprint, make_site, tmp_path):
    def run(files, *command):
        (tmp_path / "items.csv").write_text(ITEMS)
        site = make_site(files).folder
        done = shelfprint(*command, "--site", site, "items.csv", "-o", "out.pdf")
        assert done.exit_code == 0, done.output
        return page_texts((tmp_path / "out.pdf").read_bytes())[0]

    return run


POCKETS = ["internal", "logo", "item-copy-label-10", "spine-pocket", "pocket-set"]


@pytest.mark.parametrize("form", ["barcode", *POCKETS])
def test_a_pocket_keeps_its_branch_beside_the_name(printed, form):
    assert "MAIN" in printed({}, "labels", "--form", form)
    text = printed(NAMED, "labels", "--form", form)
    assert "Hill & Dale School" in text
    assert ("MAIN" in text) == (form in POCKETS)


def test_a_report_has_the_name(printed):
    assert "Hill & Dale School" in printed(NAMED, "report", "shelf-list")
