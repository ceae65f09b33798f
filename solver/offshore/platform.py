"""The floating body. The origin is on the tower's axis at still water; x is downwind, z is up."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE

MAX_MEMBERS = 100
MAX_FREQUENCIES = 2000
MAX_HEADINGS = 361
MAX_COORDINATE = 500.0
MAX_COEFFICIENT = 1e16


class Member(Model):
    """A straight tube of the hull, whose diameter changes linearly from one end to the other."""

    x1: float = setting(0.0, "x₁", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    y1: float = setting(0.0, "y₁", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    z1: float = setting(..., "z₁", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    diameter1: float = setting(..., "Diameter 1", "m", gt=0, le=200)
    x2: float = setting(0.0, "x₂", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    y2: float = setting(0.0, "y₂", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    z2: float = setting(..., "z₂", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE)
    diameter2: float = setting(..., "Diameter 2", "m", gt=0, le=200)
    drag: float = setting(0.6, "Cd", ge=0, le=20, help="Transverse Morison drag coefficient.")
    added_mass: float = setting(
        1.0, "Ca", ge=0, le=10, help="Transverse added-mass coefficient, used by strip theory."
    )
    end_drag: float = setting(
        0.0, "End Cd", ge=0, le=50, help="Axial drag coefficient, based on the submerged end area."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.length < 1e-3:
            raise InputError("has both ends at the same point", place="Hull member")
        return self

    @property
    def ends(self) -> Floats:
        return np.array([[self.x1, self.y1, self.z1], [self.x2, self.y2, self.z2]])

    @property
    def length(self) -> float:
        return math.dist(*self.ends)


class PotentialFlow(Model):
    """A panel code's results about the origin, in SI units divided by the water's density.

    `added_mass` and `damping` are (frequency, 6, 6). `excitation` is (heading, wave frequency, 6,
    real and imaginary part): the load is Re(X a exp(i w t)) when the elevation at the origin is
    Re(a exp(i w t)). `restoring` is the hydrostatic stiffness, without the body's weight.
    """

    source: str = ""
    frequency: FloatArray
    added_mass: FloatArray
    damping: FloatArray
    infinite_added_mass: FloatArray | None = None
    wave_frequency: FloatArray
    heading: FloatArray
    excitation: FloatArray
    restoring: FloatArray

    @model_validator(mode="after")
    def _check(self) -> Self:
        axes = (
            ("frequencies", self.frequency, 2, MAX_FREQUENCIES),
            ("wave frequencies", self.wave_frequency, 2, MAX_FREQUENCIES),
            ("headings", self.heading, 1, MAX_HEADINGS),
        )
        for name, axis, least, most in axes:
            if axis.ndim != 1 or not least <= axis.size <= most or (np.diff(axis) <= 0).any():
                cause = f"needs from {least} to {most} {name}, in increasing order"
                raise InputError(cause, place="Potential flow")
        if not all(
            axis[0] > 1e-6 and axis[-1] < 1e4 for axis in (self.frequency, self.wave_frequency)
        ):
            raise InputError("has a frequency outside 1e-6 to 1e4 rad/s", place="Potential flow")
        shapes = (
            (self.added_mass, (self.frequency.size, 6, 6)),
            (self.damping, (self.frequency.size, 6, 6)),
            (self.excitation, (self.heading.size, self.wave_frequency.size, 6, 2)),
            (self.restoring, (6, 6)),
            (self.infinite_added_mass, (6, 6)),
        )
        if any(array is not None and array.shape != shape for array, shape in shapes):
            raise InputError("has tables whose sizes do not match", place="Potential flow")
        if any(array is not None and abs(array).max() > MAX_COEFFICIENT for array, _ in shapes):
            raise InputError(f"has a value larger than {MAX_COEFFICIENT:g}", place="Potential flow")
        return self


class Extras(Model):
    """An additional load on the platform: preload - stiffness q - damping q' - drag |q'| q'."""

    stiffness: FloatArray = np.zeros((6, 6))
    damping: FloatArray = np.zeros((6, 6))
    drag: FloatArray = np.zeros((6, 6))
    preload: FloatArray = np.zeros(6)

    @model_validator(mode="after")
    def _check(self) -> Self:
        square = all(part.shape == (6, 6) for part in (self.stiffness, self.damping, self.drag))
        if not square or self.preload.shape != (6,):
            raise InputError("needs 6 x 6 matrices and 6 loads", place="Extra loads")
        if (
            max(abs(part).max() for part in (self.stiffness, self.damping, self.drag, self.preload))
            > MAX_COEFFICIENT
        ):
            raise InputError(f"must be smaller than {MAX_COEFFICIENT:g}", place="Extra loads")
        return self


