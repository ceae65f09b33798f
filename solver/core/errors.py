"""The errors that users are meant to read. Anything else is a bug."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class SpanwiseError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(SpanwiseError):
    """Bad input: where it is, and what is wrong with it."""

    def __init__(self, cause: str, *, file: str | Path | None = None, place: str | None = None):
        self.cause, self.file, self.place = cause, file, place
        where = ", ".join(str(part) for part in (file, place) if part)
        super().__init__(f"{where}: {cause}" if where else cause)


class SolveError(SpanwiseError):
    """A computation on valid input has no answer that can be trusted."""


class Cancelled(Exception):
    """The user stopped the job."""


@contextmanager
def naming(file: str | Path) -> Iterator[None]:
    """Adds the file to any input error that lacks one."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.cause, file=file, place=error.place) from error
