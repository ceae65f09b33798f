"""The stretches of a band in which the blade swings freely.

Each starts at a peak of the envelope, and grows for as long as a few decaying modes explain it. So
it ends before the next strike, pull or hand on the blade, whatever that looks like.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d

from solver.core.progress import Progress
from solver.fatigue.modal.background import with_background
from solver.fatigue.modal.bands import Band, smoothed
from solver.fatigue.modal.damping import ModeInPull, modes_in
from solver.fatigue.modal.decay_fit import DRAG, DecayFit, first_fit

MOST_PULLS = 60
_MOST_MODES = 4
_MOST_FAILURES = 6
_FIRST_LENGTH = 12
_LEAST_LENGTH = 5
_WEAKEST_PULL = 0.04
_RELEASE = 0.85
# The misfit that is allowed beyond the noise, over the first amplitude: strict, then lenient.
_TOLERANCES = (0.008, 0.05)
# What a term must take from the squared residual, in variances of the noise.
_NONLINEAR_GAIN = 7.0
_BRAKING_GAIN = 4.0
_MODE_GAIN = 16.0


def free_decays(band: Band, progress: Progress) -> list[DecayFit]:
    """In order of time. The search is repeated if it shows a background vibration."""
    if band.is_random:
        return []
    # An evenly forced record is one long decay or ambient vibration, which has peaks without end.
    # But clipping or a gap can hide the pulls that would show the record to be neither.
    limits = (2, 1) if band.is_evenly_forced and band.valid.all() else (MOST_PULLS, _MOST_FAILURES)
    fits = _search(band, *limits, progress)
    for _ in range(2):
        shaken = with_background(band, fits)
        if shaken is None or shaken.background < 1.3 * fits[0].band.background:
            break
        fits = _search(shaken, *limits, progress)
    return fits


def _search(band: Band, most: int, patience: int, progress: Progress) -> list[DecayFit]:
    """Up to `most` decays, from the highest peak down, until `patience` more peaks have failed."""
    size = band.size
    least = max(_WEAKEST_PULL * size.max(), 5 * band.sample_noise, 4 * band.background)
    is_peak = (size == maximum_filter1d(size, 7)) & (size > least)
    peaks = np.flatnonzero(is_peak).tolist()
    taken, found, failures = np.zeros(size.size, dtype=bool), list[DecayFit](), 0
    tried: set[int] = set()
    while peaks and len(found) < most and failures < patience + len(found):
        progress.check()
        peak = max(peaks, key=lambda at: size[at])
        peaks.remove(peak)
        if taken[peak]:
            continue
        first = int(np.flatnonzero(np.append(True, taken[:peak]))[-1])
        last = peak + int(np.append(taken[peak:], True).argmax())
        starts = [at for at in _starts(band, peak, last) if at not in tried]
        tried.update(at + by for at in starts for by in range(-2, 3))
        fit = next(filter(None, (_decay_from(band, at, first, last) for at in starts)), None)
        if fit is None:
            failures += bool(starts)
            continue
        found.append(fit)
        taken[fit.start : fit.end] = True
        after = fit.end + band.window + 2
        if after < size.size and size[after] > max(least, 0.2 * size[fit.start]):
            peaks.append(after)  # A knock can lower the amplitude, and then leaves no peak.
    merged: list[DecayFit] = []
    for fit in sorted(found, key=lambda fit: fit.start):
        if merged and (whole := _joined(merged[-1], fit)):
            merged[-1] = whole
        else:
            merged.append(fit)
    return merged


def _joined(early: DecayFit, late: DecayFit) -> DecayFit | None:
    """Two stretches as one, if only a gap or a missed mode parted them."""
    band, end = early.band, min(late.start + 4, late.end)
    error = early.shapes(late.start, end).sum(axis=1) - band.envelope[late.start : end]
    between = band.valid[early.end : late.start].sum()
    if between > 40 or np.abs(error).max() > 0.2 * band.size[late.start : end].max():
        return None
    allowed = _TOLERANCES[0] * band.size[early.start]
    longer = max(early, late, key=lambda fit: fit.length)
    whole = _explained(longer.over(early.start, late.end), allowed, _MOST_MODES)
    return whole and _simplified(whole)


def _starts(band: Band, peak: int, last: int) -> list[int]:
    """Where the amplitude has begun to fall, which is after any drive; then the peak itself."""
    level = band.size[peak:last]
    fallen = np.flatnonzero(level < _RELEASE * level[0] - band.sample_noise)
    starts = [peak + int(fallen[0])] if fallen.size else []
    if not starts or starts[0] > peak + 2:
        starts.append(peak + (peak > 0))
    usable = (at + np.flatnonzero(band.valid[at:last])[:1] for at in starts)
    return [int(at[0]) for at in usable if at.size and last - at[0] >= _LEAST_LENGTH]


def _decay_from(band: Band, start: int, first: int, last: int) -> DecayFit | None:
    """The most certain decay through `start` that lies between `first` and `last`."""
    best, error = None, np.inf
    for tolerance in _TOLERANCES[:1] if band.background else _TOLERANCES:
        fit = _grown(band, start, last, tolerance)
        if fit is None:
            continue
        fit = _unbraked(_simplified(fit))
        if (earlier := _grown_back(fit, first)) is not fit:
            fit = _simplified(earlier)
        main = _main_mode(fit)
        if fit.length < min(5 * fit.unknowns + 4, 0.5 * band.size.size):
            continue  # So few cycles fit anything.
        if main is not None and main.rate > 3 * main.rate_error:
            if main.rate_error / main.rate < 0.7 * error:
                best, error = fit, main.rate_error / main.rate
            if fit.end == last or (main.misfit < 0.001 and error < 0.02):
                break
    return best


def _main_mode(fit: DecayFit) -> ModeInPull | None:
    """The mode that loses most amplitude, so never hum."""
    return max(modes_in(fit), key=lambda mode: mode.loss * mode.gain, default=None)


def _fitting(band: Band, residual: np.ndarray, allowed: float) -> int:
    """How many samples from the first are only noise, singly and in the mean over some cycles."""
    for length in (1, 12, 48):
        if residual.size >= length:
            noise = 3.6 * band.sample_noise if length == 1 else 3.2 * np.sqrt(band.noise / length)
            wrong = np.abs(smoothed(residual, length)) > noise + allowed
            residual = residual[: np.append(wrong, True).argmax()]
    return residual.size


def _fits(fit: DecayFit, allowed: float) -> bool:
    return _fitting(fit.band, fit.residual, allowed) == fit.length


def _explained(fit: DecayFit, allowed: float, most: int) -> DecayFit | None:
    """With the terms that it needs to fit its stretch, or None if a few more are not enough."""
    for _ in range(3):
        if _fits(fit, allowed):
            return fit
        richer = _richer(fit, most, 0.15)
        if richer is None or richer.cost > 0.8 * fit.cost:
            return None
        fit = richer
    return fit if _fits(fit, allowed) else None


def _richer(fit: DecayFit, most: int = _MOST_MODES, share: float = 0.0) -> DecayFit | None:
    """With air drag on one more mode or with one more mode, if either gains more than by chance.

    What is unlikely to gain that, or a `share` of the cost, is not tried.
    """
    noise, room = _noise(fit), fit.time.size / 2 - fit.unknowns
    curved = added = fit
    mode = int(np.where(fit.nonlinear, 0, fit.energies).argmax())
    wanted = max(0.7 * _NONLINEAR_GAIN * noise, share * fit.cost)
    if not fit.nonlinear[mode] and room > 1 and fit.nonlinear_gain(mode) > wanted:
        curved = fit.with_nonlinear(mode, True)
    if len(fit.poles) < most and room > 1.9 and curved.cost > _MODE_GAIN * noise:
        added = fit.with_mode(max(0.4 * _MODE_GAIN * noise, share * fit.cost))
    if added.cost < curved.cost - max(_MODE_GAIN * noise, 0.3 * _excess(curved)):
        return added
    return curved if curved.cost < fit.cost - _NONLINEAR_GAIN * noise else None


def _noise(fit: DecayFit) -> float:
    """Not less than the envelope's own accuracy, or an exact signal would gain endless terms."""
    return max(fit.band.noise, 1e-8 * float(fit.energies.max()))


