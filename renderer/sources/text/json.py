"""Stream the records of a JSON or JSON Lines file. Numbers stay text, exactly as written."""

import json
import re
from collections.abc import Generator, Iterator
from itertools import count

from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.limits import deepest, is_deeper, longest_record, too_deep, too_long
from renderer.sources.source import Source
from renderer.sources.text import open_text

Values = Iterator[tuple[int, object] | Problem]

# The keys under which a reply or an export lists its records, in lower case.
_WRAPPERS = {"items", "item", "dereferenceditems", "records", "record", "rows", "results", "data"}
_LISTS_OF = {"barcodes": "barcode", "call_numbers": "call_number"}
# An object with one of these is a record itself, whatever lists it has.
_ITEM_KEYS = {"barcode", "call_number", "callnumber", "external_id", "biblio_id"}
_MEMBER = re.compile(r'\s*"([^"]*)"\s*:\s*')
_COMMA = re.compile(r"\s*,")
_LINE_END = re.compile(r"[ \t]*(?:[\r\n]|\Z)")
_CHUNK = 1 << 16
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
_NUMBER = re.compile(r"-?\d++(?:\.\d++)?+(?:[eE][+-]?\d++)?+(?=[\s,\]}]|\Z)")
_TEXT_OR_ZEROS = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|(?<=[\s:,\[])(0\d++(?:\.\d++)?+)(?=[\s,\]}])')
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_SPACE = re.compile(r"[\s\ufeff]*")  # joined files keep their BOMs


class _BadRecordError(Exception):
    """One record cannot be read. The arguments are the cause and the advice."""


def _broken(fault: str, line: int) -> _BadRecordError:
    advice = _("Mend that record or export the file again.")
    return _BadRecordError(
        _("broken JSON at line {line}: {fault}").format(line=line, fault=fault), advice
    )


class _Cursor:
    """A place in a text of which only a window is in memory."""

    def __init__(self, source: Source, mend: bool) -> None:
        self.source, self.mend = source, mend
        self.warnings: list[Problem] = []
        self.numbers = count(1)  # for the records in lists
        stream = open_text(source, self.warnings.append)
        stream.reconfigure(newline=None)  # every line ending reads as \n
        self.stream, self.text, self.at, self.line = stream, "", 0, 1
        self.indent: str | None = ""  # what precedes this place, if it is first on its line

    def read_more(self) -> bool:
        more = self.stream.read(max(_CHUNK, len(self.text) - self.at))
        if more:
            self.text, self.at = self.text[self.at :] + more, 0
        return bool(more)

    def move_to(self, at: int) -> None:
        __, newline, last = self.text[self.at : at].rpartition("\n")
        before = "" if newline else self.indent
        self.indent = None if before is None or last.strip() else (before + last)[:200]
        self.line += self.text.count("\n", self.at, at)
        self.at = at

    def peek(self) -> str:
        """The next character that is not white space, or "" at the end."""
        while True:
            if (space := _SPACE.match(self.text, self.at)) and space[0]:
                self.move_to(space.end())
            if self.at < len(self.text) or not self.read_more():
                return self.text[self.at : self.at + 1]

    def take(self, mark: str) -> bool:
        if found := self.peek() == mark:
            self.move_to(self.at + 1)
        return found

    def expect(self, mark: str) -> None:
        if not self.take(mark):
            fault = (
                _("expecting '{mark}'").format(mark=mark)
                if self.peek()
                else _("the file ends too soon")
            )
            raise _broken(fault, self.line)

    def value(self) -> object:
        self.peek()
        if len(self.text) - self.at < 1024:
            self.read_more()
        if self.text[self.at : self.at + 1] in "-0123456789":
            if not (number := _NUMBER.match(self.text, self.at)):
                raise _broken(_("expecting value"), self.line)
            self.move_to(number.end())
            return number[0]
        while True:
            try:
                value, end = _DECODER.raw_decode(self.text, self.at)
            except RecursionError:
                raise _BadRecordError(*too_deep(self.source, self.line)) from None
            except json.JSONDecodeError as error:
                self._make_good(error)
            else:
                most = deepest(self.source.limits)
                if end - self.at > 2 * most and is_deeper(value, most):
                    raise _BadRecordError(*too_deep(self.source, self.line))
                if self.mend and _SURROGATE.search(self.text, self.at, end):
                    value = self._with_whole_characters(value)
                self.move_to(end)
                return value

    def _with_whole_characters(self, value: object) -> object:
        """Replace, with a warning, any half of a surrogate pair that an escape spelt."""
        text, count = re.subn("[\ud800-\udfff]", "\ufffd", json.dumps(value, ensure_ascii=False))
        if count:
            cause = _("the record at line {line} has half of a character, which is read as �")
            advice = _("Correct it in the catalogue.")
            cause = cause.format(line=self.line)
            self.warnings.append(self.source.problem("warning", cause, advice))
        return json.loads(text)

    def _make_good(self, error: json.JSONDecodeError) -> None:
        """Prepare another try, or raise _BadRecordError."""
        at = error.pos
        if len(self.text) - at < 256 or error.msg.startswith("Unterminated"):
            if len(self.text) - self.at > (longest := longest_record(self.source.limits)):
                raise _BadRecordError(*too_long(self.line, longest))
            if self.read_more():
                return
        # JSON has no leading zeros, but a barcode written without quotes does.
        if re.fullmatch(r"[\s:,\[]0\d", self.text[at - 2 : at + 1]):
            rest = self.text[self.at :]
            quoted = _TEXT_OR_ZEROS.sub(lambda each: f'"{each[1]}"' if each[1] else each[0], rest)
            if quoted != rest:
                self.text, self.at = quoted, 0
                return
        fault = error.msg.removesuffix(" at").removesuffix(" starting")
        fault = fault[0].lower() + fault[1:] if at < len(self.text) else _("the file ends too soon")
        lines = self.text[self.at : at].rstrip().count("\n")
        raise _broken(fault, self.line + lines)

    def skip_to_line(self, indent: str, start: str) -> bool:
        """Move to the next line that has this indent and then matches start."""
        pattern = re.compile(rf"\n{re.escape(indent)}(?={start})")
        while not (found := pattern.search(self.text, self.at)):
            self.move_to(max(self.at, len(self.text) - len(indent) - 1))
            if not self.read_more():
                self.move_to(len(self.text))
                return False
        self.move_to(found.end())
        return True


