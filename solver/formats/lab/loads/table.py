"""One target table or range-mean-count list, as the loads of each direction in it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.provenance import Origin, Origins
from solver.fatigue.cycles import Cycles
from solver.formats.lab.loads import meaning
from solver.formats.lab.loads.basis import stated
from solver.formats.lab.loads.columns import MOMENTS, ONE_STATION, parse_loads
from solver.formats.lab.loads.counts import listed_counts
from solver.formats.lab.loads.doubts import check_comments, check_heading
from solver.formats.lab.loads.notes import (
    FACTOR,
    HALF_CYCLES,
    PROVISIONAL,
    Note,
    names_of,
    note_at,
    notes_of,
)
from solver.formats.lab.loads.reading import Context, Loads, Reading, guessed_from
from solver.formats.lab.loads.repeats import RepeatedRows
from solver.formats.lab.loads.wide import station_columns
from solver.formats.lab.names import direction_in
from solver.formats.tables.account import Region
from solver.formats.tables.columns import ColumnSpec, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.header import find_header
from solver.formats.tables.numbers import is_value, shown, to_number
from solver.formats.tables.parsed import ColumnUse, ParsedTable
from solver.formats.tables.positions import from_root
from solver.formats.tables.quantities import MOMENT
from solver.formats.tables.reader import read_column

_AS_STATED = {"cycles": "N", "slope": "m", "factor": "load factor included"}
_ALSO_A_TARGET = re.compile(
    r"(?i)target|test|factor|incl|ziel|soll|prüf|faktor|inkl|目标|试验|系数"
)


def read_table_loads(
    sheet: CellGrid, grid: CellGrid, spec: TableSpec, general: Sequence[Note], reading: Reading
) -> Iterator[Loads]:
    """`grid` is one table of the `sheet`, and `general` are the notes that stand apart from it."""
    across = station_columns(find_header(grid, spec).headings) if spec is ONE_STATION else {}
    if not across:
        yield from _loads(sheet, parse_loads(grid, spec, reading), (), general, reading)
    for at, key in across.items():
        sided = (f"{side}{name}" for side in DIRECTIONS for name in ("", "_cycles"))
        columns = dict.fromkeys(sided, "none") | reading.options.columns | {key: str(at + 1)}
        told = replace(reading, options=reading.options.replace(columns=columns))
        table = parse_loads(grid, spec, told)
        yield from _loads(
            sheet, table, [note_at(table, at, table.heading(key).text)], general, reading
        )


def _loads(
    sheet: CellGrid,
    table: ParsedTable,
    station: Sequence[Note],
    general: Sequence[Note],
    reading: Reading,
) -> Iterator[Loads]:
    """`station` is the heading of the one column that is read, if each station has its own."""
    grid = table.draft.grid
    reading.notes += table.notes
    reading.warnings += table.warnings
    above = [""] * grid.first_column + [heading.text for heading in table.draft.header.headings]
    titles = notes_of(sheet, (each for each in table.titles if not each.shared), above)
    shared = notes_of(sheet, (each for each in table.titles if each.shared))
    parts = list(_parts(table))
    context = Context(
        grid.file,
        titles=(*titles, *_comments(table)),
        general=(*shared, *general),
        names=tuple(names_of(grid)),
        is_shared=len(parts) > 1 or sum(map(_holds_moments, table.columns)) > 1,
    )
    if station:
        context = replace(
            context, titles=tuple(station), general=(*context.titles, *context.general)
        )
    position, origins = _positions(table, context, reading)
    kept: set[int] = set()
    for named, key, rows, origin in parts:
        heading = note_at(table, table.draft.indices[key], table.heading(key).text)
        own = replace(context, own=(heading,))
        direction, origin = (named, origin) if named else meaning.direction_of(own, reading)
        rows = rows[np.argsort(position[rows], kind="stable")]
        found = Loads(direction, own, position, origins | {":direction": origin})
        kept.update(_fill(found, _for_side(table, direction), key, rows, reading).tolist())
        yield found
    reading.regions += _regions(table, kept)


def _for_side(table: ParsedTable, direction: Direction) -> ParsedTable:
    """With the direction's own cycles and slope as those of the table."""
    own = {
        key: f"{direction}_{key}" for key in ("cycles", "slope") if f"{direction}_{key}" in table
    }
    indices = {name: at for name, at in table.draft.indices.items() if name not in own.values()}
    indices |= {key: table.draft.indices[name] for key, name in own.items()}
    numbers = {**table.numbers, **{key: table[name] for key, name in own.items()}}
    return replace(table, draft=replace(table.draft, indices=indices), numbers=numbers)


