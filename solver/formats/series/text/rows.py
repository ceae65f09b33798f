"""The rows of a long text, as numbers in blocks, so that its size does not matter."""

import codecs
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files import open_input
from solver.core.numbers import DecimalMark
from solver.core.units import grouped
from solver.formats.limits import MAX_LINE_CHARACTERS
from solver.formats.series.stamps import DateOrder, stamp_reader, stamp_seconds
from solver.formats.tables.grid import SPACES, split_line
from solver.formats.tables.numbers import to_number
from solver.formats.tables.text import encoding_of

HEAD_BYTES = 2**18
_BLOCK_BYTES = 2**21
_ASTERISKS = re.compile(r"\*{3,}")
_GROUPED = re.compile(r"(?<![\d.:])\d{1,3}\.\d{3}(?!\d)")
_ACCOUNTING = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
NO_READING = re.compile(
    r"(?i)\*{3,}|#{3,}|-{2,}|[-+]?(?:over(?:flow|load|range)?|under(?:flow|range)|ovr?fl?w?|burnout"
    r"|#?n/a|null|invalid|1[.,]#(?:inf|ind|qnan)0*)"
)
"""The words that loggers write in place of a number."""


class LongText:
    """A text file as far as it was written when this was made, or else the given `content`."""

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        self.path, self._content = path, content
        with self._open() as stream:
            self.size = stream.seek(0, io.SEEK_END)

    def _open(self) -> AbstractContextManager[BinaryIO]:
        return open_input(self.path) if self._content is None else io.BytesIO(self._content)

    def _bytes(self, start: int, count: int) -> bytes:
        with self._open() as stream:
            stream.seek(start)
            return stream.read(min(count, self.size - start))

    @cached_property
    def encoding(self) -> str:
        return encoding_of(self._bytes(0, HEAD_BYTES))

    @cached_property
    def head(self) -> str:
        """The whole lines at the start."""
        text = _plain(self._bytes(0, HEAD_BYTES).decode(self.encoding, "replace"))
        return text if self.size <= HEAD_BYTES else text[: text.rfind("\n") + 1] or text

    def excerpt(self, start: int, count: int) -> str:
        """The digits and marks from a byte on, in any encoding."""
        return _plain(self._bytes(max(start, 0), count).replace(b"\0", b"").decode("latin-1"))

    def pieces(self, whole: bool = False, skip: int = 0) -> Iterator[tuple[str, float]]:
        """Many lines at a time after the first `skip`, with the share of the text read so far.

        With `whole`, a last line that has no line end is left out.
        """
        decoder, rest = codecs.getincrementaldecoder(self.encoding)("replace"), ""
        with self._open() as stream:
            count = HEAD_BYTES  # Those who want only the first rows get them soon.
            while data := stream.read(min(count, _BLOCK_BYTES, self.size - stream.tell())):
                text, count = rest + decoder.decode(data), _BLOCK_BYTES
                lines = text.rstrip("\r") if stream.tell() < self.size else text
                cut = max(lines.rfind("\n"), lines.rfind("\r")) + 1
                text, rest = _plain(text[:cut]), text[cut:].replace("\0", "")
                if len(rest) > MAX_LINE_CHARACTERS:
                    cause = f"a line is over the limit of {grouped(MAX_LINE_CHARACTERS)} characters"
                    raise InputError(cause, file=self.path)
                if stream.tell() == self.size and not whole:
                    text += _plain(rest)
                if skip:
                    *skipped, text = text.split("\n", skip)
                    skip -= len(skipped)
                if text and not skip:
                    yield text, stream.tell() / self.size


