import pytest

from renderer.render.printout.branch_names import branch_beside
from tests.printed import page_texts

ITEMS = "barcode,call_number,title,library\n39001,QA76 .K6,A title,MAIN\n"
NAMED = {"site.toml": '[library]\nname = "Hill & Dale School"\n'}


@pytest.fixture
def printed(shelfprint, make_site, tmp_path):
    def run(files, *command, library="MAIN"):
        (tmp_path / "items.csv").write_text(ITEMS.replace("MAIN", library))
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


@pytest.mark.parametrize("form", ["barcode", *POCKETS])
def test_a_library_that_repeats_the_name_is_printed_once(printed, form):
    labels = 2 if form == "pocket-set" else 1
    for library in ("HILL & DALE", "Hill & Dale School - Annex"):
        text = printed(NAMED, "labels", "--form", form, library=library)
        assert text.lower().count("dale") == text.count("Hill & Dale School") == labels
    assert "Annex" in text


@pytest.mark.parametrize(
    ("name", "library", "branch"),
    [
        ("Riverside Elementary School Library", "Riverside Elem. School", ""),
        ("Città Studi", "Biblioteca di Citta Studi", ""),
        ("Lakeland Libraries", "Lakeland Libraries (North)", "North"),
        ("Lakeland County Library", "Lakeland", "Lakeland"),
        ("Riverside School", "Riverside Middle School", "Riverside Middle School"),
        ("School Library", "Media Center", "Media Center"),
    ],
)
def test_a_branch_is_what_the_library_adds_to_the_name(name, library, branch):
    assert branch_beside(name, library) == branch


@pytest.mark.parametrize("stock", ["avery-5167", "dymo-30347"])
def test_a_small_barcode_label_keeps_the_whole_name(printed, stock):
    name = "Hill School" if stock == "avery-5167" else "Hill and Dale County Public Library"
    site = {"site.toml": f'[library]\nname = "{name}"\n'}
    text = printed(site, "labels", "--form", "barcode", "--stock", stock, library="East Branch")
    assert name in " ".join(text.split())
