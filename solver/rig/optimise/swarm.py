"""The published particle swarms, APSO and DE-APSO, on the unit cube."""

from collections.abc import Callable

import numpy as np

from solver.core.arrays import Floats

Cost = Callable[[Floats], Floats]

# The published method gives none of these three.
_SPEED_LIMIT = 0.2
_SCALE_FACTOR = 0.5
_CROSSOVER = 0.9


def swarm(
    cost: Cost, size: int, particles: int, iterations: int, mutate: bool, rng: np.random.Generator
) -> Floats:
    """The best point (size,) of APSO, or with `mutate` of DE-APSO (docs/theory/rig.md).

        v <- w v + c1 r1 (personal best - x) + c2 r2 (global best - x),    x <- x + v

    r1 and r2 are uniform on [0, 1]. Over the run w goes from 1.5 to 0.5, c1 from 2.5 to 0.5 and c2
    from 0.5 to 2.5. DE-APSO also builds a mutant a + F (b - c) from three personal bests, crosses
    it with x, and keeps it if it is better. `cost` maps (point, size) to (point,).
    """
    place = rng.random((particles, size))
    speed = rng.uniform(-_SPEED_LIMIT, _SPEED_LIMIT, place.shape)
    own, own_cost = place.copy(), cost(place)
    for late in np.linspace(0, 1, iterations):
        inertia, cognitive, social = 1.5 - late, 2.5 - 2 * late, 0.5 + 2 * late
        pulls = cognitive * (own - place), social * (own[own_cost.argmin()] - place)
        speed = inertia * speed + (rng.random((2, *place.shape)) * pulls).sum(axis=0)
        speed = np.clip(speed, -_SPEED_LIMIT, _SPEED_LIMIT)
        place = np.clip(place + speed, 0, 1)
        if mutate:
            base, plus, minus = own[rng.random((particles, particles)).argsort(axis=1)[:, :3].T]
            mutant = np.clip(base + _SCALE_FACTOR * (plus - minus), 0, 1)
            mutant = np.where(rng.random(place.shape) < _CROSSOVER, mutant, place)
            now, mutant_cost = np.split(cost(np.vstack([place, mutant])), 2)
            swapped = mutant_cost < now
            place[swapped], now[swapped] = mutant[swapped], mutant_cost[swapped]
        else:
            now = cost(place)
        better = now < own_cost
        own[better], own_cost[better] = place[better], now[better]
    return np.asarray(own[own_cost.argmin()])
