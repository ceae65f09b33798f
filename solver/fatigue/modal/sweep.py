"""Recognising a frequency sweep, and fitting the resonances in its spectrum."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import OptimizeResult, least_squares
from scipy.signal import find_peaks

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.fatigue.modal.bands import Band
from solver.fatigue.modal.models import IdentifiedMode

_LEAST_CYCLES = 3
_SEPARATION = 0.06
_MOST_DAMPING = 0.3
_BAND = 0.15
_SWEEP_MISFIT = 0.15
_FRAMES = 40


def is_sweep(values: Floats, step: float, band: Band) -> bool:
    """Whether the strongest tone moves one way, by 4 % or more, for a quarter of the record."""
    period = 1 / (band.centre * step)
    length = int(max(10 * period, values.size / _FRAMES))
    if values.size < 5 * length or band.size.max() < 6 * band.sample_noise:
        return False
    frames = sliding_window_view(values, length)[:: length // 2]
    first, last = int(0.3 * length / period), int(6 * length / period)
    tones = []
    for frame in frames:
        size = np.abs(np.fft.rfft((frame - frame.mean()) * np.hanning(length), 2 * length))
        size = size[2 * first : 2 * last] + 1e-300
        line = int(size[1:-1].argmax()) + 1
        before, top, after = np.log(size[line - 1 : line + 2])
        if size[line] > 5 * np.median(size) and top > max(before, after):
            tones.append(2 * first + line + (before - after) / (before - 2 * top + after) / 2)
    changes = np.diff(np.log(tones))
    changes = changes[np.abs(changes) < 0.25]  # A jump is from one mode to another.
    for moves in (changes, -changes):
        net, count, steps = 0.0, 0, 0
        for move in moves:
            net += move if move > 0 else 3 * move
            count, steps = count + 1, steps + (move > 0.001)
            if net <= 0:
                net, count, steps = 0.0, 0, 0
            if net > 0.04 and count > len(frames) / 4 and steps > max(0.75 * count, 7):
                return True
    return False


def sweep_modes(
    values: Floats,
    drive: Floats | None,
    step: float,
    highest: float,
    most: int,
    progress: Progress = SILENT,
) -> list[IdentifiedMode]:
    """Fit |X| = a |F| |1 / (1 - r^2 + 2 i zeta r) + c| to each peak of the record's spectrum X.

    r is the frequency over the mode's, c represents the other modes, and F is the drive's spectrum
    (docs/theory/identification.md). The result does not depend on the sweep rate. F is smooth
    across a resonance, so without `drive` a straight line is fitted in its place, which covers
    rotating masses, constant force and any kind of sensor. `values` and `drive` are (sample,),
    `step` seconds apart. Returns up to `most` modes, sought below `highest` Hz.
    """
    duration = values.size * step
    response = np.abs(np.fft.rfft(values - values.mean()))[: int(1.2 * highest * duration) + 8]
    force = np.ones_like(response)
    if drive is not None:
        force = np.abs(np.fft.rfft(drive - drive.mean()))[: response.size]
    smooth = _smoothed(response)
    lines, found = find_peaks(smooth, 0.02 * smooth[_LEAST_CYCLES:].max(), prominence=0)
    lines = lines[found["prominences"] > 0.4 * smooth[lines]]
    lines = lines[(lines >= _LEAST_CYCLES) & (lines <= highest * duration)]
    peaks: list[IdentifiedMode] = []
    for line in lines[np.argsort(-smooth[lines])][: 2 * most + 2]:
        if any(abs(peak.frequency * duration / line - 1) < _SEPARATION for peak in peaks):
            continue
        progress.check()
        width = _half_power_damping(smooth, line)
        if fitted := _resonance(response / smooth[line], force, float(line), width):
            (centre, damping, _), (centre_error, error, _) = fitted
            peaks.append(
                IdentifiedMode(
                    label=None,
                    frequency=centre / duration,
                    frequency_error=centre_error / duration,
                    damping=damping,
                    damping_error=error,
                    structural=damping,
                    structural_error=error,
                    amplitude=2 * smooth[line] / values.size,
                )
            )
    return sorted(peaks[:most], key=lambda peak: peak.frequency)


def _smoothed(size: Floats) -> Floats:
    """The r.m.s. over 0.3 % either side of each line."""
    lines = np.arange(size.size)
    reach = (0.003 * lines).astype(int)
    low, high = lines - reach, np.minimum(lines + reach + 1, size.size)
    total = np.append(0, np.cumsum(size**2))
    return np.sqrt(np.abs(total[high] - total[low]) / (high - low))


def _resonance(
    response: Floats, force: Floats, line: float, width: float
) -> tuple[Floats, Floats] | None:
    """The line, damping and share of the other modes, and their standard errors.

    None for what is not shaped like a resonance, such as the place where the sweep stops.
    """
    reach = max(min(5 * width, _BAND) * line, 6)
    at = np.arange(max(int(line - reach), 1), min(int(line + reach) + 1, response.size))

    def misfit(x: Floats) -> Floats:
        centre, damping, other_modes = x
        ratio = at / centre
        shape = force[at] * np.abs(1 / (1 - ratio**2 + 2j * damping * ratio) + other_modes)
        basis = shape[:, None] * np.vander(ratio - 1, 2 if np.ptp(force) == 0 else 1)
        return np.asarray(basis @ np.linalg.lstsq(basis, response[at])[0] - response[at])

    limits = ([line - reach, 1e-5, -10], [line + reach, 1, 10])
    found = least_squares(misfit, [line, width, 0], bounds=limits, x_scale=[line * width, width, 1])
    damping, errors = found.x[1], _standard_errors(found)
    shaped = np.linalg.norm(found.fun) < _SWEEP_MISFIT * np.linalg.norm(response[at])
    if shaped and _is_mode(found.x, errors[1], line) and 1.5 * damping * line < reach:
        return found.x, errors
    return None


def _half_power_damping(size: Floats, line: float) -> float:
    """A first guess at the damping, from the half-power band."""
    near = size[int(0.7 * line) : int(1.3 * line) + 1]
    return min(float((near > size[int(line)] / np.sqrt(2)).sum()) / (2 * line), 0.1)


def _standard_errors(found: OptimizeResult) -> Floats:
    variance = 2 * found.cost / max(found.fun.size - found.x.size, 1)
    return np.sqrt(variance * (np.linalg.pinv(found.jac) ** 2).sum(axis=1))


def _is_mode(pole: Floats, error: float, line: float) -> bool:
    """Not hum or a steady drive, which do not decay, nor a fit that has moved off its peak."""
    decays = pole[1] > 2 * error and 2 * np.pi * pole[0] * pole[1] > 0.02
    return bool(decays and pole[1] < _MOST_DAMPING and abs(pole[0] - line) < 0.1 * line + 1)
