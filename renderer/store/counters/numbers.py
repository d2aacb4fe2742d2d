"""Counters and inventory pools. A number is on disk before anyone is told it."""

import hashlib
import re
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

import sqlalchemy as sql

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.numbering import shelf_marks as marks
from renderer.rules.numbering.ranges import check_length
from renderer.rules.numbering.requests import NumberRequest, counter_name
from renderer.site import Site
from renderer.store.counters.allocator import NumberAllocator
from renderer.store.counters.tables import (
    IN_USE,
    Number,
    counter_transaction,
    counters,
    given,
    keyed_requests,
    number_from,
    pools,
    where_equal,
)
from renderer.store.database import Database

HIGHEST_IN_POOL = 999_999_999
WIDEST = 15


class Requester(NamedTuple):
    user: str
    key: str | None = None  # the same key and requests get the same numbers
    is_preview: bool = False
    refuses_given: bool = False  # a typed mark that another item has raises AlreadyGivenError


class AlreadyGivenError(Exception):
    """A typed mark belongs to the items with these barcodes, so nothing was taken."""

    def __init__(self, mark: Number, barcodes: set[str]) -> None:
        self.mark, self.barcodes = mark, barcodes


class Counter(NamedTuple):
    kind: str
    library: str
    name: str
    last: int
    prefix: str
    width: int


class Pool(NamedTuple):
    library: str
    series: str
    size: int
    free: int


def take_numbers(
    database: Database, site: Site, requests: Sequence[NumberRequest], requester: Requester
) -> list[Number]:
    """Take a number for each request that needs one: all of them, or none."""
    if requester.key == "":
        raise ShelfprintError(_("the key is empty"))
    key, fingerprint = _digest([requester.user, requester.key]), _digest(list(requests))
    with counter_transaction(database) as connection:
        if requester.key and (numbers := _given_before(connection, key, fingerprint)) is not None:
            return numbers
        allocator, numbers = NumberAllocator(connection, site, requester.user, requests), []
        for request in requests:
            try:
                if request.is_passing:
                    allocator.catch_up_with(request)
                else:
                    numbers.append(allocator.draw(request))
            except ShelfprintError as error:
                if error.file or not request.file:
                    raise
                place = request.file, request.row
                raise ShelfprintError(error.cause, error.advice, *place) from None
        for number in numbers if requester.refuses_given else ():
            if barcodes := _other_holders(connection, number):
                raise AlreadyGivenError(number, barcodes)
        if requester.key:
            ids = [number.id for number in numbers]
            row = {"key": key, "fingerprint": fingerprint, "given": ids}
            connection.execute(keyed_requests.insert(), row)
        if requester.is_preview:
            connection.rollback()
    return numbers


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()


def _given_before(connection: sql.Connection, key: str, fingerprint: str) -> list[Number] | None:
    if not (first := connection.execute(keyed_requests.select().filter_by(key=key)).first()):
        return None
    advice = _("Use a new key.")
    if first.fingerprint != fingerprint:
        raise ShelfprintError(_("this key was used for other numbers"), advice)
    rows = [connection.execute(given.select().filter_by(id=id)).one() for id in first.given]
    if any(row.state not in IN_USE for row in rows):
        raise ShelfprintError(_("a number given for this key has since been released"), advice)
    return [number_from(row, is_repeat=True) for row in rows]


def give_back(database: Database, barcodes: Sequence[Number]) -> None:
    """Undo a run that nobody has seen. If the counter has gone on since, it leaves a gap."""
    first, last = barcodes[0], barcodes[-1]
    run = given.c.id.between(first.id, last.id)
    counter = where_equal(counters, kind="named", name=last.counter, highest_drawn=last.number)
    back = {"last": first.number - 1, "highest_drawn": first.number - 1}
    with counter_transaction(database) as connection:
        winding = counters.update().where(counter, counters.c.last == last.number).values(back)
        if connection.execute(winding).rowcount:
            connection.execute(given.delete().where(run))
        else:
            connection.execute(given.update().where(run).values(state="unused"))


def set_counter(
    database: Database,
    counter: str,
    last: int,
    library: str = "",
    format: str = "",
    prefix: str | None = None,
    width: int | None = None,
) -> Counter:
    """Make or move the counter that "ABD ?", "?" or a name stands for."""
    place = _counter_key(*map(marks.tidy_mark, (counter, library, format)))
    if place["kind"] != "named" and (prefix or width):
        raise ShelfprintError(_("only a named counter has a prefix and a width"))
    look = {"prefix": prefix and marks.tidy_mark(prefix), "width": width}
    values = {"last": last} | {name: value for name, value in look.items() if value is not None}
    it = where_equal(counters, **place)
    with counter_transaction(database) as connection:
        if place["kind"] == "named":
            _check_name_is_free(connection, pools, name=place["name"])
        drawn = connection.scalar(sql.select(counters.c.highest_drawn).where(it))
        if drawn is None:
            if "?" not in counter and not (prefix or width):
                _check_is_no_shelf_mark(connection, place["name"])
            new = {"highest_drawn": 0, "prefix": "", "width": 0}
            connection.execute(counters.insert().values(new | place | values))
        elif last < drawn:
            cause = _("the counter has already given {number}, and cannot be set below it")
            raise ShelfprintError(cause.format(number=drawn), field="last")
        else:
            connection.execute(counters.update().where(it).values(values))
        return Counter(*connection.execute(_COUNTERS.where(it)).one())


