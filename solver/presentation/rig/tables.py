"""The rig's tables, as the window, the command line and the test plan all show them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.core.units import format_quantity, si_per
from solver.presentation.table import Cell, Table
from solver.rig.layout import Fixture, Layout
from solver.rig.results import AxisResponse, DynamicResponse, Evaluation, Sensitivity

RUN_UP_NAMES = ("Below resonance", "At resonance", "Above resonance")
_STATUS = {"tested": "yes", "clamped": "no: clamp zone", "outside": "no: outside"}
_LIMIT_LABELS = {
    "Least flap test over target": "Lowest flap test / target",
    "Least edge test over target": "Lowest edge test / target",
}
"""For the names of checks, which are also values in the JSON output and cannot be reworded."""


def si_table(title: str, columns: dict[str, str], rows: Iterable[Iterable[Cell]]) -> Table:
    """From SI values, and each column's name and unit."""
    headings = [f"{name} [{unit}]" if unit else name for name, unit in columns.items()]
    scales = [si_per(unit) for unit in columns.values()]
    shown = [
        [c / by if isinstance(c, float) else c for c, by in zip(row, scales, strict=True)]
        for row in rows
    ]
    return Table(title, headings, shown)


def tags(layout: Layout) -> list[str]:
    """M1, E1 and so on, in the layout's order."""
    seen: Counter[str] = Counter()
    found = []
    for fixture in layout.fixtures:
        letter = fixture.traits.tag
        seen[letter] += 1
        found.append(f"{letter}{seen[letter]}")
    return found


def size_text(fixture: Fixture) -> str:
    if fixture.traits.is_spring:
        return format_quantity(fixture.stiffness, "kN/m")
    return format_quantity(fixture.mass, "kg")


def _described(fixture: Fixture, result: Evaluation) -> str:
    text = f"{fixture.traits.label} ({fixture.name})" if fixture.name else fixture.traits.label
    one_way = fixture.traits.is_directional and (fixture.direction or result.direction == "both")
    return f"{text}, {fixture.acts_in(result.direction)}" if one_way else text


def _without_empty_columns(table: Table) -> Table:
    kept = [i for i in range(len(table.headings)) if any(r[i] is not None for r in table.rows)]
    if not table.rows:
        return table
    rows = [[row[index] for index in kept] for row in table.rows]
    marked = tuple((row, kept.index(column)) for row, column in table.marked)
    return Table(table.title, [table.headings[index] for index in kept], rows, marked=marked)


def fixture_table(result: Evaluation) -> Table:
    columns = {"Tag": "", "Fixture": "", "Position": "m", "Mass": "kg", "Stiffness": "kN/m"}
    columns |= {"Plates": "", "Clamp": "kg", "Amplitude": "m", "Clamp load": "kN"}
    columns |= {"Offset": "m", "Peak torque": "kN m"}
    rows: list[list[Cell]] = []
    for tag, each, load in zip(
        tags(result.layout), result.layout.fixtures, result.loads, strict=True
    ):
        size = (None, each.stiffness) if each.traits.is_spring else (each.mass, None)
        figures = load.plates, load.clamp_mass, load.travel, load.clamp_load
        off_axis = each.offset or None, load.torque or None
        rows.append([tag, _described(each, result), each.position, *size, *figures, *off_axis])
    return _without_empty_columns(si_table("Fixtures", columns, rows))


def exciter_table(result: Evaluation) -> Table:
    columns = {"Tag": "", "Exciter": "", "Frequency": "Hz", "Force": "kN"}
    columns |= {"Eccentric moment": "kg m", "Stroke ±": "m", "Power": "kW", "Utilisation": "%"}
    frequency = {swing.direction: swing.frequency for swing in result.swings}
    rows: list[list[Cell]] = []
    marked = []
    for tag, each, load in zip(
        tags(result.layout), result.layout.fixtures, result.loads, strict=True
    ):
        if duty := load.duty:
            marked += [(len(rows), len(columns) - 1)] * ((duty.usage or 0) > 1)
            figures = duty.force, duty.eccentric, duty.stroke, duty.power, duty.usage
            driven = frequency[each.acts_in(result.direction)]
            rows.append([tag, _described(each, result), driven, *figures])
    return _without_empty_columns(
        replace(si_table("Exciters", columns, rows), marked=tuple(marked))
    )


def station_table(swing: AxisResponse) -> Table:
    columns = {"Position": "m", "Amplitude": "kN m", "Target": "kN m", "Test / target": ""}
    columns |= {"Mean": "kN m", "Peak": "kN m", "R": "", "Cross": "kN m", "Half range": "kN m"}
    columns |= {"Torsion": "kN m", "Damage ratio": "", "Cycles to target": "", "Tested": ""}
    twisted = any(each.torsion for each in swing.stations)
    rows: list[list[Cell]] = []
    for each in swing.stations:
        cycles = each.cycles_to_target and float(f"{each.cycles_to_target:.4g}")
        row = each.position, each.amplitude, each.target, each.ratio, each.mean, each.peak
        others = each.r_ratio, each.cross, each.half_range, each.torsion if twisted else None
        rows.append([*row, *others, each.damage_ratio, cycles, _STATUS[each.status]])
    short = [
        (index, 3)
        for index, each in enumerate(swing.stations)
        if each.status != "outside" and each.ratio is not None and each.ratio < 1 - 1e-6
    ]
    table = si_table(f"{swing.direction.capitalize()} stations", columns, rows)
    return _without_empty_columns(replace(table, marked=tuple(short)))


