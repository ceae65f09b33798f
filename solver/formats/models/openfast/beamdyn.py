"""BeamDyn's main file, for the length and twist, and its blade file of section matrices."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.blade.table import MAX_SECTIONS
from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.models.keywords import KeywordFile, NumberBlock
from solver.formats.models.section_matrix import beam_columns, with_sweep


def key_points(main: KeywordFile) -> NumberBlock:
    points = main.table("kp_xr", main.count("kp_total", 2, MAX_SECTIONS), width=4)
    points.rising(2)
    return points


def blade_length(main: KeywordFile) -> float:
    return float(np.ptp(key_points(main)[2]))


def read_blade(found: Imported, file: KeywordFile, geometry: KeywordFile | float) -> None:
    """`geometry` is the main file, or only a length."""
    spans, matrices = _stations(file)
    fraction = spans.fractions(0)
    if isinstance(geometry, KeywordFile):
        points = key_points(geometry)
        along = points[2] - points[2][0]
        position = fraction * along[-1]
        twist = np.interp(position, along, points[3]) * DEGREE
        prebend = np.interp(position, along, points[0]) if points[0].any() else None
        found.read.append(f"Length, twist and prebend from {geometry.path.name}.")
    else:
        position, twist, prebend = fraction * geometry, np.zeros_like(fraction), None
        found.warn_missing("The twist, which is in BeamDyn's main file, is taken as zero.")
    values = matrices.values.reshape(-1, 2, 6, 6)
    is_mass = np.arange(len(matrices.lines)) % 12 == 6
    matrices.refuse(is_mass & (matrices[0] < 0), 0, "of M11 must not be negative")

    def make_error(section: int, freedom: int, cause: str) -> InputError:
        return file.error(cause, matrices.lines[12 * section + freedom] - 1, freedom)

    columns = beam_columns(found, values[:, 0], twist, make_error, values[:, 1])
    found.set_blade(
        file.path, position=position, mass=values[:, 1, 0, 0], prebend=prebend, **columns
    )
    if isinstance(geometry, KeywordFile):
        with_sweep(found, along, -points[1])


def _stations(file: KeywordFile) -> tuple[NumberBlock, NumberBlock]:
    """The span fractions, and the twelve matrix rows that follow each."""
    count = file.count("station_total", 2, MAX_SECTIONS)
    lines = list(islice(_data_lines(file), 13 * count))
    if len(lines) < 13 * count:
        cause = f"the file is cut off after {len(lines) // 13} of {count} stations"
        raise file.error(cause, file.last_line)
    for line in lines[::13]:
        if len(file.words(line)) > 1 and file.words(line)[1][0] in "+-.0123456789":
            raise file.error("a station must start with its span fraction alone", line, 1)
    rows = [line for at, line in enumerate(lines) if at % 13]
    return file.rows_at(lines[::13], 1, ("the span fraction",)), file.rows_at(rows, 6)


def _data_lines(file: KeywordFile) -> Iterator[int]:
    titles = (at for at, text in enumerate(file.lines) if "distributed prop" in text.lower())
    start = max(titles, default=None)
    if start is None:
        raise file.error("the file has no distributed properties", file.last_line)
    return (line for line in range(start + 1, len(file.lines)) if file.words(line))
