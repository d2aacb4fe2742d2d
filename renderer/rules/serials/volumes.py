"""A serial's volume, as binding and holdings both see it, and the numbers that it goes by.

Each puts records into volumes in its own way, because they ask different things. Binding asks
which one book a loose issue will be sewn into, so v.12/13:no.4/1 goes with v.12 alone. Holdings
asks which volumes a record is evidence for, so that issue counts in both, as a bound v.1-5 does
in five.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, TypeVar

from renderer.base.text.roman import in_figures

LONGEST_RANGE = 5000
_NUMBERS = re.compile(r"([0-9]{1,9})[a-z]{0,3}(?:.*[-/]([0-9]{1,9})[a-z]{0,3})?")
_MOST_COMBINED = 400
NUMBER_PAIR = re.compile(r"([0-9]{1,9})[/-]([0-9]{1,9})")
Record = TypeVar("Record")


@dataclass
class Volume(Generic[Record]):
    """The records of one volume, or of one year where a title has no volumes."""

    number: str
    level: str  # "a", or "i" where the number is a year
    records: list[Record] = field(default_factory=list)


@lru_cache(maxsize=4096)
def as_range(text: str) -> range:
    """Expand a number, a combined number or a range into all the numbers that it stands for."""
    found = _NUMBERS.fullmatch(in_figures(text[:100]))
    if not found:
        return range(0)
    first, last = int(found[1]), int(found[2] or found[1])
    return range(first, (last if 0 <= last - first <= LONGEST_RANGE else first) + 1)


@lru_cache(maxsize=4096)
def numbers_in(value: str) -> tuple[str, ...]:
    """List the numbers in a combined number or a range: 3/4 is 3 and 4, and 1-3 is 1, 2 and 3."""
    if NUMBER_PAIR.fullmatch(value) and 1 < len(as_range(value)) <= _MOST_COMBINED:
        return tuple(map(str, as_range(value)))
    if "," in value:
        return tuple(part for each in value.split(",") for part in numbers_in(each))
    return tuple(each.strip().lstrip("0").casefold() or "0" for each in re.split("[/-]", value))


@lru_cache(maxsize=4096)
def in_number_order(text: str) -> tuple[str, ...]:
    """Make a sort key by which 9 comes before 10."""
    words = re.findall(r"[0-9]+|[^\W\d_]+", text.casefold())
    return tuple(word.zfill(12) if word.isdigit() else word for word in words)