def _regions(table: ParsedTable, kept: Collection[int]) -> Iterator[Region]:
    """The table's account, in which the rows that repeat a station may not all have been used."""
    grid = table.draft.grid
    left = [row for at, row in enumerate(table.rows) if at not in kept]
    lines, columns = grid.in_file(left, [use.number for use in table.columns])
    for region in table.regions:
        if left and region.role == "used" and type(grid) is CellGrid:
            region = replace(region, lines=sorted({*region.lines} - {*lines}))
        yield region
    if left:
        label, place = f"{len(left)} of its rows", grid.place_in_file(lines, columns)
        yield Region(grid.sheet, lines, columns, "unused", label, place, "table")


def _holds_moments(use: ColumnUse) -> bool:
    return use.key in MOMENTS or (use.key is None and MOMENT.parse(use.unit or "") is not None)


def _comments(table: ParsedTable) -> Iterator[Note]:
    """The remarks in a column of text that state a value, or mark one as assumed."""
    for use in table.unused_columns:
        cells = {c: row for row, c in enumerate(table.cells(use.number)[:100]) if not is_value(c)}
        notes = (note_at(table, use.number, str(text), row) for text, row in cells.items() if text)
        yield from (
            n for n in notes if PROVISIONAL.search(n.text) or ("=" in n.text and n.statements)
        )


def _parts(table: ParsedTable) -> Iterator[tuple[Direction | None, str, np.ndarray, Origin]]:
    """Each direction, if a column names it, with its column, its rows and where it is named."""
    every = np.arange(len(table))
    for each in DIRECTIONS:
        if each in table:
            note = note_at(table, table.draft.indices[each], "")
            yield each, each, every, Origin(kind="file", file=note.file, place=note.place)
    if any(each in table for each in DIRECTIONS):
        return
    counted = [each for each in DIRECTIONS if f"{each}_cycles" in table]
    is_list = "position" not in table or np.unique(table["position"]).size < len(table)
    if counted and is_list and "direction" not in table and "cycles" not in table:
        for each in counted:
            note = note_at(table, table.draft.indices[f"{each}_cycles"], "")
            yield each, "amplitude", every, Origin(kind="file", file=note.file, place=note.place)
        return
    for use in sorted(table.columns, key=lambda use: use.key != "direction"):
        cells = table.cells(use.number) if use.key in ("direction", None) else []
        if not cells or not (use.key or direction_in(str(cells[0]))):
            continue
        named = [direction_in(shown(cell)) for cell in cells]
        if use.key and not all(is_value(cell) for cell in cells):
            named = _filled_down(named, cells)
            if None in named:
                raise table.error(named.index(None), "direction", "must be flap or edge")
        elif use.key:
            cause = "must be flap or edge; give --column direction=none to choose among the rows"
            raise table.error(0, "direction", cause)
        if None not in named:
            for each in filter(named.__contains__, DIRECTIONS):
                rows = every[np.array(named) == each]
                note = note_at(table, use.number, "", rows[0])
                yield each, "amplitude", rows, Origin(kind="file", file=note.file, place=note.place)
            return
    yield None, "amplitude", every, Origin(kind="default")


def _filled_down(named: list[Direction | None], cells: Sequence[object]) -> list[Direction | None]:
    """A merged cell names the direction only in its first row."""
    for row in range(1, len(named)):
        named[row] = named[row - 1] if cells[row] == "" else named[row]
    return named


def _positions(table: ParsedTable, context: Context, reading: Reading) -> tuple[Floats, Origins]:
    if "position" not in table:
        position, origins = meaning.position_of(context, reading, "the cycle list")
        return np.full(len(table), position), origins
    stations = from_root(table, reading.length, reading.hub_radius)
    reading.notes += stations.notes
    reading.warnings += stations.warnings
    reading.regions += stations.regions
    return stations.position, {".position": table.origin("position")}


def _fill(
    found: Loads, table: ParsedTable, key: str, rows: np.ndarray, reading: Reading
) -> np.ndarray:
    """Give `found` the values of one column of moments, and return the rows that were used."""
    amplitude = _amplitudes(found, table, key, reading)
    mean_key = next((name for name in (f"{found.direction}_mean", "mean") if name in table), None)
    mean = table[mean_key] if mean_key else 0 * amplitude
    repeated = RepeatedRows(table, rows, found.position, amplitude, mean)
    rows, are_counted = repeated.meant(found.context, reading)
    found.origins[".amplitude"] = table.origin(key)
    if mean_key == "mean" and all(each in table for each in DIRECTIONS):
        note = note_at(table, table.draft.indices["mean"], table.heading("mean").text)
        sentence = f"{note.quoted} is taken as the mean load of both flap and edge."
        found.origins[":shared-mean"] = guessed_from(note, sentence)
    constants = _constants(table, rows, skip="cycles" if are_counted else None)
    found.context = replace(found.context, own=(*found.context.own, *constants))
    _check_rivals(found, table, key, amplitude)
    check_heading(found, table, key)
    check_comments(found, table, key, rows.tolist())
    found.position = found.position[rows]
    if are_counted:
        counts = listed_counts(found, table, rows, amplitude[rows], reading)
        found.position, starts = np.unique(found.position, return_index=True)
        parts = (np.split(each, starts[1:]) for each in (2 * amplitude[rows], mean[rows], counts))
        found.cycles = [Cycles(*station) for station in zip(*parts, strict=True)]
        return rows
    found.columns["amplitude"] = amplitude[rows]
    columns = {name: name for name in table.numbers if name.endswith("strength")}
    for name, column in (columns | ({"mean": mean_key} if mean_key else {})).items():
        values = table[column][rows]
        found.columns[name] = values if name == "mean" else np.abs(values)
        found.origins[f".{name}"] = table.origin(column)
    return rows


