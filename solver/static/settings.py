"""The static tests of a blade, and the lab's means for them."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE
from solver.rig.limits import MAX_ZONES, Zone
from solver.static.targets import StaticFactors, StaticTargets

MAX_SADDLES, MAX_TESTS, MAX_SENSORS, MAX_STEPS = 16, 100, 500, 20
NAMED_DIRECTIONS: dict[float, str] = {
    0: "flap",
    90: "edge",
    180: "negative flap",
    270: "negative edge",
}


def _length(
    label: str, blank: str, help: str, least: float = 0, rare: bool = False
) -> float | None:
    field: float | None = setting(
        None, label, "m", ge=least, le=1000, blank=blank, help=help, advanced=rare
    )
    return field


class Pull(Model):
    """A saddle with its cable. Without an anchor, the force keeps the test's direction."""

    position: float = setting(..., "Position", "m", gt=0, le=1000)
    force: float = setting(..., "Force", "kN", ge=0, le=1e9, help="At full load.")
    anchor_position: float | None = _length(
        "Anchor position", "opposite", "Along the unloaded blade, from the root.", -1000
    )
    anchor_distance: float | None = _length(
        "Anchor distance", "no anchor", "From the root's axis, in the direction of the pull.", 1e-3
    )
    saddle_mass: float = setting(0.0, "Saddle mass", "kg", ge=0, le=1e6)

    @model_validator(mode="after")
    def _check_anchor(self) -> Self:
        if self.anchor_position is not None and self.anchor_distance is None:
            raise InputError(f"the anchor of the saddle at {self.position:g} m needs a distance")
        return self


class StrainGauge(Model):
    """A gauge along the span. Its offsets are from the elastic centre, in the chord's axes."""

    name: str = setting(..., "Name")
    position: float = setting(..., "Position", "m", ge=0, le=1000)
    to_suction: float = setting(0.0, "To the suction side", "m", ge=-50, le=50)
    to_leading: float = setting(0.0, "To the leading edge", "m", ge=-50, le=50)


class Reading(Model):
    """A value [SI] of a line of the load-step sheet, measured at a share of the full load."""

    step: float = Field(gt=0, le=2)
    channel: str
    value: float
    full_force: float | None = None
    """The sum of the pulls' forces when it was entered."""


class StaticTest(Model):
    name: str = setting("", "Name", help="If blank, the test is named after its direction.")
    angle: float = setting(
        0.0,
        "Direction",
        "deg",
        ge=-360 * DEGREE,
        le=360 * DEGREE,
        help="0 pulls toward the suction side (flap), 90 toward the leading edge (edge), 180 "
        "toward the pressure side and 270 toward the trailing edge.",
    )
    angle_assumed: bool = False
    """Whether neither the user nor a file has given the direction."""
    pull: Literal["down", "up", "sideways"] = setting(
        "down",
        "Pull",
        choices={"down": "Down", "up": "Up", "sideways": "Sideways"},
        help="Sets how the weight of the blade and the saddles acts.",
    )
    inverted: bool = setting(
        False,
        "Mounted the other way up",
        advanced=True,
        help="Pulled sideways, the side at the direction plus 90 degrees faces down, which is the "
        "leading edge in a flap test. This turns it up.",
    )
    repeated: bool = setting(False, "Repeat after the fatigue tests")
    cut: float | None = _length("Tip cut at", "not cut", "For a test after a cut.", 0.01, True)
    span_start: float | None = _length("Tested from", "the root", "", rare=True)
    span_end: float | None = _length("Tested to", "last target", "", rare=True)
    targets: StaticTargets | None = None
    factors: StaticFactors = Field(default_factory=StaticFactors)
    pulls: tuple[Pull, ...] = Field(default=(), max_length=MAX_SADDLES)
    readings: tuple[Reading, ...] = ()

    @property
    def degrees(self) -> float:
        return round(self.angle / DEGREE, 6) % 360

    @property
    def direction(self) -> str:
        return NAMED_DIRECTIONS.get(self.degrees, f"{self.degrees:g} deg")

    @property
    def title(self) -> str:
        return self.name or f"Static {self.direction}"

    def turned_to(self, degrees: float | None, name: str = "") -> "StaticTest":
        """A new test like this one. It keeps the targets only if they hold for every direction."""
        keeps = self.targets and self.targets.flap is not None and self.targets.edge is not None
        return StaticTest(
            name=name,
            angle=(degrees or 0.0) * DEGREE,
            angle_assumed=degrees is None,
            targets=self.targets if keeps else None,
            factors=self.factors if keeps else StaticFactors(),
        )

    @property
    def full_force(self) -> float:
        return sum(each.force for each in self.pulls)

    def reading(self, step: float, channel: str, value: float) -> Reading:
        return Reading(step=step, channel=channel, value=value, full_force=self.full_force)

    def covers(self, position: float) -> bool:
        end = math.inf if self.span_end is None else self.span_end
        return (self.span_start or 0) - 1e-9 <= position <= end + 1e-9


