"""QBlade's turbine (.trb), blade definition (.bld), structure (.str) and polars (.plr)."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from solver.aero.geometry import Polar
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, grouped
from solver.formats.imported import Imported
from solver.formats.limits import MAX_POLARS
from solver.formats.models.keywords import KeywordFile, NumberBlock
from solver.formats.models.polars import polar_from_block
from solver.formats.models.references import companions, locate, open_referenced
from solver.formats.models.section_matrix import (
    UPPER_TERMS,
    Columns,
    PrincipalAxes,
    bending_columns,
    from_upper,
    rotate_axes,
    with_sections,
    with_sweep,
)
from solver.formats.options import ImportOptions, NeedsLength
from solver.formats.tables.text import first_match, read_text

STRUCTURE, SHAPE, POLAR = "QBlade structure", "QBlade blade", "QBlade polar"
TURBINE, MACHINE = "QBlade turbine", "QBlade structural model"

_PATTERNS = {
    TURBINE: re.compile(r"\bBLADEFILE\b"),
    MACHINE: re.compile(r"\bBLDFILE_1\b"),
    STRUCTURE: re.compile(r"^[ \t]*LENFRACT|\bRAYLEIGHDMP\b", re.M),
    SHAPE: re.compile(r"\b(ROTORTYPE|POLAR_FILE)\b"),
    POLAR: re.compile(r"\bPOLARNAME\b"),
}
_COLUMNS = ("LENFRACT", "MASSD", "EIx", "EIy", "EA", "GJ", "GA", "STRPIT", "KSX", "KSY")
_MATRIX_COLUMNS = ("LENFRACT", "XCB", "YCB", "STRPIT", *(f"K{t}" for t in UPPER_TERMS), "MASSD")
_CENTRE_COLUMNS = ("RGX", "RGY", "XCM", "YCM", "XCE", "YCE", "XCS", "YCS")
_INERTIA_COLUMNS = tuple(f"M{term}" for term in UPPER_TERMS[1:])
_SHAPE_COLUMNS = ("POS", "CHORD", "TWIST", "OFFSET_X", "OFFSET_Y")
_EULER, _FULL_MATRIX = 0, 2
_HEAD_BYTES = 2**13


def qblade_kind(text: str) -> str | None:
    return first_match(_PATTERNS, text)


def read_qblade(path: Path, kind: str, options: ImportOptions) -> Imported:
    found, file = Imported(kind, str(path)), KeywordFile(path)
    shape, structure, machine = _parts(found, file, options)
    prebend = _read_shape(found, shape) if shape else None
    if structure is not None:
        length = found.length or options.length
        _read_structure(found, structure, length or 1.0)
        if length is None:
            raise NeedsLength(structure.path)
    if found.aero is not None and prebend is not None and prebend.any():
        found.add_to_blade("prebend", found.aero.position, prebend)
    if found.aero is not None and shape is not None:
        with_sweep(found, found.aero.position, -_shape_rows(shape)["OFFSET_X"])
    if machine is not None:
        _read_machine(found, machine)
    return found


def _parts(
    found: Imported, file: KeywordFile, options: ImportOptions
) -> tuple[KeywordFile | None, KeywordFile | None, KeywordFile | None]:
    """The files with the blade's shape, its structure, and the rest of the machine."""
    if found.kind == SHAPE:
        return file, _only_one(found, file.path, ".str", _is_blade_structure), None
    if found.kind == TURBINE:
        # A turbine with no structural model leaves the name blank, and with it the keyword first.
        machine = open_referenced(file, "STRUCTURALFILE") if "STRUCTURALFILE" in file else None
        return (
            open_referenced(file, "BLADEFILE"),
            machine and open_referenced(machine, "BLDFILE_1"),
            machine,
        )
    shape = _only_one(found, file.path, ".bld", lambda other: _fits(other, options.length))
    if found.kind == MACHINE:
        return shape, open_referenced(file, "BLDFILE_1"), file
    return shape, file, None


def _read_machine(found: Imported, file: KeywordFile) -> None:
    tilt, overhang = file.number("SHFTTILT") * DEGREE, file.number("OVERHANG")
    found.set_turbine(tilt=tilt, cone=file.number("PRECONE") * DEGREE, overhang=overhang)
    found.read.append(f"Tilt, cone and overhang from {file.path.name}.")
    found.missing.append("The hub height, tower and drivetrain, which are not read from QBlade.")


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


