"""The steady response of many layouts on the linear model, in compiled loops.

A complex vector is a (2, size) array of its real and imaginary parts, which keeps the loops in
vector lanes. A fixture's two rig axes are consecutive rows. The method is in docs/theory/rig.md.
"""

from typing import Any

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.core.jit import fast_kernel

_SETTLED = 1e-9
_LEAST_TIP = 1e-6


@fast_kernel
def _add_product(vector: Floats, factor: float, table: Floats, total: Floats) -> None:
    """total += factor vector @ table, for a complex vector and a real table."""
    for i in range(table.shape[0]):
        real, imaginary = factor * vector[0, i], factor * vector[1, i]
        for j in range(table.shape[1]):
            total[0, j] += real * table[i, j]
            total[1, j] += imaginary * table[i, j]


@fast_kernel
def _clear(vector: Floats) -> None:
    for j in range(vector.shape[1]):
        vector[0, j] = vector[1, j] = 0.0


@fast_kernel
def _quadratic(matrix: Floats, vector: Floats) -> float:
    total = 0.0
    for i in range(matrix.shape[0]):
        for j in range(matrix.shape[1]):
            total += matrix[i, j] * (vector[0, i] * vector[0, j] + vector[1, i] * vector[1, j])
    return total


@fast_kernel
def _eliminate(real: Floats, imaginary: Floats, size: int) -> None:
    """Solve the complex system [A | b] of `size` rows in place, with partial pivoting.

    Column `size` becomes the solution, which is not finite if A is singular.
    """
    width = real.shape[1]
    for k in range(size):
        pivot, largest = k, -1.0
        for i in range(k, size):
            square = real[i, k] ** 2 + imaginary[i, k] ** 2
            if square > largest:
                pivot, largest = i, square
        a, b = real[pivot, k] / largest, -imaginary[pivot, k] / largest
        for j in range(width):
            x, y = real[pivot, j], imaginary[pivot, j]
            real[pivot, j], imaginary[pivot, j] = real[k, j], imaginary[k, j]
            real[k, j], imaginary[k, j] = a * x - b * y, a * y + b * x
        for i in range(k + 1, size):
            a, b = real[i, k], imaginary[i, k]
            # An unsigned index needs no test for a negative one, which would keep the loop scalar.
            for column in range(np.uint64(k + 1), np.uint64(width)):
                u, v = real[k, column], imaginary[k, column]
                real[i, column] -= a * u - b * v
                imaginary[i, column] -= a * v + b * u
    for k in range(size - 1, 0, -1):
        x, y = real[k, size], imaginary[k, size]
        for i in range(k):
            real[i, size] -= real[i, k] * x - imaginary[i, k] * y
            imaginary[i, size] -= real[i, k] * y + imaginary[i, k] * x


@fast_kernel
def _half_range(x: float, y: float, u: float, v: float) -> float:
    """Of the harmonics x + iy and, at three times its frequency, a small u + iv."""
    first = np.sqrt(x * x + y * y) + 1e-100
    x, y = x / first, y / first
    cos, sin = x * (x * x - 3 * y * y), y * (3 * x * x - y * y)
    along, across = u * cos + v * sin, abs(v * cos - u * sin)
    return float(abs(first + along + 4.5 * across * across / (first + 4.5 * across)))


