"""What is fixed to the blade for a test."""

from collections.abc import Iterable
from typing import Literal, Self

from pydantic import Field, model_validator

from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE
from solver.rig.kinds import (
    KIND_LABELS,
    KINDS,
    Kind,
    Traits,
)

MAX_FIXTURES = 30
MAX_MASS = 1e6
TURN = 360 * DEGREE

Axes = Literal["flap", "edge", "both"]


def directions_of(axes: Axes) -> tuple[Direction, ...]:
    return ("flap", "edge") if axes == "both" else (axes,)


class Fixture(Model):
    """One mass, exciter or spring, on its own clamp.

    A decoupled mass, a spring and an actuator stand on the floor: they act in `direction` only,
    and the blade carries the weight of their clamp alone.
    """

    kind: Kind = setting("mass", "Kind", choices=KIND_LABELS)
    position: float = setting(..., "Position", "m", gt=0, le=1000, help="From the blade root.")
    mass: float = setting(
        0.0,
        "Mass",
        "kg",
        ge=0,
        le=MAX_MASS,
        help="Ballast without its clamp, the total mass of a blade-mounted exciter, "
        "or the moving mass of an actuator or a seesaw.",
    )
    stiffness: float = setting(0.0, "Stiffness", "kN/m", ge=0, le=1e10, help="For springs only.")
    clamp_mass: float | None = setting(
        None,
        "Clamp",
        "kg",
        ge=0,
        le=MAX_MASS,
        blank="default",
        help="If blank, the lab's clamp mass; or zero for an exciter, whose mass includes it.",
    )
    direction: Direction | None = setting(
        None, "Acts in", choices={"flap": "Flap", "edge": "Edge"}, blank="as the test"
    )
    offset: float = setting(
        0.0,
        "Offset",
        "m",
        ge=-20,
        le=20,
        help="Of the fixture's mass and force from the elastic centre, toward the leading edge.",
    )
    pinned: bool = setting(False, "Pinned", help="The search leaves a pinned fixture as it is.")
    name: str = setting("", "Name", help="Selects the lab exciter whose ratings apply.")

    @model_validator(mode="after")
    def _check_stiffness(self) -> Self:
        if self.stiffness and not self.traits.is_spring:
            raise InputError("only a spring has a stiffness", place=self.label)
        return self

    @property
    def traits(self) -> Traits:
        return KINDS[self.kind]

    @property
    def size(self) -> float:
        """The stiffness of a spring, and the mass of anything else."""
        return self.stiffness if self.traits.is_spring else self.mass

    @property
    def drives(self) -> bool:
        return self.traits.drives

    @property
    def rides(self) -> bool:
        """Whether the blade carries `mass`."""
        return self.traits.rides

    @property
    def label(self) -> str:
        return f"{self.name or self.traits.label} at {self.position:g} m"

    def acts_in(self, axes: Axes) -> Direction:
        return self.direction or directions_of(axes)[0]


class Layout(Model):
    fixtures: tuple[Fixture, ...] = ()
    cut: float | None = setting(
        None,
        "Tip cut at",
        "m",
        ge=0.01,
        le=1000,
        blank="not cut",
        help="Cutting off the tip raises the frequency and removes most of the air drag.",
    )
    phase: float | None = Field(default=None, ge=-TURN, le=TURN)
    """The phase [rad] that a biaxial search chose. `rig.phase` takes precedence."""

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if len(self.fixtures) > MAX_FIXTURES:
            raise InputError(f"a layout can have at most {MAX_FIXTURES} fixtures")
        return self

    @classmethod
    def in_order(cls, fixtures: Iterable[Fixture], cut: float | None = None) -> Self:
        return cls(fixtures=tuple(sorted(fixtures, key=lambda each: each.position)), cut=cut)

    def with_fixture(self, index: int, fixture: Fixture | None) -> Self:
        """With one fixture replaced, or removed if `fixture` is None."""
        middle = () if fixture is None else (fixture,)
        return self.replace(fixtures=(*self.fixtures[:index], *middle, *self.fixtures[index + 1 :]))


class KeptLayout(Model):
    """A layout saved for comparison."""

    name: str = setting(..., "Name")
    direction: Axes
    layout: Layout
