"""One record of the project's wind, compared with the specified statistics."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.wind.atmosphere import Atmosphere
from solver.wind.estimates import Harmonics
from solver.wind.field import HubSeries, WindField
from solver.wind.settings import MIN_STEPS
from solver.wind.survey import BandComparison, WindSurvey

_PAIR_GAP = 0.15
"""The coherence is checked this many rotor radii up, and twice as many cells across."""


def survey_inputs(project: Project) -> tuple[object, ...]:
    turbine = project.turbine
    shape = project.blade or project.aero
    return project.wind, project.seed, turbine.hub_height, turbine.hub_radius, shape


def survey_wind(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> WindSurvey:
    """The wind of the first run. The window imports this module, so the kernels load late."""
    from solver.studies.wind import field as wind_field

    atmosphere, radius = wind_field.project_atmosphere(project), wind_field.rotor_radius(project)
    field = wind_field.project_field(project, 0, progress, workers)
    hub = field.series_at(0.0, atmosphere.hub_height)
    wind, warnings = project.wind, wind_field.wind_warnings(project)
    varies = not wind.is_steady and len(hub) >= MIN_STEPS
    on_grid = varies and not isinstance(wind.imported, HubSeries)
    if on_grid and field.velocity.shape[2] % 2 == 0:
        warnings += (
            "An even grid has no point at the hub: the wind there is interpolated, which lowers "
            "its standard deviation. Use an odd number of points.",
        )
    return WindSurvey(
        field=field,
        atmosphere=atmosphere,
        radius=radius,
        hub=hub,
        row_means=field.velocity[:, :, field.velocity.shape[2] // 2, 0].mean(axis=0, dtype=float),
        usual_ranges=_usual_ranges(field),
        spectra=_spectra(field, hub, atmosphere) if varies else (),
        coherences=_coherences(field, atmosphere, radius) if on_grid else (),
        warnings=warnings,
    )


def _usual_ranges(field: WindField) -> tuple[tuple[float, float], ...]:
    some = field.velocity[:: max(len(field.velocity) // 100, 1)].reshape(-1, 3)
    return tuple((low, high) for low, high in np.quantile(some, [0.002, 0.998], axis=0).T.tolist())


def _spectra(field: WindField, hub: Floats, atmosphere: Atmosphere) -> tuple[BandComparison, ...]:
    harmonics = Harmonics.of(hub, field.time_step, field.periodic)
    frequency = harmonics.frequency
    targets = atmosphere.spectra(frequency, atmosphere.hub_height)
    return tuple(
        BandComparison(name, frequency, target, achieved)
        for name, target, achieved in zip("uvw", targets, harmonics.density().T, strict=True)
    )


def _coherences(
    field: WindField, atmosphere: Atmosphere, radius: float
) -> tuple[BandComparison, ...]:
    """Of u, from the row at the hub to the row above, and along that row."""
    along, heights = field.velocity[..., 0], field.heights
    rows, columns = along.shape[1:]
    up = int(np.clip(round(_PAIR_GAP * radius / field.vertical_spacing), 1, rows - 1))
    across = int(np.clip(2 * up, 1, columns - 1))
    row = min(int(np.abs(heights - atmosphere.hub_height).argmin()), rows - 1 - up)
    pairs = (
        ("up", along[:, row], along[:, row + up], 0.0, heights[row + up]),
        ("across", along[:, row, across:], along[:, row, :-across], across, heights[row]),
    )
    comparisons = []
    for direction, first, second, cells, height in pairs:
        ours, theirs = (Harmonics.of(u, field.time_step, field.periodic) for u in (first, second))
        gap = cells * field.lateral_spacing
        target = atmosphere.coherence(ours.frequency, gap, heights[row], height)
        name = f"{gap + height - heights[row]:.3g} m {direction}"
        comparisons.append(BandComparison(name, ours.frequency, target, ours.coherence(theirs)))
    return tuple(comparisons)
