"""What a calibration did to the blade, in words."""

from solver.blade.calibration import range_text, rough_stiffness
from solver.blade.calibration_check import CalibrationCheck
from solver.core.units import format_quantity


def calibration_figures(check: CalibrationCheck) -> list[tuple[str, str]]:
    """The change of each column, and the root's stiffness."""
    figures = []
    for column, factor in check.factors.items():
        changes = (round(100 * (factor[end] - 1), 1) + 0.0 for end in (0, -1))
        ends = dict.fromkeys(f"{change:+.1f} %" for change in changes)
        name = column.replace("_", " ").capitalize()
        figures.append((name + (", root to tip" if len(ends) > 1 else ""), " to ".join(ends)))
    if check.root_stiffness is None:
        return figures
    if check.root_range is None:
        return [*figures, ("Root stiffness", format_quantity(check.root_stiffness, "MN m/rad"))]
    fitted = "Root stiffness, fitted", rough_stiffness(check.root_stiffness)
    return [*figures, fitted, ("Its likely range", range_text(check.root_range))]


def measured_sentence(on_root: bool, in_air: bool) -> str:
    """Why the blade's own frequencies lie above those that were measured."""
    state = " and ".join(["in air"] * in_air + ["on the calibration's root"] * on_root)
    return (
        "The blade's own frequencies are in vacuum and on a rigid root. As tested, the "
        f"model is {state}."
    )
