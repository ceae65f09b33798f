"""HAWC2's data files: sections (st), planform (ae) and polars (pc)."""

import re
from pathlib import Path

import numpy as np

from solver.aero.geometry import Polar
from solver.blade.table import MAX_SECTIONS
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import DEGREE, grouped
from solver.formats.imported import Imported
from solver.formats.limits import MAX_POLARS, MAX_ROWS
from solver.formats.models import section_matrix
from solver.formats.models.keywords import KeywordFile, NumberBlock
from solver.formats.models.polars import polar_from_block
from solver.formats.models.section_matrix import Columns

_CLASSIC = "r m x_cg y_cg ri_x ri_y x_sh y_sh E G I_x I_y I_p k_x k_y A pitch x_e y_e"
_FULL = "r m x_cg y_cg ri_x ri_y pitch x_e y_e K" + " K".join(section_matrix.UPPER_TERMS)
_FIRST_TERM = 9
_RIGID_MODULUS = 1e13


def open_data(path: Path) -> KeywordFile:
    return KeywordFile(path, comment=";")


def list_sets(file: KeywordFile) -> dict[str, int]:
    """Each `set.subset` and the line that starts it. The count in the first line is often wrong."""
    sets, main = {}, 1
    for line, text in enumerate(file.lines):
        if mark := re.match(r"\s*([#$])\s*(\d{1,6})", text):
            if mark[1] == "#":
                main = int(mark[2])
            else:
                sets[f"{main}.{int(mark[2])}"] = line
    if not sets:
        raise file.error("the file has no `$1 rows` line to start a set", file.last_line)
    return sets


def read_set(file: KeywordFile, line: int) -> NumberBlock:
    """The classic form has 19 columns, and the fully populated matrix 30."""
    count = re.match(r"\s*\$\s*\d+\s+(\d{1,9})\b", file.lines[line])
    if count is None or not 2 <= int(count[1]) <= MAX_SECTIONS:
        raise file.error(
            f"a set must state its row count, from 2 to {grouped(MAX_SECTIONS)}", line, 1
        )
    widths = (len(file.words(at)) for at in range(line + 1, line + 4))
    names = (_FULL if max(widths) > 24 else _CLASSIC).split()
    return file.block(line + 1, int(count[1]), len(names), names)


def section_columns(found: Imported, rows: NumberBlock, twist: Floats) -> Columns:
    """`twist` is the centre line's, toward feather; `pitch` turns the principal axes from it."""
    if rows.has("E"):
        columns = _classic_columns(rows, twist)
        modulus = rows["E"].max()
    else:
        columns = _matrix_columns(found, rows, twist)
        modulus = rows["K33"].max()
    if modulus > _RIGID_MODULUS:
        found.warnings.append("This set is artificially stiff: it represents a rigid blade.")
    axes = section_matrix.PrincipalAxes(_pair(rows, "x_e", "y_e"), rows["pitch"] * DEGREE)
    mass = rows.not_negative("m")
    inertia = axes.inertia(mass, _pair(rows, "x_cg", "y_cg"), _pair(rows, "ri_x", "ri_y"))
    if rows.has("E"):
        shear = rows["G"] * rows["A"] * [rows["k_y"], rows["k_x"]]
        stretching = rows["E"] * [rows["A"], rows["I_y"], rows["I_x"]]
        terms = np.vstack([shear, stretching, rows["G"] * rows["I_p"]]).T
        stiffness = axes.stiffness(terms, _pair(rows, "x_sh", "y_sh"))
    else:
        stiffness = axes.to_chord(_matrices(rows))
    columns = section_matrix.rotate_axes(columns, axes.pitch) | {"mass": mass}
    return section_matrix.with_sections(found, columns, stiffness, inertia, twist, along_curve=True)


def _pair(rows: NumberBlock, x: str, y: str) -> Floats:
    return np.column_stack([rows[x], rows[y]])


def _matrices(rows: NumberBlock) -> Floats:
    return section_matrix.from_hawc2_axes(section_matrix.from_upper(rows.values[:, _FIRST_TERM:]))


def _classic_columns(rows: NumberBlock, twist: Floats) -> Columns:
    shear = rows.not_negative("G") * rows.not_negative("A")
    flap, edge = shear * rows.not_negative("k_y"), shear * rows.not_negative("k_x")
    has_shear = bool((flap * edge > 0).all())
    return {
        "flap_stiffness": rows.positive("E") * rows.positive("I_x"),
        "edge_stiffness": rows.positive("E") * rows.positive("I_y"),
        "flap_shear": flap if has_shear else None,
        "edge_shear": edge if has_shear else None,
        "twist": twist,
    }


def _matrix_columns(found: Imported, rows: NumberBlock, twist: Floats) -> Columns:
    for term in ("K11", "K22"):
        rows.not_negative(term)
    for term in ("K33", "K44", "K55"):
        rows.positive(term)

    def make_error(row: int, _: int, cause: str) -> InputError:
        place = f"line {rows.lines[row]}, column {rows.index('K44') + 1}"
        return InputError(cause, file=rows.file, place=place)

    return section_matrix.bending_columns(found, _matrices(rows), twist, make_error)


def _whole(block: NumberBlock, column: int, most: int) -> int:
    value = block[column]
    block.refuse(
        (value < 1) | (value > most) | (value % 1 != 0), column, f"must be 1 to {grouped(most)}"
    )
    return int(value[0])


def read_planform(file: KeywordFile, wanted: int) -> NumberBlock:
    head = file.block(0, 1, 1)
    line = head.lines[-1]
    for _ in range(_whole(head, 0, MAX_POLARS)):
        head = file.block(line, 1, 2)
        names = ("the radius", "the chord", "the thickness", "the polar set")
        rows = file.block(head.lines[-1], _whole(head, 1, MAX_SECTIONS), 4, names)
        if head[0][0] == wanted:
            return rows
        line = rows.lines[-1]
    raise file.error(f"the file does not contain set {wanted}", file.last_line)


def read_polar_sets(file: KeywordFile) -> list[tuple[Floats, list[Polar]]]:
    """For each set, the airfoils' thicknesses in percent, and their polars."""
    head = file.block(0, 1, 1)
    sets, line = [], head.lines[-1]
    for _ in range(_whole(head, 0, MAX_POLARS)):
        head = file.block(line, 1, 1)
        line, thicknesses, polars = head.lines[-1], [], []
        for _ in range(_whole(head, 0, MAX_POLARS)):
            head = file.block(line, 1, 3)
            rows = file.block(head.lines[-1], _whole(head, 1, MAX_ROWS), 3)
            thicknesses.append(head[2][0])
            polars.append(polar_from_block(rows, f"{head[2][0]:g} % thick"))
            line = rows.lines[-1]
        sets.append((np.array(thicknesses), polars))
    return sets
