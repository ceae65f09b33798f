"""Airy waves as a sum of harmonics, and the current beneath them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import GRAVITY
from solver.offshore.sea import Sea, WaveRecord

Complexes = NDArray[np.complex128]

WAVE_STEP = 0.1
# In rad/s. Shorter waves give negligible loads, and in a record they are mostly noise.
HIGHEST_FREQUENCY = 4 * math.pi
RECORD_MARGIN = 30.0


@dataclass(frozen=True)
class WaveTrain:
    """The elevation at the origin, Re(sum of amplitude x exp(i w t)), which repeats in `period`."""

    period: float
    harmonic: NDArray[np.int64]
    amplitude: Complexes

    @property
    def frequency(self) -> Floats:
        return 2 * np.pi / self.period * self.harmonic.astype(float)

    @property
    def samples(self) -> int:
        return 2 * math.ceil(self.period / (2 * WAVE_STEP) - 1e-9)

    @property
    def time_step(self) -> float:
        return self.period / self.samples

    def history(self, transfer: Complexes | float, duration: float) -> Floats:
        """The linear response Re(sum of transfer x amplitude x exp(i w t)), by inverse FFT.

        `transfer` is (..., harmonic), per metre of wave amplitude. The result is (..., time), every
        `time_step` from 0 to just past `duration` seconds.
        """
        response = transfer * self.amplitude
        spectrum = np.zeros((*response.shape[:-1], self.samples // 2 + 1), complex)
        spectrum[..., self.harmonic] = response * (self.samples / 2)
        cycle = np.fft.irfft(spectrum, self.samples)
        return cycle.take(np.arange(self.count(duration)), axis=-1, mode="wrap")

    def elevation(self, time: Floats) -> Floats:
        samples = self.history(1.0, time[-1])
        return np.interp(time, self.time_step * np.arange(samples.size), samples)

    def count(self, duration: float) -> int:
        return int(duration / self.time_step) + 3


def wave_number(frequency: Floats, depth: float) -> Floats:
    """The root k (1/m) of the dispersion relation w^2 = g k tanh(k h), by Newton's method.

    `frequency` w is in rad/s, of any shape, and `depth` h is in m.
    """
    deep = frequency**2 * depth / GRAVITY
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def wavelength(period: float, depth: float) -> float:
    return float(2 * np.pi / wave_number(np.array(2 * np.pi / period), depth))


def peak_shape(sea: Sea) -> float:
    """The JONSWAP gamma: the entered value, or else the usual function of Tp / sqrt(Hs)."""
    if sea.peak_shape is not None:
        return sea.peak_shape
    if sea.period >= 5 * math.sqrt(sea.height):
        return 1.0
    ratio = sea.period / math.sqrt(sea.height)
    return 5.0 if ratio <= 3.6 else math.exp(5.75 - 1.15 * ratio)


def jonswap(frequency: Floats, sea: Sea) -> Floats:
    """The one-sided JONSWAP spectrum, in m^2 s/rad, at each `frequency` w in rad/s.

        S = (1 - 0.287 ln gamma) (5/16) (Hs^2 / wp) x^-5 exp(-1.25 x^-4) gamma^r

    with x = w / wp, r = exp(-(x - 1)^2 / (2 sigma^2)), and sigma 0.07 for x <= 1 and 0.09 above.
    """
    peak, gamma = 2 * math.pi / sea.period, peak_shape(sea)
    ratio = frequency / peak
    width = np.where(ratio <= 1, 0.07, 0.09)
    developed = 5 / 16 * sea.height**2 / peak * ratio**-5 * np.exp(-1.25 * ratio**-4)
    enhancement = gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    return (1 - 0.287 * math.log(gamma)) * developed * enhancement


def wave_train(sea: Sea, duration: float, random: np.random.Generator) -> WaveTrain:
    """Waves that last `duration`. Only a JONSWAP sea uses `random`, for its phases."""
    if sea.waves == "recorded":
        return _recorded(sea.record, duration)
    if sea.waves == "jonswap" and sea.height > 0:
        return _irregular(sea, duration, random)
    height = sea.height if sea.waves == "regular" else 0.0
    return WaveTrain(sea.period, np.array([1]), np.array([height / 2], complex))


def _harmonics(period: float) -> NDArray[np.int64]:
    return np.arange(1, int(HIGHEST_FREQUENCY * period / (2 * math.pi)) + 1)


def _irregular(sea: Sea, duration: float, random: np.random.Generator) -> WaveTrain:
    """Random phases, and amplitudes proportional to sqrt(S(w)) with 4 sqrt(variance) = Hs."""
    period = max(duration, 30 * sea.period)
    harmonic = _harmonics(period)
    share = jonswap(2 * np.pi / period * harmonic.astype(float), sea)
    size = sea.height / 4 * np.sqrt(2 * share / share.sum())
    return WaveTrain(period, harmonic, size * np.exp(2j * np.pi * random.random(harmonic.size)))


def _recorded(record: WaveRecord | None, duration: float) -> WaveTrain:
    if record is None:
        raise InputError(
            "no record of the waves has been imported: import one, or choose another wave type"
        )
    if record.duration < duration - 1.001 * record.time_step:
        cause = f"lasts {record.duration:.6g} s, but the run lasts {duration:.6g} s"
        raise InputError(cause, file=record.name, place="Wave record")
    used = record.elevation[: int((duration + RECORD_MARGIN) / record.time_step) + 2]
    used = used - used.mean()
    # A mirrored margin that fades out joins the record's end to its start without a jump.
    margin = min(int(RECORD_MARGIN / record.time_step), used.size - 1)
    padded = np.pad(used, margin, mode="reflect", reflect_type="odd")
    fade = np.sin(np.linspace(0, np.pi / 2, margin, endpoint=False)) ** 2
    padded[:margin] *= fade
    padded[-margin:] *= fade[::-1]
    padded = np.roll(padded, -margin)
    # The harmonics have no constant term, so the margin is adjusted to make the mean zero.
    window = np.hanning(2 * margin)
    padded[used.size :] -= window * padded.sum() / window.sum()
    spectrum = np.fft.rfft(padded) * (2 / padded.size)
    period = padded.size * record.time_step
    harmonic = _harmonics(period)[: (padded.size - 1) // 2]
    return WaveTrain(period, harmonic, spectrum[harmonic])


def kinematics(frequency: Floats, points: Floats, sea: Sea) -> tuple[Complexes, Complexes]:
    """Particle velocity and dynamic pressure of an Airy wave, per metre of amplitude.

        horizontal velocity = w E cosh(k (z + h)) / sinh(k h)
        vertical velocity = i w E sinh(k (z + h)) / sinh(k h)
        pressure = rho g E cosh(k (z + h)) / cosh(k h)

    E = exp(-i k s), with s the distance along the heading. `frequency` w is (frequency,) in rad/s
    and `points` is (point, 3) in m. Returns (point, 3, frequency) in m/s and (point, frequency)
    in Pa.
    """
    k = wave_number(frequency, sea.depth)
    forward = np.array([math.cos(sea.heading), math.sin(sea.heading), 0.0])
    z = points[:, 2:]
    phase = np.exp(-1j * k * (points @ forward)[:, None])
    # The hyperbolic ratios, as exponentials that cannot overflow in deep water.
    surface, image, bed = (
        np.exp(k * z),
        np.exp(-k * (z + 2 * sea.depth)),
        np.exp(-2 * k * sea.depth),
    )
    velocity = forward[:, None] * (frequency * phase * (surface + image) / (1 - bed))[:, None]
    velocity[:, 2] = 1j * frequency * phase * (surface - image) / (1 - bed)
    return velocity, sea.density * GRAVITY * phase * (surface + image) / (1 + bed)


def current(z: Floats, sea: Sea) -> Floats:
    """The power-law current U0 (1 + z / h)^n, as (..., 3) in m/s, at heights `z` (...) in m."""
    speed = sea.current * np.clip(1 + z / sea.depth, 0, 1) ** sea.current_exponent
    direction = np.array([math.cos(sea.current_heading), math.sin(sea.current_heading), 0.0])
    return speed[..., None] * direction


def wave_warnings(sea: Sea) -> list[str]:
    if sea.waves not in ("jonswap", "regular"):
        return []
    length = wavelength(sea.period, sea.depth)
    breaking = 0.142 * length * math.tanh(2 * math.pi * sea.depth / length)  # Miche's limit.
    # The largest waves of an irregular sea are nearly twice its significant height.
    limit = breaking if sea.waves == "regular" else breaking / 1.86
    if sea.height <= limit:
        return []
    return [
        f"Waves of {sea.period:.3g} s break above a height of {limit:.3g} m, so linear theory does "
        f"not apply at {sea.height:.3g} m. Reduce the height or increase the period."
    ]
