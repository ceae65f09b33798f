"""A recorded wave elevation, from any file of time series."""

import re
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError, errors_in_file
from solver.core.units import grouped
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.series.reader import open_series_file, read_series
from solver.formats.series.series_file import SeriesFile
from solver.formats.tables.quantities import LENGTH
from solver.offshore.sea import MAX_RECORD_SAMPLES, WaveRecord

LONGEST_GAP = 2.5
"""In usual time steps: one lost sample is bridged, and no more."""
_NAMES = re.compile(r"elev|^z?eta\b|^wave$|surface|auslenkung|波面", re.IGNORECASE)


def read_wave_record(
    path: str | Path, channel: str | None = None, options: ImportOptions = NO_OPTIONS
) -> tuple[WaveRecord, tuple[str, ...]]:
    """The record, whose first sample is at time 0, and notes on what was assumed."""
    series_file = open_series_file(path, options)
    series = read_series(series_file, [channel or _elevation_channel(series_file)])
    (name,), (unit,), notes = series.names, series.units, series.warnings
    length = LENGTH.parse(unit or "m")
    if length is None:
        raise InputError(f"is in {unit}, which is not a length", file=path, place=name)
    if not unit:
        notes += (f"{name} has no unit, and is taken to be in metres.",)
    if lost := int((~np.isfinite(series.time + series.values[:, 0])).sum()):
        notes += (f"{grouped(lost)} of its samples are not numbers, and are left out.",)
    title = f"{series.path.name}, {name}"
    with errors_in_file(path):
        return even_record(title, series.time, length[1] * series.values[:, 0]), notes


def _elevation_channel(series_file: SeriesFile) -> str:
    names = tuple(name for name in series_file.names if name.casefold() != "time")
    likely = [name for name in names if _NAMES.search(name)] or names
    if len(likely) != 1:
        listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
        cause = f"which of {listed} is the wave elevation? Name its channel (--wave-channel)"
        raise InputError(cause, file=series_file.path)
    return likely[0]


def even_record(name: str, time: Floats, elevation: Floats) -> WaveRecord:
    """A record with slightly uneven time steps, resampled at equal steps."""
    known = np.isfinite(time) & np.isfinite(elevation)
    time, elevation = time[known], elevation[known]
    if not 8 <= time.size <= MAX_RECORD_SAMPLES:
        raise InputError(
            f"has {grouped(time.size)} numbers; it needs from 8 to {grouped(MAX_RECORD_SAMPLES)}"
        )
    steps = np.diff(time)
    usual = float(np.median(steps))
    if (bad := (steps <= 0) | (steps > LONGEST_GAP * usual)).any():
        before, after = time[bad.argmax() :][:2]
        raise InputError(
            f"the record jumps from {before:.8g} s to {after:.8g} s: the samples between are "
            "missing, out of order or not numbers"
        )
    even, step = np.linspace(time[0], time[-1], int(np.rint(steps / usual).sum()) + 1, retstep=True)
    return WaveRecord(name=name, time_step=step, elevation=np.interp(even, time, elevation))
