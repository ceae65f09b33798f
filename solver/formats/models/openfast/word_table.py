"""Tables whose rows mix names and numbers, as in HydroDyn, MoorDyn and MAP++ files."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from solver.core.errors import InputError
from solver.formats.models.keywords import KeywordFile, fortran_number


@dataclass(frozen=True)
class WordRow:
    """A column is asked for by each of the names that the format's versions give it."""

    file: KeywordFile
    line: int
    headings: Sequence[str]

    def error(self, cause: str) -> InputError:
        return self.file.error(cause, self.line)

    def word(self, *names: str, default: str | None = None) -> str:
        words = self.file.words(self.line)
        cells = dict(zip((heading.lower() for heading in self.headings), words, strict=False))
        word = next((cells[name.lower()] for name in names if name.lower() in cells), default)
        if word is None:
            raise self.error(f"the row has no {names[0]}")
        return word

    def number(self, *names: str, default: float | None = None) -> float:
        word = self.word(*names, default=None if default is None else repr(default))
        # MAP++ marks a first guess with #.
        if (value := fortran_number(word.removeprefix("#"))) is None:
            raise self.error(f'{names[0]} "{word[:40]}" is not a finite number')
        return value

    def linked(self, table: Mapping[str, "WordRow"], *names: str) -> "WordRow":
        """The row of another table that this one refers to."""
        if (key := self.word(*names)).lower() not in table:
            raise self.error(f'{names[0]} "{key[:40]}" is not defined')
        return table[key.lower()]

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        """Adds this row's file and line to any input error that lacks a file."""
        try:
            yield
        except InputError as error:
            raise error if error.file else self.error(str(error)) from None


def by_first_word(rows: Sequence[WordRow]) -> dict[str, WordRow]:
    return {row.file.words(row.line)[0].lower(): row for row in rows}


def counted_rows(file: KeywordFile, *keywords: str, most: int = 1000) -> list[WordRow]:
    """The rows under a count, a line of headings and a line of units. None if there is no count."""
    keyword = next((each for each in keywords if each in file), None)
    if keyword is None:
        return []
    count, top = file.count(keyword, 0, most), file.line_of(keyword) + 1
    lines = range(top + 2, top + 2 + count)
    if (short := next((at for at in lines if not file.starts_with_number(at)), None)) is not None:
        cause = f"the table ends before its {count} rows ({keyword})"
        raise file.error(cause, min(short, file.last_line))
    return [WordRow(file, line, file.words(top)) for line in lines]


def section_lines(file: KeywordFile, title: str) -> list[int]:
    """The lines with words under the rule of dashes that matches the pattern `title`."""
    rules = [at for at, text in enumerate(file.lines) if text.lstrip().startswith("---")]
    for start, end in zip(rules, [*rules[1:], len(file.lines)], strict=False):
        if re.fullmatch(title, file.lines[start].strip("- \t"), re.IGNORECASE):
            return [at for at in range(start + 1, end) if file.words(at)]
    return []


def section_rows(file: KeywordFile, title: str) -> list[WordRow]:
    """The rows of a section, after its line of units."""
    lines = section_lines(file, title)
    units = next((i for i, at in enumerate(lines) if i and file.words(at)[0][0] == "("), None)
    if units is None:
        raise file.error(f"the file has no table of {title.split('|')[0]}", file.last_line)
    headings = file.words(lines[units - 1])
    return [WordRow(file, at, headings) for at in lines[units + 1 :] if file.words(at)[0][0] != "#"]
