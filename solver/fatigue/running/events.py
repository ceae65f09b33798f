"""What happened in some judged frames."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.core.arrays import Floats
from solver.fatigue.running.conditioning import OUT_OF_RANGE, Conditioned
from solver.fatigue.running.models import Event, EventKind, Place
from solver.fatigue.running.windows import Windows

_FLAWS: tuple[EventKind, ...] = ("missing", "spike", "zero jump")
_SHORTEST_PAUSE = 3.0  # Seconds.


def events_in(
    frames: Sequence[Conditioned], windows: Windows, places: Sequence[Place], exponents: Floats
) -> Iterator[Event]:
    start = np.concatenate([each.edges[:-1] for each in frames])
    end = np.concatenate([each.edges[1:] for each in frames])
    duration = np.concatenate([each.duration for each in frames])

    def event(kind: EventKind, run: slice, **values: object) -> Event:
        times = {"start": start[run.start], "end": end[run.stop - 1]}
        return Event.model_validate(
            {"kind": kind, "duration": duration[run].sum()} | times | values
        )

    still = duration - windows.running.max(axis=1)
    raw = np.repeat([each.raw_size for each in frames], [each.duration.size for each in frames], 0)
    blind = (still > 0) & (np.vstack([each.lost for each in frames]).min(axis=1) > 0.3)
    wild = blind & (raw.max(axis=1) > OUT_OF_RANGE)
    for run in _runs(wild):
        yield event("out of range", run, size=np.median(raw[run].max(axis=1)))
    for run in _runs(blind & ~wild):
        yield event("gap", run, duration=still[run].sum())
    for run in _runs((still > 0) & ~blind):
        if still[run].sum() >= _SHORTEST_PAUSE:
            yield event("pause", run, duration=still[run].sum())
    for run in _runs((raw.max(axis=1) == 0) & ~blind):
        yield event("no signal", run)
    for run in _runs(windows.high.sum(axis=1) > 0):
        sizes = (windows.size * (windows.high > 0))[run].max(axis=0)
        at = int(sizes.argmax())
        yield event(
            "overload", run, place=places[at], size=sizes[at], cycles=windows.high[run, at].sum()
        )
    flaws = np.concatenate([each.flaws for each in frames], axis=1)
    cycles = windows.cycles[:, [DIRECTIONS.index(direction) for direction, _ in places]]
    unseen = cycles - windows.counted
    for at in np.flatnonzero(
        (flaws.any(axis=0) | (unseen > 0) | (windows.replaced > 0)).any(0)
    ).tolist():
        place, failed = places[at], windows.failed[:, at]
        for run in _runs(failed):
            yield event("failure", run, place=place, cycles=unseen[run, at].sum())
        for run in _runs(windows.replaced[:, at] > 0):
            yield event("disturbance", run, place=place, doubt=windows.replaced[run, at].sum())
        for kind, counts in zip(_FLAWS, flaws[:, :, at] * ~(failed | blind), strict=True):
            for run in _runs(counts > 0):
                lost = unseen[run, at].sum() * (kind == "missing")
                count = int(counts[run].sum())
                yield event(kind, run, place=place, count=count, duration=0.0, cycles=lost)
    first = 0
    for frame in frames:
        run = slice(first, first := first + frame.duration.size)
        for at in np.flatnonzero(frame.clipped_cycles).tolist():
            size, factor = windows.size[run, at].max(), frame.clip_factor[at]
            if windows.counted[run, at].any():
                count, exponent = frame.clipped_cycles[at], exponents[at]
                doubt = count * size**exponent * (factor**exponent - 1)
                yield event(
                    "clipping", run, place=places[at], cycles=count, size=size * factor, doubt=doubt
                )


def _runs(mask: np.ndarray) -> list[slice]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [slice(first, end) for first, end in zip(edges[::2], edges[1::2], strict=True)]
