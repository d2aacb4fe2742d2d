import pytest

from renderer.base.read_ahead import read_ahead


def test_what_came_before_a_fault_is_still_given_in_order():
    def faulty():
        yield from range(123)
        raise ValueError("row 124")

    given = []
    with pytest.raises(ValueError, match="row 124"):
        given.extend(read_ahead(faulty()))
    assert given == list(range(123))
