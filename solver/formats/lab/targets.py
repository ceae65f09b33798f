"""Target tables, range-mean-count lists and Markov matrices, as a customer sends them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.units import format_number
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.spectrum import Spectrum
from solver.fatigue.targets import DEFAULT_CYCLES, DEFAULT_EXPONENT, TargetTable
from solver.formats.lab.markov import corner_rows, direction_in, position_in, read_matrices
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.columns import POSITION, ColumnSpec, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.quantities import MOMENT, NUMBER, TEXT
from solver.formats.tables.reader import (
    ParsedTable,
    choose_grid,
    columns_named,
    matches_spec,
    read_grids,
    table_from,
)
from solver.formats.tables.text import Pasted, Source


def _moment(key: str, *names: str) -> ColumnSpec:
    return ColumnSpec(key, MOMENT, names, required=False, sign="non-negative", cyclic=True)


_MOMENTS = ("amplitude", *DIRECTIONS)
_BESIDE_POSITION = (
    _moment("amplitude", "moment", "target", "load", "del", "damage equivalent load"),
    *(_moment(direction, f"{direction} del") for direction in DIRECTIONS),
    *(ColumnSpec(key, MOMENT, required=False) for key in ("mean", "flap_mean", "edge_mean")),
    ColumnSpec("direction", TEXT, required=False),
    ColumnSpec(
        "cycles",
        NUMBER,
        ("count", "n", "neq", "number cycles", "cycles count", "cycles n"),
        False,
        "non-negative",
    ),
    ColumnSpec(
        "slope",
        NUMBER,
        ("m", "s n slope", "s n slope m", "exponent", "wohler exponent"),
        False,
        "positive",
    ),
    ColumnSpec("factor", NUMBER, ("factor included",), False, "positive"),
    ColumnSpec("positive_strength", MOMENT, ("tensile strength", "xt"), False),
    ColumnSpec("negative_strength", MOMENT, ("compressive strength", "xc"), False),
)
TARGET_TABLE = TableSpec("target table", (POSITION, *_BESIDE_POSITION), one_of=_MOMENTS)
_ONE_STATION = TableSpec("cycle list", _BESIDE_POSITION, one_of=_MOMENTS)

_NUMBER = r"(\d[\d,]*(?:\.\d+)?)(?:\s*(?:[eE]\+?|[x×*]\s*10\^|(\^))(\d{1,2}))?"
_MILLIONS = re.compile(r"(\d)\s*(?:(?i:millions?\b|mio\b\.?)|M(?= cycles))")
_STATED = {
    "cycles": rf"\bN[_ ]?(?:eq|ref|test)?\s*=\s*{_NUMBER}|{_NUMBER}\s+(?i:(?:load )?cycles)",
    "slope": rf"\b(?:m|[Ss]lope)\s*=\s*{_NUMBER}",
}


class TargetFile(NamedTuple):
    """`notes` say what was assumed, and `warnings` what looks wrong."""

    tables: dict[Direction, TargetTable]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def holds_targets(grid: CellGrid) -> bool:
    return bool(corner_rows(grid)) or matches_spec(grid, TARGET_TABLE) or _lists_one_station(grid)


def is_target_file(path: str | Path, options: ImportOptions = NO_OPTIONS) -> bool:
    try:
        return any(map(holds_targets, read_grids(path, options)))
    except InputError:
        return False


def read_targets(
    source: Source | Sequence[Source],
    direction: Direction | None = None,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
) -> TargetFile:
    """One file, or several that each hold some stations or one direction.

    Moments that name no direction are taken as `direction`; if that is None, as the sheet's or
    the file's name says, or else as flap. `length` turns span fractions into metres.
    """
    sources = [source] if isinstance(source, str | Path | Pasted) else source
    found = _TargetCollector(direction)
    for each in sources:
        grids = read_grids(each, options)
        fitting = [grid for grid in grids if holds_targets(grid)]
        if not fitting or not (len(fitting) == 1 or all(map(_is_labelled, fitting))):
            fitting = [choose_grid(grids, TARGET_TABLE)]
        for grid in fitting:
            found.add_grid(grid, options, length)
    name = Path(str(sources[0])).name
    return found.finish(name if len(sources) == 1 else f"{name} and {len(sources) - 1} more")


def _sheet_position(grid: CellGrid) -> float | None:
    return position_in(grid.sheet or Path(grid.file).stem)


def _lists_one_station(grid: CellGrid) -> bool:
    named = columns_named(grid, TARGET_TABLE)
    listed = "cycles" in named and "position" not in named and bool(named & set(_MOMENTS))
    return listed and _sheet_position(grid) is not None


def _is_labelled(grid: CellGrid) -> bool:
    """Whether a sheet is one part of the loads, as against one of several alternatives."""
    return bool(direction_in(grid.sheet or "") or corner_rows(grid) or _lists_one_station(grid))


class _TargetCollector:
    """What the files have given so far."""

    def __init__(self, direction: Direction | None) -> None:
        self.direction = direction
        self.tables: dict[Direction, TargetTable] = {}
        self.counted: dict[Direction, dict[float, list[Cycles]]] = defaultdict(dict)
        self.exponent: float | None = None
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def add_grid(self, grid: CellGrid, options: ImportOptions, length: float | None) -> None:
        if corner_rows(grid):
            for named, position, cycles in read_matrices(grid, options):
                self._add_cycles(named or self._unnamed(grid), position, cycles)
            return
        spec = _ONE_STATION if _lists_one_station(grid) else TARGET_TABLE
        table = table_from(grid, spec, options, length)
        self.notes += table.notes
        for direction, key, rows in self._parts(table):
            try:
                self._add_rows(table, direction, key, rows)
            except InputError as error:
                file = error.file or grid.file
                raise InputError(error.cause, file=file, place=error.place) from None

    def _unnamed(self, grid: CellGrid) -> Direction:
        in_sheet, in_name = direction_in(grid.sheet or ""), direction_in(Path(grid.file).stem)
        chosen = in_sheet or self.direction or in_name or "flap"
        if not in_sheet and in_name not in (None, chosen):
            self.warnings.append(f"{Path(grid.file).name} is taken as {chosen} despite its name.")
        elif not (in_sheet or self.direction or in_name):
            self.notes.append("The file gives no direction; flap is assumed.")
        return chosen

    def _parts(self, table: ParsedTable) -> Iterator[tuple[Direction, str, np.ndarray]]:
        """Each direction, with its column and its rows."""
        every = np.arange(len(table))
        if any(direction in table for direction in DIRECTIONS):
            yield from ((each, each, every) for each in DIRECTIONS if each in table)
        elif "direction" in table:
            named = [direction_in(text) for text in table.texts["direction"]]
            if None in named:
                raise table.error(named.index(None), "direction", "must be flap or edge")
            for each in filter(named.__contains__, DIRECTIONS):
                yield each, "amplitude", every[np.array(named) == each]
        else:
            yield self._unnamed(table.draft.grid), "amplitude", every

    def _add_rows(
        self, table: ParsedTable, direction: Direction, key: str, rows: np.ndarray
    ) -> None:
        whole = np.full(len(table), _sheet_position(table.draft.grid))
        rows = rows[np.argsort(table.numbers.get("position", whole)[rows], kind="stable")]
        column = {name: values[rows] for name, values in table.numbers.items()}
        position, counts = column.get("position", whole[rows]), column.get("cycles")
        mean = column.get(f"{direction}_mean", column.get("mean"))
        repeats = np.flatnonzero(np.diff(position) == 0)
        if counts is not None and (repeats.size or np.ptp(counts) or "position" not in table):
            self.exponent = _stated(table, rows, "slope") or self.exponent
            cycles = Cycles(2 * column[key], 0 * counts if mean is None else mean, counts)
            places, starts = np.unique(position, return_index=True)
            for place, *parts in zip(
                places, *(np.split(each, starts[1:]) for each in cycles), strict=True
            ):
                self._add_cycles(direction, float(place), Cycles(*parts))
            return
        if repeats.size:
            cause = f"{position[repeats[0]]:g} m is listed twice, and there is no count column"
            raise table.error(rows[repeats[0] + 1], "position", cause)
        if direction in self.tables:
            raise InputError(f"contains a second {direction} target table; open one at a time")
        self.tables[direction] = TargetTable(
            position=position,
            amplitude=column[key],
            mean=mean,
            cycles=self._or_assumed(_stated(table, rows, "cycles"), "N", DEFAULT_CYCLES),
            exponent=self._or_assumed(_stated(table, rows, "slope"), "m", DEFAULT_EXPONENT),
            factor=_stated(table, rows, "factor") or 1.0,
            source=Path(table.draft.grid.file).name,
            **{name: np.abs(column[name]) for name in column if name.endswith("strength")},
        )

    def _add_cycles(self, direction: Direction, position: float, cycles: Cycles) -> None:
        parts = self.counted[direction].setdefault(position, [])
        parts.append(cycles)
        if len(parts) == 2:
            self.warnings.append(
                f"Several sets of {direction} cycles at {position:g} m were added together."
            )

    def _or_assumed(self, stated: float | None, symbol: str, default: float) -> float:
        if stated is None:
            self.notes.append(f"The file gives no {symbol}; {format_number(default)} is assumed.")
        return default if stated is None else stated

    def finish(self, name: str) -> TargetFile:
        for direction, stations in self.counted.items():
            if direction in self.tables:
                raise InputError(f"has both a table and cycle counts for {direction}", file=name)
            exponent = self._or_assumed(self.exponent, "m", DEFAULT_EXPONENT)
            spectrum = Spectrum.of(
                list(stations), [join_cycles(each) for each in stations.values()]
            )
            source = f"cycle counts in {name}"
            self.tables[direction] = TargetTable.of_spectrum(
                spectrum, DEFAULT_CYCLES, exponent, source
            )
        return TargetFile(self.tables, tuple(dict.fromkeys(self.notes)), tuple(self.warnings))


def _stated(table: ParsedTable, rows: np.ndarray, key: str) -> float | None:
    """A value that holds for the whole table: from its column, or from a title or heading."""
    if key in table:
        values = table[key][rows]
        if np.ptp(values):
            cause = f"the {key} must be the same at every station"
            raise table.error(rows[np.argmax(values != values[0])], key, cause)
        return float(values[0])
    grid, headings = table.draft.grid, table.draft.header.headings
    texts = [*(grid.raw or table.remarks), *(heading.text for heading in headings)]
    text = _MILLIONS.sub(lambda said: f"{said[1]}e6", "\n".join(texts))
    found = re.search(_STATED[key], text) if key in _STATED else None
    if found is None:
        return None
    digits, caret, power = found.groups()[:3] if found[1] else found.groups()[3:]
    digits = digits.rstrip(",")
    if not re.fullmatch(r"\d{1,3}(,\d{3})+|\d+([.,]\d+)?", digits):
        return None
    base = float(digits.replace(",", "" if re.search(r",\d{3}", digits) else "."))
    return base ** int(power) if caret and base <= 10 else base * 10.0 ** int(power or 0)
