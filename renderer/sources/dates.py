"""Read dates as people and library systems write them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from renderer.base.text.months import period_code
from renderer.base.text.roman import from_roman

_EMPTY = re.compile(r"[0\s./:–—-]*|n/?a|null|none|\\n")
_TIME = re.compile(
    r"(?:t|,?\s+(?:at |ore )?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?"
    r"\s*(?:[a-z]{1,4})?(?:[+-]\d\d:?(?:\d\d)?)?$|(?<=\d)(?:z|[+-]\d\d:\d\d)$"
)
_PADDING = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|[°º]|-j?[áé]n|[年月日년월일])|\b(?:of|del?)\b"
    r"|^(?:mon|tue|wed|thu|fri|sat|sun|lun|marted|mer|gio|ven|sab|dom)[^\W\d]*"
    r"|\b(?:hétfő|kedd|szerda|csütörtök|péntek|szombat|vasárnap)$"
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


class AmbiguousDateError(ValueError):
    """The date is one day with the day first, and another with the month first."""


def read_date(value: str | date, order: str | None = None) -> date | None:
    """Parse a date. A blank gives None, and anything else raises ValueError."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    readings = date_readings(value)
    if len(set(readings.values())) > 1:
        if order is None:
            raise AmbiguousDateError(value)
        return readings[order]
    return next(iter(readings.values()), None)


def date_readings(text: str) -> dict[str, date]:
    """The date under each order that can read it; under "ymd" where order is not in question."""
    if len(text) == 10 and text[4] == text[7] == "-" and text[0] != "0":
        return {"ymd": date.fromisoformat(text)}
    text = " ".join(text.lower().split()).removeprefix("=").strip("'\"")
    if _EMPTY.fullmatch(text):
        return {}
    if len(text) > 80:
        raise ValueError(text)
    if re.fullmatch(r"(?:1[5-9]|2[01])\d{6}(?:\d{4}|\d{6,7}(?:\.\d)?)?z?", text):
        return {"ymd": date(int(text[:4]), int(text[4:6]), int(text[6:8]))}
    if re.fullmatch(r"[2-5]\d{4}(?:[.,]\d+)?", text):  # a date cell that lost its format
        return {"ymd": _SPREADSHEET_EPOCH + timedelta(int(text[:5]))}
    # Unpacking refuses whatever has not three parts.
    first, second, third = re.findall(r"\d+|[^\W\d]+", _PADDING.sub(" ", _TIME.sub("", text)))
    if len(first) == 4 and first.isdigit():
        return {"ymd": _date(first, second, third)}
    if not first.isdigit():
        return {"ymd": _date(third, first, second)}
    if not second.isdigit():
        return {"ymd": _date(third, second, first)}
    return _either_order(first, second, third)


def _either_order(first: str, second: str, year: str) -> dict[str, date]:
    readings = {}
    for order, month, day in (("dmy", second, first), ("mdy", first, second)):
        with suppress(ValueError):
            readings[order] = _date(year, month, day)
    if not readings:
        raise ValueError(f"{first}/{second}/{year}")
    return readings


def _date(year: str, month: str, day: str) -> date:
    if len(year) not in (2, 4) or len(day) > 2 or (month.isdigit() and len(month) > 2):
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    number = period_code(month) or from_roman(month) or int(month)
    return date(century + int(year), number, int(day))
