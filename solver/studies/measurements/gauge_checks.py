"""Whether a calibration is plausible for the blade, its units, and the gauge's earlier ones."""

from collections.abc import Iterator

import numpy as np

from solver.blade.table import Blade
from solver.core.units import format_number, format_quantity, percent
from solver.fatigue.gauge_models import Gauge, PullFit
from solver.formats.lab.names import direction_in, position_in
from solver.presentation.measurements.gauges import date_text
from solver.project.project import Project
from solver.studies.measurements.gauge_units import conversion, strain_per

# A gauge's distance from the neutral axis, over the chord; and over the length, if there is none.
_OF_CHORD = {"flap": (0.02, 0.7), "edge": (0.05, 0.9)}
_OF_LENGTH = (0.0003, 0.1)
_USUAL_STRAIN = (5e-6, 0.02)
_USUAL_CHANGE = 0.02
_ADVICE = "Check the units of the gauge and the load, and the positions."


def checked(project: Project, fit: PullFit, pulled_at: float | None) -> PullFit:
    """With a warning for each check that fails."""
    gauges, first, notes = [], list[str](), list[str]()
    for at, gauge in enumerate(fit.gauges):
        doubts = list(_size_notes(project, gauge, float(np.ptp(fit.applied[:, at]))))[:1]
        gauges.append(gauge.replace(faults=(*gauge.faults, "implausible")) if doubts else gauge)
        first += doubts
        notes += [*_name_notes(gauge), *_change_notes(project, gauge)]
        if project.blade is not None and pulled_at is not None:
            moment = float(np.abs(fit.applied[:, at]).max())
            notes += _lever_notes(project.blade, gauge, moment, pulled_at)
    return fit.replace(
        gauges=tuple(gauges), warnings=tuple(dict.fromkeys((*first, *fit.warnings, *notes)))
    )


def _size_notes(project: Project, gauge: Gauge, moment: float) -> Iterator[str]:
    """Strain is M y / EI, so the gain and the stiffness tell the gauge's distance y."""
    unit = strain_per(gauge.units[0]) if gauge.units else None
    if unit is None or not gauge.weights[0]:
        return
    per_moment, blade = unit / abs(gauge.weights[0]), project.blade
    if blade is not None:
        here = np.array([gauge.position])
        distance = per_moment * float(blade.at(f"{gauge.direction}_stiffness", here)[0])
        chord = 0.0 if blade.chord is None else float(blade.at("chord", here)[0])
        if not chord and project.aero is not None:
            chord = float(np.interp(gauge.position, project.aero.position, project.aero.chord))
        shares, size = (_OF_CHORD[gauge.direction], chord) if chord else (_OF_LENGTH, blade.length)
        low, high = (share * size for share in shares)
        if not low <= distance <= high:
            yield (
                f"With the blade's stiffness, the gain of the gauge for {gauge.label} puts it "
                f"{format_quantity(distance, 'm', 3)} from the neutral axis, where "
                f"{format_number(low, 2)} to {format_quantity(high, 'm', 2)} is plausible. "
                + _ADVICE
            )
    if not _USUAL_STRAIN[0] <= per_moment * moment <= _USUAL_STRAIN[1]:
        yield (
            f"The gauge for {gauge.label} is in {gauge.units[0]}, so the pull strained it by "
            f"{format_number(per_moment * moment * 1e6, 2)} µm/m, which is implausible. {_ADVICE}"
        )


def _name_notes(gauge: Gauge) -> Iterator[str]:
    name = gauge.channels[0]
    if (named := position_in(name)) is not None and abs(named - gauge.position) > 0.051:
        yield f'"{name}" is named for {named:g} m, but was calibrated at {gauge.position:g} m.'
    if (direction := direction_in(name)) not in (None, gauge.direction):
        yield f'"{name}" is named for {direction}, but was calibrated as a {gauge.direction} gauge.'


def _lever_notes(blade: Blade, gauge: Gauge, moment: float, pulled_at: float) -> Iterator[str]:
    arm = pulled_at - gauge.position
    if arm < 0.03 * blade.length:
        yield (
            f"The pull is only {format_quantity(arm, 'm', 2)} outboard of the gauges, so an error "
            f"of 20 mm in either position is {percent(0.02 / arm)} of the gain."
        )
    along = np.linspace(0, pulled_at, 200)
    curvature = moment / arm * (pulled_at - along) / blade.at(f"{gauge.direction}_stiffness", along)
    slope = np.cumsum(curvature) * along[1]
    shortening = 1 - float(np.cos(np.minimum(slope[along >= gauge.position], 1.5)).mean())
    if 0.01 < shortening < 0.5:
        yield (
            f"At the largest {gauge.direction} load the blade bends so far that the lever arm may "
            f"be {percent(shortening)} shorter than is assumed. Give moments in place of forces."
        )


def _change_notes(project: Project, gauge: Gauge) -> Iterator[str]:
    earlier = [
        each
        for each in project.measurements.calibrations
        if each.place == gauge.place and each.files != gauge.files
        if not (each.date and gauge.date and each.date > gauge.date)
    ]
    if not earlier or not (before := earlier[-1]).weights[0]:
        return
    units = [each.units[0] if each.units else "" for each in (gauge, before)]
    factor = conversion(*units) if all(units) else (1.0, 0.0)
    change = gauge.weights[0] / factor[0] / before.weights[0] - 1 if factor else 0.0
    if abs(change) > max(_USUAL_CHANGE, (gauge.doubt or 0) + (before.doubt or 0)):
        which = f"that of {date_text(before.date)}" if before.date else "the earlier one"
        yield (
            f"The gain of the gauge for {gauge.label} is {percent(abs(change))} "
            f"{'above' if change > 0 else 'below'} {which}. The gauge or the blade's stiffness has "
            "changed."
        )
