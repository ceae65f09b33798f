"""What a calibration did to the blade, in words."""

from solver.blade.calibration_check import CalibrationCheck
from solver.core.units import format_quantity

FITTED_ROOT = (
    "The fitted root stiffness assumes that the blade differs from its table alike in flap and in "
    "edge. If the root's rotation under a known moment can be measured, enter that stiffness."
)


def calibration_figures(check: CalibrationCheck) -> list[tuple[str, str]]:
    """The change of each column, and the root's stiffness."""
    figures = []
    for column, factor in check.factors.items():
        changes = (round(100 * (factor[end] - 1), 1) + 0.0 for end in (0, -1))
        ends = dict.fromkeys(f"{change:+.1f} %" for change in changes)
        name = column.replace("_", " ").capitalize()
        figures.append((name + (", root to tip" if len(ends) > 1 else ""), " to ".join(ends)))
    if check.root_stiffness is not None:
        figures.append(("Root stiffness", format_quantity(check.root_stiffness, "MN m/rad", 3)))
    return figures


def root_sentence(root_stiffness: float) -> str:
    """Why the blade's own modes lie above the measured frequencies."""
    stiffness = format_quantity(root_stiffness, "MN m/rad", 3)
    return (
        f"These modes are those of the blade on a rigid root. On the calibration's root of "
        f"{stiffness} they are lower, and the rig uses that root unless its stand has its own."
    )