@fast_kernel
def _third_harmonic(
    blade: tuple[Floats, ...],
    layout: tuple[Floats, ...],
    square: float,
    drag: tuple[Floats, Floats, Floats],
    size: int,
    sums: Floats,
) -> None:
    """Fill `sums` with the moments at three times the drive, in the first `size` shapes.

    The drag |v| v has a third harmonic of one fifth of its first, at three times its phase. A small
    motion on top of the main one meets 1.5 times the main one's damper.
    """
    loss, points, inertia_moment, lever, stations = blade
    stiffness, mass, position, at_fixture, inertia, spring = layout
    damper, dampers, pushed = drag
    real, imaginary = np.zeros((size, size + 1)), np.zeros((size, size + 1))
    q, third, count = np.empty((2, size)), np.empty(pushed.shape), stations.size
    for p in range(damper.size):
        x, y = pushed[0, p], pushed[1, p]
        fifth = 0.2 / (x * x + y * y + 1e-300)
        third[0, p], third[1, p] = fifth * x * (x * x - 3 * y * y), fifth * y * (3 * x * x - y * y)
    for i in range(size):
        for j in range(i + 1):
            real[i, j] = real[j, i] = stiffness[i, j] - 9 * square * mass[i, j]
            imaginary[i, j] = imaginary[j, i] = 4.5 * dampers[i * (i + 1) // 2 + j]
        imaginary[i, i] += loss[i]
        for p in range(damper.size):
            real[i, size] += points[i, p] * third[0, p]
            imaginary[i, size] += points[i, p] * third[1, p]
    _eliminate(real, imaginary, size)
    for i in range(size):
        q[0, i], q[1, i] = real[i, size], imaginary[i, size]
        for p in range(damper.size):
            third[0, p] += 4.5 * damper[p] * points[i, p] * q[1, i]
            third[1, p] -= 4.5 * damper[p] * points[i, p] * q[0, i]
    _clear(sums)
    _add_product(q, 9 * square, inertia_moment[:size], sums)
    _add_product(third, 1.0, lever, sums)
    for row in range(at_fixture.shape[0]):
        f, axis, x, y = row // 2, row % 2, 0.0, 0.0
        for i in range(size):
            x, y = x + at_fixture[row, i] * q[0, i], y + at_fixture[row, i] * q[1, i]
        for s in range(count):
            arm = (9 * square * inertia[f, axis] - spring[f, axis]) * max(
                position[f] - stations[s], 0
            )
            sums[0, axis * count + s] += x * arm
            sums[1, axis * count + s] += y * arm


@fast_kernel
def respond(
    blade: tuple[Floats, ...],
    layouts: tuple[Floats, ...],
    goal: tuple[Floats, Floats, Any],
    axes: Ints,
    passes: int,
    harmonic_shapes: int,
    state: tuple[Floats, Floats, Any],
    found: tuple[Any, ...],
) -> None:
    """The response at one frequency, for the tip amplitudes of `axes`; `resonance.py` has the rest.

    With no `passes`, `state` holds an undamped mode, whose omega^2 = q.K q / q.M q is filled in.
    Otherwise drag and amplitude are iterated. A drag point of area A and amplitude Y gets the
    damper d = 4 / (3 pi) rho Cd A omega Y, and each pass solves

        (K + 2i zeta - omega^2 M + i omega P^T diag(d) P) q = B F,    phi_tip q = tip.

    Unlike the response to a given force, this bordered system is well conditioned at resonance.
    Moments are sums of the outboard loads, which converge faster than the curvature does:

        M(s) = |integral of (omega^2 m - i omega d) y (x - s) dx + sum of load_j (x_j - s)|

    With `harmonic_shapes`, a moment is half its range with the drag's third harmonic.
    """
    loss, points, pairs, drag, inertia_moment, lever, turn, stations = blade
    stiffness, mass, cut, position, at_fixture, at_tip, inertia, spring, share = layouts
    required, tip, phases = goal
    omegas, sizes, coordinates = state
    travel, load, force, moment, scales, figures = found
    n, count, places, driven = loss.size, stations.size, points.shape[1], axes.size
    q, moved, pushed = np.empty((2, n)), np.empty((2, places)), np.zeros((2, places))
    sums, damper, dampers = np.empty((2, 2 * count)), np.empty(places), np.empty(pairs.shape[1])
    thirds = np.zeros((2, 2 * count))
    real, imaginary = np.empty((n + driven, n + driven + 1)), np.empty((n + driven, n + driven + 1))
    for b in range(omegas.size):
        inner = min(int(cut[b]), max(drag.shape[0] - 2, 0))
        outer, part = min(inner + 1, drag.shape[0] - 1), cut[b] - inner
        for i in range(n):
            q[0, i], q[1, i] = coordinates[b, i].real, coordinates[b, i].imag
        if not passes:
            omegas[b] = np.sqrt(_quadratic(stiffness[b], q) / _quadratic(mass[b], q))
        square, change = omegas[b] ** 2, 0.0
        _clear(moved)
        _add_product(q, 1.0, points, moved)
        for done in range(max(passes, 1)):
            if passes:
                for i in range(dampers.size):
                    dampers[i] = 0.0
                for p in range(places):
                    area = (1 - part) * drag[inner, p] + part * drag[outer, p]
                    now = area * square * np.sqrt(moved[0, p] ** 2 + moved[1, p] ** 2)
                    damper[p] = now = (now + damper[p]) / 2 if done > 8 else now
                    for i in range(dampers.size):
                        dampers[i] += now * pairs[p, i]
                for i in range(n + driven):
                    for j in range(n + driven + 1):
                        real[i, j] = imaginary[i, j] = 0.0
                for i in range(n):
                    for j in range(i + 1):
                        real[i, j] = real[j, i] = stiffness[b, i, j] - square * mass[b, i, j]
                        imaginary[i, j] = imaginary[j, i] = dampers[i * (i + 1) // 2 + j]
                    imaginary[i, i] += loss[i]
                for k in range(driven):
                    for i in range(n):
                        real[n + k, i] = at_tip[b, axes[k], i]
                        for f in range(share.shape[0]):
                            real[i, n + k] -= share[f, axes[k]] * at_fixture[b, 2 * f + axes[k], i]
                    real[n + k, -1] = sizes[b, k] * phases[b, k].real
                    imaginary[n + k, -1] = sizes[b, k] * phases[b, k].imag
                _eliminate(real, imaginary, n + driven)
                change = largest = 0.0
                for i in range(n):
                    x, y = real[i, -1], imaginary[i, -1]
                    change = max(change, (x - q[0, i]) ** 2 + (y - q[1, i]) ** 2)
                    largest, q[0, i], q[1, i] = max(largest, x * x + y * y), x, y
                change = np.sqrt(change / largest)
                for k in range(driven):
                    force[b, k] = complex(real[n + k, -1], imaginary[n + k, -1])
                _clear(moved)
                _add_product(q, 1.0, points, moved)

            _clear(sums)
            _add_product(q, square * (1 - part), inertia_moment[inner], sums)
            if part:
                _add_product(q, square * part, inertia_moment[outer], sums)
            if passes:
                for p in range(places):
                    pushed[0, p], pushed[1, p] = damper[p] * moved[1, p], -damper[p] * moved[0, p]
                _add_product(pushed, 1.0, lever, sums)
            for row in range(at_fixture.shape[1]):
                f, axis, x, y = row // 2, row % 2, 0.0, 0.0
                for i in range(n):
                    x, y = x + at_fixture[b, row, i] * q[0, i], y + at_fixture[b, row, i] * q[1, i]
                travel[b, f, axis] = complex(x, y)
                each = (square * inertia[b, f, axis] - spring[b, f, axis]) * complex(x, y)
                for k in range(driven):
                    if passes and axes[k] == axis:
                        each += share[f, axis] * force[b, k]
                load[b, f, axis] = each
                for s in range(count):
                    arm = max(position[b, f] - stations[s], 0.0)
                    sums[0, axis * count + s] += each.real * arm
                    sums[1, axis * count + s] += each.imag * arm
            if harmonic_shapes:
                own = loss, points, inertia_moment[outer if part > 0.5 else inner], lever, stations
                layout = stiffness[b], mass[b], position[b], at_fixture[b], inertia[b], spring[b]
                linearised = damper, dampers, pushed
                _third_harmonic(own, layout, square, linearised, harmonic_shapes, thirds)
            for axis in range(2):
                for s in range(count):
                    x = turn[s, axis, 0] * sums[0, s] + turn[s, axis, 1] * sums[0, count + s]
                    y = turn[s, axis, 0] * sums[1, s] + turn[s, axis, 1] * sums[1, count + s]
                    u = turn[s, axis, 0] * thirds[0, s] + turn[s, axis, 1] * thirds[0, count + s]
                    v = turn[s, axis, 0] * thirds[1, s] + turn[s, axis, 1] * thirds[1, count + s]
                    moment[b, axis, s] = _half_range(x, y, u, v)

            rescaled = 0.0
            for k in range(driven):
                axis, scale = axes[k], _LEAST_TIP / sizes[b, k]
                for s in range(count):
                    scale = max(scale, required[b, axis, s] / max(moment[b, axis, s], 1e-30))
                scales[b, k] = scale = tip[b, axis] / sizes[b, k] if tip[b, axis] > 0 else scale
                sizes[b, k] *= scale
                rescaled = max(rescaled, abs(scale - 1))
            change += rescaled
            if not change > _SETTLED:
                break

        structure = air = 0.0
        for i in range(n):
            coordinates[b, i] = complex(q[0, i], q[1, i])
            structure += loss[i] * (q[0, i] ** 2 + q[1, i] ** 2)
        for p in range(places):
            area = (1 - part) * drag[inner, p] + part * drag[outer, p]
            amplitude = np.sqrt(moved[0, p] ** 2 + moved[1, p] ** 2)
            air += area * amplitude * amplitude * amplitude
        figures[0, b], figures[1, b] = omegas[b] / 2 * structure, omegas[b] * square / 2 * air
        figures[2, b], figures[3, b] = _quadratic(mass[b], q), change
