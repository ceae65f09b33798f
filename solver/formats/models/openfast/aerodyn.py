"""AeroDyn 15, and the older AeroDyn 13 and 14, with their polar files."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from solver.aero.geometry import Polar
from solver.blade.table import MAX_SECTIONS
from solver.core.errors import errors_in_file
from solver.core.units import DEGREE
from solver.formats.imported import Imported
from solver.formats.limits import MAX_COLUMNS, MAX_POLARS, MAX_ROWS
from solver.formats.models.keywords import KeywordFile, NumberBlock, fortran_number, tokens
from solver.formats.models.polars import polar_from_block
from solver.formats.models.references import locate, open_referenced

_OLD_POLAR_HEADER_LINES = 14
_LEAST_PREBEND = 0.002
"""Share of the length below which BlCrvAC is only the aerodynamic centre's offset."""


def blade_length(main: KeywordFile) -> float:
    if "NumFoil" in main:
        return float(_old_nodes(main)["DRNodes"].sum())
    return float(_nodes(open_referenced(main, "ADBlFile(1)"))["BlSpn"][-1])


def read_aerodyn(found: Imported, main: KeywordFile) -> None:
    if "NumFoil" in main:
        _read_old(found, main)
    else:
        read_blade(found, open_referenced(main, "ADBlFile(1)"), main)
        _read_tower_diameter(found, main)
    if density := main.number("AirDens", main.number("Rho", 0.0)):
        found.changes["wind.air_density"] = density


def _nodes(file: KeywordFile) -> NumberBlock:
    return file.table("BlSpn", file.count("NumBlNds", 2, MAX_SECTIONS), width=7)


def read_blade(found: Imported, file: KeywordFile, main: KeywordFile | None) -> None:
    nodes = _nodes(file)
    nodes.not_negative("BlSpn")
    position, polars = nodes.rising("BlSpn"), {}
    if main is not None:
        columns = [main.count(f"InCol_{name}", 1, MAX_COLUMNS) - 1 for name in ("Alfa", "Cl", "Cd")]
        paths = ("NumAFfiles", nodes, "BlAFID")
        polars = _polars(found, main, *paths, lambda path: read_polar(path, found, columns))
    chord, twist = nodes.not_negative("BlChord"), nodes["BlTwist"] * DEGREE
    found.set_aero(file.path, position=position, chord=chord, twist=twist, **polars)
    if abs(nodes["BlCrvAC"][-1]) > _LEAST_PREBEND * position[-1]:
        found.add_to_blade("prebend", position, nodes["BlCrvAC"])


def _polars(
    found: Imported,
    main: KeywordFile,
    counted_by: str,
    nodes: NumberBlock,
    column: str,
    read: Callable[[Path], Polar],
) -> dict[str, Any]:
    count, first = main.count(counted_by, 1, MAX_POLARS), main.line_of(counted_by) + 1
    number = nodes[column]
    bad = (number < 1) | (number > count) | (number % 1 != 0)
    nodes.refuse(bad, column, f"must refer to one of the {count} polars")
    lines = [at for at in range(first, len(main.lines)) if main.words(at)][:count]
    if len(lines) < count:
        raise main.error(f"the file is cut off in its list of {count} polars", main.last_line)
    with found.optional("The polars"):
        paths = [locate(tokens(main.lines[line])[0], main, line) for line in lines]
        polars = {path: read(path) for path in dict.fromkeys(paths)}
        return {"polars": tuple(polars[path] for path in paths), "polar_index": number - 1}
    return {}


def read_polar(path: Path, found: Imported, columns: Sequence[int] = (0, 1, 2)) -> Polar:
    """The first table of an airfoil file in the present or the old form."""
    file = KeywordFile(path)
    if "NumAlf" in file:
        tables = file.number("NumTabs", 1.0)
        block = file.block(
            file.line_of("NumAlf") + 1, file.count("NumAlf", 1, MAX_ROWS), max(columns) + 1
        )
    else:
        tables = float(file.block(2, 1, 1)[0][0])
        block = file.block(_first_old_row(file), None, 3)
        columns = (0, 1, 2)
        if len(block.lines) > 1:
            last = np.arange(len(block.lines)) == len(block.lines) - 1
            cut_off = last & (block[0] < 170) & (block[0][0] <= -170)
            block.refuse(cut_off, 0, "in the last row must be near 180 unless the file is cut off")
    note = "Where a polar file has several tables, the first is used."
    if tables > 1 and note not in found.assumed:
        found.assumed.append(note)
    return polar_from_block(block, path.stem, columns)


def _first_old_row(file: KeywordFile) -> int:
    """The header is 14 lines in AeroDyn 13's own form, and 12 in AirfoilPrep's."""
    for line in range(_OLD_POLAR_HEADER_LINES - 2, _OLD_POLAR_HEADER_LINES):
        words = file.words(line)
        if len(words) > 2 and all(fortran_number(word) is not None for word in words):
            return line
    return _OLD_POLAR_HEADER_LINES


def _old_nodes(main: KeywordFile) -> NumberBlock:
    return main.table("RNodes", main.count("BldNodes", 1, MAX_SECTIONS), width=5)


def _read_old(found: Imported, main: KeywordFile) -> None:
    """The old nodes are element centres, measured from the rotor axis."""
    nodes = _old_nodes(main)
    radius, width = nodes.rising("RNodes"), nodes.positive("DRNodes")
    hub = max(round(radius[0] - width[0] / 2, 4), 0.0)
    tip = round(radius[-1] + width[-1] / 2, 4)
    polars = _polars(found, main, "NumFoil", nodes, "NFoil", lambda path: read_polar(path, found))
    if polars:
        polars["polar_index"] = np.pad(polars["polar_index"], 1, "edge")
    found.set_aero(
        main.path,
        position=np.concatenate([[hub], radius, [tip]]) - hub,
        chord=np.pad(nodes.not_negative("Chord"), 1, "edge"),
        twist=np.pad(nodes["AeroTwst"], 1, "edge") * DEGREE,
        **polars,
    )
    found.changes.setdefault("turbine.hub_radius", hub)
    found.assumed.append("The root and tip chords are those of the nearest element centre.")


def _read_tower_diameter(found: Imported, main: KeywordFile) -> None:
    tower = found.changes.get("turbine.tower")
    if tower is not None and main.number("NumTwrNds", 0.0) > 1:
        table = main.table("TwrElev", main.count("NumTwrNds", 2, MAX_SECTIONS), width=3)
        if (table[1] > 0).all():
            with errors_in_file(main.path):
                diameter = np.interp(tower.height, table.rising(0), table[1])
                found.set_turbine(tower=tower.replace(diameter=diameter, drag=table[2].mean()))
