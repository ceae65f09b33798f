"""Compute the OC3 spar's potential-flow coefficients, and write them in WAMIT's formats.

    python -m pip install capytaine==3.0.0
    python resources/examples/make_oc3_coefficients.py

The shape is from J. Jonkman, "Definition of the Floating System for Phase IV of OC3",
NREL/TP-500-47535 (2010). The length scale is 1 m. Spanwise itself does not need Capytaine.
"""

import math
from itertools import pairwise
from pathlib import Path
from typing import Any

import capytaine
import numpy as np

ROOT = Path(__file__).parent / "oc3_spar" / "spar"
DEPTH, DENSITY, GRAVITY = 320.0, 1025.0, 9.80665
SECTORS = 40
# Radius, height, and the number of panels up to the next corner, from the keel's centre.
CORNERS = ((0.0, -120.0, 10), (4.7, -120.0, 70), (4.7, -12.0, 14), (3.25, -4.0, 14), (3.25, 0.0, 0))
FREQUENCIES = np.concatenate([np.arange(1, 40) * 0.05, np.arange(20, 51) * 0.1])
NAMES = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
# A body of revolution has no other couplings.
PAIRS = ((0, 0), (0, 4), (1, 1), (1, 3), (2, 2), (3, 1), (3, 3), (4, 0), (4, 4))


def revolve(profile: list[tuple[float, float]]) -> Any:
    """Panels swept by a profile, widened so that each polygon has its circle's area."""
    angle = 2 * math.pi / SECTORS
    widening = math.sqrt(angle / math.sin(angle))
    points = np.array([(widening * radius, 0.0, height) for radius, height in profile])
    return capytaine.RotationSymmetricMesh.from_profile_points(points, n=SECTORS)


def spar() -> Any:
    profile = []
    for (r1, z1, panels), (r2, z2, _) in pairwise(CORNERS):
        # Panels shrink toward the corners, where the flow changes fastest.
        shares = (1 - np.cos(np.pi * np.arange(panels) / panels)) / 2
        profile += [(r1 + share * (r2 - r1), z1 + share * (z2 - z1)) for share in shares]
    profile.append(CORNERS[-1][:2])
    # A lid inside the waterline removes the irregular frequencies.
    lid = revolve([(radius, 0.0) for radius in np.linspace(0, CORNERS[-1][0], 9)])
    freedoms = capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
    return capytaine.FloatingBody(revolve(profile), freedoms, lid_mesh=lid)


def radiation_rows(solver: Any, body: Any, omega: float) -> list[str]:
    finite = math.isfinite(omega)
    case = {"omega": omega, "water_depth": DEPTH if finite else np.inf, "g": GRAVITY}
    results = [
        solver.solve(capytaine.RadiationProblem(body=body, radiating_dof=name, rho=DENSITY, **case))
        for name in NAMES[:5]
    ]
    rows = []
    for i, j in PAIRS:
        added_mass = float(results[j].added_mass[NAMES[i]]) / DENSITY
        row = f"{2 * math.pi / omega:.6e} {i + 1} {j + 1} {added_mass: .5e}"
        if finite:
            row += f" {results[j].radiation_damping[NAMES[i]] / (DENSITY * omega): .5e}"
        rows.append(row)
    return rows


def excitation_rows(solver: Any, body: Any, omega: float) -> list[str]:
    problem = capytaine.DiffractionProblem(
        body=body, omega=omega, water_depth=DEPTH, rho=DENSITY, g=GRAVITY
    )
    scattered = solver.solve(problem).forces
    incident = capytaine.bem.airy_waves.froude_krylov_force(problem)
    rows = []
    for i in (0, 2, 4):
        # Capytaine's time factor is exp(-i w t), and WAMIT's is exp(i w t).
        load = np.conj(scattered[NAMES[i]] + incident[NAMES[i]]) / (DENSITY * GRAVITY)
        parts = (abs(load), np.angle(load, deg=True), load.real, load.imag)
        rows.append(f"{2 * math.pi / omega:.6e} 0 {i + 1} " + " ".join(f"{x: .5e}" for x in parts))
    return rows


def restoring_rows(body: Any) -> list[str]:
    """The waterplane's and the buoyancy's part; the weight belongs to the structural model."""
    radius = CORNERS[-1][0]
    tilt = math.pi / 4 * radius**4 + body.volume * body.center_of_buoyancy[2]
    return [f"3 3 {math.pi * radius**2: .6e}", f"4 4 {tilt: .6e}", f"5 5 {tilt: .6e}"]


def main() -> None:
    # Capytaine warns of the long panels at mid-depth, which the short waves never reach.
    capytaine.set_logging("ERROR")
    solver, body = capytaine.BEMSolver(method="direct"), spar()
    open_body = capytaine.FloatingBody(body.mesh, body.dofs)
    radiation, excitation = radiation_rows(solver, open_body, math.inf), []
    for omega in FREQUENCIES:
        radiation += radiation_rows(solver, body, omega)
        excitation += excitation_rows(solver, body, omega)
    for suffix, rows in ((".1", radiation), (".3", excitation), (".hst", restoring_rows(body))):
        ROOT.with_suffix(suffix).write_text("\n".join(rows) + "\n", encoding="ascii")


if __name__ == "__main__":
    main()
