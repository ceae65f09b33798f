"""Coverage in sentences, tables and charts."""

from collections.abc import Iterator

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import format_number, format_quantity
from solver.fatigue.coverage.results import (
    AppliedTest,
    BiaxialChoice,
    Coverage,
    Drive,
    Place,
    SectionStrain,
)
from solver.presentation.coverage_figure import CoverageFigure
from solver.presentation.report import Points, ReportItem, Text
from solver.presentation.table import Cell, Table

STATUS = {"tested": "", "clamped": "clamp zone", "outside": "outside the span", "cut": "cut off"}
RATIO = "Test / needed amplitude"
ANGLE_NOTE = (
    "0 deg is flap and 90 deg is edge. 45 deg lies between the suction side and the leading edge, "
    "and 135 deg between the suction side and the trailing edge. Opposite sides are alike."
)
_SMALL_NEED = 0.3
_AXES = {"root": "the untwisted blade axes", "section": "each section's twisted axes"}


def summary(found: Coverage) -> str:
    least, most = found.least, found.most
    stale = "Against stale service loads, the" if found.stale else "The"
    share = (
        found.needed[most.station, found.angle == most.angle][0] / found.needed[most.station].max()
    )
    small = f", where service has only {100 * share:.2g} % of that section's greatest load"
    return (
        f"{stale} blade is least tested at {_where(found, least)}, and most tested at "
        f"{_where(found, most)}{small * bool(share < _SMALL_NEED)}."
    )


def _where(found: Coverage, place: Place) -> str:
    clamped = " in a clamp zone" * (found.status[place.station] == "clamped")
    return (
        f"{place.position:.4g} m and {np.degrees(place.angle):.0f} deg{clamped} (ratio "
        f"{place.ratio:.2f}, {damage_text(place.damage_ratio)} the service damage)"
    )


def damage_text(share: float) -> str:
    """To be followed by what it is a share or a multiple of."""
    if share < 1e-4:
        return "under 0.01 % of"
    if share > 1000:
        return f"over {format_number(1000)} times"
    if share < 0.995:
        return f"{100 * share:.2g} % of"
    return f"{format_number(float(f'{share:.3g}'))} times"


def figures(found: Coverage) -> list[tuple[str, str]]:
    service = {"targets": "Assumed", "simulated": "Simulated", "imported": "Imported"}
    return [
        ("Least ratio", f"{found.least.ratio:.2f}"),
        ("Greatest ratio", f"{found.most.ratio:.2f}"),
        ("Of the map reaches a ratio of 1", f"{100 * found.covered:.0f} %"),
        ("Fatigue tests", str(len(found.tests))),
        ("Service loads by direction", service[found.service]),
    ]


def basis(found: Coverage) -> str:
    tests = "; ".join(f"{each.title}, {_cycles_text(each)}" for each in found.tests)
    slopes = " to ".join(f"{m:g}" for m in np.unique(found.exponent[[0, found.angle.size // 2]]))
    return (
        f"Tests: {tests}. Service loads: {found.source}. Amplitudes are for m = {slopes} and "
        f"N = {format_number(found.cycles)}, about {_AXES[found.axes]}."
    )


def _cycles_text(test: AppliedTest) -> str:
    text = f"{format_number(test.cycles)} cycles"
    if test.edge_cycles in (None, test.cycles):
        return text
    return f"{text} in flap and {format_number(test.edge_cycles or 0)} in edge"


def _cells(values: Floats, decimals: int) -> list[Cell]:
    return [None if np.isnan(each) else round(each, decimals) for each in values.tolist()]


def ratio_table(found: Coverage) -> Table:
    headings = ["Position [m]", *(f"{each:.0f}°" for each in np.degrees(found.angle)), "Note"]
    mixed = any(found.counted)
    rows = [
        [
            float(position),
            *_cells(ratios, 3),
            ", ".join(filter(None, (STATUS[status], "assumed" * (mixed and not counted)))),
        ]
        for position, ratios, status, counted in zip(
            found.position, found.ratio, found.status, found.counted, strict=True
        )
    ]
    short = [(int(row), int(k) + 1) for row, k in np.argwhere(found.judged.round(3) < 1)]
    note = f"Below 1, the tests do less damage than service. {ANGLE_NOTE}"
    return Table("Test over needed amplitude, by direction", headings, rows, note, short)


def station_table(found: Coverage, station: int) -> Table:
    columns = {
        "Direction [deg]": _cells(np.degrees(found.angle), 0),
        "Needed [kN m]": _cells(found.needed[station] / 1e3, 6),
        "All tests [kN m]": _cells(found.test[station] / 1e3, 6),
        "Ratio": _cells(found.ratio[station], 3),
        "Damage ratio": _cells(found.damage_ratio[station], 6),
    }
    if len(found.tests) > 1:
        for at, test in enumerate(found.tests):
            columns[f"{at + 1}: {test.title} [kN m]"] = _cells(test.amplitude[station] / 1e3, 6)
    title = f"Equivalent amplitudes at {found.position[station]:.4g} m"
    short = [(int(row), 3) for row in np.flatnonzero(found.judged[station].round(3) < 1)]
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), marked=short)


def strain_table(found: Coverage, strain: SectionStrain) -> Table:
    columns = {
        "x [m]": _cells(strain.x, 3),
        "y [m]": _cells(strain.y, 3),
        "Direction [deg]": _cells(np.degrees(strain.angle), 1),
        "Needed [µm/m]": _cells(1e6 * strain.needed, 1),
        "All tests [µm/m]": _cells(1e6 * strain.test, 1),
        "Ratio": _cells(strain.ratio, 3),
    }
    title = f"Equivalent strain amplitudes at {found.position[strain.station]:.4g} m"
    note = "From the elastic centre, x is toward the leading edge and y toward the suction side."
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), note)


