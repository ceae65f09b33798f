"""Where along the blade the search may put a clamp."""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.core.errors import InputError
from solver.core.jit import kernel
from solver.rig.problem import RigProblem


class AllowedPositions(NamedTuple):
    """Allowed intervals in ascending order, the minimum spacing and the position step, in m."""

    starts: Floats
    ends: Floats
    spacing: float
    step: float

    @classmethod
    def of(
        cls, problem: RigProblem, end: float, crowded: bool = False, error: float = 0.0
    ) -> "AllowedPositions":
        """If `crowded`, only the fixture zone applies: spacing and exclusions are ignored.

        The limits that were given still hold when each clamp is `error` [m] from its place.
        """
        limits, length = problem.rig.limits, problem.blade.length
        step = 10.0 ** np.floor(np.log10(length / 2000))
        digits = round(-np.log10(step))
        spacing = round(0.025 * length, digits) if limits.spacing is None else limits.spacing
        last = round(0.9 * end, digits) if limits.zone_end is None else limits.zone_end
        first = round(0.15 * length, digits) if limits.zone_start is None else limits.zone_start
        spacing += 2 * error * bool(limits.spacing)
        if last - first > 2 * error:
            first += error * (limits.zone_start is not None)
            last -= error * (limits.zone_end is not None)
        if limits.zone_start is None:
            first = min(first, round(last / 2, digits))
        elif limits.zone_end is None and first > last:
            last = end
        stretches = [(max(first, round(0.01 * length, digits)), min(last, end))]
        if stretches[0][0] > stretches[0][1]:
            raise InputError(
                f"must lie on the blade, which ends at {end:g} m", place="Fixture zone"
            )
        for low, high in [] if crowded else _excluded_intervals(problem, spacing, step, error):
            halves = [((a, min(b, low)), (max(a, high), b)) for a, b in stretches]
            stretches = [(a, b) for pair in halves for a, b in pair if a <= b]
        edges = np.array(sorted({(a, b) for a, b in stretches if a <= b})).reshape(-1, 2)
        return cls(edges[:, 0].copy(), edges[:, 1].copy(), 0.0 if crowded else spacing, step)

    def capacity(self, most: int) -> int:
        """How many clamps fit, counting no further than `most`."""
        count, free = 0, 0.0
        for start, end in zip(self.starts, self.ends, strict=True):
            while count < most and (place := max(free, start)) <= end + 1e-9:
                count, free = count + 1, place + self.spacing
        return count

    def repair(self, position: Floats, cut: Floats) -> Floats:
        """Move clamps (layout, fixture) to feasible positions, in place and in the same order.

        Returns how far each layout falls short of fitting before its cut.
        """
        short = np.zeros(cut.size)
        order = np.argsort(position, axis=1, kind="stable")
        _repair_positions(position, order, cut, self.starts, self.ends, float(self.spacing), short)
        return short

    def around(self, position: Floats) -> tuple[Floats, Floats]:
        """The ends of the interval that each clamp is in."""
        stretch = np.minimum(np.searchsorted(self.ends, position - 1e-9), self.ends.size - 1)
        return self.starts[stretch], self.ends[stretch]


def _excluded_intervals(
    problem: RigProblem, spacing: float, step: float, error: float
) -> list[tuple[float, float]]:
    rig = problem.rig
    barred = [(zone.start - error, zone.end + error) for zone in rig.limits.forbidden]
    pinned = [fixture.position for fixture in rig.layout.fixtures if fixture.pinned]
    barred += [(position - spacing, position + spacing) for position in pinned if spacing]
    places = np.arange(0, problem.blade.length + step, step)
    reach = problem.stiffened_reach(places)
    for start, end in rig.limits.critical_spans:
        if (near := places[np.maximum(start - places, places - end) < reach]).size:
            barred.append((near[0] - step - 1.2 * error, near[-1] + step + 1.2 * error))
    return barred


@kernel
def _repair_positions(
    position: Floats,
    order: Ints,
    cut: Floats,
    starts: Floats,
    ends: Floats,
    spacing: float,
    short: Floats,
) -> None:
    """Move `position` (layout, fixture) into the intervals `starts` to `ends`, in place; all in m.

    In each layout's `order`, an outward pass enforces x[k + 1] >= x[k] + spacing, and an inward
    pass brings the clamps inboard of `cut` (layout,). `short` (layout,) sums the distances by which
    clamps would then lie inboard of the first interval.
    """
    count = position.shape[1]
    for b in range(position.shape[0]):
        free, stretch = 0.0, 0
        for rank in range(count):
            place = max(position[b, order[b, rank]], free)
            while stretch + 1 < ends.size and place > ends[stretch] + 1e-9:
                nearer_inboard = place - ends[stretch] < starts[stretch + 1] - place
                if nearer_inboard and free <= ends[stretch]:
                    place = ends[stretch]
                else:
                    stretch += 1
            position[b, order[b, rank]] = place = max(place, starts[stretch])
            free = place + spacing
        free, stretch = cut[b], ends.size - 1
        for rank in range(count - 1, -1, -1):
            place = min(position[b, order[b, rank]], free)
            while stretch > 0 and place < starts[stretch] - 1e-9:
                stretch -= 1
            place = min(place, ends[stretch])
            short[b] += max(starts[0] - place - 1e-9, 0.0)
            position[b, order[b, rank]] = max(place, min(starts[0], cut[b]))
            free = place - spacing
