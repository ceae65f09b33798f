"""Which files a job has read: they are a project's sources, and must not be overwritten."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")

_LISTS: ContextVar[tuple[list[Path], ...]] = ContextVar("files_read", default=())
_CHECKS: ContextVar[tuple[Callable[[Path], None], ...]] = ContextVar("input_checks", default=())


@contextmanager
def holding(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    """The variable has this value inside the block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def files_read() -> Iterator[list[Path]]:
    """The files that are read inside the block, in order. Blocks may be nested."""
    found: list[Path] = []
    with holding(_LISTS, (*_LISTS.get(), found)):
        yield found


@contextmanager
def inputs_checked(check: Callable[[Path], None]) -> Iterator[None]:
    """`check` is called with each input of the block before it is read, and may raise."""
    with holding(_CHECKS, (*_CHECKS.get(), check)):
        yield


@contextmanager
def unrecorded() -> Iterator[None]:
    """For a search among files, which does not make them inputs."""
    with holding(_LISTS, ()), holding(_CHECKS, ()):
        yield


def note_read(path: str | Path) -> None:
    """Every reader calls this for each file that it opens."""
    note_input(path)
    whole = Path(path).absolute()
    for found in _LISTS.get():
        if whole not in found:
            found.append(whole)


def note_input(path: str | Path) -> None:
    """A file that a flag or a deck names. It must not be overwritten, even if it is not read."""
    for check in _CHECKS.get():
        check(Path(path))
