"""`spanwise steady`"""

from argparse import ArgumentParser

from solver.cli.channels import channel_key
from solver.cli.flags.overrides import override
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.cli.verbs.turbine.operation_flags import add_rotor_flags, operation_project
from solver.core.units import DEGREE, RPM, si_per
from solver.presentation.response import operating_words
from solver.studies.response.steady import steady

_LOADS = (
    ("power", "Aerodynamic power", "kW"),
    ("thrust", "Thrust", "kN"),
    ("torque", "Torque", "kN m"),
    ("root_out_of_plane", "Root moment of one blade, out of plane", "kN m"),
    ("root_in_plane", "Root moment of one blade, in plane", "kN m"),
)


def add_flags(parser: ArgumentParser) -> None:
    override(parser, "--wind", "wind.speed")
    add_rotor_flags(parser)


def run(call: Call) -> Outcome:
    project = operation_project(call, call.project)
    result = steady(project, call.progress)
    values = [getattr(result, name) / si_per(unit) for name, _, unit in _LOADS]
    data = {
        channel_key(name, unit): value
        for (name, _, unit), value in zip(_LOADS, values, strict=True)
    }
    data |= {
        "wind_mps": result.wind,
        "rpm": result.rotor_speed / RPM,
        "pitch_deg": result.pitch / DEGREE,
        "power_coefficient": result.power_coefficient,
        "thrust_coefficient": result.thrust_coefficient,
        "stations": [
            {"position_m": position, "out_of_plane_npm": out, "in_plane_npm": side}
            for position, out, side in zip(
                result.position, result.out_of_plane_force, result.in_plane_force, strict=True
            )
        ],
    }
    rows = [
        (f"{label} [{unit}]", round(value, 9))
        for (_, label, unit), value in zip(_LOADS, values, strict=True)
    ]
    rows += [
        ("Power coefficient", round(result.power_coefficient, 9)),
        ("Thrust coefficient", result.thrust_coefficient),
    ]
    point = operating_words(result.wind, result.rotor_speed, result.pitch)
    text = f"{project.name}: rigid rotor at {point}\n\n{text_table(['load', 'value'], rows)}"
    return Outcome(data, text, result.warnings, project)
