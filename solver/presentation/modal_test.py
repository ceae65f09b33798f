"""The modal test, in words and tables."""

from solver.fatigue.modal.models import ModalTestResult
from solver.presentation.table import Cell, Table


def identified_mode_table(result: ModalTestResult) -> Table:
    headings = [
        "Mode",
        "Frequency [Hz]",
        "Damping [%]",
        "Standard error [%]",
        "For calibration [%]",
    ]
    rows: list[list[Cell]] = [
        [
            *(mode.label or "other", mode.frequency),
            *(100 * value for value in (mode.damping, mode.damping_error, mode.structural)),
        ]
        for mode in result.modes
    ]
    return Table("Measured modes", headings, rows)


def modal_test_summary(result: ModalTestResult) -> str:
    if not result.modes:
        return "No resonance was found in this log."
    main = max(result.modes, key=lambda mode: (mode.label is not None, mode.amplitude))
    name = f"The {main.label} mode" if main.label else "The strongest mode"
    return f"{name} has a frequency of {main.frequency:.4f} Hz and {main.damping:.2%} damping."