def _plain(text: str) -> str:
    """A file that was not closed can end in zero bytes."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")


@dataclass(frozen=True)
class RowFormat:
    """How rows are written. `stamps` are the columns of dates and clock times."""

    width: int
    delimiter: str
    decimal: DecimalMark = "point"
    stamps: tuple[int, ...] = ()
    date_order: DateOrder = "dmy"

    def parse(self, text: str, columns: Sequence[int]) -> Floats:
        """The rows by `columns`, with dates and times as seconds.

        A cell that is missing or not a number is NaN. Lines with no number at all, such as notes
        and repeated headings, are left out. NumPy parses clean text; around a fault, the text is
        halved down to a few lines.
        """
        with suppress(ValueError):
            return self._clean(text, columns)
        if (filled := self._gaps_filled(text)) != text:
            with suppress(ValueError):
                block = self._clean(filled, columns)
                if not np.isnan(block).all(axis=1).any():
                    return block
        middle = text.find("\n", len(text) // 2) + 1
        if len(text) > 20_000 and 0 < middle < len(text):
            return np.concatenate([self.parse(t, columns) for t in (text[:middle], text[middle:])])
        kept = [row[list(columns)] for row in map(self._row, text.split("\n")) if row is not None]
        return np.array(kept).reshape(-1, len(columns))

    def parse_leading(self, text: str, columns: Sequence[int]) -> Floats:
        """As `parse`, but sooner where the columns are the first few of many."""
        mark, count = self.delimiter, max(columns) + 1
        if mark != SPACES and 4 * count < self.width and '"' not in text:
            text = "\n".join(
                mark.join(line.split(mark, count)[:count]) for line in text.split("\n")
            )
        return self.parse(text, columns)

    def _gaps_filled(self, text: str) -> str:
        """A failed gauge leaves a blank or a word in every row, which should not slow the log."""
        if (mark := self.delimiter) == SPACES:
            return text
        for _ in range(2):
            text = text.replace(mark + mark, f"{mark}nan{mark}")
        if word := NO_READING.search(text, 0, 4000):
            text = text.replace(word[0], "nan")
        return text.replace(f"{mark}\n", f"{mark}nan\n").replace(f"\n{mark}", f"\nnan{mark}")

    def _clean(self, text: str, columns: Sequence[int]) -> Floats:
        if self.decimal == "comma":
            if self.delimiter == "," or ("." in text and _GROUPED.search(text)):
                raise ValueError
            text = text.replace(",", ".")
        if self.delimiter == SPACES and "***" in text:
            raise ValueError
        seconds = stamp_reader(self.date_order)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # An empty block.
            block = np.loadtxt(
                io.StringIO(text),
                delimiter=None if self.delimiter == SPACES else self.delimiter,
                usecols=list(columns),
                converters=dict.fromkeys(set(self.stamps) & set(columns), seconds) or None,
                quotechar='"',
                comments="#" if text[:1] == "#" or "\n#" in text else None,
                ndmin=2,
            )
        block[np.isinf(block)] = np.nan
        return block.reshape(-1, len(columns))

    def _row(self, line: str) -> Floats | None:
        if line.lstrip().startswith("#") and not NO_READING.match(line.lstrip()):
            return None
        overflows = self.delimiter == SPACES and "***" in line
        cells = split_line(_ASTERISKS.sub(" nan ", line) if overflows else line, self.delimiter)
        if overflows and len(cells) < self.width:  # Fields ran together, so the rest have moved.
            cells = cells[: cells.index("nan")] if "nan" in cells else []
        row = np.full(self.width, np.nan)
        for at, cell in enumerate(cells[: self.width]):
            stamp = at in self.stamps
            if negative := _ACCOUNTING.fullmatch(cell):
                cell = f"-{negative[1] or negative[2]}"
            value = stamp_seconds(cell, self.date_order) if stamp else to_number(cell, self.decimal)
            if value is not None and np.isfinite(value):
                row[at] = value
        is_row = not np.isnan(row).all() or NO_READING.fullmatch(line.strip())
        return row if is_row else None


def number_rows(text: LongText, width: int, columns: Sequence[int]) -> Iterator[Floats]:
    """A text that is nothing but rows of numbers with spaces between them."""
    for piece, _ in text.pieces(whole=False):
        if len(rows := RowFormat(width, SPACES).parse(piece, columns)):
            yield rows
