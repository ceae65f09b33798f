"""Reading the sections' outlines for the project's blade."""

from pathlib import Path

from solver.core.errors import InputError
from solver.formats.imported import Imported, same_length
from solver.formats.lab.outlines import import_outlines
from solver.formats.models.windio import read_windio
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.project.project import Project
from solver.studies.blade.working import working_blade


def read_outlines(project: Project, path: Path, options: ImportOptions = NO_OPTIONS) -> Imported:
    """From a table of position, x and y; or from a windIO file, of which nothing else is taken."""
    length = working_blade(project).length
    if path.suffix.lower() not in (".yaml", ".yml", ".json"):
        return import_outlines(path, options, length, project.turbine.hub_radius)
    whole = read_windio(path)
    if (outlines := whole.changes.get("coverage.outlines")) is None:
        raise InputError("has no aerofoil coordinates that can be placed on the blade", file=path)
    if not same_length(whole.length or 0.0, length):
        cause = f"describes a blade of {whole.length:.4g} m, but the project's is {length:.4g} m"
        raise InputError(cause, file=path)
    found = Imported("Section outlines", str(path), page="Fatigue rig")
    found.changes["coverage.outlines"] = outlines
    found.read.append(f"{outlines.stations.size} outlines, from {outlines.source}.")
    return found
