"""A request to count time series as design loads, and what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from solver.fatigue.spectrum import LoadChannel, LoadRecord
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.project.project import Project


@dataclass(frozen=True)
class SeriesImport:
    """Files to count. With no `channels`, those whose names give their station are taken.

    `speeds` are the mean winds, one for each file or one for all; None is the file's own.
    The first `skip` seconds of each are left out.
    """

    paths: Sequence[str | Path]
    channels: tuple[LoadChannel, ...] = ()
    speeds: Sequence[float | None] = ()
    options: ImportOptions = NO_OPTIONS
    rate: float | None = None
    skip: float = 0.0


@dataclass(frozen=True)
class ImportedSeries:
    channels: tuple[LoadChannel, ...]
    records: tuple[LoadRecord, ...]

    def added_to(self, project: Project) -> Project:
        """With these series beside the earlier ones; one that is imported again counts once."""
        before, now = (
            [each.replace(axes=None) for each in channels]
            for channels in (project.targets.channels, self.channels)
        )
        earlier = project.targets.records if before == now else ()
        # One run can be several files of one name, as Bladed's and HAWC2's are.
        by_content = {
            (record.flap, record.edge, Path(record.name).stem): record
            for record in (*earlier, *self.records)
        }
        records = tuple(by_content.values())
        return project.updated({"targets.channels": self.channels, "targets.records": records})
