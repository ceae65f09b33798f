"""Peaks that an amplifier or a converter cut off, and how high they were."""

import numpy as np

from solver.core.arrays import Floats, Singles
from solver.core.jit import fast_kernel, kernel

_SMALLEST = 1.01
_NOISE_BAND = 5.0  # Standard deviations, from the highest sample to the foot of a noisy plateau.


def clipping(readings: Singles, omega: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """For each row of `readings`, the true range over the recorded one, and the cycles clipped.

    `omega` is the drive in radians a sample, and `noise` the r.m.s. noise over the range. A sine
    that stays at a limit for the angle 2a of its cycle reaches 1 / cos a times that limit.
    """
    sides = np.zeros((len(readings), 2, 2))
    for row, side in enumerate(sides):
        for sign, found in zip((1.0, -1.0), side, strict=True):
            _plateaus(readings[row], sign, omega[row], noise[row], found)
    angle = np.minimum(sides[..., 0] * omega[:, None] / 2, 1.3)
    factor = 2 / np.cos(angle).sum(axis=1)
    clipped = factor > _SMALLEST
    return np.where(clipped, factor, 1.0), sides[..., 1].max(axis=1) * clipped


@fast_kernel
def _count_above(values: Singles, sign: np.float32, level: np.float32) -> int:
    count = 0
    for n in range(values.size):
        count += sign * values[n] >= level
    return count


@kernel
def _plateaus(values: Singles, sign: float, omega: float, noise: float, found: Floats) -> None:
    """`found` receives the mean length and the number of the flat tops of `sign * values`."""
    top, bottom = -np.inf, np.inf
    for n in range(values.size):
        value = sign * values[n]
        top, bottom = value if value > top else top, value if value < bottom else bottom
    span = top - bottom
    if not span > 0:
        return
    if _count_above(values, np.float32(sign), np.float32(top)) >= 3:
        _exact_plateaus(values, sign, omega, top, span, found)
    if found[1] == 0 and 1e-4 < noise < 0.03:
        band = _NOISE_BAND * noise * span
        # A sine spends the share acos(1 - 2 band / span) / pi of its time within the band.
        expected = values.size * np.arccos(1 - 2 * band / span) / np.pi
        if _count_above(values, np.float32(sign), np.float32(top - band)) > 1.1 * expected:
            _noisy_plateaus(values, sign, omega, top, noise * span, span, found)


@kernel
def _exact_plateaus(
    values: Singles, sign: float, omega: float, top: float, span: float, found: Floats
) -> None:
    runs = samples = flat = held = length = 0
    last = -values.size
    for n in range(1, values.size):
        if sign * values[n] == top:
            length += 1
            continue
        held += values[n] == values[n - 1] and sign * values[n] > top - span
        if 0 < length < min(n, 0.9 * np.pi / omega):
            # Noise can break one flat top into several.
            runs, samples = runs + ((n - length - last) * omega > 1), samples + length
            last = n
            # Two equal samples may straddle a round peak, but then their neighbours match too.
            lopsided = abs(values[n] - values[n - length - 1]) > 0.02 * span
            flat += length > 2 or (length == 2 and lopsided)
        length = 0
    if flat >= min(runs, 2) > 0 and held < 0.4 * values.size:
        found[0], found[1] = samples / runs, runs


@kernel
def _noisy_plateaus(
    values: Singles, sign: float, omega: float, top: float, noise: float, span: float, found: Floats
) -> None:
    """Tops that are level to within the noise, over a width in which a sine would fall by more."""
    level, runs, samples, tops, n = top - 2.5 * noise, 0, 0, 0, 0
    bend = squares = 0.0
    while n < values.size:
        if not sign * values[n] > level - noise:
            n += 1
            continue
        first = n
        while n < values.size and sign * values[n] > level - 4 * noise:
            n += 1
        while sign * values[n - 1] <= level - noise:
            n -= 1
        tops += 1
        if n - first >= 5 and (n - first) * omega < 0.9 * np.pi:
            runs, samples = runs + 1, samples + n - first
            inset = (n - first) // 8
            count = n - first - 2 * inset
            for at in range(count):
                shape = (at - (count - 1) / 2) ** 2 - (count * count - 1) / 12
                bend += shape * (sign * values[first + inset + at] - level)
                squares += shape * shape
    if runs < max(3, tops // 2):
        return
    round_top = span * omega * omega / 4
    if abs(bend / squares) + 2 * noise / np.sqrt(squares) < 0.06 * round_top:
        found[0], found[1] = samples / runs, runs
