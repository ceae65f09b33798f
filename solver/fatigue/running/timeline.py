"""The events of all of a test's logs, in order, with what only shows across the logs."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.fatigue.running.limits import StiffnessLoss
from solver.fatigue.running.models import CountedLog, Event, Place
from solver.fatigue.running.trends import Trend

_SHORTEST_GAP = 1.0  # Seconds.


class LoggedEvent(NamedTuple):
    """`cycle` is how many cycles had been run when it began."""

    event: Event
    log: CountedLog
    cycle: float


def timeline(
    logs: Sequence[CountedLog],
    trends: Sequence[Trend],
    places: Collection[Place],
    losses: Sequence[StiffnessLoss],
) -> list[LoggedEvent]:
    found = [*_of_logs(logs, trends, places)]
    for loss in losses:
        trend = next(each for each in trends if each.direction == loss.direction)
        at = min(int(trend.cycles.searchsorted(loss.cycle)), trend.cycles.size - 1)
        event = Event(
            kind="fading" if loss.loss < 0 else "stiffness loss",
            start=trend.clock[at],
            end=max(trend.clock[at], trend.clock[-1]),
            place=(loss.direction, loss.gauges[0]) if loss.gauges else None,
            size=1 - 1 / (1 - loss.loss) if loss.loss < 0 else loss.loss,
        )
        found.append(LoggedEvent(event, logs[trend.log[at]], loss.cycle))
    dated = all(log.dated for log in logs)
    return sorted(found, key=lambda each: each.event.start if dated else each.cycle)


def _of_logs(
    logs: Sequence[CountedLog], trends: Sequence[Trend], places: Collection[Place]
) -> Iterator[LoggedEvent]:
    reached = None
    for number, log in enumerate(logs):
        trend = next((each for each in trends if number in each.log), None)
        if trend is None:
            continue
        rows = np.flatnonzero(trend.log == number)
        times = np.maximum.accumulate(np.r_[log.start, trend.clock[rows]])
        cycles = np.r_[trend.cycles[rows[0] - 1] if rows[0] else 0.0, trend.cycles[rows]]
        events = [each for each in log.events if each.place is None or each.place in places]
        if reached is not None and log.dated and (lost := log.start - reached) > _SHORTEST_GAP:
            events.insert(0, Event(kind="gap", start=reached, end=log.start, duration=lost))
        reached = max(reached or log.end, log.end) if log.dated else None
        for event in events:
            if (left := _unfilled(event, log, logs) if event.kind == "gap" else event) is not None:
                yield LoggedEvent(left, log, float(np.interp(left.start, times, cycles)))


def _unfilled(gap: Event, own: CountedLog, logs: Sequence[CountedLog]) -> Event | None:
    """What is left of a gap, which a file that arrived later may have filled."""
    for log in logs:
        if log is own or not (log.dated and own.dated) or set(log.places).isdisjoint(own.places):
            continue
        for span in log.spans:
            first, end = max(span.start, gap.start), min(span.end + span.step, gap.end)
            if end > first:
                gap = gap.replace(
                    start=end if first < gap.start + _SHORTEST_GAP else gap.start,
                    end=first if end > gap.end - _SHORTEST_GAP else gap.end,
                    duration=gap.duration - (end - first),
                )
    return gap if gap.duration > _SHORTEST_GAP else None
