"""The floating turbine in wind and waves, and its free decay."""

import math
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.parallel import map_in_order
from solver.core.progress import SILENT, Progress
from solver.core.units import DEGREE
from solver.offshore.body import SLOWEST_FREQUENCY, FloatingBody, RigidTurbine
from solver.offshore.decay import CYCLES, LONGEST_DECAY, initial_displacement, period_and_damping
from solver.offshore.hull_loads import current_load
from solver.offshore.hydrodynamics import sea_warnings
from solver.offshore.integration import integrate_floating
from solver.offshore.results import Decay, DecayResult, FloatingResult
from solver.offshore.sea import Sea
from solver.offshore.waves import WaveTrain, wave_train, wave_warnings
from solver.project.project import Project
from solver.response.channels import PLATFORM_MOTIONS
from solver.response.coupled.history import History
from solver.response.coupled.run import CoupledRun, Floating, Start
from solver.response.results import TimeResponse
from solver.response.run import summarise, with_run
from solver.studies.response.controlled import (
    blade_run,
    controlled_history,
    start_run,
    turbine_model,
)
from solver.studies.response.rotor import settling_time
from solver.studies.wind.field import project_field, wind_warnings
from solver.wind.field import WindField

LONGEST_RAMP = 30.0
LINEAR_TILT = 15 * DEGREE
DECAY_STEP = 0.1
_PROBE_TIME = 30.0
_WAVE_STREAM = 0x5EA


def floating_body(project: Project, sea: Sea | None = None) -> FloatingBody:
    """The project's platform and lines under its turbine."""
    offshore = project.offshore
    if offshore.platform is None:
        raise InputError(
            "the project has no platform: put the turbine on the OC3 spar, or lock its base"
        )
    turbine = turbine_model(project).mass_properties
    rigid_turbine = RigidTurbine(turbine.mass, turbine.centre, turbine.matrix)
    return FloatingBody(offshore.platform, offshore.mooring, sea or offshore.sea, rigid_turbine)


def project_waves(project: Project, run: int = 0) -> WaveTrain:
    random = np.random.default_rng([project.seed, run, _WAVE_STREAM])
    return wave_train(project.offshore.sea, project.wind.duration, random)


