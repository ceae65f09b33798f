"""Modal identification: frequencies and damping fitted to the spectrum of a decay or a sweep."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, least_squares
from scipy.signal import find_peaks

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress

_LEAST_CYCLES = 3
_NOISE_MARGIN = 5.0  # Noise exceeds five times its median modulus in one line of 30 million.
_WEAKEST = 0.005
_SEPARATION = 0.06
_MOST_DAMPING = 0.3
_BAND = 0.15
_WIDEST_BAND = 2000
_MOST_COMPARED = 100_000
_SWEEP_MISFIT = 0.15


class Peak(NamedTuple):
    """An undamped frequency in Hz, a damping ratio with its standard error, and an amplitude."""

    frequency: float
    damping: float
    damping_error: float
    amplitude: float


class _FourierTransform(NamedTuple):
    """A discrete Fourier transform. Frequencies are in spectral lines: cycles per record."""

    values: np.ndarray
    samples: int

    def band(self, lines: Floats) -> np.ndarray:
        reach = np.clip(_BAND * lines, 6, _WIDEST_BAND)
        every = np.arange(1, self.values.size)
        return every[(np.abs(every[:, None] - lines) <= reach).any(axis=1)]

    def basis(self, poles: Floats, at: np.ndarray) -> np.ndarray:
        """The exact transforms of a ramp, and of each pole's decaying cosine and sine.

        Over n samples, z^j transforms to (1 - z^n) / (1 - z exp(-2 pi i k / n)) at line k, where
        z = exp(2 pi l (-zeta + i sqrt(1 - zeta^2)) / n). `poles` is (pole, 2), with rows (l, zeta).
        The result is complex, (line in `at`, 1 + 2 * poles); the ramp's column is not to scale.
        """
        turn = np.exp(-2j * np.pi * at / self.samples)
        columns = [1 / (1 - turn)]
        for line, damping in poles:
            rate = 2 * np.pi * line * complex(-damping, np.sqrt(1 - damping**2))
            ratio, tail = np.exp(rate / self.samples), 1 - np.exp(rate)
            ahead = tail / (1 - ratio * turn)
            back = np.conj(tail) / (1 - np.conj(ratio) * turn)
            columns += [(ahead + back) / 2, (ahead - back) / 2j]
        return np.transpose(columns)

    def project(self, poles: Floats, at: np.ndarray) -> tuple[Floats, Floats]:
        """The least-squares amplitudes for these poles, and the residual (variable projection)."""
        basis, data = self.basis(poles, at), self.values[at]
        matrix, wanted = np.vstack([basis.real, basis.imag]), np.hstack([data.real, data.imag])
        amplitudes = np.linalg.lstsq(matrix, wanted)[0]
        return amplitudes, matrix @ amplitudes - wanted


def free_decay(
    values: Floats, step: float, highest: float, most: int, progress: Progress = SILENT
) -> tuple[int, list[Peak]]:
    """The sample at which the free decay starts, and its modes; see `decay_peaks`.

    The whole record is used if one decay fits all of it to within the noise.
    """
    start = _release_index(values)
    peaks = decay_peaks(values[start:], step, highest, most, progress)
    whole = decay_peaks(values, step, highest, most, progress) if start and peaks else []
    if whole:
        every = values.size // _MOST_COMPARED + 1
        late = _misfit(values[start::every], step * every, peaks) ** 2
        early, also_late = np.split(
            _misfit(values[start % every :: every], step * every, whole) ** 2, [start // every]
        )
        # A hold or a drive would show in the early part, or worsen the fit to the late one.
        excess, noise = also_late.sum() - late.sum(), late.mean()
        by_chance = early.size + 5 * np.sqrt(2 * early.size)
        if excess < (10 + 6 * len(whole)) * noise and early.sum() <= by_chance * noise:
            return 0, whole
    return start, peaks


def _decaying_sinusoids(samples: int, step: float, peaks: list[Peak]) -> Floats:
    """Each peak's decaying cosine, then each one's sine, then a constant."""
    turn = np.outer(np.arange(samples) * step * 2 * np.pi, [each.frequency for each in peaks])
    damping = np.array([each.damping for each in peaks])
    waves = np.exp(turn * (1j * np.sqrt(1 - damping**2) - damping))
    return np.hstack([waves.real, waves.imag, np.ones((samples, 1))])


def _misfit(values: Floats, step: float, peaks: list[Peak]) -> Floats:
    basis = np.column_stack(
        [_decaying_sinusoids(values.size, step, peaks), np.linspace(-1, 1, values.size)]
    )
    return np.asarray(basis @ np.linalg.lstsq(basis, values)[0] - values)


def _release_index(values: Floats) -> int:
    """The last sample at 80 % or more of the largest amplitude, so after any hold or drive."""
    excursion = np.abs(values - np.median(values[-(values.size // 4) :]))
    for index in (np.flatnonzero(excursion >= 0.8 * excursion.max())[-1], excursion.argmax()):
        if index < 2 * values.size / 3:
            return int(index)
    return 0


def decay_peaks(
    values: Floats, step: float, highest: float, most: int, progress: Progress = SILENT
) -> list[Peak]:
    """Fit x(t) = sum a exp(-zeta w t) cos(w sqrt(1 - zeta^2) t + phi), plus a linear drift.

    The fit is by least squares on the discrete Fourier transform near each peak. The strongest peak
    is fitted and subtracted, the next is found in the residual, and all are then fitted together
    (docs/theory/measurements.md). `values` is (sample,), `step` seconds apart. Returns up to `most`
    modes, sought below `highest` Hz, each with its initial amplitude a in the unit of `values`.
    """
    duration = values.size * step
    whole = np.fft.rfft(values - values.mean())
    spectrum = _FourierTransform(
        whole[: int(1.2 * highest * duration) + 8] / np.abs(whole).max(), values.size
    )
    every = np.arange(1, spectrum.values.size)
    poles, errors = np.empty((0, 2)), np.empty(0)
    amplitudes, tried = spectrum.project(poles, every)[0], list[float]()
    while len(poles) < most and len(tried) < 2 * most + 2:
        rest = np.abs(np.append(0, spectrum.values[1:] - spectrum.basis(poles, every) @ amplitudes))
        line = _next_line(rest, [*tried, *poles[:, 0]], highest * duration)
        if line is None:
            break
        tried.append(line)
        progress.check()
        start = np.vstack([poles, [line, _half_power_damping(rest, line)]])
        band = spectrum.band(start[:, 0])
        fitted, spread = _fit(lambda x, at=band: spectrum.project(x, at)[1], start)
        if _is_mode(fitted[-1], spread[-1], line):
            poles, errors, amplitudes = fitted, spread, spectrum.project(fitted, band)[0]
    sizes = np.hypot(amplitudes[1::2], amplitudes[2::2]) * np.abs(whole).max()
    return sorted(map(Peak, poles[:, 0] / duration, poles[:, 1], errors, sizes))


def sweep_peaks(
    values: Floats,
    drive: Floats | None,
    step: float,
    highest: float,
    most: int,
    progress: Progress = SILENT,
) -> list[Peak]:
    """Fit |X| = a |F| |1 / (1 - r^2 + 2 i zeta r) + c| to each peak of the record's spectrum X.

    r is the frequency over the mode's, c represents the other modes, and F is the drive's spectrum
    (docs/theory/measurements.md). The result does not depend on the sweep rate. F is smooth across
    a resonance, so without `drive` a straight line is fitted in its place, which covers rotating
    masses, constant force and any kind of sensor. `values` and `drive` are (sample,), `step`
    seconds apart. Returns up to `most` modes, sought below `highest` Hz.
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
    peaks: list[Peak] = []
    for line in lines[np.argsort(-smooth[lines])][: 2 * most + 2]:
        if any(abs(peak.frequency * duration / line - 1) < _SEPARATION for peak in peaks):
            continue
        progress.check()
        peak = _resonance(
            response / smooth[line], force, float(line), _half_power_damping(smooth, line)
        )
        if peak is not None:
            size = 2 * smooth[line] / values.size
            peaks.append(peak._replace(frequency=peak.frequency / duration, amplitude=size))
    return sorted(peaks[:most])


