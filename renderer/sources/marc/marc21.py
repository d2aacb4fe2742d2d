"""The description in a MARC 21 record, which stores its ISBD punctuation."""

import re
from collections.abc import Callable

from pymarc import Field, Record

from renderer.base.items import Extra
from renderer.sources.item_text import without_isbd
from renderer.sources.marc.scripts import in_both_scripts
from renderer.sources.marc.text import control, filed, first, printed, punctuated, spaced, year_of

TextOf = Callable[[Field], str]

_NAME_CODES = {"00": "abcdq", "10": "abcdn", "11": "acdenq"}
_STANDARD_NUMBER = re.compile(r"\d[\dXx-]+")
_TITLE_MARKS = {"a": " ", "b": " : ", "n": ". ", "p": ". ", "np": ", "}
_IMPRINT_MARKS = {"a": " ; ", "b": " : ", "c": ", "}


def describe(record: Record) -> tuple[dict[str, str], dict[str, str]]:
    tags: dict[str, list[Field]] = {}
    for field in record.fields:
        tags.setdefault(field.tag, []).append(field)

    def every(*wanted: str) -> list[Field]:
        found: list[Field] = []
        for tag in wanted:
            found += tags.get(tag, ())
        return found

    def one(*wanted: str) -> Field | None:
        for tag in wanted:
            if tag in tags:
                return tags[tag][0]
        return None

    def both(field: Field | None, wanted: tuple[str, ...], text_of: TextOf) -> tuple[str, str]:
        forms = [field] if field is not None else []
        if "880" in tags:
            forms += [each for each in tags["880"] if _is_twin(each, field, wanted)]
        return in_both_scripts(map(_bare, map(text_of, forms)))

    # Leader/18 says when the punctuation was left out.
    unpunctuated = str(record.leader)[18:19] in ("c", "n")
    statement, publication = one("245"), _publication(every("260", "264"))
    headings = ("100", "110", "111")
    title, original_title = both(statement, ("245",), lambda each: _title(each, unpunctuated))
    author, original_author = both(one(*headings), headings, _name)
    imprint, original_imprint = both(
        publication, ("260", "264"), lambda each: punctuated(each.subfields, _IMPRINT_MARKS)
    )
    added = [field for field in every("700", "710", "711") if not first(field, "t")]
    named = [(_bare(_name(field)), _is_joint(field)) for field in added]
    values = {
        "title": title,
        "author": author,
        "imprint": imprint,
        "year": year_of(control(record, "008")[7:11], spaced(publication, "c")),
        "record_id": control(record, "001") or _koha_number(every("999")),
    }
    extra = {
        "original_title": original_title,
        "original_author": original_author,
        "original_imprint": original_imprint,
        Extra.FILING_TITLE: _filing_title(statement, title, unpunctuated),
        "uniform_title": _bare(spaced(one("130", "240"), "adfklmnoprs")),
        "responsibility": _bare(spaced(statement, "c")),
        "material_designation": _bare(first(statement, "h")).strip("[]. "),
        "edition": spaced(one("250"), "ab"),
        "numbering": first(one("362"), "a"),
        "extent": spaced(one("300"), "abce"),
        "series": ". ".join(
            _bare(spaced(field, "anpv")) for field in every("490", "440") or every("830")
        ),
        "joint_authors": "; ".join(name for name, is_joint in named if name and is_joint),
        "secondary_authors": "; ".join(name for name, is_joint in named if name and not is_joint),
        "isbn": _standard_number(every("020")),
        "issn": _standard_number(every("022")),
    }
    return values, extra


def _bare(text: str) -> str:
    return without_isbd(printed(text).rstrip("،؛ ")) if text else ""


def _is_twin(alternate: Field, field: Field | None, tags: tuple[str, ...]) -> bool:
    """Whether an 880 holds this field in another script: 880 $6245-02 and 245 $6880-02."""
    link, back = first(alternate, "6"), first(field, "6")
    if field is None:
        return link[:3] in tags
    return link[:3] == field.tag and (not back or link[4:6] == back[4:6])


def _title(field: Field, unpunctuated: bool) -> str:
    if unpunctuated:
        return punctuated(field.subfields, _TITLE_MARKS)
    # Archives' titles may be only a form and dates.
    codes = "abnp" if first(field, "a") else "kfgbnps"
    words = []
    for code, value in field.subfields:
        if code in codes:
            words.append(value.strip())
        elif code == "h" and words:
            # The medium is left out, but the mark after it belongs to what follows.
            mark = value.rpartition("]")[2].strip() if "]" in value else ""
            words[-1] += mark if mark in ".," else f" {mark}"
    return " ".join(words)


def _filing_title(field: Field | None, title: str, unpunctuated: bool) -> str:
    if field is None:
        return ""
    stored = _title(field, unpunctuated)
    filing = filed(stored, field.indicator2)
    return _bare(filing) if filing != printed(stored) and _bare(stored) == title else ""


def _name(field: Field) -> str:
    tag = first(field, "6")[:3] if field.tag == "880" else field.tag
    return spaced(field, _NAME_CODES[tag[1:]])


def _is_joint(field: Field) -> bool:
    """An added entry is a joint author unless it names another role."""
    roles = field.get_subfields("j" if field.tag == "711" else "e", "4")
    return not roles or any(re.fullmatch(r"(joint )?aut(hor)?\W*", role) for role in roles)


def _publication(fields: list[Field]) -> Field | None:
    """Pick the publisher's field, since 264 also holds makers, distributors and copyright dates."""
    return min(
        fields,
        key=lambda each: (each.tag == "264" and each.indicator2 != "1", each.indicator2 == "4"),
        default=None,
    )


def _koha_number(fields: list[Field]) -> str:
    return next((first(f, "c") for f in fields if {s.code for s in f.subfields} == {"c", "d"}), "")


def _standard_number(fields: list[Field]) -> str:
    for field in fields:
        if number := _STANDARD_NUMBER.match(first(field, "a")):
            return number[0]
    return ""
