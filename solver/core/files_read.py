"""Which files a job has read: they are a project's sources, and must not be overwritten."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_LISTS: ContextVar[tuple[list[Path], ...]] = ContextVar("files_read", default=())


@contextmanager
def files_read() -> Iterator[list[Path]]:
    """The files that are read inside the block, in order. Blocks may be nested."""
    found: list[Path] = []
    token = _LISTS.set((*_LISTS.get(), found))
    try:
        yield found
    finally:
        _LISTS.reset(token)


def note_read(path: str | Path) -> None:
    """Every reader calls this for each file that it opens."""
    whole = Path(path).absolute()
    for found in _LISTS.get():
        if whole not in found:
            found.append(whole)
