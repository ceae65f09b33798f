"""Progress on standard error, and Ctrl-C as Cancel."""

import signal
import threading
import time
from typing import Any, TextIO

from solver.core.progress import Progress


class TerminalProgress:
    """One rewritten line on a terminal; a line every few seconds in a log."""

    def __init__(self, stream: TextIO):
        self._stream = stream
        self._live = stream.isatty()
        self._interval = 0.2 if self._live else 5.0
        self._last = time.monotonic()
        self._width = 0
        self._stop = threading.Event()
        self._handler: Any = None

    def __enter__(self) -> Progress:
        if threading.current_thread() is threading.main_thread():
            self._handler = signal.signal(signal.SIGINT, self._interrupt)
        return Progress(on_report=self._show, is_cancelled=self._stop.is_set)

    def __exit__(self, *_: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)
        if self._width:
            print("\r" + " " * self._width, end="\r", file=self._stream)

    def _interrupt(self, *_: object) -> None:
        """The first Ctrl-C lets the job keep what it has; the second stops it at once."""
        if self._stop.is_set():
            raise KeyboardInterrupt
        self._stop.set()

    def _show(self, fraction: float, message: str) -> None:
        if time.monotonic() - self._last < self._interval:
            return
        self._last = time.monotonic()
        line = f"{fraction:4.0%} {message}"
        if self._live:
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)
        else:
            print(line, file=self._stream, flush=True)
