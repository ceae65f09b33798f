"""Warnings that a case is outside the range in which the blade models are valid."""

import math

import numpy as np

from solver.core.arrays import Floats
from solver.core.units import DEGREE, RPM, format_quantity

LARGE_DEFLECTION = 0.15
LARGE_YAW = 45 * DEGREE
LARGE_MACH = 0.4
SPEED_OF_SOUND = 340.0


def bending_warnings(tip_deflections: Floats, length: float) -> tuple[str, ...]:
    if np.abs(tip_deflections).max() <= LARGE_DEFLECTION * length:
        return ()
    return (
        f"The tip bends by more than {LARGE_DEFLECTION:.0%} of the blade's length. The model is "
        "linear and has no torsion, so these deflections and loads are only approximate.",
    )


def yaw_warnings(yaw_error: float) -> tuple[str, ...]:
    if math.cos(yaw_error) >= math.cos(LARGE_YAW):
        return ()
    return (
        f"The yaw error is beyond {format_quantity(LARGE_YAW, 'deg')}, where momentum theory is "
        "not valid for a rotating rotor. The loads are only approximate.",
    )


def tip_speed_warnings(rotor_speed: float, radius: float) -> tuple[str, ...]:
    mach = rotor_speed * radius / SPEED_OF_SOUND
    if mach <= LARGE_MACH:
        return ()
    return (
        f"At {rotor_speed / RPM:.4g} rpm the tip moves at Mach {mach:.2g}. The polars take no "
        f"account of compressibility, which matters above Mach {LARGE_MACH}: check the speed.",
    )
