"""What the turbine's studies return. Everything is SI."""

from solver.core.arrays import FloatArray
from solver.core.model import Model, Result


class OperatingPoint(Result):
    """`power` is electrical; `thrust` and `torque` are aerodynamic."""

    rotor_speed: float
    pitch: float
    power: float
    thrust: float
    torque: float


class Gains(Model):
    """The controller's gains, on the speed of the low-speed shaft.

    The torque is `torque_gain` times the speed squared. The pitch gains apply at fine pitch, and
    fall to half at `halving_pitch` above it.
    """

    torque_gain: float
    frequency: float
    proportional: float
    integral: float
    halving_pitch: float | None


class Curves(Result):
    """The rigid rotor in uniform wind, from cut-in to cut-out. `power` is electrical.

    `rated_wind` is None if rated power is never reached. `gains` is None then, and without the
    blade's mass. `yearly_energy` is in the project's wind climate, with no time out of service.
    """

    wind: FloatArray
    rotor_speed: FloatArray
    pitch: FloatArray
    power: FloatArray
    thrust: FloatArray
    torque: FloatArray
    root_out_of_plane: FloatArray
    power_coefficient: FloatArray
    thrust_coefficient: FloatArray
    rated_wind: float | None
    rated_speed: float
    rated_power: float
    best_tip_speed_ratio: float
    best_power_coefficient: float
    yearly_energy: float
    gains: Gains | None


class Crossing(Model):
    """A point where a mode's frequency equals `harmonic` times the rotor speed."""

    label: str
    harmonic: int
    rotor_speed: float
    frequency: float


class Campbell(Result):
    """The whole turbine in vacuum, as seen from the ground. `frequency` (Hz) is (mode, speed).

    `crossings` are those between `least_speed` and `rated_speed`, where the turbine runs.
    """

    rotor_speed: FloatArray
    labels: tuple[str, ...]
    frequency: FloatArray
    harmonics: tuple[int, ...]
    least_speed: float
    rated_speed: float
    crossings: tuple[Crossing, ...]
