"""How design loads become test targets: load factors, mean correction and design life."""

from typing import Any

import numpy as np

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import YEAR

# The fatigue-formulation factor commonly used with IEC 61400-23, by test cycles.
_FORMULATION_CYCLES = (5e5, 1e6, 2.5e6, 5e6, 1e7)
_FORMULATION_FACTORS = (1.065, 1.05, 1.035, 1.025, 1.015)


def _factor(default: float | None, label: str, help: str, **options: Any) -> Any:
    return setting(default, label, ge=0.5, le=5, help=help, **options)


class LoadFactors(Model):
    """Test load factors. The defaults are customary, and claim no compliance with a standard."""

    enabled: bool = setting(
        False,
        "Apply load factors",
        help="Leave this off if the customer's table already includes the test load factors.",
    )
    consequence: float = _factor(
        1.15, "Consequence of failure", "Allows for the consequences of a blade failure."
    )
    variation: float = _factor(
        1.1, "Blade to blade", "Allows for a test blade that is stronger than others of its type."
    )
    formulation: float | None = _factor(
        None,
        "Fatigue formulation",
        "Allows for errors in the damage model, which grow as the test is shortened. If blank, it "
        "depends on the test cycles, from 1.065 at 0.5 million to 1.015 at 10 million.",
        blank="by test cycles",
    )
    other: float = _factor(1.0, "Other", "Any further factor, such as for temperature or moisture.")

    def named(self, cycles: float) -> dict[str, float]:
        """Each factor by its label, for a test of `cycles` cycles."""
        usual = np.interp(np.log(cycles), np.log(_FORMULATION_CYCLES), _FORMULATION_FACTORS)
        return {
            "Consequence of failure": self.consequence,
            "Blade to blade": self.variation,
            "Fatigue formulation": self.formulation or float(usual),
            "Other": self.other,
        }

    def total(self, cycles: float) -> float:
        return float(np.prod(list(self.named(cycles).values())))


def _strength(label: str) -> Any:
    return setting(
        None,
        label,
        "kN m",
        gt=0,
        le=1e12,
        help="The static strength as a moment at the first station; the other stations are scaled "
        "in proportion to their loads. The test's peaks are checked against it. If blank, the "
        "mean correction takes the lowest strength that withstands the design loads, and never "
        "lowers a target. Strength columns in the target table take precedence.",
    )


class GoodmanSettings(Model):
    """The shifted Goodman diagram, for a rig that is matched on mean-corrected amplitude."""

    flap_positive: float | None = _strength("Flap strength, downwind")
    flap_negative: float | None = _strength("Flap strength, upwind")
    edge_positive: float | None = _strength("Edge strength, leading")
    edge_negative: float | None = _strength("Edge strength, trailing")
    mean_factor: float = _factor(1.0, "Factor on the mean", "The material factor γa.")
    amplitude_factor: float = _factor(1.0, "Factor on the amplitude", "The material factor γb.")


class LifeSettings(Model):
    """How time series are weighted over the climate, and which ones are simulated."""

    design_life: float = setting(20 * YEAR, "Design life", "years", ge=1, le=200 * YEAR)
    availability: float = setting(
        1.0,
        "Availability",
        "%",
        ge=0.01,
        le=1,
        help="The share of the time between cut-in and cut-out in which the turbine runs.",
        advanced=True,
    )
    bin_width: float = setting(
        2.0,
        "Wind bin width",
        "m/s",
        ge=0.25,
        le=10,
        help="The step between simulated mean winds. An imported series represents wind speeds "
        "up to halfway to its neighbours. The outermost bins extend by up to half this width.",
    )
    runs: int = setting(
        6,
        "Runs in each bin",
        ge=1,
        le=100,
        help="At a high S-N slope m, a few large cycles dominate the damage, so use several runs.",
    )
    controlled: bool = setting(
        False,
        "Simulate with the controller",
        help="Simulates the whole turbine with pitch and torque control, which is more accurate "
        "but slower. Otherwise each bin runs at the speed and pitch of its mean wind.",
    )
    span: float = setting(
        0.7,
        "Outermost station",
        "%",
        ge=0,
        le=0.95,
        help="The part of the blade length that simulated targets cover, with a station every 5 %.",
    )
