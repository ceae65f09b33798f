"""Target tables, range-mean-count lists and Markov matrices, as a customer sends them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError, errors_in_file
from solver.core.provenance import Origins
from solver.fatigue.targets import TargetTable
from solver.formats.lab.loads.account import account_of, open_notes
from solver.formats.lab.loads.assembly import assembled
from solver.formats.lab.loads.bounds import Rewritten, without_bounds
from solver.formats.lab.loads.columns import MOMENTS, ONE_STATION, by_slope, count_columns
from solver.formats.lab.loads.columns import TARGET_TABLE as TARGET_TABLE
from solver.formats.lab.loads.intervals import rejoined
from solver.formats.lab.loads.notes import FACTOR, Note, measures_in, names_of, notes_of
from solver.formats.lab.loads.reading import Loads, Reading
from solver.formats.lab.loads.subheadings import with_subheadings
from solver.formats.lab.loads.table import read_table_loads
from solver.formats.lab.loads.wide import station_columns, with_station_headings
from solver.formats.lab.markov import corners, read_matrices, with_corner_cells
from solver.formats.lab.names import direction_in, stations_in
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.account import FileAccount
from solver.formats.tables.blocks import table_title, tables_in
from solver.formats.tables.choosing import shown_first, split_tables, which_table
from solver.formats.tables.columns import match_columns
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.header import find_header
from solver.formats.tables.numbers import is_number
from solver.formats.tables.reader import (
    choose_grid,
    columns_named,
    fitting_tables,
    matches_spec,
    read_grids,
)
from solver.formats.tables.text import Pasted, Source

_NOTE_ROWS = 60
"""A longer sheet or table is data of some other kind, not notes on the loads."""


class TargetFile(NamedTuple):
    """`notes` say how the files were read and what was assumed, and `warnings` what looks wrong.

    `origins` are by path in the project, and `used` are the options that had an effect.
    """

    tables: dict[Direction, TargetTable]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    origins: Origins
    accounts: tuple[FileAccount, ...]
    used: frozenset[str]


def holds_targets(grid: CellGrid) -> bool:
    with suppress(InputError):
        grid = _prepared(_mended(grid), NO_OPTIONS).sheet
        if "position" in columns_named(grid, TARGET_TABLE):
            headings = find_header(grid, TARGET_TABLE).headings
            return bool(matches_spec(grid, TARGET_TABLE) or by_slope(headings) or corners(grid))
    return _lists_one_station(grid) or bool(corners(grid))


def is_target_file(path: str | Path, options: ImportOptions = NO_OPTIONS) -> bool:
    try:
        sheets = read_grids(path, options)
        tables = split_tables(sheets, options)
        return any(map(holds_targets, (*sheets, *tables))) or bool(
            fitting_tables(sheets, TARGET_TABLE)
        )
    except InputError:
        return False


def read_targets(
    source: Source | Sequence[Source],
    direction: Direction | None = None,
    options: ImportOptions = NO_OPTIONS,
    length: float | None = None,
    hub_radius: float | None = None,
    fallback: Direction = "flap",
) -> TargetFile:
    """One file, or several that each hold some stations or one direction.

    Moments whose file names no direction are taken as `direction`; if that is None, as the file's
    name says, or else they are assumed to be `fallback`. `length` and `hub_radius` are the blade's.
    """
    sources = [source] if isinstance(source, str | Path | Pasted) else source
    reading = Reading(options, direction or options.direction, fallback, length, hub_radius)
    loads: list[Loads] = []
    files = []
    for each in sources:
        reading.regions = []
        with errors_in_file(str(each)):
            sheets = [_mended(sheet) for sheet in read_grids(each, options.replace(sheet=None))]
            found = list(_loads_in(each, sheets, reading))
        files.append((sheets, reading.regions, found))
        loads += found
    name = Path(str(sources[0])).name
    name += f" and {len(sources) - 1} more" * (len(sources) > 1)
    with errors_in_file(str(sources[0]) if len(sources) == 1 else name):
        tables, origins = assembled(loads, name, reading)
    accounts = tuple(account_of(*file, origins) for file in files)
    for account, (_, _, read) in zip(accounts, files, strict=True):
        origins |= open_notes(account, read, origins)
    assumed = [origin.note for origin in origins.values() if origin.note]
    notes, warnings = (
        tuple(dict.fromkeys(each)) for each in (reading.notes + assumed, reading.warnings)
    )
    return TargetFile(tables, notes, warnings, origins, accounts, frozenset(reading.used))


def _mended(sheet: CellGrid) -> CellGrid:
    """With the cells that splitting a text has cut in two or lost."""
    return with_corner_cells(rejoined(sheet))


def _prepared(sheet: CellGrid, options: ImportOptions) -> Rewritten:
    """With headings and values in a form that the table engine reads."""
    headed = with_subheadings(with_station_headings(sheet))
    found = without_bounds(headed.sheet, options)
    return found._replace(regions=[*headed.regions, *found.regions])


def _loads_in(source: Source, sheets: list[CellGrid], reading: Reading) -> Iterator[Loads]:
    options = reading.options
    prepared = [_prepared(sheet, options) for sheet in sheets]
    sheets = [each.sheet for each in prepared]
    by_name = {sheet.sheet: sheet for sheet in sheets}
    chosen = sheets
    if options.sheet and sheets[0].sheet:
        chosen = [by_name[sheet.sheet] for sheet in read_grids(source, options)]
    with_matrices = [sheet for sheet in shown_first(chosen) if corners(sheet)]
    others = [sheet for sheet in chosen if sheet not in with_matrices]
    tables = _tables(others, options, needed=not with_matrices)
    for each in prepared:
        if any(table.sheet == each.sheet.sheet for table in tables):
            reading.notes += each.notes
            reading.regions += each.regions
    general = list(_general_notes(sheets, [*with_matrices, *tables]))
    for sheet in with_matrices:
        yield from read_matrices(sheet, general, reading)
    for grid in tables:
        is_list = _lists_one_station(grid, options)
        spec = ONE_STATION if is_list else TARGET_TABLE
        yield from read_table_loads(by_name[grid.sheet], grid, spec, general, reading)


def _tables(sheets: list[CellGrid], options: ImportOptions, needed: bool) -> list[CellGrid]:
    """The tables that are parts of the loads. Among alternatives, the user has to choose."""
    if not sheets:
        return []
    lists = [
        t for t in shown_first(split_tables(sheets, options)) if _lists_one_station(t, options)
    ]
    fitting = fitting_tables(sheets, TARGET_TABLE, options)
    fitting = [table for table in fitting if not _is_blade(table)] or fitting * needed
    if not needed:  # A table beside matrices may be their summary, which is then left over.
        return lists
    if not (fitting or lists):
        return [choose_grid(sheets, TARGET_TABLE, options)]
    named = [_directions_named(table) for table in fitting]
    said = [direction for each in named for direction in each]
    if len(fitting) > 1 and not (all(named) and len(said) == len(set(said))):
        raise which_table(fitting, "a target table")
    listed = {direction for table in lists for direction in _directions_named(table)}
    if fitting and lists and not (all(named) and listed.isdisjoint(said)):
        raise which_table([*fitting, *lists], "the loads")
    return [*fitting, *lists]


def _is_blade(table: CellGrid) -> bool:
    headings = find_header(table, TARGET_TABLE).headings
    moments = match_columns(TARGET_TABLE, headings)
    return not any(
        headings[at].unit or headings[at].measure for k in MOMENTS for at in moments.get(k, ())
    )


def _directions_named(table: CellGrid) -> set[Direction]:
    columns = columns_named(table, TARGET_TABLE)
    if named := {each for each in DIRECTIONS if each in columns}:
        return named
    above = range(find_header(table, TARGET_TABLE).row or 0)
    texts = [table_title(table), *(table.remark(row).text for row in above[:20]), table.sheet or ""]
    return set(next(([found] for text in texts if (found := direction_in(text))), []))


def _lists_one_station(grid: CellGrid, options: ImportOptions = NO_OPTIONS) -> bool:
    """Moments and counts, with no column that could be their position."""
    try:
        header = find_header(
            grid, TARGET_TABLE if matches_spec(grid, TARGET_TABLE) else ONE_STATION
        )
    except InputError:
        return False
    named = match_columns(TARGET_TABLE, header.headings)
    counts = {*count_columns(header.headings), *named.get("cycles", named.get("occurrences", ()))}
    if "position" in named or "position" in options.columns:
        return False
    if station_columns(header.headings):
        return True
    counts.update(*(named.get(f"{side}_cycles", ()) for side in DIRECTIONS))
    if not (counts and named.keys() & set(MOMENTS)):
        return False
    known = counts.union(*named.values())
    texts = [grid.remark(row).text for row in range(min(header.row or 0, 20))]
    placed = any(map(stations_in, (*texts, *(name.text for name in names_of(grid)))))
    return placed or options.station is not None or len(known) == len(header.headings)


def _general_notes(sheets: Sequence[CellGrid], read: Sequence[CellGrid]) -> Iterator[Note]:
    """What a cover sheet, or a small table of parameters, says about the loads."""
    for sheet in sheets:
        if sheet.hidden.sheet or sheet in read:
            continue
        tables = tables_in(sheet)
        apart = [t for t in tables if len(t.rows) <= _NOTE_ROWS and not _has_stations(t)]
        if len(apart) < len(tables) and all(table.sheet != sheet.sheet for table in read):
            continue
        for table in apart:
            for note in notes_of(sheet, map(table.remark, range(len(table.rows)))):
                said = any(not each.is_guess for each in note.statements)
                if said or measures_in(note.text) or FACTOR.search(note.text):
                    yield note


def _has_stations(table: CellGrid) -> bool:
    return (
        "position" in columns_named(table, TARGET_TABLE)
        or holds_targets(table)
        or _is_numeric(table)
    )


def _is_numeric(table: CellGrid) -> bool:
    return sum(sum(map(is_number, row)) > 1 for row in table.rows) > 4
