"""Removing noise and hum from a frame's spectrum, with unit gain at the drive and its harmonics."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from solver.core.arrays import Floats, Singles
from solver.fatigue.running.mains import MAINS, alias

_MAINS_BAND, _MAINS_EXACT = 0.2, 0.06  # Hz either side.
_WHOLE, _GATED, _HARMONICS = 1.6, 3.5, 7  # Times the highest drive frequency.
_SURE_HARMONICS = 3
_SMOOTHED_LINES, _BROAD_LINES = 9, 31
_SMALLEST_BROAD = 0.0025  # Of the target amplitude.
# Of the drive's amplitude, for a line among its own frequencies: at a mains alias, or elsewhere.
_LARGEST_HUM, _LARGEST_TONE = 0.25, 0.07
_SAMPLES_A_CYCLE = 48


class Filtered(NamedTuple):
    """`values` is (gauge, sample) across the frame, less its trend. The rest is by gauge.

    `noise` is r.m.s., and `hum` the amplitude of the strongest line that was removed. `driven` says
    that the signal shows the drive.
    """

    values: Singles
    noise: Floats
    hum: Floats
    hum_frequency: Floats
    driven: np.ndarray


@lru_cache(maxsize=8)
def hann(size: int) -> Singles:
    return (np.sin(np.pi * np.arange(size) / size) ** 2).astype(np.float32)


def spectrum_of(values: Singles) -> np.ndarray:
    """Of each row, less its straight line, under a Hann window. A sine's peak is its amplitude."""
    size = values.shape[1]
    window, ramp = hann(size), np.arange(size, dtype=np.float32) - size / 2
    line = np.stack([np.ones(size, np.float32), ramp])
    weights = line * window / np.maximum((line**2) @ window, 1e-30)[:, None]
    level = (values @ -weights.T) @ line
    level += values
    level *= window * np.float32(4 / size)
    return np.asarray(fft.rfft(level, overwrite_x=True))


def strongest_line(sizes: Floats, first: int) -> float:
    """The interpolated number of the highest line of a Hann spectrum, from `first` on."""
    if sizes.size < first + 2:
        return 0.0
    top = first + int(sizes[first:-1].argmax())
    below, at, above = sizes[top - 1 : top + 2].tolist()
    return top + float(2 * (above - below) / (below + 2 * at + above or 1))


def filtered(spectrum: np.ndarray, size: int, step: float, drives: Sequence[float]) -> Filtered:
    """`spectrum` is that of `size` samples, and `drives` are the frequencies (Hz) of the test."""
    duration, top = size * step, max(drives)
    power = np.abs(spectrum)
    power *= power
    frequency = np.arange(power.shape[1]) / duration
    floor = _noise_floor(power, top * duration)
    own = _drive_lines(frequency, drives, step)
    used = min(int((_HARMONICS + 0.5) * top * duration), frequency.size)
    keep = _above_noise(power[:, :used], floor) & ((frequency <= _GATED * top) | own)[:used]
    keep |= _is_broad(power[:, :used], floor) | (frequency[:used] <= _WHOLE * top)
    near = np.any([np.abs(frequency[:used] - f) <= 0.15 * f + 2 / duration for f in drives], axis=0)
    drive = power[:, :used][:, near]
    strongest = drive.max(axis=1)
    for seen in _aliases(step):
        lines = np.flatnonzero(np.abs(frequency[:used] - seen) <= _MAINS_BAND)
        _notch(keep, power, own, lines, _LARGEST_HUM**2 * strongest, [])
    lines = np.flatnonzero(frequency[:used] <= _GATED * top)
    _notch(keep, power, own, lines, _LARGEST_TONE**2 * strongest, [f * duration for f in drives])
    kept = (power[:, :used] * keep).sum(axis=1)
    driven = drive.sum(axis=1) > np.maximum(6 * floor * near.sum(), 0.1 * kept)
    power[:, :used] *= ~keep
    hum, hum_line = _removed_line(power, floor)
    points = 2 * fft.next_fast_len(int(_SAMPLES_A_CYCLE / 2 * top * duration) + 1, real=True)
    values = fft.irfft(spectrum[:, :used] * keep, points)
    values *= np.float32(points / 4) / np.maximum(hann(points), np.float32(0.01))
    return Filtered(values, np.sqrt(floor * size / 6), hum, hum_line / duration, driven)