class Platform(Model):
    """The hull with its ballast, without the tower and what it carries."""

    name: str = ""
    hydrodynamics: Literal["potential", "strip"] = setting(
        "potential",
        "Hydrodynamics",
        choices={"potential": "Potential flow", "strip": "Strip theory"},
        help="Potential flow takes inertia, wave and buoyancy loads from a panel code's tables. "
        "Strip theory calculates them from the members, and is used when there are no tables.",
    )
    mass: float | None = setting(
        None,
        "Platform mass",
        "t",
        gt=0,
        le=1e9,
        blank="from draft",
        help="The mass with ballast but without the tower. If left blank, it is the mass that "
        "balances the buoyancy.",
    )
    centre_up: float = setting(
        ...,
        "Centre of mass, up",
        "m",
        ge=-MAX_COORDINATE,
        le=MAX_COORDINATE,
        help="The height above still water; negative when submerged. Lower is more stable.",
    )
    centre_downwind: float = setting(
        0.0, "Centre of mass, downwind", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE, advanced=True
    )
    centre_left: float = setting(
        0.0, "Centre of mass, left", "m", ge=-MAX_COORDINATE, le=MAX_COORDINATE, advanced=True
    )
    roll_inertia: float = setting(
        ..., "Roll inertia", "kg m²", gt=0, le=1e14, help="About the centre of mass."
    )
    pitch_inertia: float = setting(
        ..., "Pitch inertia", "kg m²", gt=0, le=1e14, help="About the centre of mass."
    )
    yaw_inertia: float = setting(
        ..., "Yaw inertia", "kg m²", gt=0, le=1e14, help="About the centre of mass."
    )
    volume: float | None = setting(
        None,
        "Displaced volume",
        "m³",
        gt=0,
        le=1e6,
        blank="from members",
        advanced=True,
        help="The volume at rest, from the panel code. Strip theory always uses the members.",
    )
    buoyancy_downwind: float | None = setting(
        None,
        "Centre of buoyancy, downwind",
        "m",
        ge=-MAX_COORDINATE,
        le=MAX_COORDINATE,
        blank="from members",
        advanced=True,
    )
    buoyancy_left: float | None = setting(
        None,
        "Centre of buoyancy, left",
        "m",
        ge=-MAX_COORDINATE,
        le=MAX_COORDINATE,
        blank="from members",
        advanced=True,
    )
    capsize_angle: float = setting(
        30 * DEGREE,
        "Capsize angle",
        "deg",
        ge=5 * DEGREE,
        le=45 * DEGREE,
        advanced=True,
        help="A run stops when the tilt of the platform exceeds this angle.",
    )
    members: tuple[Member, ...] = ()
    potential: PotentialFlow | None = None
    extras: Extras = Extras()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.members) > MAX_MEMBERS:
            raise InputError(f"has more than {MAX_MEMBERS} members", place="Hull")
        return self

    @property
    def uses_potential_flow(self) -> bool:
        return self.hydrodynamics == "potential" and self.potential is not None

    def scaled(self, factor: float) -> Self:
        """The same shape `factor` times as long, under strip theory, ballasted to its draft.

        Inertia, stiffness and damping follow Froude's law.
        """
        lengths = ("x1", "y1", "z1", "diameter1", "x2", "y2", "z2", "diameter2")
        members = tuple(
            member.replace(**{name: factor * getattr(member, name) for name in lengths})
            for member in self.members
        )
        arm = np.array([1, 1, 1, factor, factor, factor])
        arms = np.outer(arm, arm)
        extras = Extras(
            stiffness=self.extras.stiffness * arms * factor**2,
            damping=self.extras.damping * arms * factor**2.5,
            drag=self.extras.drag * arms * arm * factor**2,
            preload=self.extras.preload * arm * factor**3,
        )
        centre = ("centre_up", "centre_downwind", "centre_left")
        inertia = ("roll_inertia", "pitch_inertia", "yaw_inertia")
        cleared = ("mass", "volume", "buoyancy_downwind", "buoyancy_left", "potential")
        return self.replace(
            name=f"{self.name}, scaled by {factor:g}",
            hydrodynamics="strip",
            members=members,
            extras=extras,
            **{name: factor * getattr(self, name) for name in centre},
            **{name: factor**5 * getattr(self, name) for name in inertia},
            **dict.fromkeys(cleared),
        )
