"""The kinds of fixture, and all that differs between them.

A new kind takes a name in `Kind` and a row in `KINDS`. If it is an exciter, it also takes a name in
`ExciterKind`, and a new type of drive takes its equations in `constraints.exciter_demand`.
"""

from typing import Literal, NamedTuple

Kind = Literal["mass", "exciter", "inertial", "actuator", "decoupled", "spring"]
ExciterKind = Literal["exciter", "inertial", "actuator"]
Drive = Literal["rotating mass", "moving mass", "floor cylinder"]
FloorLink = Literal["cylinder", "seesaw", "spring"]


class Traits(NamedTuple):
    label: str
    tag: str
    """The letter that numbers it in drawings and tables."""
    synonyms: str
    """What else a layout table may call it, with commas between."""
    drive: Drive | None = None
    """How it makes the force, if it is an exciter."""
    floor_link: FloorLink | None = None
    """What joins it to the floor. Without one, the blade carries its mass."""
    size: Literal["mass", "stiffness"] = "mass"
    """The field of a `Fixture` that says how large it is."""

    @property
    def drives(self) -> bool:
        return self.drive is not None

    @property
    def rides(self) -> bool:
        return self.floor_link is None

    @property
    def is_spring(self) -> bool:
        return self.size == "stiffness"

    @property
    def is_ballast(self) -> bool:
        """Whether it is made of the lab's plates."""
        return not (self.drives or self.is_spring)

    @property
    def is_directional(self) -> bool:
        """Whether it acts in flap or in edge alone."""
        return self.drives or not self.rides


KINDS: dict[Kind, Traits] = {
    "mass": Traits(
        "Tuning mass",
        "M",
        "ballast, weight, dead weight, masse, zusatzmasse, gewicht, 配重, 质量, 质量块",
    ),
    "exciter": Traits(
        "Rotating-mass exciter",
        "E",
        "rotating, rotating mass, shaker, erreger, unwuchterreger, 激振器",
        drive="rotating mass",
    ),
    "inertial": Traits("Inertial hydraulic exciter", "E", "inertial exciter", drive="moving mass"),
    "actuator": Traits(
        "Floor-mounted actuator",
        "E",
        "floor, floor mounted, aktuator, 作动器",
        drive="floor cylinder",
        floor_link="cylinder",
    ),
    "decoupled": Traits("Decoupled mass", "D", "seesaw, entkoppelte masse", floor_link="seesaw"),
    "spring": Traits("Spring", "S", "feder, 弹簧", floor_link="spring", size="stiffness"),
}
KIND_LABELS: dict[str, str] = {kind: traits.label for kind, traits in KINDS.items()}
EXCITER_LABELS: dict[str, str] = {kind: each.label for kind, each in KINDS.items() if each.drives}
