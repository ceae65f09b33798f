"""The nested `begin ... end` blocks of an htc file and of the files that it continues in."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from solver.core.units import grouped
from solver.formats.limits import MAX_INCLUDED_FILES, MAX_NESTING, MAX_ROWS
from solver.formats.models.keywords import KeywordFile, fortran_number
from solver.formats.models.references import locate, resolve


@dataclass(frozen=True)
class Command:
    file: KeywordFile
    line: int
    words: list[str]

    def word(self, index: int) -> str:
        if index >= len(self.words):
            raise self.file.error(f"{self.words[0]} lacks a value", self.line, index)
        return self.words[index]

    def number(self, index: int) -> float:
        if (value := fortran_number(self.word(index))) is None:
            cause = f'"{self.words[index][:40]}" is not a finite number'
            raise self.file.error(cause, self.line, index)
        return value

    def found_path(self) -> Path | None:
        """Paths start where HAWC2 is run, which is often a folder or two above the htc file."""
        return resolve(self._reference, self.file.path, levels_up=2)

    def path(self) -> Path:
        return self.found_path() or locate(self._reference, self.file, self.line)

    @property
    def _reference(self) -> str:
        self.word(1)
        return self.file.lines[self.line].split(";")[0].split(None, 1)[-1].strip().strip("\"'")


@dataclass
class HtcBlock:
    name: str
    commands: list[Command] = field(default_factory=list)
    sections: list["HtcBlock"] = field(default_factory=list)

    def inside(self, name: str) -> Iterator["HtcBlock"]:
        """Every section of that name, at any depth."""
        for section in self.sections:
            if section.name == name:
                yield section
            yield from section.inside(name)

    def all(self, *names: str) -> list[Command]:
        return [command for command in self.commands if command.words[0].lower() in names]

    def first(self, *names: str) -> Command | None:
        return next(iter(self.all(*names)), None)

    def find(self, section: str, name: str) -> Command | None:
        return next((c for inner in self.inside(section) for c in inner.all(name)), None)

    def says(self, *names: str) -> str:
        """The first value of a command, in lower case; empty where there is none."""
        command = self.first(*names)
        return "" if command is None else command.word(1).lower()


def read_htc(path: Path) -> HtcBlock:
    stack = [HtcBlock("")]
    opened: list[Command] = []
    for count, command in enumerate(_commands(path, [], 0)):
        keyword = command.words[0].lower()
        if count > MAX_ROWS or len(stack) > MAX_NESTING:
            limit = f"{grouped(MAX_ROWS)} commands or {MAX_NESTING} levels"
            raise command.file.error(f"the model is over the limit of {limit}", command.line)
        if keyword == "begin":
            stack[-1].sections.append(HtcBlock(command.word(1).lower()))
            stack.append(stack[-1].sections[-1])
            opened.append(command)
        elif keyword == "end" and opened:
            stack.pop()
            opened.pop()
        else:
            stack[-1].commands.append(command)
    if opened:
        cause = f"begin {stack[-1].name} has no end; is the file cut off?"
        raise opened[-1].file.error(cause, opened[-1].line, 0)
    return stack[0]


def _commands(path: Path, included: list[Path], depth: int) -> Iterator[Command]:
    """An include that is not found stays as a command: it may hold only outputs or control."""
    file = KeywordFile(path, comment=";")
    for line in range(len(file.lines)):
        if not (words := file.words(line)):
            continue
        command, keyword = Command(file, line, words), words[0].lower()
        if keyword == "exit":
            return
        if keyword == "continue_in_file" and (other := command.found_path()):
            included.append(other)
            if len(included) > MAX_INCLUDED_FILES or depth >= MAX_NESTING:
                limit = f"{MAX_INCLUDED_FILES} files or {MAX_NESTING} levels"
                raise file.error(f"continue_in_file exceeds the limit of {limit}", line)
            yield from _commands(other, included, depth + 1)
        else:
            yield command
