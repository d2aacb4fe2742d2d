from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from renderer.app.numbers import taking
from renderer.site import Site
from renderer.store.counters.numbers import given_numbers


def test_of_two_who_type_one_number_at_once_only_one_gets_it(database, monkeypatch):
    both_have_checked, unknown_library = Barrier(2), taking.unknown_library

    def checking(*arguments):
        if not given_numbers(database):
            both_have_checked.wait(60)
        return unknown_library(*arguments)

    def take(barcode):
        asked = {"request": "ABD 7", "barcode": barcode, "user": barcode}
        return taking.take_with_doubts(asked, Site(), database, anyway=False)

    monkeypatch.setattr(taking, "unknown_library", checking)
    with ThreadPoolExecutor(2) as people:
        answers = list(people.map(take, ("B1", "B2")))
    (given,) = given_numbers(database)
    assert ([given], []) in answers
    (doubt,) = (each for __, doubts in answers for each in doubts)
    assert doubt.cause == f"ABD 7 has already been given, to {given.barcode}"
