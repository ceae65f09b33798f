"""Previews of the sea and of the platform at rest, fast enough to update after each edit."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.offshore.body import FloatingBody
from solver.offshore.decay import initial_displacement
from solver.offshore.lines import grounded_lengths, line_shapes, static_lines
from solver.offshore.results import RestState, SeaSample
from solver.offshore.waves import WAVE_STEP, wave_warnings
from solver.project.project import Project
from solver.studies.floating.motions import floating_body, project_waves
from solver.studies.response.controlled import turbine_model
from solver.studies.wind.field import rotor_radius

_LINE_POINTS = 60
_SURGES = 41
_BAND, _BANDS = 0.005, 120


def sea_sample(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> SeaSample:
    train = project_waves(project)
    time = np.arange(0, project.wind.duration, WAVE_STEP)
    # A band holds a whole number of harmonics, or the spectrum would be jagged.
    harmonics = max(1, round(_BAND * train.period))
    width = _BAND if train.harmonic.size == 1 else harmonics / train.period
    band = (train.frequency / (2 * np.pi * width) + 0.5 - 1e-6).astype(int)
    variance = np.bincount(band, abs(train.amplitude) ** 2 / 2, _BANDS)[:_BANDS]
    return SeaSample(
        time=time,
        elevation=train.elevation(time),
        frequency=width * np.arange(_BANDS, dtype=float),
        spectrum=variance / width,
        warnings=tuple(wave_warnings(project.offshore.sea)),
    )


def rest_state(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> RestState:
    """A platform that cannot rest upright is shown at its drawn position, with a warning."""
    body, model = floating_body(project), turbine_model(project)
    progress.check()
    offset = np.zeros(6) if body.rest_position is None else body.rest_position
    surge = min(body.sea.depth / 12, 50.0) * np.linspace(-1, 1, _SURGES)
    moved = [body.mooring_load(offset + distance * np.eye(6)[0]) for distance in surge]
    lines = static_lines(body.mooring, body.sea)
    _, rest_tension = body.mooring_load(offset, lines)
    return RestState(
        platform_mass=body.mass,
        turbine_mass=body.rigid_turbine.mass,
        displacement=body.volume * body.sea.density,
        centre_of_mass=body.mass_moment / (body.mass + body.rigid_turbine.mass),
        offset=offset,
        stable=body.rest_position is not None,
        periods=tuple(2 * np.pi / each if each else None for each in body.frequencies),
        releases=np.array([initial_displacement(body, offset, freedom) for freedom in range(6)]),
        lines=line_shapes(lines, offset, _LINE_POINTS),
        rest_tension=rest_tension,
        grounded=grounded_lengths(lines),
        surge=offset[0] + surge,
        tension=np.array([tension for _, tension in moved]),
        restoring=np.array([-load[0] for load, _ in moved]),
        tower=_tower_outline(project, body),
        hub=model.apex,
        rotor_radius=rotor_radius(project),
        warnings=(*body.warnings, *model.warnings),
    )


def _tower_outline(project: Project, body: FloatingBody) -> Floats:
    model = turbine_model(project)
    tower, usual = model.tower, model.hub_height / 20
    if tower is None:
        return np.array([[min(body.freeboard, usual), usual], [model.hub_height, usual]])
    diameter = np.full(tower.height.size, usual) if tower.diameter is None else tower.diameter
    return np.column_stack([tower.height, diameter])
