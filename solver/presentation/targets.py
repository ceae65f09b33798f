"""The targets of a fatigue test, in words and tables."""

import re
from collections.abc import Mapping

from solver.blade.modes import Direction
from solver.core.provenance import Origins, is_within
from solver.core.units import format_number, format_quantity
from solver.fatigue.lifetime import LifetimeLoads
from solver.fatigue.targets import TargetTable
from solver.presentation.assumptions import origin_text
from solver.presentation.table import Cell, Table
from solver.project.project import Project

_SYMBOLS = {"cycles": "N", "exponent": "m"}


def stale_text(direction: Direction) -> str:
    return f"The {direction} targets are stale: their inputs have changed. Compute them again."


def factor_text(project: Project, table: TargetTable) -> str:
    """The factors in a test table, each by name."""
    if not project.targets.factors.enabled:
        return "none applied" if table.factor == 1 else f"{table.factor:.4g}, included in the table"
    named = project.targets.factors.named(table.cycles)
    parts = [f"{value:.4g} ({name.lower()})" for name, value in named.items() if value != 1]
    return f"{' × '.join(parts)} = {table.factor:.4g}" if parts else "1"


def target_origins(project: Project, direction: Direction) -> dict[str, str]:
    """The origins of the `amplitude`, `direction`, `cycles` and `exponent` of an imported table."""
    path = f"targets.{direction}"
    if f"{path}:direction" not in project.provenance.origins:
        return {}
    names = (".amplitude", ":direction", ".cycles", ".exponent")
    return {name[1:]: origin_text(project.origin(path + name)) for name in names}


def source_text(project: Project, direction: Direction) -> str:
    """The source of a table, with the cells of its moments where those are known."""
    table = project.targets.given(direction)
    source = target_origins(project, direction).get("amplitude") or (table and table.source)
    return f"Source: {source}" if source else ""


def open_assumptions(project: Project, direction: Direction) -> list[str]:
    """What has been assumed about one direction's load, and has not been confirmed."""
    return [origin.note for origin in _open_origins(project, direction).values()]


def _open_origins(project: Project, direction: Direction) -> Origins:
    return {
        name: origin
        for name, origin in project.provenance.origins.items()
        if is_within(name, f"targets.{direction}") and origin.sets_load and not origin.confirmed
    }


def target_summary(table: TargetTable, direction: Direction) -> str:
    where = "the root" if table.position[0] == 0 else format_quantity(table.position[0], "m")
    return (
        f"The {direction} test must reach an amplitude of "
        f"{format_quantity(table.amplitude[0], 'kN m')} at {where} for "
        f"{format_number(table.cycles)} cycles."
    )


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


def target_file_table(
    tables: Mapping[Direction, TargetTable], project: Project | None = None
) -> Table:
    """Targets with all that is needed to read them again, and what `project` has only assumed."""
    assumed = {each: _assumed_names(project, each) if project else "" for each in tables}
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
            rows[-1] += [assumed[direction]] * any(assumed.values())
    headings += ["note"] * any(assumed.values())
    return Table("Targets", [text for text in headings if means or "mean" not in text], rows)


def _assumed_names(project: Project, direction: Direction) -> str:
    names = (re.split(r"[.:]", name, maxsplit=2)[-1] for name in _open_origins(project, direction))
    listed = " and ".join(_SYMBOLS.get(name, name) for name in names)
    return f"assumed: {listed}" if listed else ""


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
