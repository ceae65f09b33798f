"""The cycles of one channel of a file of any size."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped, si_per
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.rainflow import RainflowCounter
from solver.formats import registry
from solver.formats.series.blocks import SampleBlock
from solver.formats.series.divergence import Envelope
from solver.formats.series.reader import no_time
from solver.formats.series.series_file import SeriesFile, listing
from solver.project.project import Project
from solver.project.slots.response import TIME_RESPONSE

MAX_LISTED = 400_000
_ROW_NUMBERS = ("index", "step", "sample", "row", "i", "n", "no", "#")
_GAP_STEPS = 100
_START_UP = (
    "OpenFAST's start-up transient is included, and can increase the loads. Leave out about the "
    "first 60 s (--skip 60)."
)


@dataclass(frozen=True)
class CountedChannel:
    """One channel in the file's units. `duration` is None if the file has no time.

    `merged` cycles are binned by range and mean, as there were too many to keep. `divergence`
    says how a record blows up or breaks off at its end, if it does.
    """

    cycles: Cycles
    mean: float
    merged: bool
    duration: float | None
    warnings: tuple[str, ...]
    divergence: str | None = None


class _CycleAccumulator:
    """A channel's cycles so far, merged into cells once there are too many to keep."""

    def __init__(self, exponent: float) -> None:
        self.exponent, self.counter = exponent, RainflowCounter()
        self.parts: list[Cycles] = []
        self.merged: list[Cycles] = []
        self.listed = self.samples = self.missing = 0
        self.total, self.envelope = 0.0, Envelope()

    def add(self, time: np.ndarray | None, values: np.ndarray) -> None:
        self.envelope.add(time, values)
        known = values[np.abs(values) < 1e100]
        self.samples += known.size
        self.missing += values.size - known.size
        self.total += known.sum()
        self.parts.append(Cycles(*map(np.copy, self.counter.feed(known))))
        self.listed += self.parts[-1].ranges.size

    def merge(self) -> None:
        self.merged = [join_cycles([*self.merged, *self.parts]).condensed(self.exponent)]
        self.parts, self.listed = [], 0

    def finish(self) -> Cycles:
        self.parts.append(self.counter.residue())
        if self.merged:
            self.merge()
        return join_cycles([*self.merged, *self.parts])


class _TimeSpan:
    """The seconds that the samples span. Where the clock is set back, the parts add up."""

    def __init__(self) -> None:
        self.first: float | None = None
        self.last = self.set_back = self.longest = self.usual = 0.0

    def add(self, time: np.ndarray) -> None:
        time = time[np.isfinite(time)]
        if not time.size:
            return
        if self.first is None:
            self.first = self.last = float(time[0])
        steps = np.diff(time, prepend=self.last)
        self.last = float(time[-1])
        self.set_back -= float(steps[steps < 0].sum())
        self.longest = max(self.longest, float(steps.max()))
        if not self.usual and self.longest:
            self.usual = float(np.median(steps[steps > 0]))

    @property
    def duration(self) -> float | None:
        return (self.last - (self.first or 0.0) + self.set_back) or None

    def warnings(self, path: Path) -> Iterator[str]:
        if self.set_back:
            yield f"{path.name}: the time runs backward; the durations of the parts are added."
        if self.longest > _GAP_STEPS * self.usual:
            yield (
                f"{path.name}: a gap of {self.longest:.4g} s counts as time without cycles, which "
                "lowers the equivalent load."
            )
        if (
            registry.is_one_of(path, registry.OPENFAST_TEXT, registry.OPENFAST_BINARY)
            and self.first == 0
        ):
            yield _START_UP


def only_channel(series_file: SeriesFile) -> str:
    signals = [name for name in series_file.names if name.casefold() not in _ROW_NUMBERS]
    if len(signals) == 1:
        return signals[0]
    if len(series_file.names) > 1:
        cause = f"has several channels; give --channel with one of {listing(series_file.names)}"
        raise InputError(cause, file=series_file.path)
    return series_file.names[0]


