"""Markov chain proposals that preserve the standard normal, so only the threshold rejects one."""

import numpy as np

from solver.core.arrays import Singles
from solver.core.jit import fast_kernel
from solver.core.normals import cosine_and_sine, normal_pair


def propose(key: int, step: float, phases: int, current: Singles, out: Singles) -> None:
    """Rotate the first `phases` pairs by Gaussian angles, and mix new normals into the rest.

    The mixing is conditional sampling, v = cos(step) u + sin(step) z, with `step` in radians.
    `current` and `out` are (dimension,), and may be the same array.
    """
    if out is not current:
        out[:] = current
    _rotate_phases(key, np.float32(step / (2 * np.pi)), out[: 2 * phases])
    _conditional_sample(
        key ^ 1, np.float32(np.cos(step)), np.float32(np.sin(step)), out[2 * phases :]
    )


@fast_kernel
def _rotate_phases(key: int, turns: np.float32, pairs: Singles) -> None:
    """Random walk on the phases, in place: c <- c exp(2 pi i turns z), z standard normal.

    `pairs` is (2 n,): the real and imaginary parts of n dimensionless coefficients c. `turns` is
    the step in revolutions. See docs/theory/reliability.md, "Subset simulation".
    """
    for pair in range(pairs.size // 2):
        angle = turns * normal_pair(key, pair)[0]
        cosine, sine = cosine_and_sine(angle - np.rint(angle))
        real, imaginary = pairs[2 * pair], pairs[2 * pair + 1]
        pairs[2 * pair] = cosine * real - sine * imaginary
        pairs[2 * pair + 1] = sine * real + cosine * imaginary


@fast_kernel
def _conditional_sample(key: int, kept: np.float32, fresh: np.float32, values: Singles) -> None:
    """Conditional sampling, in place: u <- kept u + fresh z, z standard normal.

    `values` is u, (n,) and dimensionless; kept^2 + fresh^2 = 1. See docs/theory/reliability.md.
    """
    pairs = values.size // 2
    for pair in range(pairs):
        first, second = normal_pair(key, pair)
        values[2 * pair] = kept * values[2 * pair] + fresh * first
        values[2 * pair + 1] = kept * values[2 * pair + 1] + fresh * second
    if values.size % 2:
        values[-1] = kept * values[-1] + fresh * normal_pair(key, pairs)[0]
