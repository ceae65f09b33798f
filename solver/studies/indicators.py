"""The eleven indicators, from the coupled model and the gearbox that it drives."""

import numpy as np

from solver.assessment.results import Indicators, Simulated
from solver.assessment.settings import Candidate
from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.offshore.gearbox.rating import rate_gearbox
from solver.offshore.gearbox.results import GearboxResult
from solver.offshore.results import FloatingResult
from solver.project.project import Project
from solver.studies.blade import working_blade
from solver.studies.floating import simulate_floating

_RATIO_TOLERANCE = 0.02


def turbine_indicators(project: Project, progress: Progress = SILENT) -> Indicators:
    """One controlled run in the project's wind and sea; on a fixed base if it has no platform."""
    changes: dict[str, object] = {"operation": type(project.operation)(mode="controlled")}
    changes["response.runs"] = 1
    warnings = []
    if project.offshore.platform is None:
        changes["offshore.base"] = "locked"
        warnings.append("There is no platform, so the turbine stands on a fixed base.")
    run = simulate_floating(project.updated(changes), progress.part(0, 0.4))
    drive = run.history("shaft_torque"), run.history("rotor_speed")
    gearbox = rate_gearbox(project.gearbox, run.time, *drive, progress.part(0.4, 1))
    ratio = project.turbine.drivetrain.gear_ratio
    if abs(project.gearbox.ratio / ratio - 1) > _RATIO_TOLERANCE:
        warnings.append(
            f"The gearbox's ratio is {project.gearbox.ratio:.4g} and the drivetrain's is "
            f"{ratio:.4g}: the gearbox does not belong to this turbine until its sizes are entered."
        )
    return Indicators(
        values=_values(project, run, gearbox), gearbox=gearbox, warnings=(*warnings, *run.warnings)
    )


def simulate_turbines(project: Project, progress: Progress = SILENT) -> Simulated:
    """Every turbine that has a machine, in the same wind and sea."""
    turbines = [turbine for turbine in project.assessment.turbines if turbine.has_machine]
    if not turbines:
        raise InputError("no turbine has a machine to simulate: add one from a project or a file")
    results = []
    for index, turbine in enumerate(turbines):
        step = progress.part(index / len(turbines), (index + 1) / len(turbines))
        try:
            results.append(turbine_indicators(_project_of(turbine, project), step))
        except (InputError, SolveError) as error:
            raise type(error)(f"{turbine.name}: {error}") from error
    return Simulated(turbines=tuple(results))


def _project_of(turbine: Candidate, project: Project) -> Project:
    if (design := turbine.design) is None:
        return project
    # The depth goes with the moorings that were laid for it.
    sea = project.offshore.sea.replace(depth=design.offshore.sea.depth)
    return Project(
        seed=project.seed,
        wind=project.wind,
        response=project.response,
        blade=design.blade,
        aero=design.aero,
        turbine=design.turbine,
        offshore=design.offshore.replace(sea=sea),
        gearbox=design.gearbox,
    )


def _values(project: Project, run: FloatingResult, gearbox: GearboxResult) -> dict[str, float]:
    if project.turbine.rated_power is None or project.turbine.nacelle is None:
        raise InputError(
            "power to mass needs the rated power and the nacelle's mass: enter them on the "
            "Response tab"
        )
    vibration = {
        f"nacelle_{axis}": np.sqrt(np.mean(run.history(f"nacelle_acceleration_{axis}") ** 2))
        for axis in "xyz"
    }
    return {
        "tip_deflection": float(np.abs(run.history("tip_out_of_plane")).max()),
        "blade_length": working_blade(project).length,
        "bearing_reliability": gearbox.bearing_reliability[-1],
        "bending_reliability": gearbox.bending_reliability[-1],
        "contact_reliability": gearbox.contact_reliability[-1],
        "low_speed_sharing": gearbox.stages[0].load_sharing,
        "intermediate_sharing": gearbox.stages[1].load_sharing,
        **vibration,
        "power_to_mass": project.turbine.rated_power / run.turbine_mass,
    }