def count_channels(
    series_file: SeriesFile,
    names: list[str],
    exponent: float,
    window: tuple[float, float] = (0.0, math.inf),
    progress: Progress = SILENT,
) -> list[CountedChannel]:
    """Count in one pass for each clock. `window` is seconds from the start of the file."""
    if not 0 <= window[0] < window[1]:
        raise InputError("the seconds left out must be 0 or more, and before the end")
    counted: dict[str, CountedChannel] = {}
    groups = series_file.by_clock(list(dict.fromkeys(names)))
    for at, group in enumerate(groups):
        part = progress.part(at / len(groups), (at + 1) / len(groups))
        counted |= dict(zip(group, _count(series_file, group, exponent, window, part), strict=True))
    return [counted[name] for name in names]


def _count(
    series_file: SeriesFile,
    names: list[str],
    exponent: float,
    window: tuple[float, float],
    progress: Progress,
) -> list[CountedChannel]:
    accumulators, clock = [_CycleAccumulator(exponent) for _ in names], _TimeSpan()
    for block in _within(series_file, names, window, progress):
        if block.time is not None:
            clock.add(block.time)
        for accumulator, values in zip(accumulators, block.values.T, strict=True):
            accumulator.add(block.time, values)
            if accumulator.listed * len(names) > MAX_LISTED:
                accumulator.merge()
    return [_counted(series_file, *pair, clock) for pair in zip(names, accumulators, strict=True)]


def _within(
    series_file: SeriesFile, names: list[str], window: tuple[float, float], progress: Progress
) -> Iterable[SampleBlock]:
    origin = None
    for block in series_file.blocks(names):
        progress.report(block.done, f"Counting {series_file.path.name}")
        if window == (0.0, math.inf):
            yield block
        elif block.time is None:
            raise no_time(series_file.path)
        elif np.isfinite(block.time).any():
            origin = np.nanmin(block.time) if origin is None else origin
            since = np.round(block.time - origin, 6)
            kept = (since >= window[0]) & (since <= window[1])
            yield SampleBlock(block.time[kept], block.values[kept], block.done)


def _counted(
    series_file: SeriesFile, name: str, accumulator: _CycleAccumulator, clock: _TimeSpan
) -> CountedChannel:
    if accumulator.samples == 0:
        overflows = series_file.markers[series_file.names[series_file.index(name)]]
        why = ": it holds only overflow markers" if overflows else ""
        raise InputError(f'"{name}" has no samples to count{why}', file=series_file.path)
    warnings = [*series_file.warnings, *clock.warnings(series_file.path)]
    markers = series_file.markers[series_file.names[series_file.index(name)]]
    if (missing := accumulator.missing - markers) > 0:
        warnings.append(
            f'{series_file.path.name}: {grouped(missing)} of the samples of "{name}" '
            f"{'is' if missing == 1 else 'are'} missing or not numbers, and left out."
        )
    mean, merged = accumulator.total / accumulator.samples, bool(accumulator.merged)
    fault = accumulator.envelope.fault()
    return CountedChannel(
        accumulator.finish(),
        mean,
        merged,
        clock.duration,
        tuple(warnings),
        fault and f'"{name}" {fault}',
    )


def response_series(
    project: Project, key: Callable[[str, str], str], progress: Progress = SILENT
) -> SeriesFile:
    """The project's simulated channels in their display units, named by `key(name, unit)`."""
    from solver.studies.response.simulate import (
        simulate,  # Counting a file needs none of the simulator.
    )

    if project.aero is None:
        raise InputError("has no aerodynamic data to simulate loads from; give a time series")
    one_run = project.updated({"response.runs": 1})
    response = project.fresh_result(TIME_RESPONSE) or simulate(one_run, progress)
    channels = list(response.channels.items())

    def read(chosen: Sequence[int]) -> Iterator[SampleBlock]:
        histories = [channels[at][1].history / si_per(channels[at][1].unit) for at in chosen]
        yield SampleBlock(response.time, np.column_stack(histories).astype(float), 1.0)

    names = tuple(key(name, channel.unit) for name, channel in channels)
    units = tuple(channel.unit for _, channel in channels)
    return SeriesFile(Path(project.name), names, units, read, list(response.warnings))
