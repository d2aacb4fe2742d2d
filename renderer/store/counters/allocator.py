"""Draw shelf marks, inventory numbers and barcodes, inside a counter transaction."""

import json
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import count
from typing import Any

import sqlalchemy as sql

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.rules.numbering import shelf_marks as marks
from renderer.rules.numbering.checksums import read_checksums
from renderer.rules.numbering.requests import NumberRequest, whole_mark
from renderer.site import Site
from renderer.site.schema.cataloguing import NumberSettings
from renderer.store.catalogue import tables as catalogue
from renderer.store.counters.tables import (
    IN_USE,
    Number,
    counters,
    given,
    number_from,
    pools,
    where_equal,
)

# Built once: a long run would otherwise keep the database's one writer for seconds.
_ADD = given.insert().returning(given)
_CHANGE = counters.update().filter_by(
    kind=sql.bindparam("of_kind"), library=sql.bindparam("of_library"), name=sql.bindparam("named")
)
_ITEMS = sql.select(catalogue.versions.c.details).where(catalogue.as_of(sql.bindparam("load")))
_BY_BARCODE, _BY_CALL_NUMBER = (
    _ITEMS.where(catalogue.versions.c[name] == sql.bindparam("key"))
    for name in ("barcode_key", "call_number_key")
)


