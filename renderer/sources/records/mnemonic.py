"""MarcEdit's text form (.mrk): a field to a line, as in `=245  14$aThe title`."""

import re
from dataclasses import dataclass, field
from functools import partial

from pymarc import Field

from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.records import Records, damaged, kept, make_record
from renderer.sources.records.fields import control_field, data_field, is_control, split_subfields
from renderer.sources.records.lines import numbered_lines
from renderer.sources.records.mnemonic_names import resolve_mnemonics
from renderer.sources.source import Source

_LINE = re.compile(r"=([^\s$\\]{1,8})(?: {1,2}(.*)|$)")
_LEADER_TAGS = ("LDR", "000")


@dataclass
class _Draft:
    row: int
    line: int
    leader: str = ""
    fields: list[Field] = field(default_factory=list)
    bad_line: int = 0


def looks_like(head: str) -> bool:
    lines = [line for line in re.split(r"[\r\n]+", head.lstrip("\ufeff")) if line.strip()]
    fields = [line for line in lines if _LINE.match(line)]
    return 2 * len(fields) >= len(lines) and any(
        line[1:4] in _LEADER_TAGS or "$" in line for line in fields
    )


def read_mnemonic(source: Source) -> Records:
    draft = _Draft(1, 0)
    after_gap = True
    for entry in numbered_lines(source):
        if isinstance(entry, Problem):
            yield entry
            continue
        line, text = entry
        if not text.strip():
            after_gap = True
            continue
        parts = _LINE.match(text)
        tag = parts[1] if parts else ""
        # An empty line that an editor left inside a record does not part it from its items.
        resumes = draft.leader and tag and not is_control(tag)
        if tag in _LEADER_TAGS or (after_gap and not resumes):
            yield from _finished(source, draft)
            draft = _Draft(draft.row + bool(draft.leader or draft.fields), line)
        after_gap = False
        if not parts:
            draft.bad_line = draft.bad_line or line
        elif tag in _LEADER_TAGS:
            draft.leader = (parts[2] or " ").replace("\\", " ")
        else:
            draft.fields.append(_field(tag, parts[2] or ""))
    yield from _finished(source, draft)


def _field(tag: str, text: str) -> Field:
    if is_control(tag) or not (tag.isdigit() or "$" in text):
        return control_field(tag, resolve_mnemonics(text.replace("\\", " ")))
    indicators = text[:2].partition("$")[0]
    subfields = split_subfields(text[len(indicators) :], "$")
    resolved = [(code, resolve_mnemonics(value)) for code, value in subfields]
    return data_field(tag, indicators.replace("\\", " "), resolved)


def _finished(source: Source, draft: _Draft) -> Records:
    if draft.bad_line and not (draft.leader or draft.fields):
        cause = _("the text at line {bad_line} belongs to no record").format(
            bad_line=draft.bad_line
        )
        yield source.problem("error", cause, _("Each line must start like '=245  '."), draft.row)
    elif draft.bad_line:
        yield damaged(source, draft.row, f"line {draft.bad_line}", _("the line is not a field"))
    elif draft.line:
        build = partial(make_record, draft.leader, draft.fields)
        yield from kept(source, draft.row, f"line {draft.line}", build)
