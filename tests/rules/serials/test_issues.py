"""Binding and holdings agree on what an issue is, and on what is bound."""

from datetime import date, timedelta

import pytest

from renderer import Item
from renderer.rules.serials.binding.ready_to_bind import review_binding
from renderer.rules.serials.binding.runs import runs_of
from renderer.rules.serials.binding.volumes import volumes_of
from renderer.rules.serials.holdings.statements import HoldingsOptions, make_holdings
from renderer.rules.serials.holdings.volumes import held_volumes, read_arrival, style_of


def item(description, material, **more):
    fields = {"title": "Tides", "library": "B", "arrival_date": date(2023, 6, 1)} | more
    return Item(description=description, material=material, **fields)


def holdings(items):
    problems = []
    made = make_holdings(items, HoldingsOptions(date(2024, 1, 1)), problems)
    assert problems == []
    return [each.text.removeprefix("$$aB$$c") for each in made]


@pytest.mark.parametrize("loose", ["ISSUE", "journal", "Periodical", "CR", "fascicolo", ""])
@pytest.mark.parametrize("bound", ["ISSBD", "bound volume", "Bound Issue", "periodico rilegato"])
def test_both_know_issues_and_bound_volumes_by_the_same_words(loose, bound):
    volume, issue = item("v.1(2022)", bound, arrival_date=None), item("v.2:no.1(2023)", loose)
    (run,) = runs_of([volume, issue])
    assert ([it.item for it in run.bound], [it.item for it in run.loose]) == ([volume], [issue])
    assert holdings([volume, issue]) == ["1(2022)-"]


def test_both_pass_over_books():
    books = [item("v.2(1999)", "BOOK"), item("v.3(2000)", "Hardbound")]
    assert (list(runs_of(books)), holdings(books)) == ([], [])


def test_both_take_a_title_in_any_case_as_one():
    issues = [item("v.1:no.1(2022)", "ISSUE"), item("v.2:no.1(2023)", "ISSUE", title="TIDES")]
    assert (len(list(runs_of(issues))), holdings(issues)) == (1, ["1(2022)-"])


def test_a_bad_pattern_is_reported_for_a_volume_that_has_only_the_end_of_a_combined_issue():
    issue = item("v.1/2:no.4/1(2023)", "ISSUE", extra={"pattern": "$av.$bno.$ux"})
    bound = item("v.1(2023)", "ISSBD")
    review = review_binding([bound, issue], date(2024, 1, 1), timedelta(30), "en")
    assert [each for each, _error in review.bad_patterns] == [issue]


@pytest.mark.parametrize(
    ("descriptions", "volumes"),
    [
        (["v.1:no.1(2022)", "v.1:no.2(2022)", "v.2:no.1(2023)"], {"1": 2, "2": 1}),
        (["v.9:no.12(2022:Dec.)", "v.9:no.13(2023:Jan.)"], {"9": 2}),
        (["a.XII:n.1(2022)", "a.XII:n.2/3(2022)", "a.XIII:n.1(2023)"], {"12": 2, "13": 1}),
        (["v.12(2022)", "v.13(2023)"], {"12": 1, "13": 1}),
        (["no.745(2022)", "no.746(2022)", "no.747(2023)"], {"2022": 2, "2023": 1}),
        (["2022:no.1", "2022:no.2", "2023:no.1"], {"2022": 2, "2023": 1}),
        (["2022:Nov.", "2022:Dec.", "2023:Jan."], {"2022": 2, "2023": 1}),
    ],
)
def test_both_put_ordinary_issues_into_the_same_volumes(descriptions, volumes):
    issues = [item(each, "ISSUE") for each in descriptions]
    (run,) = runs_of(issues)
    arrivals = [read_arrival(each, date(2024, 1, 1)) for each in issues]
    for found in (volumes_of(run)[0], held_volumes(arrivals, style_of(arrivals))):
        assert {each.number: len(each.records) for each in found} == volumes
