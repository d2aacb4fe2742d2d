import re

import pytest

from renderer.app.setup.settings_check import check_settings
from renderer.base.language import use_language
from renderer.site import site_with_text
from renderer.site.schema import all_sections
from renderer.site.schema.starter import starter_text

PROPOSED = """[limits]
copies = 0
[printers.desk]
uri = "lpd://ann:hunter2@127.0.0.1"
stock = "avery-516"
fromat = "zpl"
[[watch.rules]]
printer = "desk"
[[watch.rules]]
printer = "dsek"
[stocks.ours]
label = [25, 38]
page = [210, 297]
grid = [9, 1]
corner = [0, 0]
[calibration.nothing]
[database]
url = ["hunter2"]
"""


def check_text(folder, text):
    return check_settings(site_with_text(folder, text))


def test_a_proposed_text_gives_every_mistake_with_its_key_and_line(tmp_path):
    problems = check_text(tmp_path, PROPOSED)
    assert [(each.field, each.row) for each in problems] == [
        ("limits.copies", 2),
        ("printers.desk.uri", 4),
        ("printers.desk.stock", 5),
        ("printers.desk.fromat", 6),
        ("watch.rules.1.printer", 10),
        ("stocks.ours.grid", 14),
        ("calibration.nothing", 16),
        ("database.url", 18),
    ]
    assert problems[3].advice == "Did you mean 'format'?"
    assert {each.fault for each in problems} == {"site"}
    assert "hunter2" not in repr([(each, each.params) for each in problems])
    assert list(tmp_path.iterdir()) == []


def test_a_mistake_has_one_code_in_every_language(tmp_path):
    (english,) = check_text(tmp_path, "[limit]")
    with use_language("it"):
        (italian,) = check_text(tmp_path, "[limit]")
    assert (italian.cause, italian.code) == ("limit non è una sezione", english.code)


def test_defaults_that_the_site_cannot_use_are_a_mistake(make_site):
    (problem,) = check_settings(make_site({"site.toml": "limits.page_mm = 5"}))
    assert problem.field == "labels"


@pytest.mark.parametrize("value", ["1", '"x"', "[1]", "[[]]", "{a = 1}", "[{a = 1}]", "nan"])
def test_any_value_of_any_key_is_used_or_refused_by_its_key(tmp_path, value):
    text = re.sub(r"(?m)^# (?=\[)", "", starter_text())
    text = re.sub(r"(?m)^#+ (\w+)(: | = ).*", rf"\1 = {value}", text)
    problems = check_text(tmp_path, text)
    assert problems
    assert all(each.field and each.row for each in problems)


def test_a_new_site_explains_every_setting():
    text = starter_text()
    for section in all_sections().values():
        assert all(each.help and each.help in text for each in section.settings().values())
