"""The side view of a test, in metres: x along the blade, y above the floor."""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.presentation.rig.tables import size_text, tags
from solver.rig.kinds import (
    Traits,
)
from solver.rig.problem import RigProblem
from solver.rig.results import Evaluation


class Mark(NamedTuple):
    """A fixture, where it sits on the axis. The section there is `depth` deep."""

    x: float
    y: float
    traits: Traits
    tag: str
    text: str
    pinned: bool
    depth: float


class RigDrawing(NamedTuple):
    """Polygons are (point, x or y)."""

    axis: Floats
    outline: Floats
    offcut: Floats | None
    envelope: Floats
    stand: Floats
    marks: tuple[Mark, ...]
    forbidden: tuple[tuple[float, float], ...]
    untested: tuple[tuple[float, float], ...]
    root_height: float
    lowest: tuple[float, float]
    critical: tuple[tuple[float, float], ...] = ()


def draw(problem: RigProblem, result: Evaluation) -> RigDrawing:
    x, envelope, length = result.position, result.envelope, problem.blade.length
    root = float(problem.depth(x[:1])[0])
    height = problem.rig.stand.height or envelope.stand_needed
    y, half = height + envelope.rest, problem.depth(x) / 2
    low = y - envelope.vertical - half
    offcut = None
    if x[-1] < length:
        beyond = np.linspace(x[-1], length, 20)
        straight = y[-1] + (beyond - x[-1]) * (y[-1] - y[-2]) / (x[-1] - x[-2])
        offcut = _band(beyond, straight, problem.depth(beyond) / 2)
    top, back = height + 0.65 * root, 0.035 * length
    places = np.array([fixture.position for fixture in result.layout.fixtures])
    each = zip(result.layout.fixtures, tags(result.layout), problem.depth(places), strict=True)
    reaches = zip(places.tolist(), (load.untested for load in result.loads), strict=True)
    return RigDrawing(
        axis=np.column_stack([x, y]),
        outline=_band(x, y, half),
        offcut=offcut,
        envelope=_band(x, y, envelope.vertical),
        stand=np.array([[0, 0], [0, top], [-back / 2, top], [-back, 0], [0, 0]], dtype=float),
        marks=tuple(
            Mark(
                f.position,
                float(np.interp(f.position, x, y)),
                f.traits,
                tag,
                size_text(f),
                f.pinned,
                depth,
            )
            for f, tag, depth in each
        ),
        forbidden=_forbidden(problem),
        untested=tuple((max(at - by, 0.0), min(at + by, x[-1])) for at, by in reaches if by),
        root_height=height,
        lowest=(float(x[low.argmin()]), float(low.min())),
        critical=tuple(
            (max(start - length / 500, 0.0), min(end + length / 500, length))
            for start, end in problem.rig.limits.critical_spans
        ),
    )


def _band(x: Floats, middle: Floats, half: Floats) -> Floats:
    upper, lower = np.column_stack([x, middle + half]), np.column_stack([x, middle - half])
    return np.vstack([upper, lower[::-1], upper[:1]])


def _forbidden(problem: RigProblem) -> tuple[tuple[float, float], ...]:
    limits, length = problem.rig.limits, problem.blade.length
    zones = [(0.0, limits.zone_start or 0.0), *((z.start, z.end) for z in limits.forbidden)]
    for start, end in limits.critical_spans:
        before, after = problem.stiffened_reach(np.array([start, end])).tolist()
        zones.append((start - before, end + after))
    zones.append((length if limits.zone_end is None else limits.zone_end, length))
    clipped = [(max(start, 0.0), min(end, length)) for start, end in zones]
    return tuple((start, end) for start, end in clipped if start < end)
