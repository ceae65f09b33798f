"""A placeholder test of the NREL 5 MW blade: targets, lab limits and a starting layout."""

import numpy as np

from solver.core.units import DEGREE
from solver.fatigue.targets import TargetTable
from solver.project.project import Project
from solver.rig.layout import Fixture, KeptLayout, Layout
from solver.rig.limits import Exciter, Limits
from solver.rig.settings import Clamps, RigSettings, Search, Stand

_LENGTH = 61.5
_SOURCE = "Placeholder: a smooth curve of typical magnitude, not computed from loads"


def with_rig(project: Project) -> Project:
    span = np.linspace(0, 0.7, 15)
    tables = {
        "targets.flap": (5.6e6, 1.0, 2.05),
        "targets.edge": (5.2e6, 0.97, 2.3),
    }
    targets = {
        path: TargetTable(
            position=np.round(span * _LENGTH, 3),
            amplitude=np.round(root * (1 - span / reach) ** power, -2),
            source=_SOURCE,
        )
        for path, (root, reach, power) in tables.items()
    }
    return project.updated(targets | {"rig": _rig()})


def _rig() -> RigSettings:
    exciter = Exciter(name="Exciter A", mass=1400, max_eccentric=1200, max_power=45e3)
    lone = Fixture(kind="exciter", name=exciter.name, position=43.05, mass=exciter.mass)
    fixtures = (
        Fixture(position=19, mass=4000),
        Fixture(position=22.5, mass=4800),
        lone.replace(position=38),
    )
    customary = KeptLayout(
        name="Lone exciter at 70 %", direction="flap", layout=Layout(fixtures=(lone,))
    )
    return RigSettings(
        stand=Stand(tilt=2 * DEGREE),
        clamps=Clamps(mass=200),
        limits=Limits(masses=3, mass_max=5000, zone_start=12, zone_end=55, spacing=2),
        search=Search(objective="practical"),
        exciters=(exciter,),
        layout=Layout(fixtures=fixtures),
        kept=(customary,),
    )