class StaticLimits(Model):
    """What the lab has. The search keeps within it, and pulls entered by hand are checked."""

    saddles: int = setting(4, "Max. saddles", ge=1, le=MAX_SADDLES)
    max_force: float | None = setting(None, "Winch rating", "kN", gt=0, le=1e9, blank="no limit")
    saddle_mass: float = setting(
        0.0, "Saddle mass", "kg", ge=0, le=1e6, help="Of each saddle that the search places."
    )
    anchor_distance: float | None = _length(
        "Anchor distance",
        "no anchors",
        "From the root's axis to the floor or the winch line. If blank, each force that the "
        "search finds keeps its direction.",
        0.01,
    )
    zone_start: float | None = _length("Saddles from", "2 % of span", "")
    zone_end: float | None = _length("Saddles to", "automatic", "", 0.01)
    spacing: float | None = _length(
        "Least spacing", "2 % of span", "Between neighbouring saddles.", 0.001
    )
    forbidden: tuple[Zone, ...] = Field(default=(), max_length=MAX_ZONES)
    room: float | None = _length(
        "Room to deflect",
        "to the floor",
        "From the root's axis to the floor, wall or roof that the blade is pulled toward. If "
        "blank, a downward pull has the anchor distance, and any other has no limit.",
        0.01,
        True,
    )
    max_travel: float | None = _length("Cable travel", "no limit", "Of each winch.", 0.001, True)
    anchor_start: float | None = _length(
        "Anchors from", "anywhere", "Where the strong floor starts, along the blade.", -1000, True
    )
    anchor_end: float | None = _length("Anchors to", "anywhere", "Where it ends.", -1000, True)

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        pairs = (self.zone_start, self.zone_end), (self.anchor_start, self.anchor_end)
        for start, end in pairs:
            if start is not None and end is not None and end < start:
                raise InputError(f"a range that starts at {start:g} m cannot end at {end:g} m")
        return self


class StaticSettings(Model):
    """`tests[chosen]` is the one that the window shows and that flags change."""

    tests: tuple[StaticTest, ...] = Field(default=(), max_length=MAX_TESTS)
    chosen: int = Field(default=0, ge=0)
    limits: StaticLimits = Field(default_factory=StaticLimits)
    shared_saddles: bool = setting(
        False,
        "One set of saddles for all tests",
        help="The search finds places that suit every static test that has targets.",
    )
    planar: bool = setting(
        False,
        "Planar beam",
        advanced=True,
        help="A straight, level beam that bends in one plane, with large deflection and a rigid "
        "root. It carries its weight only if it is pulled down or up.",
    )
    steps: tuple[float, ...] = Field(default=(0.4, 0.6, 0.8, 1.0), max_length=MAX_STEPS)
    gauges: tuple[StrainGauge, ...] = Field(default=(), max_length=MAX_SENSORS)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.chosen >= max(len(self.tests), 1):
            raise InputError("the chosen static test does not exist")
        if not self.steps or list(self.steps) != sorted({s for s in self.steps if 0 < s <= 2}):
            raise InputError("must rise, and lie above 0 and up to 200 %", place="Load steps")
        titles = [each.title.casefold() for each in self.tests]
        if twice := [each.title for each in self.tests if titles.count(each.title.casefold()) > 1]:
            raise InputError(f'two static tests are named "{twice[0]}"; give one another name')
        names = {each.name.strip().casefold() for each in self.gauges} - {""}
        if len(names) < len(self.gauges):
            raise InputError("each strain gauge needs a name of its own")
        return self

    @property
    def test(self) -> StaticTest:
        return self.tests[self.chosen] if self.tests else StaticTest()

    def with_test(self, test: StaticTest) -> Self:
        """With `test` in place of the chosen one."""
        return self.replace(
            tests=(*self.tests[: self.chosen], test, *self.tests[self.chosen + 1 :])
        )

    def with_added(self, test: StaticTest) -> Self:
        """With `test` as a new one, chosen, and numbered if its name is taken."""
        taken, named = {each.title.casefold() for each in self.tests}, test
        for number in range(2, MAX_TESTS + 2):
            if named.title.casefold() not in taken:
                break
            named = test.replace(name=f"{test.title} {number}")
        return self.replace(tests=(*self.tests, named), chosen=len(self.tests))

    def without_chosen(self) -> Self:
        tests = (*self.tests[: self.chosen], *self.tests[self.chosen + 1 :])
        return self.replace(tests=tests, chosen=max(self.chosen - 1, 0))
