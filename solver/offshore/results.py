"""What the floating studies return. Everything is SI."""

import numpy as np

from solver.core.arrays import FloatArray, Floats, SingleArray
from solver.core.model import Model, Result
from solver.core.units import format_quantity
from solver.response.channels import CHANNELS
from solver.response.results import Channel


class FloatingResult(Result):
    """After the settling time: statistics averaged over the runs, and the first run's histories.

    `turbine_mass` is the tower, the nacelle and the rotor. A locked base has no `platform_mass`.
    """

    runs: int
    time: FloatArray
    channels: dict[str, Channel]
    turbine_mass: float
    platform_mass: float | None

    def channel(self, name: str) -> Channel:
        return self.channels[name]

    def history(self, name: str) -> Floats:
        return self.channels[name].history.astype(np.float64)

    @property
    def tensions(self) -> list[Channel]:
        return [each for name, each in self.channels.items() if name.startswith("fairlead_")]


class Decay(Model):
    """The decay of one degree of freedom. `period` and `damping` are None without a full cycle."""

    freedom: str
    period: float | None
    damping: float | None
    time: SingleArray
    motion: SingleArray

    @property
    def unit(self) -> str:
        return CHANNELS[f"platform_{self.freedom}"].unit

    @property
    def release(self) -> str:
        return format_quantity(float(self.motion[0]), self.unit, 3)


class DecayResult(Result):
    decays: tuple[Decay, ...]


class RestState(Result):
    """The platform in still water and air, with the geometry needed to draw it.

    `periods` are undamped estimates, surge to yaw, and `releases` are the initial displacements of
    a free decay. `lines` is (line, point, 3). `tension` (surge, line) and the net upwind force
    `restoring` are given at each offset in `surge`. `grounded` is each line's length on the seabed.
    The columns of `tower` are height and diameter.
    """

    platform_mass: float
    turbine_mass: float
    displacement: float
    centre_of_mass: FloatArray
    offset: FloatArray
    stable: bool
    periods: tuple[float | None, ...]
    releases: FloatArray
    lines: FloatArray
    rest_tension: FloatArray
    grounded: FloatArray
    surge: FloatArray
    tension: FloatArray
    restoring: FloatArray
    tower: FloatArray
    hub: FloatArray
    rotor_radius: float

    @property
    def surge_stiffness(self) -> float:
        return float(np.gradient(self.restoring, self.surge)[self.surge.size // 2])


class SeaSample(Result):
    """The first run's waves. `spectrum` is per Hz, averaged in bands about each `frequency`."""

    time: FloatArray
    elevation: FloatArray
    frequency: FloatArray
    spectrum: FloatArray
