"""`spanwise curves`"""

from argparse import ArgumentParser
from typing import Any

from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import add_turbine_flags
from solver.core.units import DEGREE, RPM, si_per
from solver.presentation.turbine import (
    CURVE_COLUMNS,
    campbell_table,
    curve_rows,
    curves_lines,
    curves_table,
)
from solver.project.slots.turbine import CAMPBELL, CURVES
from solver.response.coupled.results import Campbell, Curves, Gains
from solver.studies.response.campbell import campbell
from solver.studies.response.curves import curves


def add_flags(parser: ArgumentParser) -> None:
    add_turbine_flags(parser)
    parser.add_argument(
        "--campbell", action="store_true", help="add the turbine's frequencies against rotor speed"
    )


def run(call: Call) -> Outcome:
    result = curves(call.project, call.progress)
    project = call.project.with_result(CURVES, result)
    data, warnings = _curve_data(result), result.warnings
    text = "\n".join([*curves_lines(result), "", table_text(curves_table(result))])
    if call.args.campbell:
        diagram = campbell(project, call.progress)
        project = project.with_result(CAMPBELL, diagram)
        data["campbell"] = _campbell_data(diagram)
        text += f"\n\n{table_text(campbell_table(diagram))}"
        warnings = tuple(dict.fromkeys(warnings + diagram.warnings))
    return Outcome(data, text, warnings, project=project)


def _curve_data(result: Curves) -> dict[str, Any]:
    keys = [key for _, key, _ in CURVE_COLUMNS]
    return {
        "rated_wind_mps": result.rated_wind,
        "rated_rpm": result.rated_speed / RPM,
        "rated_power_kw": result.rated_power / 1e3,
        "best_tip_speed_ratio": result.best_tip_speed_ratio,
        "best_power_coefficient": result.best_power_coefficient,
        "yearly_energy_mwh": result.yearly_energy / si_per("MWh"),
        "gains": result.gains and _gain_data(result.gains),
        "points": [dict(zip(keys, row, strict=True)) for row in curve_rows(result)],
    }


def _gain_data(gains: Gains) -> dict[str, float | None]:
    return {
        "torque_gain_nms2": gains.torque_gain,
        "frequency_rad_s": gains.frequency,
        "proportional_s": gains.proportional,
        "integral": gains.integral,
        "halving_pitch_deg": gains.halving_pitch and gains.halving_pitch / DEGREE,
    }


def _campbell_data(diagram: Campbell) -> dict[str, Any]:
    return {
        "rpm": diagram.rotor_speed / RPM,
        "modes": [
            {"label": label, "frequency_hz": frequency}
            for label, frequency in zip(diagram.labels, diagram.frequency, strict=True)
        ],
        "crossings": [
            {
                "label": crossing.label,
                "harmonic": crossing.harmonic,
                "rpm": crossing.rotor_speed / RPM,
                "frequency_hz": crossing.frequency,
            }
            for crossing in diagram.crossings
        ],
    }
