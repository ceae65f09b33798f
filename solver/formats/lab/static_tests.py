"""The tables of a static test: pulls, strain gauges and measured load steps."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, errors_in_file
from solver.core.units import GRAVITY, format_quantity, si_per
from solver.formats.imported import Imported
from solver.formats.options import ImportOptions
from solver.formats.tables.account import account_for
from solver.formats.tables.columns import ANY_POSITION, ColumnSpec, TableSpec
from solver.formats.tables.concerns import Concern
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.header import find_header
from solver.formats.tables.positions import from_root
from solver.formats.tables.quantities import FORCE, LENGTH, MASS, NUMBER, TEXT, Quantity
from solver.formats.tables.reader import choose_grid, read_grids, table_from
from solver.formats.tables.text import Source
from solver.project.project import Project
from solver.static.results import SheetLine
from solver.static.settings import MAX_SADDLES, Pull, Reading, StrainGauge

Row = TypeVar("Row")
_BLANK = math.nan
_PAGE = "Static test"
_ANCHOR = re.compile(r"anchor|winch|anker|winde|spil|锚|绞车", re.IGNORECASE)
_DISTANCE = re.compile(r"dist|a[bf]stand|depth|height|offset|距", re.IGNORECASE)
_WINCH_FORCE = Quantity(
    "force", {**FORCE.units, "daN": 10.0, "kgf": GRAVITY, "tf": 1e3 * GRAVITY, "t": 1e3 * GRAVITY}
)
_FORCE_NAMES = (
    *("cable force", "pull", "pull force", "winch force", "load", "f"),
    *("kraft", "zugkraft", "seilkraft", "last", "trækkraft", "力", "拉力", "加载力"),
)
_SADDLE_NAMES = ("mass", "sattelmasse", "lastrahmenmasse", "sadelmasse", "夹具质量")

PULLS = TableSpec(
    "table of pulls",
    (
        ColumnSpec(
            "position",
            ANY_POSITION.quantity,
            (*ANY_POSITION.names, "saddle position"),
            sign="non-negative",
            implied=ANY_POSITION.implied,
            weak_names=ANY_POSITION.weak_names,
            excluded=("anchor", "winch", "ankerposition", "ankerabstand"),
        ),
        ColumnSpec("force", _WINCH_FORCE, _FORCE_NAMES, sign="non-negative"),
        ColumnSpec("anchor_position", LENGTH, ("winch position",), False, blank=_BLANK),
        ColumnSpec("anchor_distance", LENGTH, ("winch distance",), False, blank=_BLANK),
        ColumnSpec("saddle_mass", MASS, _SADDLE_NAMES, False, "non-negative", blank=0.0),
    ),
    harmless=("cable angle", "cable travel", "deflection"),
)
GAUGES = TableSpec(
    "table of strain gauges",
    (
        ColumnSpec("name", TEXT, ("gauge", "channel")),
        ANY_POSITION,
        ColumnSpec("to_suction", LENGTH, ("suction side", "to suction side"), False, blank=0.0),
        ColumnSpec("to_leading", LENGTH, ("leading edge", "to leading edge"), False, blank=0.0),
    ),
    one_of=("to_suction", "to_leading"),
)
READINGS = TableSpec(
    "load-step sheet",
    (
        ColumnSpec("step", NUMBER, ("load step",), sign="positive"),
        ColumnSpec("channel", TEXT, ("name",)),
        ColumnSpec("unit", TEXT, (), False),
        ColumnSpec("measured", NUMBER, ("value", "reading"), blank=_BLANK),
    ),
    harmless=("expected", "difference"),
)
SPECS = (PULLS, GAUGES, READINGS)


class TableImport:
    """One table of a file, and the import that it becomes."""

    def __init__(
        self, source: Source, spec: TableSpec, options: ImportOptions, project: Project
    ) -> None:
        length = project.blade.length if project.blade else None
        grid = choose_grid(read_grids(source, options), spec, options)
        if spec is PULLS:
            options = options.replace(columns=_anchor_columns(grid) | options.columns)
        self.table = table = table_from(grid, spec, options, length)
        self.found = Imported(spec.name.capitalize(), str(source), page=_PAGE)
        self.found.assumed += table.notes
        self.found.warnings += table.warnings
        self._sheets = read_grids(source, options.replace(sheet=None))
        self._regions, self._project = table.regions, project
        if "position" in table:
            stations = from_root(table, length, project.turbine.hub_radius)
            self.position: Floats = stations.position
            self.found.assumed += stations.notes
            self.found.warnings += stations.warnings
            self._regions += stations.regions

    def rows(self, make: Callable[..., Row], key: str) -> list[Row]:
        """`make` is called with each row's values, and its error is placed at the row's `key`."""
        table, made = self.table, []
        columns: dict[str, Any] = {name: each.tolist() for name, each in table.numbers.items()}
        columns |= {**table.texts, "position": self.position.tolist()}
        for row in range(len(table)):
            values = {name: cells[row] for name, cells in columns.items()}
            try:
                made.append(make(**{k: v for k, v in values.items() if v == v}))
            except InputError as error:
                raise table.error(row, key, str(error)) from error
        return made

    def finish(self, matter: Iterable[Concern], name: str, **changes: Any) -> Imported:
        """`changes` are to the chosen test, or to all tests if they are the `gauges`."""
        found, static = self.found, self._project.static
        with errors_in_file(found.file):
            if "gauges" in changes:
                found.changes["static"] = static.replace(**changes)
            else:
                found.changes["static"] = static = static.with_test(static.test.replace(**changes))
                origin = self.table.origin(next(iter(self.table.draft.indices)))
                found.origins[f"static.tests:{static.test.title}, {name}"] = origin.replace(
                    place=""
                )
        found.add_account(account_for(self._sheets, self._regions, matter))
        # These describe the reading, and are no assumptions that the project should carry.
        found.read, found.assumed = [*found.read, *found.assumed], []
        return found


def _anchor_columns(grid: CellGrid) -> dict[str, str]:
    """Elsewhere a distance is a position, so the vocabulary cannot tell these two apart."""
    found = dict.fromkeys(("anchor_position", "anchor_distance"), "none")
    for number, heading in enumerate(find_header(grid, PULLS).headings, 1):
        if _ANCHOR.search(heading.name) and heading.unit and LENGTH.parse(heading.unit):
            key = "anchor_distance" if _DISTANCE.search(heading.name) else "anchor_position"
            if found[key] != "none":
                return {}
            found[key] = str(number)
    return found if set(found.values()) != {"none"} else {}


def import_pulls(source: Source, options: ImportOptions, project: Project) -> Imported:
    reading = TableImport(source, PULLS, options, project)
    if len(reading.table) > MAX_SADDLES:
        raise reading.table.error(MAX_SADDLES, "position", f"at most {MAX_SADDLES} pulls are taken")
    pulls = sorted(reading.rows(Pull, "position"), key=lambda each: each.position)
    reading.found.read += [
        f"{format_quantity(each.force, 'kN')} at {each.position:g} m"
        + (f", anchored {each.anchor_distance:g} m away." if each.anchor_distance else ".")
        for each in pulls
    ]
    matter: tuple[Concern, ...] = ("mass", "load", "position", "count", "scale")
    return reading.finish(matter, "pulls", pulls=tuple(pulls))


def import_gauges(source: Source, options: ImportOptions, project: Project) -> Imported:
    reading = TableImport(source, GAUGES, options, project)
    gauges = tuple(reading.rows(StrainGauge, "name"))
    reading.found.read.append(f"{len(gauges)} strain gauges.")
    return reading.finish(("position", "scale"), "gauges", gauges=gauges)


def import_readings(
    source: Source,
    options: ImportOptions,
    project: Project,
    line_of: Callable[[float, str], SheetLine | None],
) -> Imported:
    """A load-step sheet with its measured column filled in, in the sheet's own units."""
    reading = TableImport(source, READINGS, options, project)
    table, read = reading.table, dict[tuple[float, str], Reading]()
    in_percent = table["step"].max() > 2
    for row in np.flatnonzero(np.isfinite(table["measured"])).tolist():
        step, channel = table["step"][row] / (100 if in_percent else 1), table.texts["channel"][row]
        if (line := line_of(float(step), channel)) is None:
            cause = f'the load-step sheet has no "{channel}" at {100 * step:g} %'
            raise table.error(row, "channel", cause)
        unit = table.texts["unit"][row] if "unit" in table else ""
        if unit and unit.replace("u", "µ").replace("μ", "µ") != line.unit:
            raise table.error(row, "unit", f"must be {line.unit}, as in the load-step sheet")
        if (line.step, line.channel) in read:
            raise table.error(row, "channel", f"is given twice at {100 * step:g} %")
        value = float(table["measured"][row]) * si_per(line.unit)
        read[line.step, line.channel] = project.static.test.reading(line.step, line.channel, value)
    if not read:
        raise InputError("has no measured value", file=reading.found.file)
    reading.found.read.append(f"{len(read)} measured values.")
    kept = [each for each in project.static.test.readings if (each.step, each.channel) not in read]
    return reading.finish((), "measured values", readings=(*kept, *read.values()))
