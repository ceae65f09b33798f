"""The turbines' scores and their gearboxes, as tables."""

from solver.assessment.indicators import MEASURES
from solver.assessment.results import Assessment, IndicatorValues
from solver.core.units import YEAR
from solver.offshore.gearbox.results import GearboxResult
from solver.presentation.table import Cell, Table

_GEARS = ("gear", "bending [MPa]", "contact [MPa]", "bending reliability", "contact reliability")
_BEARINGS = ("bearing", "load [kN]", "L10 life [years]", "reliability")
_AGES = ("age [years]", "bearings", "tooth bending", "tooth contact")
_EVERY_AGE = 5


def score_table(assessment: Assessment) -> Table:
    """Each indicator's weight and scores, then the totals and grades."""
    turbines = assessment.turbines
    rows: list[list[Cell]] = [
        [f"{code} {name}", float(weight), *(float(turbine.scores[index]) for turbine in turbines)]
        for index, (code, name, weight) in enumerate(
            zip(assessment.codes, assessment.names, assessment.weights, strict=True)
        )
    ]
    rows.append(["Total", float(assessment.weights.sum()), *(each.total for each in turbines)])
    rows.append(["Grade", None, *(turbine.grade for turbine in turbines)])
    return Table("Scores", ["Indicator", "Weight", *(turbine.name for turbine in turbines)], rows)


def indicator_table(simulated: dict[str, IndicatorValues]) -> Table:
    rows: list[list[Cell]] = [
        [measure.heading, *(found.values[key] for found in simulated.values())]
        for key, measure in MEASURES.items()
    ]
    return Table("Indicators", ["Simulated", *simulated], rows)


def level_table(levels: list[list[str]]) -> Table:
    rows = [(number, " ".join(codes)) for number, codes in enumerate(levels, 1)]
    return Table("Structure", ("ISM level", "Indicators, from effects to root causes"), rows)


def gearbox_tables(result: GearboxResult) -> list[Table]:
    stages = [(stage.name, stage.load_sharing) for stage in result.stages]
    gears = [
        (
            g.name,
            g.bending_stress / 1e6,
            g.contact_stress / 1e6,
            g.bending_reliability,
            g.contact_reliability,
        )
        for g in result.gears
    ]
    bearings = [(b.name, b.load / 1e3, b.life / YEAR, b.reliability) for b in result.bearings]
    curves = (
        result.age / YEAR,
        result.bearing_reliability,
        result.bending_reliability,
        result.contact_reliability,
    )
    ages = list(zip(*(curve[::_EVERY_AGE].tolist() for curve in curves), strict=True))
    return [
        Table("Load sharing", ("stage", "load sharing"), stages),
        Table("Gears", _GEARS, gears),
        Table("Bearings", _BEARINGS, bearings),
        Table("Reliability", _AGES, ages),
    ]
