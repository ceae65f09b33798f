"""Exporting the blade as a table or as an ElastoDyn blade file."""

from pathlib import Path

import numpy as np

from solver.blade.modes import natural_modes
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import SolveError
from solver.core.files import atomic_write
from solver.core.suffixes import output_suffix
from solver.core.units import DEGREE, RPM
from solver.formats.table_writer import write_tables
from solver.presentation.table import Table

_HEADINGS = {
    "position": "position [m]",
    "mass": "mass [kg/m]",
    "flap_stiffness": "flap stiffness [N m2]",
    "edge_stiffness": "edge stiffness [N m2]",
    "chord": "chord [m]",
    "twist": "twist [deg]",
    "flap_shear": "flap shear stiffness [N]",
    "edge_shear": "edge shear stiffness [N]",
    "prebend": "prebend [m]",
}
_POWERS = np.arange(2, 7)
_SHAPES = {"BldFl1Sh": "flap 1", "BldFl2Sh": "flap 2", "BldEdgSh": "edge 1"}
_STEP_WIDTH = 1e-6


def write_blade_table(blade: Blade, path: str | Path) -> None:
    """In the format of the suffix."""
    columns = {
        heading: values / (DEGREE if name == "twist" else 1)
        for name, heading in _HEADINGS.items()
        if (values := getattr(blade, name)) is not None
    }
    rows = np.column_stack(list(columns.values())).tolist()
    # The exponent keeps every number from being taken for one with a thousands mark.
    write_tables([Table("Blade", list(columns), rows)], path, number_format=".12e")


def write_elastodyn_blade(
    blade: Blade, path: str | Path, rotor_speed: float, hub_radius: float, *, pitch_axis: bool
) -> None:
    """`pitch_axis` adds the column that OpenFAST expects up to version 4."""
    output_suffix(path, (".dat", ".txt"))
    name = " ".join(blade.name.split()).encode("ascii", "replace").decode()
    lines = [
        _rule("ELASTODYN V1.00.* INDIVIDUAL BLADE INPUT FILE"),
        f"Blade: {name}. TipRad - HubRad = {blade.length:.6g} m. "
        f"Mode shapes at {rotor_speed / RPM:.4g} rpm. Written by Spanwise.",
        _rule("BLADE PARAMETERS"),
        _entry(blade.position.size, "NBlInpSt", "Stations in the table (-)"),
        _entry(100 * blade.flap_damping, "BldFlDmp(1)", "Damping of flap mode 1 (% of critical)"),
        _entry(100 * blade.flap_damping, "BldFlDmp(2)", "Damping of flap mode 2 (% of critical)"),
        _entry(100 * blade.edge_damping, "BldEdDmp(1)", "Damping of edge mode 1 (% of critical)"),
        _rule("BLADE ADJUSTMENT FACTORS"),
        *(_entry(1, f"FlStTunr({mode})", f"Tuner of flap mode {mode} (-)") for mode in (1, 2)),
        _entry(1, "AdjBlMs", "Factor on the mass (-)"),
        _entry(1, "AdjFlSt", "Factor on the flap stiffness (-)"),
        _entry(1, "AdjEdSt", "Factor on the edge stiffness (-)"),
        _rule("DISTRIBUTED BLADE PROPERTIES"),
        *_sections(blade, pitch_axis),
        _rule("BLADE MODE SHAPES"),
    ]
    for keyword, coefficients in _mode_polynomials(blade, rotor_speed, hub_radius).items():
        lines += [
            _entry(value, f"{keyword}({power})", f"{_SHAPES[keyword]}, coefficient of x^{power}")
            for power, value in zip(_POWERS, coefficients, strict=True)
        ]
    with atomic_write(path) as stream:
        stream.write("\n".join([*lines, ""]).encode("ascii"))


def _rule(title: str) -> str:
    return f"------- {title} ".ljust(80, "-")


def _entry(value: float, keyword: str, meaning: str) -> str:
    return f"{value:>16.10g}   {keyword:<12}- {meaning}"


def _sections(blade: Blade, pitch_axis: bool) -> list[str]:
    # ElastoDyn needs strictly rising stations, so a step becomes a very short ramp.
    fraction = blade.position / blade.length
    fraction = fraction + _STEP_WIDTH * np.cumsum(np.diff(fraction, prepend=-1) <= 0)
    twist = np.zeros_like(fraction) if blade.twist is None else blade.twist / DEGREE
    columns = [
        ("BlFract", "(-)", fraction / fraction[-1]),
        *([("PitchAxis", "(-)", np.full_like(fraction, 0.25))] if pitch_axis else []),
        ("StrcTwst", "(deg)", twist),
        ("BMassDen", "(kg/m)", blade.mass),
        ("FlpStff", "(Nm^2)", blade.flap_stiffness),
        ("EdgStff", "(Nm^2)", blade.edge_stiffness),
    ]
    names, units, values = zip(*columns, strict=True)
    rows = [names, units, *([f"{value:.10E}" for value in row] for row in np.array(values).T)]
    return ["".join(f"{cell:>19}" for cell in row) for row in rows]


def _mode_polynomials(blade: Blade, rotor_speed: float, hub_radius: float) -> dict[str, Floats]:
    """ElastoDyn's mode-shape coefficients c_2 to c_6, shape (5,) and dimensionless, by keyword.

    Each is the least-squares fit of sum(c_p x^p) to an uncoupled mode phi(x) / phi(1), subject to
    sum(c_p) = 1, at 201 span fractions x. `rotor_speed` is in rad/s and `hub_radius` in m.
    """
    modes = natural_modes(
        blade, rotor_speed=rotor_speed, hub_radius=hub_radius, planar=True, count=20
    )
    fraction = np.linspace(0, 1, 201)
    deflection = modes.deflection(fraction * blade.length).sum(axis=-1)
    basis = fraction[:, None] ** _POWERS
    fits = {}
    for keyword, label in _SHAPES.items():
        if label not in modes.labels:
            raise SolveError(f"ElastoDyn needs the mode {label}, which is not among the lowest 20")
        shape = deflection[modes.labels.index(label)]
        free = np.linalg.lstsq(basis[:, :-1] - basis[:, -1:], shape / shape[-1] - basis[:, -1])[0]
        fits[keyword] = np.append(free, 1 - free.sum())
    return fits
