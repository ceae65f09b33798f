"""What the lab measured, in words and tables."""

from solver.core.units import DAY, duration_text, grouped
from solver.fatigue.tracking import Tracking
from solver.presentation.table import Cell, Table


def _over(value: float | None, unit: float) -> float | None:
    return None if value is None else float(value) / unit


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
