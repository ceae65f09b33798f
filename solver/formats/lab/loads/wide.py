"""A load spectrum with a column for each station, of counts or of moments."""

from collections.abc import Sequence
from dataclasses import replace

from solver.formats.lab.loads.columns import count_columns
from solver.formats.lab.names import stations_in
from solver.formats.tables.columns import ANY_POSITION, EXACT, Heading, match_score, parse_heading
from solver.formats.tables.grid import SPACES, CellGrid
from solver.formats.tables.numbers import is_number, shown

_ROWS_SEARCHED = 100


def station_columns(headings: Sequence[Heading]) -> dict[int, str]:
    """The columns that are headed by a station, and the key of what they hold."""
    placed = [at for at, each in enumerate(headings) if len(stations_in(each.text)) == 1]
    others = [each for at, each in enumerate(headings) if at not in placed]
    has_moments, has_counts = any(each.measure for each in others), bool(count_columns(others))
    stations = {stations_in(headings[at].text)[0] for at in placed}
    has_position = any(match_score(ANY_POSITION, each) >= EXACT for each in headings)
    if len(stations) < 2 or has_moments == has_counts or has_position:
        return {}
    key = "cycles" if has_moments else "amplitude"
    return {at: key for at in placed if not headings[at].says("mean")}


def with_station_headings(sheet: CellGrid) -> CellGrid:
    """With a heading such as `10 m`, which would be taken for a value, as `10 m cycles`."""
    rows = list(sheet.rows)
    for row, cells in enumerate(rows[: _ROWS_SEARCHED * (sheet.delimiter != SPACES)]):
        if len(cells) < 3 or any(map(is_number, cells)):
            continue
        headings = [parse_heading(shown(cell)) for cell in cells]
        named = list(cells)
        for at, key in station_columns(headings).items():
            if not (headings[at].measure or count_columns([headings[at]])):
                named[at] = f"{cells[at]} {'cycles' if key == 'cycles' else 'moment'}"
        rows[row] = named
    return sheet if rows == sheet.rows else replace(sheet, rows=rows)