def limit_table(result: Evaluation) -> Table:
    """Each limit at its smallest margin, and every violation; the worst first."""
    rows: list[list[Cell]] = []
    for check in sorted(result.checks, key=lambda each: each.margin):
        label = _LIMIT_LABELS.get(check.name, check.name)
        if check.margin < 0 or all(row[0] != label for row in rows):
            state = "NOT MET" if check.margin < 0 else "at its limit" if check.binds else "met"
            values = (format_quantity(each, check.unit) for each in (check.value, check.limit))
            rows.append([label, check.subject, *values, state])
    marked = tuple((index, 4) for index, row in enumerate(rows) if row[4] == "NOT MET")
    return Table("Limits", ["Limit", "Where", "Value", "Allowed", "Status"], rows, marked=marked)


def sensitivity_table(result: Sensitivity) -> Table:
    columns = {"Error": "", "Worst overload": "%", "Shortfall": "%", "Frequency ±": "%"}
    columns |= {"Tip amplitude ±": "%", "Force ±": "%", "Limits not met": ""}
    rows: list[list[Cell]] = [["As planned", round(result.overload, 4), 0.0, 0.0, 0.0, 0.0, ""]]
    for each in result.spreads:
        shares = each.overload, each.shortfall, each.frequency, each.tip_amplitude, each.force
        rows.append([each.error, *(round(share, 4) for share in shares), ", ".join(each.broken)])
    return si_table("Effect of errors", columns, rows)


def comparison_table(layouts: Iterable[tuple[str, Evaluation]]) -> Table:
    columns = {"Layout": "", "Test": "", "Overload": "%", "Duration": "days", "Fixtures": ""}
    columns |= {"Added mass": "kg", "Frequency": "Hz", "Tip amplitude": "m", "Energy": "MWh"}
    columns |= {"Limits": ""}
    rows: list[list[Cell]] = []
    for name, each in layouts:
        fixtures, swing = each.layout.fixtures, each.swings[0]
        added = float(sum(f.mass for f in fixtures) + sum(load.clamp_mass for load in each.loads))
        missed = dict.fromkeys(_LIMIT_LABELS.get(c.name, c.name).lower() for c in each.broken)
        state = f"NOT MET: {', '.join(missed)}" if missed else "met"
        overload = each.overload and round(each.overload, 4)
        row = name, each.direction, overload, each.duration, len(fixtures), added
        rows.append([*row, swing.frequency, swing.tip_amplitude, each.energy, state])
    marked = tuple((index, len(columns) - 1) for index, row in enumerate(rows) if row[-1] != "met")
    return replace(si_table("Layouts compared", columns, rows), marked=marked)


def trade_off_table(plans: Iterable[Evaluation]) -> Table:
    columns = {"Ballast": "kg", "Overload": "%", "Duration": "days", "Fixtures": ""}
    columns |= {"Frequency": "Hz", "Layout": ""}
    rows: list[list[Cell]] = []
    for each in plans:
        layout, overload = each.layout, round(each.overload or 0.0, 4)
        parts = [
            f"{tag} {'' if f.drives else size_text(f) + ' '}at {f.position:g} m"
            for tag, f in zip(tags(layout), layout.fixtures, strict=True)
        ]
        parts += [f"cut at {layout.cut:g} m"] if layout.cut else []
        figures = each.ballast, overload, each.duration, len(layout.fixtures)
        rows.append([*figures, each.swings[0].frequency, ", ".join(parts)])
    return si_table("Trade-off", columns, rows)


def run_up_table(found: DynamicResponse) -> Table:
    columns = {
        "Drive": "",
        "Frequency": "Hz",
        "Largest tip deflection": "m",
        "Steady amplitude": "m",
    }
    rows: list[list[Cell]] = []
    for name, each in zip(RUN_UP_NAMES, found.run_ups, strict=True):
        rows.append(
            [name, each.frequency, float(np.abs(each.tip).max()), found.steady(each.frequency)]
        )
    return si_table(f"{found.direction.capitalize()} run-up", columns, rows)


def all_stations(result: Evaluation) -> Table:
    """The stations of each tested direction in one table."""
    if len(result.swings) == 1:
        return station_table(result.swings[0])
    headings: dict[str, None] = {"Test": None}
    found: list[dict[str, Cell]] = []
    marked = []
    for swing in result.swings:
        table = station_table(swing)
        headings |= dict.fromkeys(table.headings)
        marked += [(len(found) + row, table.headings[column]) for row, column in table.marked]
        found += [
            {"Test": swing.direction} | dict(zip(table.headings, row, strict=True))
            for row in table.rows
        ]
    rows = [[row.get(heading) for heading in headings] for row in found]
    cells = tuple((row, list(headings).index(heading)) for row, heading in marked)
    return Table("Stations", list(headings), rows, marked=cells)
