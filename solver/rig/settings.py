"""The test set-up, the lab's limits and the layouts."""

from typing import Literal, Self

from pydantic import Field, model_validator

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE
from solver.rig.first_run import FirstRun
from solver.rig.layout import MAX_MASS, TURN, Axes, KeptLayout, Layout
from solver.rig.limits import Exciter, Limits

MAX_EXCITERS = 6
MAX_KEPT = MAX_STANDS = 50

Optimiser = Literal["auto", "de-apso", "apso"]
OPTIMISERS = {"auto": "Multi-start descent", "de-apso": "DE-APSO", "apso": "APSO"}
MATCHES = {"amplitude": "Amplitude", "mean-corrected": "Mean-corrected", "peak": "Peak"}
AXES = {"flap": "Flap", "edge": "Edge", "both": "Flap and edge"}


class Stand(Model):
    name: str = setting("", "Name of the stand")
    height: float | None = setting(
        None,
        "Root height",
        "m",
        gt=0,
        le=200,
        blank="as needed",
        help="Height of the root centre above the floor. If blank, the height needed is reported.",
    )
    tilt: float = setting(
        0.0, "Tilt", "deg", ge=-30 * DEGREE, le=30 * DEGREE, help="Positive raises the tip."
    )
    side_up: Literal["auto", "pressure", "suction", "trailing", "leading"] = setting(
        "auto",
        "Facing up",
        choices={
            "auto": "So that the test is vertical",
            "pressure": "Pressure side",
            "suction": "Suction side",
            "trailing": "Trailing edge",
            "leading": "Leading edge",
        },
        help="Sets the direction and the sign of the mean moment due to gravity.",
    )
    pitch: float = setting(
        0.0,
        "Pitch on the stand",
        "deg",
        ge=-45 * DEGREE,
        le=45 * DEGREE,
        help="Positive toward feather. Turns the blade relative to gravity and to the fixtures.",
    )
    root_stiffness: float | None = setting(
        None,
        "Root stiffness",
        "MN m/rad",
        ge=1,
        le=1e15,
        blank="automatic",
        help="Of the stand and adapter. If blank, the root is the calibration's, or else rigid.",
    )


class Air(Model):
    enabled: bool = setting(
        True, "Air drag and added mass", help="Air drag dominates flap damping. It needs the chord."
    )
    density: float = setting(1.225, "Air density", "kg/m³", gt=0, le=5, advanced=True)
    flap_drag: float = setting(
        2.7,
        "Drag across the chord",
        ge=0,
        le=10,
        help="Cd of an oscillating blade is 2 to about 5.",
    )
    edge_drag: float = setting(
        0.2, "Drag along the chord", ge=0, le=10, advanced=True, help="Cd, based on the chord."
    )


class Clamps(Model):
    mass: float = setting(
        0.0, "Clamp mass", "kg", ge=0, le=MAX_MASS, help="Added to each tuning mass and spring."
    )
    reach: float = setting(
        1.0,
        "Clamp zone",
        "chords",
        ge=0,
        le=5,
        help="The length on each side of a clamp that is stiffened and does not count as tested.",
    )


class Search(Model):
    optimiser: Optimiser = setting(
        "auto",
        "Optimiser",
        choices=OPTIMISERS,
        help="APSO and DE-APSO are published methods. All three are run to compare convergence.",
    )
    objective: Literal["overload", "mean-square", "practical"] = setting(
        "overload",
        "Minimise",
        choices={
            "practical": "Fixtures and ballast",
            "overload": "Worst overload",
            "mean-square": "Mean-square error",
        },
        help="The practical plan has the fewest fixtures and the least ballast that stay within "
        "the overload tolerance and break no limit under any error of the sensitivity table. "
        "The published mean-square fitness favours the root, where moments are largest.",
    )
    effort: float = setting(
        1.0, "Effort", ge=0.2, le=50, advanced=True, help="Scales the default search's run time."
    )
    particles: int = setting(50, "Swarm particles", ge=5, le=1000, advanced=True)
    iterations: int = setting(100, "Swarm iterations", ge=1, le=5000, advanced=True)


class Errors(Model):
    """Tolerances of the set-up and the model, each plus or minus."""

    placement: float = setting(0.1, "Placement", "m", ge=0, le=5, help="Clamp position error.")
    mass: float = setting(0.02, "Fixture mass", "%", ge=0, le=0.5, help="Error per fixture.")
    stiffness: float = setting(
        0.05, "Blade stiffness", "%", ge=0, le=0.5, help="Uniform, or opposite at root and tip."
    )
    damping: float = setting(0.3, "Damping", "%", ge=0, le=0.9, help="Structure and air together.")


