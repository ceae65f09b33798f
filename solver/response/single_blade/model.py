"""One flexible blade on a rigid tower, at a fixed rotor speed and pitch."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.aero.frame import blade_axes
from solver.aero.sections import Sections
from solver.core.arrays import Floats
from solver.core.units import GRAVITY
from solver.response.single_blade.structure import BladeStructure
from solver.wind.atmosphere import Atmosphere


@dataclass(frozen=True)
class RotorGeometry:
    blades: int
    hub_height: float
    overhang: float
    tilt: float
    cone: float


class BladeArrays(NamedTuple):
    """What the kernels need, with the symbols of `BladeStructure`.

    `motion` is (node, mode, 4): a unit of each mode's deflections, then slopes, out of plane and
    in plane. `gaps` are half the lengths inboard of the nodes.
    """

    table: Floats
    steady_force: Floats
    motion: Floats
    radius: Floats
    gaps: Floats
    spin: float
    lean: float
    forcing: Floats
    weight: Floats
    centrifugal: Floats
    stiffness: Floats
    damping: Floats
    sag: Floats


@dataclass(frozen=True, eq=False)
class BladeModel:
    """Forces per metre are `steady_force` downwind, plus those of `sections` at `section_pitch`.

    `table` is the `force_table` of the latter.
    """

    structure: BladeStructure
    sections: Sections
    section_pitch: float
    table: Floats
    steady_force: Floats
    pitch: float
    start_azimuth: float
    mounting: RotorGeometry
    atmosphere: Atmosphere
    warnings: tuple[str, ...] = ()

    @property
    def rotor_speed(self) -> float:
        return self.structure.rotor_speed

    @property
    def length(self) -> float:
        return float(self.sections.position[-1])

    @property
    def probe_node(self) -> int:
        """The node nearest to 75 % of the length, at which the blade's inflow is reported."""
        return int(np.abs(self.sections.position - 0.75 * self.length).argmin())

    @property
    def fundamental(self) -> float:
        """The higher of the first flap and first edge frequencies, in Hz."""
        labelled = zip(self.structure.labels, self.structure.modes.frequency, strict=True)
        return float(max(frequency for label, frequency in labelled if label.endswith(" 1")))

    @cached_property
    def arrays(self) -> BladeArrays:
        structure, nodes, cone = self.structure, self.sections.position, self.mounting.cone
        motion = np.concatenate(
            [structure.modes.deflection(nodes), structure.modes.slope(nodes)], axis=-1
        )
        return BladeArrays(
            table=self.table,
            steady_force=self.steady_force,
            motion=np.ascontiguousarray(motion.transpose(1, 0, 2)),
            radius=self.sections.radius,
            gaps=np.diff(nodes, prepend=0) / 2,
            spin=self.rotor_speed * math.cos(cone),
            lean=self.rotor_speed * math.sin(cone),
            forcing=np.ascontiguousarray(structure.forcing),
            weight=np.ascontiguousarray(structure.weight),
            centrifugal=structure.centrifugal,
            stiffness=structure.stiffness,
            damping=structure.damping,
            sag=np.ascontiguousarray(structure.sag),
        )

    @property
    def hub(self) -> Floats:
        mounting = self.mounting
        return np.array([-mounting.overhang * math.cos(mounting.tilt), 0, mounting.hub_height])

    def azimuth(self, time: Floats) -> Floats:
        return self.start_azimuth + self.rotor_speed * time

    def turn(self, sectors: int) -> Floats:
        """Equally spaced azimuths (rad) over a revolution, or the one azimuth of a parked blade."""
        count = sectors if self.rotor_speed else 1
        return self.start_azimuth + np.arange(count) * (2 * math.pi / count)

    def axes(self, azimuth: ArrayLike) -> Floats:
        return blade_axes(azimuth, self.mounting.tilt, self.mounting.cone)

    def gravity(self, azimuth: ArrayLike) -> Floats:
        """(..., 3) in the blade's directions."""
        return -GRAVITY * self.axes(azimuth)[..., 2]

    def points(self, azimuth: ArrayLike) -> Floats:
        """(..., node, 3): the undeflected nodes in the turbine's axes."""
        return self.hub + self.sections.radius[:, None] * self.axes(azimuth)[..., None, 2, :]

    def mean_wind(self, azimuth: ArrayLike) -> Floats:
        """(..., node, 3) in the blade's directions."""
        speed = self.atmosphere.mean_speed(self.points(azimuth)[..., 2])
        direction = self.axes(azimuth) @ self.atmosphere.rotation[:, 0]
        return speed[..., None] * direction[..., None, :]
