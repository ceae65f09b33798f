"""Results of evaluating and planning a test. SI; moments and motions are single amplitudes."""

from typing import Literal

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import FloatArray
from solver.core.model import Model, Result
from solver.rig.layout import Axes, Layout
from solver.rig.settings import Optimiser


class Station(Model):
    """`target` is the amplitude that the station needs under the chosen match.

    `ratio` is test over target in the matched quantity. A `clamped` station lies in a clamp zone:
    it must reach the target like the rest, but does not count as tested. `torsion` is the
    amplitude of the torque. In a 1:2 test `amplitude` is at this direction's own frequency, and
    `half_range` also has the other motion's cross moment and the harmonics.
    """

    position: float
    amplitude: float
    mean: float
    cross: float
    status: Literal["tested", "clamped", "outside"]
    target: float | None = None
    ratio: float | None = None
    damage_ratio: float | None = None
    cycles_to_target: float | None = None
    torsion: float | None = None
    mean_torsion: float | None = None
    half_range: float | None = None

    @property
    def peak(self) -> float:
        return abs(self.mean) + max(self.amplitude, self.half_range or 0.0)

    @property
    def r_ratio(self) -> float | None:
        """The minimum moment divided by the maximum."""
        greatest = self.mean + self.amplitude
        return (self.mean - self.amplitude) / greatest if greatest else None


class AxisResponse(Model):
    """The test in one direction. The arrays lie along `Evaluation.position`.

    `cross` is the moment that this motion causes about the other axis. Over the tested span,
    `overload` is max(ratio) - 1 and `shortfall` is 1 - min(ratio).
    """

    direction: Direction
    frequency: float
    natural_frequency: float
    tip_amplitude: float
    structural_damping: float
    air_damping: float
    power: float
    stations: tuple[Station, ...]
    amplitude: FloatArray
    mean: FloatArray
    cross: FloatArray
    cycles: float | None = None
    basis: str = ""
    overload: float | None = None
    shortfall: float | None = None

    @property
    def whole_ratios(self) -> list[float]:
        """At 1:2: each tested station's half range, with the cross moment, over its target."""
        tested = (each for each in self.stations if each.status != "outside")
        return [s.half_range / s.target for s in tested if s.half_range and s.target]


class ExciterDuty(Model):
    """The output required of an exciter. `usage` is the highest utilisation of any rating."""

    force: float
    power: float
    eccentric: float | None = None
    stroke: float | None = None
    usage: float | None = None


class FixtureLoad(Model):
    """The motion and load of one fixture. `untested` is the half-width of its clamp zone.

    `ballast` is a tuning mass, or what is added to an exciter. `torque` is the peak that the
    fixture's offset puts on the blade.
    """

    clamp_mass: float
    plates: int | None
    travel: float
    clamp_load: float
    untested: float
    duty: ExciterDuty | None = None
    ballast: float | None = None
    torque: float | None = None


class Check(Model):
    """One limit, in its worst case. `margin` is relative, and negative if the limit is not met."""

    name: str
    subject: str
    value: float
    limit: float
    unit: str
    margin: float

    @property
    def binds(self) -> bool:
        return 0 <= self.margin < 3e-3


class SweptEnvelope(Model):
    """Heights above the root's centre along `Evaluation.position`, and the sideways sweep."""

    rest: FloatArray
    vertical: FloatArray
    sideways: FloatArray
    sag: float
    stand_needed: float
    clearance: float | None


class OtherMode(Model):
    """A mode of the loaded blade that the test does not drive."""

    frequency: float
    kind: str


class Evaluation(Result):
    """An evaluated layout. `swings` has one direction, or flap then edge; `loads` one a fixture.

    `tip_twist` and `torsion` are amplitudes, which only the exact `beam` gives; the twist also
    needs the blade's torsional stiffness. `phase` is that of a biaxial test.
    """

    direction: Axes
    layout: Layout
    position: FloatArray
    swings: tuple[AxisResponse, ...]
    loads: tuple[FixtureLoad, ...]
    envelope: SweptEnvelope
    checks: tuple[Check, ...]
    duration: float | None = None
    energy: float | None = None
    mean_square: float | None = None
    untested: float | None = None
    beam: Literal["exact", "linear", "planar"] = "linear"
    phase: float | None = None
    tip_twist: float | None = None
    torsion: FloatArray | None = None
    other_modes: tuple[OtherMode, ...] = ()

    @property
    def ballast(self) -> float:
        """Tuning and decoupled masses, and what is added to exciters [kg]."""
        pairs = zip(self.layout.fixtures, self.loads, strict=True)
        each = (f.mass * f.traits.is_ballast if x.ballast is None else x.ballast for f, x in pairs)
        return sum(each, 0.0)

    @property
    def overload(self) -> float | None:
        known = [swing.overload for swing in self.swings if swing.overload is not None]
        return max(known, default=None)

    @property
    def whole_overload(self) -> float | None:
        """At 1:2: the overload of the half ranges, which count the cross moments."""
        return max((each - 1 for s in self.swings for each in s.whole_ratios), default=None)

    @property
    def broken(self) -> tuple[Check, ...]:
        """The limits that the layout does not meet, worst first."""
        return tuple(sorted((c for c in self.checks if c.margin < 0), key=lambda c: c.margin))

    @property
    def driven(self) -> bool:
        """Whether each tested direction has an exciter; without one it is only a free mode."""
        driving = {f.acts_in(self.direction) for f in self.layout.fixtures if f.drives}
        return all(swing.direction in driving for swing in self.swings)

    @property
    def feasible(self) -> bool:
        return not self.broken

    @property
    def legal(self) -> bool:
        """The same as `feasible`; scripts may use either."""
        return self.feasible