class NumberAllocator:
    """Draws the numbers for one batch of requests."""

    def __init__(
        self, connection: sql.Connection, site: Site, user: str, requests: Sequence[NumberRequest]
    ) -> None:
        self._connection, self._site, self._user = connection, site, user
        self._load = connection.scalar(catalogue.LAST_LOAD_ID)
        self._create_barcode: Callable[[str], str] | None = None
        running = [each for each in requests if each.kind == "shelf-mark"]
        self._prefixes: defaultdict[str, set[str]] = defaultdict(set)
        self._libraries: defaultdict[str, set[str]] = defaultdict(set)  # with a counter, by prefix
        for counter in self._rows(counters, kind="shelf-mark") if running else ():
            self._prefixes[counter.library].add(counter.name)
            self._libraries[counter.name].add(counter.library)
        for each in running:
            before, asks, __ = each.text.partition("?")
            self._prefixes[each.library].update([marks.caseless(before)] if asks else [])
        # A "?" must not take a number that a later item of the batch already has.
        self._spoken_for = {
            (each.library, mark.prefix, mark.number)
            for each in running
            if "?" not in each.text
            for mark in marks.numbered_marks(each.text, self._prefixes[each.library])
        }

    def draw(self, request: NumberRequest) -> Number:
        kinds = {
            "shelf-mark": self._shelf_mark,
            "closed-stack": self._closed_stack,
            "inventory": self._inventory,
            "barcode": self._barcode,
        }
        return kinds[request.kind](request)

    def catch_up_with(self, request: NumberRequest) -> None:
        """Move a counter up to an item's finished mark. Other call numbers make no counter."""
        if marks.numbered_marks(request.text, self._prefixes[request.library]):
            self._shelf_mark(request)

    def _shelf_mark(self, request: NumberRequest) -> Number:
        library, text = request.library, request.text
        prefixes = self._prefixes[library]
        mark = marks.asked_mark(text) if "?" in text else marks.numbered_mark(text, prefixes)
        prefixes.add(name := mark.prefix)
        asked = f"{name} ?" if mark.number is None else text
        if earlier := self._earlier(request, asked=asked):
            value = mark.numbered(earlier.number) if mark.number is None else text  # a new suffix
            self._connection.execute(given.update().filter_by(id=earlier.id).values(value=value))
            return earlier._replace(value=value)
        if mark.number is not None and (earlier := self._earlier(request, value=text)):
            return earlier
        counter = self._counter("shelf-mark", library, name) or self._new_counter(library, name)
        if mark.number is not None:
            self._change(counter, last=max(mark.number, counter.last))
            return self._record(request, name, mark.number, text, asked, state="entered")

        def is_taken(number: int) -> bool:
            return self._is_shelved(library, f"{mark.before}{number}") or any(
                (each, name, number) in self._spoken_for
                or self._was_given(kind="shelf-mark", library=each, name=name, number=number)
                for each in (library, *self._sharing(library, name))
            )

        number = self._advance(counter, is_taken, 0 if library else self._last_shared("", name))
        return self._record(request, name, number, mark.numbered(number), asked)

    def _sharing(self, library: str, prefix: str) -> set[str]:
        """The other counters whose marks may stand on this shelf: no library may mean any."""
        return {each for each in self._libraries[prefix] - {library} if not (each and library)}

    def _last_shared(self, library: str, prefix: str) -> int:
        others = self._sharing(library, prefix)
        return max((self._counter("shelf-mark", each, prefix).last for each in others), default=0)

    def _closed_stack(self, request: NumberRequest) -> Number:
        library, format = request.library, marks.caseless(request.format)
        asked = json.dumps([request.text, format, marks.caseless(request.usig)])
        if earlier := self._earlier(request, asked=asked):
            return earlier
        places = marks.stack_counters(library, format)
        found = (self._counter("closed-stack", *place) for place in places)
        if not (counter := next(filter(None, found), None)):
            cause = _("no closed-stack counter serves library '{library}' and format '{format}'")
            advice = _("Set one up, or name another counter, as in 'ABD ?' or '?NAME'.")
            raise ShelfprintError(cause.format(library=library, format=format), advice)
        pattern = self._site.read(NumberSettings).closed_stack_pattern

        def written(number: int) -> str:
            return marks.stack_mark(pattern, number, format, request.usig)

        if request.text != "?":
            number = int(request.text)
            self._change(counter, last=max(number, counter.last))
            return self._record(request, format, number, written(number), asked, state="entered")

        def is_taken(number: int) -> bool:
            """It may be, by the counter that served this library and format before."""
            return self._was_given(
                kind="closed-stack", library=library, name=format, number=number
            ) or self._is_shelved(library, written(number))

        number = self._advance(counter, is_taken)
        return self._record(request, format, number, written(number), asked)

    def _inventory(self, request: NumberRequest) -> Number:
        name = request.text
        if not (counter := self._counter("named", "", name)):
            return self._from_pool(request)
        if earlier := self._earlier(request, asked=name, library=None):
            return earlier
        number = self._advance(counter, lambda number: self._was_written(counter, number))
        return self._record(request, name, number, _prefixed_number(counter, number), name)

    def _from_pool(self, request: NumberRequest) -> Number:
        library, name = request.library, request.text
        pool = where_equal(pools, library=library, name=name)
        if not self._connection.scalar(sql.select(sql.exists().where(pool))):
            cause = _("there is no counter '{name}', nor such a pool in library '{library}'")
            advice = self._did_you_mean(name)
            raise ShelfprintError(cause.format(name=name, library=library), advice)
        if earlier := self._earlier(request, kind="pool", library=None):
            if (earlier.library, earlier.counter) == (library, name):
                return earlier
            cause = _("item {barcode} has the pool number {value}, which is never changed")
            raise ShelfprintError(cause.format(**earlier._asdict()), _("Release it first."))
        free = sql.select(pools.c.number).where(pool, pools.c.is_free == sql.true())
        number = self._connection.scalar(free.order_by(pools.c.number).limit(1))
        if number is None:
            cause = _("the pool '{name}' of library '{library}' has too few numbers left")
            advice = _("No number was taken. Add a range to the pool.")
            raise ShelfprintError(cause.format(name=name, library=library), advice)
        taken = pools.update().where(pool, pools.c.number == number).values(is_free=False)
        self._connection.execute(taken)
        value = marks.pool_number(library, name, number)
        return self._record(request, name, number, value, name, kind="pool")

    def _barcode(self, request: NumberRequest) -> Number:
        name = request.text
        if not (counter := self._counter("named", "", name)):
            advice = self._did_you_mean(name) or _("Make it under Cataloguer > Numbers.")
            raise ShelfprintError(_("there is no counter '{name}'").format(name=name), advice)
        create = self._create_barcode = self._create_barcode or read_checksums(self._site).create

        def is_taken(number: int) -> bool:
            """It may be, by another counter with the same prefix."""
            if counter.width and len(str(number)) > counter.width:
                cause = _("the counter '{name}' has too few numbers of {width} digits left").format(
                    name=name, width=counter.width
                )
                raise ShelfprintError(cause, _("No number was taken."))
            value = create(_prefixed_number(counter, number))
            catalogued = self._catalogued(_BY_BARCODE, key=catalogue.barcode_key(value))
            return self._was_given(value=value) or bool(catalogued)

        number = self._advance(counter, is_taken)
        return self._record(request, name, number, create(_prefixed_number(counter, number)), name)

    def _counter(self, kind: str, library: str, name: str) -> Any:
        return next(iter(self._rows(counters, kind=kind, library=library, name=name)), None)

    def _rows(self, table: sql.Table, **values: object) -> Sequence[Any]:
        return self._connection.execute(_selecting(table, *values), values).all()

    def _did_you_mean(self, name: str) -> str:
        named = sql.select(counters.c.name).filter_by(kind="named")
        return did_you_mean(name, self._connection.scalars(named))

    def _new_counter(self, library: str, prefix: str) -> Any:
        """Make a prefix's counter, standing at the highest such mark in the catalogue."""
        columns, start = catalogue.versions.c, catalogue.call_number_key(prefix).rstrip(b".")
        starts_so = columns.call_number_key.between(start, start + b"\xff")
        has_it_apart = columns.call_number_key.between(b"0", b":") & columns.details.icontains(
            f'"prefix":{json.dumps(prefix)}', autoescape=True
        )
        numbers = (
            mark.number or 0
            for item in self._catalogued(_ITEMS.where(starts_so | has_it_apart), library)
            for mark in marks.numbered_marks(whole_mark(item), [prefix])
        )
        new = {"kind": "shelf-mark", "library": library, "name": prefix, "prefix": "", "width": 0}
        last = max([self._last_shared(library, prefix), *numbers])
        self._libraries[prefix].add(library)
        adding = counters.insert().values(**new, last=last, highest_drawn=0)
        return self._connection.execute(adding.returning(counters)).one()

    def _catalogued(self, query: sql.Select[Any], library: str = "", **values: bytes) -> list[Item]:
        """Find catalogued items of a library. One that names no library may be of any."""
        if self._load is None:
            return []
        found = self._connection.scalars(query, {"load": self._load, **values})
        items = map(catalogue.item_from, found)
        return [
            each for each in items if not library or marks.caseless(each.library) in (library, "")
        ]

    def _is_shelved(self, library: str, mark: str) -> bool:
        return bool(self._catalogued(_BY_CALL_NUMBER, library, key=catalogue.call_number_key(mark)))

    def _was_given(self, **values: object) -> bool:
        return bool(self._rows(given, **values))

    def _was_written(self, counter: Any, number: int) -> bool:
        """Whether the counter gave this text before, as it may have under another prefix."""
        rows = self._rows(given, value=_prefixed_number(counter, number))
        return any(row.name == counter.name for row in rows)

    def _earlier(self, request: NumberRequest, **values: str | None) -> Number | None:
        """What this item was given before. None stands for any value."""
        if not request.barcode:
            return None
        wanted = {"kind": request.kind, "library": request.library, **values}
        # Sifted here, lest the database choose to walk a counter's whole index.
        for row in self._rows(given, barcode=request.barcode):
            if row.state in IN_USE and all(v in (None, getattr(row, k)) for k, v in wanted.items()):
                return number_from(row, is_repeat=True)
        return None

    def _advance(self, counter: Any, is_taken: Callable[[int], bool], above: int = 0) -> int:
        number: int = next(
            each for each in count(max(counter.last, above) + 1) if not is_taken(each)
        )
        if number > marks.HIGHEST:
            raise ShelfprintError(_("the counter has reached its highest number"))
        self._change(counter, last=number, highest_drawn=number)
        return number

    def _change(self, counter: Any, **values: int) -> None:
        which = {"of_kind": counter.kind, "of_library": counter.library, "named": counter.name}
        self._connection.execute(_CHANGE, which | values)

    def _record(
        self, request: NumberRequest, name: str, number: int, value: str, asked: str, **more: str
    ) -> Number:
        row = {
            "kind": request.kind,
            "library": request.library,
            "barcode": request.barcode,
            "name": name,
            "number": number,
            "value": value,
            "asked": asked,
            "given_at": time.time(),
            "given_by": self._user,
            "state": "given",
            **more,
        }
        return number_from(self._connection.execute(_ADD, row).one())


@cache
def _selecting(table: sql.Table, *names: str) -> sql.Select[Any]:
    return table.select().filter_by(**{name: sql.bindparam(name) for name in names})


def _prefixed_number(counter: Any, number: int) -> str:
    return f"{counter.prefix}{str(number).zfill(counter.width)}"
