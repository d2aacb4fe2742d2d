"""Stream the records of an XML file.

Each record is cut out of the text and parsed alone. Damage therefore costs one record, and
the parser never sees a DTD, so that there is no entity to resolve and no address to fetch.
"""

import codecs
import re
from collections import deque
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import Literal, NamedTuple

from lxml import etree

from renderer.base.language import _
from renderer.base.problems import Problem, with_flags
from renderer.sources.limits import deepest, longest_record, too_deep, too_long
from renderer.sources.source import Source

_CHUNK = 1 << 16
_LONGEST_HIDDEN = 1 << 23  # characters in a comment or a CDATA section
_TOKEN_SIZE = 50  # so that a record of countless tiny tokens is too long as well
_SIGNATURES = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_HIDDEN = {"<!--": "-->", "<![CDATA[": "]]>"}
_NAMESPACE = re.compile(r"""\s(xmlns(?::[A-Za-z_][\w.-]*)?)\s*=\s*("[^"<&]*"|'[^'<&]*')""")
_ANY_NAME = r"[^\W\d][\w.-]*+"
_UNDECODABLE = "\udcff"
codecs.register_error("shelfprint.xml", lambda error: (_UNDECODABLE, error.end))


class ProblemBetweenRecords(Problem):
    """A fault of the file around its records, which takes no record's number."""


class _Token(NamedTuple):
    kind: Literal["start", "end", "empty", "text", "hidden", "unclosed"]
    text: str
    line: int
    name: str = ""


def iter_elements(source: Source, names: Collection[str]) -> Iterator[etree._Element | Problem]:
    """The outermost elements with one of these local names, each without its ancestors."""
    root = next(iter(opening_names(source)), "")
    tokens = _tokens(source, "|".join(map(re.escape, {*names, root} - {""})))
    again: deque[_Token] = deque()

    def following() -> Iterator[_Token]:
        while token := (again.popleft() if again else next(tokens, None)):
            yield token

    namespaces: dict[str, str] = {}
    parse, longest = _record_parser(source, namespaces), longest_record(source.limits)
    unclosed_root = ""
    for token in following():
        if token.kind == "hidden":
            continue
        if token.name.rpartition(":")[2] not in names:
            namespaces.update(_NAMESPACE.findall(token.text))
            if token.kind != "text":
                unclosed_root = token.name if token.kind == "start" else ""
        elif token.kind == "end":
            cause, advice = _broken(
                _("</{name}> closes nothing").format(name=token.name), token.line
            )
            yield ProblemBetweenRecords("error", cause, advice, source.name)
        elif token.kind == "unclosed":
            yield source.problem(
                "error", *_broken(_("<{name}> is never closed").format(name=token.name), token.line)
            )
        else:
            inside, outcome = _up_to_end(token, following(), longest)
            if outcome == "closed":
                yield parse("".join(each.text for each in inside), token.line)
                continue
            if outcome == "too long":
                yield source.problem("error", *too_long(token.line, longest))
                del inside[0]
            again.extendleft(reversed(inside))
    if unclosed_root:
        cause = _("the file ends before </{unclosed_root}>, so records may be missing").format(
            unclosed_root=unclosed_root
        )
        yield ProblemBetweenRecords(
            "error", cause, _("Export or copy the file again."), source.name
        )


