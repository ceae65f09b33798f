"""The rod's compiled loops: its shape from the root, and its loads from the tip.

Each array starts with the instant. A pose is (4, 3): where the segment has turned the root's three
axes, and then the place of its joint. A wrench is a force, and its moment about the root.
"""

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.core.jit import kernel

Vector = tuple[float, float, float]


@kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel
def _row(rows: Floats, index: int) -> Vector:
    return rows[index, 0], rows[index, 1], rows[index, 2]


@kernel
def _carried(pose: Floats, arm: Vector, share: float) -> Vector:
    """The turned `arm`, plus `share` times the joint's place."""
    total = _plus((0.0, 0.0, 0.0), share, _row(pose, 3))
    for i in range(3):
        total = _plus(total, arm[i], _row(pose, i))
    return total


@kernel
def _advance(before: Floats, arm: Vector, turn: Vector, after: Floats) -> None:
    """Move by `arm` and turn by the rotation vector `turn`, both in the axes of `before`."""
    angle = np.sqrt(_dot(turn, turn)) + 1e-100
    sin, cos = np.sin(angle / 2) / angle, np.cos(angle / 2)
    axis, place = _carried(before, turn, 0.0), _carried(before, arm, 1.0)
    for i in range(3):
        swept = _cross(axis, _row(before, i))
        turned = _plus(_row(before, i), 2 * sin * cos, swept)
        after[i, 0], after[i, 1], after[i, 2] = _plus(turned, 2 * sin * sin, _cross(axis, swept))
        after[3, i] = place[i]


@kernel
def integrate_shape(deformation: Floats, joints: Floats, poses: Floats, halfway: Floats) -> None:
    """Fill the segments' `poses`, and those `halfway` through each joint's `deformation`."""
    root = np.zeros((4, 3))
    root[0, 0] = root[1, 1] = root[2, 2] = 1.0
    zero = (0.0, 0.0, 0.0)
    for t in range(deformation.shape[0]):
        for k in range(deformation.shape[1]):
            d, mid = deformation[t, k], halfway[t, k]
            half = (d[3] / 2, d[4] / 2, d[5] / 2)
            arm = _plus(_row(joints, k), -1.0, _row(joints, max(k - 1, 0)))
            _advance(poses[t, k - 1] if k else root, arm, half, mid)
            _advance(mid, (d[0], d[1], d[2]), half, poses[t, k])
            shift = _plus(zero, 0.5, _plus(_row(poses[t, k], 3), -1.0, _row(mid, 3)))
            for i in range(3):
                mid[3, i] += shift[i]


@kernel
def _add(wrench: Floats, force: Vector, moment: Vector) -> None:
    for i in range(3):
        wrench[i] += force[i]
        wrench[3 + i] += moment[i]


@kernel
def add_inertia(poses: Floats, acceleration: Floats, moments: Floats, wrenches: Floats) -> None:
    """Add each segment's inertia load. `acceleration` is the poses', less gravity.

    `moments` is (segment, 4, 4): the integral of p p^T dm, where p is the arm from the joint
    followed by a 1. A particle is at p . pose, so the load is a sum over the poses' rows.
    """
    zero = (0.0, 0.0, 0.0)
    for t in range(poses.shape[0]):
        for k in range(poses.shape[1]):
            moment = force = zero
            for i in range(4):
                force = zero
                for j in range(4):
                    force = _plus(force, -moments[k, i, j], _row(acceleration[t, k], j))
                moment = _plus(moment, 1.0, _cross(_row(poses[t, k], i), force))
            _add(wrenches[t, k], force, moment)


@kernel
def add_air(
    poses: Floats, velocity: Floats, acceleration: Floats, strips: Floats, wrenches: Floats
) -> None:
    """Add the air's inertia across the chord, and its drag across and along it.

    `strips` is (segment, 4, 3): the arm of the middle, the directions across and along the chord,
    and the added mass [kg] followed by rho Cd A / 2 [kg/m] in those two directions.
    """
    for t in range(poses.shape[0]):
        for k in range(poses.shape[1]):
            pose, strip = poses[t, k], strips[k]
            arm, across = _row(strip, 0), _carried(pose, _row(strip, 1), 0.0)
            speed = _carried(velocity[t, k], arm, 1.0)
            inertia = strip[3, 0] * _dot(across, _carried(acceleration[t, k], arm, 1.0))
            force = _plus((0.0, 0.0, 0.0), -inertia, across)
            for i in range(1, 3):
                direction = _carried(pose, _row(strip, i), 0.0)
                wind = _dot(direction, speed)
                force = _plus(force, -strip[3, i] * abs(wind) * wind, direction)
            _add(wrenches[t, k], force, _cross(_carried(pose, arm, 1.0), force))


@kernel
def add_forces(segment: Ints, places: Floats, forces: Floats, wrenches: Floats) -> None:
    """Add point `forces` at `places`, both (instant, point, 3), to their segments."""
    for t in range(places.shape[0]):
        for p in range(places.shape[1]):
            force = _row(forces[t], p)
            _add(wrenches[t, segment[p]], force, _cross(_row(places[t], p), force))


@kernel
def integrate_loads(wrenches: Floats, halfway: Floats, carried: Floats) -> None:
    """Fill `carried` with the force and moment on each joint, in its own axes."""
    for t in range(wrenches.shape[0]):
        force = moment = (0.0, 0.0, 0.0)
        for k in range(wrenches.shape[1] - 1, -1, -1):
            w, mid = wrenches[t, k], halfway[t, k]
            force = _plus(force, 1.0, (w[0], w[1], w[2]))
            moment = _plus(moment, 1.0, (w[3], w[4], w[5]))
            local = _plus(moment, -1.0, _cross(_row(mid, 3), force))
            for i in range(3):
                carried[t, k, i] = _dot(_row(mid, i), force)
                carried[t, k, 3 + i] = _dot(_row(mid, i), local)
