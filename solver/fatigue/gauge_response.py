"""One gauge's response in a static pull: reading = a M_flap + b M_edge + c T + zero + drift.

See docs/theory/identification.md.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.gauge_regression import Regression

_LEAST_WARMING = 0.2


@dataclass(frozen=True)
class PullRecord:
    """The rows of one or more logs. `moments` is (row, direction) in N m.

    `time` may have any unit. `log` numbers each row's log, which has its own zero.
    """

    moments: Floats
    time: Floats | None = None
    temperature: Floats | None = None
    log: np.ndarray | None = None

    def rows(self, kept: np.ndarray) -> "PullRecord":
        parts = (self.time, self.temperature, self.log)
        return PullRecord(self.moments[kept], *(None if p is None else p[kept] for p in parts))

    @cached_property
    def zeros(self) -> Floats:
        """(row, log): 1 in the rows of each log."""
        log = np.zeros(len(self.moments)) if self.log is None else self.log
        return np.asarray(log[:, None] == np.unique(log), dtype=float)

    @cached_property
    def elapsed(self) -> Floats:
        """From 0 to 1 in each log. Without a time, the rows are taken to be evenly spaced."""
        time = np.arange(len(self.moments), dtype=float) if self.time is None else self.time
        share = np.zeros(time.size)
        for own in self.zeros.T > 0:
            share[own] = (time[own] - time[own].min()) / (np.ptp(time[own]) or 1)
        return share


@dataclass(frozen=True)
class GaugeResponse:
    """`sensitivity` is per N m of each direction. `disturbance` is the drift and the logs' zeros.

    `doubt` is the relative error of the own sensitivity at 95 % confidence. `faults` give the share
    by which each fault changes that sensitivity, or would have done had it not been corrected.
    """

    sensitivity: Floats
    zero: float
    thermal: float | None
    drift: float | None
    disturbance: Floats
    used: np.ndarray
    doubt: float | None
    is_dead: bool
    faults: dict[str, float] = field(default_factory=dict)
    inseparable: tuple[str, ...] = ()
    clipped_rows: int = 0
    stray_rows: int = 0


def fit_response(readings: Floats, record: PullRecord, own: int) -> GaugeResponse:
    """`own` is the column of the moments that the gauge is meant to measure."""
    every = np.ones(readings.size, dtype=bool)
    plain = Regression({"load": record.moments, "zero": record.zeros}, readings, every)
    if np.ptp(readings) == 0:
        return GaugeResponse(
            0 * plain.values[plain.place("load")],
            readings[0],
            None,
            None,
            0 * readings,
            every,
            None,
            True,
        )
    load = record.moments[:, own] / np.abs(record.moments[:, own]).max()
    fit, inseparable = _with_separable(plain, _disturbances(record))
    fit, is_step = _with_best_drift(fit, record)
    fit, clipped, stray = _without_faulty_rows(fit, load)
    shapes = {"nonlinear": load[:, None] ** 2, "hysteresis": _loading_sense(load)[:, None]}
    full, unchecked = _with_separable(fit, shapes)
    inseparable += [name for name in unchecked if name == "nonlinear"]
    full = _without_insignificant(full)
    # The calibration is linear, so these two terms only size the doubt.
    slow = full.part("drift") + full.part("warm-up") + full.part("temperature")
    line = Regression(plain.terms, readings - slow, full.used)
    gain = line.values[own]
    swing = abs(gain) * np.ptp(record.moments[:, own]) + 1e-300
    error = max(full.errors[own], fit.errors[own] if "drift" not in full.terms else 0)
    doubt = full.student(0.95) * error / (abs(gain) + 1e-300)
    faults = {n: float(np.ptp(full.part(n)) / swing) for n in shapes if n in full.terms}
    if "drift" in full.terms and not is_step:
        # Equal load steps in each direction make a steady drift look just like one step between.
        steady = full.without_term("drift").without_term("warm-up")
        stepped = steady.with_term("drift", _likeliest_step(steady))
        change = abs((stepped.values[own] - full.values[own]) / (abs(gain) + 1e-300))
        if stepped.noise < 1.5 * full.noise and change > doubt:
            faults["drift or zero shift"] = float(change)
    doubt = float(np.linalg.norm([doubt, *faults.values()]))

    def bias(change: Floats) -> float:
        return float(abs(plain.inverse[own] @ change) / (abs(gain) + 1e-300))

    drift = full.part("drift") + full.part("warm-up")
    for name, rows in (("clipped", clipped), ("stray readings", stray)):
        faults |= {name: bias(full.residual * rows)} if rows.any() else {}
    if drift.any() and "drift or zero shift" not in faults:
        faults["zero shift" if is_step else "drift"] = bias(drift)
    zeros = line.part("zero")
    loaded = np.ptp(line.part("load")[line.used])
    return GaugeResponse(
        sensitivity=line.values[line.place("load")],
        zero=float(zeros[0]),
        thermal=float(full.values[full.place("temperature")][0])
        if "temperature" in full.terms
        else None,
        drift=float(drift[np.abs(drift).argmax()]) if drift.any() else None,
        disturbance=drift + zeros - zeros[0],
        used=line.used,
        doubt=doubt if full.freedom > 0 else None,
        is_dead=bool(
            loaded < 3 * line.noise * (full.freedom > 0)
            or loaded < 0.02 * np.ptp(readings[line.used])
        ),
        faults=faults,
        inseparable=tuple(name for name in inseparable if name != "warm-up"),
        clipped_rows=int(clipped.sum()),
        stray_rows=int(stray.sum()),
    )


def _disturbances(record: PullRecord) -> dict[str, Floats]:
    """In the order in which they are kept if they cannot be told apart."""
    found = {}
    if record.temperature is not None and np.ptp(record.temperature) > _LEAST_WARMING:
        found["temperature"] = (record.temperature - record.temperature[0])[:, None]
    found["drift"] = record.zeros * record.elapsed[:, None]
    found["warm-up"] = record.zeros * record.elapsed[:, None] ** 2
    return found


def _with_best_drift(fit: Regression, record: PullRecord) -> tuple[Regression, bool]:
    """With a settling drift or one step of the zero, if that fits far better; and whether a step.

    A gauge that warms up settles, and a zero steps when the rig is moved between the directions.
    """
    if "drift" not in fit.terms or fit.freedom < 3:
        return fit, False
    steady, time = fit.without_term("drift").without_term("warm-up"), record.elapsed[:, None]
    shapes = [record.zeros * each for each in (np.sqrt(time), *-np.expm1([-3 * time, -9 * time]))]
    shapes.append(_likeliest_step(steady))
    trials = [steady.with_term("drift", each) for each in shapes if steady.separates(each)]
    best = min(trials, key=lambda each: each.noise, default=fit)
    if best.noise > (0.4 if fit.freedom < 20 else 0.7) * fit.noise:
        return fit, False
    curved = fit.with_term("nonlinear", record.moments**2)
    if curved.freedom > 1 and curved.noise < 1.5 * best.noise:
        return fit, False
    return best, best.terms["drift"] is shapes[-1]


def _likeliest_step(fit: Regression) -> Floats:
    """The column of the step that takes most from the residual, once the other terms adjust."""
    basis = np.linalg.qr(fit.basis * fit.used[:, None])[0]
    columns = np.column_stack([fit.residual * fit.used, fit.used, basis])
    after = np.cumsum(columns[::-1], axis=0)[::-1]
    left = after[:, 1] - (after[:, 2:] ** 2).sum(axis=1)
    gains = np.where(left > 0.05, after[:, 0] ** 2 / np.maximum(left, 0.05), 0)[2:-1]
    return np.asarray(np.arange(left.size) >= gains.argmax() + 2, dtype=float)[:, None]


def _loading_sense(load: Floats) -> Floats:
    """1/2 where the load last grew and -1/2 where it last fell, in steps clear of its noise."""
    sense, turning, way = np.zeros(load.size), load[0], 0.0
    for row, value in enumerate(load.tolist()):
        if (value - turning) * way > 0:
            turning = value
        elif abs(value - turning) > 0.02:
            turning, way = value, 0.5 if value > turning else -0.5
        sense[row] = way
    # The two branches of a loop meet at its ends.
    share = (load - load.min()) / np.ptp(load)
    return np.asarray(sense * 4 * share * (1 - share))


def _with_separable(fit: Regression, terms: dict[str, Floats]) -> tuple[Regression, list[str]]:
    left_out = []
    for name, columns in terms.items():
        spare = 3 if name in ("warm-up", "hysteresis") else 1
        follows = name != "warm-up" or "drift" in fit.terms
        if follows and fit.freedom - columns.shape[1] >= spare and fit.separates(columns):
            fit = fit.with_term(name, columns)
        else:
            left_out.append(name)
    return fit, left_out


def _without_insignificant(fit: Regression) -> Regression:
    """Backward elimination."""
    while optional := {n: fit.significance(n) for n in fit.terms if n not in ("load", "zero")}:
        weakest = min(optional, key=optional.__getitem__)
        if optional[weakest] > 1:
            break
        fit = fit.without_term(weakest)
    return fit


def _without_faulty_rows(
    fit: Regression, load: Floats
) -> tuple[Regression, np.ndarray, np.ndarray]:
    """The fit without the clipped rows and the stray ones, and the flags of each."""
    before = fit
    fit = _without_strays(fit)
    # A clipped peak of a row or two looks like a stray reading, and a spike hides a limit.
    clipped = max((_clipped_rows(each, load) for each in (before, fit)), key=np.sum)
    if clipped.any():
        fit = _without_strays(before.without_rows(clipped))
    return fit, clipped, ~fit.used & ~clipped


def _clipped_rows(fit: Regression, load: Floats) -> np.ndarray:
    """The readings at an end of the range, if they fall short where all the others are linear."""
    readings, span = fit.readings, np.ptp(fit.readings[fit.used])
    low, high = readings[fit.used].min(), readings[fit.used].max()
    # Noise that is added after the limit spreads the clipped readings of a fast log.
    reach = max(
        0.01 * span,
        min(6 * float(np.median(np.abs(np.diff(fit.residual)))), 0.1 * span)
        * (readings.size > 100),
    )
    top, bottom = (np.abs(readings - end) < reach for end in (high, low))
    found, noise = np.zeros(readings.size, dtype=bool), 0.5 * fit.noise
    if fit.freedom > 1:
        noise = min(noise, 0.5 * fit.with_term("nonlinear", load[:, None] ** 2).noise)
    for sides in ((top,), (bottom,), (top, bottom)):
        rows = np.any(sides, axis=0)
        rest = fit.without_rows(rows)
        if rest.freedom < 2 or rest.noise > noise or np.ptp(load[rest.used]) < 0.1:
            continue
        least = max(rest.student(0.99) * 2 * rest.noise, 0.005 * span)
        shortfall = np.where(top, -rest.residual, rest.residual)
        if all(shortfall[side].max() > least for side in sides):
            found, noise = rows, 0.5 * rest.noise
    return found


def _without_strays(fit: Regression) -> Regression:
    """Without the few rows that lie far from the fit to the others, as a mistyped step does."""
    limit = int(fit.used.sum()) - max(int(0.05 * fit.used.sum()), 1)
    while fit.freedom > 3:
        leverage = np.einsum("ij,ji->i", fit.basis[fit.used], fit.inverse)
        score = np.zeros(fit.used.size)
        score[fit.used] = np.abs(fit.residual[fit.used]) / np.sqrt(np.maximum(1 - leverage, 0.02))
        worst = score >= (0.7 if fit.used.size > 100 else 1) * score.max()
        rest = fit.without_rows(worst)
        far = rest.student(0.99) * 2.5 * rest.noise
        if rest.used.sum() < limit or score.max() < max(
            far, 0.005 * np.ptp(fit.readings[rest.used])
        ):
            break
        fit = rest
    return fit
