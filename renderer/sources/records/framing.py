"""Finding the records of an ISO 2709 file, and their fields, without trusting any length."""

import re
import struct
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import BinaryIO, NamedTuple

from renderer.base.language import _
from renderer.sources.records import DamagedRecordError

END_OF_RECORD, END_OF_FIELD = b"\x1d", b"\x1e"
# A leader and the first entry of its directory.
LEADER = re.compile(
    rb"[\d ]{5}[A-Za-z ][A-Za-z][ -~]{3}[2 ]{2}\d{5}[ -~]{3}(?:45[ -~]{2}| {4})[0-9A-Za-z]{3}\d{9}"
)
_DIRECTORY = re.compile(rb"(?:[ -~]{3}[0-9]{9})++")  # each field's tag, length and start
_PADDING = re.compile(rb"(?:\xef\xbb\xbf|[\r\n\t\0\x1a]| (?! {0,4}[A-Za-z]))*+")
_BLOCK = 1 << 16
# The standard stops at 99,999 bytes, but systems write longer records for long serials.
_LONGEST = 1 << 22


class RawRecord(NamedTuple):
    """One record, still in bytes."""

    data: bytes
    fields: list[tuple[str, bytes]]
    miscounted: bool


def split_records(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Cut a file into likely records, each with its position, skipping line ends and padding."""
    for position, data in _terminated(stream):
        # Junk, or a record that lost its end, runs on into the next record.
        starts = [] if _is_whole(data) else [leader.start() for leader in LEADER.finditer(data)]
        for start, end in pairwise([0, *starts, len(data)]):
            padding = None if LEADER.match(data, start) else _PADDING.match(data, start, end)
            first = padding.end() if padding else start
            if data[first:end].strip(b" \x1d"):
                yield position + first, data[first:end]


def frame(data: bytes) -> RawRecord:
    """Find the fields by the directory or, if that is miscounted, by their terminators."""
    whole = data.removesuffix(END_OF_RECORD).rstrip(b"\r\n\0\x1a ")
    if not whole.endswith(END_OF_FIELD):
        if not data.endswith(END_OF_RECORD):
            raise DamagedRecordError(_("it is cut short"))
        whole = data[:-1] + END_OF_FIELD  # the record's terminator also ends its last field
    directory, __, body = whole[24:].partition(END_OF_FIELD)
    if not _DIRECTORY.fullmatch(directory):
        raise DamagedRecordError(_("its directory is broken"))
    contents, count = body.split(END_OF_FIELD)[:-1], len(directory) // 12
    if len(contents) != count:
        raise DamagedRecordError(
            _("its directory lists {count} fields, but it has {contents}").format(
                count=count, contents=len(contents)
            )
        )
    entries = struct.unpack("3s4s5s" * count, directory)
    tags = list(map(bytes.decode, entries[::3]))
    lengths, starts = list(map(int, entries[1::3])), list(map(int, entries[2::3]))
    in_line = starts == [0, *accumulate(lengths[:-1])]
    if not in_line:  # fields need not be stored in the directory's order
        stored = sorted(range(len(tags)), key=starts.__getitem__)
        ends = accumulate(lengths[n] for n in stored[:-1])
        if in_line := [starts[n] for n in stored] == [0, *ends]:
            contents = [content for __, content in sorted(zip(stored, contents, strict=True))]
    counted = (
        in_line
        and lengths == [len(content) + 1 for content in contents]
        and data[:5] == b"%05d" % len(data)
        and data[12:17] == b"%05d" % (len(directory) + 25)
    )
    return RawRecord(data, list(zip(tags, contents, strict=True)), not counted)


def _is_whole(data: bytes) -> bool:
    """Whether the length is right, and the directory has an entry for each field."""
    directory = data.find(END_OF_FIELD) - 24
    return data[:5] == b"%05d" % len(data) and directory == 12 * (data.count(END_OF_FIELD) - 1)


def _terminated(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    position, rest = 0, b""
    while block := stream.read(_BLOCK):
        *ended, rest = (rest + block).split(END_OF_RECORD)
        for data in ended:
            yield position, data + END_OF_RECORD
            position += len(data) + 1
        if len(rest) > _LONGEST:
            last = max((leader.start() for leader in LEADER.finditer(rest)), default=0)
            cut = last or len(rest) - _BLOCK
            yield position, rest[:cut]
            position, rest = position + cut, rest[cut:]
    yield position, rest
