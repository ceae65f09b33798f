"""Anderson's acceleration of a fixed-point iteration."""

from collections.abc import Callable

import numpy as np

from solver.core.arrays import Floats

_MEMORY = 24


def fixed_point(
    step: Callable[[Floats], Floats], start: Floats, tolerance: float, most: int
) -> Floats | None:
    """The x at which the suggested `step(x)` vanishes, or None if none is found in `most` steps.

    Each new x combines the earlier ones so that their steps cancel as far as they can.
    """
    changes, images = np.empty((2, _MEMORY, start.size))
    x, before, count = start, None, 0
    for _ in range(most):
        with np.errstate(all="ignore"):
            move = step(x)
            size, image = np.linalg.norm(move), x + move
        if not size < 1e6:
            return None
        if size <= tolerance * np.linalg.norm(x):
            return image
        if before is not None:
            count %= _MEMORY
            change = move - before[0]
            overlap = changes[:count] @ change
            change -= overlap @ changes[:count]
            if (norm := np.linalg.norm(change)) > 1e-8 * size:
                images[count] = (image - before[1] - overlap @ images[:count]) / norm
                changes[count] = change / norm
                count += 1
            else:
                count = 0
        before = move, image
        x = image - (changes[:count] @ move) @ images[:count]
    return None
