"""The lab's exciters and the limits on a layout."""

from typing import Self

from pydantic import model_validator

from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.rig.kinds import EXCITER_LABELS, KINDS, ExciterKind
from solver.rig.layout import MAX_MASS

MAX_TUNING_MASSES = 10
MAX_ZONES = 100


def _optional(
    label: str, unit: str, most: float, help: str, blank: str = "no limit", advanced: bool = False
) -> float | None:
    field: float | None = setting(
        None, label, unit, gt=0, le=most, help=help, blank=blank, advanced=advanced
    )
    return field


def _position(label: str, blank: str, help: str) -> float | None:
    field: float | None = setting(None, label, "m", ge=0, le=1000, help=help, blank=blank)
    return field


class Exciter(Model):
    """One of the lab's exciters. Forces and strokes are single amplitudes."""

    name: str = setting("Exciter", "Name")
    kind: ExciterKind = setting("exciter", "Kind", choices=EXCITER_LABELS)
    mass: float = setting(
        ...,
        "Mass",
        "kg",
        ge=0,
        le=MAX_MASS,
        help="Total mass on the blade, clamp included. For an actuator, its moving mass.",
    )
    direction: Direction | None = setting(
        None, "Drives", choices={"flap": "Flap", "edge": "Edge"}, blank="either"
    )
    max_force: float | None = _optional("Force", "kN", 1e8, "Rated force amplitude.")
    max_eccentric: float | None = _optional(
        "Eccentric moment", "kg m", 1e6, "The maximum of rotating mass times radius."
    )
    max_stroke: float | None = _optional("Stroke", "m", 100, "Amplitude about mid-stroke.")
    max_power: float | None = _optional("Power", "kW", 1e8, "Rated mean power into the blade.")
    moving_mass: float | None = _optional(
        "Moving mass", "kg", MAX_MASS, "The oscillating mass of an inertial exciter.", "half"
    )
    ballast: float = setting(
        0.0, "Max. ballast", "kg", ge=0, le=MAX_MASS, help="Mass that the search may add to it."
    )
    share: float = setting(
        1.0, "Share", gt=0, le=1000, help="Exciters in one direction share the force in this ratio."
    )

    @model_validator(mode="after")
    def _check_moving_mass(self) -> Self:
        shakes_a_mass = KINDS[self.kind].drive == "moving mass"
        if shakes_a_mass and not 0 < (self.moving_mass or self.mass) <= self.mass:
            raise InputError(
                "its mass must be above zero and at least the moving mass", place=self.name
            )
        return self


class Zone(Model):
    """An interval of the span in which no clamp may be placed."""

    start: float = setting(..., "From", "m", ge=0, le=1000)
    end: float = setting(..., "To", "m", ge=0, le=1000)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.end <= self.start:
            raise InputError(f"a zone that starts at {self.start:g} m must end beyond its start")
        return self


class Limits(Model):
    """Limits on a layout.

    Where a blank defaults to a fraction of the blade's span or mass, the default bounds the search
    only. A layout entered by hand is not checked against it.
    """

    masses: int = setting(
        3,
        "Max. tuning masses",
        ge=0,
        le=MAX_TUNING_MASSES,
        help="Includes pinned masses. The search uses fewer if the result is equally good.",
    )
    mass_max: float | None = setting(
        None,
        "Heaviest mass",
        "kg",
        ge=0,
        le=MAX_MASS,
        blank="30 % of mass",
        help="Maximum ballast on one clamp. If blank, the search uses up to 30 % of blade mass.",
    )
    mass_min: float | None = setting(
        None,
        "Lightest mass",
        "kg",
        ge=0,
        le=MAX_MASS,
        help="Minimum ballast on one clamp. If blank, a practical plan hangs at least 1 % of the "
        "blade's mass, and the other objectives have no minimum.",
    )
    zone_start: float | None = _position("Fixtures from", "15 % of span", "Innermost clamp.")
    zone_end: float | None = _position("Fixtures to", "90 % of span", "Outermost clamp.")
    spacing: float | None = _position("Spacing", "2.5 % of span", "Between clamp centres.")
    span_start: float | None = _position("Tested from", "first station", "Innermost station.")
    span_end: float | None = _position("Tested to", "last station", "Outermost station.")
    shortest_cut: float | None = _optional(
        "May cut back to", "m", 1000, "Allows the search to cut off the tip.", "as the layout"
    )
    plate: float | None = _optional(
        "Ballast plate", "kg", MAX_MASS, "Ballast comes in whole plates of this mass.", "any mass"
    )
    ballast: float | None = _optional(
        "Ballast in the hall", "kg", 1e7, "The sum of tuning masses, decoupled ones included."
    )
    clamp_load: float | None = _optional(
        "Load on a clamp", "kN", 1e9, "Peak sum of weight, inertia force and drive force."
    )
    tip_travel: float | None = _optional(
        "Tip amplitude", "m", 100, "Single amplitude of the tip or the cut end."
    )
    clearance: float = setting(
        0.5,
        "Floor clearance",
        "m",
        ge=0,
        le=100,
        help="From the floor to the blade's underside at its lowest point. Allow for the clamps.",
    )
    duration: float | None = _optional("Test duration", "days", 1e10, "Includes stops.")
    untested: float | None = setting(
        None,
        "Span under clamps",
        "%",
        ge=0,
        le=1,
        blank="no limit",
        advanced=True,
        help="Maximum share of the tested span in clamp zones, which do not count as tested.",
    )
    decoupled: int | None = setting(
        None,
        "Max. decoupled masses",
        ge=0,
        le=4,
        blank="2 if biaxial",
        advanced=True,
        help="A mass on a seesaw adds inertia in one direction, and no weight.",
    )
    springs: int | None = setting(
        None,
        "Max. springs",
        ge=0,
        le=4,
        blank="1 if biaxial",
        advanced=True,
        help="A spring to the floor acts as a negative mass and raises the frequency.",
    )
    spring_max: float | None = _optional(
        "Stiffest spring", "kN/m", 1e10, "Maximum per spring.", "automatic", advanced=True
    )
    forbidden: tuple[Zone, ...] = ()
    critical: tuple[float, ...] = ()
    """Positions that must count as tested, so that no clamp zone may reach them."""
    critical_areas: tuple[Zone, ...] = ()
    """Intervals of the span that must count as tested."""

    @property
    def critical_spans(self) -> list[tuple[float, float]]:
        """The start and end of each critical section and area."""
        sections = [(position, position) for position in self.critical]
        return sections + [(area.start, area.end) for area in self.critical_areas]

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        for name, start, end in (
            ("fixture zone", self.zone_start, self.zone_end),
            ("tested span", self.span_start, self.span_end),
        ):
            if start is not None and end is not None and end < start:
                raise InputError(f"the {name} ends at {end:g} m, before its start at {start:g} m")
        if self.mass_max is not None and (self.mass_min or 0) > self.mass_max:
            raise InputError("must not be above the heaviest mass", place="Lightest mass")
        if max(len(self.forbidden), len(self.critical_spans)) > MAX_ZONES:
            raise InputError(
                f"at most {MAX_ZONES} forbidden zones and {MAX_ZONES} critical sections are allowed"
            )
        if not all(0 <= position <= 1000 for position in self.critical):
            raise InputError("must be from 0 to 1000 m", place="Critical sections")
        return self
