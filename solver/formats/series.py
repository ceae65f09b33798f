"""Time series from any supported file: OpenFAST, HAWC2, TDMS, or a text table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.formats.outb import open_outb
from solver.formats.recording import Recording, channel_index

MAX_VALUES = 25_000_000


@dataclass(frozen=True)
class Series:
    """Whole channels in the file's own units. `values` is (sample, channel)."""

    path: Path
    names: tuple[str, ...]
    units: tuple[str, ...]
    time: Floats
    values: Floats
    warnings: tuple[str, ...]

    def __getitem__(self, name: str) -> Floats:
        return np.ascontiguousarray(self.values[:, channel_index(self.names, name, self.path)])


def open_recording(path: str | Path) -> Recording:
    return open_outb(Path(path))


def read_series(
    path: str | Path, names: Sequence[str] | None = None, progress: Progress = SILENT
) -> Series:
    """Some channels of a file, or all of them, held in memory."""
    recording = open_recording(path)
    chosen = range(len(recording.names)) if names is None else list(map(recording.index, names))
    blocks = list(recording.read(chosen))
    return Series(
        recording.path,
        tuple(recording.names[index] for index in chosen),
        tuple(recording.units[index] for index in chosen),
        np.concatenate([block.time for block in blocks]),
        np.concatenate([block.values for block in blocks]),
        tuple(recording.warnings),
    )
