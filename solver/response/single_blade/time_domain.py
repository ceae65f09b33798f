"""The time integration of the fixed-speed or parked blade in a wind field."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.jit import fast_kernel
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped
from solver.response.run import STATIONS, Run
from solver.response.single_blade.linear import Linearised, mode_damping, static_deflection
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.motion import evaluate, integrate_rk4
from solver.wind.field import WindField
from solver.wind.sampling import FieldSampler, field_sampler, sample_path, sample_wind

MAX_OUTPUT_STEPS = 300_000
MAX_INTEGRATION_STEPS = 10_000_000

_SAMPLES_PER_CYCLE = 8
_SAMPLES_PER_REVOLUTION = 36
_RADIANS_PER_STEP = 0.8
_STEPS_PER_CHUNK = 2048

Inflow = Callable[[Floats], Floats]
"""Times to the wind at the nodes, (time, node, 3), in the blade's directions."""


@dataclass(frozen=True)
class TimeGrid:
    """Results are kept every `output_step` from 0 to `outputs` steps, after `substeps` each."""

    output_step: float
    outputs: int
    substeps: int

    @property
    def time(self) -> Floats:
        return np.arange(self.outputs + 1, dtype=float) * self.output_step


@dataclass(frozen=True)
class ModalHistory:
    """One blade, with time along the first axis of each array."""

    q: Floats
    acceleration: Floats
    force: Floats


def resolving_step(model: BladeModel) -> float:
    """The longest step that resolves the first modes and the rotation."""
    turns = model.rotor_speed / (2 * math.pi)
    return 1 / max(_SAMPLES_PER_CYCLE * model.fundamental, _SAMPLES_PER_REVOLUTION * turns)


def choose_time_grid(model: BladeModel, linear: Linearised) -> TimeGrid:
    """The wind's own step, divided until it resolves the blade."""
    wind = model.atmosphere.wind
    output_step = wind.time_step / math.ceil(wind.time_step / resolving_step(model))
    fastest = float(np.abs(np.linalg.eigvals(linear.system)).max())
    substeps = math.ceil(output_step * fastest / _RADIANS_PER_STEP)
    outputs = round(wind.duration / output_step)
    if outputs > MAX_OUTPUT_STEPS or outputs * substeps > MAX_INTEGRATION_STEPS:
        longest = min(MAX_OUTPUT_STEPS, MAX_INTEGRATION_STEPS / substeps) * output_step
        raise InputError(
            f"this blade needs a step of {output_step / substeps:.2g} s, which limits a run to "
            f"{longest:.4g} s ({grouped(MAX_OUTPUT_STEPS)} results, or "
            f"{grouped(MAX_INTEGRATION_STEPS)} steps)",
            place="Duration",
        )
    return TimeGrid(output_step, outputs, substeps)


def field_inflow(model: BladeModel, linear: Linearised, field: WindField, blade: int = 0) -> Inflow:
    """The wind at a blade's nodes, sampled at their mean deflected positions."""
    wind = model.atmosphere.wind
    sampler = field_sampler(field, wind.yaw_error, wind.upflow)
    bent = model.structure.deflections(model.sections.position) @ linear.q
    offsets = np.ascontiguousarray(np.column_stack([*bent, model.sections.radius]))
    lead = 2 * math.pi * blade / model.mounting.blades
    return lambda time: _sample(
        sampler, time, model.axes(model.azimuth(time) + lead), model.hub, offsets
    )


