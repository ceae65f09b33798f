"""Text files of `value keyword` lines and blocks of numbers, as aeroelastic codes write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import grouped
from solver.formats.limits import LARGEST_VALUE, MAX_CELLS
from solver.formats.tables.text import read_lines

_TOKEN = re.compile(r"""@?"([^"]*)"|'([^']*)'|([^\s,]+)""")
_KEYWORD = re.compile(r"[A-Za-z][\w()]*:?")
_FORTRAN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?", re.ASCII)


def tokens(line: str) -> list[str]:
    return [double or single or bare for double, single, bare in _TOKEN.findall(line)]


def fortran_number(token: str) -> float | None:
    """The value of `1.5`, `2e6` or `1.0D+03`; None for anything else, or anything absurd."""
    if not _FORTRAN.fullmatch(token):
        return None
    value = float(token.replace("D", "e").replace("d", "e"))
    return value if abs(value) < LARGEST_VALUE else None


def _key(keyword: str) -> str:
    return re.sub(r"[():]", "", keyword).lower()


@dataclass(frozen=True)
class NumberBlock:
    """Rows of numbers that know their lines. A column is given by name, or by index from 0."""

    file: Path
    values: Floats
    lines: Sequence[int]
    names: Sequence[str] = ()

    def has(self, name: str) -> bool:
        return name.lower() in (known.lower() for known in self.names)

    def index(self, column: str | int) -> int:
        if isinstance(column, int):
            return column
        if not self.has(column):
            place = f"line {self.lines[0]}"
            raise InputError(f"the table has no column {column}", file=self.file, place=place)
        return [name.lower() for name in self.names].index(column.lower())

    def __getitem__(self, column: str | int) -> Floats:
        return self.values[:, self.index(column)]

    def refuse(self, bad: np.ndarray, column: str | int, cause: str) -> None:
        if bad.any():
            row, index = int(np.argmax(bad)), self.index(column)
            name = self.names[index] if self.names else "the value"
            place = f"line {self.lines[row]}, column {index + 1}"
            cause = f"{name} {cause}, but is {self.values[row, index]:g}"
            raise InputError(cause, file=self.file, place=place)

    def positive(self, column: str | int) -> Floats:
        self.refuse(self[column] <= 0, column, "must be above zero")
        return self[column]

    def not_negative(self, column: str | int) -> Floats:
        self.refuse(self[column] < 0, column, "must not be negative")
        return self[column]

    def rising(self, column: str | int) -> Floats:
        values = self[column]
        self.refuse(np.diff(values, prepend=values[0]) < 0, column, "must not decrease")
        return values

    def fractions(self, column: str | int) -> Floats:
        """A column that runs from 0 to 1, to within rounding."""
        values, rows = self.rising(column).copy(), np.arange(len(self.lines))
        self.refuse((rows == 0) & (abs(values) > 1e-4), column, "must start at 0")
        self.refuse((rows == rows[-1]) & (abs(values - 1) > 1e-3), column, "must end at 1")
        values[0], values[-1] = 0.0, 1.0
        return values.clip(0, 1)


