"""A station's strain gauges, calibrated from a static pull (docs/theory/identification.md)."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import format_number, grouped, percent
from solver.fatigue.gauge_models import UNCHECKED, USUAL_DOUBT, Gauge, PullFit
from solver.fatigue.gauge_response import GaugeResponse, PullRecord, fit_response

_LEAST_INDEPENDENCE = 0.02
_LEAST_LOAD = 0.02
_USUAL_SCATTER = 0.02
_USUAL_CROSS_TALK = 0.3
_LEAST_FAULT = {
    "drift": 0.002,
    "drift or zero shift": 0.002,
    "zero shift": 0.002,
    "nonlinear": 0.005,
    "hysteresis": 0.005,
}
_POINTS_KEPT = 2000


def calibrate_gauges(
    directions: Sequence[Direction],
    channels: Sequence[str],
    readings: Floats,
    record: PullRecord,
    position: float,
    units: Sequence[str] = (),
    thermometer: str = "",
) -> PullFit:
    """Fit g = g0 + B M + c (T - T0) + drift by least squares, and invert it for the moments M.

    `readings` g and the record's moments are (row, direction), and `position` is in m. `units` are
    those of the channels, then that of the `thermometer`. The readings contain the noise, so they
    are the dependent variable: fitting the moments to them would bias the gains low.
    """
    whole = np.asarray(np.isfinite(record.moments).all(axis=1))
    for column in (record.time, record.temperature, *readings.T):
        if column is not None and np.isfinite(column).any():
            whole &= np.isfinite(column)
    readings, record = np.nan_to_num(readings[whole]), record.rows(whole)
    notes = [f"{grouped(int((~whole).sum()))} rows with a missing value were left out."]
    notes = [] if whole.all() else notes
    loaded = _loaded_directions(directions, record, notes)
    record = PullRecord(record.moments[:, loaded], record.time, record.temperature, record.log)
    responses = {at: fit_response(readings[:, at], record, own) for own, at in enumerate(loaded)}
    live = [at for at in loaded if not responses[at].is_dead]
    if not live:
        cause = "the gauge has no signal: its reading does not follow the load"
        raise InputError(cause, place=channels[loaded[0]])
    notes += [
        f'The {directions[at]} gauge "{channels[at]}" is dead: its reading does not follow the '
        "load. It is not calibrated."
        for at in loaded
        if at not in live
    ]
    fits, columns = [responses[at] for at in live], [loaded.index(at) for at in live]
    sensitivity = np.array([fit.sensitivity[columns] for fit in fits])
    if _independence(sensitivity.T) < _LEAST_INDEPENDENCE:
        raise InputError("the two gauges respond alike, so flap and edge cannot be separated")
    weights = np.linalg.inv(sensitivity)
    thermal = np.array([fit.thermal or 0.0 for fit in fits])
    warming = np.zeros(len(readings)) if record.temperature is None else record.temperature
    strains = readings[:, live] - np.outer(warming - warming[0], thermal)
    strains -= np.column_stack([fit.zero + fit.disturbance for fit in fits])
    applied, recovered = record.moments[:, columns], strains @ weights.T
    used = np.all([fit.used for fit in fits], axis=0)
    expected = record.moments @ np.array([fit.sensitivity for fit in fits]).T @ weights.T
    scatter = (recovered - expected)[used].std(axis=0) / np.abs(applied).max(axis=0)
    gauges, units = [], units or [""] * (len(channels) + 1)
    for own, (at, fit) in enumerate(zip(live, fits, strict=True)):
        order = [own, *(other for other in range(len(live)) if other != own)]
        terms = [(channels[live[o]], units[live[o]], weights[own, o], fits[o].zero) for o in order]
        if thermal.any():
            terms.append((thermometer, units[-1], -weights[own] @ thermal, warming[0]))
        names, stated, gains, zeros = zip(*terms, strict=True)
        response = np.roll(fit.sensitivity, -columns[own])
        gauge = Gauge(
            direction=directions[at],
            position=position,
            channels=names,
            units=stated if any(stated) else (),
            weights=gains,
            zero=zeros,
            cross_talk=response[1] / response[0] if response.size > 1 and response[0] else None,
            scatter=scatter[own],
            thermal=thermal[own] if thermal.any() else None,
            drift=fit.drift,
            doubt=fit.doubt,
            faults=_findings(fit),
        )
        gauges.append(gauge)
        notes += [*_fault_notes(gauge, fit), *_quality_notes(gauge, len(live))]
    notes += _separation_notes(fits, record)
    every = -(-len(applied) // _POINTS_KEPT)
    return PullFit(
        gauges=tuple(gauges),
        applied=applied[::every].astype(np.float32),
        recovered=recovered[::every].astype(np.float32),
        warnings=tuple(notes),
    )


def _loaded_directions(
    directions: Sequence[Direction], record: PullRecord, notes: list[str]
) -> list[int]:
    least = len(directions) + record.zeros.shape[1]
    if len(record.moments) < max(least, 2):
        raise InputError(f"a calibration needs at least {max(least, 2)} complete load steps")
    changes = record.moments - record.zeros @ np.linalg.lstsq(record.zeros, record.moments)[0]
    ranges = np.ptp(changes, axis=0)
    if ranges.max() <= 1e-9 * np.abs(record.moments).max():
        raise InputError("the load never changes")
    loaded = [at for at, size in enumerate(ranges) if size > _LEAST_LOAD * ranges.max()]
    notes += [
        f"The {direction} load hardly changes, so the {direction} gauge is not calibrated."
        for at, direction in enumerate(directions)
        if at not in loaded
    ]
    if _independence(changes[:, loaded]) < _LEAST_INDEPENDENCE:
        raise InputError(
            "the flap and edge loads are proportional, so the response to one cannot be separated "
            "from that to the other; pull in two different directions"
        )
    return loaded


def _independence(columns: Floats) -> float:
    """1 for columns at right angles, 0 for parallel ones, whatever their units."""
    lengths = np.linalg.norm(columns, axis=0)
    return 1 / float(np.linalg.cond(columns / lengths)) if lengths.all() else 0.0


def _findings(fit: GaugeResponse) -> tuple[str, ...]:
    found = [name for name, size in fit.faults.items() if size > _LEAST_FAULT.get(name, 0)]
    is_blind = fit.doubt is None or ("drift" in fit.inseparable and fit.thermal is None)
    return (*found, UNCHECKED) if is_blind or "temperature" in fit.inseparable else tuple(found)


def _rows(count: int) -> str:
    return "1 row was" if count == 1 else f"{grouped(count)} rows were"


def _fault_notes(gauge: Gauge, fit: GaugeResponse) -> Iterator[str]:
    unit = f" {gauge.units[0]}".rstrip() if gauge.units else ""
    for fault in (name for name in gauge.faults if name in fit.faults):
        size = percent(fit.faults[fault])
        avoided = f"which would have put its gain off by {size}"
        said = {
            "clipped": "is clipped at the end of its range. That would have put its gain off by "
            f"{size}, so {_rows(fit.clipped_rows)} left out. Check that the range covers the test.",
            "stray readings": f"has stray readings, {avoided}; {_rows(fit.stray_rows)} left out.",
            "drift": f"drifted by {format_number(fit.drift or 0, 3)}{unit} during the pull, "
            f"{avoided}. The drift was fitted and removed.",
            "zero shift": f"has a zero that stepped by {format_number(fit.drift or 0, 3)}{unit} "
            f"during the pull, {avoided}. The step was fitted and removed.",
            "drift or zero shift": f"drifted by {format_number(fit.drift or 0, 3)}{unit} during "
            "the pull, and the drift was removed. One step of the zero fits as well, and would "
            f"leave the gain off by {size}. Read the zero before and after each direction.",
            "nonlinear": f"is nonlinear: its gain may be off by {size} at other loads. Check its "
            "bond, and the cable's angle at full load.",
            "hysteresis": f"shows hysteresis of {size} of its range between loading and unloading. "
            "Check its bond, and for slip or friction in the set-up.",
        }
        yield f"The gauge for {gauge.label} {said[fault]}"


def _quality_notes(gauge: Gauge, count: int) -> Iterator[str]:
    name = f"The gauge for {gauge.label}"
    if gauge.scatter and gauge.scatter > _USUAL_SCATTER:
        yield (
            f"{name} has a scatter of {percent(gauge.scatter)} of the largest load. Check it for "
            "slip or a wrong load column."
        )
    if gauge.doubt and gauge.doubt > USUAL_DOUBT:
        yield (
            f"{name} has a gain that is uncertain by {percent(gauge.doubt)}. At m = 10, that is "
            f"{percent((1 + min(gauge.doubt, 1)) ** 10 - 1)} of damage."
        )
    if gauge.cross_talk is None:
        yield (
            f"Only one direction was loaded, so the gauge for {gauge.label} is not corrected for "
            "cross-talk."
        )
    elif count == 1:
        yield (
            f"{name} has {percent(gauge.cross_talk)} cross-talk, which cannot be corrected without "
            "the other gauge."
        )
    elif abs(gauge.cross_talk) > _USUAL_CROSS_TALK:
        yield (
            f"{name} has {percent(gauge.cross_talk)} cross-talk. It is corrected, but check that "
            "flap and edge are not swapped."
        )


def _separation_notes(fits: Sequence[GaugeResponse], record: PullRecord) -> Iterator[str]:
    """What this pull cannot tell, and how another could."""
    if any(fit.doubt is None for fit in fits):
        yield "With so few load steps the fit is exact, so drift and linearity cannot be checked."
        return
    unknown = {name for fit in fits for name in fit.inseparable}
    if "temperature" in unknown:
        yield (
            "The temperature changed with the load, so its effect cannot be separated, and is "
            "part of the gain. Repeat the pull at another temperature, or unload in steps."
        )
    if "drift" in unknown and any(fit.thermal is not None for fit in fits):
        yield (
            "The temperature changed steadily with time, so drift cannot be separated from it. "
            "The temperature term stands for both; the gain is not affected."
        )
    elif "drift" in unknown:
        yield (
            "Drift cannot be separated from the load in this pull, so any drift is part of the "
            "gain. End the pull with readings at zero load."
        )
    if "nonlinear" in unknown:
        yield "There are too few different loads to check that the gauges are linear."
    has_term = any(fit.thermal is not None for fit in fits)
    if record.temperature is not None and "temperature" not in unknown and not has_term:
        change = format_number(float(np.ptp(record.temperature)), 2)
        yield (
            f"The temperature changed by {change} degrees, which shows no effect on the gauges. "
            "They have no temperature term."
        )
