"""An OpenFAST model, opened from its .fst or from any one of its blade or module files."""

import re
from collections.abc import Callable
from pathlib import Path

from solver.formats import registry
from solver.formats.imported import Imported, same_length
from solver.formats.models.keywords import KeywordFile
from solver.formats.models.openfast import aerodyn, beamdyn, conditions, elastodyn, floating
from solver.formats.models.references import (
    companions,
    note_named_files,
    open_referenced,
    resolve,
    substitutions,
)
from solver.formats.options import ImportOptions, NeedsLength
from solver.formats.tables.text import first_match, read_text

DECK, OLD_DECK = "OpenFAST deck", "FAST v7 deck"
ELASTODYN, BEAMDYN, AERODYN = "ElastoDyn", "BeamDyn", "AeroDyn"
ELASTODYN_BLADE, BEAMDYN_BLADE, AERODYN_BLADE = "ElastoDyn blade", "BeamDyn blade", "AeroDyn blade"
POLAR = "AeroDyn polar"

_MARKS = {
    DECK: "CompElast|EDFile",
    OLD_DECK: "ADAMSPrep|ADFile",
    ELASTODYN: "TipRad|FlapDOF1",
    BEAMDYN: "kp_total|rhoinf",
    AERODYN: "NumAFfiles|NumFoil|DTAero",
    ELASTODYN_BLADE: "NBlInpSt",
    BEAMDYN_BLADE: "station_total",
    AERODYN_BLADE: "NumBlNds",
    POLAR: "NumAlf|NumTabs|Number of airfoil tables",
}
_PATTERNS = {
    kind: re.compile(rf'^[ \t]*(?:"[^"\n]*"|[^\s!]+)[ \t]+(?:{keywords})\b', re.I | re.M)
    for kind, keywords in _MARKS.items()
}
_LENGTHS: dict[str, Callable[[KeywordFile], float]] = {
    ELASTODYN: elastodyn.blade_length,
    OLD_DECK: elastodyn.blade_length,
    BEAMDYN: beamdyn.blade_length,
    AERODYN: aerodyn.blade_length,
}
_HEAD_BYTES = 2**13
_BEAMDYN_BLADES, _RIGID_ROTOR = 2, 3
_MODULE_FILE = (1, 2)


def openfast_kind(text: str) -> str | None:
    return first_match(_PATTERNS, text)


def read_openfast(path: Path, kind: str, options: ImportOptions) -> Imported:
    found, file = Imported(kind, str(path)), KeywordFile(path)
    note_named_files(file)
    with substitutions() as substituted:
        if kind == DECK:
            _read_deck(found, file)
        elif kind == OLD_DECK:
            _read_old_deck(found, file)
        elif kind in (ELASTODYN, BEAMDYN, AERODYN):
            _read_modules(found, kind, file)
        else:
            _read_blade_file(found, kind, file, options)
    found.warnings += substituted
    return found


def _read_deck(found: Imported, deck: KeywordFile) -> None:
    if deck.number("CompElast") == _RIGID_ROTOR:
        cause = "Simplified ElastoDyn has a rigid rotor, and no blade; open a blade file instead"
        raise deck.error(cause, deck.line_of("CompElast"), 0)
    structure = open_referenced(deck, "EDFile")
    if deck.number("CompElast") == _BEAMDYN_BLADES:
        main = open_referenced(deck, "BDBldFile(1)")
        beamdyn.read_blade(found, open_referenced(main, "BldFile"), main)
    else:
        elastodyn.read_first_blade(found, structure)
    elastodyn.read_machine(found, structure)
    if deck.number("CompAero") in _MODULE_FILE:
        with found.optional("The aerodynamics"):
            if "InColNames" in (aero := open_referenced(deck, "AeroFile")):
                found.assumed.append("AeroDisk describes no blade, so it is not read.")
            else:
                aerodyn.read_aerodyn(found, aero)
    if density := deck.number("AirDens", 0.0):
        found.changes.setdefault("wind.air_density", density)
    if controlled := deck.number("CompServo", 0.0) == 1:
        with found.optional("The controller's ratings"):
            conditions.read_ratings(found, open_referenced(deck, "ServoFile"), structure)
    conditions.read_operation(found, structure, controlled)
    if deck.number("CompInflow", 0.0) == 1:
        with found.optional("The wind"):
            conditions.read_inflow(found, deck)
    floating.read_floating(found, deck, structure)