def strain_extremes(found: Coverage) -> Table:
    """One row for each station whose outline is known."""
    rows: list[list[Cell]] = []
    for each in found.strain:
        low, position = int(np.nanargmin(each.ratio)), float(found.position[each.station])
        sizes = _cells(1e6 * np.array([each.needed.max(), each.test.max()]), 0)
        worst = _cells(np.array([each.ratio[low], each.x[low], each.y[low]]), 3)
        rows.append([position, *sizes, *worst])
    headings = ["Position [m]", "Greatest needed [µm/m]", "Greatest in test [µm/m]", "Least ratio"]
    note = "From the elastic centre, x is toward the leading edge and y toward the suction side."
    title = "Equivalent strain amplitudes round the sections"
    return Table(title, [*headings, "at x [m]", "at y [m]"], rows, note)


def file_tables(found: Coverage) -> list[Table]:
    """Every station and direction in one table, and every point of the outlines in another."""
    parts = {"Coverage": [(at, station_table(found, at)) for at in range(found.position.size)]}
    parts["Strain"] = [(each.station, strain_table(found, each)) for each in found.strain]
    comments = (summary(found), basis(found), *found.assumptions, *found.warnings)
    return [
        Table(
            title,
            ["Position [m]", *tables[0][1].headings],
            [[float(found.position[at]), *row] for at, table in tables for row in table.rows],
            comments=comments,
        )
        for title, tables in parts.items()
        if tables
    ]


def choice_summary(choice: BiaxialChoice) -> str:
    before, after = choice.before, choice.after
    limits = f" The test is then at its limit for: {', '.join(choice.limits).lower()}."
    if np.allclose([v for _, v in before], [v for _, v in after], rtol=1e-6):
        return (
            f"No better drive was found for {choice.title}. It stays at {_drive_text(after)}, with "
            f"a least ratio of {after.least:.2f}.{limits * bool(choice.limits)}"
        )
    return (
        f"{choice.title} covers best at {_drive_text(after)}. It had {_drive_text(before)}. The "
        f"least ratio goes from {before.least:.2f} to {after.least:.2f}, and the greatest from "
        f"{before.most:.2f} to {after.most:.2f}.{limits * bool(choice.limits)}"
    )


def _drive_text(drive: Drive) -> str:
    flap, edge = (format_quantity(each, "m") for each in (drive.flap_tip, drive.edge_tip))
    phase = f"{np.degrees(drive.phase):.0f} deg"
    return f"a phase of {phase} and tip amplitudes of {flap} in flap and {edge} in edge"


def report_items(found: Coverage) -> Iterator[ReportItem]:
    yield Text(summary(found), "lead")
    yield Text(
        "The moment M_flap cos a + M_edge sin a is counted in service and in each test. The ratio "
        "is the equivalent amplitude of all the tests together over the needed one, and its m-th "
        f"power is the ratio of their damage. {basis(found)}"
    )
    yield from (Text(each, "warning") for each in found.warnings)
    yield CoverageFigure(f"{RATIO}, along the span and round the section", found)
    yield ratio_table(found)
    if found.strain:
        yield strain_extremes(found)
    yield Points("Coverage assumes", found.assumptions)
