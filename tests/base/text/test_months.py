from datetime import date

import pytest

from renderer import Item
from renderer.rules.serials.levels import levels_in
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import Site
from renderer.sources.dates import read_date


@pytest.mark.parametrize(
    "names",
    [
        ["enero 2021", "5 de abril de 2021", "20 de abril de 2021", "mayo de 2021", "dic. 2021"],
        ["fevereiro 2021", "março de 2021", "2021:maio", "out. 2021", "dez. 2021", "jan. 2022"],
    ],
)
def test_spanish_and_portuguese_dates_file_by_the_calendar(names):
    items = [Item(call_number="AP60 .R4", description=name) for name in reversed(names)]
    in_order = read_shelf_order(Site()).sorted(items, pytest.fail)
    assert [item.description for item in in_order] == names


@pytest.mark.parametrize(
    ("description", "levels"),
    [
        ("Año 3, núm. 2 (15 de enero de 2021)", "a3 b2 i2021 j01 k15"),
        ("v.4:n.5(2020:set./out.)", "a4 b5 i2020 j09/10"),
        ("n.7 (out. 2020)", "a7 i2020 j10"),
        ("v.2 (otoño 2020)", "a2 i2020 j23"),
        ("v.2 fold-out map", "a2"),
        ("Año 12, n.º 3 (marzo-abril de 2024)", "a12 b3 i2024 j03-04"),
        ("n. 9 (15 set 2023)", "a9 i2023 j09 k15"),
        ("n. 9 (2023:ago/set)", "a9 i2023 j08/09"),
        ("no. 5 Especial mayo 2023", "a5 i2023 j05"),
        ("no. 6 (2023: junio y julio)", "a6 i2023 j06-07"),
        ("v.4 no.2 (Mayo Clinic 2023)", "a4 b2 i2023"),
        ("v.4 no.2 (March 2023) 50 years ago", "a4 b2 i2023 j03"),
        ("v.4 boxed set 2023", "a4 i2023"),
        ("set 2 (2023)", ""),
        ("n. 2 (2023) Marco Polo", "a2 i2023"),
        ("no 2 (Rio de Janeiro 2023)", "a2 i2023"),
        ("v.1 2019 abr. ed.", "a1 i2019"),
    ],
)
def test_they_are_read_in_an_issues_description(description, levels):
    assert " ".join(map("".join, levels_in(description).items())) == levels


@pytest.mark.parametrize("text", ["5 de marzo de 2021", "5 de março de 2021"])
def test_they_are_read_in_a_column_of_dates(text):
    assert read_date(text) == date(2021, 3, 5)
