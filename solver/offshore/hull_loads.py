"""Hydrostatic and hydrodynamic loads on the moving hull, in the time domain."""

import math
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats, Ints, Singles
from solver.core.errors import InputError
from solver.core.jit import fast_kernel
from solver.offshore.body import FloatingBody
from solver.offshore.hull import wet_strips
from solver.offshore.hydrodynamics import excitation, memory_weights
from solver.offshore.waves import WaveTrain, current, kinematics

MEMORY_STEP = 0.1
MAX_FLOW_VALUES = 150_000_000


class MorisonDrag(NamedTuple):
    """One row per strip. `factors` (strip, 2) are rho Cd A / 2 in kg/m, transverse and axial."""

    point: Floats
    axis: Floats
    factors: Floats
    current: Floats


class RadiationMemory(NamedTuple):
    """The radiation convolution without its zero-lag term, updated every `stride` steps.

    `pairs` (pair, 2) lists the (load, velocity) indices that are coupled. `weights` (pair, lag) run
    from the oldest to the newest. `past` (6, 2 lags) stores each velocity twice, so that any window
    is contiguous. `load` (2, 6) is the load at the last update and at the next.
    """

    stride: int
    pairs: Ints
    weights: Floats
    past: Floats
    load: Floats


class HydrodynamicState(NamedTuple):
    """`wave_load` is (time, 6) and `flow` is (time, strip, 3), every `wave_step`.

    `mass_moment` is the total mass times the height of its centre, and `last_tilt_term` is the rate
    of half the squared tilt at the previous step. All values are in SI units.
    """

    rest: Floats
    stiffness: Floats
    damping: Floats
    quadratic: Floats
    wave_step: float
    wave_load: Floats
    flow: Singles
    drag: MorisonDrag
    memory: RadiationMemory
    mass_moment: float
    last_tilt_term: Floats


def hull_drag(body: FloatingBody) -> MorisonDrag:
    strips = [s for s in wet_strips(body.platform.members) if s.drag_area or s.axial_drag_area]
    points = np.array([strip.point for strip in strips]).reshape(-1, 3)
    areas = np.array([(strip.drag_area, strip.axial_drag_area) for strip in strips]).reshape(-1, 2)
    axes = np.array([strip.axis for strip in strips]).reshape(-1, 3)
    return MorisonDrag(points, axes, body.sea.density / 2 * areas, current(points[:, 2], body.sea))


def current_load(body: FloatingBody) -> Floats:
    """The current's drag on the hull at rest."""
    drag, load = hull_drag(body), np.zeros(6)
    no_waves = np.zeros((2, len(drag.point), 3), np.float32)
    _add_drag(drag, no_waves, 0, 0.0, np.zeros(6), load)
    return load


def _memory(body: FloatingBody, step: float) -> tuple[RadiationMemory, Floats]:
    """The state of the radiation convolution, and its zero-lag term as a damping matrix."""
    tables, stride = body.platform.potential, max(1, int(MEMORY_STEP / step + 1e-6))
    weights = np.zeros((2, 6, 6))
    if tables is not None and body.platform.uses_potential_flow:
        weights = body.sea.density * memory_weights(tables, stride * step)
    # Couplings at the level of the panel code's rounding error are skipped, to save time.
    scale = np.sqrt(np.diag(body.inertia))
    pairs = np.argwhere(abs(weights).sum(axis=0) > 1e-7 * np.outer(scale, scale))
    kept = np.ascontiguousarray(weights[:0:-1, pairs[:, 0], pairs[:, 1]].T)
    past = np.zeros((6, 2 * (len(weights) - 1)))
    return RadiationMemory(
        stride, np.ascontiguousarray(pairs), kept, past, np.zeros((2, 6))
    ), weights[0]


def initial_hydrodynamics(
    body: FloatingBody, train: WaveTrain, duration: float, step: float, ramp: float
) -> HydrodynamicState:
    """Precompute the wave loads. They ramp up over `ramp` seconds, to limit the transient."""
    drag, count = hull_drag(body), train.count(duration)
    if count * drag.point.size > MAX_FLOW_VALUES:
        cause = f"{len(drag.point)} strips for {duration:.0f} s are too many: shorten the run"
        raise InputError(cause, place="Hull")
    growth = np.ones(count)
    if ramp > 0:
        growth = np.sin(np.pi / 2 * np.minimum(np.arange(count) * train.time_step / ramp, 1)) ** 2
    wave_load, flow = np.zeros((count, 6)), np.zeros((count, len(drag.point), 3), np.float32)
    if train.amplitude.any():
        transfer = excitation(body.platform, body.sea, train.frequency)
        wave_load[:] = (growth * train.history(transfer, duration)).T
        for index, point in enumerate(drag.point):
            velocity, _ = kinematics(train.frequency, point[None], body.sea)
            flow[:, index] = (growth * train.history(velocity[0], duration)).T
    memory, present = _memory(body, step)
    extras = body.platform.extras
    matrices = (body.stiffness, extras.damping + present, extras.drag.copy())
    waves = (train.time_step, wave_load, flow)
    return HydrodynamicState(
        body.rest, *matrices, *waves, drag, memory, body.mass_moment[2], np.zeros(1)
    )


