"""The platform of a floating deck: ElastoDyn's mass and HydroDyn's hull."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import errors_in_file
from solver.formats.models.keywords import KeywordFile, fortran_number
from solver.formats.models.openfast.word_table import WordRow, by_first_word, counted_rows
from solver.formats.models.references import locate
from solver.formats.models.wamit import read_wamit
from solver.offshore.hull import wet_strips
from solver.offshore.platform import MAX_MEMBERS, Extras, Member, Platform

_OFFSETS = ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt", "PtfmRefztRot")
_SECOND_ORDER = ("MnDrift", "NewmanApp", "DiffQTF", "SumQTF")
_SIMPLE, _BY_DEPTH, _RECTANGULAR = 1, 2, 2


def read_platform(
    hydro: KeywordFile, structure: KeywordFile, density: float
) -> tuple[Platform, list[str]]:
    """The platform, and what the files ask for that it leaves out."""
    potential = hydro.number("PotMod", 0.0) == 1 or hydro.flag("HasWAMIT")
    rows = counted_rows(hydro, "NMembers", most=MAX_MEMBERS)
    round_rows = [row for row in rows if row.number("MSecGeom", default=1) != _RECTANGULAR]
    if len(round_rows) < len(rows) and not potential:
        raise next(row for row in rows if row not in round_rows).error("the member must be round")
    members = {row.word("MemberID"): _member(hydro, row) for row in round_rows}
    with errors_in_file(structure.path):
        platform = Platform(
            name=hydro.path.stem,
            hydrodynamics="potential" if potential else "strip",
            members=tuple(members.values()),
            extras=_extras(hydro),
            **_mass(structure, list(_ballast(hydro, by_first_word(round_rows), members, density))),
        )
    with errors_in_file(hydro.path):
        platform = _with_tables(platform, hydro) if potential else platform
    apart = potential and any(row.word("PropPot", default="T")[0] in "Ff" for row in round_rows)
    omissions = {
        "second-order wave loads": any(hydro.number(key, 0.0) for key in _SECOND_ORDER),
        "marine growth": hydro.number("NMGDepths", 0.0),
        "the drag of rectangular members": len(round_rows) < len(rows),
        "the buoyancy and inertia of members outside the potential-flow body": apart,
        "the platform's products of inertia": any(
            structure.number(f"Ptfm{axes}Iner", 0.0) for axes in ("XY", "YZ", "XZ")
        ),
    }
    return platform, [name for name, present in omissions.items() if present]


def _with_tables(platform: Platform, hydro: KeywordFile) -> Platform:
    if hydro.number("NBody", 1.0) != 1:
        raise hydro.error("only one potential-flow body can be modelled", hydro.line_of("NBody"))
    for key in _OFFSETS:
        if hydro.number(key, 0.0):
            raise hydro.error(f"{key} must be 0: tables are about the origin", hydro.line_of(key))
    key = "PotFile" if "PotFile" in hydro else "WAMITFile"
    path = locate(hydro.word(key) + ".1", hydro, hydro.line_of(key))
    return platform.replace(
        potential=read_wamit(path, hydro.number("WAMITULEN")),
        volume=hydro.number("PtfmVol0"),
        buoyancy_downwind=hydro.number("PtfmCOBxt", 0.0),
        buoyancy_left=hydro.number("PtfmCOByt", 0.0),
    )


def _extras(hydro: KeywordFile) -> Extras:
    keys = {"stiffness": "AddCLin", "damping": "AddBLin", "drag": "AddBQuad"}
    parts = {
        name: hydro.block(hydro.line_of(key), 6, 6).values
        for name, key in keys.items()
        if key in hydro
    }
    if "AddF0" in hydro:
        line = hydro.line_of("AddF0")
        shape = (6, 1) if fortran_number(hydro.words(line)[1]) is None else (1, 6)
        parts["preload"] = hydro.block(line, *shape).values.ravel()
    return Extras(**parts)


def _sections(hydro: KeywordFile, row: WordRow) -> list[WordRow]:
    sections = by_first_word(counted_rows(hydro, "NPropSetsCyl", "NPropSets"))
    return [row.linked(sections, f"MPropSetID{end}") for end in "12"]


def _member(hydro: KeywordFile, row: WordRow) -> Member:
    joints, axial = (by_first_word(counted_rows(hydro, key)) for key in ("NJoints", "NAxCoef"))
    ends = [row.linked(joints, f"MJointID{end}") for end in "12"]
    values: dict[str, float] = {}
    for number, joint, section in zip("12", ends, _sections(hydro, row), strict=True):
        values |= {axis + number: joint.number(f"Joint{axis}i") for axis in "xyz"}
        values[f"diameter{number}"] = section.number("PropD")
    middle = (min(values["z1"], 0) + min(values["z2"], 0)) / 2
    values["drag"], values["added_mass"] = (_coefficient(row, key, middle) for key in ("Cd", "Ca"))
    # HydroDyn's drag at a joint is a quarter, not a half, of density x Cd x area x speed squared.
    wet = [joint for joint in ends if joint.number("Jointzi") < 0]
    drags = [joint.linked(axial, "JointAxID").number("AxCd") / 2 for joint in wet]
    with row.locating_errors():
        return Member(**values, end_drag=sum(drags) / max(len(drags), 1))


def _coefficient(row: WordRow, name: str, height: float) -> float:
    """One value for the member, from the simple, the depth-based or the member-based table."""
    hydro, model = row.file, row.number("MCoefMod")
    if model == _SIMPLE:
        top = hydro.heading_line("SimplCd ")
        return WordRow(hydro, top + 2, hydro.words(top)).number(f"Simpl{name}")
    if model == _BY_DEPTH:
        levels = counted_rows(hydro, "NCoefDpthCyl", "NCoefDpth")
        table = sorted((each.number("Dpth"), each.number(f"Dpth{name}")) for each in levels)
        if not table:
            raise row.error("the member needs the table of coefficients by depth, which is empty")
        return float(np.interp(height, *np.transpose(table)))
    table_rows = by_first_word(counted_rows(hydro, "NCoefMembersCyl", "NCoefMembers"))
    own = row.linked(table_rows, "MemberID")
    return (own.number(f"Member{name}1") + own.number(f"Member{name}2")) / 2


LumpedMass = tuple[float, Floats, Floats]
"""A mass, its centre, and its roll, pitch and yaw inertia about that centre."""


def _ballast(
    hydro: KeywordFile, rows: dict[str, WordRow], members: dict[str, Member], density: float
) -> Iterator[LumpedMass]:
    """The water in filled members, as slices that do not slosh."""
    for group in counted_rows(hydro, "NFillGroups"):
        count = int(group.number("FillNumM"))
        names = ["FillNumM", *(f"Member{i}" for i in range(min(count, MAX_MEMBERS)))]
        fill = WordRow(hydro, group.line, [*names, "FillFSLoc", "FillDens"])
        level, usual = (
            fill.number("FillFSLoc"),
            fill.word("FillDens").strip('"').upper() == "DEFAULT",
        )
        for name in names[1:]:
            row = fill.linked(rows, name)
            member = members[row.word("MemberID")]
            bores = [s.number("PropD") - 2 * s.number("PropThck") for s in _sections(hydro, row)]
            with row.locating_errors():
                tank = member.replace(
                    z1=member.z1 - level,
                    z2=member.z2 - level,
                    diameter1=bores[0],
                    diameter2=bores[1],
                )
            for strip in wet_strips((tank,)):
                mass = strip.volume * (density if usual else fill.number("FillDens"))
                own = mass * strip.radius**2 / 4 * (1 + strip.axis**2)
                yield mass, strip.point + np.array([0, 0, level]), own


def _mass(structure: KeywordFile, ballast: list[LumpedMass]) -> dict[str, Any]:
    """Mass [kg], centre of mass [m] and inertia [kg m²] of the platform with its ballast.

    By the parallel-axis theorem, I = sum(I_i + m_i d_i²), where d_i is the distance of part i from
    the roll, pitch or yaw axis through the common centre of mass.
    """
    centre = np.array([structure.number(f"PtfmCM{axis}t", 0.0) for axis in "xyz"])
    inertia = np.array([structure.number(f"Ptfm{axis}Iner") for axis in "RPY"])
    lumps = [(structure.factor("PtfmMass"), centre, inertia), *ballast]
    masses, centres, inertias = (np.array(column) for column in zip(*lumps, strict=True))
    centre = masses @ centres / masses.sum()
    squares = masses @ (centres - centre) ** 2
    inertia = inertias.sum(axis=0) + squares.sum() - squares
    names = ["centre_downwind", "centre_left", "centre_up"]
    names += ["roll_inertia", "pitch_inertia", "yaw_inertia"]
    return {"mass": masses.sum(), **dict(zip(names, [*centre, *inertia], strict=True))}
