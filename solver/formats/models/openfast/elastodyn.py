"""ElastoDyn's blade, tower and main files, and the same parts of a FAST v7 deck."""

import math

import numpy as np

from solver.blade.table import MAX_SECTIONS
from solver.core.errors import errors_in_file
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.models.keywords import KeywordFile
from solver.formats.models.references import open_referenced, resolve, searching
from solver.response.turbine import MAX_TOWER_SECTIONS, Nacelle, Tower

_FACTORS = {"AdjBlMs": "mass", "AdjFlSt": "flap stiffness", "AdjEdSt": "edge stiffness"}


def blade_length(main: KeywordFile) -> float:
    length = main.number("TipRad") - main.number("HubRad")
    if length <= 0:
        raise main.error("TipRad must be greater than HubRad", main.line_of("TipRad"), 0)
    return length


def read_blade(found: Imported, file: KeywordFile, length: float) -> None:
    table = file.table("BlFract", file.count("NBlInpSt", 2, MAX_SECTIONS))
    curved = table.has("PrecrvRef") and table["PrecrvRef"].any()
    found.set_blade(
        file.path,
        position=table.fractions("BlFract") * length,
        mass=table.not_negative("BMassDen") * file.factor("AdjBlMs"),
        flap_stiffness=table.positive("FlpStff") * file.factor("AdjFlSt"),
        edge_stiffness=table.positive("EdgStff") * file.factor("AdjEdSt"),
        twist=table["StrcTwst"] * DEGREE,
        prebend=table["PrecrvRef"] if curved else None,
        flap_damping=file.number("BldFlDmp(1)") / 100,
        edge_damping=file.number("BldEdDmp(1)") / 100,
    )
    for keyword, column in _FACTORS.items():
        if (factor := file.factor(keyword)) != 1:
            found.read.append(f"The {column} is multiplied by {keyword} = {factor:g}.")
    if any(file.number(f"FlStTunr({mode})", 1.0) != 1 for mode in (1, 2)):
        found.warnings.append("The modal tuners FlStTunr are not applied; calibrate instead.")
    if table.has("GJStff"):
        found.assumed.append("Torsion, extension, rotary inertia and offsets are left out.")


def read_first_blade(found: Imported, main: KeywordFile) -> None:
    file = open_referenced(main, "BldFile(1)")
    read_blade(found, file, blade_length(main))
    with searching():
        keywords = [each for each in ("BldFile(1)", "BldFile(2)") if each in main]
        files = {resolve(main.word(keyword), main.path) for keyword in keywords}
    if len(files) > 1:
        found.assumed.append("The blades have different files; that of blade 1 is used for all.")
    if tip_mass := main.number("TipMass(1)", 0.0):
        found.warnings.append(f"The tip-brake mass of {tip_mass:g} kg is left out.")


def read_machine(found: Imported, main: KeywordFile) -> None:
    """ElastoDyn counts tilt, cone and overhang downwind; Spanwise counts them upwind."""
    tilt, overhang = -main.number("ShftTilt") * DEGREE, -main.number("OverHang")
    shaft = main.number("TowerHt") + main.number("Twr2Shft")
    with errors_in_file(main.path):
        nacelle = Nacelle(
            mass=main.number("NacMass") + main.number("YawBrMass", 0.0),
            centre_downwind=main.number("NacCMxn"),
            centre_up=main.number("NacCMzn"),
            yaw_inertia=main.number("NacYIner"),
            hub_mass=main.number("HubMass"),
            hub_inertia=main.number("HubIner"),
        )
    found.set_turbine(
        blades=main.count("NumBl", 1, 6),
        hub_radius=main.number("HubRad"),
        hub_height=shaft + overhang * math.sin(tilt),
        tilt=tilt + 0.0,
        cone=0.0 - main.number("PreCone(1)") * DEGREE,
        overhang=overhang + 0.0,
        nacelle=nacelle,
    )
    found.changes |= {
        "turbine.drivetrain.gear_ratio": abs(main.number("GBRatio")),
        "turbine.drivetrain.generator_inertia": main.number("GenIner"),
        "turbine.drivetrain.stiffness": main.number("DTTorSpr") or None,
        "turbine.drivetrain.damping": main.number("DTTorDmp"),
    }
    found.read.append(f"Rotor, nacelle and drivetrain from {main.path.name}.")
    with found.optional("The tower"):
        _read_tower(found, main)


def _read_tower(found: Imported, main: KeywordFile) -> None:
    file = open_referenced(main, "TwrFile")
    table = file.table("HtFract", file.count("NTwInpSt", 1, MAX_TOWER_SECTIONS))
    uniform = len(table.lines) == 1
    rows = [0, 0] if uniform else slice(None)
    base, top = main.number("TowerBsHt", main.number("TwrRBHt", 0.0)), main.number("TowerHt")
    fraction = np.array([0.0, 1.0]) if uniform else table.fractions("HtFract")
    with errors_in_file(file.path):
        tower = Tower(
            height=base + (top - base) * fraction,
            mass=table.positive("TMassDen")[rows] * file.factor("AdjTwMa"),
            fore_aft_stiffness=table.positive("TwFAStif")[rows] * file.factor("AdjFASt"),
            side_stiffness=table.positive("TwSSStif")[rows] * file.factor("AdjSSSt"),
            damping=file.number("TwrFADmp(1)") / 100,
        )
    found.set_turbine(tower=tower)
    found.read.append(f"Tower from {file.path.name}: {tower.height.size} sections.")
