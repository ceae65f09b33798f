"""One record of wind, beside the statistics that were asked for."""

from dataclasses import dataclass

import numpy as np

from solver.core.arrays import Floats
from solver.wind.atmosphere import Atmosphere
from solver.wind.field import WindField


@dataclass(frozen=True)
class BandComparison:
    """A target and what the record achieved, at the centres of frequency bands."""

    name: str
    frequency: Floats
    target: Floats
    achieved: Floats


@dataclass(frozen=True)
class WindSurvey:
    """`hub` is (time, component). Steady wind has no spectra; a hub series has no coherences.

    `usual_ranges` are the 0.2 % and 99.8 % quantiles of each component over the whole field.
    """

    field: WindField
    atmosphere: Atmosphere
    radius: float
    hub: Floats
    row_means: Floats
    usual_ranges: tuple[tuple[float, float], ...]
    spectra: tuple[BandComparison, ...]
    coherences: tuple[BandComparison, ...]
    warnings: tuple[str, ...]

    @property
    def mean(self) -> float:
        return float(self.hub[:, 0].mean())

    @property
    def deviations(self) -> Floats:
        return np.asarray(self.hub.std(axis=0))

    @property
    def intensity(self) -> float:
        return float(self.deviations[0]) / self.mean

    @property
    def tip_means(self) -> Floats:
        """The record's mean speed at the bottom and at the top of the rotor."""
        heights = self.atmosphere.hub_height + np.array([-self.radius, self.radius])
        return np.asarray(np.interp(heights, self.field.heights, self.row_means))

    @property
    def highest(self) -> float:
        return float(self.hub[:, 0].max())