def blade_motion(
    model: BladeModel, clock: TimeGrid, inflow: Inflow, blade: int = 0, progress: Progress = SILENT
) -> ModalHistory:
    """The motion from static equilibrium with the wind at time 0. If it diverges it ends in NaN."""
    lead = 2 * math.pi * blade / model.mounting.blades
    step, halves = clock.output_step / clock.substeps, 2 * clock.substeps
    chunk = max(_STEPS_PER_CHUNK // clock.substeps, 1)
    parts, state = [], None
    for first in range(0, clock.outputs, chunk):
        progress.report(first / clock.outputs, "Simulating the blade")
        time = np.arange(first * halves, min(first + chunk, clock.outputs) * halves + 1) * step / 2
        wind, gravity = (
            inflow(time),
            np.ascontiguousarray(model.gravity(model.azimuth(time) + lead)),
        )
        if state is None:
            q = static_deflection(model, wind[:1], gravity[:1], np.ones(1))
            state = np.stack([q, np.zeros_like(q)])
        states = integrate_rk4(model.arrays, wind, gravity, state, step)
        state = states[-1]
        kept = wind[::halves], gravity[::halves], states[:: clock.substeps]
        force, acceleration = evaluate(model.arrays, *map(np.ascontiguousarray, kept))
        fresh = slice(1 if first else 0, None)
        parts.append((kept[2][fresh, 0], acceleration[fresh], force[fresh]))
    return ModalHistory(*map(np.concatenate, zip(*parts, strict=True)))


def blade_run(
    model: BladeModel,
    time: Floats,
    motion: ModalHistory,
    others: dict[str, Floats],
    start: float = 0.0,
) -> Run:
    """Moments and deflections along the span, from the time `start` on."""
    kept = slice(int(np.searchsorted(time, start - 1e-9)), None)
    stations = np.linspace(0, model.length, STATIONS)
    azimuth, q = model.azimuth(time[kept]), motion.q[kept]
    moments = model.structure.section_moments(stations)
    gravity = model.gravity(azimuth)
    return Run(
        time=time[kept],
        azimuth=azimuth,
        rotor_speed=model.rotor_speed,
        pitch=model.pitch,
        position=stations,
        moment=moments.history(motion.force[kept], gravity, q, motion.acceleration[kept]),
        deflection=model.structure.deflections(stations) @ q.T,
        others={name: history[kept] for name, history in others.items()},
    )


def field_run(
    model: BladeModel,
    linear: Linearised,
    field: WindField,
    start: float,
    *,
    whole_rotor: bool,
    progress: Progress = SILENT,
) -> Run:
    """Blade 1 from the time `start`. `whole_rotor` adds the other blades, for thrust and power."""
    clock = choose_time_grid(model, linear)
    time, blades = clock.time, model.mounting.blades if whole_rotor else 1
    hub_wind = sample_path(field_sampler(field), time, np.tile(model.hub, (time.size, 1)))
    others, motions = {"wind": hub_wind[:, 0]}, []
    for blade in range(blades):
        inflow = field_inflow(model, linear, field, blade)
        share = progress.part(blade / blades, (blade + 1) / blades)
        motions.append(blade_motion(model, clock, inflow, blade, share))
        check_bounded(model, linear, time, motions[-1].q)
    if whole_rotor:
        others |= _rotor_loads(model, motions)
    return blade_run(model, time, motions[0], others, start)


def check_bounded(model: BladeModel, linear: Linearised, time: Floats, q: Floats) -> None:
    """Raise a `SolveError` if the deflection is too large for the modal model to be valid."""
    tip = np.hypot(*(model.structure.deflections(model.sections.position[-1:])[:, 0] @ q.T))
    lost = ~(tip < 0.6 * model.length)
    if not lost.any():
        return
    worst = min(mode_damping(model, linear), key=lambda mode: mode.damping)
    cause = "The blade is too flexible for this load: check its stiffness and the wind"
    if worst.aerodynamic_damping < 0:
        cause = (
            f"This is an instability: the aerodynamic damping of the {worst.label} mode is "
            f"negative, {100 * worst.aerodynamic_damping:.2g} % of critical"
        )
    raise SolveError(
        f"the tip moves by more than 60 % of the blade's length at {time[lost][0]:.4g} s. {cause}"
    )


def _rotor_loads(model: BladeModel, motions: list[ModalHistory]) -> dict[str, Floats]:
    nodes, cone = model.sections.position, math.cos(model.mounting.cone)
    slopes = model.structure.modes.slope(nodes)[..., 0]
    # A bent section's force leans away from the shaft's direction.
    downwind = sum(each.force[:, 0] * (1 - (each.q @ slopes) ** 2 / 2) for each in motions)
    loads = {"thrust": np.asarray(cone * np.trapezoid(downwind, nodes))}
    if model.sections.induction:
        driving = sum(each.force[:, 1] for each in motions)
        torque = cone * np.trapezoid(driving * model.sections.radius, nodes)
        loads["aerodynamic_power"] = np.asarray(torque * model.rotor_speed)
    return loads


@fast_kernel
def _sample(
    field: FieldSampler, time: Floats, axes: Floats, hub: Floats, offsets: Floats
) -> Floats:
    """The wind (time, node, 3) in m/s, in the blade's directions: A V(t, hub + Aᵀ offset).

    `axes` (time, 3, 3) holds A, whose rows are the blade's directions. `time` is in s, and `hub`
    (3,) and `offsets` (node, 3) are in m.
    """
    wind = np.empty((time.size, len(offsets), 3))
    for step in range(time.size):
        for node in range(len(offsets)):
            x, y, z = hub[0], hub[1], hub[2]
            for axis in range(3):
                x += offsets[node, axis] * axes[step, axis, 0]
                y += offsets[node, axis] * axes[step, axis, 1]
                z += offsets[node, axis] * axes[step, axis, 2]
            u, v, w = sample_wind(field, time[step], x, y, z)
            for axis in range(3):
                along = axes[step, axis, 0] * u + axes[step, axis, 1] * v + axes[step, axis, 2] * w
                wind[step, node, axis] = along
    return wind