@fast_kernel
def _add_drag(
    drag: MorisonDrag, flow: Singles, row: int, share: float, velocity: Floats, load: Floats
) -> None:
    """Add the Morison drag of every strip to `load` (6,), in N and N m about the origin.

        F = c_n |u_n| u_n + c_t |u_t| u_t,    u = wave velocity + current - (v + omega x r)

    u_n and u_t are normal and parallel to the strip's axis, and c_n and c_t are `drag.factors`.
    `flow` (time, strip, 3), in m/s, is interpolated at `row + share`. `velocity` (6,) is v in m/s
    and omega in rad/s.
    """
    vx, vy, vz = velocity[0], velocity[1], velocity[2]
    wx, wy, wz = velocity[3], velocity[4], velocity[5]
    for i in range(len(drag.point)):
        x, y, z = drag.point[i, 0], drag.point[i, 1], drag.point[i, 2]
        ex, ey, ez = drag.axis[i, 0], drag.axis[i, 1], drag.axis[i, 2]
        ux = (1 - share) * flow[row, i, 0] + share * flow[row + 1, i, 0] + drag.current[i, 0]
        uy = (1 - share) * flow[row, i, 1] + share * flow[row + 1, i, 1] + drag.current[i, 1]
        uz = (1 - share) * flow[row, i, 2] + share * flow[row + 1, i, 2]
        ux, uy, uz = ux - vx - wy * z + wz * y, uy - vy - wz * x + wx * z, uz - vz - wx * y + wy * x
        along = ux * ex + uy * ey + uz * ez
        ux, uy, uz = ux - along * ex, uy - along * ey, uz - along * ez
        across = drag.factors[i, 0] * math.sqrt(ux * ux + uy * uy + uz * uz)
        along *= drag.factors[i, 1] * abs(along)
        fx, fy, fz = across * ux + along * ex, across * uy + along * ey, across * uz + along * ez
        load[0] += fx
        load[1] += fy
        load[2] += fz
        load[3] += y * fz - z * fy
        load[4] += z * fx - x * fz
        load[5] += x * fy - y * fx


@fast_kernel
def _add_memory(memory: RadiationMemory, index: int, velocity: Floats, load: Floats) -> None:
    """Add the radiation memory term of the Cummins equation at step `index` to `load` (6,).

        load -= sum over j >= 1 of W_j q'(t - j dt)

    W_j is the density times `memory_weights`, and dt is `stride` steps. The sum is evaluated one dt
    ahead and interpolated linearly. `velocity` q' is (6,) in m/s and rad/s; `load` is in N and N m.
    """
    update, phase = index // memory.stride, index % memory.stride
    if phase == 0:
        lags = memory.weights.shape[1]
        slot = update % lags
        for i in range(6):
            memory.past[i, slot] = memory.past[i, slot + lags] = velocity[i]
            memory.load[0, i], memory.load[1, i] = memory.load[1, i], 0.0
        for pair in range(len(memory.pairs)):
            weights, past = memory.weights[pair], memory.past[memory.pairs[pair, 1], slot + 1 :]
            total = 0.0
            for lag in range(lags):
                total += weights[lag] * past[lag]
            memory.load[1, memory.pairs[pair, 0]] -= total
    share = phase / memory.stride
    for i in range(6):
        load[i] += (1 - share) * memory.load[0, i] + share * memory.load[1, i]


@fast_kernel
def hydrodynamic_load(
    water: HydrodynamicState,
    index: int,
    step: float,
    offset: Floats,
    velocity: Floats,
    load: Floats,
) -> None:
    """Set `load` (6,), in N and N m, to the water's load plus the platform's weight.

        load = rest + waves(t) - C q - B q' - D (|q'| q') + drag + radiation memory
        load[heave] += m z_G d/dt (roll roll' + pitch pitch')

    C, B and D are `stiffness`, `damping` and `quadratic`. `offset` q (m, rad) and `velocity` q' are
    (6,), and t = `index` x `step` seconds. Call it once per step, in order: it updates its state.
    See docs/theory/floating.md, "Equation of motion".
    """
    place = index * step / water.wave_step
    row = min(int(place), len(water.wave_load) - 2)
    share = place - row
    for i in range(6):
        total = water.rest[i] + (1 - share) * water.wave_load[row, i]
        total += share * water.wave_load[row + 1, i]
        for j in range(6):
            resistance = water.damping[i, j] + water.quadratic[i, j] * abs(velocity[j])
            total -= water.stiffness[i, j] * offset[j] + resistance * velocity[j]
        load[i] = total
    # Tilting lifts a low centre of mass. The term is of second order, but on a spar the heave and
    # pitch periods are close, and it then drives as much heave as the waves do.
    tilt_term = offset[3] * velocity[3] + offset[4] * velocity[4]
    load[2] += water.mass_moment * (tilt_term - water.last_tilt_term[0]) / step
    water.last_tilt_term[0] = tilt_term
    _add_drag(water.drag, water.flow, row, share, velocity, load)
    _add_memory(water.memory, index, velocity, load)
