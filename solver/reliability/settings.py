"""The question that a reliability run answers, and how hard it tries."""

from typing import Any, Literal

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import YEAR

Method = Literal["auto", "subset", "published", "mc"]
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
        help="What fails. Moments and deflection are out of the rotor plane, positive downwind.",
    )
    station: float | None = setting(
        None, "Station", "m", ge=0, le=500, blank="mid-span", help="From the blade root."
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
        blank="find it",
        help="The blade fails if the moment reaches this at any time in a record.",
    )
    deflection_threshold: float | None = setting(
        None,
        "Deflection threshold",
        "m",
        gt=0,
        le=1000,
        blank="find it",
        help="The blade fails if its tip deflects this far at any time in a record.",
    )
    tower_margin: float = setting(
        0.0,
        "Clearance to keep",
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
        help="Of exceeding the threshold at least once in a record, usually ten minutes.",
    )
    return_period: float = setting(
        50 * YEAR,
        "Return period",
        "years",
        ge=1e-3 * YEAR,
        le=1e5 * YEAR,
        help="The mean time between exceedances. Fifty years is 3.8e-7 in ten minutes.",
    )
    winds: Literal["one", "lifetime"] = setting(
        "one",
        "Mean winds",
        choices={"one": "One wind speed", "lifetime": "Lifetime (Weibull)"},
        help="The lifetime weights each mean wind speed by its share of the Weibull climate.",
    )
    method: Method = setting(
        "auto",
        "Method",
        choices=METHODS,
        help="Automatic samples around the worst gust where that works, uses subset simulation "
        "where it does not, and runs until the error is met. The published method has fixed "
        "amplitudes and random phases, which thin out the tail.",
    )
    target_cov: float = setting(
        0.1,
        "Error to reach",
        "%",
        ge=0.002,
        le=1,
        help="Standard error over the probability. Halving it takes four times the runs.",
    )
    level_samples: int = setting(
        1000,
        "Samples a level",
        ge=20,
        le=100_000,
        help="Runs in each level of subset simulation. The automatic method uses this only if it "
        "has to fall back on subset simulation.",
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
        help="Independent runs, drawn on the same plot. The answer is their mean.",
    )
    check_samples: int = setting(
        0,
        "Monte Carlo check",
        "runs",
        ge=0,
        le=10**9,
        help="Plain runs drawn on the same plot, as an independent check. 0 leaves it out.",
    )
    span_stations: int = setting(
        0,
        "Static load stations",
        ge=0,
        le=10,
        help="Finds the moment of the same probability at this many more stations, a run for "
        "each. With 0 the loads along the span are those that accompany the failures, which "
        "are lower toward the tip.",
    )
    strength_scatter: float = _scatter("Strength scatter", "the moment that the blade can carry")
    stiffness_scatter: float = _scatter("Stiffness scatter", "the blade's bending stiffness")
    lift_scatter: float = _scatter("Lift scatter", "the aerodynamic force")
    max_evaluations: int = setting(
        200_000,
        "Most runs",
        ge=100,
        le=10**8,
        advanced=True,
        help="The automatic method stops here even if the error is not met.",
    )
    level_probability: float = setting(
        0.1,
        "Level probability",
        ge=0.05,
        le=0.5,
        advanced=True,
        help="The share of a level's samples that start the next level's Markov chains.",
    )
    max_levels: int = setting(
        12,
        "Most levels",
        ge=1,
        le=50,
        advanced=True,
        help="A threshold that is still out of reach here gets a bound instead of an estimate.",
    )
    speed_step: float = setting(
        2.0,
        "Wind speed step",
        "m/s",
        ge=0.5,
        le=10,
        advanced=True,
        help="The widest bin of mean wind speeds in the lifetime.",
    )

    @property
    def is_moment(self) -> bool:
        return self.limit_state in ("root_moment", "station_moment")

    @property
    def unit(self) -> str:
        """The display unit of the response."""
        return "kN m" if self.is_moment else "m"
