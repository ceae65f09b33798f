"""The samples of chosen TDMS channels, taken from the file's segments in one pass."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from solver.core.arrays import Floats
from solver.formats.series.logs.tdms_segments import Layout, Run, Segments, stamp_values

_Read = Callable[[int, int], bytes]
_PIECE_BYTES, _SHARED_READS = 2**22, 5
_LATE = 0.25  # Seconds by which the computer's clock may stamp an unbroken segment late.


class Waveform:
    """A channel's time: even steps, with a gap wherever a segment's own start leaves one."""

    def __init__(self, path: str, step: float, first: float) -> None:
        self.path, self.step = path, step
        self._samples, self._stamp, self._stamped = 0, math.nan, 0
        self._stated: list[tuple[bytes, np.dtype]] = []
        self._breaks, self._shifts = [0], [first]

    def note(self, run: Run) -> None:
        slot = run.layout.slots.get(self.path)
        each = slot.samples * run.chunks if slot else 0
        if (stated := run.starts(self.path)) and stated != self._stated:
            self._stated, parts = stated, [np.frombuffer(*each) for each in stated]
            starts = np.sum([stamp_values(p) if p.dtype.names else p for p in parts], axis=0)
            changed = np.flatnonzero(np.diff(starts, prepend=self._stamp) != 0)
            samples = np.concatenate([[self._stamped], self._samples + each * changed])
            if math.isnan(self._stamp):
                samples[:2] = 0  # The first start that is stated is that of the channel.
            stamps = np.concatenate([[self._stamp], starts[changed]])
            late = np.diff(stamps) - np.diff(samples) * self.step
            for at in np.flatnonzero(late > max(_LATE, 2 * self.step)):
                self._breaks.append(int(samples[at + 1]))
                self._shifts.append(self._shifts[-1] + late[at])
            self._stamp, self._stamped = stamps[-1], samples[-1]
        self._samples += each * len(run.headers)

    def times(self, first: int, rows: int) -> Floats:
        samples = np.arange(first, first + rows)
        shifts = np.take(self._shifts, np.searchsorted(self._breaks, samples, "right") - 1)
        return np.asarray(samples * self.step + shifts)


class Samples:
    """`cohorts` are channels that are in the same segments, with the same type and count.

    Each cohort draws on its own queue of runs, so none is held in memory while another catches up.
    """

    def __init__(
        self,
        segments: Segments,
        cohorts: Sequence[Sequence[str]],
        first: int,
        waveform: Waveform | None,
    ) -> None:
        self._runs, self._waveform = iter(segments), waveform
        self._queues: list[deque[Run]] = [deque() for _ in cohorts]
        self._leads = {paths[0]: at for at, paths in enumerate(cohorts)}
        read = lru_cache(_SHARED_READS)(segments.read)  # The cohorts of a cycle share its bytes.
        self._pieces = [
            _pieces(read, self._queued(at), paths, first) for at, paths in enumerate(cohorts)
        ]
        self._held: list[np.ndarray] = [np.empty((0, 0))] * len(cohorts)

    def fill(self, cohort: int, values: Floats) -> None:
        """Put the cohort's next samples into `values`, which is (channel, sample)."""
        done = 0
        while done < values.shape[1]:
            if not (held := self._held[cohort]).size:
                held = next(self._pieces[cohort])
                held = stamp_values(held) if held.dtype.names else held
            count = min(held.shape[1], values.shape[1] - done)
            values[:, done : done + count], self._held[cohort] = held[:, :count], held[:, count:]
            done += count

    def _queued(self, cohort: int) -> Iterator[Run]:
        queue = self._queues[cohort]
        while True:
            while queue:
                yield queue.popleft()
            if (run := next(self._runs, None)) is None:
                return
            if self._waveform:
                self._waveform.note(run)
            if run.chunks:
                bare = run._replace(headers=np.empty((len(run.headers), 0)))
                for path in self._leads.keys() & run.layout.slots.keys():
                    self._queues[self._leads[path]].append(bare)


def _pieces(
    read: _Read, runs: Iterator[Run], paths: Sequence[str], skip: int
) -> Iterator[np.ndarray]:
    """(channel, sample) arrays in the file's own type, after the first `skip` samples."""
    plans: dict[Layout, _Offsets] = {}
    for run in runs:
        slot = run.layout.slots[paths[0]]
        if skip >= (total := slot.samples * run.chunks * len(run.headers)):
            skip -= total
            continue
        if run.layout not in plans:
            plans = plans if len(plans) < 512 else {}
            plans[run.layout] = _Offsets([run.layout.slots[path].offset for path in paths])
        yield from _run_pieces(read, run, paths, plans[run.layout], skip)
        skip = 0


class _Offsets:
    """Byte offsets as `first` + `unit` * `steps`, so that one strided view holds them all."""

    def __init__(self, offsets: list[int]) -> None:
        self.first, self.each = min(offsets), offsets
        self.unit = math.gcd(*(each - self.first for each in offsets)) or 1
        steps = [(each - self.first) // self.unit for each in offsets]
        self.span = max(steps) + 1
        self.steps = slice(None) if steps == list(range(self.span)) else np.array(steps)


def _run_pieces(
    read: _Read, run: Run, paths: Sequence[str], offsets: _Offsets, skip: int
) -> Iterator[np.ndarray]:
    kind, _, stride, count = run.layout.slots[paths[0]]
    size, segments = run.layout.size, len(run.headers)

    def view(place: int, shape: tuple[int, ...], strides: tuple[int, ...]) -> np.ndarray:
        if segments > 1:
            data = read(run.start, segments * run.pitch)
            return np.ndarray(shape, kind, data, place - run.start, strides)
        extent = sum((n - 1) * step for n, step in zip(shape, strides, strict=True))
        return np.ndarray(shape, kind, read(place, extent + kind.itemsize), 0, strides)

    def chunks(place: int, segments: int, chunks: int) -> np.ndarray:
        shape = (offsets.span, segments, chunks, count)
        every = view(place + offsets.first, shape, (offsets.unit, run.pitch, size, stride))
        return every[offsets.steps].reshape(len(paths), -1)

    if segments > 1:  # A run of several segments is never larger than a piece.
        yield chunks(run.place, segments, run.chunks)[:, skip:]
    elif size <= _PIECE_BYTES:
        first, skip = divmod(skip, count)
        for at in range(first, run.chunks, most := _PIECE_BYTES // size):
            yield chunks(run.place + at * size, 1, min(most, run.chunks - at))[:, skip:]
            skip = 0
    else:
        first, skip = divmod(skip, count)
        most = max(_PIECE_BYTES // (len(paths) * stride), 1)
        for chunk in range(first, run.chunks):
            for at in range(skip, count, most):
                place, rows = run.place + chunk * size + at * stride, min(most, count - at)
                yield np.array([view(place + each, (rows,), (stride,)) for each in offsets.each])
            skip = 0
