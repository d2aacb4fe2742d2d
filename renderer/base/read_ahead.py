"""Let one stage of a stream do several things before the next stage has its turn."""

from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
_AHEAD = 50


def read_ahead(things: Iterator[T]) -> Iterator[T]:
    """The same things, fetched many at a time. A processor is quicker when it repeats one step."""
    while True:
        batch: list[T] = []
        try:
            batch.extend(islice(things, _AHEAD))
        except Exception:
            yield from batch  # what came before a fault is still read
            raise
        if not batch:
            return
        yield from batch
