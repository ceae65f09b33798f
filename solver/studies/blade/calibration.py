"""Measured against modelled mass, centre of gravity and frequencies."""

from solver.blade.calibration import Calibration, measurable
from solver.blade.calibration_check import CalibrationCheck, CalibrationRow
from solver.core.fields import setting_of
from solver.project.project import Project
from solver.studies.blade.working import calibrated_blade, root_warnings


def check_calibration(project: Project) -> CalibrationCheck:
    calibrated = calibrated_blade(project)
    given = measurable(project.blade or calibrated.blade, project.calibration.in_air)
    in_use = measurable(calibrated.blade, project.calibration.in_air, calibrated.root_stiffness)
    rows = tuple(
        CalibrationRow(
            label=shown.label,
            unit=shown.unit,
            measured=getattr(project.calibration, name),
            given=given[name],
            in_use=in_use[name],
        )
        for name, info in Calibration.model_fields.items()
        if name in given and name in in_use and (shown := setting_of(info))
    )
    return CalibrationCheck(
        rows=rows,
        position=calibrated.blade.position,
        factors=calibrated.factors,
        root_stiffness=calibrated.root_stiffness,
        root_range=calibrated.root_range,
        warnings=calibrated.warnings + root_warnings(project),
    )
