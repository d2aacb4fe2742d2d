"""ISO 2709, the exchange form of MARC 21 and UNIMARC (.mrc)."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from io import BytesIO
from itertools import islice

from pymarc import Field, Record

from renderer.base.language import _
from renderer.base.problems import Problem, with_flags
from renderer.site.schema.inputs import InputSettings
from renderer.sources import records
from renderer.sources.records import DamagedRecordError, Records, charsets, damaged, kept
from renderer.sources.records.fields import EncodedField
from renderer.sources.records.framing import END_OF_FIELD, LEADER, RawRecord, frame, split_records
from renderer.sources.source import Source
from renderer.sources.text.code_pages import guess_code_page

_SAMPLE_BYTES, _SAMPLE_RECORDS = 1 << 19, 30
_CODE_PAGE = "code page"  # whichever of them fits best
_ASCII_AS_SPACES = bytes.maketrans(bytes(range(128)), b" " * 128)
_DIRECTORY_END = re.compile(rb"(?:[0-9A-Za-z]{3}\d{9}){2}\x1e")


def looks_like(head: bytes) -> bool:
    # A leader alone is not enough: text forms and tables quote leaders too.
    return END_OF_FIELD in head and bool(LEADER.search(head) or _DIRECTORY_END.search(head))


def read_iso2709(source: Source) -> Records:
    chosen = _chosen_charset(source)
    page, usual = ("", chosen) if chosen else _usual_charset(source)
    row, warned = 0, False
    for position, data in split_records(source.rewound()):
        if END_OF_FIELD not in data and not data[:5].isdigit():
            cause = _("{data} bytes at byte {position} are not a record").format(
                data=len(data), position=position
            )
            yield source.problem("error", cause, _("Check that no record is missing."), row + 1)
            continue
        row += 1
        try:
            found = frame(data)
        except DamagedRecordError as error:
            yield damaged(source, row, f"byte {position}", error)
            continue
        if found.miscounted:
            cause = _(
                "record {row} at byte {position} misstates its length, but has all its fields"
            ).format(row=row, position=position)
            yield source.problem("warning", cause, _("Check its text."), row)
        charset = chosen or charsets.evident_charset(data) or _likeliest_charset(found, usual)
        if charset == _CODE_PAGE:
            stated = source.site.read(InputSettings).encoding
            charset = page = stated or page or guess_code_page(_texts([data]))[0]
            if not stated and not (warned and usual == _CODE_PAGE):
                warned = True
                yield _guessed(source, row, found, page)
        if not data.isascii() or not source.notes.encoding:
            source.notes.encoding = charset
        # Where text may be unreadable, every field is decoded to say which.
        is_sound = charsets.is_sound(_whole_text(data, charset))
        build = partial(_record, found, charset)
        yield from kept(source, row, f"byte {position}", build, is_sound)


@lru_cache(maxsize=1)  # it is needed to choose the character set, and then to check the text
def _whole_text(data: bytes, charset: str) -> str:
    return charsets.decode(data, charset)


def _record(found: RawRecord, charset: str) -> Record:
    fields: list[Field] = [EncodedField(tag, content, charset) for tag, content in found.fields]
    return records.make_record(found.data[:24].decode("latin-1"), fields)


def _chosen_charset(source: Source) -> str | None:
    if not source.choices.encoding:
        return None
    charset = charsets.charset_named(source.choices.encoding)
    try:
        fits = charsets.decode(b"a\x1f\xe9", charset).startswith("a\x1f")
    except (LookupError, ValueError):
        fits = False
    if not fits:
        cause = _("'{charset}' is not a character set that these records can be in").format(
            charset=charset
        )
        raise source.mistake(cause, _("Use marc8, iso5426, utf-8 or a code page such as cp1250."))
    return charset


def _candidates(found: RawRecord) -> list[str]:
    """The character sets that a record may be in, starting with the one it claims."""
    tags = {tag for tag, __ in found.fields}
    legacy = ["iso5426", "marc8"] if "200" in tags and "245" not in tags else ["marc8"]
    return ["utf-8", *legacy, _CODE_PAGE] if found.data[9:10] == b"a" else [*legacy, _CODE_PAGE]


def _usual_charset(source: Source) -> tuple[str, str | None]:
    """Guess the file's code page and character set from several records, as one proves little."""
    sample = split_records(BytesIO(source.rewound().read(_SAMPLE_BYTES)))
    doubtful = [data for __, data in sample if not charsets.evident_charset(data)]
    candidates: Counter[str] = Counter()
    for data in islice(doubtful, _SAMPLE_RECORDS):
        with suppress(DamagedRecordError):
            candidates.update(_candidates(frame(data)))
    text = b"".join(doubtful[:_SAMPLE_RECORDS])
    usual = min(candidates, key=lambda charset: _misfit(text, charset), default=None)
    if _is_other_script(text):
        usual = _CODE_PAGE
    return guess_code_page(_texts(doubtful))[0] if usual == _CODE_PAGE else "", usual


def _texts(sample: list[bytes]) -> Iterator[bytes]:
    """The records without their subfields' codes, which would pass for letters of words."""
    return (re.sub(rb"\x1f.", b" ", data) for data in sample)


def _is_other_script(data: bytes) -> bool:
    """Whether whole words lie beyond ASCII. The library sets have only accents there."""
    runs = list(map(len, data.translate(_ASCII_AS_SPACES).split()))
    return b"\x1b" not in data and 2 * sum(run for run in runs if run > 3) > sum(runs)


def _misfit(data: bytes, charset: str) -> int:
    if charset != _CODE_PAGE:
        return charsets.misfit_score(data, charset)
    return min(charsets.misfit_score(data, page) for page in ("cp1252", "cp1250"))


def _likeliest_charset(found: RawRecord, usual: str | None) -> str:
    """The file's usual character set, unless this record is clearly better in another."""
    candidates, data = _candidates(found), found.data
    # Cataloguers misplace diacritics: odd text alone is no reason to leave a library set.
    if _is_other_script(data):
        return _CODE_PAGE
    is_library_set = usual in candidates and usual != _CODE_PAGE
    if usual and is_library_set and "\ufffd" not in _whole_text(data, usual):
        return usual
    return min(candidates, key=lambda each: _misfit(data, each) + 1.5 * (each != usual))


def _guessed(source: Source, row: int, found: RawRecord, page: str) -> Problem:
    tag = next((tag for tag, content in found.fields if not content.isascii()), "LDR")
    cause = _(
        "record {row} is not in a MARC character set (see field {tag}); "
        "such records were read as {encoding}"
    ).format(row=row, tag=tag, encoding=page.replace("cp125", "Windows-125"))
    advice = with_flags(_("If accents are wrong, name the right character set with {--encoding}."))
    return source.problem(
        "warning",
        cause,
        advice,
        row,
    )