def _noise_floor(power: Singles, drive: float) -> Floats:
    """The mean power of a line of noise. It is taken near the drive, as noise is seldom white."""
    end = min(int(12 * drive) + 16, power.shape[1])
    band = power[:, min(int(4 * drive), end // 2) : end : max(end // 400, 1)]
    return np.asarray(np.median(band, axis=1) / np.log(2), dtype=float)


def _running_mean(values: np.ndarray, lines: int) -> Floats:
    total = np.cumsum(np.pad(values, ((0, 0), (lines // 2 + 1, lines // 2))), axis=1, dtype=float)
    return np.asarray(total[:, lines:] - total[:, :-lines]) / lines


def _above_noise(power: Singles, floor: Floats) -> np.ndarray:
    """Where a line, or the spectrum of a transient, stands out of the noise."""
    return _running_mean(power, _SMOOTHED_LINES) > 3 * floor[:, None]


def _is_broad(power: Singles, floor: Floats) -> np.ndarray:
    """Where most lines are high, as when a blow rings a higher mode. Hum is narrow."""
    high = power > np.maximum(3 * floor, _SMALLEST_BROAD**2)[:, None]
    return _running_mean(high, _BROAD_LINES) > 0.6


def _aliases(step: float) -> set[float]:
    """Where the mains and its first harmonics appear at this sample rate."""
    tones = (order * each for each in MAINS for order in (1, 2, 3))
    return {round(alias(tone, step), 3) for tone in tones}


def _drive_lines(frequency: Floats, drives: Sequence[float], step: float) -> np.ndarray:
    """The lines of the drives' harmonics, sums and differences.

    A harmonic above the third is too weak to be told from mains hum of the same frequency.
    """
    mains = [alias(each, step) for each in MAINS]
    tones = [
        order * drive
        for drive in drives
        for order in range(1, _HARMONICS + 1)
        if order <= _SURE_HARMONICS or all(abs(order * drive - f) > _MAINS_EXACT for f in mains)
    ]
    if max(drives) > 1.05 * min(drives):
        tones += [max(drives) + min(drives), max(drives) - min(drives)]
    centres = np.array(tones)[:, None]
    return np.asarray((np.abs(frequency - centres) <= 3.5 * frequency[1] + 0.005 * centres).any(0))


def _notch(
    keep: np.ndarray,
    power: Singles,
    own: np.ndarray,
    lines: np.ndarray,
    largest: Floats,
    carriers: Sequence[float],
) -> None:
    """Drop the highest of `lines`, if it is a narrow peak of less than the power `largest`.

    One that has a twin on the other side of a carrier's line is a true swelling of the amplitude.
    """
    lines = lines[~own[lines] & (lines > 0)]
    if not lines.size:
        return
    rows, top = np.arange(len(power)), lines[power[:, lines].argmax(axis=1)]
    peak, last = power[rows, top], power.shape[1] - 1
    sides = [
        np.sort(power[rows[:, None], np.minimum(np.abs(top[:, None] + beside), last)])[:, 5]
        for beside in (np.arange(-14, -3), np.arange(4, 15))
    ]
    is_hum = (peak > 20 * np.maximum(*sides)) & (peak < largest)
    for carrier in carriers:
        twin = np.abs(round(2 * carrier) - top[:, None] + np.arange(-1, 2))
        is_hum &= power[rows[:, None], np.minimum(twin, last)].max(axis=1) < peak / 4
    near = (top[is_hum, None] + np.arange(-4, 5)).clip(0, keep.shape[1] - 1)
    keep[rows[is_hum, None], near] &= own[near]


def _removed_line(power: Singles, floor: Floats) -> tuple[Floats, Floats]:
    rows, last = np.arange(len(power))[:, None], power.shape[1] - 1
    top = power.argmax(axis=1)[:, None]
    lines = top + np.arange(-2, 3)
    line = (power[rows, lines.clip(0, last)] * (lines <= last) * (lines >= 0)).sum(axis=1)
    beside = power[rows, np.clip(last - np.abs(last - np.abs(top + np.r_[-14:-7, 8:15])), 0, last)]
    narrow = line > 60 * np.maximum(floor, np.median(beside, axis=1))
    # At half the sample rate, a line and its image coincide.
    amplitude = np.sqrt(line / np.where(top[:, 0] == last, 5.0, 1.5))
    return amplitude * narrow * (top[:, 0] > 3), top[:, 0].astype(float)
