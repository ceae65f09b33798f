"""Applied against target damage at each gauge, and what is left of the test."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.model import Model, Result
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.gauge_models import Gauge
from solver.fatigue.measurements import CountedLog, GaugeCount


class StationTarget(NamedTuple):
    """A station's target: `cycles` cycles at `amplitude`, on an S-N line of this slope."""

    amplitude: float
    cycles: float
    exponent: float

    def damage(self, applied: Cycles) -> float:
        """Miner's sum relative to the target's: D = sum n A^m / (N A_target^m), with A = R / 2."""
        size = applied.equivalent_range(self.exponent, self.cycles) / (2 * self.amplitude)
        return float(min(size, 1e9) ** self.exponent)


class StationProgress(Model):
    """`amplitude` and the forecast come from the latest log in which the blade ran.

    They are None for a gauge that had stopped working by then.
    """

    direction: Direction
    position: float
    target: float
    damage: float
    cycles: float
    amplitude: float | None = None
    cycles_left: float | None = None
    time_left: float | None = None


class Tracking(Result):
    stations: tuple[StationProgress, ...]
    running: float
    basis: str

    @property
    def governing(self) -> StationProgress | None:
        """The working gauge that will be the last to reach its target."""
        known = [station for station in self.stations if station.time_left is not None]
        return max(known, key=lambda each: (each.time_left, -each.damage), default=None)


def station_progress(
    gauge: Gauge, goal: StationTarget, logs: Sequence[CountedLog]
) -> StationProgress:
    counts = [(log, each) for log in logs for each in log.counts if each.gauge.place == gauge.place]
    damage = goal.damage(join_cycles(each.cycles for _, each in counts))
    so_far = StationProgress(
        direction=gauge.direction,
        position=gauge.position,
        target=goal.amplitude,
        damage=damage,
        cycles=sum(each.test_cycles for _, each in counts),
    )
    latest = next((each for log, each in reversed(counts) if log.running), None)
    return so_far if latest is None else _forecast(so_far, latest, goal)


def _forecast(so_far: StationProgress, latest: GaugeCount, goal: StationTarget) -> StationProgress:
    """Cycles left = (1 - D) N (A_target / A)^m, and time left (s) = cycles left / f.

    A (N m) and f (Hz) are the latest log's equivalent amplitude and frequency.
    """
    if not (latest.working and latest.test_cycles and latest.frequency):
        return so_far
    amplitude = latest.cycles.equivalent_range(goal.exponent, latest.test_cycles) / 2
    needed = goal.cycles * np.float64(goal.amplitude / amplitude) ** goal.exponent
    left = max(1 - so_far.damage, 0.0) * float(needed)
    return so_far.replace(amplitude=amplitude, cycles_left=left, time_left=left / latest.frequency)
