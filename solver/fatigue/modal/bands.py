"""The bands in which a record vibrates, each reduced to its complex envelope."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import lfilter

from solver.core.arrays import Floats
from solver.fatigue.modal.conditioning import flags_of, runs_of

LEAST_CYCLES = 4
_GRID = 0.005
_PROMINENCE = 3.0
_WEAKEST = 0.004


@dataclass(frozen=True)
class Band:
    """A mode a cos(w t + phi) near `centre` Hz appears as a exp(i ((w - w_centre) t + phi)).

    `envelope` has about two samples a cycle, `hop` samples of the record apart, each from a window
    as long as `kernel`. `valid` is false where that holds a gap or a clipped peak. `noise` is the
    variance of the white noise that has the same spectral density in the envelope. Where there is
    a `background` vibration of that r.m.s. size, it is the noise that `whitened` leaves.
    """

    centre: float
    record_step: float
    hop: int
    kernel: np.ndarray
    envelope: np.ndarray
    valid: np.ndarray
    noise: float
    whitening: tuple[complex, complex] | None = None
    background: float = 0.0

    def whitened(self, values: np.ndarray) -> np.ndarray:
        """Along the first axis, so that the background vibration becomes white noise."""
        if self.whitening is None:
            return values
        pole, zero = self.whitening
        return np.asarray(lfilter([1, -pole], [1, -zero], values, axis=0))

    @property
    def step(self) -> float:
        return self.hop * self.record_step

    @property
    def window(self) -> int:
        """The length of the kernel, in samples of the envelope."""
        return self.kernel.size // self.hop

    @property
    def sample_noise(self) -> float:
        """The r.m.s. noise of one sample. Neighbouring samples share some of it."""
        return float(np.sqrt(self.noise * self.hop / 4) * np.linalg.norm(self.kernel))

    @cached_property
    def size(self) -> Floats:
        return np.abs(self.envelope)

    @cached_property
    def variation(self) -> float:
        """How far the amplitude changes. Hum has almost none, however strong it is."""
        return float(self.size.max() - np.quantile(self.size, 0.05))

    @cached_property
    def is_steady(self) -> bool:
        """Whether the amplitude holds one level, apart from a run-up and a stop."""
        level = np.quantile(self.size, 0.8)
        near = np.abs(self.size - level) < 0.08 * level + 1.5 * self.sample_noise
        strong = self.size > 0.3 * level
        return bool(level > 6 * self.sample_noise and near.sum() > 0.7 * strong.sum())

    @cached_property
    def _innovations(self) -> Floats:
        """The squared error of a linear prediction from the cycles before; none if too few."""
        lags = self.window + np.arange(0, 8 if self.size.size > 150 else 4, 2)
        rows = np.arange(lags[-1], self.size.size)
        rows = rows[self.valid[rows] & self.valid[rows[:, None] - lags].all(axis=1)]
        if rows.size < 16:
            return np.zeros(1)
        past, now = self.envelope[rows[:, None] - lags], self.envelope[rows]
        return np.asarray(np.abs(now - past @ np.linalg.lstsq(past, now)[0]) ** 2)

    @cached_property
    def is_evenly_forced(self) -> bool:
        """Whether what the past cycles do not predict is spread evenly, and not bunched in pulls.

        The error is complex Gaussian under random forces, as it is under noise alone. Its squared
        modulus then has a median of 0.69 times its mean.
        """
        error = self._innovations
        return bool(np.median(error) >= 0.42 * error.mean() and error.max() <= 20 * error.mean())

    @property
    def is_random(self) -> bool:
        """Whether even forces drive so much of the motion that no free decay can be in it."""
        forced = self._innovations.mean() - 4 * self.sample_noise**2
        return self.is_evenly_forced and bool(forced > 0.08 * np.mean(self.size**2))

    @property
    def is_driven(self) -> bool:
        """Whether the motion is steady, or else too predictable to come from random forces."""
        power, noise = np.mean(self.size**2), self.sample_noise**2
        is_smooth = 0 < self._innovations.mean() < 2 * noise + 0.003 * power
        return self.is_steady or bool(is_smooth and noise < 0.003 * power)

    def frequency(self, turn: float) -> float:
        """In Hz, from a rotation of the envelope in radians a sample."""
        return self.centre + turn / (2 * np.pi * self.step)

    def gain(self, turn: Floats | float) -> Floats:
        """What is left of a unit amplitude that rotates so."""
        rate = (np.asarray(turn) + 2 * np.pi * self.centre * self.step) / self.hop
        phases = np.multiply.outer(rate, np.arange(self.kernel.size))
        return np.asarray(np.abs(np.exp(1j * phases) @ self.kernel) / 2)


def peak_frequencies(values: Floats, step: float, highest: float, most: int) -> list[float]:
    """The spectrum's peaks that stand above their surroundings, the most prominent first."""
    ramp = np.linspace(values[0], values[-1], values.size)
    power = np.abs(np.fft.rfft(values - ramp, 2 * values.size)) ** 2
    top = min(2 * highest * values.size * step, 0.94 * values.size)
    if top <= 2 * LEAST_CYCLES:
        return []
    lines = np.exp(np.arange(np.log(LEAST_CYCLES), np.log(power.size - 1), _GRID))
    reach = np.maximum(0.012 * lines, 2)
    total = np.append(0, np.cumsum(power[::-1]))[::-1]  # From the top, where the terms are small.
    low, high = (
        np.clip(lines + by, 0, power.size).astype(int) for by in (0.5 - reach, reach + 1.5)
    )
    smooth = (total[low] - total[high]) / (high - low)
    found = []
    for at in np.flatnonzero((lines >= 2 * LEAST_CYCLES) & (lines <= top)):
        near = smooth[max(at - 16, 0) : at + 17]
        if smooth[at] < near.max() or not smooth[at]:
            continue
        around = round(np.log(max(1.5, 1 + 12 / lines[at])) / _GRID)
        floor = np.median(smooth[max(at - around, 0) : at + around + 1])
        if smooth[at] > _PROMINENCE * floor:
            line = low[at] + power[low[at] : high[at]].argmax()
            found.append((smooth[at] / max(floor, 1e-9 * smooth[at]), line))
    kept: list[float] = []
    for _, line in sorted(found, reverse=True):
        if all(abs(np.log(line / other)) > 0.1 for other in kept):
            kept.append(float(line))
    centres = [line / (2 * values.size * step) for line in kept[:most]]
    for centre in _brief_peaks(values, step, centres[0]) if centres else ():
        if centre <= highest and all(abs(np.log(centre / other)) > 0.2 for other in centres):
            centres.append(centre)
    return centres[:most]