def _read_old_deck(found: Imported, deck: KeywordFile) -> None:
    elastodyn.read_first_blade(found, deck)
    elastodyn.read_machine(found, deck)
    with found.optional("The aerodynamics"):
        aerodyn.read_aerodyn(found, open_referenced(deck, "ADFile"))
    conditions.read_ratings(found, deck, deck)
    conditions.read_operation(found, deck, controlled=deck.number("VSContrl", 0.0) > 0)


def _read_modules(found: Imported, kind: str, main: KeywordFile) -> None:
    """With no deck to name them, the other modules are those nearby with the same length."""
    length = _LENGTHS[kind](main)
    structure, aero = (
        main if kind == wanted else _only_match(found, main.path, wanted, length)
        for wanted in (ELASTODYN, AERODYN)
    )
    if kind == BEAMDYN:
        beamdyn.read_blade(found, open_referenced(main, "BldFile"), main)
    elif kind == ELASTODYN:
        elastodyn.read_first_blade(found, main)
    elif structure is not None:
        with found.optional("The structure"):
            elastodyn.read_first_blade(found, structure)
    if structure is not None:
        elastodyn.read_machine(found, structure)
        conditions.read_operation(found, structure, controlled=False)
    if aero is not None:
        with found.optional("The aerodynamics"):
            aerodyn.read_aerodyn(found, aero)


def _mains_near(
    path: Path, kinds: tuple[str, ...], fits: Callable[[KeywordFile], bool]
) -> list[tuple[str, KeywordFile]]:
    def examine(other: Path) -> tuple[str, KeywordFile] | None:
        kind = openfast_kind(read_text(other, _HEAD_BYTES))
        if kind is None or kind not in kinds:
            return None
        return (kind, file) if fits(file := KeywordFile(other)) else None

    return companions(path, registry.OPENFAST.suffixes + registry.OPENFAST_MODULE.suffixes, examine)


def _only_match(found: Imported, path: Path, kind: str, length: float) -> KeywordFile | None:
    kinds = (kind, OLD_DECK) if kind == ELASTODYN else (kind,)
    mains = _mains_near(path, kinds, lambda file: same_length(_LENGTHS[kind](file), length))
    if len(mains) > 1:
        found.missing.append(f"Several nearby {kind} files match the blade; open the .fst instead.")
    if len(mains) != 1:
        return None
    file = mains[0][1]
    found.assumed.append(f"{file.path.name} has the same blade length, so it is read too.")
    return file


def _naming_main(kind: str, path: Path, length: float | None) -> tuple[str, KeywordFile] | None:
    """A main file that names this blade file, if all that do so agree on its length."""
    kinds, keyword = {
        ELASTODYN_BLADE: ((ELASTODYN, OLD_DECK), "BldFile(1)"),
        BEAMDYN_BLADE: ((BEAMDYN,), "BldFile"),
        AERODYN_BLADE: ((AERODYN,), "ADBlFile(1)"),
    }[kind]

    def names_it(file: KeywordFile) -> bool:
        named = resolve(file.word(keyword), file.path)
        return named is not None and named.samefile(path) and _LENGTHS[kinds[0]](file) > 0

    mains = _mains_near(path, kinds, names_it)
    lengths = {round(_LENGTHS[main_kind](file), 3) for main_kind, file in mains}
    if length is not None and kind != AERODYN_BLADE:
        lengths.add(round(length, 3))
    return mains[0] if mains and len(lengths) == 1 else None


def _read_blade_file(found: Imported, kind: str, file: KeywordFile, options: ImportOptions) -> None:
    if named := _naming_main(kind, file.path, options.length):
        main_kind, main = named
        found.assumed.append(f"{main.path.name} refers to this file, so it is read too.")
        if main_kind == OLD_DECK:
            _read_old_deck(found, main)
        else:
            _read_modules(found, main_kind, main)
    elif kind == AERODYN_BLADE:
        aerodyn.read_blade(found, file, None)
    else:
        read = elastodyn.read_blade if kind == ELASTODYN_BLADE else beamdyn.read_blade
        # Faults in the file come before the question of its length.
        read(found, file, options.length or 1.0)
        if options.length is None:
            raise NeedsLength(file.path)