def _counter_key(text: str, library: str, format: str) -> dict[str, str]:
    library, format = marks.caseless(library), marks.caseless(format)
    if text == "?":
        if not (library or format):
            raise ShelfprintError(_("a closed-stack counter needs a library, a format or both"))
        return {"kind": "closed-stack", "library": library, "name": format}
    if format:
        raise ShelfprintError(_("a format or USIG goes only with a closed-stack mark, '?'"))
    if "?" in text[1:]:
        return {"kind": "shelf-mark", "library": library, "name": marks.asked_mark(text).prefix}
    name = counter_name(text)
    if library:
        advice = _("For a running shelf mark, write '{name} ?'.").format(name=name)
        raise ShelfprintError(_("a named counter serves every library"), advice, field="library")
    return {"kind": "named", "library": "", "name": name}


def _check_is_no_shelf_mark(connection: sql.Connection, name: str) -> None:
    """Refuse to make a named counter ABD for someone who surely meant to move "ABD ?"."""
    running = where_equal(counters, kind="shelf-mark", name=name)
    if connection.scalar(sql.select(sql.exists().where(running))):
        cause = _("{name} is the prefix of a running shelf mark, so nothing was set")
        advice = _("Write '{name} ?' to set that, or '?{name}' for an inventory number.")
        raise ShelfprintError(cause.format(name=name), advice.format(name=name))


def _check_name_is_free(connection: sql.Connection, table: sql.Table, **values: str) -> None:
    """Refuse one name for both a counter and a pool, as "?NAME" could mean either."""
    if connection.scalar(sql.select(sql.exists().where(where_equal(table, **values)))):
        cause = _("a counter and a pool cannot both be named '{name}'")
        raise ShelfprintError(cause.format(name=values["name"]))


def add_to_pool(
    database: Database, site: Site, series: str, first: int, last: int, library: str = ""
) -> int:
    """Add a range to a pool, and say how many numbers were new. The others stay as they are."""
    pool = {"library": marks.caseless(marks.tidy_mark(library)), "name": counter_name(series)}
    if last < first:
        cause = _("the range '{range}' is reversed").format(range=f"{first}..{last}")
        raise ShelfprintError(cause, _("Put the lower number first."), field="last")
    check_length(last - first + 1, site)
    with counter_transaction(database) as connection:
        _check_name_is_free(connection, counters, kind="named", name=pool["name"])
        known = sql.select(pools.c.number).filter_by(**pool)
        had = set(connection.scalars(known.where(pools.c.number.between(first, last))))
        if new := [number for number in range(first, last + 1) if number not in had]:
            connection.execute(pools.insert(), [pool | {"number": n, "is_free": True} for n in new])
    return len(new)


def release(database: Database, value: str, recover: bool = False) -> Number:
    """Take a pool number from its item. Only a recovered one is given again."""
    value = marks.caseless(marks.tidy_mark(value))
    latest = given.select().filter_by(kind="pool", value=value).order_by(given.c.id.desc())
    with counter_transaction(database) as connection:
        if not (row := connection.execute(latest.limit(1)).first()):
            raise ShelfprintError(_("no pool has given '{value}'").format(value=value))
        state = "recovered" if recover else "released"
        connection.execute(given.update().filter_by(id=row.id).values(state=state))
        it = where_equal(pools, library=row.library, name=row.name, number=row.number)
        connection.execute(pools.update().where(it).values(is_free=recover))
    return number_from(row)._replace(state=state)


_COUNTERS = sql.select(*(counters.c[name] for name in Counter._fields))


def list_counters(database: Database) -> list[Counter]:
    return sorted(Counter(*row) for row in database.rows(_COUNTERS))


def list_pools(database: Database) -> list[Pool]:
    pool = (pools.c.library, pools.c.name)
    query = sql.select(*pool, sql.func.count(), sql.func.count().filter(pools.c.is_free))
    return sorted(Pool(*row) for row in database.rows(query.group_by(*pool)))


def _other_holders(connection: sql.Connection, mark: Number) -> set[str]:
    """The barcodes, perhaps empty, of those who were given a mark before it was typed in now."""
    if mark.state != "entered" or mark.is_repeat:
        return set()
    alike = where_equal(given, kind=mark.kind, name=mark.counter, number=mark.number)
    rows = connection.execute(given.select().where(alike, given.c.state.in_(IN_USE)))
    return {
        row.barcode
        for row in rows
        if row.id != mark.id and _squeezed(row.value) == _squeezed(mark.value)
        if is_another_item(mark, row.library, row.barcode)
    }


def is_another_item(mark: Number, library: str, barcode: str) -> bool:
    """Whether an item may share a shelf with the one that this mark is for, and is not that one."""
    shares_shelves = library in (mark.library, "") or not mark.library
    return shares_shelves and (not barcode or barcode != mark.barcode)


def _squeezed(mark: str) -> str:
    return re.sub(r"\s|(?<![0-9])0+(?=[0-9])", "", marks.caseless(mark))


def given_numbers(
    database: Database, since: date | None = None, latest: int | None = None
) -> list[Number]:
    """List the numbers given, oldest first: all, those since a local day, or the latest few."""
    query = given.select().order_by(given.c.id.desc()).limit(latest)
    if since and since.year > 1970:
        query = query.where(given.c.given_at >= datetime.combine(since, time()).timestamp())
    return list(map(number_from, reversed(database.rows(query))))
