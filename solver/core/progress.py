"""Progress reporting and cancellation for jobs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from solver.core.errors import Cancelled


def _ignore(*_: Any) -> None:
    pass


@dataclass(frozen=True)
class Progress:
    """A job calls `report` or `check` at least every quarter second, from any thread."""

    on_report: Callable[[float, str], None] = _ignore
    on_partial: Callable[[Any], None] = _ignore
    is_cancelled: Callable[[], bool] = lambda: False

    def check(self) -> None:
        """Raise `Cancelled` if the user has stopped the job."""
        if self.is_cancelled():
            raise Cancelled

    def report(self, fraction: float, message: str = "") -> None:
        """Say how much of the job, from 0 to 1, is done; then `check`."""
        self.on_report(min(max(fraction, 0.0), 1.0), message)
        self.check()

    def partial(self, value: Any) -> None:
        """Hand over an immutable result so far."""
        self.on_partial(value)

    def part(self, start: float, end: float) -> "Progress":
        """The progress of a step that covers `start` to `end` of this job."""
        return replace(
            self,
            on_report=lambda done, message: self.on_report(start + done * (end - start), message),
        )


SILENT = Progress()
