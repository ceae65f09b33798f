"""The blade's frequencies against rotor speed."""

import numpy as np

from solver.blade.beam import build_beam
from solver.blade.exact.rod_modes import coupled_modes
from solver.blade.modes import beam_modes
from solver.blade.table import Blade
from solver.core.arrays import Floats


def frequency_curves(
    blade: Blade, hub_radius: float, rotor_speeds: Floats, count: int = 4
) -> dict[str, Floats]:
    """Frequencies in Hz at each rotor speed (rad/s), tracked by mode label through crossings.

    The modes are the `count` lowest at the first speed.
    """
    if blade.sections is None:
        beam = build_beam(blade, hub_radius=hub_radius, elements=24)
        solved = [beam_modes(beam, speed, 3 * count) for speed in rotor_speeds]
    else:
        solved = [
            coupled_modes(blade, rotor_speed=speed, hub_radius=hub_radius, count=3 * count)
            for speed in rotor_speeds
        ]
    return {
        label: np.array([modes.frequency[modes.labels.index(label)] for modes in solved])
        for label in solved[0].labels[:count]
    }
