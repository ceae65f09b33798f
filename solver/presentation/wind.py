"""A record of wind, in words and figures."""

from solver.core.units import format_quantity
from solver.presentation.table import Table
from solver.wind.survey import WindSurvey


def wind_summary(survey: WindSurvey) -> str:
    wind, mean = survey.atmosphere.wind, format_quantity(survey.mean, "m/s", 3)
    if wind.is_steady:
        return f"The wind is steady, {mean} at the hub."
    return (
        f"{wind.imported.name if wind.imported else 'This record'} averages {mean} at the hub, "
        f"with {format_quantity(survey.intensity, '%', 3)} turbulence intensity and gusts up to "
        f"{format_quantity(survey.highest, 'm/s', 3)}."
    )


def wind_figures(survey: WindSurvey) -> list[tuple[str, str]]:
    atmosphere, field = survey.atmosphere, survey.field
    low, high = survey.tip_means
    figures = [("Mean, lowest to highest tip", f"{low:.3g} to {high:.3g} m/s")]
    if survey.spectra:
        figures += [
            ("Target std. dev.", format_quantity(atmosphere.deviations[0], "m/s", 3)),
            ("Record std. dev.", format_quantity(survey.deviations[0], "m/s", 3)),
            ("Record", f"{field.duration:.4g} s at {field.time_step:g} s"),
        ]
    if survey.coherences:
        figures.append(("Grid", f"{field.offsets.size} × {field.heights.size}"))
    return figures


def wind_table(survey: WindSurvey) -> Table:
    field = survey.field
    heading = field.name or ("Synthesised wind" if survey.spectra else "Steady wind")
    if survey.spectra:
        heading += f": {field.duration:g} s at {field.time_step:g} s"
    if survey.coherences:
        width = 2 * field.offsets[-1]
        heading += f", {field.offsets.size} x {field.heights.size} points over {width:.4g} m"
    heading += f". At the hub height of {survey.atmosphere.hub_height:.4g} m:"
    rows = zip(
        ("along the wind", "lateral", "vertical"),
        survey.hub.mean(axis=0).round(3) + 0.0,
        survey.deviations,
        survey.atmosphere.deviations,
        survey.hub.max(axis=0),
        strict=True,
    )
    headings = ["component", "mean [m/s]", "std [m/s]", "target std [m/s]", "maximum [m/s]"]
    return Table(heading, headings, list(rows))
