"""A project's response as a function of standard normals, for the reliability estimators."""

from solver.core.errors import InputError
from solver.project.project import Project
from solver.response.fast.sampler import BladeSampler, SampledChannel
from solver.response.linear import mode_damping, stability_warnings
from solver.studies.blade import working_blade
from solver.studies.controlled_sampler import ControlledSampler
from solver.studies.rotor import blade_model, linearised
from solver.studies.wind_field import project_synthesiser, wind_warnings


def response_sampler(
    project: Project, channel: SampledChannel, position: float | None = None
) -> BladeSampler | ControlledSampler:
    """Of the out-of-plane moment at `position` (the root if None), or of the tip's deflection."""
    length = working_blade(project).length
    place = length if channel == "tip" else position or 0.0
    if channel == "moment" and not 0 <= place < length:
        raise InputError(f"must be from 0 to under {length:g} m, not {place:g} m", place="Station")
    project, warnings = _in_random_wind(project)
    if project.operation.mode == "controlled":
        return ControlledSampler(project, channel, place, warnings)
    model = blade_model(project)
    modes = mode_damping(model, linearised(model, False))
    warnings = stability_warnings(modes) + model.warnings + warnings
    grid = project_synthesiser(project).grid
    return BladeSampler(model, linearised(model, True), grid, channel, place, warnings)


def _in_random_wind(project: Project) -> tuple[Project, tuple[str, ...]]:
    if project.wind.turbulence == "steady":
        raise InputError("a probability needs a random wind: choose a model", place="Turbulence")
    if project.wind.imported is None:
        return project, wind_warnings(project)
    height = project_synthesiser(project).grid.hub_height
    project = project.updated({"wind.imported": None, "turbine.hub_height": height})
    return project, (
        "A probability needs many winds, so only the mean speed of the imported one is used. "
        "The shear and the turbulence are those of the wind settings.",
    )
