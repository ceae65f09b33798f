"""Strain-gauge calibration from a static pull, with flap-edge cross-talk."""

from collections.abc import Sequence

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import grouped
from solver.fatigue.gauge_models import Gauge, PullFit

_LEAST_INDEPENDENCE = 0.02
_USUAL_SCATTER = 0.02
_USUAL_CROSS_TALK = 0.3
_POINTS_KEPT = 2000


def calibrate_gauges(
    directions: Sequence[Direction],
    channels: Sequence[str],
    readings: Floats,
    moments: Floats,
    position: float,
    source: str = "",
) -> PullFit:
    """Fit g = g0 + B M by least squares, and invert it: M = B^-1 (g - g0).

    `readings` g (in the gauges' unit) and `moments` M (N m) are (load step, direction), and
    `position` is in m. The readings contain the noise, so they are the dependent variable: fitting
    the moments to them would bias the gains low. See docs/theory/measurements.md.
    """
    whole = np.isfinite(readings).all(axis=1) & np.isfinite(moments).all(axis=1)
    readings, moments = readings[whole], moments[whole]
    _check_pull(directions, channels, readings, moments)
    centred = moments - moments.mean(axis=0)
    sensitivity = np.linalg.lstsq(centred, readings - readings.mean(axis=0))[0].T
    if _independence(sensitivity.T) < _LEAST_INDEPENDENCE:
        raise InputError("the two gauges respond alike, so flap and edge cannot be separated")
    zero = readings.mean(axis=0) - sensitivity @ moments.mean(axis=0)
    weights = np.linalg.inv(sensitivity)
    recovered = (readings - zero) @ weights.T
    scatter = (recovered - moments).std(axis=0) / np.abs(moments).max(axis=0)
    gauges = []
    for own, direction in enumerate(directions):
        order = [*range(own, len(directions)), *range(own)]
        response = sensitivity[own, order]
        gauges.append(
            Gauge(
                direction=direction,
                position=position,
                channels=tuple(channels[index] for index in order),
                weights=tuple(weights[own, order]),
                zero=tuple(zero[order]),
                cross_talk=response[1] / response[0] if len(order) > 1 and response[0] else None,
                scatter=scatter[own],
                source=source,
            )
        )
    every = -(-len(moments) // _POINTS_KEPT)
    return PullFit(
        gauges=tuple(gauges),
        applied=moments[::every].astype(np.float32),
        recovered=recovered[::every].astype(np.float32),
        warnings=_warnings(gauges, int((~whole).sum()), len(moments)),
    )


def _check_pull(
    directions: Sequence[Direction], channels: Sequence[str], readings: Floats, moments: Floats
) -> None:
    if len(moments) <= len(directions):
        raise InputError(f"a calibration needs at least {len(directions) + 1} complete load steps")
    for index, (direction, channel) in enumerate(zip(directions, channels, strict=True)):
        if np.ptp(moments[:, index]) == 0:
            raise InputError(f"the {direction} load never changes; leave that direction out")
        if np.ptp(readings[:, index]) == 0:
            raise InputError("the gauge has no signal: its reading never changes", place=channel)
    if _independence(moments - moments.mean(axis=0)) < _LEAST_INDEPENDENCE:
        raise InputError(
            "the flap and edge loads are proportional, so cross-talk cannot be determined; "
            "pull in two different directions"
        )


def _independence(columns: Floats) -> float:
    """1 for columns at right angles, 0 for parallel ones, whatever their units."""
    lengths = np.linalg.norm(columns, axis=0)
    return 1 / float(np.linalg.cond(columns / lengths)) if lengths.all() else 0.0


def _warnings(gauges: Sequence[Gauge], incomplete: int, steps: int) -> tuple[str, ...]:
    found = (
        [f"{grouped(incomplete)} rows with a missing value were left out."] if incomplete else []
    )
    if steps == len(gauges) + 1:
        found.append("With so few load steps the fit is exact, so linearity cannot be checked.")
    for gauge in gauges:
        if gauge.scatter and gauge.scatter > _USUAL_SCATTER:
            found.append(
                f"The gauge for {gauge.label} has a scatter of {gauge.scatter:.1%} of the largest "
                "load. Check it for drift, slip or a wrong load column."
            )
        if gauge.cross_talk is None:
            found.append(
                f"Only one direction was loaded, so the gauge for {gauge.label} is not corrected "
                "for cross-talk."
            )
        elif abs(gauge.cross_talk) > _USUAL_CROSS_TALK:
            found.append(
                f"The gauge for {gauge.label} has {gauge.cross_talk:.0%} cross-talk. It is "
                "corrected, but check that flap and edge are not swapped."
            )
    return tuple(found)
