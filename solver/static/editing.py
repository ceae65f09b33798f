"""Moving a saddle by hand."""

from collections.abc import Sequence

from solver.static.settings import Pull


def with_saddle_at(
    pulls: Sequence[Pull], index: int, position: float, length: float
) -> tuple[Pull, ...]:
    """`index` counts from the root. The saddle takes its anchor along, and passes no neighbour."""
    ordered, step = sorted(pulls, key=lambda each: each.position), float(f"{length / 1000:.0e}")
    low = (ordered[index - 1].position if index else 0.0) + step
    high = ordered[index + 1].position - step if index + 1 < len(ordered) else length
    position = round(min(max(round(position / step) * step, low), high), 9)
    if position > 0:
        pull = ordered[index]
        anchor = pull.anchor_position
        anchor = None if anchor is None else round(anchor + position - pull.position, 9)
        ordered[index] = pull.replace(position=position, anchor_position=anchor)
    return tuple(ordered)
