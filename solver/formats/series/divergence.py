"""Whether a record ends as a simulation that diverged does: in a blow-up, or with no numbers."""

import numpy as np

from solver.core.arrays import Floats

_MOST_CELLS, _WINDOWS = 4000, 40
_START_UP, _SOUND, _END = slice(4), slice(4, 30), slice(38, None)
_RANGE_GROWTH, _PEAK_GROWTH, _LOST_SAMPLES = 3.0, 2.0, 3


class Envelope:
    """A channel's least and greatest values in cells that widen, so that memory stays bounded."""

    def __init__(self) -> None:
        self._cells, self._width = np.empty((0, 4)), 1  # First sample, its time, least, greatest.
        self._known = self._seen = self._lost = 0
        self._lost_from, self._timed = 0.0, False

    def add(self, time: Floats | None, values: Floats) -> None:
        self._timed = time is not None
        places = np.arange(1, values.size + 1.0) + self._seen if time is None else time
        known = np.flatnonzero(np.isfinite(values))
        after = known[-1] + 1 if known.size else 0
        if after < values.size and (known.size or not self._lost):
            self._lost_from = places[after]
        self._lost = values.size - after + (0 if known.size else self._lost)
        self._seen += values.size
        if not known.size:
            return
        while (self._known + known.size) // self._width > _MOST_CELLS:
            self._width *= 2
        starts, sound = np.arange(0, known.size, self._width), values[known]
        least, most = np.minimum.reduceat(sound, starts), np.maximum.reduceat(sound, starts)
        cells = np.column_stack([self._known + starts, places[known[starts]], least, most])
        self._cells = _merged(np.concatenate([self._cells, cells]), self._width)
        self._known += known.size

    def fault(self) -> str | None:
        """The end of a sentence about the channel, or None if the record ends soundly."""
        found = (
            []
            if (start := self._blow_up()) is None
            else [f"grows without bound from about {self._place(start)}"]
        )
        if self._lost >= (1 if found else _LOST_SAMPLES):
            found.append(f"has no numbers from {self._place(self._lost_from)} to the end")
        return " and ".join(found) or None

    def _place(self, place: float) -> str:
        return f"{place:.6g} s" if self._timed else f"sample {place:.0f}"

    def _blow_up(self) -> float | None:
        """A gust or a stop passes; here the last samples are the largest by far."""
        if self._known < 4 * _WINDOWS:
            return None
        _, places, least, most = _merged(self._cells, self._known / _WINDOWS).T
        swing, peak = most[_SOUND].max() - least[_SOUND].min(), np.maximum(most, -least)
        sound = peak[_SOUND].max()
        grown = (
            most[_END].max(initial=-np.inf) - least[_END].min(initial=np.inf)
            > _RANGE_GROWTH * swing
        )
        if not (
            swing
            and grown
            and peak[_END].max() >= max(_PEAK_GROWTH * sound, peak[_START_UP.stop :].max())
        ):
            return None
        outside = (most > most[_SOUND].max() + swing / 10) | (
            least < least[_SOUND].min() - swing / 10
        )
        return float(places[_SOUND.stop + outside[_SOUND.stop :].argmax()])


def _merged(cells: Floats, width: float) -> Floats:
    starts = np.unique(cells[:, 0] // width, return_index=True)[1]
    least, most = np.minimum.reduceat(cells[:, 2], starts), np.maximum.reduceat(cells[:, 3], starts)
    return np.column_stack([cells[starts, :2], least, most])
