"""MoorDyn and MAP++ files whose lines each run from the platform straight to the seabed."""

import math

from solver.formats.models.keywords import KeywordFile, fortran_number
from solver.formats.models.openfast.word_table import (
    WordRow,
    by_first_word,
    section_lines,
    section_rows,
)
from solver.offshore.mooring import MAX_SEGMENTS, Line, Mooring

_FIXED, _CARRIED = ("fix", "fixed", "anchor"), ("vessel", "coupled", "fairlead")
_SEABED = {"kbot": "seabed_stiffness", "cbot": "seabed_damping"}


def read_moordyn(file: KeywordFile, depth: float) -> Mooring:
    rows = _line_rows(file)
    lines = []
    for row, kind, fairlead, anchor in rows:
        with row.locating_errors():
            line = _line(row, kind, fairlead, anchor, depth)
            lines.append(line.replace(**_dynamics(row, kind, line)))
    segments = max((int(row.number("NumSegs")) for row, *_ in rows), default=20)
    options = {}
    for at in section_lines(file, "SOLVER OPTIONS|OPTIONS"):
        value, name = [*file.words(at), ""][:2]
        if name.lower() in _SEABED and fortran_number(value) is not None:
            options[_SEABED[name.lower()]] = fortran_number(value)
    return Mooring(lines=tuple(lines), segments=min(max(segments, 4), MAX_SEGMENTS)).updated(
        options
    )


def read_map(file: KeywordFile, depth: float) -> Mooring:
    lines = []
    for row, kind, fairlead, anchor in _line_rows(file):
        with row.locating_errors():
            lines.append(_line(row, kind, fairlead, anchor, depth))
    turns = [
        math.radians(angle)
        for at in section_lines(file, "SOLVER OPTIONS")
        if file.words(at)[0].lower() == "repeat"
        for angle in map(fortran_number, file.words(at)[1:])
        if angle is not None
    ]
    copies = [_rotated(line, turn) for turn in turns for line in lines]
    return Mooring(model="catenary", lines=(*lines, *copies))


def _line_rows(file: KeywordFile) -> list[tuple[WordRow, WordRow, WordRow, WordRow]]:
    """Each line with its type, its fairlead and its anchor."""
    kinds = by_first_word(section_rows(file, "LINE TYPES|LINE DICTIONARY"))
    points = by_first_word(
        section_rows(file, "POINTS|(POINT|CONNECTION|NODE) PROPERTIES|POINT LIST|CONNECTIONS")
    )
    found = []
    for row in section_rows(file, "LINES|LINE PROPERTIES|LINE LIST"):
        ends = [
            row.linked(points, "AttachA", "NodeAnch"),
            row.linked(points, "AttachB", "NodeFair"),
        ]
        anchors, fairleads = (
            [end for end in ends if end.word("Attachment", "Type").lower() in wanted]
            for wanted in (_FIXED, _CARRIED)
        )
        if not (anchors and fairleads):
            raise row.error("only a line from the vessel to a fixed anchor can be modelled")
        found.append((row, row.linked(kinds, "LineType"), fairleads[0], anchors[0]))
    return found


def _line(row: WordRow, kind: WordRow, fairlead: WordRow, anchor: WordRow, depth: float) -> Line:
    if anchor.word("Z").lower() != "depth" and abs(anchor.number("Z") + depth) > 0.005 * depth:
        raise anchor.error(f"the anchor must lie on the seabed, at a depth of {depth:g} m")
    return Line(
        fairlead_x=fairlead.number("X"),
        fairlead_y=fairlead.number("Y"),
        fairlead_z=fairlead.number("Z"),
        anchor_x=anchor.number("X"),
        anchor_y=anchor.number("Y"),
        length=row.number("UnstrLen"),
        diameter=kind.number("Diam"),
        mass=kind.number("MassDen", "MassDenInAir", "Mass/m"),
        stiffness=kind.number("EA"),
    )


def _dynamics(row: WordRow, kind: WordRow, line: Line) -> dict[str, float]:
    """MoorDyn's damping is a coefficient, or a ratio when it is negative."""
    damping = kind.number("BA/-zeta", "BA", "cIntDamp")
    critical = line.length / max(row.number("NumSegs"), 1) * math.sqrt(line.stiffness * line.mass)
    return {
        "drag": kind.number("Cd", "Cdn"),
        "axial_drag": kind.number("CdAx", "Cdt"),
        "added_mass": kind.number("Ca", "Can"),
        "axial_added_mass": kind.number("CaAx", "Cat"),
        "damping": min(max(-damping if damping < 0 else damping / critical, 0.01), 2.0),
    }


def _rotated(line: Line, angle: float) -> Line:
    turn = complex(math.cos(angle), math.sin(angle))
    fairlead = turn * complex(line.fairlead_x, line.fairlead_y)
    anchor = turn * complex(line.anchor_x, line.anchor_y)
    return line.replace(
        fairlead_x=fairlead.real,
        fairlead_y=fairlead.imag,
        anchor_x=anchor.real,
        anchor_y=anchor.imag,
    )
