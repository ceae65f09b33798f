"""The sentences and the table of a campaign's schedule."""

import datetime
import math

from solver.core.units import DAY, format_quantity, si_per
from solver.presentation.table import Cell, Table
from solver.project.campaign_schedule import Schedule

_LATEST = datetime.date.max.toordinal()


def _days(seconds: float) -> str:
    return format_quantity(math.ceil(seconds / DAY - 1e-9) * DAY, "days", 6)


def day_of(schedule: Schedule, seconds: float | None) -> str | None:
    """The date, or the day's number if the campaign has no start date."""
    if seconds is None:
        return None
    day = math.floor(seconds / DAY + 1e-9)
    first = datetime.date.fromisoformat(schedule.first_day) if schedule.first_day else None
    if first is None or first.toordinal() + day > _LATEST:
        return f"day {day + 1}"
    return (first + datetime.timedelta(days=day)).isoformat()


def summary(schedule: Schedule) -> str:
    count = len(schedule.tests) - 1
    tests = f"{count} test{'s' * (count != 1)}"
    if schedule.conflicts:
        return f"The order is not possible. {schedule.conflicts[0]}"
    if schedule.duration is None:
        return f"The campaign has {tests}, and the duration of one is not known."
    end = f", until {day_of(schedule, schedule.duration - 1)}" * bool(schedule.first_day)
    return f"The campaign has {tests}, and occupies the hall for {_days(schedule.duration)}{end}."


def key_figures(schedule: Schedule) -> list[tuple[str, str]]:
    figures = [] if schedule.duration is None else [("Duration", _days(schedule.duration))]
    if schedule.energy is not None:
        figures.append(("Energy into the blade", format_quantity(schedule.energy, "kWh", 3)))
    for size in ("length", "width", "height"):
        if (value := schedule.largest(size)) is not None:
            figures.append((f"{size.capitalize()} needed", format_quantity(value, "m", 3)))
    return figures


def schedule_table(schedule: Schedule) -> Table:
    def scaled(value: float | None, unit: str, digits: int) -> Cell:
        return None if value is None else round(value / si_per(unit), digits)

    rows = [
        [
            each.title,
            day_of(schedule, each.start),
            day_of(schedule, each.end and each.end - 1),
            scaled(each.duration, "days", 1),
            each.cycles and round(each.cycles),
            scaled(each.energy, "kWh", 0),
            *(scaled(size, "m", 1) for size in (each.length, each.width, each.height)),
        ]
        for each in schedule.tests
    ]
    headings = ["Test", "Start", "End", "Duration [days]", "Cycles", "Energy [kWh]"]
    note = (
        "A biaxial test's cycles are those in flap. "
        "A duration includes its set-up. The energy is that put into the blade, without the "
        "drive's losses. The sizes are those of the loaded blade and its cables, without the stand "
        "or a safety distance."
    )
    marked = [(row, 0) for row, each in enumerate(schedule.tests) if each.problems]
    return Table(
        "Schedule", [*headings, "Length [m]", "Width [m]", "Height [m]"], rows, note, marked
    )
