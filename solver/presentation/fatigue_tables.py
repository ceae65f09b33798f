"""The tables of targets and measurements, the same on the screen, in the terminal and on paper."""

from collections.abc import Mapping, Sequence

from solver.blade.modes import Direction
from solver.core.units import DAY
from solver.fatigue.lifetime import LifetimeLoads
from solver.fatigue.measurements import Gauge, RingResult
from solver.fatigue.targets import TargetTable
from solver.fatigue.tracking import Tracking
from solver.presentation.table import Cell, Table


def _over(value: float | None, unit: float) -> float | None:
    return None if value is None else float(value) / unit


def target_table(direction: Direction, given: TargetTable, test: TargetTable) -> Table:
    columns = {"Position [m]": test.position}
    if given != test:
        columns["Amplitude as given [kN m]"] = given.amplitude / 1e3
    columns["Target amplitude [kN m]"] = test.amplitude / 1e3
    columns["Target range [kN m]"] = 2 * test.amplitude / 1e3
    if test.mean is not None:
        columns["Design mean [kN m]"] = test.mean / 1e3
    note = f"Targets: {test.basis}." + (f" As given: {given.basis}." if given != test else "")
    rows = list(zip(*(values.tolist() for values in columns.values()), strict=True))
    return Table(f"{direction.capitalize()} targets", list(columns), rows, note)


def target_file_table(tables: Mapping[Direction, TargetTable]) -> Table:
    """Targets with all that is needed to read them again."""
    headings = ["position [m]", "amplitude [kN m]", "mean [kN m]", "direction", "cycles"]
    headings += ["S-N slope", "factor included"]
    means = any(table.mean is not None for table in tables.values())
    rows: list[list[Cell]] = []
    for direction, table in tables.items():
        mean = 0 * table.amplitude if table.mean is None else table.mean
        for position, *moments in zip(table.position, table.amplitude, mean, strict=True):
            shown = [float(moment) / 1e3 for moment in moments[: 1 + means]]
            rows.append(
                [float(position), *shown, direction, table.cycles, table.exponent, table.factor]
            )
    return Table("Targets", [text for text in headings if means or "mean" not in text], rows)


def bin_table(loads: LifetimeLoads) -> Table:
    headings = ["Wind [m/s]", "From [m/s]", "To [m/s]", "Series", "Time over the life [h]"]
    headings += [f"{direction.capitalize()} damage [%]" for direction in loads.spectra]
    rows = [
        [each.speed, each.low, each.high, each.records, each.time / 3600]
        + [round(100 * each.damage[direction], 2) for direction in loads.spectra]
        for each in loads.bins
    ]
    slopes = " and ".join(f"{loads.exponents[each]:g} in {each}" for each in loads.spectra)
    note = f"Damage is each bin's share at the first station, with m = {slopes}."
    return Table("Wind bins", headings, rows, note)


def ring_table(result: RingResult) -> Table:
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
