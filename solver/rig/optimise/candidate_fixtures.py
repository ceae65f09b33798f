"""The fixtures that a search has to place."""

from itertools import combinations, zip_longest

import numpy as np

from solver.blade.modes import Direction, natural_modes
from solver.rig.exciter_inventory import available_exciters
from solver.rig.kinds import Kind
from solver.rig.layout import MAX_FIXTURES, MAX_MASS, Fixture
from solver.rig.limits import Exciter
from solver.rig.optimise.design_space import DesignVariable
from solver.rig.problem import RigProblem

_MOST_SETS = 7


def exciter_sets(problem: RigProblem) -> list[list[DesignVariable]]:
    """Choices from the lab's exciters that drive every tested direction, the smallest first."""
    rig = problem.rig
    pinned = {f.acts_in(rig.direction) for f in rig.layout.fixtures if f.pinned and f.drives}
    sets: dict[object, tuple[Exciter, ...]] = {}
    for swapped in (False, True):
        inventory = available_exciters(rig, problem.blade.total_mass, swapped)
        for count in range(0 if rig.exciters else len(inventory), len(inventory) + 1):
            for chosen in combinations(inventory, count):
                if set(problem.directions) <= pinned | {each.direction for each in chosen}:
                    alike = sorted(each.replace(name="").fingerprint for each in chosen)
                    sets.setdefault(tuple(alike), chosen)
    found = sorted(sets.values(), key=len)
    spread = np.unique(np.linspace(0, len(found) - 1, _MOST_SETS).round().astype(int))
    return [[_free_exciter(problem, each) for each in found[index]] for index in spread]


def _free_exciter(problem: RigProblem, exciter: Exciter) -> DesignVariable:
    direction = exciter.direction if problem.ratio else None
    fixture = Fixture(kind=exciter.kind, position=1, name=exciter.name, direction=direction)
    ballast = exciter.ballast if fixture.rides else 0
    return DesignVariable(fixture, exciter.mass, min(exciter.mass + ballast, MAX_MASS))


def heaviest_mass(problem: RigProblem) -> float:
    """The most ballast [kg] that a search may put on one clamp."""
    limits = problem.rig.limits
    if limits.mass_max is not None:
        return limits.mass_max
    usual = float(f"{0.3 * problem.blade.total_mass:.2g}")
    return min(max(usual, (limits.mass_min or 0) + (limits.plate or 0)), MAX_MASS)


def passive_fixtures(problem: RigProblem) -> list[DesignVariable]:
    """Masses and springs, apart from pinned ones. If space is short, the last are left out."""
    limits, biaxial = problem.rig.limits, bool(problem.ratio)
    pinned = [fixture.kind for fixture in problem.rig.layout.fixtures if fixture.pinned]
    heaviest = heaviest_mass(problem)
    lightest = limits.mass_min or 0.0
    if limits.plate:
        lightest = float(np.ceil(lightest / limits.plate - 1e-9)) * limits.plate

    def many(
        kind: Kind, count: int, most: float, direction: Direction | None
    ) -> list[DesignVariable]:
        fixture = Fixture(kind=kind, position=1, direction=direction if biaxial else None)
        variable = DesignVariable(fixture, 0.0 if kind == "spring" else lightest, most)
        return [variable] * (count - pinned.count(kind)) if most >= variable.least and most else []

    groups = [many("mass", limits.masses, heaviest, None)]
    decoupled = 2 * biaxial if limits.decoupled is None else limits.decoupled
    springs = int(biaxial) if limits.springs is None else limits.springs
    if decoupled or springs:
        slower, faster, stiffest = _tuning(problem)
        groups.insert(0, many("decoupled", decoupled, heaviest, slower))
        groups.insert(1, many("spring", springs, limits.spring_max or stiffest, faster))
    mixed = [variable for row in zip_longest(*groups) for variable in row if variable]
    return mixed[: max(0, MAX_FIXTURES - len(pinned) - len(problem.rig.exciters) - 2)]


def _tuning(problem: RigProblem) -> tuple[Direction, Direction, float]:
    """The direction to slow down, the one to speed up, and a spring stiff enough to do it."""
    modes = natural_modes(problem.blade, planar=True, count=24)
    flap, edge = (modes.frequency[modes.first(each)] for each in ("flap", "edge"))
    stiffest = min(float(f"{0.5 * problem.blade.total_mass * (2 * np.pi * flap) ** 2:.2g}"), 1e10)
    return ("edge", "flap", stiffest) if edge > problem.ratio * flap else ("flap", "edge", stiffest)
