"""`spanwise curves`"""

from argparse import ArgumentParser
from typing import Any

from solver.cli.operation_flags import add_turbine_flags
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.core.units import DEGREE, RPM, format_quantity, si_per
from solver.project.slots.turbine import CAMPBELL, CURVES
from solver.response.coupled.results import Campbell, Curves, Gains
from solver.studies.response.campbell import campbell
from solver.studies.response.curves import curves

_COLUMNS = (
    ("wind", "wind_mps", "m/s"),
    ("rotor_speed", "rpm", "rpm"),
    ("pitch", "pitch_deg", "deg"),
    ("power", "power_kw", "kW"),
    ("thrust", "thrust_kn", "kN"),
    ("root_out_of_plane", "root_out_of_plane_knm", "kN m"),
    ("power_coefficient", "power_coefficient", "-"),
    ("thrust_coefficient", "thrust_coefficient", "-"),
)


def add_flags(parser: ArgumentParser) -> None:
    add_turbine_flags(parser)
    parser.add_argument(
        "--campbell", action="store_true", help="add the turbine's frequencies against rotor speed"
    )


def run(call: Call) -> Outcome:
    result = curves(call.project, call.progress)
    project = call.project.with_result(CURVES, result)
    data, text, warnings = _curve_data(result), _curve_text(result), result.warnings
    if call.args.campbell:
        diagram = campbell(project, call.progress)
        project = project.with_result(CAMPBELL, diagram)
        data["campbell"] = _campbell_data(diagram)
        text += f"\n\n{_campbell_text(diagram)}"
        warnings = tuple(dict.fromkeys(warnings + diagram.warnings))
    return Outcome(data, text, warnings, project=project)


def _rows(result: Curves) -> list[tuple[float, ...]]:
    columns = (getattr(result, name) / si_per(unit) for name, _, unit in _COLUMNS)
    return list(zip(*columns, strict=True))


def _curve_data(result: Curves) -> dict[str, Any]:
    keys = [key for _, key, _ in _COLUMNS]
    return {
        "rated_wind_mps": result.rated_wind,
        "rated_rpm": result.rated_speed / RPM,
        "rated_power_kw": result.rated_power / 1e3,
        "best_tip_speed_ratio": result.best_tip_speed_ratio,
        "best_power_coefficient": result.best_power_coefficient,
        "yearly_energy_mwh": result.yearly_energy / si_per("MWh"),
        "gains": result.gains and _gain_data(result.gains),
        "points": [dict(zip(keys, row, strict=True)) for row in _rows(result)],
    }


def _gain_data(gains: Gains) -> dict[str, float | None]:
    return {
        "torque_gain_nms2": gains.torque_gain,
        "frequency_rad_s": gains.frequency,
        "proportional_s": gains.proportional,
        "integral": gains.integral,
        "halving_pitch_deg": gains.halving_pitch and gains.halving_pitch / DEGREE,
    }


def _curve_text(result: Curves) -> str:
    reached = "never reached" if result.rated_wind is None else f"from {result.rated_wind:.3g} m/s"
    lines = [
        f"Rated {format_quantity(result.rated_power, 'kW')} at "
        f"{format_quantity(result.rated_speed, 'rpm')}, {reached}; best power coefficient "
        f"{result.best_power_coefficient:.3f} at a tip-speed ratio of "
        f"{result.best_tip_speed_ratio:.3g}; {format_quantity(result.yearly_energy, 'MWh')} a year."
    ]
    if gains := result.gains:
        lines.append(
            f"Pitch loop at {gains.frequency:.3g} rad/s: gains {gains.proportional:.3g} s and "
            f"{gains.integral:.3g} on the rotor's speed, at fine pitch."
        )
    headings = [f"{name.replace('_', ' ')} [{unit}]" for name, _, unit in _COLUMNS[:-2]]
    return "\n".join([*lines, "", text_table([*headings, "Cp", "Ct"], _rows(result))])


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


def _campbell_text(diagram: Campbell) -> str:
    rated = abs(diagram.rotor_speed - diagram.rated_speed).argmin()
    rows = (
        (
            label,
            frequency[0],
            frequency[rated],
            ", ".join(
                f"{crossing.harmonic}P at {crossing.rotor_speed / RPM:.3g} rpm"
                for crossing in diagram.crossings
                if crossing.label == label
            ),
        )
        for label, frequency in zip(diagram.labels, diagram.frequency, strict=True)
    )
    return text_table(["mode", "at rest [Hz]", "at rated [Hz]", "crossings in operation"], rows)
