"""The Campbell diagram of the whole turbine."""

import numpy as np

from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.response.coupled.campbell import crossings, frequencies
from solver.response.coupled.results import Campbell
from solver.studies.response.controlled import turbine_model
from solver.studies.response.rotor import has_polars
from solver.studies.response.schedule import operating_point

SPEEDS = np.linspace(0, 1.2, 13)
"""As shares of the rated speed."""


def campbell(project: Project, progress: Progress = SILENT, workers: int | None = None) -> Campbell:
    """Tower, drivetrain and rotor frequencies, and where the rotor's harmonics cross them."""
    turbine = project.turbine
    if turbine.blades < 3:
        raise InputError(
            "a rotor with fewer than three blades has no constant frequencies in the fixed frame: "
            "use the blade's own Campbell diagram",
            place="Blades",
        )
    progress.report(0, "Finding the turbine's modes")
    model = turbine_model(project)
    rated, least = model.blade.rotor_speed, turbine.controller.minimum_speed
    if has_polars(project):
        least = operating_point(project, turbine.cut_in).rotor_speed
    progress.report(0.5)
    lines = frequencies(model, rated * SPEEDS)
    lines = dict(sorted(lines.items(), key=lambda line: line[1][-3]))
    harmonics = (1, turbine.blades, 2 * turbine.blades, 3 * turbine.blades)
    found = crossings(rated * SPEEDS, lines, harmonics)
    return Campbell(
        rotor_speed=rated * SPEEDS,
        labels=tuple(lines),
        frequency=np.array(list(lines.values())),
        harmonics=harmonics,
        least_speed=least,
        rated_speed=rated,
        crossings=tuple(item for item in found if least <= item.rotor_speed <= rated),
        warnings=model.warnings,
    )
