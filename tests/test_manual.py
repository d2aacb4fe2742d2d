"""The manual's guides are run as they are written, and every link leads somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from tests.printed import page_texts

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GUIDES = [page for page in PAGES if page.name.startswith("guide-")]
SITE_FILES = {"toml": "site.toml", "tab_label": "tab/tab_label"}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def in_a_checkout(shelfprint, examples):
    Path("examples").mkdir()
    for path in (*examples.glob("*.csv"), *examples.glob("*.txt")):
        Path("examples", path.name).write_bytes(path.read_bytes())


@pytest.mark.parametrize("page", [PAGES[0], *GUIDES], ids=lambda page: page.name)
def test_the_commands_work(shelfprint, in_a_checkout, page):
    """A guide's other blocks are added to its site's files, as the guide says to."""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language in SITE_FILES:
            with Path("my-library", SITE_FILES[language]).open("a", encoding="utf-8") as file:
                file.write(block)
        if language != "sh":
            continue
        for __, *arguments in filter(None, map(shlex.split, block.splitlines())):
            if arguments[0] in ("test", "start"):  # this run itself, and tests/cli/test_start.py
                continue
            result = shelfprint(*arguments)
            assert (result.exit_code, result.stderr) == (0, ""), arguments
            if "-o" in arguments and "--skip-empty" not in arguments:
                assert Path(arguments[-1]).stat().st_size > 1000
    if page.name == "guide-academic.md":
        assert "RARE" in "".join(page_texts(Path("sets.pdf").read_bytes()))


def test_the_python_example_works(in_a_checkout):
    (example,) = blocks("docs/python.md", "python")
    exec(example, {})
    assert "Pride and prejudice" in page_texts(Path("labels.pdf").read_bytes())[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_the_page(page):
    for target, heading in re.findall(
        r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8").lower())
            assert heading in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")
