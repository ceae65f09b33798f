"""Standard normals from a key: any vector can be drawn again, so none has to be stored.

SplitMix64 of a counter feeds Box-Muller, with series for the logarithm and the sine so that the
loop runs in vector lanes. The 31-bit radius reaches 6.6 standard deviations.
"""

import hashlib

import numpy as np

from solver.core.arrays import Singles
from solver.core.jit import fast_kernel, inline_kernel

_F = np.float32
_U = np.uint64


def key_of(*labels: int | str) -> int:
    """A 63-bit key that depends on every label, such as a seed, a purpose and an index."""
    digest = hashlib.blake2b("/".join(map(str, labels)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


@inline_kernel
def _random_bits(key: int, counter: int) -> np.uint64:
    """Output number `counter` of the SplitMix64 generator seeded with `key`: 64 uniform bits."""
    bits = _U(key) + _U(counter) * _U(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> _U(27))) * _U(0x94D049BB133111EB)
    return bits ^ (bits >> _U(31))


@inline_kernel
def _radius(count: np.int32) -> np.float32:
    """The Box-Muller radius sqrt(-2 ln x), for x = (count + 1/2) / 2^31 and 0 <= count < 2^31.

    With x = m 2^e and 1/sqrt(2) <= m < sqrt(2), ln x = e ln 2 + 2 artanh((m - 1) / (m + 1)).
    The series for artanh is taken to the 7th power.
    """
    word = _F(_F(count) + _F(0.5)).view(np.int32)
    exponent = np.int32(np.int32(word - np.int32(0x3F3504F3)) >> np.int32(23))
    mantissa = np.int32(word - np.int32(exponent << np.int32(23))).view(np.float32)
    ratio = (mantissa - _F(1)) / (mantissa + _F(1))
    square = ratio * ratio
    series = _F(2) + square * (_F(2 / 3) + square * (_F(2 / 5) + square * _F(2 / 7)))
    logarithm = _F(np.int32(exponent - np.int32(31))) * _F(0.6931471805599453) + ratio * series
    return np.sqrt(abs(_F(2) * logarithm))


@inline_kernel
def cosine_and_sine(turns: np.float32) -> tuple[np.float32, np.float32]:
    """cos(2 pi t) and sin(2 pi t), for t = `turns` from -1/2 to 1/2.

    Taylor series give c = cos(pi t) to the 12th power and s = sin(pi t) to the 11th. The
    double-angle formulas then give c^2 - s^2 and 2 s c.
    """
    half = turns * _F(np.pi)
    x = half * half
    tail = _F(-1 / 5040) + x * (_F(1 / 362880) + x * _F(-1 / 39916800))
    sine = half * (_F(1) + x * (_F(-1 / 6) + x * (_F(1 / 120) + x * tail)))
    tail = _F(-1 / 720) + x * (_F(1 / 40320) + x * (_F(-1 / 3628800) + x * _F(1 / 479001600)))
    cosine = _F(1) + x * (_F(-1 / 2) + x * (_F(1 / 24) + x * tail))
    return cosine * cosine - sine * sine, _F(2) * sine * cosine


@inline_kernel
def normal_pair(key: int, counter: int) -> tuple[np.float32, np.float32]:
    """Two independent standard normals, by the Box-Muller transform.

    They are r cos(2 pi t) and r sin(2 pi t), with r = sqrt(-2 ln x). The top 31 bits of one
    SplitMix64 output give x in (0, 1), and its low 32 bits give t in [-1/2, 1/2).
    """
    bits = _random_bits(key, counter)
    radius = _radius(np.int32(bits >> _U(33)))
    cosine, sine = cosine_and_sine(_F(np.int32(bits & _U(0xFFFFFFFF))) * _F(2.0**-32))
    return radius * cosine, radius * sine


@fast_kernel
def fill_normals(key: int, out: Singles) -> None:
    """Fill `out`, contiguous float32 of shape (n,), with the standard normals of `key`.

    out[2 i] and out[2 i + 1] are `normal_pair(key, i)`, so they do not depend on n.
    """
    pairs = out.size // 2
    for pair in range(pairs):
        out[2 * pair], out[2 * pair + 1] = normal_pair(key, pair)
    if out.size % 2:
        out[-1] = normal_pair(key, pairs)[0]
