"""Standard output and error that are UTF-8 when redirected, and whose failure stops no job."""

import errno
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from solver.cli.status import BAD_INPUT, fail


class _TolerantStream:
    """Keeps the first error in `failure`, and drops what is written after it."""

    def __init__(self, stream: Any):
        self._stream = stream  # None if the program was started without it.
        self.failure: OSError | None = None
        if hasattr(stream, "reconfigure"):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")

    def write(self, text: str) -> int:
        self._attempt("write", text)
        return len(text)

    def flush(self) -> None:
        self._attempt("flush")

    def isatty(self) -> bool:
        return self._stream is not None and bool(self._stream.isatty())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, method: str, *arguments: str) -> None:
        if self._stream is None or self.failure:
            return
        try:
            getattr(self._stream, method)(*arguments)
        except OSError as error:
            self.failure = error
            # Python flushes the stream once more as it exits, and would report that failure.
            with suppress(OSError, ValueError, AttributeError), open(os.devnull, "wb") as null:
                os.dup2(null.fileno(), self._stream.fileno())


def with_standard_streams(command: Callable[[], int]) -> int:
    """The command's exit status, or that of bad input if its result could not be printed."""
    out, err = _TolerantStream(sys.stdout), _TolerantStream(sys.stderr)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        status = command()
        out.flush()
        if out.failure and not _is_closed_pipe(out.failure):
            cause = out.failure.strerror or out.failure
            status = fail(f"standard output cannot be written: {cause}", BAD_INPUT)
        err.flush()
    return status


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    return isinstance(error, ConnectionError) or error.errno == errno.EINVAL
