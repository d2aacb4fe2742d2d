import json
from calendar import month_name

import pytest

from tests.printed import page_texts

MONTHLY = "$$av.$$bno.$$u12$$vr$$i(year)$$j(month)$$wm"
HEADER = "title,subscription,material,description,issue_date,expected_date,arrival_date,pattern"


def issue(number, arrived=True, subscription=1, pattern=MONTHLY):
    day = f"2025-{number:02}"
    arrival = f"{day}-12" if arrived else ""
    name = f"v.3:no.{number}(2025:{month_name[number]})"
    return f"Tides,{subscription},ISSUE,{name},{day}-01,{day}-15,{arrival},{pattern}"


@pytest.fixture
def late(shelfprint, tmp_path):
    def run(rows, as_of, header=HEADER):
        (tmp_path / "s.csv").write_text("\n".join([header, *rows]))
        result = shelfprint("report", "late-issues", "s.csv", "--as-of", as_of, "-o", "l.json")
        assert (result.exit_code, result.stderr) == (0, "")
        found = json.loads((tmp_path / "l.json").read_text())["items"]
        return [(x["subscription"], x["expected_date"][5:], x["predicted"]) for x in found]

    return run


def test_recorded_issues_gaps_and_later_issues_are_late_but_not_those_before_the_first(late):
    rows = [issue(3), issue(4, arrived=False), issue(6), issue(7), issue(8, subscription=2)]
    assert late(rows, "2025-09-16") == [
        ("1", "04-15", False),
        *(("1", f"{month}-15", True) for month in ("05", "08", "09")),
        ("2", "09-15", True),
    ]


def test_an_issue_is_not_late_on_its_day_and_a_later_arrival_had_not_come(late):
    assert late([issue(1), issue(2, arrived=False)], "2025-02-15") == []
    assert late([issue(1).replace("01-12", "03-01")], "2025-02-01") == [("1", "01-15", False)]


def test_a_title_with_no_pattern_has_its_recorded_issues_judged_quietly(late):
    rows = [issue(1, pattern=""), issue(2, arrived=False, pattern="")]
    assert late(rows, "2025-12-01") == [("1", "02-15", False)]


def test_a_stated_start_does_not_make_arrived_issues_late(late):
    rows = [f"{issue(n)},$$a3$$b1$$i2025$$j01" for n in (1, 2)]
    assert late(rows, "2025-03-20", f"{HEADER},start") == [("1", "03-15", True)]


def test_the_catalogue_serves_the_report_and_a_prediction(shelfprint, make_site, tmp_path):
    site = ("--site", make_site({}).folder)
    (tmp_path / "s.csv").write_text("\n".join([f"{HEADER},barcode", f"{issue(1)},T1"]))
    shelfprint("load", "s.csv", *site)
    shelfprint("report", "late-issues", "--as-of", "2025-02-20", "-o", "l.pdf", *site)
    assert "v.3:no.2" in page_texts((tmp_path / "l.pdf").read_bytes())[0]
    predicted = json.loads(shelfprint("predict", "--count", 1, *site).stdout)
    assert predicted["issue_date"] == "2025-02-01"


VOLUMES, RUNNING = "$av.$bno.$u2$vr$i(year)$j(month)$wf", "$av.$bno.$u2$vc$i(year)$j(month)$wf$x01"
V2 = ["v.2:no.1(2023:Jan.)", "v.2:no.2(2023:July)"]


@pytest.mark.parametrize(
    ("pattern", "held", "absent"),
    [
        (VOLUMES, ["v.1:no.2(2022:July)", "v.3:no.1(2024:Jan.)"], V2),
        (VOLUMES, ["=v.1(2022)", "v.3:no.2(2024:July)"], [*V2, "v.3:no.1(2024:Jan.)"]),
        (VOLUMES, ["=v.1-2(2022-2023)", "v.3:no.1(2024:Jan.)"], []),
        (VOLUMES, ["v.1:no.2(2022:July)", "=2023", "v.3:no.1(2024:Jan.)"], []),
        (VOLUMES, ["v.1:no.2(2023:July)", "v.3:no.1(2024:Jan.)"], []),  # a number was skipped
        (
            RUNNING,
            ["v.1:no.2(2022:July)", "v.3:no.5(2024:Jan.)"],
            ["v.2:no.3(2023:Jan.)", "v.2:no.4(2023:July)"],
        ),
        (
            "$ano.$i(year)$j(month)$wf",
            ["no.2(2022:July)", "no.5(2024:Jan.)"],
            ["no.3(2023:Jan.)", "no.4(2023:July)"],
        ),
        ("$av.$i(year)$wa", ["v.1(2021)", "v.4(2024)"], ["v.2(2022)", "v.3(2023)"]),
        (VOLUMES, ["v.1:no.2(1995:July)", "v.30:no.1(2024:Jan.)"], []),  # a lapse
        ("$a(year)$b(month)$wf", ["2022:July", "2024:Jan."], ["2023:Jan.", "2023:July"]),
    ],
)
def test_a_volume_with_no_record_between_two_others_is_late(late, tmp_path, pattern, held, absent):
    kinds = (f"ISSBD,{name[1:]}" if name[0] == "=" else f"ISSUE,{name}" for name in held)
    late([f"Tides,1,{each},,,2024-02-01,{pattern}" for each in kinds], "2024-06-01")
    found = json.loads((tmp_path / "l.json").read_text())["items"]
    assert [each["description"] for each in found] == absent


def test_an_irregular_title_has_its_recorded_issues_judged_quietly(late):
    rows = ["Tides,1,ISSUE,no.1,,,2025-01-12,$ano.$wx", "Tides,1,ISSUE,no.2,,2025-02-15,,$ano.$wx"]
    assert late(rows, "2025-06-01") == [("1", "02-15", False)]