class KeywordFile:
    """Keywords ignore case and brackets: `BldFile(1)` is `bldfile1`. Lines count from 0."""

    def __init__(self, path: Path, comment: str = "!"):
        self.path, self.lines, self.comment = path, read_lines(path), comment

    @cached_property
    def _keywords(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for index, line in enumerate(self.lines):
            words = tokens(line[:2000])
            if words and not words[0].startswith(("!", "#", "--", "==")):
                name = next((word for word in words[1:] if _KEYWORD.fullmatch(word)), "")
                found.setdefault(_key(name), index)
        return found

    def __contains__(self, keyword: str) -> bool:
        return _key(keyword) in self._keywords

    def error(self, cause: str, line: int, column: int | None = None) -> InputError:
        place = f"line {line + 1}" + ("" if column is None else f", column {column + 1}")
        return InputError(cause, file=self.path, place=place)

    def line_of(self, keyword: str) -> int:
        if keyword not in self:
            raise self.error(f"the file has no {keyword}; is it cut off?", self.last_line)
        return self._keywords[_key(keyword)]

    @property
    def last_line(self) -> int:
        return next(at for at in range(len(self.lines) - 1, -1, -1) if self.lines[at].strip())

    def word(self, keyword: str, default: str | None = None) -> str:
        if default is not None and keyword not in self:
            return default
        return tokens(self.lines[self.line_of(keyword)])[0]

    def number(self, keyword: str, default: float | None = None) -> float:
        """`default` is used where the keyword is absent or says "default"."""
        if default is not None and self.word(keyword, "default").lower() == "default":
            return default
        value = fortran_number(word := self.word(keyword))
        if value is None:
            cause = f'{keyword} "{word[:40]}" is not a finite number'
            raise self.error(cause, self.line_of(keyword), 0)
        return value

    def factor(self, keyword: str) -> float:
        """A multiplier, which is 1 where it is absent."""
        if (value := self.number(keyword, 1.0)) <= 0:
            raise self.error(f"{keyword} must be above zero", self.line_of(keyword), 0)
        return value

    def count(self, keyword: str, least: int, most: int) -> int:
        value = self.number(keyword)
        if not (value.is_integer() and least <= value <= most):
            cause = (
                f"{keyword} must be a whole number from {least} to {grouped(most)}, not {value:g}"
            )
            raise self.error(cause, self.line_of(keyword), 0)
        return int(value)

    def flag(self, keyword: str) -> bool:
        return self.word(keyword, "false").lower().lstrip(".").startswith("t")

    def words(self, line: int) -> list[str]:
        """The words of a line, up to any comment; none past the end of the file."""
        text = self.lines[line] if line < len(self.lines) else ""
        return text.split(self.comment)[0].replace(",", " ").split()

    def starts_with_number(self, line: int) -> bool:
        return any(fortran_number(word) is not None for word in self.words(line)[:1])

    def heading_line(self, first_heading: str, start: int = 0) -> int:
        for line in range(start, len(self.lines)):
            if self.lines[line].lstrip().lower().startswith(first_heading.lower()):
                return line
        raise self.error(f"the file has no table of {first_heading}", self.last_line)

    def table(self, first_heading: str, rows: int | None, width: int | None = None) -> NumberBlock:
        """The block under a line of headings and any line of units."""
        line = self.heading_line(first_heading)
        names = [re.sub(r"_?\[.*", "", word) for word in self.words(line)]
        names = [name for name in names if name][:width]
        names += ["the value"] * ((width or 1) - len(names))
        has_units = any(word[0] in "([-" and fortran_number(word) is None
                        for word in self.words(line + 1)[:1])  # fmt: skip
        return self.block(line + 1 + has_units, rows, len(names), names)

    def block(
        self, start: int, rows: int | None, width: int, names: Sequence[str] = ()
    ) -> NumberBlock:
        """`rows` rows from the line `start`, past blank lines and comments.

        With no count, the rows end at a blank line, or at a line with no numbers.
        """
        lines: list[int] = []
        for line in range(start, len(self.lines)):
            words = self.words(line)
            if len(lines) == rows or (rows is None and lines and not _has_number(words)):
                break
            if words:
                lines.append(line)
        block = self.rows_at(lines, width, names)
        if len(lines) < (rows or 1):
            cause = f"the file is cut off after {len(lines)} of {rows or 'its'} rows of a table"
            raise self.error(cause, self.last_line)
        return block

    def rows_at(self, lines: Sequence[int], width: int, names: Sequence[str] = ()) -> NumberBlock:
        if len(lines) * width > MAX_CELLS:
            raise self.error(f"the table is over the limit of {grouped(MAX_CELLS)} cells", lines[0])
        values = np.array([self._row(line, self.words(line), width) for line in lines])
        return NumberBlock(self.path, values, [line + 1 for line in lines], names)

    def _row(self, line: int, words: list[str], width: int) -> list[float]:
        row = []
        for column, word in enumerate(words[:width]):
            if (value := fortran_number(word)) is None:
                raise self.error(f'"{word[:40]}" is not a finite number', line, column)
            row.append(value)
        if len(row) < width:
            raise self.error(f"the row ends after {len(row)} of {width} values", line, len(row))
        return row


def _has_number(words: list[str]) -> bool:
    return any(fortran_number(word) is not None for word in words[:2])
