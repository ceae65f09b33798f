"""Which exciters a test has to work with."""

from collections.abc import Sequence

from solver.rig.layout import MAX_MASS, Fixture, directions_of
from solver.rig.limits import Exciter
from solver.rig.settings import RigSettings

ASSUMED = "Assumed exciter"


def assumed_mass(blade_mass: float) -> float:
    """The mass [kg] of a typical exciter for this blade."""
    return min(float(f"{0.06 * blade_mass:.2g}"), MAX_MASS)


def ratings_of(fixtures: Sequence[Fixture], rig: RigSettings) -> list[Exciter | None]:
    """The lab's exciter that each fixture is: by name, or else the first spare one of its kind."""
    spare = list(rig.exciters)
    found: list[Exciter | None] = [None] * len(fixtures)
    for by_name in (True, False):
        for index, fixture in enumerate(fixtures):
            for exciter in spare:
                if found[index] is None and _fits(fixture, exciter, rig, by_name):
                    found[index] = exciter
                    spare.remove(exciter)
                    break
    return found


def _fits(fixture: Fixture, exciter: Exciter, rig: RigSettings, by_name: bool) -> bool:
    if fixture.kind != exciter.kind:
        return False
    if by_name:
        return fixture.name == exciter.name
    return exciter.direction in (None, fixture.acts_in(rig.direction))


def available_exciters(rig: RigSettings, blade_mass: float, swapped: bool = False) -> list[Exciter]:
    """Those that the search may place: the lab's, or else the layout's, or else an assumed one.

    Pinned exciters are left out. In a biaxial test each is assigned a direction: flap first, or
    edge first if `swapped`.
    """
    pinned = [fixture for fixture in rig.layout.fixtures if fixture.pinned and fixture.drives]
    wanted = directions_of(rig.direction)
    driven = [fixture.acts_in(rig.direction) for fixture in pinned]
    taken = ratings_of(pinned, rig)
    inventory = (
        [each for each in rig.exciters if each not in taken] if rig.exciters else _in_use(rig)
    )
    inventory = [each for each in inventory if each.direction in (None, *wanted)]
    driven += [each.direction for each in inventory if each.direction]
    for index, exciter in enumerate(inventory):
        if exciter.direction is None:
            driven.append(min(wanted[:: -1 if swapped else 1], key=driven.count))
            inventory[index] = exciter.replace(direction=driven[-1])
    assumed = assumed_mass(blade_mass)
    inventory += [
        Exciter(name=ASSUMED, mass=assumed, direction=each) for each in wanted if each not in driven
    ]
    if not rig.exciters:
        inventory.sort(key=lambda each: (each.direction, each.kind, each.mass, each.name))
    return inventory


def _in_use(rig: RigSettings) -> list[Exciter]:
    return [
        Exciter.model_validate(
            each.model_dump(include={"name", "kind", "mass"})
            | {"direction": each.acts_in(rig.direction)}
        )
        for each in rig.layout.fixtures
        if each.drives and not each.pinned
    ]
