"""`spanwise modes`"""

from argparse import ArgumentParser
from typing import Any

from solver.cli.flags.overrides import number, override, whole_number
from solver.cli.text import text_table
from solver.cli.verb import Call, Outcome
from solver.core.units import RPM, format_quantity
from solver.presentation.blade import calibration_figures, measured_sentence
from solver.studies.blade.calibration import check_calibration
from solver.studies.blade.modes import blade_modes


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--rpm", type=number, default=0.0, help="rotor speed; 0 by default")
    parser.add_argument("--planar", action="store_true", help="no twist coupling, shear or torsion")
    parser.add_argument(
        "--count",
        type=whole_number,
        metavar="N",
        help="modes to list; by default six, or up to the first torsion mode",
    )
    for flag, field in (
        ("--measured-mass", "mass"),
        ("--measured-cg", "centre_of_gravity"),
        ("--measured-flap", "flap_frequency"),
        ("--measured-edge", "edge_frequency"),
        ("--measured-flap-2", "second_flap_frequency"),
        ("--measured-edge-2", "second_edge_frequency"),
        ("--measured-root-stiffness", "root_stiffness"),
    ):
        override(parser, flag, f"calibration.{field}")
    override(parser, "--in-air", "calibration.in_air", const=True)
    override(parser, "--fit-root", "calibration.fit_root", const=True)


def run(call: Call) -> Outcome:
    result = blade_modes(call.project, call.args.rpm * RPM, call.args.planar, call.args.count)
    blade, modes = result.blade, result.modes
    data: dict[str, Any] = {
        "length_m": blade.length,
        "mass_kg": blade.total_mass,
        "cg_m": blade.centre_of_gravity,
        "modes": [
            {"frequency_hz": frequency, "direction": direction, "label": label}
            for frequency, direction, label in zip(
                modes.frequency, modes.direction, modes.labels, strict=True
            )
        ],
        "lacks": result.lacks or None,
        "root_stiffness_mnm_per_rad": result.root_stiffness and result.root_stiffness / 1e6,
    }
    notes = [result.lacks] if result.lacks else []
    if call.project.calibration.active:
        check = check_calibration(call.project)
        data["calibration_factors"] = {name: by[[0, -1]] for name, by in check.factors.items()}
        changes = (f"{name}: {value}" for name, value in calibration_figures(check))
        notes += ["\n".join(["Calibration", *changes])] * bool(
            check.factors or check.root_stiffness
        )
        if check.root_range is not None:
            data["root_stiffness_range_mnm_per_rad"] = [k and k / 1e6 for k in check.root_range]
    columns: dict[str, Any] = {"mode": modes.labels, "frequency [Hz]": modes.frequency}
    if result.as_tested:
        columns["model as tested [Hz]"] = result.as_tested
        notes.insert(0, measured_sentence(result.root_stiffness is not None, result.in_air))
        for mode, frequency in zip(data["modes"], result.as_tested, strict=True):
            mode["as_tested_hz"] = frequency
    heading = (
        f"{blade.name}: {format_quantity(blade.length, 'm')}, "
        f"{format_quantity(blade.total_mass, 'kg')}, centre of gravity at "
        f"{format_quantity(blade.centre_of_gravity, 'm')}; modes at {call.args.rpm:g} rpm"
    )
    table = text_table(list(columns), zip(*columns.values(), strict=True))
    return Outcome(data, "\n\n".join([heading, table, *notes]), result.warnings)
