"""Blades and static tests that several test files use."""

import numpy as np

from solver.blade.table import Blade
from solver.project.project import Project
from solver.static.settings import StaticLimits, StaticSettings, StaticTest
from solver.static.targets import StaticTargets


def uniform(length=40.0, mass=200.0, flap=2e9, edge=5e9, **more):
    columns = {"mass": mass, "flap_stiffness": flap, "edge_stiffness": edge, **more}
    return Blade(position=[0, length], **{name: [value] * 2 for name, value in columns.items()})


def tapered(length=100.0):
    x = np.linspace(0, 1, 21)
    return Blade(
        position=length * x,
        mass=1500 * (1.02 - x) ** 1.5,
        flap_stiffness=9e10 * (1.05 - x) ** 4,
        edge_stiffness=1.1e11 * (1.08 - x) ** 3,
        twist=np.radians(14) * (1 - x) ** 2,
    )


def smooth_targets(length=100.0, root=5e7, power=2.4, stations=29):
    x = np.linspace(0, 0.7, stations)
    return StaticTargets(position=length * x, moment=root * (1 - x) ** power)


def project_of(blade, limits=None, planar=False, gauges=(), **test):
    static = StaticSettings(
        tests=(StaticTest(**test),),
        limits=StaticLimits(**limits or {}),
        planar=planar,
        gauges=gauges,
    )
    return Project(blade=blade, static=static)
