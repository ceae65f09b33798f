"""Finding the files that a file names, and the files that belong with it, on any system."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TypeVar

from solver.core.errors import InputError
from solver.formats.imported import MissingFile
from solver.formats.models.keywords import KeywordFile

Found = TypeVar("Found")

_MAX_FOLDER_ENTRIES = 20_000
_MAX_NEIGHBOUR_FOLDERS = 12
_MAX_NEIGHBOURS = 400


def resolve(reference: str, named_in: Path) -> Path | None:
    """Backslashes and letter case do not matter, nor leading folders that no longer exist."""
    reference = reference.strip().replace("\\", "/")
    parts = [part for part in reference.split("/") if part not in ("", ".")][-30:]
    with suppress(OSError, ValueError):
        if not reference.startswith("//") and (named_in.parent / reference).is_file():
            return named_in.parent / reference
    for skipped in range(len(parts)):
        with suppress(OSError, ValueError):
            if found := _walk(named_in.parent, parts[skipped:]):
                return found
    return None


def _walk(place: Path, parts: list[str]) -> Path | None:
    for part in parts:
        if not (place / part).exists():
            entries = (entry for entry in _entries(place) if entry.name.lower() == part.lower())
            if (match := next(entries, None)) is None:
                return None
            part = match.name
        place = place / part
    return place if place.is_file() else None


def _entries(folder: Path) -> list[Path]:
    try:
        with os.scandir(folder) as entries:
            return sorted(Path(entry.path) for entry in islice(entries, _MAX_FOLDER_ENTRIES))
    except OSError:
        return []


def locate(reference: str, file: KeywordFile, line: int) -> Path:
    """The file that a line of `file` names."""
    if (found := resolve(reference, file.path)) is None:
        cause = f'the file "{reference[:200]}" is not found'
        raise MissingFile(cause, file=file.path, place=f"line {line + 1}")
    return Path(os.path.normpath(found)) if os.path.isfile(os.path.normpath(found)) else found


def open_referenced(file: KeywordFile, keyword: str) -> KeywordFile:
    """The file that a keyword names, opened."""
    return KeywordFile(locate(file.word(keyword), file, file.line_of(keyword)))


def companions(
    path: Path, suffixes: tuple[str, ...], examine: Callable[[Path], Found | None]
) -> list[Found]:
    """What `examine` makes of the files beside `path`, or else of those one folder away."""
    for folders in _folders_near(path.absolute().parent):
        files = (
            entry
            for folder in folders
            for entry in _entries(folder)
            if entry.suffix.lower() in suffixes and entry != path.absolute()
        )
        found = []
        for file in islice(files, _MAX_NEIGHBOURS):
            with suppress(InputError):
                if (result := examine(file)) is not None:
                    found.append(result)
        if found:
            return found
    return []


def _folders_near(folder: Path) -> Iterator[list[Path]]:
    yield [folder]
    yield [folder.parent]
    beside = [entry for entry in _entries(folder.parent) if os.path.isdir(entry)]
    # Among many folders, the sibling folders are other jobs rather than parts of this model.
    if len(beside) <= _MAX_NEIGHBOUR_FOLDERS:
        yield [entry for entry in beside if entry != folder]
