"""Sentences on the storm and clearance results, for the window and the command line."""

import math

from solver.core.units import DEGREE, format_quantity, si_per
from solver.presentation.table import Table
from solver.response.clearance import MAX_OVERHANG, MAX_TILT, Clearance
from solver.response.storm import (
    MEASURES,
    RECORD,
    Measure,
    StormCase,
    StormSweep,
    case_magnitudes,
    peak_magnitude,
)


def storm_sentence(case: StormCase) -> str:
    storm, speed = case.storm, format_quantity(case.storm.speed, "m/s")
    if case.unstable:
        mode = case.least_damped
        return (
            f"Parked in this position in {speed}, the blade is unstable: its {mode.label} mode has "
            f"{format_quantity(mode.damping, '%', 2)} damping."
        )
    flapwise = peak_magnitude("flapwise", case.exposed) >= peak_magnitude("edgewise", case.exposed)
    larger: Measure = "flapwise" if flapwise else "edgewise"
    opening = (
        f"Parked for {storm.exposure:g} s in {speed}, the expected peak {larger} root moment is "
        f"{format_quantity(peak_magnitude(larger, case.exposed), 'kN m')}"
    )
    if storm.exposure == RECORD:
        tip = format_quantity(peak_magnitude("tip", case.exposed), "m", 3)
        return f"{opening} and the peak flapwise tip deflection is {tip}."
    strongest = format_quantity(peak_magnitude(larger, case.record), "kN m")
    return f"{opening}, or {strongest} if the strongest gust in ten minutes occurs in that time."


def sweep_sentence(sweep: StormSweep) -> str:
    total, unstable = sweep.damping.size, int(sweep.unstable.sum())
    if sweep.worst is None:
        return f"The blade is unstable in every one of the {total} cases."
    label, unit = MEASURES[sweep.measure]
    size = format_quantity(peak_magnitude(sweep.measure, sweep.worst.exposed), unit)
    opening = f"Of {total} cases the worst"
    if unstable:
        opening = f"Of {total} cases {unstable} are unstable. The worst stable case"
    return f"{opening} is {sweep.worst.storm.pose}, where the {label.lower()} is {size}."


def clearance_sentence(result: Clearance) -> str:
    gap, margin = result.governing.clearance, f"{result.margin:.2f} m"
    if gap < 0:
        verdict = f"the blade strikes the tower: the tip passes {-gap:.2f} m beyond its surface"
    elif result.keeps_margin:
        verdict = f"the tip clears the tower by {gap:.2f} m, which meets the margin of {margin}"
    elif gap >= result.margin:
        verdict = "the tip clears the tower, but the blade strikes it further inboard"
    else:
        verdict = f"the tip clears the tower by only {gap:.2f} m, less than the margin of {margin}"
    if result.governing.name.startswith("Storm"):
        return f"In the storm {verdict}."
    return f"At {format_quantity(result.wind_speed, 'm/s', 3)} {verdict}."


def clearance_figures(result: Clearance) -> list[tuple[str, str]]:
    """The minimum values are rounded up, so that entering them meets the margin."""
    tilt, overhang = f"over {MAX_TILT / DEGREE:g} deg", f"over {MAX_OVERHANG:g} m"
    if result.least_tilt is not None:
        tilt = f"{math.ceil(10 * result.least_tilt / DEGREE) / 10:.1f} deg"
    if result.least_overhang is not None:
        overhang = f"{math.ceil(100 * result.least_overhang) / 100:.2f} m"
    return [
        ("Minimum clearance", f"{result.governing.clearance:.2f} m"),
        ("Unloaded", f"{result.passage.clearance():.2f} m"),
        ("Tip deflection", f"{result.governing.deflection[-1]:.2f} m"),
        ("Minimum tilt at this overhang", tilt),
        ("Minimum overhang at this tilt", overhang),
    ]


def storm_figures(case: StormCase) -> list[tuple[str, str]]:
    mean, frequency, time, _ = case_magnitudes(case, "flapwise")
    return [
        ("Flapwise, mean", format_quantity(mean, "kN m")),
        ("Peak, time domain", format_quantity(time, "kN m")),
        ("Frequency domain", "none" if frequency is None else format_quantity(frequency, "kN m")),
        ("Edgewise peak", format_quantity(case_magnitudes(case, "edgewise")[2], "kN m")),
        ("Tip deflection", format_quantity(case_magnitudes(case, "tip")[2], "m", 3)),
        ("Lowest damping", format_quantity(case.least_damped.damping, "%", 2)),
    ]


def shown_magnitudes(case: StormCase) -> dict[str, list[float | None]]:
    return {
        measure: [size and size / si_per(unit) for size in case_magnitudes(case, measure)]
        for measure, (_, unit) in MEASURES.items()
    }


def storm_table(case: StormCase) -> Table:
    sizes = shown_magnitudes(case)
    headings = ["absolute value", "mean", "frequency domain", "time domain", "in ten minutes"]
    rows = [[f"{label} [{unit}]", *sizes[m]] for m, (label, unit) in MEASURES.items()]
    return Table("Storm", headings, rows)
