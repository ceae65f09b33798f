"""Keeping an exception from escaping into Qt's event handling."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def reported() -> Iterator[None]:
    """Use in event handlers that do real work: PySide can crash on an error that leaves one."""
    try:
        yield
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
