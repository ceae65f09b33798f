"""Interpretive structural modelling: the levels of an influence matrix."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Links = NDArray[np.bool_]


@dataclass(frozen=True)
class IsmStructure:
    """Level 1 holds the effects, and the last level the root causes."""

    reachability: Links
    levels: tuple[tuple[int, ...], ...]
    skeleton: Links
    """The fewest links that keep the reachability. A feedback loop is a two-way chain."""


def structure(influence: Links) -> IsmStructure:
    """Reachability, level partition and skeleton of the Boolean matrix `influence` A (n, n).

    A[i, j] is true where i acts directly on j. Reachability is the fixed point of the Boolean
    powers of A + I. An indicator is on the current level when every remaining indicator that it
    reaches also reaches it. See docs/theory/assessment.md, "Structure (ISM)".
    """
    reach = influence | np.eye(len(influence), dtype=bool)
    while not np.array_equal(wider := reach @ reach, reach):
        reach = wider
    one_way = reach & ~reach.T
    levels, left = [], np.ones(len(reach), dtype=bool)
    while left.any():
        level = left & ~one_way[:, left].any(axis=1)
        levels.append(tuple(np.flatnonzero(level).tolist()))
        left &= ~level
    return IsmStructure(reach, tuple(levels), _skeleton(influence, reach, one_way))


def _skeleton(influence: Links, reach: Links, one_way: Links) -> Links:
    loop = np.argmax(reach & reach.T, axis=1)
    skeleton = np.zeros_like(reach)
    for first in np.unique(loop):
        members = np.flatnonzero(loop == first)
        skeleton[members[:-1], members[1:]] = skeleton[members[1:], members[:-1]] = True
    needed = influence & one_way & ~(one_way @ one_way)
    between_loops = {(loop[i], loop[j]): (i, j) for i, j in np.argwhere(needed)[::-1]}
    for link in between_loops.values():
        skeleton[link] = True
    return skeleton