def opening_names(source: Source) -> list[str]:
    """The local names of the first elements, root first."""
    try:
        encoding = _encoding(source)
        text = source.rewound().read(4 * _CHUNK).decode(encoding, "replace")
    except (LookupError, UnicodeError):
        text = source.rewound().read(4 * _CHUNK).decode("latin-1")
    text = re.sub(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<![A-Z][^\[>]*", "", text)
    tags = re.finditer(rf"<(?:{_ANY_NAME}:)?({_ANY_NAME})(?=[\s/>])", text)
    return [tag[1] for tag in islice(tags, 50)]


def _encoding(source: Source) -> str:
    head = source.rewound().read(1024)
    for signature, encoding in _SIGNATURES.items():
        if head.startswith(signature):
            return encoding
    if source.choices.encoding:
        return source.choices.encoding
    if b"\0" in head[:2]:
        return "utf-16-le" if head[0] else "utf-16-be"
    declared = match[1].decode() if (match := _DECLARED.match(head)) else "utf-8"
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return "utf-8" if declared.lower().startswith("utf") else declared


def _chunks(source: Source) -> Iterator[str]:
    """The text, cut only outside tags, comments and CDATA sections."""
    encoding = _encoding(source)
    try:
        b"<   ".decode(encoding, "shelfprint.xml")
    except (LookupError, UnicodeError):
        advice = with_flags(_("Name the right one with {--encoding}, such as utf-8 or cp1252."))
        raise source.mistake(
            _("the encoding '{encoding}' is unknown").format(encoding=encoding), advice
        ) from None
    source.notes.encoding = codecs.lookup(encoding).name.removesuffix("-sig")
    decoder = codecs.getincrementaldecoder(encoding)("shelfprint.xml")
    text, offset = "", 0
    while True:
        source.stream.seek(offset)  # the caller may have looked elsewhere meanwhile
        data = source.stream.read(_CHUNK)
        offset += len(data)
        try:
            text += decoder.decode(data, final=not data)
        except UnicodeError:
            advice = with_flags(_("Name the right encoding with {--encoding}."))
            raise source.mistake(
                _("the text is not in {encoding}").format(encoding=encoding), advice
            ) from None
        if not data:
            yield text
            return
        cut = text.rfind("<") if "<" in text else len(text)
        before = text[:cut]
        if any(before.rfind(start) > before.rfind(end) for start, end in _HIDDEN.items()):
            cut = 0
        if len(text) > _LONGEST_HIDDEN:
            cut = cut or len(text)
        yield text[:cut]
        text = text[cut:]


def _tokens(source: Source, names: str) -> Iterator[_Token]:
    """The whole text, split at the tags that have these names."""
    tags = re.compile(
        rf"""<(?: !--(?:(?!<!--).)*?--> | !\[CDATA\[(?:(?!<!\[CDATA\[).)*?]]>
        | (?P<end>/)? (?P<name>(?:{_ANY_NAME}:)?(?:{names})) (?=[\s/>])
          (?:"[^"<]*+"|'[^'<]*+'|[^<>])*+ >? )""",
        re.VERBOSE | re.DOTALL,
    )
    line = 1
    for chunk in _chunks(source):
        done = 0
        for tag in tags.finditer(chunk):
            yield _Token("text", chunk[done : tag.start()], line)
            line += chunk.count("\n", done, tag.start())
            if not tag["name"]:
                yield _Token("hidden", tag[0], line)
            elif tag["end"]:
                yield _Token("end", tag[0], line, tag["name"])
            else:
                is_empty = tag[0].endswith("/>")
                yield _Token("empty" if is_empty else "start", tag[0], line, tag["name"])
            line += tag[0].count("\n")
            done = tag.end()
        yield _Token("text", chunk[done:], line)
        line += chunk.count("\n", done)


def _up_to_end(
    first: _Token, tokens: Iterator[_Token], longest: int
) -> tuple[list[_Token], Literal["closed", "unclosed", "too long"]]:
    """A start tag and what follows it, up to its end tag if that is found."""
    inside, size = [first], 0
    starts = [0] if first.kind == "start" else []
    while starts and size < longest and (token := next(tokens, None)):
        if token.name == first.name and token.kind == "end":
            starts.pop()
        elif token.name == first.name and token.kind == "start":
            starts.append(len(inside))
        inside.append(token)
        size += len(token.text) + _TOKEN_SIZE
    if not starts:
        return inside, "closed"
    is_alone = not any(each.name == first.name for each in inside[1:])
    if size >= longest and is_alone:
        return inside, "too long"
    # Marked, lest each search the same text again. The last may only end further on.
    if size >= longest and len(starts) > 1:
        starts.pop()
    for place in starts:
        inside[place] = inside[place]._replace(kind="unclosed")
    return inside, "unclosed"


def _record_parser(
    source: Source, namespaces: dict[str, str]
) -> Callable[[str, int], etree._Element | Problem]:
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    is_too_deep = etree.XPath(f"boolean({'/'.join('*' * deepest(source.limits))})")

    def parse(text: str, line: int) -> etree._Element | Problem:
        if (at := text.find(_UNDECODABLE)) >= 0:
            line += text.count("\n", 0, at)
            cause = _("the record at line {line} has bytes that are not {source}").format(
                line=line, source=_encoding(source)
            )
            advice = with_flags(_("Name the file's encoding with {--encoding}."))
            return source.problem("error", cause, advice)
        declarations = " ".join(map("=".join, namespaces.items()))
        try:
            record = etree.fromstring(f"<file {declarations}>{text}</file>", parser)[0]
        except etree.XMLSyntaxError as error:
            return source.problem("error", *_explained(source, error, line))
        return source.problem("error", *too_deep(source, line)) if is_too_deep(record) else record

    return parse


def _explained(source: Source, error: etree.XMLSyntaxError, line: int) -> tuple[str, str]:
    if "Excessive depth" in error.msg:
        return too_deep(source, line)
    line += (error.lineno or 1) - 1
    if entity := re.search(r"Entity '(.*?)' not defined", error.msg):
        cause = _(
            "the record at line {line} uses the entity &{entity}; which is not expanded"
        ).format(line=line, entity=entity[1])
        return cause, _("Write the text itself in its place.")
    # The parser's own line numbers count from the start of the record.
    return _broken(re.sub(r",? line \d+(, column \d+)?", "", error.msg).strip(), line)


def _broken(fault: str, line: int) -> tuple[str, str]:
    return _("broken XML at line {line}: {fault}").format(line=line, fault=fault), _(
        "Mend that record or export it again."
    )