def _shape_rows(file: KeywordFile) -> NumberBlock:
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
            raise InputError(f"refers to more than {grouped(MAX_POLARS)} polars", file=file.path)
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
    start = file.heading_line("LENFRACT") + 1
    if "DIA_" in file.lines[start - 1]:
        raise file.error("this is a tower, not a blade", start - 1)
    full = file.number("BEAMTYPE", 1.0) == _FULL_MATRIX
    names, more = (_MATRIX_COLUMNS, _INERTIA_COLUMNS) if full else (_COLUMNS, _CENTRE_COLUMNS)
    widths = [len(file.words(at)) for at in range(start, min(start + 2, len(file.lines)))]
    names += more if max(widths, default=0) >= len(names + more) else ()
    rows = file.block(start, None, len(names), names)
    position = rows.fractions("LENFRACT") * length
    if found.aero is None:
        found.warn_missing("The .bld file is missing, so the twist is taken as minus STRPIT.")
    twist = found.twist_at(position)
    pitch, ahead = rows["STRPIT"] * DEGREE, 1.0
    if pitch.any() and abs(pitch + twist).max() < DEGREE:  # As WEIS writes it.
        found.assumed.append("STRPIT repeats the twist of the .bld file, so it is counted once.")
        found.missing.append("The angle of the principal axes, so cross moments may be too low.")
        found.assumed.append("As in such files from WEIS, X is taken toward the trailing edge.")
        twist, pitch, ahead = -pitch, np.zeros_like(pitch), -1.0
    if full:
        columns = _matrix_columns(found, file, rows, twist)
    else:
        columns = _beam_columns(file, rows, twist)
    if found.aero is None:
        columns["twist"] = -pitch
        found.missing.append("Torsion and the offsets, which need the chord of the .bld file.")
    else:
        chord = np.interp(position, found.aero.position, found.aero.chord)
        matrices = _section_matrices(file, rows, pitch, chord[:, None] * [ahead, 1])
        columns = with_sections(found, rotate_axes(columns, pitch), *matrices, twist)
    found.set_blade(
        file.path,
        position=position,
        mass=rows.not_negative("MASSD") * file.factor("MASSTUNER"),
        **columns,
    )
    if rows.has("GA") and not rows.has("K11") and not rows["GA"].any():
        found.missing.append("The shear stiffness GA, so the frequencies are a little high.")
    for keyword in ("MASSTUNER", "STIFFTUNER"):
        if (factor := file.factor(keyword)) != 1:
            found.read.append(f"The table is multiplied by {keyword} = {factor:g}.")
    if any(re.search(r"ADDMASS_[\d.]+[_\s]+0*\.?0*[1-9]", line) for line in file.lines):
        found.warnings.append("The point masses ADDMASS are left out.")


def _section_matrices(
    file: KeywordFile, rows: NumberBlock, pitch: Floats, chord: Floats
) -> tuple[Floats, Floats | None]:
    """Stiffness and inertia about the pitch axis. `chord` (section, 2) is the unit of X and Y."""

    def pair(x: str, y: str) -> Floats:
        return np.column_stack([rows[x], rows[y]]) * chord if rows.has(x) else 0 * chord

    stiffer = file.factor("STIFFTUNER")
    if rows.has("K11"):
        axes, first = PrincipalAxes(pair("XCB", "YCB"), pitch), rows.index("MASSD")
        stiffness = axes.to_chord(from_upper(rows.values[:, rows.index("K11") : first] * stiffer))
        if not rows.has("M66"):
            return stiffness, None
        return stiffness, axes.to_chord(from_upper(rows.values[:, first : first + 21]))
    axes = PrincipalAxes(pair("XCE", "YCE"), pitch)
    shear = rows["GA"] * [rows["KSY"], rows["KSX"]]
    terms = np.vstack([shear, rows["EA"], rows["EIy"], rows["EIx"], rows["GJ"]]).T * stiffer
    inertia = axes.inertia(rows["MASSD"], pair("XCM", "YCM"), pair("RGX", "RGY"))
    return axes.stiffness(terms, pair("XCS", "YCS")), inertia


def _beam_columns(file: KeywordFile, rows: NumberBlock, twist: Floats) -> Columns:
    stiffer = file.factor("STIFFTUNER")
    flap, edge = (rows["GA"] * rows[factor] * stiffer for factor in ("KSY", "KSX"))
    has_shear = file.number("BEAMTYPE", 1.0) != _EULER and min(flap.min(), edge.min()) > 0
    return {
        "flap_stiffness": rows.positive("EIx") * stiffer,
        "edge_stiffness": rows.positive("EIy") * stiffer,
        "flap_shear": flap if has_shear else None,
        "edge_shear": edge if has_shear else None,
        "twist": twist,
    }


def _matrix_columns(
    found: Imported, file: KeywordFile, rows: NumberBlock, twist: Floats
) -> Columns:
    def make_error(row: int, freedom: int, cause: str) -> InputError:
        return file.error(cause, rows.lines[row] - 1, rows.index(f"K{freedom + 1}{freedom + 1}"))

    terms = rows.values[:, rows.index("K11") : rows.index("MASSD")] * file.factor("STIFFTUNER")
    return bending_columns(found, from_upper(terms), twist, make_error)
