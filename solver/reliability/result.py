"""The results of a reliability study. Thresholds and responses are SI, shown in `unit`."""

from statistics import NormalDist

from solver.core.arrays import FloatArray, SingleArray
from solver.core.model import Model, Result
from solver.reliability.checkpoint import Checkpoint
from solver.reliability.settings import ReliabilitySettings


class ExceedanceCurve(Model):
    """The probability that a record's peak reaches each threshold, with its 95 % band."""

    threshold: FloatArray
    probability: FloatArray
    lower: FloatArray
    upper: FloatArray


class ReliabilityAnswer(Model):
    """A point of the curve, with 95 % intervals. One coordinate was given, the other estimated.

    With `is_bound`, no sample reached the target. An estimated probability is then below `upper`,
    and an estimated threshold is above `threshold`.
    """

    threshold: float
    probability: float
    cov: float | None
    lower: float
    upper: float
    seeks_threshold: bool
    threshold_lower: float | None = None
    threshold_upper: float | None = None
    is_bound: bool = False

    @property
    def reliability_index(self) -> float | None:
        """The standard normal deviate with the same probability of being exceeded."""
        if self.is_bound or not 0 < self.probability < 1:
            return None
        return -NormalDist().inv_cdf(self.probability)


class LevelThreshold(Model):
    """The threshold at a power of the level probability. The last of a series is the answer."""

    threshold: float
    probability: float


class LevelSummary(Model):
    """A level of subset simulation, at the wind speed with the largest share of the failures."""

    floor: float | None
    acceptance: float | None
    responses: FloatArray  # Rising, and thinned evenly if there are many.


class SpeedShare(Model):
    speed: float
    time_share: float
    probability: float  # Of failure in a record at this speed.
    failure_share: float
    estimator: str
    evaluations: int


class FailingSample(Model):
    """A record that just reaches the threshold, or the highest one if `fails` is False."""

    speed: float
    time: SingleArray
    wind: SingleArray
    response: SingleArray
    peak_time: float
    fails: bool


class SpanLoads(Model):
    """Out-of-plane moments. `accompanying` is the mean of the failing records' maxima.

    `extreme` is scaled to pass through the moments of the answer's probability at the stations
    that were `solved`.
    """

    position: FloatArray
    accompanying: FloatArray
    extreme: FloatArray
    solved: FloatArray


class Repeat(Model):
    answer: ReliabilityAnswer
    curve: ExceedanceCurve
    evaluations: int


class ReliabilityResult(Result):
    """An unfinished result is a valid estimate from the samples so far, and can be resumed."""

    settings: ReliabilitySettings
    quantity: str  # Such as "root moment".
    conditions: str  # Such as "15 m/s, fixed speed".
    exposure: float  # The length of a record after the settling time, in seconds.
    answer: ReliabilityAnswer
    curve: ExceedanceCurve
    rungs: tuple[LevelThreshold, ...]
    levels: tuple[LevelSummary, ...]
    shares: tuple[SpeedShare, ...]
    repeats: tuple[Repeat, ...] = ()
    check: Repeat | None = None
    sample: FailingSample | None = None
    loads: SpanLoads | None = None
    finished: bool
    gathered: Checkpoint

    @property
    def unit(self) -> str:
        return self.settings.unit

    @property
    def evaluations(self) -> int:
        """The number of runs, with pilot and training runs but not the check or extra stations."""
        return self.gathered.evaluations("repeats")

    @property
    def estimator(self) -> str:
        """The estimator used at the wind speed with the largest share of the failures."""
        return max(self.shares, key=lambda share: share.failure_share).estimator

    @property
    def return_period(self) -> float | None:
        if self.answer.is_bound:
            return None
        return self.exposure / self.answer.probability
