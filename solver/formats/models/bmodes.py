"""BModes: the main file (.bmi) and its table of section properties."""

import re
from pathlib import Path

from solver.blade.table import MAX_SECTIONS
from solver.core.units import DEGREE
from solver.formats import registry
from solver.formats.imported import Imported
from solver.formats.models.keywords import KeywordFile
from solver.formats.models.references import companions, open_referenced, resolve
from solver.formats.options import ImportOptions, NeedsLength
from solver.formats.tables.text import first_match

MAIN, SECTIONS = "BModes", "BModes sections"

_PATTERNS = {
    MAIN: re.compile(r"^[ \t]*\d[ \t]+beam_type\b", re.I | re.M),
    SECTIONS: re.compile(r"^[ \t]*\d+[ \t]+n_secs\b", re.I | re.M),
}
_COLUMNS = (
    "sec_loc",
    "str_tw",
    "tw_iner",
    "mass_den",
    "flp_iner",
    "edge_iner",
    "flp_stff",
    "edge_stff",
)
_FACTORS = ("sec_mass_mult", "flp_stff_mult", "edge_stff_mult")
_BLADE = 1


def bmodes_kind(text: str) -> str | None:
    return first_match(_PATTERNS, text)


def read_bmodes(path: Path, kind: str, options: ImportOptions) -> Imported:
    found, file = Imported(kind, str(path)), KeywordFile(path)
    main = file if kind == MAIN else _main_naming(path, options.length)
    if main is None:
        _read_sections(found, file, options.length or 1.0, [1.0] * len(_FACTORS))
        if options.length is None:
            raise NeedsLength(path)
        return found
    if kind != MAIN:
        found.assumed.append(f"{main.path.name} refers to this file, so it is read too.")
    if main.number("beam_type") != _BLADE:
        raise main.error("this is a tower, not a blade", main.line_of("beam_type"), 0)
    factors = [main.factor(keyword) for keyword in _FACTORS]
    _read_sections(found, open_referenced(main, "sec_props_file"), _length(main), factors)
    found.read += [
        f"The table is multiplied by {keyword} = {factor:g}."
        for keyword, factor in zip(_FACTORS, factors, strict=True)
        if factor != 1
    ]
    cone = 0.0 - main.number("precone", 0.0) * DEGREE
    found.set_turbine(hub_radius=main.number("hub_rad"), cone=cone)
    if tip_mass := main.number("tip_mass", 0.0):
        found.warnings.append(f"The tip mass of {tip_mass:g} kg is left out.")
    return found


def _length(main: KeywordFile) -> float:
    return main.number("radius") - main.number("hub_rad")


def _main_naming(path: Path, length: float | None) -> KeywordFile | None:
    def examine(other: Path) -> KeywordFile | None:
        main = KeywordFile(other)
        named = resolve(main.word("sec_props_file"), other)
        fits = length is None or abs(_length(main) - length) < 1e-3
        return main if named and named.samefile(path) and fits else None

    mains = companions(path, registry.BMODES.suffixes, examine)
    return mains[0] if len(mains) == 1 else None


def _read_sections(found: Imported, file: KeywordFile, length: float, factors: list[float]) -> None:
    count, lines = file.count("n_secs", 2, MAX_SECTIONS), len(file.lines)
    after = range(file.line_of("n_secs") + 1, lines)
    start = next((line for line in after if file.starts_with_number(line)), lines)
    rows = file.block(start, count, len(_COLUMNS), _COLUMNS)
    found.set_blade(
        file.path,
        position=rows.fractions("sec_loc") * length,
        mass=rows.not_negative("mass_den") * factors[0],
        flap_stiffness=rows.positive("flp_stff") * factors[1],
        edge_stiffness=rows.positive("edge_stff") * factors[2],
        twist=rows["str_tw"] * DEGREE,
    )
    found.assumed.append("Torsion, extension, rotary inertia and offsets are left out.")
