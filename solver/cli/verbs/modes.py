"""`spanwise modes`"""

from argparse import ArgumentParser

from solver.cli.flags import number, override, whole_number
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.core.units import RPM, format_quantity
from solver.studies.blade.modes import blade_modes


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--rpm", type=number, default=0.0, help="rotor speed; 0 by default")
    parser.add_argument("--planar", action="store_true", help="no twist coupling and no shear")
    parser.add_argument("--count", type=whole_number, default=6, metavar="N", help="modes to list")
    for flag, field in (
        ("--measured-mass", "mass"),
        ("--measured-cg", "centre_of_gravity"),
        ("--measured-flap", "flap_frequency"),
        ("--measured-edge", "edge_frequency"),
    ):
        override(parser, flag, f"calibration.{field}")
    override(parser, "--in-air", "calibration.in_air", const=True)


def run(call: Call) -> Outcome:
    result = blade_modes(call.project, call.args.rpm * RPM, call.args.planar, call.args.count)
    blade, modes = result.blade, result.modes
    data = {
        "length_m": blade.length,
        "mass_kg": blade.total_mass,
        "cg_m": blade.centre_of_gravity,
        "modes": [
            {"frequency_hz": frequency, "direction": direction, "label": label}
            for frequency, direction, label in zip(
                modes.frequency, modes.direction, modes.labels, strict=True
            )
        ],
    }
    heading = (
        f"{blade.name}: {format_quantity(blade.length, 'm')}, "
        f"{format_quantity(blade.total_mass, 'kg')}, centre of gravity at "
        f"{format_quantity(blade.centre_of_gravity, 'm')}; modes at {call.args.rpm:g} rpm"
    )
    table = text_table(["mode", "frequency [Hz]"], zip(modes.labels, modes.frequency, strict=True))
    return Outcome(data, f"{heading}\n\n{table}", result.warnings)
