"""The errors that users are meant to read. Anything else is a bug."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class SpanwiseError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(SpanwiseError):
    """The input is invalid: a value is out of range, data is missing or a file cannot be used.

    `str(error)` is "file, place: cause", without the parts that are None. Each parameter is also
    an attribute. This is not a subclass of `ValueError`.

    Parameters
    ----------
    cause : str
        What is wrong.
    file : str or Path, optional
        The file that contains the error.
    place : str, optional
        Where the error is, such as the label of a setting or a line and column of the file.
    """

    def __init__(self, cause: str, *, file: str | Path | None = None, place: str | None = None):
        self.cause, self.file, self.place = cause, file, place
        where = ", ".join(str(part) for part in (file, place) if part)
        super().__init__(f"{where}: {cause}" if where else cause)


class SolveError(SpanwiseError):
    """The input is valid, but the computation has no reliable result.

    For example, a simulation diverged or an iteration did not converge. `str(error)` gives the
    cause. A result that is usable but doubtful is returned instead, with text in its `warnings`.
    """


class Cancelled(Exception):
    """The user stopped the job."""


@contextmanager
def errors_in_file(file: str | Path) -> Iterator[None]:
    """Adds the file to any input error that lacks one."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.cause, file=file, place=error.place) from error
