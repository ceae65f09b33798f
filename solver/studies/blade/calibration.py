"""Measured against modelled mass, centre of gravity and frequencies."""

from solver.blade.calibration import Calibration, measurable
from solver.blade.calibration_check import CalibrationCheck, CalibrationRow
from solver.core.fields import setting_of
from solver.project.project import Project
from solver.studies.blade.working import calibrated_blade


def check_calibration(project: Project) -> CalibrationCheck:
    calibrated = calibrated_blade(project)
    given, in_use = (
        measurable(blade, project.calibration.in_air)
        for blade in (project.blade or calibrated.blade, calibrated.blade)
    )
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
        warnings=calibrated.warnings,
    )
