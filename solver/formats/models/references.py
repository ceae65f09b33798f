"""Finding the files that a file names, and the files that belong with it, on any system."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from solver.core.errors import InputError
from solver.core.files_read import holding, note_input, unrecorded
from solver.formats.imported import MissingFile
from solver.formats.models.keywords import KeywordFile

Found = TypeVar("Found")

_ON_WINDOWS = sys.platform == "win32"
_MAX_FOLDER_ENTRIES = 20_000
_MAX_NEIGHBOUR_FOLDERS = 12
_MAX_NEIGHBOURS = 400
_QUOTED_FILE = re.compile(r'"([^"]+\.\w+)"')
_SUBSTITUTIONS: ContextVar[tuple[list[str], ...]] = ContextVar("substitutions", default=())


@contextmanager
def substitutions() -> Iterator[list[str]]:
    """A warning for each file that the block takes in place of the one that is named."""
    warnings: list[str] = []
    with holding(_SUBSTITUTIONS, (*_SUBSTITUTIONS.get(), warnings)):
        yield warnings


@contextmanager
def searching() -> Iterator[None]:
    """The files that the block looks at are neither inputs nor substitutes."""
    with unrecorded(), holding(_SUBSTITUTIONS, ()):
        yield


def resolve(reference: str, named_in: Path, levels_up: int = 0) -> Path | None:
    """The file where the reference points, whatever its slashes and letter case.

    Failing that, leading folders are dropped until a file is found, and that is a substitution. A
    relative path starts in the folder of `named_in`, or up to `levels_up` folders above it.
    """
    reference = reference.strip()
    folders = [named_in.parent, *named_in.absolute().parents[1 : levels_up + 1]]
    exact = (_pointed_at(reference, folder) for folder in folders)
    if found := next(filter(None, exact), None):
        return found
    parts = _parts(reference)
    for folder in folders:
        for skipped in range(len(parts)):
            with suppress(OSError, ValueError):
                if found := _walk(folder, parts[skipped:]):
                    _note_substitution(reference, named_in, found)
                    return found
    return None


def _parts(reference: str) -> list[str]:
    parts = reference.replace("\\", "/").split("/")
    return [part for part in parts if part not in ("", ".") and not part.endswith(":")][-30:]


def _is_unc(reference: str) -> bool:
    return reference.replace("\\", "/").startswith("//")


def _pointed_at(reference: str, folder: Path) -> Path | None:
    if _is_unc(reference) and not _ON_WINDOWS:
        return None
    path = folder / reference.replace("\\", "/")
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            return path
        if not PureWindowsPath(reference).anchor:
            return _walk(folder, _parts(reference))
    return None


def _note_substitution(reference: str, named_in: Path, found: Path) -> None:
    why = "which is not found"
    if _is_unc(reference):
        reach = "is not found or cannot be reached" if _ON_WINDOWS else "only Windows can open"
        why = f"a network path that {reach}"
    warning = (
        f'{named_in.name} names "{reference[:200]}", {why}. The file of the same name at '
        f"{os.path.abspath(found)} is used instead; check that it is the right one."
    )
    for warnings in _SUBSTITUTIONS.get():
        if warning not in warnings:
            warnings.append(warning)


def note_named_files(file: KeywordFile) -> None:
    """A deck's files are inputs, also those that Spanwise has no need to read."""
    for reference in _QUOTED_FILE.findall("\n".join(file.lines))[:_MAX_NEIGHBOURS]:
        # A server that is down would hold up the import for a file that is not needed.
        if not _is_unc(reference) and (found := _pointed_at(reference, file.path.parent)):
            note_input(found)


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
    opened = KeywordFile(locate(file.word(keyword), file, file.line_of(keyword)))
    note_named_files(opened)
    return opened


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
                with searching():
                    fits = examine(file) is not None
                # Once more, so that only the files that belong are noted.
                if fits and (result := examine(file)) is not None:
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
