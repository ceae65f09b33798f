"""The wind field at a project's rotor."""

from functools import lru_cache

from solver.core.errors import InputError
from solver.core.normals import key_of
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.wind.atmosphere import Atmosphere
from solver.wind.field import HubSeries, WindField
from solver.wind.synthesis import Synthesiser, series_field, steady_field

DEFAULT_HUB_HEIGHT = 1.5
"""In rotor radii, for a project that gives none."""

GRID_MARGIN = 1.1


def rotor_radius(project: Project) -> float:
    """From the axis to the tip, along the blade. Without a blade, what an imported field covers."""
    shape = project.blade or project.aero
    if shape is not None:
        return project.turbine.hub_radius + float(shape.position[-1])
    if isinstance(project.wind.imported, WindField):
        return _covered_radius(project.wind.imported, hub_height(project))
    raise InputError("the wind field needs the rotor's size: open a blade first")


def hub_height(project: Project) -> float:
    """The turbine's; or else an imported field's; or else 1.5 rotor radii."""
    if project.turbine.hub_height is not None:
        return project.turbine.hub_height
    if isinstance(project.wind.imported, WindField):
        return project.wind.imported.hub_height
    return DEFAULT_HUB_HEIGHT * rotor_radius(project)


def project_atmosphere(project: Project) -> Atmosphere:
    height, radius = hub_height(project), rotor_radius(project)
    if height < radius:
        raise InputError(
            f"{height:g} m is less than the rotor's radius, {radius:g} m", place="Hub height"
        )
    return Atmosphere(project.wind, height)


def project_synthesiser(project: Project) -> Synthesiser:
    """Makes fields that cover the rotor. Its factorisations are kept between calls."""
    return _synthesiser(project_atmosphere(project), _half_width(project))


def project_field(
    project: Project, run: int = 0, progress: Progress = SILENT, workers: int | None = 1
) -> WindField:
    """The imported wind, or else the steady profile, or else this run's synthesised field."""
    record = project.wind.imported
    if isinstance(record, WindField):
        _check_length(record, project.wind.duration)
        _check_cover(record, project)
        return record
    if isinstance(record, HubSeries):
        _check_length(record, project.wind.duration)
        return series_field(record, project_atmosphere(project), _half_width(project))
    if project.wind.is_steady:
        return steady_field(project_atmosphere(project), _half_width(project))
    synthesiser = project_synthesiser(project)
    normals = synthesiser.draw(key_of(project.seed, "wind field", run))
    return synthesiser.field(normals, progress, workers)


def wind_warnings(project: Project) -> tuple[str, ...]:
    """The warnings for any result that depends on the project's wind."""
    warnings = []
    record, height = project.wind.imported, hub_height(project)
    if project.turbine.hub_height is None and not isinstance(record, WindField):
        warnings.append(
            f"No hub height is given, so it is taken as {DEFAULT_HUB_HEIGHT:g} rotor radii, "
            f"{height:.4g} m. Enter the turbine's hub height."
        )
    if isinstance(record, HubSeries):
        warnings.append(
            "The measured gusts are applied to the whole rotor at once. This overestimates "
            "low-frequency loads, and omits the rotational sampling of turbulence by the blades."
        )
    if isinstance(record, WindField) and abs(record.hub_height - height) > 0.02 * height:
        warnings.append(
            f"The imported field was made for a hub at {record.hub_height:g} m, and this one is "
            f"at {height:g} m, where the mean wind differs."
        )
    if isinstance(record, WindField) and project.wind.duration > record.duration + record.time_step:
        warnings.append(f"The imported field repeats after {record.duration:g} s.")
    return tuple(warnings)


@lru_cache(maxsize=2)
def _synthesiser(atmosphere: Atmosphere, half_width: float) -> Synthesiser:
    return Synthesiser(atmosphere, half_width)


def _half_width(project: Project) -> float:
    radius = rotor_radius(project)
    return min(GRID_MARGIN * radius, (radius + hub_height(project)) / 2)


def _covered_radius(field: WindField, height: float) -> float:
    return float(min(field.offsets[-1], height - field.heights[0], field.heights[-1] - height))


def _check_cover(field: WindField, project: Project) -> None:
    radius, height = rotor_radius(project), hub_height(project)
    if _covered_radius(field, height) < 0.99 * radius:
        raise InputError(
            f"the field is {2 * field.offsets[-1]:.4g} m wide and runs from {field.bottom:.4g} to "
            f"{field.heights[-1]:.4g} m in height, which does not cover a rotor of "
            f"{2 * radius:.4g} m diameter with its hub at {height:.4g} m",
            file=field.name,
        )


def _check_length(record: WindField | HubSeries, duration: float) -> None:
    repeats = isinstance(record, WindField) and record.periodic
    if not repeats and duration > record.duration + record.time_step:
        raise InputError(
            f"the record lasts {record.duration:g} s, less than the duration of {duration:g} s",
            file=record.name,
        )