def _smoothed(size: Floats) -> Floats:
    """The r.m.s. over 0.3 % either side of each line."""
    lines = np.arange(size.size)
    reach = (0.003 * lines).astype(int)
    low, high = lines - reach, np.minimum(lines + reach + 1, size.size)
    total = np.append(0, np.cumsum(size**2))
    return np.sqrt(np.abs(total[high] - total[low]) / (high - low))


def _resonance(response: Floats, force: Floats, line: float, width: float) -> Peak | None:
    """None for what is not shaped like a resonance, such as the place where the sweep stops."""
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
    centre, damping, _ = found.x
    error = _standard_errors(found)[1]
    shaped = np.linalg.norm(found.fun) < _SWEEP_MISFIT * np.linalg.norm(response[at])
    if shaped and _is_mode(found.x, error, line) and 1.5 * damping * line < reach:
        return Peak(centre, damping, error, 0.0)
    return None


def _next_line(size: Floats, known: list[float], highest: float) -> float | None:
    """The highest peak that is well above the local noise and not near one already tried."""
    lines = np.arange(size.size)
    centres = np.unique(np.geomspace(1, size.size - 1, 80).astype(int))
    medians = [np.median(size[max(at // 2 - 8, 1) : 2 * at + 8]) for at in centres]
    allowed = (size > _NOISE_MARGIN * np.interp(lines, centres, medians)) & (size > _WEAKEST)
    allowed &= (lines >= _LEAST_CYCLES) & (lines <= highest)
    allowed[1:-1] &= (size[1:-1] >= size[:-2]) & (size[1:-1] >= size[2:])
    for line in known:
        allowed &= np.abs(lines - line) > max(_SEPARATION * line, 2)
    return float(np.argmax(size * allowed)) if allowed.any() else None


def _half_power_damping(size: Floats, line: float) -> float:
    """A first guess at the damping, from the half-power band."""
    near = size[int(0.7 * line) : int(1.3 * line) + 1]
    return min(float((near > size[int(line)] / np.sqrt(2)).sum()) / (2 * line), 0.1)


def _fit(misfit: Callable[..., Floats], start: Floats) -> tuple[Floats, Floats]:
    """The best (line, damping) rows near `start`, and each damping's standard error."""
    low = np.column_stack([start[:, 0] * (1 - _BAND) - 1, np.full(len(start), -0.5 / start[:, 0])])
    high = np.column_stack([start[:, 0] * (1 + _BAND) + 1, np.full(len(start), 2 * _MOST_DAMPING)])
    scale = np.column_stack([np.ones(len(start)), 1 / start[:, 0]])
    found = least_squares(
        lambda x: misfit(x.reshape(-1, 2)),
        start.ravel(),
        bounds=(low.ravel(), high.ravel()),
        x_scale=scale.ravel(),
        max_nfev=60,
    )
    return found.x.reshape(-1, 2), _standard_errors(found)[1::2]


def _standard_errors(found: OptimizeResult) -> Floats:
    variance = 2 * found.cost / max(found.fun.size - found.x.size, 1)
    return np.sqrt(variance * (np.linalg.pinv(found.jac) ** 2).sum(axis=1))


def _is_mode(pole: Floats, error: float, line: float) -> bool:
    """Not hum or a steady drive, which do not decay, nor a fit that has moved off its peak."""
    decays = pole[1] > 2 * error and 2 * np.pi * pole[0] * pole[1] > 0.02
    return bool(decays and pole[1] < _MOST_DAMPING and abs(pole[0] - line) < 0.1 * line + 1)


def zero_amplitude_damping(
    values: Floats, step: float, peak: Peak, peaks: list[Peak]
) -> float | None:
    """The damping ratio at zero amplitude, or None unless damping clearly depends on amplitude.

    Air drag adds damping in proportion to the amplitude: A' = -w (zeta + k A) A. Its solution,
    A = A0 E / (1 + k A0 (1 - E) / zeta) with E = exp(-zeta w t), is fitted to the envelope of
    `peak`, which is one of `peaks`. `values` is (sample,), `step` seconds apart. See
    docs/theory/measurements.md.
    """
    time, size, noise = _envelope(values, step, peak, peaks)
    clear = size > 8 * noise
    if clear.sum() < 8:
        return None
    phase, size = 2 * np.pi * peak.frequency * time[clear], size[clear] / size.max()

    def misfit(x: Floats) -> Floats:
        first, damping, drag = x
        fade = np.exp(-damping * phase)
        return np.asarray(np.log(first * fade / (1 + drag / damping * first * (1 - fade)) / size))

    start = [1.0, peak.damping / 2, peak.damping / 2]
    found = least_squares(
        lambda x: misfit(x) * size, start, bounds=(1e-6, [10, 1, 1]), x_scale=start
    )
    _, damping, drag = found.x
    return float(damping) if drag > max(5 * _standard_errors(found)[2], 0.2 * damping) else None


def _envelope(
    values: Floats, step: float, peak: Peak, peaks: list[Peak]
) -> tuple[Floats, Floats, float]:
    """One mode's amplitude in stretches of a few cycles, their start times, and its noise."""
    period = 1 / (peak.frequency * step)
    life = min(values.size, int(period / peak.damping))
    length = max(int(3 * period), life // 40, 4 * len(peaks) + 4)
    count = life // length
    if count == 0:
        return np.empty(0), np.empty(0), 0.0
    basis = _decaying_sinusoids(length, step, peaks)
    stretches = values[: count * length].reshape(count, length).T
    terms = np.linalg.lstsq(basis, stretches)[0]
    own = peaks.index(peak)
    noise = float(np.median((basis @ terms - stretches).std(axis=0))) * np.sqrt(2 / length)
    starts = np.linspace(0, (count - 1) * length * step, count)
    return starts, np.hypot(terms[own], terms[own + len(peaks)]), noise
