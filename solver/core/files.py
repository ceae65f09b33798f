"""Opening and writing files, so that a failure has a plain message and leaves the old file."""

import errno
import io
import os
import shutil
import stat
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from solver.core.errors import InputError
from solver.core.files_read import holding, note_read

_WINDOWS_LOCKS = (32, 33)  # ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION
_POSTPONED: ContextVar[dict[str, io.BytesIO] | None] = ContextVar("postponed", default=None)


def same_file(one: str | Path, other: str | Path) -> bool:
    """By any spelling or link. Two names that do not exist yet are compared in any letter case."""
    first, second = _status(one), _status(other)
    if first and second and first.st_ino and second.st_ino:  # Some shares number no files.
        return os.path.samestat(first, second)
    return (first is None) == (second is None) and _folded(one) == _folded(other)


def _status(path: str | Path) -> os.stat_result | None:
    # `realpath` is where a write would go: it drops `absent/..`, which `stat` refuses.
    with suppress(OSError, ValueError):
        return os.stat(os.path.realpath(path))
    return None


def _folded(path: str | Path) -> str:
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def failure_cause(error: OSError, path: str | Path) -> str:
    """Why a file could not be opened, read or replaced."""
    if getattr(error, "winerror", None) in _WINDOWS_LOCKS or error.errno == errno.EBUSY:
        return "it is locked by another program, such as Excel; close it there and try again"
    # Python's `open` reports a lock on Windows as no more than a refusal.
    if isinstance(error, PermissionError) and os.path.isfile(path) and os.access(path, os.R_OK):
        return (
            "access is denied. It may be locked by another program, such as Excel; if so, close "
            "it there and try again"
        )
    return str(error.strerror or error)


@contextmanager
def open_input(path: str | Path) -> Iterator[BinaryIO]:
    """A stream from a file that is noted as read."""
    note_read(path)
    with _reporting("read", path), Path(path).open("rb") as stream:
        yield stream


@contextmanager
def _reporting(action: str, path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be {action}: {failure_cause(error, path)}", file=path) from error


def check_writable(path: str | Path) -> None:
    """Raise now what a write to `path` would raise, as far as that can be known."""
    with _reporting("written", path):
        target = _target(path)
        with _draft(target) as draft:
            draft.touch(exist_ok=False)
        if target.exists():
            target.open("r+b").close()  # Fails while Excel has the file open.


@contextmanager
def atomic_write(path: str | Path) -> Iterator[BinaryIO]:
    """A stream to a file beside `path`, flushed and renamed over it once the block succeeds."""
    if (postponed := _POSTPONED.get()) is not None:
        content = io.BytesIO()
        yield content
        postponed[str(path)] = content
        return
    with _reporting("written", path), _draft(target := _target(path)) as draft:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):  # It may be new, and some shares and memory sticks have no modes.
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def postponed_writes() -> Iterator[dict[str, io.BytesIO]]:
    """Collects by path what the block would write, so that no write can interrupt it."""
    contents: dict[str, io.BytesIO] = {}
    with holding(_POSTPONED, contents):
        yield contents


def _target(path: str | Path) -> Path:
    """The file that a write replaces: a link is followed, and stays a link."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or str(path).endswith(("/", os.sep)):
        raise OSError("it is a folder; give the name of a file")
    if not target.parent.is_dir():
        raise OSError(f"the folder {target.parent} does not exist")
    with suppress(FileNotFoundError):
        mode = target.stat().st_mode
        if not stat.S_ISREG(mode):
            raise OSError("it is a device or a pipe, not a file")
        if not (mode & 0o222 and os.access(target, os.W_OK)):
            raise OSError("the file is read-only")
    if not os.access(target.parent, os.W_OK):
        raise OSError("its folder is read-only")
    return target


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".spanwise-{uuid.uuid4().hex[:12]}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
