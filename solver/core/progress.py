"""Progress reporting and cancellation for jobs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from solver.core.errors import Cancelled


def _ignore(*_: Any) -> None:
    pass


@dataclass(frozen=True)
class Progress:
    """Callbacks with which a script follows a study and can cancel it.

    Pass it as the `progress` argument of a study. The callbacks may be called from any thread.
    A study calls `report` or `check` at least every quarter second once its kernels are compiled.

    Parameters
    ----------
    on_report : callable, optional
        `on_report(fraction, message)` receives the completed fraction, from 0 to 1, and a short
        description of the current step, which may be empty.
    on_partial : callable, optional
        `on_partial(result)` receives intermediate results, from the studies that give them.
    is_cancelled : callable, optional
        `is_cancelled()` returns True to stop the study, which then raises
        `solver.core.errors.Cancelled`.

    Examples
    --------
    >>> progress = Progress(on_report=lambda done, message: print(f"{done:.0%} {message}"))
    """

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
