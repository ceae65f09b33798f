"""HAWC2's HDF5 results, in DTU's General Time Series Data Format: numbered blocks of rows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from solver.core.errors import InputError
from solver.core.files import open_input
from solver.formats.series.blocks import SampleBlock, block_rows, in_blocks
from solver.formats.series.clocks import is_time
from solver.formats.series.series_file import SeriesFile, distinct

SIGNATURE = b"\x89HDF\r\n\x1a\n"
_TYPE = "general time series data format"
_DATED = 6.3e8  # Seconds since 1970; measurements are kept in this format too.


def open_hawc2_hdf5(path: Path) -> SeriesFile:
    with _opened(path) as file:
        if _text(file.attrs.get("type", "")).lower() != _TYPE:
            cause = "is an HDF5 file, but not HAWC2's; export its channels as CSV, TDMS or UFF"
            raise InputError(cause, file=path)
        first = file["block0000"]
        width, timed = first["data"].shape[1], "time" in first or "time_step" in first.attrs
        names, units, notes = (
            [_text(each) for each in file[key]] if key in file else [""] * width
            for key in ("attribute_names", "attribute_units", "attribute_descriptions")
        )
        if not len(names) == len(units) == len(notes) == width:
            raise ValueError("it does not name every channel")
        stated = int(np.ravel(file.attrs.get("no_blocks", 1))[0])
        blocks = sorted((key for key in file if key.startswith("block")), key=lambda k: int(k[5:]))
        dated = timed and _times(first, 0, 1).sum() > _DATED
    listed = [at for at, name in enumerate(names) if not (timed and is_time(name, units[at]))]

    def pieces(columns: list[int]) -> Iterator[SampleBlock]:
        with _opened(path) as file:
            for number, block in enumerate(map(file.__getitem__, blocks)):
                data = block["data"]
                for row in range(0, len(data), block_rows(width)):
                    stored = data[row : row + block_rows(width)][:, columns]
                    values = stored.astype(float)
                    if stored.dtype.kind in "iu":  # The largest integer stands for NaN.
                        values[stored == np.iinfo(stored.dtype).max] = np.nan
                    values *= np.ravel(block["gains"])[columns] if "gains" in block else 1
                    values += np.ravel(block["offsets"])[columns] if "offsets" in block else 0
                    done = (number + (row + len(values)) / len(data)) / len(blocks)
                    yield SampleBlock(
                        _times(block, row, len(values)) if timed else None, values, done
                    )

    def read(chosen: Sequence[int]) -> Iterator[SampleBlock]:
        return in_blocks(pieces([listed[at] for at in chosen]))

    labels = [names[at] if notes[at] == names[at] else f"{names[at]} {notes[at]}" for at in listed]
    series = SeriesFile(
        path,
        distinct(
            [
                " ".join(label.split()) or f"column {at + 1}"
                for at, label in zip(listed, labels, strict=True)
            ]
        ),
        tuple(units[at] for at in listed),
        read,
        has_time=timed,
        epoch=0.0 if dated else None,
    )
    if len(blocks) < stated:
        series.warnings.append(f"{path.name} is cut off: it has {len(blocks)} of {stated} blocks.")
    return series


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py  # Slow to load, and seldom needed.

    with open_input(path) as stream:
        try:
            with h5py.File(stream, "r") as file:
                yield file
        except (OSError, LookupError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"is a damaged or unfinished HDF5 file ({error})", file=path
            ) from error


def _times(block: Any, first: int, rows: int) -> np.ndarray:
    steps = (
        block["time"][first : first + rows] if "time" in block else np.arange(first, first + rows)
    )
    step, start = (
        np.ravel(block.attrs.get(*each))[0] for each in (("time_step", 1), ("time_start", 0))
    )
    return np.asarray(np.ravel(steps).astype(float) * float(step) + float(start))


def _text(value: Any) -> str:
    value = np.ravel(value)[0]
    return (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip(" \0")
