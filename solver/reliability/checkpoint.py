"""The state of an estimator, which is saved with the project so that a study can be resumed.

No sample is stored. Each is drawn again from its key, so memory does not depend on the dimension.
"""

from solver.core.arrays import FloatArray, IntArray, SingleArray
from solver.core.model import Model


class SubsetLevel(Model):
    """One level of subset simulation. Samples are stored by chain, each starting with its seed."""

    floor: float | None  # The threshold that the samples are conditional on; None at the first.
    reach: float  # The probability of exceeding the floor.
    reach_spread: float  # The variance of log(reach), if levels were independent.
    step: float  # Of the Markov proposal, in radians.
    seeds: IntArray  # A chain's first sample, as an index in the level below.
    response: FloatArray
    moved: IntArray  # 1 where the proposal was accepted.
    ancestor: IntArray  # The first-level sample that each one descends from.

    @property
    def evaluations(self) -> int:
        return self.response.size - self.seeds.size

    @property
    def acceptance(self) -> float | None:
        return None if self.floor is None else float(self.moved.sum() / self.evaluations)


class SubsetRun(Model):
    levels: tuple[SubsetLevel, ...] = ()

    @property
    def evaluations(self) -> int:
        return sum(level.evaluations for level in self.levels)


class WeightedHistogram(Model):
    """A weighted histogram of independent samples. Each bin runs from its edge to the next."""

    samples: int
    edges: FloatArray
    weight: FloatArray
    weight_squared: FloatArray
    example: IntArray  # The number of one sample in the bin, or -1.


class Gust(Model):
    """The design point: the direction of steepest ascent, and the distance to failure."""

    direction: SingleArray  # A unit vector of normals, for a peak at time 0.
    distance: FloatArray  # Along it, in standard deviations, for a failure at each time step.


class WindSpeedState(Model):
    """The sampling state at one mean wind speed.

    The estimate comes from the histogram (`tally`) if there is one, otherwise from the full subset
    `runs`, otherwise from the pilot run (`scout`). The field names are part of the file format.
    """

    scout: SubsetRun = SubsetRun()
    runs: tuple[SubsetRun, ...] = ()
    open_run: SubsetRun = SubsetRun()
    gust: Gust | None = None
    tally: WeightedHistogram | None = None
    gust_rejected: bool = False
    other_evaluations: int = 0  # Runs used to fit and check the gust, and discarded samples.

    @property
    def evaluations(self) -> int:
        subsets = sum(run.evaluations for run in (self.scout, *self.runs, self.open_run))
        return subsets + self.other_evaluations + (self.tally.samples if self.tally else 0)


# One state for each mean wind speed.
WindSpeedStates = tuple[WindSpeedState, ...]


class Checkpoint(Model):
    """A checkpoint of all sampling. `basis` is the fingerprint of the inputs it is valid for."""

    basis: str
    repeats: tuple[WindSpeedStates, ...] = ()
    check: tuple[WindSpeedStates, ...] = ()
    stations: tuple[WindSpeedStates, ...] = ()

    def evaluations(self, *groups: str) -> int:
        estimates = (speed_states for group in groups for speed_states in getattr(self, group))
        return sum(
            speed_state.evaluations for speed_states in estimates for speed_state in speed_states
        )
