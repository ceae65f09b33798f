"""What was measured in a first run on the stand."""

from pydantic import Field

from solver.blade.modes import Direction
from solver.core.fields import setting
from solver.core.model import Model
from solver.rig.layout import KeptLayout

MAX_GAUGES = 200


class GaugeMoment(Model):
    position: float = setting(..., "Position", "m", ge=0, le=1000, help="From the blade root.")
    amplitude: float | None = setting(
        None,
        "Amplitude",
        "kN m",
        gt=0,
        le=1e12,
        blank="not measured",
        help="Half the range, at any steady level.",
    )
    direction: Direction | None = setting(
        None, "Moment", choices={"flap": "Flap", "edge": "Edge"}, blank="as the test"
    )


class FirstRun(Model):
    """`ran` is the layout that was on the blade. Without it, that is the present layout."""

    frequency: float | None = setting(
        None,
        "Measured frequency",
        "Hz",
        gt=0,
        le=1000,
        blank="not measured",
        help="The resonance of the loaded blade; in a biaxial test, that of flap.",
    )
    edge_frequency: float | None = setting(
        None,
        "Measured edge frequency",
        "Hz",
        gt=0,
        le=1000,
        blank="not measured",
        help="The edge resonance of a biaxial test.",
    )
    overload: float | None = setting(
        None,
        "Overload to reach",
        "%",
        ge=0,
        le=10,
        blank="the tolerance",
        help="The correction brings the overload down to this.",
    )
    accuracy: float = setting(
        0.02,
        "Gauge accuracy",
        "%",
        ge=0,
        le=0.2,
        help="Plus or minus. Scatter of this size between the gauges is smoothed out.",
    )
    moments: tuple[GaugeMoment, ...] = Field(default=(), max_length=MAX_GAUGES)
    ran: KeptLayout | None = None

    @property
    def readings(self) -> list[GaugeMoment]:
        """The gauges whose amplitude has been entered."""
        return [each for each in self.moments if each.amplitude is not None]