def _brief_peaks(values: Floats, step: float, main: float) -> list[float]:
    """Higher modes that die so soon that the pulls' own broad spectra hide them."""
    length = int(8 / (main * step))
    if values.size < 2 * length:
        return []
    frames = sliding_window_view(values, length)[:: max(length // 3, values.size // 600)]
    frames = (frames - frames.mean(axis=1, keepdims=True)) * np.blackman(length)
    power = np.abs(np.fft.rfft(frames))[:, : min(200, int(0.47 * length))] ** 2
    contrast = power / (median_filter(power, (1, 17), mode="mirror") + 1e-300)
    contrast[power < (0.5 * _WEAKEST) ** 2 * power[:, 4:].max(initial=0)] = 0
    score = np.sort(contrast, axis=0)[-2]
    lines = [
        at for at in range(12, score.size - 1) if score[at] == score[at - 2 : at + 3].max() > 40
    ]
    return [at / (length * step) for at in sorted(lines, key=lambda at: -score[at])[:3]]


def bands_of(
    values: Floats, step: float, centres: list[float], gaps: np.ndarray, clipped: np.ndarray
) -> list[Band]:
    """The bands that hold more than noise, the one whose amplitude varies most first."""
    bands = [_band(values, step, centre, gaps, clipped) for centre in centres]
    bands = [band for band in bands if band.envelope.size >= 4]
    least = _WEAKEST * max((band.variation for band in bands), default=0)
    bands = [band for band in bands if band.size.max() > least]
    return sorted(bands, key=lambda band: -band.variation)


def _band(values: Floats, step: float, centre: float, gaps: np.ndarray, cut: np.ndarray) -> Band:
    period = 1 / (centre * step)
    hop = max(int(period / 2), 1)
    window = max(round((3 if values.size > 12 * period else 2) * period / hop), -(-7 // hop))
    time = np.arange(window * hop)
    taper = np.sin(np.pi * (time + 0.5) / time.size)
    phase = 2 * np.pi * time / period
    # Weighted least squares, so that an offset and a drift leave nothing in the envelope.
    basis = np.column_stack([np.cos(phase), -np.sin(phase), np.ones(time.size), time / time.size])
    rows = np.linalg.pinv(basis * taper[:, None]) * taper
    kernel = rows[0] + 1j * rows[1]
    envelope = _filtered(values, kernel, hop)
    envelope *= np.exp(-2j * np.pi * hop / period * np.arange(envelope.size))
    runs = runs_of(gaps)
    unknown = cut | flags_of(runs[np.diff(runs)[:, 0] > period / 5], values.size)
    valid = _filtered(unknown.astype(float), np.abs(kernel), hop) < 0.004
    noise = 4 * _noise_near(values, period, gaps) / hop
    floor = (1e-6 * np.abs(envelope).max(initial=0)) ** 2
    return Band(centre, step, hop, kernel, envelope, valid, max(noise, floor, 1e-300))


def _filtered(values: Floats, kernel: np.ndarray, hop: int) -> np.ndarray:
    """The kernel's product with every window that starts at a multiple of `hop`."""
    parts = values[: values.size // hop * hop].reshape(-1, hop) @ kernel.reshape(-1, hop).T
    count = max(len(parts) - parts.shape[1] + 1, 0)
    return np.sum([parts[at : at + count, at] for at in range(parts.shape[1])], axis=0)


def _noise_near(values: Floats, period: float, gaps: np.ndarray) -> float:
    """The variance of white noise at the level of the short-time spectrum between the modes.

    Low quantiles keep out the modes, and the frames that hold a pull. In a short record these
    still raise the level, which is therefore limited by that of the whole spectrum.
    """
    length = min(int(24 * period), max(values.size // 2, int(10 * period)), values.size)
    every = max(length // 4, (values.size - length) // 200)
    frames = sliding_window_view(values, length)[::every]
    whole = sliding_window_view(gaps, length)[::every].mean(axis=1) < 0.1
    frames = frames[whole] if whole.any() else frames
    taper = np.blackman(length + 2)[1:-1]
    power = np.abs(np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * taper)) ** 2
    line, share = length / period, 0.35
    levels = [
        np.quantile(np.quantile(power[:, int(0.5 * line) : int(top)], share, axis=1), 0.3)
        for top in (max(2 * line, line + 24), max(6 * line, line + 100))
    ]
    return float(min(1.3 * levels[0], 2 * levels[1]) / -np.log(1 - share) / (taper @ taper))


def smoothed(values: np.ndarray, length: int) -> np.ndarray:
    """The running mean, with zeros beyond the ends."""
    return np.asarray(uniform_filter1d(values, length, mode="constant"))
