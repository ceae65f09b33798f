"""The schedule of a campaign. Times are seconds from its start."""

from typing import Literal

from solver.core.model import Model, Result


class ScheduledTest(Model):
    """`duration` includes the set-up, and is None if it is not known. So may the others be.

    `length`, `width` and `height` are the room that the loaded blade and its cables need.
    """

    title: str
    kind: Literal["preparation", "static", "fatigue"]
    start: float | None
    duration: float | None
    energy: float | None = None
    cycles: float | None = None
    length: float | None = None
    width: float | None = None
    height: float | None = None
    problems: tuple[str, ...] = ()

    @property
    def end(self) -> float | None:
        return None if self.start is None or self.duration is None else self.start + self.duration


class Schedule(Result):
    """`conflicts` make the order impossible."""

    first_day: str
    tests: tuple[ScheduledTest, ...]
    conflicts: tuple[str, ...] = ()

    @property
    def duration(self) -> float | None:
        return self.tests[-1].end

    @property
    def energy(self) -> float | None:
        known = [each.energy for each in self.tests if each.kind == "fatigue"]
        return None if None in known or not known else sum(each or 0 for each in known)

    def largest(self, size: Literal["length", "width", "height"]) -> float | None:
        return max(filter(None, (getattr(each, size) for each in self.tests)), default=None)
