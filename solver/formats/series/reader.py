"""Time series from any supported file: a simulation's results or a logger's record."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped
from solver.formats import registry
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.series.logs.catman import open_catman
from solver.formats.series.logs.tdms import open_tdms
from solver.formats.series.logs.uff import open_uff
from solver.formats.series.recognition import series_format
from solver.formats.series.results.bladed import open_bladed
from solver.formats.series.results.flex import open_flex
from solver.formats.series.results.hawc2_hdf5 import open_hawc2_hdf5
from solver.formats.series.results.hawc2_results import open_hawc2_results
from solver.formats.series.results.outb import open_outb
from solver.formats.series.series_file import SeriesFile, channel_index
from solver.formats.series.text.log import has_clock, open_text_log
from solver.formats.series.text.lvm import LVM, open_lvm
from solver.formats.series.text.rows import LongText
from solver.formats.series.text.workbook import LONG_SHEET, sheet_text
from solver.formats.tables.workbook import is_workbook

MAX_VALUES = 20_000_000

_OPENERS = {
    registry.OPENFAST_BINARY: open_outb,
    registry.HAWC2_RESULTS: open_hawc2_results,
    registry.HAWC2_HDF5: open_hawc2_hdf5,
    registry.BLADED: open_bladed,
    registry.FLEX: open_flex,
    registry.CATMAN: open_catman,
    registry.UFF: open_uff,
}


@dataclass(frozen=True)
class TimeSeries:
    """Whole channels in the file's own units. `values` is (sample, channel), NaN where missing."""

    path: Path
    names: tuple[str, ...]
    units: tuple[str, ...]
    clock: Floats | None
    values: Floats
    warnings: tuple[str, ...]
    epoch: float | None = None

    def __getitem__(self, name: str) -> Floats:
        return np.ascontiguousarray(self.values[:, channel_index(self.names, name, self.path)])

    @property
    def time(self) -> Floats:
        if self.clock is None:
            raise no_time(self.path)
        return self.clock


def no_time(path: Path) -> InputError:
    remedy = "name one `time [s]`, choose it with --column time=NUMBER, or give the sample rate"
    return InputError(f"has no time column; {remedy}", file=path)


def is_time_series(path: str | Path, options: ImportOptions = NO_OPTIONS) -> bool:
    """By its format, or for a text table or a long sheet by its having a time column."""
    path = Path(path)
    if registry.is_one_of(path, *registry.RESULTS, *registry.LOGS) or series_format(path):
        return True
    try:
        if is_workbook(path):
            text = sheet_text(path, options)
            return text.head.count("\n") >= LONG_SHEET and has_clock(text, options)
        is_text = registry.is_one_of(path, registry.TEXT_TABLE, registry.TEXT_LOG)
        return is_text and has_clock(LongText(path), options)
    except InputError:
        return False


def open_series_file(
    path: str | Path,
    options: ImportOptions = NO_OPTIONS,
    rate: float | None = None,
    growing: bool = False,
) -> SeriesFile:
    """Reads only the file's header. `rate`, in Hz, takes the place of the file's own clock.

    A `growing` file may still be written to, so only what is surely complete is read.
    """
    path = Path(path)
    kind = series_format(path)
    if kind in _OPENERS:
        series_file = _OPENERS[kind](path)
    elif kind == registry.TDMS:
        series_file = open_tdms(path, options, growing, timed=rate is None)
    else:
        text = sheet_text(path, options) if is_workbook(path) else _checked_text(path)
        if LVM.match(text.head):
            series_file = open_lvm(text, options, growing)
        else:
            series_file = open_text_log(text, options, growing, timed=rate is None)
    return series_file if rate is None else series_file.timed(rate)


def _checked_text(path: Path) -> LongText:
    text = LongText(path)
    if re.search(r"[\x01-\x08\x0e-\x19\x1b-\x1f]", text.head[:4096]):
        cause = "is in a binary format that Spanwise does not know; export it as CSV, TDMS or UFF"
        raise InputError(cause, file=path)
    return text


def read_series(
    source: str | Path | SeriesFile, names: Sequence[str] | None = None, progress: Progress = SILENT
) -> TimeSeries:
    """Some channels of a file, or all of them, held in memory."""
    series_file = source if isinstance(source, SeriesFile) else open_series_file(source)
    chosen = range(len(series_file.names)) if names is None else list(map(series_file.index, names))
    blocks, size = [], 0
    for block in series_file.blocks([series_file.names[at] for at in chosen]):
        size += block.values.size
        if size > MAX_VALUES:
            cause = (
                f"contains more than the limit of {grouped(MAX_VALUES)} values for this calculation"
            )
            raise InputError(cause, file=series_file.path)
        blocks.append(block)
        progress.report(block.done, f"Reading {series_file.path.name}")
    if not blocks:
        raise InputError("contains no samples", file=series_file.path)
    times = [block.time for block in blocks if block.time is not None]
    return TimeSeries(
        series_file.path,
        tuple(series_file.names[index] for index in chosen),
        tuple(series_file.units[index] for index in chosen),
        np.concatenate(times) if times else None,
        np.concatenate([block.values for block in blocks]),
        tuple(series_file.warnings),
        series_file.epoch,
    )