class Convergence(Model):
    """The best feasible objective so far, against the number of layouts tried."""

    optimiser: Optimiser
    evaluations: FloatArray
    best: FloatArray


class Alternative(Model):
    name: str
    evaluation: Evaluation


class LayoutComparison(Result):
    layouts: tuple[Alternative, ...]


class ErrorEffect(Model):
    """The worst case of one kind of error. Changes are fractions of the planned value.

    `shortfall` is how far a station falls below its target when the root moment is held as
    planned. For the other figures the amplitude is readjusted to reach every target.
    """

    error: str
    overload: float
    shortfall: float
    frequency: float
    tip_amplitude: float
    force: float
    broken: tuple[str, ...]


class Sensitivity(Result):
    overload: float
    spreads: tuple[ErrorEffect, ...]


class PlanResult(Result):
    """`best` is the plan if it is feasible, and otherwise only the closest layout.

    `meets_objective` is False for a practical plan that exceeds the overload tolerance, or that
    breaks a limit under an error. The first warning then says which.
    """

    best: Evaluation
    optimiser: Optimiser
    objective: str
    seed: int
    evaluations: int
    alternatives: tuple[Alternative, ...] = ()
    convergence: tuple[Convergence, ...] = ()
    sensitivity: Sensitivity | None = None
    meets_objective: bool = True

    @property
    def feasible(self) -> bool:
        return self.best.feasible

    @property
    def feasible_layouts(self) -> tuple[Evaluation, ...]:
        """The plan and its alternatives, the lightest first."""
        every = self.best, *(each.evaluation for each in self.alternatives)
        return tuple(sorted((e for e in every if e.feasible), key=lambda each: each.ballast))


class TradeOff(Result):
    """Feasible layouts that no other beats in overload, ballast and duration together."""

    plans: tuple[Evaluation, ...]
    robust: bool = False
    """Whether they were also held to their limits under the errors of the sensitivity table."""


class GaugeResult(Model):
    """`misfit` is measured over model, both scaled to the same level. `wanted` is the amplitude
    that the gauge should read when the corrected test just reaches its targets.
    """

    direction: Direction
    position: float
    measured: float
    misfit: float
    wanted: float


class BallastCorrection(Result):
    """The layout that was run, as `planned` and, with the measurements, `before` and `after` the
    change. `after` has the same fixtures in the same order, and then any new one. `doubt` is
    how far above the `ceiling` a run that is left as it is may be, for the gauges' accuracy.
    """

    planned: Evaluation
    before: Evaluation
    after: Evaluation
    ceiling: float
    gauges: tuple[GaugeResult, ...]
    doubt: float = 0.0

    @property
    def changes(self) -> list[float]:
        """The ballast [kg] to add to each fixture of `after`."""
        old = [*(each.mass for each in self.before.layout.fixtures), 0.0]
        return [round(f.mass - m, 6) for f, m in zip(self.after.layout.fixtures, old, strict=False)]

    @property
    def reached(self) -> bool:
        return self.after.feasible and (self.after.overload or 0) <= self.ceiling + self.doubt


class RunUp(Model):
    """Tip deflection from rest, at one drive frequency."""

    frequency: float
    time: FloatArray
    tip: FloatArray


class DynamicResponse(Result):
    """Run-ups below, at and above resonance, and the steady sweep, with the exciters as set."""

    direction: Direction
    tip_amplitude: float
    rise_time: float | None
    bandwidth: float | None
    run_ups: tuple[RunUp, ...]
    sweep_frequency: FloatArray
    sweep_amplitude: FloatArray
    sweep_lag: FloatArray

    def steady(self, frequency: float) -> float:
        return float(np.interp(frequency, self.sweep_frequency, self.sweep_amplitude))
