"""The Markov proposal. It keeps the standard normal distribution, so only the limit rejects."""

import numpy as np

from solver.core.arrays import Singles
from solver.core.jit import fast_kernel
from solver.core.normals import cosine_and_sine, normal_pair


def propose(key: int, step: float, phases: int, current: Singles, out: Singles) -> None:
    """Turn the first `phases` pairs by Gaussian angles, and blend fresh normals into the rest.

    The blend is conditional sampling, v = cos(step) u + sin(step) z. `out` may be `current`.
    """
    if out is not current:
        out[:] = current
    _turn(key, np.float32(step / (2 * np.pi)), out[: 2 * phases])
    _blend(key ^ 1, np.float32(np.cos(step)), np.float32(np.sin(step)), out[2 * phases :])


@fast_kernel
def _turn(key: int, turns: np.float32, pairs: Singles) -> None:
    for pair in range(pairs.size // 2):
        angle = turns * normal_pair(key, pair)[0]
        cosine, sine = cosine_and_sine(angle - np.rint(angle))
        real, imaginary = pairs[2 * pair], pairs[2 * pair + 1]
        pairs[2 * pair] = cosine * real - sine * imaginary
        pairs[2 * pair + 1] = sine * real + cosine * imaginary


@fast_kernel
def _blend(key: int, kept: np.float32, fresh: np.float32, values: Singles) -> None:
    pairs = values.size // 2
    for pair in range(pairs):
        first, second = normal_pair(key, pair)
        values[2 * pair] = kept * values[2 * pair] + fresh * first
        values[2 * pair + 1] = kept * values[2 * pair + 1] + fresh * second
    if values.size % 2:
        values[-1] = kept * values[-1] + fresh * normal_pair(key, pairs)[0]