def simulate_floating(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> FloatingResult:
    """Simulate the whole turbine on its floating platform in wind and waves, in the time domain.

    Parameters
    ----------
    project : Project
        Reads `offshore`, `blade`, `calibration`, `aero`, `turbine`, `wind`, `operation`,
        `response` and `seed`. The usual paths to change are `offshore.sea.height` [m],
        `offshore.sea.period` [s], `offshore.base` ("floating", or "locked" for a fixed base),
        `wind.speed` [m/s], `wind.duration` [s], `operation.mode` and `response.runs`. The
        controller is active only if `operation.mode` is "controlled".
    progress : Progress, optional
        With several runs, its `on_partial` receives the average of the runs so far.
    workers : int, optional
        Number of threads, from 1 to 256. The default is one per core, up to 16. It does not
        change the result.

    Returns
    -------
    FloatingResult
        Results after the settling time. Statistics, including `max` and `min`, are averaged over
        the runs. Histories are those of the first run.

        - `channels[name]`: as in `simulate`, in SI units, with histories at each `time` [s].
          Further names include "power" [W], "rotor_speed" [rad/s], "pitch" [rad], "shaft_torque"
          [N m] and "nacelle_acceleration_x" (also y and z) [m/s^2]. A floating base adds
          "platform_surge" (also sway and heave) [m], "platform_roll" (also pitch and yaw) [rad],
          "fairlead_tension_1" (and so on for each line) [N] and "wave_elevation" [m];
        - `turbine_mass` (tower, nacelle and rotor) and `platform_mass` (None if locked) [kg];
        - `runs` and `warnings`.

    Raises
    ------
    InputError
        If the base is floating and there is no platform, the blade or its polars are missing, or
        `response.load_model` is not "bem".
    SolveError
        If there is no steady operating point or the simulation diverges.
    """
    progress.report(0, "Setting up the turbine")
    body = floating_body(project) if project.offshore.base == "floating" else None
    floating = None if body is None else _floating(body, _mean_offset(project, body))
    runs, notes = _run_count(project)
    notes += settling_time(project)[1] + wind_warnings(project)
    inner = progress if runs == 1 else Progress(is_cancelled=progress.is_cancelled)

    def one(index: int) -> TimeResponse:
        field = project_field(project, index, inner.part(0, 0.3), workers if runs == 1 else 1)
        if body is None or floating is None:
            return _summary(project, field, controlled_history(project, field, inner.part(0.3, 1)))
        return _run_floating(project, index, field, body, floating, inner.part(0.3, 1))

    def result(average: TimeResponse) -> FloatingResult:
        return FloatingResult(
            runs=average.runs,
            time=average.time,
            channels=average.channels,
            turbine_mass=turbine_model(project).mass_properties.mass,
            platform_mass=None if body is None else body.mass,
            warnings=tuple(dict.fromkeys(notes + average.warnings)),
        )

    responses = map_in_order(one, range(runs), workers, progress)
    average = next(responses)
    for response in responses:
        progress.partial(result(average))
        progress.report(average.runs / runs, f"Run {average.runs + 1} of {runs}")
        average = with_run(average, response)
    return result(average)


def _run_count(project: Project) -> tuple[int, tuple[str, ...]]:
    runs, wind, offshore = project.response.runs, project.wind, project.offshore
    random_waves = offshore.base == "floating" and offshore.sea.waves == "jonswap"
    if runs > 1 and not random_waves and (wind.imported is not None or wind.is_steady):
        return 1, (f"Wind and waves are the same in every run, so one is made instead of {runs}.",)
    return runs, ()


def _mean_offset(project: Project, body: FloatingBody) -> Floats:
    """The mean offset. A run starts there, as surge is too slow to settle in the settling time."""
    if body.rest_position is None:
        return np.zeros(6)
    offset = body.equilibrium(mean_wind_load(project) + current_load(body))
    return body.rest_position if offset is None else offset


def mean_wind_load(project: Project) -> Floats:
    """The wind load (6,) on rotor and tower about the origin, from a short fixed-base run."""
    steady = {"imported": None, "turbulence": "steady", "duration": _PROBE_TIME}
    hub_height = turbine_model(project).hub_height
    probe = project.updated(
        {"wind": project.wind.replace(**steady), "turbine.hub_height": hub_height}
    )
    windy = start_run(probe, project_field(probe), _PROBE_TIME).finish().after(_PROBE_TIME / 3)
    still = start_run(probe, None, project.wind.time_step).finish()
    return np.asarray(windy.rows["base_load"].mean(axis=0) - still.rows["base_load"][0])


def _floating(body: FloatingBody, offset: Floats) -> Floating:
    return Floating(body.inertia, offset, body.frequencies[4] or SLOWEST_FREQUENCY)


def _run_floating(
    project: Project,
    index: int,
    field: WindField,
    body: FloatingBody,
    floating: Floating,
    progress: Progress,
) -> TimeResponse:
    duration, start = project.wind.duration, settling_time(project)[0]
    train = project_waves(project, index)
    run = start_run(project, field, duration, floating)
    tension = integrate_floating(run, body, train, min(LONGEST_RAMP, start / 2), progress)
    history = run.history().after(start)
    afloat = dict(
        zip((f"platform_{name}" for name in PLATFORM_MOTIONS), history.platform.T, strict=True)
    )
    for line, pull in enumerate(tension[np.rint(history.time / run.time_step).astype(int)].T, 1):
        afloat[f"fairlead_tension_{line}"] = pull
    afloat["wave_elevation"] = train.elevation(history.time)
    warnings = body.warnings + wave_warnings(body.sea) + _motion_warnings(history, afloat)
    warnings += sea_warnings(body.platform, body.sea, train)
    response = _summary(project, field, history, afloat)
    return response.replace(warnings=(*warnings, *response.warnings))


def _summary(
    project: Project, field: WindField, history: History, afloat: dict[str, Floats] | None = None
) -> TimeResponse:
    run = blade_run(project, field, history)
    names = (f"nacelle_acceleration_{axis}" for axis in "xyz")
    nacelle = dict(zip(names, history.nacelle_acceleration.T, strict=True))
    return summarise(replace(run, others={**run.others, **nacelle, **(afloat or {})}))


def _motion_warnings(history: History, afloat: dict[str, Floats]) -> list[str]:
    warnings = []
    if abs(history.platform[:, 3:]).max() > LINEAR_TILT:
        warnings.append(
            f"The platform rotates by more than {LINEAR_TILT / DEGREE:.0f} deg. The model is "
            "linear in its angles, so these results are approximate."
        )
    for name, pull in afloat.items():
        if name.startswith("fairlead_") and pull.min() < 0.05 * pull.mean():
            warnings.append(
                f"Line {name.rpartition('_')[2]} goes slack. The snap load that follows depends on "
                "the line model and on the number of segments."
            )
    return warnings


def free_decay(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> DecayResult:
    """Displace and release each degree of freedom in still water and air, with a rigid turbine."""
    progress.report(0, "Setting up the turbine")
    sea = project.offshore.sea
    body = floating_body(project, Sea(waves="still", depth=sea.depth, density=sea.density))
    rest = body.rest_position
    if rest is None:
        raise SolveError(f"the platform has no stable rest position. {body.instability_cause}")
    decays: list[Decay] = []
    warnings = [*body.warnings, *turbine_model(project).warnings]
    for freedom, name in enumerate(PLATFORM_MOTIONS):
        part = progress.part(freedom / 6, (freedom + 1) / 6)
        decays.append(_decay(project, body, rest, freedom, part))
        if decays[-1].period is None:
            warnings.append(f"The platform does not oscillate in {name}, so no period is given.")
        progress.partial(DecayResult(decays=tuple(decays)))
    return DecayResult(decays=tuple(decays), warnings=tuple(warnings))


def _decay(
    project: Project, body: FloatingBody, rest: Floats, freedom: int, progress: Progress
) -> Decay:
    frequency = body.frequencies[freedom]
    duration = min((CYCLES + 0.6) * 2 * math.pi / frequency, LONGEST_DECAY) if frequency else 60.0
    step = min(DECAY_STEP, 0.2 / max(each or 1.0 for each in body.frequencies))
    floating = _floating(
        body, rest + initial_displacement(body, rest, freedom) * np.eye(6)[freedom]
    )
    run = CoupledRun(turbine_model(project), None, Start(), duration, step, floating)
    integrate_floating(
        run, body, wave_train(body.sea, duration, np.random.default_rng(0)), 0.0, progress
    )
    history = run.history()
    motion = history.platform[:, freedom] - rest[freedom]
    period, damping = (frequency and period_and_damping(history.time, motion)) or (None, None)
    every = 1 + motion.size // 1400
    return Decay(
        freedom=PLATFORM_MOTIONS[freedom],
        period=period,
        damping=damping,
        time=history.time[::every].astype(np.float32),
        motion=motion[::every].astype(np.float32),
    )
