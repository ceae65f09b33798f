"""QBlade's blade definition (.bld), structural table (.str) and polars (.plr)."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from solver.aero.geometry import Polar
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.keywords import Block, KeywordFile
from solver.formats.limits import MAX_POLARS
from solver.formats.options import ImportOptions, NeedsLength
from solver.formats.polars import polar_from_block
from solver.formats.references import companions, locate
from solver.formats.text import read_text

STRUCTURE, SHAPE, POLAR = "QBlade structure", "QBlade blade", "QBlade polar"

_PATTERNS = {
    STRUCTURE: re.compile(r"^[ \t]*LENFRACT|\bRAYLEIGHDMP\b", re.M),
    SHAPE: re.compile(r"\b(ROTORTYPE|POLAR_FILE)\b"),
    POLAR: re.compile(r"\bPOLARNAME\b"),
}
_COLUMNS = ("LENFRACT", "MASSD", "EIx", "EIy", "EA", "GJ", "GA", "STRPIT", "KSX", "KSY")
_SHAPE_COLUMNS = ("POS", "CHORD", "TWIST", "OFFSET_X", "OFFSET_Y")
_EULER, _FULL_MATRIX = 0, 2
_HEAD_BYTES = 2**13


def qblade_kind(text: str) -> str | None:
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(text)), None)


def read_qblade(path: Path, kind: str, options: ImportOptions) -> Imported:
    found, file = Imported(kind, str(path)), KeywordFile(path)
    shape: KeywordFile | None
    if kind == SHAPE:
        shape, structure = file, _only_one(found, path, ".str", _is_blade_structure)
    else:
        structure = file
        shape = _only_one(found, path, ".bld", lambda other: _fits(other, options.length))
    prebend = _read_shape(found, shape) if shape else None
    if structure is not None:
        length = found.length or options.length
        _read_structure(found, structure, length or 1.0)
        if length is None:
            raise NeedsLength(path)
    if found.aero is not None and prebend is not None and prebend.any():
        found.add_to_blade("prebend", found.aero.position, prebend)
    return found


def _is_blade_structure(path: Path) -> bool:
    """A tower's table has the same start, and then a diameter."""
    head = read_text(path, _HEAD_BYTES)
    return "LENFRACT" in head and "DIA_" not in head and "tower" not in path.stem.lower()


def _fits(path: Path, length: float | None) -> bool:
    span = float(np.ptp(_shape_rows(KeywordFile(path))["POS"]))
    return length is None or abs(span - length) < 1e-3 * length


def _only_one(
    found: Imported, path: Path, suffix: str, fits: Callable[[Path], bool]
) -> KeywordFile | None:
    near = companions(path, (suffix,), lambda other: other if fits(other) else None)
    if len(near) > 1:
        found.missing.append(f"Several {suffix} files are nearby, so none of them is read.")
    if len(near) != 1:
        return None
    found.assumed.append(f"{near[0].name} is the only {suffix} blade nearby, so it is read too.")
    return KeywordFile(near[0])


def _shape_rows(file: KeywordFile) -> Block:
    return file.block(file.heading_line("POS") + 1, None, len(_SHAPE_COLUMNS), _SHAPE_COLUMNS)


def _read_shape(found: Imported, file: KeywordFile) -> Floats:
    """Returns the prebend. Positions start at the hub radius."""
    if file.word("ROTORTYPE", "HAWT").upper() != "HAWT":
        raise file.error("only a horizontal-axis rotor can be read", file.line_of("ROTORTYPE"), 0)
    rows, polars = _shape_rows(file), {}
    radius = rows.rising("POS")
    with found.optional("The polars"):
        paths = [locate(_polar_name(file, line - 1), file, line - 1) for line in rows.lines]
        distinct = list(dict.fromkeys(paths))
        if len(distinct) > MAX_POLARS:
            raise InputError(f"names over the limit of {MAX_POLARS:,} polars", file=file.path)
        polars = {
            "polars": tuple(read_polar(path, found) for path in distinct),
            "polar_index": [distinct.index(path) for path in paths],
        }
    chord, twist = rows.not_negative("CHORD"), rows["TWIST"] * DEGREE
    found.set_aero(file.path, position=radius - radius[0], chord=chord, twist=twist, **polars)
    found.set_turbine(hub_radius=radius[0], blades=file.number("NUMBLADES", 3.0))
    return rows["OFFSET_Y"]


def _polar_name(file: KeywordFile, line: int) -> str:
    words = file.lines[line].strip().split(None, 6)
    if len(words) < 7 or "." not in words[-1][-6:]:
        raise file.error(
            "the row ends before its polar file; is it cut off?", line, min(len(words), 6)
        )
    return words[-1]


def read_polar(path: Path, found: Imported) -> Polar:
    file = KeywordFile(path)
    note = "Where a polar file has several Reynolds numbers, the first is used."
    heading = file.heading_line("AOA")
    if file.lines[heading].upper().count("CD") > 1 and note not in found.assumed:
        found.assumed.append(note)
    return polar_from_block(file.block(heading + 1, None, 3), path.stem)


def _read_structure(found: Imported, file: KeywordFile, length: float) -> None:
    beam = file.number("BEAMTYPE", 1.0)
    if beam == _FULL_MATRIX:
        cause = "the fully populated form is not read; save the blade with BEAMTYPE 0 or 1"
        raise file.error(cause, file.line_of("BEAMTYPE"), 0)
    rows = file.block(file.heading_line("LENFRACT") + 1, None, len(_COLUMNS), _COLUMNS)
    position, stiffer = rows.fractions("LENFRACT") * length, file.factor("STIFFTUNER")
    shear = {"flap_shear": rows["GA"] * rows["KSY"], "edge_shear": rows["GA"] * rows["KSX"]}
    has_shear = beam != _EULER and all((values > 0).all() for values in shear.values())
    found.set_blade(
        file.path,
        position=position,
        mass=rows.not_negative("MASSD") * file.factor("MASSTUNER"),
        flap_stiffness=rows.positive("EIx") * stiffer,
        edge_stiffness=rows.positive("EIy") * stiffer,
        twist=_twist(found, position, -rows["STRPIT"] * DEGREE),
        **{name: values * stiffer for name, values in shear.items() if has_shear},
    )
    for keyword in ("MASSTUNER", "STIFFTUNER"):
        if (factor := file.factor(keyword)) != 1:
            found.read.append(f"The table is multiplied by {keyword} = {factor:g}.")
    found.assumed.append("Torsion, stretching, rotary inertia and offsets are left out.")
    if any(re.search(r"ADDMASS_[\d.]+[_\s]+0*\.?0*[1-9]", line) for line in file.lines):
        found.warnings.append("The point masses ADDMASS are left out.")


def _twist(found: Imported, position: Floats, pitch: Floats) -> Floats:
    """STRPIT turns the principal axes from the chord, but WEIS writes minus the twist there."""
    if found.aero is None:
        found.warn_missing("The .bld file with the twist; minus STRPIT stands in for it.")
        return pitch
    chord = np.interp(position, found.aero.position, found.aero.twist)
    if pitch.any() and abs(pitch - chord).max() < DEGREE:
        found.assumed.append("STRPIT repeats the twist of the .bld file, so it is counted once.")
        return pitch
    return np.asarray(chord + pitch)
