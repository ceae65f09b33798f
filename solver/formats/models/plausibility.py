"""Warnings about values that are valid but unlike any real blade, as wrong units make them."""

import numpy as np

from solver.aero.geometry import BladeAero
from solver.blade.sections import TORSION
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.units import DEGREE, format_quantity

# Blades from 1 to 120 m have about 1.2 kg x (length in m)^2.3, and a first frequency of 40 to
# 90 Hz over their length in m. The bounds leave a wide margin and still catch a factor of 1,000.
_MASS_EXPONENT = 2.3
_MASS_FACTOR = (0.05, 20.0)
_FREQUENCY_LENGTH = (7.0, 400.0)
_LENGTH = (0.2, 250.0)
_SPIKE = 100.0
_SHEAR_FLEXIBILITY = 0.33
_TORSION_RATIO = (5e-4, 1.0)


def blade_warnings(blade: Blade) -> list[str]:
    warnings, length = [], blade.length
    if blade.flap_stiffness[-1] > 10 * blade.flap_stiffness[0]:
        return ["The tip is far stiffer than the root. Are the positions measured from the tip?"]
    if not _LENGTH[0] <= length <= _LENGTH[1]:
        warnings.append(f"A length of {length:g} m is unusual. Check the unit of the positions.")
    if not _MASS_FACTOR[0] <= blade.total_mass / length**_MASS_EXPONENT <= _MASS_FACTOR[1]:
        usual = format_quantity(1.2 * length**_MASS_EXPONENT, "kg", 2)
        warnings.append(
            f"The mass is {format_quantity(blade.total_mass, 'kg')}, but a typical {length:g} m "
            f"blade has about {usual}. Check the units of the mass and the positions."
        )
    frequency = {name: _first_frequency(blade, f"{name}_stiffness") for name in ("flap", "edge")}
    for name, value in frequency.items():
        if not _FREQUENCY_LENGTH[0] <= value * length <= _FREQUENCY_LENGTH[1]:
            warnings.append(
                f"The {name} stiffness gives a first frequency near {value:.2g} Hz, but a typical "
                f"{length:g} m blade has about {60 / length:.2g} Hz. Check its unit: "
                f"N m², kN m² or MN m²."
            )
    if not warnings and frequency["flap"] > 1.1 * frequency["edge"]:
        warnings.append("The blade is stiffer in flap than in edge. Are the columns swapped?")
    warnings += _shear_warnings(blade)
    for column in ("mass", "flap_stiffness", "edge_stiffness"):
        warnings += _spikes(blade.position, getattr(blade, column), column.replace("_", " "))
    return warnings + _shape_warnings(length, blade.chord, blade.twist)


def _shear_warnings(blade: Blade) -> list[str]:
    """EI / (GA L²) is under 0.02 in real blades, which bend far more than they shear."""
    for name in ("flap", "edge"):
        if (shear := getattr(blade, f"{name}_shear")) is not None:
            ratio = np.median(getattr(blade, f"{name}_stiffness") / shear) / blade.length**2
            if ratio > _SHEAR_FLEXIBILITY:
                return [f"The blade shears more than it bends in {name}. Check the unit of GA."]
    return []


def torsion_warnings(blade: Blade) -> list[str]:
    """For typed tables. A model file may make its blade rigid in torsion on purpose."""
    if blade.sections is None or not blade.has_torsion:
        return []
    bending = np.maximum(blade.flap_stiffness, blade.edge_stiffness)
    ratio = float(np.median(blade.sections.stiffness[:, TORSION, TORSION] / bending))
    if _TORSION_RATIO[0] <= ratio <= _TORSION_RATIO[1]:
        return []
    return [
        f"The torsional stiffness is {ratio:.2g} times the larger bending stiffness, unlike that "
        "of a real blade. Check its unit and the order of the columns."
    ]


def aero_warnings(aero: BladeAero) -> list[str]:
    warnings = _shape_warnings(float(aero.position[-1]), aero.chord, aero.twist)
    narrow = [p.name for p in aero.polars if p.angle.size > 1 and np.ptp(p.angle) < 340 * DEGREE]
    if narrow:
        warnings.append(
            f'The polar "{narrow[0]}" does not cover -180 to 180 deg, so loads in deep stall and '
            f"on a parked blade cannot be trusted."
        )
    return warnings


def _first_frequency(blade: Blade, stiffness: str) -> float:
    """The first bending frequency [Hz] of the clamped blade, by Rayleigh's method.

    f = sqrt(sum(m w) / sum(m w²)) / (2 pi), over 200 equal elements of mass m [kg]. w [s²] is the
    deflection under self-weight per unit of gravity, from EI w'' = M; `stiffness` names EI.
    """
    step = blade.length / 200
    position = (np.arange(200) + 0.5) * step
    mass = blade.at("mass", position) * step
    moment = np.cumsum(np.cumsum(mass[::-1]))[::-1] * step
    sag = np.cumsum(np.cumsum(moment / blade.at(stiffness, position))) * step**2
    return float(np.sqrt((mass @ sag) / (mass @ sag**2)) / (2 * np.pi))


def _spikes(position: Floats, values: Floats, name: str) -> list[str]:
    middle, sides = values[1:-1], np.array([values[:-2], values[2:]])
    odd = (middle > _SPIKE * sides.max(axis=0)) | (middle * _SPIKE < sides.min(axis=0))
    return [
        f"The {name} at {position[row + 1]:g} m differs from both neighbouring values by a "
        f"factor of more than {_SPIKE:g}."
        for row in np.flatnonzero(odd)[:3]
    ]


def _shape_warnings(length: float, chord: Floats | None, twist: Floats | None) -> list[str]:
    warnings = []
    if chord is not None and not 0.005 * length <= chord.max() <= 0.6 * length:
        warnings.append("The chord is out of proportion to the length. Check its unit.")
    if twist is not None and np.ptp(twist) > 135 * DEGREE:
        warnings.append("The twist varies by more than 135 deg. Were degrees given as radians?")
    elif twist is not None and 0.1 * DEGREE < np.ptp(twist) < 0.6 * DEGREE:
        warnings.append("The twist varies by less than 0.6 deg. Were radians given as degrees?")
    return warnings
