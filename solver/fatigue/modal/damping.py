"""A mode's frequency and damping in each pull, and from all pulls together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.modal.decay_fit import DRAG, RATE, TURN, DecayFit, inverse_of
from solver.fatigue.modal.models import IdentifiedMode, PullResult

_NEAR_LINES = 4
_SIGNIFICANT = 2.5
_USUAL_DRAG = 0.25
_TAU = 2 * np.pi
_LEAST_ERROR = 0.002
"""Of a decay rate. Below this, the envelope's own approximations would count as disagreement."""


@dataclass(frozen=True)
class ModeInPull:
    """Times are in s, and rates in 1/s. `rate` is the mean over the decay, at `level` amplitude.

    `law` is the rate at zero amplitude and its rise per unit of amplitude, with its `covariance`.
    `misfit` is the r.m.s. residual near the mode beyond the noise, over its amplitude.
    `wander` is the residual over that of a mode which the wind keeps at this amplitude.
    """

    start: float
    end: float
    frequency: float
    frequency_error: float
    rate: float
    rate_error: float
    amplitude: float
    level: float
    law: Floats
    covariance: Floats
    loss: float
    gain: float
    misfit: float
    wander: float
    time: Floats
    envelope: Floats

    @property
    def duration(self) -> float:
        """For as long as it stands out of the noise."""
        return min(self.end - self.start, 4 / max(self.rate, 1e-12))


