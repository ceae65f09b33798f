"""Settings of a reliability study: the limit state, the conditions and the sampling effort."""

from typing import Any, Literal

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import YEAR

EstimatorMethod = Literal["auto", "subset", "published", "mc"]
LimitState = Literal["root_moment", "station_moment", "tip_deflection", "tower_strike"]

METHODS = {
    "auto": "Automatic",
    "subset": "Subset simulation",
    "published": "Subset, as published",
    "mc": "Monte Carlo",
}
LIMIT_STATES = {
    "root_moment": "Root moment",
    "station_moment": "Moment at a station",
    "tip_deflection": "Tip deflection",
    "tower_strike": "Tower strike",
}
SMALLEST_PROBABILITY = 1e-12
TARGET_ACCEPTANCE = 0.44


def _scatter(label: str, cause: str) -> Any:
    explanation = f"Coefficient of variation of a log-normal factor, of mean 1, on {cause}."
    return setting(0.0, label, "%", ge=0, le=0.3, help=explanation, advanced=True)


class ReliabilitySettings(Model):
    limit_state: LimitState = setting(
        "root_moment",
        "Limit state",
        choices=LIMIT_STATES,
        help="The failure criterion. Moments and deflections are out of the rotor plane, positive "
        "downwind.",
    )
    station: float | None = setting(
        None, "Station", "m", ge=0, le=500, blank="mid-span", help="Distance from the blade root."
    )
    given: Literal["threshold", "probability", "return_period"] = setting(
        "threshold",
        "Given",
        choices={
            "threshold": "Threshold",
            "probability": "Probability",
            "return_period": "Return period",
        },
        help="Give a threshold to find its probability, or a probability or a return period to "
        "find the threshold.",
    )
    moment_threshold: float | None = setting(
        None,
        "Moment threshold",
        "kN m",
        gt=0,
        le=1e12,
        blank="calculated",
        help="The blade fails if the moment reaches this at any time in a record.",
    )
    deflection_threshold: float | None = setting(
        None,
        "Deflection threshold",
        "m",
        gt=0,
        le=1000,
        blank="calculated",
        help="The blade fails if its tip deflects this far at any time in a record.",
    )
    tower_margin: float = setting(
        0.0,
        "Required clearance",
        "m",
        ge=0,
        le=100,
        help="A tip that passes closer to the tower than this counts as a strike.",
    )
    probability: float = setting(
        3e-4,
        "Probability",
        ge=SMALLEST_PROBABILITY,
        le=0.5,
        help="The probability of exceeding the threshold at least once in a record, which is "
        "usually ten minutes long.",
    )
    return_period: float = setting(
        50 * YEAR,
        "Return period",
        "years",
        ge=1e-3 * YEAR,
        le=1e5 * YEAR,
        help="The mean time between exceedances. Fifty years corresponds to a probability of "
        "3.8e-7 in ten minutes.",
    )
    winds: Literal["one", "lifetime"] = setting(
        "one",
        "Mean winds",
        choices={"one": "One wind speed", "lifetime": "Lifetime (Weibull)"},
        help="Lifetime weights each mean wind speed by its probability in the Weibull climate.",
    )
    method: EstimatorMethod = setting(
        "auto",
        "Method",
        choices=METHODS,
        help="Automatic uses importance sampling around the critical gust where possible and "
        "subset simulation otherwise, and runs until the target error is met. The published "
        "method uses fixed amplitudes and random phases, which make extreme loads less likely.",
    )
    target_cov: float = setting(
        0.1,
        "Target error",
        "%",
        ge=0.002,
        le=1,
        help="The standard error divided by the probability (coefficient of variation). Halving "
        "it takes four times as many runs.",
    )
    level_samples: int = setting(
        1000,
        "Samples per level",
        ge=20,
        le=100_000,
        help="The number of runs in each level of subset simulation. The automatic method uses "
        "this only if it switches to subset simulation.",
    )
    monte_carlo_samples: int = setting(
        20_000,
        "Samples",
        ge=10,
        le=10**9,
        help="About 100 divided by the probability gives an error of 10 %.",
    )
    repeats: int = setting(
        1,
        "Repeats",
        ge=1,
        le=100,
        help="The number of independent estimates. All are plotted, and the result is their mean.",
    )
    check_samples: int = setting(
        0,
        "Monte Carlo check",
        "runs",
        ge=0,
        le=10**9,
        help="The number of Monte Carlo runs to plot as an independent check. 0 means no check.",
    )
    span_stations: int = setting(
        0,
        "Static load stations",
        ge=0,
        le=10,
        help="The number of additional stations at which the moment with the same probability is "
        "estimated, each separately. With 0, the loads along the span are taken from the records "
        "that fail, and are lower toward the tip.",
    )
    strength_scatter: float = _scatter("Strength scatter", "the moment that the blade can carry")
    stiffness_scatter: float = _scatter("Stiffness scatter", "the blade's bending stiffness")
    lift_scatter: float = _scatter("Lift scatter", "the aerodynamic force")
    max_evaluations: int = setting(
        200_000,
        "Maximum runs",
        ge=100,
        le=10**8,
        advanced=True,
        help="The automatic method stops after this many runs, even above the target error.",
    )
    level_probability: float = setting(
        0.1,
        "Level probability",
        ge=0.05,
        le=0.5,
        advanced=True,
        help="The fraction of the samples in a level that start the Markov chains of the next.",
    )
    max_levels: int = setting(
        12,
        "Maximum levels",
        ge=1,
        le=50,
        advanced=True,
        help="If the threshold is not reached within this many levels, the result is a bound.",
    )
    speed_step: float = setting(
        2.0,
        "Wind speed step",
        "m/s",
        ge=0.5,
        le=10,
        advanced=True,
        help="The maximum width of a bin of mean wind speeds in a lifetime estimate.",
    )

    @property
    def is_moment(self) -> bool:
        return self.limit_state in ("root_moment", "station_moment")

    @property
    def unit(self) -> str:
        """The display unit of the response."""
        return "kN m" if self.is_moment else "m"
