"""A project's response as a function of standard normals, for the reliability estimators."""

from solver.core.errors import InputError
from solver.project.project import Project
from solver.response.single_blade.fast.sampler import BladeSampler, SampledChannel
from solver.response.single_blade.linear import mode_damping, stability_warnings
from solver.response.single_blade.sampled_wind import alignment_warnings
from solver.studies.blade.working import working_blade
from solver.studies.reliability.controlled_sampler import ControlledSampler
from solver.studies.response.rotor import blade_model, linearised, without_record
from solver.studies.wind.field import project_synthesiser, wind_warnings
from solver.wind.atmosphere import AVERAGING_TIME


def response_sampler(
    project: Project, channel: SampledChannel, position: float | None = None
) -> BladeSampler | ControlledSampler:
    """Of the out-of-plane moment at `position` (the root if None), or of the tip's deflection."""
    length = working_blade(project).length
    place = length if channel == "tip" else position or 0.0
    if channel == "moment" and not 0 <= place < length:
        raise InputError(f"must be from 0 to under {length:g} m, not {place:g} m", place="Station")
    if project.wind.turbulence == "steady":
        raise InputError("a probability needs a random wind: choose a model", place="Turbulence")
    warnings = _scope_warnings(project)
    project = without_record(project)
    warnings += wind_warnings(project)
    if project.operation.mode == "controlled":
        return ControlledSampler(project, channel, place, warnings)
    model = blade_model(project)
    modes = mode_damping(model, linearised(model, False))
    warnings = stability_warnings(modes) + alignment_warnings(model) + model.warnings + warnings
    grid = project_synthesiser(project).grid
    return BladeSampler(model, linearised(model, True), grid, channel, place, warnings)


def _scope_warnings(project: Project) -> tuple[str, ...]:
    warnings = []
    if project.wind.imported is not None:
        warnings.append(
            "A probability needs many wind records, so only the mean speed of the imported wind is "
            "used. The shear and the turbulence are those of the wind settings."
        )
    if project.wind.duration < AVERAGING_TIME:
        warnings.append(
            f"A record of {project.wind.duration:g} s lacks the gusts with longer periods, so its "
            "extremes are too low. For a short exposure, keep a duration of ten minutes and "
            "increase the settling time."
        )
    return tuple(warnings)
