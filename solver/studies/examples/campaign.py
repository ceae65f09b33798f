"""A placeholder campaign of the NREL 5 MW blade: static and fatigue tests in flap and in edge."""

from typing import Any

import numpy as np

from solver.core.units import DEGREE
from solver.project.campaign import opened, with_new_test
from solver.project.project import Project
from solver.rig.layout import Fixture, Layout
from solver.static.settings import Pull, StaticLimits, StaticSettings, StaticTest, StrainGauge
from solver.static.targets import StaticTargets
from solver.studies.examples import nrel_5mw

_LENGTH = 61.5
_SOURCE = "a placeholder curve of typical magnitude"
_SADDLE: dict[str, Any] = {"anchor_distance": 12.0, "saddle_mass": 500.0}
# By direction [deg]: the root's target [N m], its power, and the pulls that the search finds, as
# position [m], force [kN] and anchor position [m].
_STATIC = {
    0: (
        1.6e7,
        2.2,
        ((16.2, 95.4, 15.79), (28.6, 72.1, 27.66), (37.6, 50.0, 36.11), (50.7, 127.0, 48.56)),
    ),
    90: (
        9e6,
        2.3,
        ((16.2, 35.3, 16.05), (28.6, 25.8, 28.33), (37.6, 22.4, 37.26), (50.7, 52.5, 50.3)),
    ),
}


def build() -> Project:
    project = with_new_test(nrel_5mw.build(), "edge")
    exciter = project.rig.exciters[0]
    fixtures = (
        Fixture(position=23.91, mass=4400),
        Fixture(position=26.11, mass=4900),
        Fixture(kind="exciter", name=exciter.name, position=34.5, mass=exciter.mass),
    )
    project = opened(project.updated({"rig.layout": Layout(fixtures=fixtures)}), 0)
    static = StaticSettings(
        tests=tuple(_static_test(degrees, *rest) for degrees, rest in _STATIC.items()),
        limits=StaticLimits(max_force=250e3, **_SADDLE),
        shared_saddles=True,
        gauges=(
            StrainGauge(name="Root, pressure side", position=1.0, to_suction=-1.77),
            StrainGauge(name="Root, trailing edge", position=1.0, to_leading=-1.77),
        ),
    )
    return project.replace(name="NREL 5 MW campaign", static=static)


def _static_test(
    degrees: float, root: float, power: float, pulls: tuple[tuple[float, float, float], ...]
) -> StaticTest:
    span = np.linspace(0, 0.7, 15)
    moments = np.round(root * (1 - span) ** power, -2)
    return StaticTest(
        angle=degrees * DEGREE,
        repeated=True,
        targets=StaticTargets(position=np.round(span * _LENGTH, 3), moment=moments, source=_SOURCE),
        pulls=tuple(
            Pull(position=at, force=1e3 * force, anchor_position=anchor, **_SADDLE)
            for at, force, anchor in pulls
        ),
    )
