"""Simulated indicators, and the scores of the turbines."""

from solver.core.arrays import FloatArray
from solver.core.model import Model, Result
from solver.offshore.gearbox.results import GearboxResult

GRADES = ("poor", "deficient", "fair", "good", "excellent")
_TIE_TOLERANCE = 0.005


class IndicatorValues(Result):
    """One turbine's `values`, by the keys of `MEASURES`, and the fingerprint of their `inputs`."""

    inputs: str

    values: dict[str, float]
    gearbox: GearboxResult

    @property
    def tip_offset(self) -> float:
        return self.values["tip_deflection"] / self.values["blade_length"]


class SimulatedTurbines(Result):
    """The simulated indicators, in the order of the turbines that have a model."""

    names: tuple[str, ...]
    turbines: tuple[IndicatorValues, ...]


class TurbineScore(Model):
    name: str
    scores: FloatArray
    total: float
    measured: dict[str, float]
    """The simulated value behind each score that was not entered, by indicator code."""

    @property
    def grade(self) -> str:
        return GRADES[min(int(round(self.total, 9) // 20), len(GRADES) - 1)]


class RankReversal(Model):
    """The weight of one indicator at which another turbine ties with the best one."""

    code: str
    weight: float
    needed: float
    rival: str


class Assessment(Result):
    """Weights, scores and rank reversals (`upsets`), the smallest change of weight first."""

    codes: tuple[str, ...]
    names: tuple[str, ...]
    weights: FloatArray
    turbines: tuple[TurbineScore, ...]
    upsets: tuple[RankReversal, ...]

    @property
    def ranked(self) -> list[TurbineScore]:
        return sorted(self.turbines, key=lambda turbine: -turbine.total)

    @property
    def largest_edge(self) -> tuple[str, float] | None:
        """The indicator that adds most to the best turbine's lead over the second, and how much."""
        best, *others = self.ranked
        gains = self.weights * (best.scores - (others[0] if others else best).scores)
        index = int(gains.argmax())
        return (self.names[index], float(gains[index])) if gains[index] >= _TIE_TOLERANCE else None

    @property
    def summary(self) -> str:
        best, *others = self.ranked
        scored = f"{best.total:.2f} of 100 ({best.grade})"
        if not others:
            return f"{best.name} scores {scored}."
        if best.total - others[0].total < _TIE_TOLERANCE:
            return f"{best.name} and {others[0].name} both score {scored}."
        lead = (
            f"{best.name} leads with {scored}, against {others[0].total:.2f} for {others[0].name}"
        )
        if not self.upsets:
            return f"{lead}; no change of a single weight puts another turbine first."
        upset = self.upsets[0]
        return (
            f"{lead}; {upset.rival} would rank first if the weight of {upset.code} changed from "
            f"{upset.weight:.3f} to {upset.needed:.3f}."
        )
