"""Small changes to a layout by hand."""

import numpy as np

from solver.blade.table import Blade
from solver.rig.exciter_inventory import assumed_mass, ratings_of
from solver.rig.kinds import Kind
from solver.rig.layout import MAX_MASS, Fixture, KeptLayout, Layout, directions_of
from solver.rig.limits import Exciter
from solver.rig.settings import RigSettings


def new_fixture(rig: RigSettings, blade: Blade, kind: Kind) -> Fixture:
    """A fixture of typical size in the widest gap. An exciter is the lab's next unused one."""
    limits, layout = rig.limits, rig.layout
    end = min(layout.cut or blade.length, blade.length)
    last = min(limits.zone_end or 0.9 * end, end)
    first = min(limits.zone_start or 0.15 * end, last)
    taken = np.unique(np.clip([first, last, *(f.position for f in layout.fixtures)], first, last))
    widest = int(np.argmax(np.diff(taken, append=last)))
    position = float(f"{taken[widest : widest + 2].mean():.3g}")
    mass = assumed_mass(blade.total_mass)
    fixture = Fixture(kind=kind, position=min(position, end))
    if fixture.traits.is_spring:
        return fixture.replace(stiffness=10 * mass)
    if not fixture.drives:
        return fixture.replace(mass=resized(rig, min(mass, limits.mass_max or mass), 0))
    if rig.direction == "both":
        driven = [each.acts_in("both") for each in layout.fixtures if each.drives]
        fixture = fixture.replace(direction=min(directions_of("both"), key=driven.count))
    spare = ratings_of([*layout.fixtures, fixture], rig)[-1]
    return (
        fixture.replace(mass=spare.mass, name=spare.name) if spare else fixture.replace(mass=mass)
    )


def resized(rig: RigSettings, mass: float, steps: int) -> float:
    """The mass changed by `steps` plates or, without plates, by round steps of 1 to 10 %."""
    step = rig.limits.plate or float(10 ** np.floor(np.log10(max(mass, 100) / 10.001)))
    return float(np.clip((round(mass / step) + steps) * step, 0, MAX_MASS))


def moved(layout: Layout, index: int | None, position: float, length: float) -> Layout:
    """With a fixture, or with no `index` the cut, as near to `position` as the blade allows."""
    digits = 3 - int(np.floor(np.log10(length / 2)))
    if index is None:
        least = max([0.2 * length, *(fixture.position for fixture in layout.fixtures)])
        cut = max(round(position, digits - 1), least)
        return layout.replace(cut=cut if cut < length else None)
    place = min(round(max(position, 0.01 * length), digits), layout.cut or length, length)
    return layout.with_fixture(index, layout.fixtures[index].replace(position=place))


def with_layout_kept(rig: RigSettings) -> tuple[KeptLayout, ...]:
    """The kept layouts, with the present one added under an unused name."""
    names = {kept.name for kept in rig.kept}
    name = next(n for count in range(1, len(names) + 2) if (n := f"Layout {count}") not in names)
    return (*rig.kept, KeptLayout(name=name, direction=rig.direction, layout=rig.layout))


def with_exciters(rig: RigSettings, exciters: list[Exciter]) -> RigSettings:
    """With the lab's list edited. An exciter that is on the blade takes its new name and mass."""
    fixtures = list(rig.layout.fixtures)
    for index, old in enumerate(ratings_of(fixtures, rig)):
        if old and len(exciters) == len(rig.exciters):
            new, fixture = exciters[rig.exciters.index(old)], fixtures[index]
            mass = fixture.mass if new.mass == old.mass else new.mass
            fixtures[index] = fixture.replace(name=new.name, kind=new.kind, mass=mass)
    return rig.updated({"exciters": tuple(exciters), "layout.fixtures": tuple(fixtures)})


def with_run_recorded(rig: RigSettings) -> RigSettings:
    """With the present layout noted as the one that the first run's measurements belong to."""
    ran = KeptLayout(name="As run", direction=rig.direction, layout=rig.layout)
    return rig.updated({"first_run.ran": ran})