def _amplitudes(found: Loads, table: ParsedTable, key: str, reading: Reading) -> Floats:
    """The table has halved a column only if its own heading says range."""
    headed = table.heading(key).measure
    if (said := meaning.measure_of(headed, found.context, reading)) is None:
        question = f"{table.draft.describe(key)} is not labelled as a range or an amplitude"
        raise table.draft.ask(question, "--moments range or --moments amplitude", key)
    measure, found.origins[":measure"] = said
    halved = f"{table.draft.describe(key)} contains ranges, which are halved to give amplitudes."
    reading.notes[:] = [note for note in reading.notes if note != halved]
    reading.notes += [halved] * (measure == "range")
    return table[key] * (2 if headed == "range" else 1) / (2 if measure == "range" else 1)


def _constants(table: ParsedTable, rows: np.ndarray, skip: str | None) -> Iterator[Note]:
    """A column that holds one value, as the statement `heading = value`."""
    for key, name in _AS_STATED.items():
        if key in table and key != skip:
            values = table[key][rows]
            if np.ptp(values):
                cause = f"the {key} must be the same at every station"
                cause += "; give --column slope=none with one --exponent" * (key == "slope")
                raise table.error(rows[np.argmax(values != values[0])], key, cause)
            text = f"{name} = {values[0]:.12g}"
            text += " half cycles" * bool(HALF_CYCLES.search(table.heading(key).text))
            yield note_at(table, table.draft.indices[key], text, rows[0])
    for use in table.unused_columns:
        cells = table.cells(use.number)
        filled = {cells[row]: row for row in rows[::-1] if is_value(cells[row])}
        is_factor = FACTOR.search(use.heading.text) and not _holds_moments(use)
        for cell, row in list(filled.items())[: 3 if len(filled) == 1 or is_factor else 0]:
            # The `m` that ends `S-N curve exponent m` is no metre.
            name = use.heading.name if use.unit == "m" else use.heading.text
            note = note_at(table, use.number, f"{name} = {shown(cell)}", row)
            said = [each for each in note.statements if each.start < len(name)]
            if use.unit in (None, "-", "m", "years", "Hz") and any(
                not each.is_guess for each in said
            ):
                yield note


def _check_rivals(found: Loads, table: ParsedTable, key: str, amplitude: Floats) -> None:
    """An unused column that looks like a target too is queried, unless a factor explains it."""
    for use in table.unused_columns if key not in table.draft.options.columns else ():
        cells = table.cells(use.number)
        steps = np.diff([to_number(cell) or 0.0 for cell in cells])
        if not use.heading.name and all(map(is_value, cells)) and (steps < 0).any():
            note, used = note_at(table, use.number, "", 0), table.draft.describe(key)
            sentence = (
                f"{used} is taken as the {found.direction} target, and not the numbers with no "
                f"heading from {note.place} down."
            )
            found.origins.setdefault(":column", guessed_from(note, sentence))
    for use in filter(_holds_moments, table.unused_columns):
        is_like = use.heading.measure or _ALSO_A_TARGET.search(use.heading.name)
        if not is_like or direction_in(use.heading.name) not in (found.direction, None):
            continue
        factors = stated("factor", found.direction, found.context)
        factor = factors[0].value if len(factors) == 1 else None
        if factor and _is_multiple(amplitude, table, use, factor):
            note = replace(factors[0].note, text=f"{_AS_STATED['factor']} = {factor}")
            own = (each for each in found.context.own if each != factors[0].note)
            found.context = replace(found.context, own=(*own, note))
        elif key not in table.draft.options.columns:
            note, used = note_at(table, use.number, use.heading.text), table.draft.describe(key)
            sentence = f"{used} is taken as the {found.direction} target, and not {note.quoted}."
            found.origins.setdefault(":column", guessed_from(note, sentence))


def _is_multiple(amplitude: Floats, table: ParsedTable, use: ColumnUse, factor: float) -> bool:
    try:
        other = read_column(table, ColumnSpec("other", MOMENT), use.number)
    except InputError:
        return False
    other = other / 2 if use.heading.measure == "range" else other
    return np.allclose(amplitude, factor * other, rtol=0.01, atol=1e-3 * amplitude.max())