class RigSettings(Model):
    direction: Axes = setting("flap", "Direction", choices=AXES)
    ratio: Literal["1:1", "1:2"] = setting(
        "1:2",
        "Flap : edge frequency",
        choices={"1:1": "1:1", "1:2": "1:2"},
        help="For a biaxial test. Decoupled masses and springs tune the blade to this ratio.",
    )
    phase: float | None = setting(
        None,
        "Phase of edge",
        "deg",
        ge=-TURN,
        le=TURN,
        blank="as planned",
        help="The tip moves as cos(ωt) in flap and cos(nωt + phase) in edge. If blank, the search "
        "chooses it, and a layout without one runs at 90 degrees.",
    )
    detuning: float = setting(
        0.01,
        "Tolerance on the ratio",
        "%",
        ge=0.001,
        le=0.2,
        advanced=True,
        help="The edge exciter is phase-locked to flap, and needs more force off resonance.",
    )
    match: Literal["amplitude", "mean-corrected", "peak"] = setting(
        "amplitude",
        "Match on",
        choices=MATCHES,
        help="Mean-corrected moves the target along the shifted Goodman line to this layout's "
        "gravity mean. Peak compares amplitude plus mean.",
    )
    tolerance: float = setting(
        0.1,
        "Overload tolerance",
        "%",
        ge=0,
        le=10,
        help="What a practical plan may use. At m = 10, 10 % more load does 2.6 times the damage.",
    )
    planar: bool = setting(
        False,
        "Textbook planar beam",
        help="One stiffness per direction and a rigid root: no twist coupling, air, clamp mass or "
        "clamp zones. It can be checked by hand.",
    )
    tip_amplitude: float | None = setting(
        None,
        "Run at tip amplitude",
        "m",
        gt=0,
        le=100,
        blank="to the target",
        help="If blank, the lowest amplitude that reaches the target at every tested station.",
    )
    edge_tip_amplitude: float | None = setting(
        None,
        "Edge tip amplitude",
        "m",
        gt=0,
        le=100,
        blank="as flap",
        help="For a biaxial test that runs at a tip amplitude, which is then that of flap.",
    )
    force: float | None = setting(
        None,
        "Run at exciter force",
        "kN",
        gt=0,
        le=1e8,
        blank="to the target",
        advanced=True,
        help="Total force amplitude at resonance. The damping then sets the blade's amplitude.",
    )
    availability: float = setting(
        1.0,
        "Running time",
        "%",
        ge=0.01,
        le=1,
        advanced=True,
        help="The share of each day that the test runs, after inspections and stops.",
    )
    moment_axes: Literal["root", "section"] = setting(
        "root",
        "Moments about",
        choices={"root": "The untwisted blade axes", "section": "Each section's twisted axes"},
        advanced=True,
        help="Choose the axes that the targets were given in.",
    )
    off_resonance: float = setting(
        0.1,
        "Off resonance by",
        "%",
        ge=0.005,
        le=0.3,
        help="The run-up is also shown this far below and above the resonance.",
    )
    stand: Stand = Field(default_factory=Stand)
    air: Air = Field(default_factory=Air)
    clamps: Clamps = Field(default_factory=Clamps)
    limits: Limits = Field(default_factory=Limits)
    search: Search = Field(default_factory=Search)
    errors: Errors = Field(default_factory=Errors)
    exciters: tuple[Exciter, ...] = ()
    stands: tuple[Stand, ...] = Field(default=(), max_length=MAX_STANDS)
    """The stands of the lab's file. The test uses `stand`."""
    first_run: FirstRun = Field(default_factory=FirstRun)
    layout: Layout = Field(default_factory=Layout)
    kept: tuple[KeptLayout, ...] = ()

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.tip_amplitude is not None and self.force is not None:
            raise InputError("give a tip amplitude or an exciter force, not both")
        if len(self.exciters) > MAX_EXCITERS:
            raise InputError(f"the lab's list can have at most {MAX_EXCITERS} exciters")
        if len({exciter.name for exciter in self.exciters}) < len(self.exciters):
            raise InputError("two of the lab's exciters have the same name")
        if len(self.kept) > MAX_KEPT:
            raise InputError(f"at most {MAX_KEPT} layouts can be kept; remove one first")
        return self

    def using(self, layout: Layout) -> Self:
        """With this layout, driven to its targets."""
        return self.replace(layout=layout, tip_amplitude=None, edge_tip_amplitude=None, force=None)
