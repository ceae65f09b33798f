"""Counting an imported series by direction, in the pass that counts its flap and edge."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.fatigue.directional import EXPONENTS, DirectionalLoads, SectionAxes
from solver.fatigue.directional_counting import DirectionalCounter
from solver.fatigue.spectrum import LoadChannel
from solver.formats.series.blocks import SampleBlock
from solver.formats.series.series_file import SeriesFile


class DirectionalPass:
    """Whoever reads all the channels of `watched` to their end also counts them by direction.

    The first channels of `moments` are `channels`, in N m. `skip` is the seconds left out.
    """

    def __init__(self, moments: SeriesFile, channels: Sequence[LoadChannel], skip: float) -> None:
        self._moments, self._skip = moments, skip
        columns = {(each.position, each.direction): at for at, each in enumerate(channels)}
        self._pairs = {
            position: [columns[position, "flap"], columns[position, "edge"]]
            for position in sorted({each.position for each in channels})
            if (position, "flap") in columns and (position, "edge") in columns
        }
        self._needed = sorted(at for pair in self._pairs.values() for at in pair)
        self._counted: list[DirectionalCounter] | None = None
        self.watched = replace(moments, read=self._read) if self._pairs else moments

    def loads(
        self, durations: Sequence[float | None], axes: SectionAxes | None
    ) -> DirectionalLoads | None:
        """For the first of the channels' `durations`. None if no station has both moments."""
        if not self._pairs:
            return None
        if self._counted is None:  # Channels with clocks of their own were read apart.
            names = [self._moments.names[at] for at in self._needed]
            for _ in self._counting(self._moments.blocks(names), self._needed):
                pass
        assert self._counted is not None
        whole, ranges = durations[0] or 1.0, []
        for counter, pair in zip(self._counted, self._pairs.values(), strict=True):
            shared = min(durations[at] or whole for at in pair)
            ranges.append(counter.ranges() * (whole / shared) ** (1 / EXPONENTS))
        values = {"position": list(self._pairs), "ranges": ranges, "axes": axes}
        return DirectionalLoads.model_validate(values)

    def _read(self, chosen: Sequence[int]) -> Iterator[SampleBlock]:
        blocks = self._moments.read(chosen)
        return self._counting(blocks, list(chosen)) if {*self._needed} <= {*chosen} else blocks

    def _counting(self, blocks: Iterable[SampleBlock], chosen: list[int]) -> Iterator[SampleBlock]:
        counters, origin = [DirectionalCounter() for _ in self._pairs], None
        for block in blocks:
            values = block.values
            if self._skip and block.time is not None:
                if origin is None and np.isfinite(block.time).any():
                    origin = np.nanmin(block.time)
                values = values[np.round(block.time - (origin or 0.0), 6) >= self._skip]
            for counter, pair in zip(counters, self._pairs.values(), strict=True):
                both = values[:, [chosen.index(at) for at in pair]]
                counter.feed(both[(np.abs(both) < 1e100).all(axis=1)].T)
            yield block
        self._counted = counters