def _excess(fit: DecayFit) -> float:
    return max(fit.cost - fit.time.size * fit.band.sample_noise**2, 0.0)


def _grown(band: Band, start: int, last: int, tolerance: float) -> DecayFit | None:
    allowed, end = tolerance * band.size[start : start + 4].max(), min(start + _FIRST_LENGTH, last)
    if band.valid[start:end].sum() < _LEAST_LENGTH:
        return None
    fit = _explained(first_fit(band, start, end), allowed, 3)
    while fit is not None and fit.end < last:
        limit = min(fit.end + 2 * fit.length, last)
        model = fit.shapes(fit.end, limit)
        if np.abs(model[0]).max() < max(0.3 * band.sample_noise, 0.1 * allowed, band.background):
            break
        error = (band.envelope[fit.end : limit] - model.sum(axis=1)) * band.valid[fit.end : limit]
        error = band.whitened(np.append(fit.misfit, error))[fit.length :]
        reach = fit.end + _fitting(band, error, allowed)
        # Where the prediction fails at once, the fit may only lack a term that is now needed.
        resumes = fit.end + int(np.append(band.valid[fit.end : last], True).argmax())
        leap = min(resumes + max(fit.length // 2, 8), last)
        longer = _explained(fit.over(start, max(reach, leap)), allowed, _MOST_MODES)
        if longer is None:
            return _cut_back(fit, min(reach, leap), allowed)
        fit = longer
    return fit


def _cut_back(fit: DecayFit, reach: int, allowed: float) -> DecayFit:
    """Ended well before a disturbance, whose first cycles the fit may have absorbed."""
    margin = min(max(fit.length // 10, fit.band.window // 2), 16)
    end = max(reach - margin, min(fit.start + _FIRST_LENGTH, fit.end))
    shorter = fit.over(fit.start, end)
    return shorter if _fits(shorter, allowed) else fit


def _unbraked(fit: DecayFit) -> DecayFit:
    """Ended before a hand or a damper begins to stop the blade, which noise can hide."""
    mode = int(fit.energies.argmax())
    linear = fit.with_nonlinear(mode, False) if fit.poles[mode, DRAG] < 0 else fit
    onset, gain = linear.braking(mode)
    end = onset - fit.band.window // 2 - fit.length // 20
    least = max(_BRAKING_GAIN * _noise(fit), 0.5 * _excess(linear), linear.cost - fit.cost)
    if gain < least or fit.band.valid[fit.start : max(end, 0)].sum() < _FIRST_LENGTH:
        return fit
    return _simplified(linear.over(fit.start, end))


def _grown_back(fit: DecayFit, first: int) -> DecayFit:
    """Toward the release, as far as the modes predict the envelope."""
    band, origin = fit.band, fit.start
    for _ in range(4):
        start = max(first, fit.start - fit.length)
        model = fit.shapes(start, fit.start).sum(axis=1)
        error = (band.envelope[start : fit.start] - model) * band.valid[start : fit.start]
        allowed = 0.004 * band.size[fit.start] + 2 * np.sqrt(_excess(fit) / fit.time.size)
        backward = band.whitened(np.append(error, fit.misfit)[::-1].conj())[fit.length :]
        wrong = error.size - _fitting(band, backward, allowed)
        if wrong:
            start += wrong
            # A drive that ends leaves the envelope at a slant, so the release is later than this.
            start += min(2 + (origin - start) // 4, 12)
        start += int(np.append(band.valid[start : fit.start], True).argmax())
        if start >= fit.start:
            break
        fit = fit.over(start, fit.end)
        if wrong:
            break
    return fit


def _simplified(fit: DecayFit) -> DecayFit:
    """With the terms that are significant, and no pair of modes that the stretch cannot resolve."""
    for _ in range(4):
        richer = _richer(fit, _MOST_MODES + 1, 0.02)
        if richer is None or _unresolved(richer) is not None:
            break
        fit = richer
    while (mode := _unresolved(fit)) is not None:
        fit = fit.without_mode(mode)
    noise = _noise(fit)
    weakest = int(fit.energies.argmin())
    if len(fit.poles) > 1 and fit.energies[weakest] < 10 * _MODE_GAIN * noise:
        fewer = fit.without_mode(weakest)
        fit = fewer if fewer.cost < fit.cost + _MODE_GAIN * noise else fit
    for mode in np.argsort(-fit.energies):
        if not fit.nonlinear[mode] and fit.nonlinear_gain(mode) < 0.7 * _NONLINEAR_GAIN * noise:
            continue
        other = fit.with_nonlinear(int(mode), not fit.nonlinear[mode])
        linear, curved = (other, fit) if fit.nonlinear[mode] else (fit, other)
        gains = curved.cost < linear.cost - _NONLINEAR_GAIN * noise and fit.time.size >= 10
        fit = curved if gains else linear
    return fit


def _unresolved(fit: DecayFit) -> int | None:
    """The weaker of two modes that do not beat for half a period, or a faint one beside another.

    Such a mode only stands in for air drag, wind or a disturbance.
    """
    order = np.argsort(fit.energies)
    for at, weak in enumerate(order):
        for strong in order[at + 1 :]:
            life = min(fit.length, 3 / max(fit.rates[[weak, strong]].max(), 1e-9))
            beat = abs(fit.turns[weak] - fit.turns[strong]) * life
            faint = fit.energies[weak] < 0.01 * fit.energies[strong] and beat < 15
            if beat < 3 or (faint and _excess(fit) > 0.1 * fit.energies[weak]):
                return int(weak)
    return None