def iter_json(source: Source, mend: bool = True) -> Values:
    """Each record with its number in its list or, outside a list, its line.

    With `mend`, half of a character is warned of, and read as U+FFFD.
    """
    cursor = _Cursor(source, mend)
    while first := cursor.peek():
        line, indent = cursor.line, cursor.indent or ""
        try:
            if first == "[":
                yield from _elements(cursor)
            elif first == "{":
                yield from _object(cursor)
            else:
                yield line, _whole_line(cursor)
        except _BadRecordError as broken:
            resumed = cursor.skip_to_line(indent, r"[^\s}\],]")
            yield _problem(source, broken, line, resumed)
        yield from cursor.warnings
        cursor.warnings.clear()
    yield from cursor.warnings


def _whole_line(cursor: _Cursor) -> object:
    """Read a bare value. With more after it on its line, it is only the start of something."""
    value = cursor.value()
    if not _LINE_END.match(cursor.text, cursor.at):
        raise _broken(_("expecting the end of the line"), cursor.line)
    return value


def _object(cursor: _Cursor) -> Values:
    """The records that an object wraps, or else the object itself."""
    if not _is_wrapper(cursor):
        yield cursor.line, cursor.value()
        return
    cursor.expect("{")
    while True:
        key = str(cursor.value()).lower()
        cursor.expect(":")
        if (key in _WRAPPERS or key in _LISTS_OF) and cursor.peek() == "[":
            if not (yield from _elements(cursor, _LISTS_OF.get(key))):
                return
        else:
            cursor.value()
        if not cursor.take(","):
            return cursor.expect("}")


def _is_wrapper(cursor: _Cursor) -> bool:
    """Whether the object here has a list of records, as far as the window shows."""
    if len(cursor.text) - cursor.at < _CHUNK // 2:
        cursor.read_more()
    at, wraps = cursor.at + 1, False
    while member := _MEMBER.match(cursor.text, at):
        key, at = member[1].lower(), member.end()
        if key in _ITEM_KEYS:
            return False
        wraps |= (key in _WRAPPERS or key in _LISTS_OF) and cursor.text.startswith("[", at)
        try:
            comma = _COMMA.match(cursor.text, _DECODER.raw_decode(cursor.text, at)[1])
        except (ValueError, RecursionError):
            break
        if not comma:
            break
        at = comma.end()
    return wraps


def _elements(
    cursor: _Cursor, field: str | None = None
) -> Generator[tuple[int, object] | Problem, None, bool]:
    """The elements of the array here. Returns whether its end was reached.

    Where the array is known to list one field, a bare value comes as {field: value}.
    """
    cursor.expect("[")
    while not cursor.take("]"):
        first, indent, number = cursor.peek(), cursor.indent, next(cursor.numbers)
        try:
            if not first:
                cursor.expect("]")
            value = cursor.value()
            line = cursor.line
            # Without a comma, only a new line or a brace shows that the value was whole.
            ended = cursor.take(",") or cursor.peek() == "]" or cursor.line > line
            if not (ended or first == "{"):
                cursor.expect(",")
            yield number, {field: value} if field and isinstance(value, str) else value
        except _BadRecordError as broken:
            # Without a line of its own, nothing shows where the next element starts.
            start = "(?!)" if indent is None else r"\{" if first == "{" else r"[^\s}\],]"
            resumed = cursor.skip_to_line(indent or "", start)
            yield _problem(cursor.source, broken, number, resumed)
            if not resumed:
                return False
    return True


def _problem(source: Source, broken: _BadRecordError, row: int, resumed: bool) -> Problem:
    cause, advice = broken.args
    if not resumed:
        cause = _("{cause}; reading ends there").format(cause=cause)
    return source.problem("error", cause, advice, row)