def modes_in(fit: DecayFit) -> list[ModeInPull]:
    band, count = fit.band, len(fit.poles)
    freed = fit.free
    freed[:, DRAG] = True
    covariance = _covariance(fit, fit.free)[0]
    with_drag, change = _covariance(fit, freed)
    shapes = fit.shapes(fit.start, fit.end)
    found = []
    for mode in range(count):
        gain, level = max(float(band.gain(fit.turns[mode])), 1e-3), fit.mean_level[mode]
        noise, near, excess, life = _residual_near(fit, mode, gain)
        # A slow misfit is partly absorbed by the parameters: by about as much as is left over.
        variance = noise * gain**2 / 2 + 1.5 * excess
        mean = np.array([[1, 0, 0, level], [0, 1, level, 0]])
        errors = np.sqrt(variance * np.abs((mean @ covariance[mode] @ mean.T).diagonal()))
        size, rate = np.abs(shapes[:, mode]) / gain, float(fit.rates[mode])
        first = max(float(size[0]), 1e-300)
        scale = np.array([1, 1 / first]) / band.step
        law = [RATE, DRAG]
        power = np.mean(size[:life] ** 2) * gain**2 + 1e-300
        # Each unknown absorbs a few samples, and a share of what random forces would add.
        exposed = max(life - 3 * fit.unknowns, 0) / np.sqrt(fit.unknowns - 1)
        every = fit.time.astype(int)[:: fit.length // 150 + 1]
        first_rate = np.clip(fit.poles[mode, law].sum(), 0, 0.5)
        found.append(
            ModeInPull(
                start=fit.start * band.step,
                end=(fit.end - 1 + band.window) * band.step,
                frequency=float(np.hypot(band.frequency(fit.turns[mode]), rate / band.step / _TAU)),
                frequency_error=float(errors[TURN] / band.step / _TAU),
                rate=rate / band.step,
                rate_error=float(np.hypot(errors[RATE], _LEAST_ERROR * rate) / band.step),
                amplitude=first * float(np.exp(first_rate * band.window / 2)),
                level=first * float(level),
                law=(fit.poles + change)[mode, law] * scale,
                covariance=variance * with_drag[mode][np.ix_(law, law)] * np.outer(scale, scale),
                loss=float(size[0] - size[-1]),
                gain=gain,
                misfit=float(np.sqrt(excess / life) / (first * gain)),
                wander=near / life / (power * np.clip(2 * rate * exposed / 15, 1e-9, 0.4)),
                time=(fit.start + every + band.window / 2) * band.step,
                envelope=np.abs(shapes[every, mode] + fit.misfit[every]) / gain,
            )
        )
    return found


def _covariance(fit: DecayFit, free: np.ndarray) -> tuple[Floats, Floats]:
    """Each mode's (4, 4) covariance for unit variance, and the step to the best `free` values."""
    matrix, gradient = fit.normal_equations(free)
    inverse, count = inverse_of(matrix), len(fit.poles)
    whole, step = np.zeros((free.size, free.size)), np.zeros(free.shape)
    whole[np.ix_(free.ravel(), free.ravel())] = inverse
    step[free] = inverse @ gradient
    return whole.reshape(count, 4, count, 4)[np.arange(count), :, np.arange(count)], step


def _residual_near(fit: DecayFit, mode: int, gain: float) -> tuple[float, float, float, int]:
    """The noise beside a mode, the residual's energy at it, and its excess over that noise.

    They are taken over the mode's life, which is returned last, in samples.
    """
    life = int(min(fit.length, max(4 / max(fit.rates[mode], 1e-9), 16)))
    rotation = np.exp(-1j * fit.turns[mode] * np.arange(life))
    centred = fit.residual[:life] * rotation
    lines = np.fft.fftfreq(life, 1 / life)
    power = np.abs(np.fft.fft(centred)) ** 2 / life
    coarse = np.linspace(-np.pi, np.pi, 33)
    passed = np.interp(_TAU * lines / life, coarse, fit.band.gain(fit.turns[mode] + coarse)) ** 2
    near = np.abs(lines) <= _NEAR_LINES
    beside = ~near & (passed > 0.3) & (np.abs(lines) < 15 * _NEAR_LINES)
    # The band's own estimate counts as much as a few lines.
    noise = ((power[beside] / passed[beside]).sum() + 6 * fit.band.noise) / (beside.sum() + 6)
    energy, expected = float(power[near].sum()), max(passed[near].sum() - gain**2, 0.5)
    excess = max(energy - noise * (expected + 1.5 * np.sqrt(expected)), 0.0)
    energy = max(
        energy, float((np.abs(np.fft.fft(fit.misfit[:life] * rotation)[near]) ** 2).sum()) / life
    )
    # A stretch of few cycles fits anything, so its residual is taken as no less than the noise.
    return noise, max(energy, 3 * noise * gain**2), excess, life


def grouped_by_mode(pulls: Sequence[Sequence[ModeInPull]]) -> list[list[ModeInPull]]:
    """The same mode in each pull. The longest decays, which resolve most, define the modes."""
    groups: list[list[ModeInPull]] = []
    for pull in sorted(filter(None, pulls), key=lambda modes: -max(m.duration for m in modes)):
        pairs = sorted(
            (abs(mode.frequency / group[0].frequency - 1), at, which)
            for at, mode in enumerate(pull)
            for which, group in enumerate(groups)
        )
        placed: dict[int, int] = {}
        for distance, at, which in pairs:
            spread = 3 * pull[at].frequency_error / pull[at].frequency
            if distance < 0.02 + spread and at not in placed and which not in placed.values():
                placed[at] = which
        for at, mode in enumerate(pull):
            if at in placed:
                groups[placed[at]].append(mode)
            else:
                groups.append([mode])
    return groups


def _mean(values: Floats, errors: Floats) -> tuple[float, float]:
    """The weighted mean and its error, which grows by the Birge ratio if the values disagree."""
    weights = errors**-2.0
    mean = float(weights @ values / weights.sum())
    ratio = weights @ (values - mean) ** 2 / max(values.size - 1, 1)
    return mean, float(np.sqrt(max(ratio, 1) / weights.sum()))


def _law(pulls: Sequence[ModeInPull]) -> tuple[Floats, Floats]:
    """The rate at zero amplitude and its rise with amplitude, by generalised least squares."""
    weights = []
    for pull in pulls:
        floor = (
            np.diag(np.array([1, 0.5 / max(pull.level, 1e-150)]) * _LEAST_ERROR * pull.rate) ** 2
        )
        weights.append(inverse_of(pull.covariance + floor))
    covariance = inverse_of(np.sum(weights, axis=0))
    law = covariance @ np.sum(
        [w @ pull.law for w, pull in zip(weights, pulls, strict=True)], axis=0
    )
    misfit = sum((p.law - law) @ w @ (p.law - law) for w, p in zip(weights, pulls, strict=True))
    return law, covariance * max(misfit / max(2 * len(pulls) - 2, 1), 1)


def consistent(pulls: Sequence[ModeInPull]) -> list[ModeInPull]:
    """Without short decays that the others contradict, as when a hand was still on the blade."""
    kept = sorted(pulls, key=lambda pull: pull.duration)
    for pull in list(kept):
        others = [each for each in kept if each is not pull]
        if sum(each.duration for each in others) < 1.5 * pull.duration:
            continue
        law, covariance = _law(others)
        at = np.array([1, pull.level])
        spread = np.sqrt(abs(at @ covariance @ at) + pull.rate_error**2)
        if abs(pull.rate - law @ at) > max(3 * spread, 0.05 * abs(law @ at)):
            kept = others
    return sorted(kept, key=lambda pull: pull.start)


def combined(pulls: Sequence[ModeInPull]) -> IdentifiedMode:
    def column(name: str) -> Floats:
        return np.array([getattr(pull, name) for pull in pulls])

    frequencies = column("frequency")
    frequency, frequency_error = _mean(frequencies, column("frequency_error") + 1e-6 * frequencies)
    circular, rates, errors = _TAU * frequency, column("rate"), column("rate_error")
    (least, rise), covariance = _law(pulls)
    least_error, rise_error = np.sqrt(np.abs(covariance.diagonal()))
    level = _mean(column("level"), errors)[0]
    varies = abs(rise) > _SIGNIFICANT * rise_error and abs(rise) * level > 0.01 * abs(least)
    rate, rate_error = _mean(rates - varies * rise * (column("level") - level), errors)
    if varies and rise > 0:
        structural, structural_error = max(least, 0.0), least_error
    elif varies:
        # Friction has no one damping ratio.
        structural, structural_error = rate, float(np.hypot(rate_error, rate - least))
    else:
        # Drag may hide in the noise. What the fit hints at counts as far as it is likely.
        belief = 1 / (1 + (least_error / (_USUAL_DRAG * rate)) ** 2)
        hidden = 0.7 * belief * max(rate - least, 0), min(least_error / 3, 0.03 * rate)
        structural, structural_error = rate, float(np.linalg.norm([rate_error, *hidden]))
    return IdentifiedMode(
        label=None,
        frequency=frequency,
        frequency_error=frequency_error,
        damping=rate / circular,
        damping_error=rate_error / circular,
        structural=structural / circular,
        structural_error=structural_error / circular,
        drag=rise / circular if varies else 0.0 if least_error < 0.1 * rate else None,
        amplitude=float(column("amplitude").max()),
        pulls=tuple(
            PullResult(
                start=pull.start,
                end=pull.end,
                frequency=pull.frequency,
                damping=pull.rate / (_TAU * pull.frequency),
                damping_error=pull.rate_error / (_TAU * pull.frequency),
                amplitude=pull.amplitude,
                level=pull.level,
                time=pull.time,
                envelope=pull.envelope,
            )
            for pull in pulls
        ),
    )
