"""What the lab measured, in words and tables."""

from collections.abc import Sequence

from solver.core.units import DAY, duration_text, grouped
from solver.fatigue.measurements import Gauge, ModalTestResult
from solver.fatigue.tracking import Tracking
from solver.presentation.table import Cell, Table


def _over(value: float | None, unit: float) -> float | None:
    return None if value is None else float(value) / unit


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


def gauge_table(gauges: Sequence[Gauge]) -> Table:
    headings = ["Direction", "Position [m]", "Channel", "Gain [N m per unit]", "Zero"]
    headings += ["Cross gain [N m per unit]", "Cross-talk [%]", "Scatter [%]"]
    rows: list[list[Cell]] = [
        [
            *(gauge.direction, gauge.position, gauge.channels[0], gauge.weights[0], gauge.zero[0]),
            gauge.weights[1] if len(gauge.weights) > 1 else None,
            *(_over(share, 0.01) for share in (gauge.cross_talk, gauge.scatter)),
        ]
        for gauge in gauges
    ]
    note = "Moment = gain × (reading − zero) + cross gain × (other gauge's reading − its zero)."
    return Table("Gauges", headings, rows, note)


def tracking_table(tracking: Tracking) -> Table:
    headings = ["Direction", "Position [m]", "Target [kN m]", "Applied [kN m]", "Cycles run"]
    headings += ["Damage / target [%]", "Cycles left", "Days left"]
    rows: list[list[Cell]] = [
        [
            *(each.direction, each.position, each.target / 1e3, _over(each.amplitude, 1e3)),
            *(float(round(each.cycles)), 100 * each.damage),
            None if each.cycles_left is None else float(round(each.cycles_left)),
            _over(each.time_left, DAY),
        ]
        for each in tracking.stations
    ]
    return Table("Progress of the test", headings, rows, f"Target and applied: {tracking.basis}.")


def tracking_summary(result: Tracking) -> str:
    last = result.governing
    if last is None:
        return "No gauge is working, so the rest of the test cannot be forecast."
    if not (last.time_left and last.cycles_left):
        whole = all(station.damage >= 1 for station in result.stations)
        which = "gauged station" if whole else "working gauge"
        return f"Every {which} has reached its target damage."
    return (
        f"{duration_text(last.time_left)} ({grouped(round(last.cycles_left))} cycles) "
        "are left at the "
        f"present amplitude, governed by the {last.direction} gauge at {last.position:g} m."
    )


def modal_test_summary(result: ModalTestResult) -> str:
    if not result.modes:
        return "No resonance was found in this log."
    main = max(result.modes, key=lambda mode: (mode.label is not None, mode.amplitude))
    name = f"The {main.label} mode" if main.label else "The strongest mode"
    return f"{name} has a frequency of {main.frequency:.4f} Hz and {main.damping:.2%} damping."
