"""Results of the coverage studies, in SI. Moments and strains are equivalent amplitudes."""

from typing import Literal, NamedTuple

import numpy as np

from solver.core.arrays import FloatArray, Floats
from solver.core.model import Model, Result
from solver.fatigue.coverage.settings import ServiceSource
from solver.fatigue.directional import SectionAxes

StationStatus = Literal["tested", "clamped", "outside", "cut"]
"""In a test's span; the same, but in a clamp zone; in no test's span; or cut off in every test."""

_UNLOADED = 1e-5


def ratio_of(test: Floats, needed: Floats) -> Floats:
    """NaN where the service loads are nil beside the largest along the last axis."""
    loaded = needed > _UNLOADED * needed.max(axis=-1, keepdims=True)
    return np.divide(test, needed, out=np.full(test.shape, np.nan), where=loaded)


class Place(NamedTuple):
    """`station` indexes `Coverage.position`."""

    station: int
    position: float
    angle: float
    ratio: float
    damage_ratio: float


class AppliedTest(Model):
    """`amplitude` (station, angle) is this test's alone. A biaxial test's `cycles` are flap's."""

    title: str
    direction: Literal["flap", "edge", "both"]
    cycles: float
    edge_cycles: float | None = None
    amplitude: FloatArray


class SectionStrain(Model):
    """Points of an outline about its elastic centre, each with the `angle` that strains it."""

    station: int
    x: FloatArray
    y: FloatArray
    angle: FloatArray
    test: FloatArray
    needed: FloatArray

    @property
    def ratio(self) -> Floats:
        return ratio_of(self.test, self.needed)


class Coverage(Result):
    """`test` and `needed` are (station, angle), for `cycles` cycles at each angle's `exponent`.

    `needed` includes the load `factor` of each angle. `counted` says for each station whether its
    service loads are from time series, and not assumed from its flap and edge loads.
    """

    position: FloatArray
    angle: FloatArray
    exponent: FloatArray
    factor: FloatArray
    cycles: float
    axes: SectionAxes
    test: FloatArray
    needed: FloatArray
    status: tuple[StationStatus, ...]
    counted: tuple[bool, ...]
    service: ServiceSource
    source: str
    stale: bool
    tests: tuple[AppliedTest, ...]
    strain: tuple[SectionStrain, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def ratio(self) -> Floats:
        """(station, angle). NaN in a direction that has no service load."""
        return ratio_of(self.test, self.needed)

    @property
    def damage_ratio(self) -> Floats:
        return np.asarray(self.ratio**self.exponent)

    @property
    def judged(self) -> Floats:
        """`ratio`, with NaN at the stations that no test is meant to reach."""
        inside = np.isin(self.status, ("tested", "clamped"))
        return np.where(inside[:, None], self.ratio, np.nan)

    @property
    def least(self) -> Place:
        return self._lowest(self.judged)

    @property
    def most(self) -> Place:
        return self._lowest(-self.judged)

    @property
    def covered(self) -> float:
        """The share of the judged stations and directions that get their service damage."""
        judged = self.judged
        return float((judged[~np.isnan(judged)].round(3) >= 1).mean())

    def strain_at(self, station: int) -> SectionStrain | None:
        return next((each for each in self.strain if each.station == station), None)

    def _lowest(self, values: Floats) -> Place:
        """Of places that are as low to three decimals, one outside the clamp zones."""
        clamped = np.array(self.status)[:, None] == "clamped"
        flat = int(np.nanargmin((values + 5e-4 * clamped).round(9)))
        station, k = divmod(flat, self.angle.size)
        figures = self.angle[k], self.ratio[station, k], self.damage_ratio[station, k]
        return Place(station, float(self.position[station]), *map(float, figures))


class Drive(Model):
    """How a biaxial test runs, and the least and the greatest ratio of all tests together."""

    phase: float
    flap_tip: float
    edge_tip: float
    least: float
    most: float


class BiaxialChoice(Result):
    """The drive that was chosen for the test of this `title`. `limits` are those that it reaches.

    With `at_targets`, the amplitudes are the lowest that reach the targets.
    """

    title: str
    before: Drive
    after: Drive
    at_targets: bool
    limits: tuple[str, ...]
    evaluations: int
