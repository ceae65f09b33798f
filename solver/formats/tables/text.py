"""Bytes to lines of text, whatever wrote them."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from solver.core.errors import InputError
from solver.core.files_read import note_read
from solver.core.units import grouped
from solver.formats.limits import MAX_FILE_BYTES, MAX_LINE_CHARACTERS, MAX_ROWS
from solver.formats.tables.vocabulary import CHINESE_WORDS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_UNIT_SIGNS = set("·²³°µμ×äöüßÄÖÜ（）—–")


@dataclass(frozen=True)
class Pasted:
    """Text that came from the clipboard."""

    text: str
    name: str = "pasted text"

    def __str__(self) -> str:
        return self.name


Source = str | Path | Pasted


def read_bytes(path: str | Path, head: int | None = None) -> bytes:
    """The whole file, within the size limit; or only its first `head` bytes."""
    try:
        path = Path(path)
        if not path.is_file():
            cause = "is a folder, not a file" if path.is_dir() else "there is no such file"
            raise InputError(cause, file=path)
        if head is None and path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB", file=path)
        note_read(path)
        with path.open("rb") as stream:
            return stream.read(MAX_FILE_BYTES if head is None else head)
    except (OSError, ValueError) as error:
        cause = str(getattr(error, "strerror", None) or error)
        raise InputError(f"cannot be read: {cause}", file=path) from error


def encoding_of(data: bytes) -> str:
    """The encoding of a file, or of the start of one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    if _attempt(data, "utf-8") is not None:
        return "utf-8"
    chinese = _attempt(data, "gb18030")
    return "gb18030" if chinese and _is_plausible_chinese(chinese) else "cp1252"


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeError:
        return None


def _is_plausible_chinese(chinese: str) -> bool:
    """Most cp1252 also decodes as GB18030, but to lone, rare characters."""
    if any(word in chinese for word in CHINESE_WORDS if len(word) > 1):
        return True
    if {letter for letter in set(chinese) if not letter.isascii()} <= _UNIT_SIGNS:
        return True
    runs = re.findall(r"[\u4e00-\u9fff]{2,}", chinese)
    return any(b"?" not in run.encode("gb2312", "replace") for run in runs)


def read_text(source: Source, head: int | None = None) -> str:
    """The text with plain line ends; with `head`, only that of the first so many bytes."""
    if isinstance(source, Pasted):
        text = source.text[:head]
        if len(text) > MAX_FILE_BYTES:
            raise InputError(f"is over the limit of {MAX_FILE_BYTES >> 20} MB", file=source.name)
    else:
        data = read_bytes(source, head)
        text = data.decode(encoding_of(data), "replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a")
    if not text.strip():
        raise InputError("is empty", file=str(source))
    if control := _CONTROL.search(text):
        start = control.start()
        line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
        place = f"line {line}, column {column}"
        raise InputError("contains binary data, not text", file=str(source), place=place)
    return text


def read_lines(source: Source, head: int | None = None) -> list[str]:
    text = read_text(source, head)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"has more than the limit of {grouped(MAX_ROWS)} lines", file=str(source))
    lines = text.split("\n")
    longest = max(lines, key=len)
    if len(longest) > MAX_LINE_CHARACTERS:
        cause = f"is longer than the limit of {grouped(MAX_LINE_CHARACTERS)} characters"
        raise InputError(cause, file=str(source), place=f"line {lines.index(longest) + 1}")
    return lines


def first_match(patterns: Mapping[str, re.Pattern[str]], text: str) -> str | None:
    """The name of the first pattern that occurs in the text."""
    return next((name for name, pattern in patterns.items() if pattern.search(text)), None)
