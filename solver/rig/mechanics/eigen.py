"""The lowest flap and edge modes of many layouts, in compiled loops.

Solves K q = omega^2 M q in shapes of unit stiffness: K has no unit and M is in s^2. The method is
in docs/theory/rig.md.
"""

import numpy as np

from solver.core.arrays import Floats
from solver.core.jit import fast_kernel, inline_kernel


@fast_kernel
def _eliminate(system: Floats, size: int) -> None:
    """Solve A x = b in place, by Gaussian elimination with partial pivoting.

    The first `size` rows of `system` are [A | b]. On return, column `size` is x.
    """
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        if system[pivot, k] == 0.0:  # Inverse iteration may land exactly on its eigenvalue.
            system[pivot, k] = 1e-30
        inverse = 1.0 / system[pivot, k]
        for j in range(k, size + 1):
            scaled = system[pivot, j] * inverse
            system[pivot, j] = system[k, j]
            system[k, j] = scaled
        for i in range(k + 1, size):
            factor = system[i, k]
            for j in range(k + 1, size + 1):
                system[i, j] -= factor * system[k, j]
    for k in range(size - 1, 0, -1):
        for i in range(k):
            system[i, size] -= system[i, k] * system[k, size]


@inline_kernel
def _product(matrix: Floats, left: Floats, right: Floats) -> float:
    """left^T matrix right, for a (shape, shape) matrix."""
    total = 0.0
    for i in range(left.size):
        row = 0.0
        for j in range(left.size):
            row += matrix[i, j] * right[j]
        total += left[i] * row
    return total


@fast_kernel
def _iterate(
    stiffness: Floats, mass: Floats, shift: float, start: int, size: int, mode: Floats, work: Floats
) -> float:
    """One inverse iteration on `size` shapes from `start`; returns the square of the change.

        (K - shift M) x = M mode,    mode <- x / |x|

    K and M are (shape, shape), `mode` is (shape,), `shift` is in rad^2/s^2 and `work` is
    (shape, shape + 1) scratch space. A negative shift means no shift and K = I.
    """
    for i in range(size):
        load = 0.0
        for j in range(start, start + size):
            load += mass[start + i, j] * mode[j]
        work[i, size] = load
    if shift >= 0:
        for i in range(size):
            for j in range(size):
                work[i, j] = stiffness[start + i, start + j] - shift * mass[start + i, start + j]
        _eliminate(work, size)
    square = change = 0.0
    for i in range(size):
        square += work[i, size] * work[i, size]
    scale = 1.0 / np.sqrt(square)
    for i in range(size):
        step = work[i, size] * scale - mode[start + i]
        change += step * step
        mode[start + i] += step
    return change


@fast_kernel
def _couple(stiffness: Floats, mass: Floats, flap: Floats, edge: Floats) -> None:
    """One Rayleigh-Ritz step, in place, in the basis V = [flap, edge] of two (shape,) vectors.

    Solves the 2 x 2 problem V^T K V a = omega^2 V^T M V a in closed form. Each vector becomes the
    Ritz vector that is closer to it.
    """
    k0, k1 = _product(stiffness, flap, flap), _product(stiffness, edge, edge)
    m0, m1 = _product(mass, flap, flap), _product(mass, edge, edge)
    k01, m01 = _product(stiffness, flap, edge), _product(mass, flap, edge)
    first, second, gap = k0 * m01 - m0 * k01, k1 * m01 - m1 * k01, (k0 * m1 - k1 * m0) / 2
    root = gap + np.copysign(np.sqrt(abs(gap * gap + first * second)), gap)
    for i in range(flap.size if root != 0.0 else 0):
        flap[i], edge[i] = flap[i] - first / root * edge[i], edge[i] + second / root * flap[i]


@fast_kernel
def attach(matrices: Floats, amounts: Floats, shapes: Floats) -> None:
    """Add point masses or springs in place: matrix += sum over points of amount phi phi^T.

    `matrices` is (layout, shape, shape), `amounts` is (layout, point) [kg or N/m], and `shapes`,
    phi, is (layout, point, shape) [m/sqrt(J)].
    """
    for b in range(shapes.shape[0]):
        for point in range(shapes.shape[1]):
            for i in range(shapes.shape[2]):
                scaled = amounts[b, point] * shapes[b, point, i]
                for j in range(shapes.shape[2] if scaled != 0.0 else 0):
                    matrices[b, i, j] += scaled * shapes[b, point, j]


@fast_kernel
def lowest_modes(
    stiffness: Floats, mass: Floats, split: int, sprung: bool, steps: Floats, modes: Floats
) -> None:
    """Fill the zeroed `modes` (layout, axis, shape). Shapes before `split` are flap's.

    Solves K q = omega^2 M q, with K and M (layout, shape, shape); K = I unless `sprung`. Stodola's
    iteration within each direction cannot converge to a higher mode. Where both directions have
    shapes, a Rayleigh-Ritz step couples them, and `steps[axis]` steps of Rayleigh-quotient
    iteration follow, which converges cubically.
    """
    size = modes.shape[2]
    work = np.empty((size, size + 1))
    for b in range(modes.shape[0]):
        k, m = stiffness[b], mass[b]
        for axis in range(2):
            start, count, mode = axis * split, size - split if axis else split, modes[b, axis]
            if count:
                mode[start] = 1.0
                for _ in range(200):
                    if _iterate(k, m, 0.0 if sprung else -1.0, start, count, mode, work) < 1e-19:
                        break
        if 0 < split < size:
            _couple(k, m, modes[b, 0], modes[b, 1])
            for axis in range(2):
                mode = modes[b, axis]
                for _ in range(int(steps[axis])):
                    shift = _product(k, mode, mode) / _product(m, mode, mode)
                    _iterate(k, m, shift, 0, size, mode, work)
