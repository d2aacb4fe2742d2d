"""Aleph sequential: a field to a line, as in `000000794 24514 L $$aThe title`."""

import re
from dataclasses import dataclass, field

from pymarc import Record

from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.records import Records, damaged, kept, make_record
from renderer.sources.records.fields import control_field, data_field, is_control, split_subfields
from renderer.sources.records.lines import numbered_lines
from renderer.sources.source import Source

_LINE = re.compile(r"([0-9]{9}) ([0-9A-Za-z]{3})(..) [A-Za-z0-9](?: (.*)|$)")
_NUMBER = re.compile(r"[0-9]{9}(?= |$)")
_CONTINUATION = re.compile(r"\$\$9\^(?:\^\$\$.|(?=\$\$))")


@dataclass
class _Draft:
    number: str = ""  # the system number
    row: int = 0
    fields: list[tuple[str, str, list[str]]] = field(default_factory=list)  # text in pieces
    openers: set[str] = field(default_factory=set)  # which of FMT and LDR it has had
    bad_line: int = 0

    def add(self, tag: str, indicators: str, text: str) -> None:
        if tag in ("FMT", "LDR"):
            self.openers.add(tag)
        # `$$9^` goes on with the next subfield, `$$9^^$$a` with the rest of the same one.
        continuation = _CONTINUATION.match(text)
        if continuation and self.fields and self.fields[-1][0] == tag:
            pieces = self.fields[-1][2]
            if pieces[-1].endswith("^"):
                pieces[-1] = pieces[-1][:-1] + " "
            pieces.append(text[continuation.end() :])
        else:
            self.fields.append((tag, indicators, [text]))


def looks_like(head: str) -> bool:
    lines = [line for line in re.split(r"[\r\n]+", head.lstrip("\ufeff")) if line.strip()]
    fields = [match for line in lines if (match := _LINE.match(line))]
    return 2 * len(fields) >= len(lines) and any(
        match[2] in ("FMT", "LDR") or (match[4] or "").startswith("$$") for match in fields
    )


def read_sequential(source: Source) -> Records:
    draft = _Draft()
    stray = 0  # the first of the lines just read that have no system number
    for entry in numbered_lines(source):
        if isinstance(entry, Problem):
            yield entry
            continue
        line, text = entry
        number = _NUMBER.match(text)
        if not number:
            stray = stray or (line if text.strip() else 0)
            continue
        parts = _LINE.match(text)
        if number[0] != draft.number or (parts and parts[2] in draft.openers):
            yield from _finished(source, draft, stray)
            draft, stray = _Draft(number[0], draft.row + 1), 0
        draft.bad_line = draft.bad_line or stray or (0 if parts else line)
        stray = 0
        if parts:
            draft.add(parts[2], parts[3], parts[4] or "")
    yield from _finished(source, draft, stray)


def _finished(source: Source, draft: _Draft, stray: int) -> Records:
    if draft.bad_line:
        yield damaged(source, draft.row, f"line {draft.bad_line}", _("the line is not a field"))
    elif draft.row:
        yield from kept(
            source,
            draft.row,
            _("system number {number}").format(number=draft.number),
            lambda: _record(draft),
        )
    if stray:
        cause = _("the text at line {stray} belongs to no record").format(stray=stray)
        advice = _("Each line must start with a system number of nine digits.")
        yield source.problem("error", cause, advice, draft.row or 1)


def _record(draft: _Draft) -> Record:
    leader, fields = "", []
    unimarc = any(field[0] == "200" for field in draft.fields)
    for tag, indicators, pieces in draft.fields:
        text = "".join(pieces)
        if tag == "LDR":
            leader = text.replace("^", " ")
        elif is_control(tag) or "$$" not in text:
            fields.append(control_field(tag, text.replace("^", " ")))
        else:
            # In `US$$$c`, the first dollar sign is text.
            subfields = split_subfields(re.sub(r"\$\$(?!\$)", "\x1f", text), "\x1f")
            if unimarc and tag.startswith("1"):
                # UNIMARC's coded fields are fixed fields too.
                subfields = [(code, value.replace("^", " ")) for code, value in subfields]
            fields.append(data_field(tag, indicators, subfields))
    record = make_record(leader, fields)
    if "001" not in record:
        record.fields.insert(0, control_field("001", draft.number))
    return record
