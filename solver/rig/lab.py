"""The lab's stands, of which a test uses one."""

from solver.core.errors import InputError
from solver.rig.settings import RigSettings, Stand

STAND_FIELDS = ("name", "height", "tilt", "root_stiffness")
"""What belongs to the stand. The side that faces up and the pitch belong to the test."""


def lab_stands(rig: RigSettings) -> tuple[Stand, ...]:
    """Every stand of the lab. The one in use has the values that the test has now."""
    used = Stand(**{name: getattr(rig.stand, name) for name in STAND_FIELDS})
    if all(each.name != used.name for each in rig.stands):
        return (*rig.stands, used)
    return tuple(used if each.name == used.name else each for each in rig.stands)


def stand_named(stands: tuple[Stand, ...], name: str) -> Stand:
    for stand in stands:
        if stand.name.casefold() == name.casefold():
            return stand
    names = ", ".join(f'"{each.name}"' for each in stands if each.name) or "no named stand"
    raise InputError(f'there is no stand named "{name}"; the lab has {names}')


def on_stand(rig: RigSettings, name: str) -> RigSettings:
    """With the test moved to another of the lab's stands."""
    stands = lab_stands(rig)
    chosen = stand_named(stands, name)
    stand = rig.stand.replace(**{field: getattr(chosen, field) for field in STAND_FIELDS})
    return rig.replace(stand=stand, stands=stands)
