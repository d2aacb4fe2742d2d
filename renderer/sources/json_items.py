"""Read items from JSON: flat objects, bare strings, or the replies of Alma, FOLIO and Koha."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice

from renderer.base.items import Extra
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.source import Entries, Source
from renderer.sources.systems import alma, folio, koha
from renderer.sources.systems.replies import Reply, error_reply
from renderer.sources.tables.header_row import Row
from renderer.sources.tables.headers import no_known_column, read_headers
from renderer.sources.tables.lists import read_list
from renderer.sources.tables.rows import Record, items_from_records
from renderer.sources.text.json import iter_json

_SYSTEMS = {alma: "Alma", folio: "FOLIO", koha: "Koha"}
_SAMPLE = 100


def read_json(source: Source) -> Entries:
    head = [each[1] for each in islice(iter_json(source), _SAMPLE) if not isinstance(each, Problem)]
    strings = [value for value in head if isinstance(value, str) and value.strip()]

    if len(strings) > sum(isinstance(value, Mapping) for value in head):
        yield from read_list(source, strings, _listed(source))
    else:
        yield from items_from_mappings(source, lambda: _objects(source))


def _objects(source: Source) -> Iterator[tuple[int, Reply] | Problem]:
    for each in iter_json(source):
        if isinstance(each, Problem):
            yield each
        else:
            row, value = each
            yield from (_row(source, row, item) for item in koha.embedded_items(value) or [value])


def _listed(source: Source) -> Iterator[Row | Problem]:
    for each in iter_json(source):
        if isinstance(each, Problem):
            yield each
        elif isinstance(each[1], str):
            yield Row(each[0], [each[1]])
        else:
            yield _not_an_item(source, *each)


def _not_an_item(source: Source, row: int, value: object) -> Problem:
    cause = _("{value} is not read as an item").format(
        value=json.dumps(value, ensure_ascii=False)[:60]
    )
    advice = _('Write every item as an object, such as {"barcode": "31234"}.')
    return source.problem("error", cause, advice, row)


def _row(source: Source, row: int, value: object) -> tuple[int, Reply] | Problem:
    """Turn any record into a flat object. A system's item takes the shape of Shelfprint's own."""
    if not isinstance(value, Mapping):
        return _not_an_item(source, row, value)
    if value == {"total_record_count": "0"}:
        return source.problem("error", _("this reply from Alma lists no items"))
    stated = (source.choices.format or "").lower()
    forced = next((each for each, name in _SYSTEMS.items() if name.lower() == stated), None)
    system = forced or next((each for each in _SYSTEMS if each.is_item(value)), None)
    if system:
        if system is alma:
            values, extra = alma.item_values(value, alma.prefers_holding(source.site))
        else:
            values, extra = system.item_values(value)
        if values:
            source.notes.format, source.notes.is_reply = _SYSTEMS[system].lower(), True
            return row, {**values, "extra": extra}
    for each in _SYSTEMS:
        if error := each.error_text(value):
            # FOLIO and Koha both answer with "errors", so only Alma can be named for sure.
            return error_reply(source, "Alma" if each is alma else _("the library system"), error)
    if system:
        return source.problem(
            "error",
            _("this has none of {system}'s item fields").format(system=_SYSTEMS[system]),
            row=row,
        )
    return row, value


def items_from_mappings(
    source: Source, rows: Callable[[], Iterable[tuple[int, Mapping[str, object]] | Problem]]
) -> Entries:
    """The items of flat objects. `rows` may be called again, for a pass over the dates."""
    headers = read_headers(source, keeps_own_names=True)

    def records() -> Iterable[Record | Problem]:
        return (each if isinstance(each, Problem) else _as_record(source, *each) for each in rows())

    keys: dict[str, None] = {}
    for record in records():
        if not isinstance(record, Problem):
            _row, names, _cells, _extra = record
            if any(map(headers.is_known, names)):
                break
            keys |= dict.fromkeys(names[: max(0, 100 - len(keys))])
    else:
        if keys:
            raise no_known_column(source, list(keys))
    yield from items_from_records(source, headers, records)


def _as_record(source: Source, row: int, values: Mapping[str, object]) -> Record | Problem:
    nested = given if isinstance(given := values.get("extra"), dict) else {}
    if not isinstance(values.get(Extra.SPINE_LINES) or nested.get(Extra.SPINE_LINES) or "", str):
        cause = _("'{name}' must be text").format(name=Extra.SPINE_LINES)
        return source.problem("error", cause, _("Put a line break after each line."), row)
    keys = tuple(
        key
        for key, value in values.items()
        if not (key == "extra" and isinstance(value, dict))
        and not (key == "spine" and isinstance(value, list))
    )
    extra = {str(key): _as_text(value) for key, value in nested.items()}
    return row, keys, [_as_text(values[key]) for key in keys], extra


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return "; ".join(filter(None, map(_as_text, value)))
    if isinstance(value, dict):
        named = next(filter(None, map(value.get, ("name", "value", "desc"))), None)
        return _as_text(named or json.dumps(value, ensure_ascii=False, default=str))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
