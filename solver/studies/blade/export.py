"""Writing the project's blade for other programs."""

from pathlib import Path

from solver.formats.models.blade_export import write_blade_table, write_elastodyn_blade
from solver.project.project import Project
from solver.studies.blade.working import working_blade

FORMS = ("table", "elastodyn", "elastodyn-4")


def export_blade(project: Project, path: str | Path, form: str | None = None) -> tuple[str, ...]:
    """Write the calibrated blade in one of `FORMS`, and return notes on what the file omits."""
    blade, turbine = working_blade(project, coupled=False), project.turbine
    notes = ["The calibration is applied to the exported table."] * (blade != project.blade)
    if project.blade is not None and project.blade.sections is not None:
        notes.append("The file holds no torsion, couplings or offsets. The project keeps them.")
    if (form or form_of(path)) == "table":
        write_blade_table(blade, path)
        return tuple(notes)
    speed = turbine.rated_speed or 0.0
    write_elastodyn_blade(blade, path, speed, turbine.hub_radius, pitch_axis=form == "elastodyn-4")
    if blade.flap_shear is not None or blade.edge_shear is not None:
        notes.append("ElastoDyn has no shear flexibility, so its frequencies are slightly higher.")
    return tuple(notes)


def form_of(path: str | Path) -> str:
    return "elastodyn" if Path(path).suffix.lower() == ".dat" else "table"
