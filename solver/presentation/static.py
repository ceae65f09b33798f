"""The sentences, tables and charts of a static test."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.core.units import DEGREE, format_quantity, percent, si_per
from solver.presentation.report import POSITION_AXIS, Chart, ChartCurve
from solver.presentation.table import Cell, Table
from solver.static.results import REACHED, LoadSteps, StaticResult
from solver.static.settings import Pull, StaticSettings, StaticTest

PULL_HEADINGS = (
    "Position [m]",
    "Force [kN]",
    "Anchor position [m]",
    "Anchor distance [m]",
    "Saddle mass [kg]",
)
_PULLED = {"down": "Down", "up": "Up", "sideways": "Sideways"}
_SIDES = ("suction side", "leading edge", "pressure side", "trailing edge")


def summary(result: StaticResult, reasons: Sequence[str] = ()) -> str:
    """`reasons` say which limit keeps a search from the target."""
    count = len(result.pulls)
    saddles = f"{count} saddle{'s' * (count != 1)}"
    if not count:
        return f'"{result.title}" has no pulls yet, so the blade carries only its own weight.'
    if result.violations:
        return " ".join([result.violations[0], *reasons])
    if result.overload is None:
        root = format_quantity(result.curve.moment[0], "kN m")
        tip = format_quantity(result.tip_deflection, "m")
        return f"With {saddles}, the root moment is {root} and the tip deflects by {tip}."
    stations = result.stations.position[np.array(result.required)]
    return (
        f"With {saddles}, the test reaches every target from {stations[0]:g} to "
        f"{stations[-1]:g} m, and the overload is at most {percent(max(result.overload, 0))}."
    )


def key_figures(result: StaticResult) -> list[tuple[str, str]]:
    figures = [] if result.overload is None else [("Overload", percent(result.overload))]
    figures += [
        ("Root moment", format_quantity(result.curve.moment[0], "kN m")),
        ("Tip deflection", format_quantity(result.tip_deflection, "m")),
    ]
    if result.pulls:
        figures += [
            ("Largest force", format_quantity(max(p.pull.force for p in result.pulls), "kN")),
            ("Longest travel", format_quantity(max(p.travel for p in result.pulls), "m", 3)),
        ]
    return figures


def factor_text(test: StaticTest) -> str:
    factors = test.factors
    if not factors.enabled:
        return "none"
    return (
        f"{factors.total:.4g} = {factors.variation:g} (blade-to-blade variation) × "
        f"{factors.consequence:g} (consequence of failure) × {factors.load:g} (loads)"
    )


def _side(degrees: float) -> str:
    quarter, rest = divmod(degrees % 360, 90)
    side, following = _SIDES[int(quarter)], _SIDES[int(quarter + 1) % 4]
    return f"line {rest:g} deg from the {side} toward the {following}" if rest else side


def set_up_facts(static: StaticSettings) -> list[tuple[str, str]]:
    test = static.test
    turn = {"down": 0, "up": 180, "sideways": -90 if test.inverted else 90}[test.pull]
    facts = [
        ("Direction", f"{test.degrees:g} deg, toward the {_side(test.degrees)}"),
        ("Pull", f"{_PULLED[test.pull]}, with the {_side(test.degrees + turn)} facing down"),
        ("Beam", "Planar, with large deflection" if static.planar else "Geometrically exact"),
    ]
    if test.cut is not None:
        facts.append(("Tip cut at", format_quantity(test.cut, "m")))
    if test.targets is not None:
        facts.append(("Targets", test.targets.source or "entered by hand"))
        facts.append(("Load factor", factor_text(test)))
    return facts


def root_reactions(result: StaticResult) -> list[tuple[str, str]]:
    """What the blade puts on the stand."""
    curve, (along, across, axial) = result.curve, result.root_force
    values = (
        ("Moment in the test's direction", curve.moment[0], "kN m"),
        ("Cross moment", curve.cross[0], "kN m"),
        ("Torsion", curve.torsion[0], "kN m"),
        ("Shear along the pull", along, "kN"),
        ("Shear across it", across, "kN"),
        ("Axial force, positive in tension", axial, "kN"),
    )
    return [
        (name, format_quantity(round(float(value), 3) + 0.0, unit)) for name, value, unit in values
    ]


def _pull_row(pull: Pull) -> list[Cell]:
    anchor = pull.position if pull.anchor_position is None else pull.anchor_position
    anchored = [None, None] if pull.anchor_distance is None else [anchor, pull.anchor_distance]
    return [pull.position, pull.force / 1e3, *anchored, pull.saddle_mass]


def pull_file_table(pulls: Sequence[Pull]) -> Table:
    """As `--pulls` reads it."""
    return Table("Pulls", PULL_HEADINGS, [*map(_pull_row, pulls)])


def pull_table(result: StaticResult) -> Table:
    headings = ("Saddle", *PULL_HEADINGS, "Cable angle [deg]", "Cable travel [m]", "Deflection [m]")
    rows = [
        [f"S{number}", *_pull_row(p.pull), round(p.cable_angle / DEGREE, 2), p.travel, p.deflection]
        for number, p in enumerate(result.pulls, 1)
    ]
    note = "The cable angle is from square to the bent blade. Deflections include the weight."
    return Table("Saddles and cables at full load", headings, rows, note)


def station_table(result: StaticResult) -> Table:
    at = result.stations
    table = Table("Moments at full load", ["Position [m]"], [[x] for x in at.position.tolist()])
    table = table.with_column("Test [kN m]", _rounded(at.moment / 1e3))
    marked = []
    if result.target is not None:
        excess: list[Cell] = [None] * at.position.size
        for row, ratio in zip(np.flatnonzero(result.required), result.ratios, strict=True):
            excess[row] = round(100 * (float(ratio) - 1), 2) + 0.0
            marked += [(int(row), 3)] * bool(ratio < REACHED)
        table = table.with_column("Target [kN m]", _rounded(result.target / 1e3))
        table = table.with_column("Over target [%]", excess)
    columns = {"Shear [kN]": at.shear / 1e3, "Deflection [m]": at.deflection}
    if np.abs(at.cross).max() > 1e-6 * np.abs(at.moment).max():
        columns |= {"Cross [kN m]": at.cross / 1e3, "Torsion [kN m]": at.torsion / 1e3}
    if result.target_cross is not None:
        columns["Cross in the load case [kN m]"] = result.target_cross / 1e3
    columns["Strain at 1 m [µm/m]"] = at.curvature * 1e6
    for heading, values in columns.items():
        table = table.with_column(heading, _rounded(values))
    if any(result.under_saddle):
        table = table.with_column("Note", ["under a saddle" * each for each in result.under_saddle])
    note = "The strain is that at 1 m from the neutral axis."
    return Table(table.title, table.headings, table.rows, note, marked)


def _rounded(values: np.ndarray) -> list[Cell]:
    """Without the round-off that stands for zero."""
    return list(np.where(np.abs(values) <= 1e-9 * np.abs(values).max(), 0.0, values).tolist())


_STEP_NOTE = (
    "A step is a share of each winch's full force. Deflections, travels and strains count from the "
    "blade with its saddles on and its cables slack."
)


def sheet_table(steps: LoadSteps) -> Table:
    rows: list[list[Cell]] = []
    for line in steps.lines:
        size, difference = si_per(line.unit), line.difference
        measured = None if line.measured is None else line.measured / size
        shown = None if difference is None else round(100 * difference, 2) + 0.0
        values = [line.expected / size, measured, shown, "check" * line.is_off]
        rows.append([round(100 * line.step, 6), line.channel, line.unit, *values])
    headings = ("Step [%]", "Channel", "Unit", "Expected", "Measured", "Difference [%]", "Note")
    marked = [(row, 4) for row, line in enumerate(steps.lines) if line.is_off]
    return Table("Load steps", headings, rows, _STEP_NOTE, marked, mixed_units=True)


def step_table(steps: LoadSteps, *, to_fill_in: bool = False) -> Table:
    """The expected values, with a column for each step, and perhaps an empty one beside it."""
    rows: dict[str, list[Cell]] = {}
    for line in steps.lines:
        row = rows.setdefault(line.channel, [f"{line.channel} [{line.unit}]"])
        row += [line.expected / si_per(line.unit), *[""] * to_fill_in]
    headings = ["Channel"]
    for share in dict.fromkeys(line.step for line in steps.lines):
        headings += [f"{100 * share:g} %", *["Measured"] * to_fill_in]
    title = "Expected values by load step"
    return Table(title, headings, [*rows.values()], _STEP_NOTE, mixed_units=True)


def charts(result: StaticResult) -> Iterator[Chart]:
    curve = result.curve
    moments = [ChartCurve("Test", curve.position, curve.moment / 1e3)]
    if result.target is not None:
        moments.append(
            ChartCurve("Target", result.stations.position, result.target / 1e3, "points", 1)
        )
    yield Chart("Test and target moment", POSITION_AXIS, "Moment [kN m]", moments)
    shear = [ChartCurve("Shear", curve.position, curve.shear / 1e3)]
    yield Chart("Shear force", POSITION_AXIS, "Shear force [kN]", shear)
