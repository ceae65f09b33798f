"""Estimates for the data that an imported rotor lacks, with a warning for each."""

import math

from solver.core.errors import InputError
from solver.core.units import DEGREE, RPM, format_quantity
from solver.response.turbine import Nacelle, Tower, Turbine

REFERENCE_SPEED = 12.1 * RPM
"""Of the NREL 5 MW, whose controller is scaled to other rotors."""
PITCH_RATE = 8 * DEGREE
TIP_SPEED = 80.0
SPECIFIC_POWER = 400.0
"""Watts for each square metre swept. Reference turbines have from 250 to 400."""
TOP_MASS = 0.055
"""Kilograms of nacelle and hub for each watt."""
HUB_ABOVE_TOWER = 0.15
"""The most, as a share of the hub height, that the hub may stand above the tower's top."""


def ratings(turbine: Turbine, radius: float) -> tuple[float, float, tuple[str, ...]]:
    """The rated rotor speed and electrical power, and the warnings."""
    speed, power, warnings = turbine.rated_speed, turbine.rated_power, []
    if speed is None:
        speed = TIP_SPEED / radius
        warnings.append(
            f"No rated rotor speed is given, so it is taken as {format_quantity(speed, 'rpm')}, "
            f"a tip speed of {TIP_SPEED:g} m/s. Enter the actual value on the Blade tab, or "
            "with --rated-rpm."
        )
    if power is None:
        power = SPECIFIC_POWER * math.pi * radius**2
        warnings.append(
            f"No rated power is given, so it is taken as {format_quantity(power, 'kW')}, "
            f"{SPECIFIC_POWER:g} W per square metre of swept area. The pitch and the loads above "
            "rated wind depend on it. Enter the actual value on the Blade tab, or with "
            "--rated-power."
        )
    return speed, power, tuple(warnings)


def pitch_rate(turbine: Turbine, rated_speed: float) -> float:
    return turbine.controller.pitch_rate or PITCH_RATE * max(rated_speed / REFERENCE_SPEED, 1.0)


def nacelle_or_estimate(turbine: Turbine, rated_power: float) -> tuple[Nacelle, tuple[str, ...]]:
    if turbine.nacelle is not None:
        return turbine.nacelle, ()
    mass = TOP_MASS * rated_power
    return Nacelle(mass=mass), (
        f"No nacelle is given, so nacelle and hub are taken as {format_quantity(mass, 't')} on the "
        f"tower's top, {TOP_MASS * 1e3:g} t per megawatt of rated power.",
    )


def fitted_tower(tower: Tower | None, hub_height: float) -> tuple[Tower | None, tuple[str, ...]]:
    """The tower, stretched or shortened if its top is far from the hub."""
    if tower is None:
        return None, ("No tower is given: it is taken as rigid, with no mass, drag or shadow.",)
    base, top = float(tower.height[0]), float(tower.height[-1])
    warnings: tuple[str, ...] = ()
    if tower.diameter is None:
        warnings = ("No tower diameter is given, so the tower has no drag and no shadow.",)
    if 0 <= 1 - top / hub_height <= HUB_ABOVE_TOWER:
        return tower, warnings
    wanted = 0.97 * hub_height
    if wanted <= base:
        raise InputError(f"must be above the tower's base, at {base:g} m", place="Hub height")
    height = base + (tower.height - base) * (wanted - base) / (top - base)
    return tower.replace(height=height), (
        *warnings,
        f"The tower's top, at {top:.4g} m, does not match the hub height of {hub_height:.4g} m. "
        f"The tower is scaled to end at {wanted:.4g} m, which changes its frequencies.",
    )


def drivetrain_warnings(turbine: Turbine) -> tuple[str, ...]:
    if turbine.drivetrain.generator_inertia == 0:
        return (
            "No generator inertia is given: the drivetrain is taken as rigid and massless, "
            "and its torsional mode is left out.",
        )
    if turbine.drivetrain.stiffness is None:
        return ("No shaft stiffness is given: the drivetrain is taken as rigid.",)
    return ()
