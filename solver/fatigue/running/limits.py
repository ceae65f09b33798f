"""Losses of stiffness, and the stop limits that a test has broken."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.running.settings import StopLimits
from solver.fatigue.running.trends import Trend

LimitName = Literal["max_amplitude", "min_amplitude", "max_frequency_drop", "max_stiffness_loss"]


class StiffnessLoss(NamedTuple):
    """`loss` is a share of the reference stiffness, first reached at `cycle`.

    It shows at the `gauges` (m), or only in the frequency if there are none. It lies `between` two
    gauges, of which None is the root or the tip. A negative loss is a gauge that reads less.
    """

    direction: Direction
    loss: float
    cycle: float
    gauges: tuple[float, ...]
    between: tuple[float | None, float | None] | None


class BrokenLimit(NamedTuple):
    name: LimitName
    direction: Direction
    position: float | None
    value: float
    limit: float


def blade_stiffness(trend: Trend) -> Floats:
    """Over the reference: the square of the frequency's ratio."""
    return (trend.frequency / (trend.reference_frequency or np.nan)) ** 2


def stiffness_losses(trend: Trend, flagged: float) -> Iterator[StiffnessLoss]:
    present = np.array([_present(trend, each) for each in trend.stiffness.T], dtype=float)
    known = np.flatnonzero(np.isfinite(present))
    loss, bounds = 1 - present[known], [None, *trend.positions[known].tolist(), None]
    edges = np.flatnonzero(np.diff(loss >= flagged, prepend=False, append=False)).tolist()
    for first, end in zip(edges[::2], edges[1::2], strict=True):
        worst = first + int(loss[first:end].argmax())
        cycle = _since(trend, 1 - trend.stiffness[:, known[worst]] >= flagged)
        gauges = tuple(trend.positions[known[first:end]].tolist())
        between = bounds[first], bounds[end + 1]
        yield StiffnessLoss(trend.direction, float(loss[worst]), cycle, gauges, between)
    for at in np.flatnonzero(loss <= -2 * flagged).tolist():
        cycle = _since(trend, 1 - trend.stiffness[:, known[at]] <= -2 * flagged)
        position = float(trend.positions[known[at]])
        yield StiffnessLoss(trend.direction, float(loss[at]), cycle, (position,), None)
    whole = _present(trend, blade_stiffness(trend))
    if whole is not None and 1 - whole >= flagged:
        # Damage between two gauges changes the mode's shape, and so the ratio of their moments.
        steps = np.abs(np.diff(loss))
        at = int(steps.argmax()) if steps.size and steps.max() >= flagged / 2 and not edges else -1
        cycle = _since(trend, 1 - blade_stiffness(trend) >= flagged)
        where = None if at < 0 else (bounds[at + 1], bounds[at + 2])
        yield StiffnessLoss(trend.direction, 1 - whole, cycle, (), where)


def _present(trend: Trend, values: Floats) -> float | None:
    """None if it has not been measured in the later half of the test, or in its last hour."""
    lately = trend.running >= trend.running.max() - min(trend.running.max() / 2, 3600)
    lately[np.flatnonzero(np.isfinite(trend.frequency))[-3:]] = True
    return trend.present(values) if np.isfinite(values[lately]).any() else None


def _since(trend: Trend, beyond: np.ndarray) -> float:
    """The cycle from which most intervals have been beyond the threshold."""
    balance = np.cumsum(np.where(beyond, trend.weight, -trend.weight)[::-1])[::-1]
    return float(trend.cycles[balance.argmax()])


def broken_limits(
    trend: Trend, targets: Floats, exponent: float, limits: StopLimits
) -> Iterator[BrokenLimit]:
    """The worst gauge for each. The highest amplitude is of any cycle; the rest are as now."""

    def check(name: LimitName, values: Floats, positions: Floats | None) -> list[BrokenLimit]:
        limit, sign = getattr(limits, name), -1 if name == "min_amplitude" else 1
        if limit is None or not (sign * values > sign * limit).any():
            return []
        at = int(np.nanargmax(sign * values))
        position = None if positions is None else float(positions[at])
        return [BrokenLimit(name, trend.direction, position, float(values[at]), limit)]

    def present(columns: Floats) -> Floats:
        return np.array([_present(trend, each) for each in columns.T], dtype=float)

    unacknowledged = trend.running > limits.acknowledged + 1e-3
    highest = trend.peak[unacknowledged].max(axis=0, initial=0)
    now = np.array([trend.present_amplitude(at, exponent) for at in range(targets.size)], float)
    whole = present(blade_stiffness(trend)[:, None])
    # A sudden change must not wait to become the median of the last minutes.
    local = np.fmin(present(trend.stiffness), trend.latest(trend.stiffness))
    yield from check("max_amplitude", highest / targets, trend.positions)
    yield from check(
        "min_amplitude", np.fmin(now, trend.latest(trend.amplitude)) / targets, trend.positions
    )
    yield from check("max_frequency_drop", 1 - np.sqrt(whole), None)
    yield from check("max_stiffness_loss", 1 - local, trend.positions)
    yield from check("max_stiffness_loss", 1 - whole, None)
