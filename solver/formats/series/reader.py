"""Time series from any supported file: OpenFAST, HAWC2, TDMS, or a text table."""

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
from solver.formats.series.hawc2_results import open_hawc2_results, sibling
from solver.formats.series.outb import open_outb
from solver.formats.series.series_file import SeriesFile, channel_index
from solver.formats.series.text_log import has_clock, open_text_log
from solver.formats.tables.text import read_bytes

MAX_VALUES = 20_000_000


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
    return InputError("has no time column; name one `time [s]`, or give the sample rate", file=path)


def is_time_series(path: str | Path, options: ImportOptions = NO_OPTIONS) -> bool:
    """By the suffix, or for a text table by its having a time column."""
    path = Path(path)
    if registry.is_one_of(path, *registry.RESULTS, *registry.LOGS) or (
        path.suffix.lower() == ".dat" and sibling(path, ".sel")
    ):
        return True
    if not registry.is_one_of(path, registry.TEXT_TABLE, registry.TEXT_LOG):
        return False
    try:
        return has_clock(path, options)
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
    head, suffix = read_bytes(path, 4), path.suffix.lower()
    index = sibling(path, ".sel") if suffix in (".sel", ".dat") else None
    if head == b"TDSm" or registry.TDMS.matches(path):
        from solver.formats.series.tdms import (
            open_tdms,  # npTDMS is slow to load and seldom needed.
        )

        series_file = open_tdms(path)
    elif suffix in (".hdf5", ".h5"):
        raise InputError("HDF5 is not read; use hawc_binary or hawc_ascii output", file=path)
    elif registry.OPENFAST_BINARY.matches(path) or (
        head[1:2] == b"\0" and head[0] in (1, 2, 3, 4) and not index
    ):
        series_file = open_outb(path)
    else:
        series_file = open_hawc2_results(index) if index else open_text_log(path, options, growing)
    return series_file if rate is None else series_file.timed(rate)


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
