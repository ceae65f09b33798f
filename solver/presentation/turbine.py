"""The turbine's steady curves and frequencies, in words and tables."""

import numpy as np

from solver.core.units import RPM, format_quantity, si_per
from solver.presentation.table import Table
from solver.response.coupled.results import Campbell, Curves, Gains


def curves_summary(curves: Curves) -> str:
    power, energy = (
        format_quantity(curves.rated_power, "kW"),
        format_quantity(curves.yearly_energy, "MWh"),
    )
    reach = f"never reaches {power}"
    if curves.rated_wind is not None:
        reach = f"reaches {power} at {format_quantity(curves.rated_wind, 'm/s', 3)}"
    return f"The turbine {reach}, and yields {energy} a year in this climate."


def curves_figures(curves: Curves) -> list[tuple[str, str]]:
    return [
        ("Rated rotor speed", format_quantity(curves.rated_speed, "rpm", 3)),
        ("Peak thrust", format_quantity(curves.thrust.max(), "kN")),
        ("Best power coefficient", f"{curves.best_power_coefficient:.3f}"),
        ("At tip-speed ratio", f"{curves.best_tip_speed_ratio:.2f}"),
        ("Pitch at cut-out", format_quantity(curves.pitch[-1], "deg", 3)),
    ]


def campbell_answer(campbell: Campbell) -> tuple[str, list[tuple[str, str]]]:
    """The lowest harmonics carry the most energy, so their crossings are named first."""
    least, rated = (
        format_quantity(s, "rpm", 3) for s in (campbell.least_speed, campbell.rated_speed)
    )
    crossings = sorted(campbell.crossings, key=lambda at: (at.harmonic, at.rotor_speed))
    count = {0: "no mode crosses", 1: "one mode crosses"}.get(len(crossings))
    harmonics = ", ".join(f"{order}P" for order in campbell.harmonics)
    met = f"{count} a harmonic" if count else f"modes cross a harmonic {len(crossings)} times"
    figures = [
        (f"{at.harmonic}P, {at.label}", format_quantity(at.rotor_speed, "rpm", 3))
        for at in crossings[:4]
    ]
    return f"Between {least} and {rated}, {met} ({harmonics}).", figures


def gain_rows(gains: Gains) -> list[tuple[str, float | None]]:
    halving = gains.halving_pitch and float(np.degrees(gains.halving_pitch))
    return [
        ("Torque gain, on low-speed shaft speed squared [N m s²]", gains.torque_gain),
        ("Pitch loop frequency [rad/s]", gains.frequency),
        ("Proportional gain at fine pitch, on low-speed shaft speed [s]", gains.proportional),
        ("Integral gain at fine pitch [-]", gains.integral),
        ("Angle above fine pitch at which the gains are halved [deg]", halving),
    ]


CURVE_COLUMNS = (
    ("wind", "wind_mps", "m/s"),
    ("rotor_speed", "rpm", "rpm"),
    ("pitch", "pitch_deg", "deg"),
    ("power", "power_kw", "kW"),
    ("thrust", "thrust_kn", "kN"),
    ("root_out_of_plane", "root_out_of_plane_knm", "kN m"),
    ("power_coefficient", "power_coefficient", "-"),
    ("thrust_coefficient", "thrust_coefficient", "-"),
)


def curve_rows(result: Curves) -> list[tuple[float, ...]]:
    columns = (getattr(result, name) / si_per(unit) for name, _, unit in CURVE_COLUMNS)
    return list(zip(*columns, strict=True))


def curves_lines(result: Curves) -> list[str]:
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
    return lines


def curves_table(result: Curves) -> Table:
    headings = [f"{name.replace('_', ' ')} [{unit}]" for name, _, unit in CURVE_COLUMNS[:-2]]
    return Table("Steady curves", [*headings, "Cp", "Ct"], curve_rows(result))


def campbell_table(diagram: Campbell) -> Table:
    rated = abs(diagram.rotor_speed - diagram.rated_speed).argmin()
    rows = [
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
    ]
    return Table(
        "Frequencies", ["mode", "at rest [Hz]", "at rated [Hz]", "crossings in operation"], rows
    )
