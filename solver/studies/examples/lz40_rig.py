"""An approximate LZ40.3-1.5 blade, with the layouts that were published for its test."""

import numpy as np

from solver.blade.calibration import Calibration
from solver.blade.table import Blade
from solver.core.units import DEGREE
from solver.fatigue.targets import Targets, TargetTable
from solver.project.project import Project
from solver.rig.layout import Axes, Fixture, KeptLayout, Layout
from solver.rig.limits import Exciter, Limits
from solver.rig.settings import Clamps, RigSettings, Stand

LENGTH = 40.3

# Span fraction, kg/m, flap and edge stiffness in MN m², chord in m, twist in degrees.
_SECTIONS = (
    (0.00, 820, 2900, 2900, 1.90, 14.0),
    (0.02, 420, 2280, 2280, 1.90, 14.0),
    (0.05, 265, 1590, 1720, 2.05, 14.0),
    (0.10, 235, 931, 1480, 2.55, 14.0),
    (0.20, 215, 407, 1210, 3.15, 11.5),
    (0.30, 187, 200, 780, 2.85, 7.5),
    (0.40, 160, 100, 469, 2.40, 4.8),
    (0.50, 133, 48.3, 266, 2.02, 3.0),
    (0.60, 107, 22.1, 141, 1.70, 1.8),
    (0.70, 81, 9.31, 70.4, 1.43, 0.9),
    (0.80, 55, 3.17, 31.7, 1.20, 0.2),
    (0.90, 31, 0.69, 11, 0.95, -0.3),
    (0.97, 14, 0.0966, 2.48, 0.62, -0.5),
    (1.00, 5, 0.0138, 0.345, 0.15, -0.5),
)
_NOTES = (
    "Published: the LZ40.3-1.5 blade's length, mass, centre of gravity and two frequencies, and "
    "the two layouts kept as Published.\nPlaceholders: the section table, calibrated to those "
    "figures; the targets, shaped so that the published layouts give about their published "
    "7 % overload; the lab's limits; and the exciters' ratings."
)
_EXCITERS = (
    Exciter(name="Flap exciter", mass=1896, direction="flap", max_eccentric=400, max_power=30e3),
    Exciter(name="Edge exciter A", mass=800, direction="edge", max_eccentric=120, max_power=15e3),
    Exciter(name="Edge exciter B", mass=720, direction="edge", max_eccentric=120, max_power=15e3),
)


def build() -> Project:
    kept = _kept()
    limits = Limits(masses=3, mass_max=3000, zone_start=8, zone_end=36, spacing=1.5)
    return Project(
        name="LZ40.3 fatigue test",
        notes=_NOTES,
        blade=_blade(),
        calibration=Calibration(
            mass=5943, centre_of_gravity=12.25, flap_frequency=0.78, edge_frequency=1.49
        ),
        targets=Targets(flap=_targets(0.9e6, 1.65), edge=_targets(0.9e6, 2.0)),
        rig=RigSettings(
            tolerance=0.07,
            stand=Stand(height=3.0, tilt=5 * DEGREE),
            clamps=Clamps(mass=100),
            limits=limits,
            exciters=_EXCITERS,
            layout=kept[0].layout,
            kept=kept,
        ),
    )


def _blade() -> Blade:
    span, mass, flap, edge, chord, twist = np.transpose(_SECTIONS)
    return Blade(
        name="LZ40.3-1.5 (placeholder)",
        source="Placeholder data, calibrated to the published mass, mass centre and frequencies",
        position=span * LENGTH,
        mass=mass,
        flap_stiffness=flap * 1e6,
        edge_stiffness=edge * 1e6,
        chord=chord,
        twist=twist * DEGREE,
    )


def _targets(root: float, power: float) -> TargetTable:
    """All that is published of the targets is that the published layouts came within 7 % of them
    from 0 to 20 m. The exponents are round figures that roughly reproduce this."""
    position = np.arange(0, 21, 2.0)
    return TargetTable(
        position=position,
        amplitude=np.round(root * (1 - position / LENGTH) ** power, -2),
        source="Placeholder of typical magnitude; the real targets are not published",
    )


def _kept() -> tuple[KeptLayout, ...]:
    def exciter(index: int, position: float) -> Fixture:
        rated = _EXCITERS[index]
        return Fixture(kind="exciter", name=rated.name, mass=rated.mass, position=position)

    def mass(kilograms: float, position: float, clamp: float | None = None) -> Fixture:
        return Fixture(mass=kilograms, position=position, clamp_mass=clamp)

    customary = round(0.7 * LENGTH, 2)
    layouts: dict[tuple[str, Axes], list[Fixture]] = {
        ("Spanwise", "flap"): [
            *(mass(3000, at) for at in (11.42, 12.92, 14.42)),
            exciter(0, 31.77),
        ],
        ("Published", "flap"): [mass(541, 21.6, 0), exciter(0, 31.1)],
        ("Lone exciter at 70 %", "flap"): [exciter(0, customary)],
        ("Spanwise", "edge"): [mass(3000, 8), mass(1952, 9.5), exciter(1, 11.32), mass(0, 33.83)],
        ("Published", "edge"): [exciter(1, 15.3), exciter(2, 23.2), mass(300, 32.5, 0)],
        ("Lone exciter at 70 %", "edge"): [exciter(1, customary)],
    }
    return tuple(
        KeptLayout(name=f"{name}, {direction}", direction=direction, layout=Layout.in_order(each))
        for (name, direction), each in layouts.items()
    )
