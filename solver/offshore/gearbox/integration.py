"""Time integration of the gear train, driven by the rotor shaft's torque and speed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.jit import fast_kernel
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped
from solver.offshore.gearbox.train import GearTrain

MAX_STEPS = 500_000_000
_STEPS_PER_MESH_CYCLE = 20
_STEPS_PER_BLOCK = 200_000
_SETTLING_TIME = 0.5


@dataclass(frozen=True)
class SpringForces:
    """(interval, spring): the largest magnitude and the mean between two samples of the drive."""

    peak: Floats
    mean: Floats


class _TrainArrays(NamedTuple):
    """Arrays for the kernel. `spring`, `freedom` and `lever` are `Train.levers` in COO format."""

    spring: NDArray[np.uint32]
    freedom: NDArray[np.uint32]
    lever: Floats
    stiffness: Floats
    damping: Floats
    offset: Floats
    stiffness_amplitude: Floats
    phase: Floats
    order: Floats
    backlash: Floats
    inverse_inertia: Floats


def integrate_gear_train(
    train: GearTrain,
    torque: Floats,
    speed: Floats,
    interval: float,
    progress: Progress = SILENT,
) -> SpringForces:
    """Spring forces under `torque` (N m) and `speed` (rad/s), sampled every `interval` seconds."""
    packed = _pack(train)
    steps = int(np.ceil(interval / _time_step(train, np.abs(speed).max())))
    if steps * torque.size > MAX_STEPS:
        raise InputError(
            f"the gearbox needs more than {grouped(MAX_STEPS)} time steps; shorten the "
            "run, or check its "
            "sizes and stiffnesses"
        )
    lead_in = int(np.ceil(_SETTLING_TIME / interval))
    drive = np.stack([np.pad(series, (lead_in, 0), "edge") for series in (torque, speed)])
    motion = train.static_motion(torque[0])
    state = (motion, np.zeros_like(motion), np.zeros(1))
    count, block = drive.shape[1] - 1, max(1, _STEPS_PER_BLOCK // steps)
    peak, mean = np.zeros((2, count, len(train.springs)))
    for start in range(0, count, block):
        progress.report(start / count, "Gearbox")
        stop = min(start + block, count)
        _advance(packed, state, drive, (start, stop), steps, interval / steps, peak, mean)
        if not np.isfinite(motion).all():
            raise SolveError(f"the gearbox diverged within {(stop - lead_in) * interval:.1f} s")
    return SpringForces(peak[lead_in:], mean[lead_in:])


def spring_damping(train: GearTrain) -> Floats:
    """c = 2 zeta sqrt(k m) for each spring, with m the reduced mass of the bodies that it joins."""
    inverse_inertia = train.levers**2 @ (1 / np.array(train.inertia))
    return np.asarray(
        2 * train.teeth.damping * np.sqrt(train.column("stiffness") / inverse_inertia)
    )


def _time_step(train: GearTrain, top_speed: float) -> float:
    """The step in s: 1 / the highest natural frequency in rad/s, or 1/20 mesh cycle if shorter."""
    scaled = train.levers / np.sqrt(train.inertia)
    stiffest = train.column("stiffness") * (1 + train.teeth.variation)
    highest = np.sqrt(np.linalg.eigvalsh(scaled.T * stiffest @ scaled)[-1])
    fastest_mesh = max(train.mesh_orders) * top_speed
    return float(1 / max(highest, _STEPS_PER_MESH_CYCLE * fastest_mesh / (2 * np.pi)))


def _pack(train: GearTrain) -> _TrainArrays:
    is_mesh, stiffness = train.column("is_mesh"), train.column("stiffness")
    per_spring = (
        stiffness,
        spring_damping(train),
        train.column("offset"),
        train.teeth.variation * is_mesh * stiffness,
        train.column("phase"),
        np.array([train.mesh_orders[spring.stage] for spring in train.springs]),
        train.teeth.backlash * is_mesh,
    )
    freedom, spring = np.array(np.nonzero(train.levers.T), dtype=np.uint32)
    levers = spring, freedom, train.levers[spring, freedom]
    return _TrainArrays(*levers, *per_spring, 1 / np.array(train.inertia))


@fast_kernel
def _advance(
    train: _TrainArrays,
    state: tuple[Floats, Floats, Floats],
    drive: Floats,
    samples: tuple[int, int],
    steps: int,
    step: float,
    peak: Floats,
    mean: Floats,
) -> None:
    """Integrate M x'' = T e_0 - L^T f by semi-implicit Euler, `steps` steps per drive interval.

        d = L x + offset,    g = max(d, 0) + min(d + backlash, 0)
        f = (k + dk cos(order theta + phase)) g + c L x', and f = 0 where g = 0

    L is `Train.levers`, dk the amplitude of the mesh stiffness and theta the input shaft angle.
    `state` is x and x' (degree of freedom,) and theta (1,). `drive` (2, sample) is the torque T in
    N m and the speed in rad/s. For the intervals in the range `samples`, `peak` and `mean`
    (interval, spring) receive max |f| and the mean of f, in N (N m for shafts). See
    docs/theory/assessment.md, "Gear train".
    """
    (
        springs,
        freedoms,
        lever,
        stiffness,
        damping,
        offset,
        stiffness_amplitude,
        phase,
        order,
        gap,
        inverse_inertia,
    ) = train
    motion, velocity, turned = state
    force, load = np.zeros(offset.size), np.zeros(motion.size)
    deflection, rate = np.zeros(offset.size), np.zeros(offset.size)
    cos, sin = np.zeros(offset.size), np.zeros(offset.size)
    step_cos, step_sin = np.zeros(offset.size), np.zeros(offset.size)
    for sample in range(samples[0], samples[1]):
        # Within an interval the speed is its mean, so each mesh's phase turns by a fixed rotation.
        turn = step * (drive[1, sample] + drive[1, sample + 1]) / 2
        for spring in range(offset.size):
            angle = order[spring] * turned[0] % (2 * np.pi) + phase[spring]
            cos[spring], sin[spring] = np.cos(angle), np.sin(angle)
            step_cos[spring] = np.cos(order[spring] * turn)
            step_sin[spring] = np.sin(order[spring] * turn)
        turned[0] += steps * turn
        for within in range(steps):
            for term in range(lever.size):
                deflection[springs[term]] += lever[term] * motion[freedoms[term]]
                rate[springs[term]] += lever[term] * velocity[freedoms[term]]
            for spring in range(offset.size):
                closed = deflection[spring] + offset[spring]
                penetration = max(closed, 0.0) + min(closed + gap[spring], 0.0)
                elastic = (
                    stiffness[spring] + stiffness_amplitude[spring] * cos[spring]
                ) * penetration
                force[spring] = elastic + (penetration != 0) * damping[spring] * rate[spring]
                deflection[spring] = rate[spring] = 0.0
                peak[sample, spring] = max(peak[sample, spring], abs(force[spring]))
                mean[sample, spring] += force[spring] / steps
                was = cos[spring]
                cos[spring] = was * step_cos[spring] - sin[spring] * step_sin[spring]
                sin[spring] = was * step_sin[spring] + sin[spring] * step_cos[spring]
            for term in range(lever.size):
                load[freedoms[term]] += lever[term] * force[springs[term]]
            load[0] -= drive[0, sample] + within / steps * (drive[0, sample + 1] - drive[0, sample])
            for index in range(motion.size):
                velocity[index] -= step * load[index] * inverse_inertia[index]
                motion[index] += step * velocity[index]
                load[index] = 0.0
