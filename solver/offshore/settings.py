"""The sea, the platform and its moorings."""

from typing import Literal, Self

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.offshore.mooring import Mooring
from solver.offshore.platform import Platform
from solver.offshore.sea import Sea

SMALLEST_SCALE, LARGEST_SCALE = 0.2, 4.0


class OffshoreSettings(Model):
    """The sea, the platform and its moorings."""

    base: Literal["floating", "locked"] = setting(
        "floating",
        "Base",
        choices={"floating": "Floating", "locked": "Locked"},
        help="Locked simulates the same turbine on a fixed base, which the sea does not move.",
    )
    sea: Sea = Sea()
    platform: Platform | None = None
    mooring: Mooring = Mooring()

    def scaled(self, factor: float) -> Self:
        """The platform, the lines and the water depth, Froude-scaled by the length `factor`."""
        if self.platform is None:
            raise InputError("there is no platform to scale")
        if not SMALLEST_SCALE <= factor <= LARGEST_SCALE:
            cause = f"must be from {SMALLEST_SCALE:g} to {LARGEST_SCALE:g}, not {factor:g}"
            raise InputError(cause, place="Scale")
        powers = dict.fromkeys(("fairlead_x", "fairlead_y", "fairlead_z"), 1)
        powers |= dict.fromkeys(("anchor_x", "anchor_y", "length", "diameter"), 1)
        powers |= {"mass": 2, "stiffness": 3}
        lines = tuple(
            line.replace(**{key: getattr(line, key) * factor**n for key, n in powers.items()})
            for line in self.mooring.lines
        )
        return self.updated(
            {
                "platform": self.platform.scaled(factor),
                "mooring.lines": lines,
                "sea.depth": self.sea.depth * factor,
            }
        )
